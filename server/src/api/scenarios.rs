//! `ScenarioService`.

use headroom_bridge::invalid;
use headroom_proto::v1::scenario_service_server::ScenarioService;
use headroom_proto::v1::{self as pb, Role};
use headroom_store::{Scenario, ScenarioContent, ScenarioExtras, Scope};
use prost::Message;
use tonic::{Code, Request, Response, Status};

use super::{Api, Reply};
use crate::access::Caller;
use crate::protocol::names::{self, Name};
use crate::protocol::paging::Pager;
use crate::protocol::status::{decode, status, timestamp};
use crate::runs::sources::read_by;
use crate::runs::submit::Planned;
use crate::runs::years::asks_for_tariffs;

const COLLECTION: &str = "scenarios";

impl Api {
    async fn resource(&self, scope: &Scope, scenario: Scenario) -> Result<pb::Scenario, Status> {
        let (follows, mut spec) = (
            self.store.follows_latest(&scenario).await.map_err(status)?,
            decode::<pb::RunSpec>(&scenario.content.spec)?,
        );
        if follows {
            // One that the newest revisions do not suit must still be read, to be mended. Running it says why.
            match self.on_latest(scope, spec.clone()).await {
                Err(passing) if passing.code() == Code::Unavailable => return Err(passing),
                latest => spec = latest.unwrap_or(spec),
            }
        }
        Ok(pb::Scenario {
            name: scope.name(format!("{COLLECTION}/{}", scenario.name)),
            spec: Some(spec),
            description: scenario.content.description,
            etag: scenario.etag,
            create_time: timestamp(scenario.create_ms),
            update_time: timestamp(scenario.update_ms),
            follow_latest: follows.then_some(true),
        })
    }

    async fn save(&self, scope: &Scope, id: &str, etag: Option<&str>, scenario: &pb::Scenario) -> Reply<pb::Scenario> {
        let description = names::text("scenario.description", &scenario.description, 2_000)?.into();
        let mut spec = scenario.spec.clone().ok_or_else(|| invalid("scenario.spec", "is needed"))?;
        // A client that is older than a field sends back all but that, and so an empty question for a newer kind.
        let lacks_question = spec.question == Some(pb::Question::default());
        if etag.is_some() && (lacks_question || spec.mean.is_none() && asks_for_tariffs(&spec)) {
            let stored: pb::RunSpec = decode(&self.store.scenario(scope, id).await.map_err(status)?.content.spec)?;
            if lacks_question && let Some(tables) = stored.tariff_tables() {
                spec.set_tariff_tables(tables.into());
            }
            spec.mean = spec.mean.take().or(stored.mean.filter(|_| asks_for_tariffs(&spec)));
        }
        if read_by(&spec).next().is_some() {
            return Err(invalid(
                "scenario.spec",
                "a scenario cannot name other runs: its `mean` finds those that are published",
            ));
        }
        let Planned { run: planned, extras } = self.plan(scope, spec).await?;
        let mut spec: pb::RunSpec = decode(&planned.spec)?;
        spec.mean.iter_mut().for_each(|mean| mean.years.clear());
        let content = ScenarioContent { description, spec: spec.encode_to_vec(), pins: planned.pins };
        let mut more = ScenarioExtras::default();
        (more.follow_latest, more.tariff_tables_revision_id) =
            (scenario.follow_latest, extras.tariff_tables_revision_id);
        let saved = self.store.save_scenario_with(scope, id, etag, &content, more).await;
        self.resource(scope, saved.map_err(status)?).await.map(Response::new)
    }
}

#[tonic::async_trait]
impl ScenarioService for Api {
    async fn create_scenario(&self, request: Request<pb::CreateScenarioRequest>) -> Reply<pb::Scenario> {
        let (caller, request) = Caller::of(request)?;
        let scope = self.parent(&caller, &request.parent, Role::Analyst).await?;
        self.save(&scope, names::id("scenario_id", &request.scenario_id)?, None, &request.scenario.unwrap_or_default())
            .await
    }

    async fn get_scenario(&self, request: Request<pb::GetScenarioRequest>) -> Reply<pb::Scenario> {
        let (caller, request) = Caller::of(request)?;
        let (scope, name) = self.named(&caller, &request.name, Role::Viewer).await?;
        self.resource(&scope, self.store.scenario(&scope, name.child(COLLECTION)?).await.map_err(status)?)
            .await
            .map(Response::new)
    }

    async fn list_scenarios(&self, request: Request<pb::ListScenariosRequest>) -> Reply<pb::ListScenariosResponse> {
        let (caller, request) = Caller::of(request)?;
        let scope = self.parent(&caller, &request.parent, Role::Viewer).await?;
        let mut pager = Pager::new(request.page_size, &request.page_token)?;
        let found =
            pager.gather(|page| self.store.scenarios(&scope, page), |one| (one.id, one.content.spec.len())).await?;
        let mut listed = Vec::new();
        for scenario in found {
            listed.push((scenario.id, self.resource(&scope, scenario).await?));
        }
        let (scenarios, next_page_token) = pager.cut(listed, |(id, _)| *id, |(_, scenario)| Ok(scenario))?;
        Ok(Response::new(pb::ListScenariosResponse { scenarios, next_page_token }))
    }

    async fn update_scenario(&self, request: Request<pb::UpdateScenarioRequest>) -> Reply<pb::Scenario> {
        let (caller, request) = Caller::of(request)?;
        let scenario = request.scenario.unwrap_or_default();
        let name = Name::parse("scenario.name", &scenario.name)?;
        let scope = caller.enter(&self.store, name, Role::Analyst).await?;
        if scenario.etag.is_empty() {
            return Err(invalid("scenario.etag", "is needed, so that nobody else's change is overwritten"));
        }
        self.save(&scope, name.child(COLLECTION)?, Some(&scenario.etag), &scenario).await
    }

    async fn delete_scenario(&self, request: Request<pb::DeleteScenarioRequest>) -> Reply<()> {
        let (caller, request) = Caller::of(request)?;
        let (scope, name) = self.named(&caller, &request.name, Role::Analyst).await?;
        let etag = Some(request.etag.as_str()).filter(|etag| !etag.is_empty());
        self.store.delete_scenario(&scope, name.child(COLLECTION)?, etag).await.map(Response::new).map_err(status)
    }
}
