//! What networks, sets of profiles and tariff tables have in common.

use headroom_bridge::{invalid, sha256_hex};
use headroom_proto::v1::{self as pb, Role};
use headroom_store::{DatasetKind, NewRevision, Revision, Scope};
use prost::Message;
use prost_types::Timestamp;
use tonic::{Code, Request, Response, Status, Streaming};

use super::{Api, Reply, Stream};
use crate::access::Caller;
use crate::protocol::names;
use crate::protocol::paging::Pager;
use crate::protocol::status::{blocking, decode, status, timestamp};

/// The resource that describes a revision.
pub(super) trait Dataset: Message + Default + 'static {
    const KIND: DatasetKind;
    type Content: prost::Name + Default + 'static;
    type Upload: Message + Default + 'static;
    type Download: Send + 'static;

    /// Adds what the store knows to what was worked out at upload.
    fn stored(self, name: String, revision: String, sha256: String, create_time: Option<Timestamp>) -> Self;

    /// The name in an upload's message, and its content or where that is.
    fn open(upload: Self::Upload) -> (String, Option<Self::Content>, Option<pb::StagedUpload>);

    /// Adds a later message's content, and refuses more than there may be.
    fn append(whole: &mut Self::Content, part: Self::Content) -> Result<(), Status>;

    /// The name of any profiles that the content refers to.
    fn profiles(_: &mut Self::Content) -> Option<&mut String> {
        None
    }

    /// About what its content takes in memory, both encoded and decoded.
    fn held_bytes(&self) -> usize;

    /// The messages of a download.
    fn messages(content: Self::Content) -> Vec<Self::Download>;

    /// Checks the whole, and gives its resource and its encoding.
    fn check(content: Self::Content) -> Result<(Self, Vec<u8>), Status>;
}

fn resource<D: Dataset>(scope: &Scope, revision: Revision) -> Result<D, Status> {
    let [name, revision_name] =
        [None, Some(revision.number)].map(|number| scope.name(D::KIND.path(&revision.dataset, number)));
    Ok(decode::<D>(&revision.summary)?.stored(name, revision_name, revision.sha256, timestamp(revision.create_ms)))
}

impl Api {
    pub(super) async fn upload<D: Dataset>(&self, request: Request<Streaming<D::Upload>>) -> Reply<D> {
        let (caller, mut stream) = Caller::of(request)?;
        let (name, first, staged) =
            D::open(stream.message().await?.ok_or_else(|| invalid("name", "the upload has no messages"))?);
        let (scope, parsed) = self.named(&caller, &name, Role::Analyst).await?;
        let id = parsed.child(D::KIND.collection())?;
        let Some(staged) = staged else {
            let whole = self.receive::<D>(first.unwrap_or_default(), stream).await?;
            return self.add_revision(&scope, id, whole).await;
        };
        if first.is_some() || stream.message().await?.is_some() {
            return Err(invalid("staged", "must be all that the upload has"));
        }
        let (upload_id, share) = (names::id("staged.upload_id", &staged.upload_id)?.to_owned(), self.intake.share());
        let stored = async {
            let mut whole = self.assemble(&scope, staged, share.clone()).await?;
            D::append(&mut whole, Default::default())?;
            self.add_revision(&scope, id, whole).await
        };
        let stored = stored.await;
        if !stored.as_ref().is_err_and(|passing| passing.code() == Code::Unavailable) {
            // If this fails, tidying drops them later.
            let _ = self.store.drop_staged(&scope, &upload_id).await;
        }
        stored
    }

    /// Adds the rest of a stream to its first message.
    async fn receive<D: Dataset>(
        &self,
        mut whole: D::Content,
        mut stream: Streaming<D::Upload>,
    ) -> Result<D::Content, Status> {
        let mut bytes = whole.encoded_len();
        D::append(&mut whole, Default::default())?;
        while bytes <= self.config.max_upload_bytes {
            let Some(message) = stream.message().await? else { return Ok(whole) };
            // Counting each message too keeps a stream of empty ones from running for ever.
            bytes += message.encoded_len() + 16;
            let (_, part, None) = D::open(message) else {
                return Err(invalid("staged", "must be all that the upload has"));
            };
            D::append(&mut whole, part.unwrap_or_default())?;
        }
        Err(self.too_large())
    }

    async fn add_revision<D: Dataset>(&self, scope: &Scope, id: &str, mut whole: D::Content) -> Reply<D> {
        if let Some(name) = D::profiles(&mut whole) {
            self.pin(scope, DatasetKind::Profiles, "model.profiles", name).await?;
        }
        let (summary, content, sha256) = blocking(move || {
            let (resource, content) = D::check(whole)?;
            let sha256 = sha256_hex(&content);
            Ok((resource.encode_to_vec(), content, sha256))
        })
        .await?;
        let new = NewRevision { sha256: &sha256, summary: &summary, content: &content };
        resource(scope, self.store.add_revision(scope, D::KIND, id, new).await.map_err(status)?).map(Response::new)
    }

    async fn find(&self, kind: DatasetKind, caller: &Caller, name: &str) -> Result<(Scope, Revision), Status> {
        let (scope, name) = self.named(caller, name, Role::Viewer).await?;
        let (id, number) = name.dataset(kind)?;
        let revision = self.store.revision(&scope, kind, id, number).await.map_err(status)?;
        Ok((scope, revision))
    }

    pub(super) async fn get<D: Dataset>(&self, caller: &Caller, name: &str) -> Reply<D> {
        let (scope, revision) = self.find(D::KIND, caller, name).await?;
        resource(&scope, revision).map(Response::new)
    }

    pub(super) async fn download<D: Dataset>(&self, caller: &Caller, name: &str) -> Reply<Stream<D::Download>> {
        let ((scope, revision), core) = (self.find(D::KIND, caller, name).await?, self.0.clone());
        let bytes = decode::<D>(&revision.summary)?.held_bytes();
        self.streamed(None, async move |out| {
            let _room = core.downloads.take(&scope, bytes).await?;
            let content = core.store.content(revision.id).await.map_err(status)?;
            for message in blocking(move || decode(&content).map(D::messages)).await? {
                out.send(message).await?;
            }
            Ok(())
        })
        .await
    }

    pub(super) async fn list<D: Dataset>(
        &self,
        caller: &Caller,
        parent: &str,
        size: i32,
        token: &str,
    ) -> Result<(Vec<D>, String), Status> {
        let (scope, pager) = (self.parent(caller, parent, Role::Viewer).await?, Pager::new(size, token)?);
        let found = self.store.datasets(&scope, D::KIND, pager.page()).await.map_err(status)?;
        pager.cut(found, |revision| revision.dataset_id, |revision| resource(&scope, revision))
    }

    pub(super) async fn list_revisions<D: Dataset>(
        &self,
        caller: &Caller,
        name: &str,
        size: i32,
        token: &str,
    ) -> Result<(Vec<D>, String), Status> {
        let ((scope, name), pager) = (self.named(caller, name, Role::Viewer).await?, Pager::new(size, token)?);
        let found = self
            .store
            .revisions(&scope, D::KIND, name.child(D::KIND.collection())?, pager.page())
            .await
            .map_err(status)?;
        pager.cut(found, |revision| revision.number, |revision| resource(&scope, revision))
    }

    /// Refuses a set of profiles, or a revision, that a network is stored with.
    async fn check_no_network_has(&self, scope: &Scope, profiles: &str) -> Result<(), Status> {
        for revision in self.store.all_revisions(scope, DatasetKind::Network).await.map_err(status)? {
            let network: pb::Network = resource(scope, revision)?;
            if network.profiles.strip_prefix(profiles).is_some_and(|rest| rest.is_empty() || rest.starts_with('/')) {
                return Err(Status::failed_precondition(format!("{profiles} is used by {}", network.revision)));
            }
        }
        Ok(())
    }

    pub(super) async fn delete(&self, kind: DatasetKind, caller: &Caller, name: &str) -> Reply<()> {
        let (scope, name) = self.named(caller, name, Role::Analyst).await?;
        let (id, number) = name.dataset(kind)?;
        if kind == DatasetKind::Profiles {
            self.check_no_network_has(&scope, &scope.name(kind.path(id, number))).await?;
        }
        self.store.delete_revisions(&scope, kind, id, number).await.map(Response::new).map_err(status)
    }
}
