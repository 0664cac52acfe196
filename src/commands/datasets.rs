//! `network`, `profile` and `tariff-tables`.

use std::path::PathBuf;

use anyhow::Result;
use clap::ArgMatches;
use headroom_bridge::wire;
use headroom_grid::Profiles;
use headroom_proto::v1 as pb;
use headroom_proto::v1::network_service_client::NetworkServiceClient;
use headroom_proto::v1::profile_service_client::ProfileServiceClient;
use headroom_proto::v1::tariff_table_service_client::TariffTableServiceClient;
use tonic::Code;

use crate::bundle::{self, Bundle};
use crate::export;
use crate::files::{Overlays, Reading, id_of, network_id_of, warn_of_idle};
use crate::output::{remark, warn};
use crate::session::{Connection, Session, Work, all_pages};
use crate::tariff_tables;
use crate::upload::{upload_profiles, upload_tariff_tables};

const NETWORK_FIELDS: &[&str] = &["revision", "bus_count", "branch_count", "create_time"];
const PROFILE_FIELDS: &[&str] = &["revision", "series_count", "period_count", "period_s", "start_time", "create_time"];
const TARIFF_FIELDS: &[&str] = &["revision", "site_count", "node_count", "charging_year", "create_time"];

#[derive(clap::Args)]
pub(crate) struct NetworkArgs {
    #[command(subcommand)]
    command: Command<NetworkFiles>,
    #[command(flatten)]
    connection: Connection,
}

#[derive(clap::Args)]
pub(crate) struct ProfileArgs {
    #[command(subcommand)]
    command: Command<Files>,
    #[command(flatten)]
    connection: Connection,
}

#[derive(clap::Args)]
pub(crate) struct TariffTableArgs {
    #[command(subcommand)]
    command: Command<Files>,
    #[command(flatten)]
    connection: Connection,
}

#[derive(clap::Args)]
struct Files {
    /// What to read
    path: PathBuf,
    /// The id to store it under [default: its name]
    #[arg(long)]
    id: Option<String>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
struct NetworkFiles {
    #[command(flatten)]
    overlays: Overlays,
    #[command(flatten)]
    files: Files,
}

#[derive(clap::Subcommand)]
enum Command<U: clap::Args> {
    /// Store a new revision, unless the latest is the same
    Upload(U),
    /// List the latest revision of each
    List,
    /// Show one
    Get {
        /// ID for the latest revision, or ID@REVISION
        id: String,
    },
    /// List every revision of one
    Revisions {
        /// Its id
        id: String,
    },
    /// Write one to files
    Download {
        /// ID for the latest revision, or ID@REVISION
        id: String,
        /// Where: an .xlsx file, or else a CSV file for profiles, and a folder for the others. A network can be an .m file
        #[arg(long, value_name = "PATH")]
        out: PathBuf,
    },
    /// Delete one, unless a run, a scenario or a network uses it
    Delete {
        /// ID for all its revisions, or ID@REVISION
        id: String,
    },
}

impl Files {
    fn id(&self) -> String {
        self.id.clone().unwrap_or_else(|| id_of(&self.path))
    }
}

/// Stores a network's profiles under its own id, which a user may have given to others.
pub(crate) async fn share_profiles(session: &Session, id: &str, profiles: Profiles) -> Result<()> {
    let request = pb::GetProfileSetRequest { name: session.name("profiles", id) };
    let before = match ProfileServiceClient::new(session.wire()).get_profile_set(request).await {
        Err(status) if status.code() == Code::NotFound => None,
        found => Some(found?.into_inner().revision),
    };
    let after = upload_profiles(session, id, profiles).await?.revision;
    if let Some(number) = before.as_ref().filter(|&before| *before != after).and_then(|name| name.rsplit('/').next()) {
        remark(format!(
            "warning: the profiles beside the network are now the latest of the set {id}. The one before is {id}@{number}"
        ));
    }
    Ok(())
}

pub(crate) async fn download_network(session: &Session, name: &str) -> Result<pb::NetworkModel> {
    let mut stream = NetworkServiceClient::new(session.wire())
        .download_network(pb::DownloadNetworkRequest { name: name.into() })
        .await?
        .into_inner();
    let mut model = pb::NetworkModel::default();
    while let Some(message) = stream.message().await? {
        model.append(message.model.unwrap_or_default());
    }
    Ok(model)
}

pub(crate) async fn download_profiles(session: &Session, name: String) -> Result<Profiles> {
    let mut stream = ProfileServiceClient::new(session.wire())
        .download_profile_set(pb::DownloadProfileSetRequest { name })
        .await?
        .into_inner();
    let mut data = stream.message().await?.and_then(|first| first.data).unwrap_or_default();
    while let Some(message) = stream.message().await? {
        data.append(message.data.unwrap_or_default());
    }
    Ok(wire::profiles_in(data, "data")?)
}

/// The profiles that lay beside it go too, unless something else still uses them.
async fn delete_network(session: &Session, id: &str) -> Result<()> {
    let (mut client, whole) = (NetworkServiceClient::new(session.wire()), id.split('@').next().unwrap_or(id));
    let request = pb::ListNetworkRevisionsRequest { name: session.name("networks", whole), ..Default::default() };
    let own = format!("{}/revisions/", session.name("profiles", &bundle::own_profiles_id(whole)));
    let name = session.name("networks", id);
    let revisions = match name.contains("/revisions/") {
        true => vec![client.get_network(pb::GetNetworkRequest { name: name.clone() }).await?.into_inner()],
        false => all_pages!(client.list_network_revisions(request), networks),
    };
    client.delete_network(pb::DeleteNetworkRequest { name }).await?;
    for name in revisions.into_iter().map(|network| network.profiles).filter(|name| name.starts_with(&own)) {
        match ProfileServiceClient::new(session.wire()).delete_profile_set(pb::DeleteProfileSetRequest { name }).await {
            Err(status) if ![Code::NotFound, Code::FailedPrecondition].contains(&status.code()) => {
                return Err(status.into());
            }
            _ => {}
        }
    }
    Ok(())
}

pub(crate) async fn network(args: NetworkArgs, matches: &ArgMatches) -> Result<()> {
    let body = async |session: &Session| {
        let (mut client, name) = (NetworkServiceClient::new(session.wire()), |id: &str| session.name("networks", id));
        match &args.command {
            Command::Upload(NetworkFiles { overlays, files }) => {
                let mut reader = files.reading.reader()?;
                let bundle = Bundle::read(&mut reader, &files.path, overlays.files())?;
                warn_of_idle(matches, reader.idle_options());
                warn(bundle.notes());
                let id = files.id.clone().unwrap_or_else(|| network_id_of(&files.path, &reader));
                session.show(&bundle.upload(session, &id).await?, NETWORK_FIELDS)
            }
            Command::List => {
                let request = pb::ListNetworksRequest { parent: session.parent.clone(), ..Default::default() };
                session.list(&all_pages!(client.list_networks(request), networks), NETWORK_FIELDS)
            }
            Command::Get { id } => session
                .show(client.get_network(pb::GetNetworkRequest { name: name(id) }).await?.get_ref(), NETWORK_FIELDS),
            Command::Revisions { id } => {
                let request = pb::ListNetworkRevisionsRequest { name: name(id), ..Default::default() };
                session.list(&all_pages!(client.list_network_revisions(request), networks), NETWORK_FIELDS)
            }
            Command::Download { id, out } => export::network(Bundle::download(session, &name(id)).await?, out),
            Command::Delete { id } => delete_network(session, id).await,
        }
    };
    args.connection.with(Work::Reads, body).await
}

pub(crate) async fn profile(args: ProfileArgs, matches: &ArgMatches) -> Result<()> {
    let body = async |session: &Session| {
        let (mut client, name) = (ProfileServiceClient::new(session.wire()), |id: &str| session.name("profiles", id));
        match &args.command {
            Command::Upload(files) => {
                let mut reader = files.reading.reader()?;
                let profiles = reader.profiles(&files.path)?;
                warn_of_idle(matches, reader.idle_options());
                warn(&profiles.notes);
                let gaps: usize = profiles.series.iter().map(|series| series.gaps.len()).sum();
                warn((gaps > 0).then(|| format!("values that are missing: {gaps}")));
                session.show(&upload_profiles(session, &files.id(), profiles).await?, PROFILE_FIELDS)
            }
            Command::List => {
                let request = pb::ListProfileSetsRequest { parent: session.parent.clone(), ..Default::default() };
                session.list(&all_pages!(client.list_profile_sets(request), profile_sets), PROFILE_FIELDS)
            }
            Command::Get { id } => session.show(
                client.get_profile_set(pb::GetProfileSetRequest { name: name(id) }).await?.get_ref(),
                PROFILE_FIELDS,
            ),
            Command::Revisions { id } => {
                let request = pb::ListProfileSetRevisionsRequest { name: name(id), ..Default::default() };
                session.list(&all_pages!(client.list_profile_set_revisions(request), profile_sets), PROFILE_FIELDS)
            }
            Command::Download { id, out } => export::profiles(&download_profiles(session, name(id)).await?, out),
            Command::Delete { id } => {
                Ok(client.delete_profile_set(pb::DeleteProfileSetRequest { name: name(id) }).await.map(drop)?)
            }
        }
    };
    args.connection.with(Work::Reads, body).await
}

pub(crate) async fn tariff_tables(args: TariffTableArgs, matches: &ArgMatches) -> Result<()> {
    let body = async |session: &Session| {
        let (mut client, name) =
            (TariffTableServiceClient::new(session.wire()), |id: &str| session.name(tariff_tables::COLLECTION, id));
        match &args.command {
            Command::Upload(files) => {
                let mut reader = files.reading.reader()?;
                let tables = tariff_tables::files::Files::read(&mut reader, &files.path)?.tables;
                warn_of_idle(matches, reader.idle_options());
                warn(&tables.notes);
                session.show(&upload_tariff_tables(session, &files.id(), tables).await?, TARIFF_FIELDS)
            }
            Command::List => {
                let request = pb::ListTariffTableSetsRequest { parent: session.parent.clone(), ..Default::default() };
                session.list(&all_pages!(client.list_tariff_table_sets(request), tariff_table_sets), TARIFF_FIELDS)
            }
            Command::Get { id } => session.show(
                client.get_tariff_table_set(pb::GetTariffTableSetRequest { name: name(id) }).await?.get_ref(),
                TARIFF_FIELDS,
            ),
            Command::Revisions { id } => {
                let request = pb::ListTariffTableSetRevisionsRequest { name: name(id), ..Default::default() };
                session.list(
                    &all_pages!(client.list_tariff_table_set_revisions(request), tariff_table_sets),
                    TARIFF_FIELDS,
                )
            }
            Command::Download { id, out } => {
                tariff_tables::export(&tariff_tables::download(session, name(id)).await?, out)
            }
            Command::Delete { id } => Ok(client
                .delete_tariff_table_set(pb::DeleteTariffTableSetRequest { name: name(id) })
                .await
                .map(drop)?),
        }
    };
    args.connection.with(Work::Reads, body).await
}
