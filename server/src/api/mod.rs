//! The services. Each RPC starts by asking for the role that it needs.

mod analysis;
mod datasets;
mod networks;
mod profiles;
mod runs;
mod scenarios;
mod schedules;
mod tariff_tables;
mod uploads;
mod workspaces;

use std::sync::Arc;

use futures::stream::BoxStream;
use headroom_proto::v1::{self as pb, Role};
use headroom_store::Scope;
use tonic::service::Routes;
use tonic::{Response, Status};
use tonic_health::pb::health_server::HealthServer;
use tonic_health::server::{HealthReporter, HealthService};

use crate::Core;
use crate::access::Caller;
use crate::memory::intake::MAX_UPLOAD_MESSAGE_BYTES;
use crate::protocol::names::Name;

type Reply<M> = Result<Response<M>, Status>;
type Stream<M> = BoxStream<'static, Result<M, Status>>;

#[derive(Clone)]
struct Api(Arc<Core>);

impl std::ops::Deref for Api {
    type Target = Arc<Core>;

    fn deref(&self) -> &Arc<Core> {
        &self.0
    }
}

impl Api {
    /// The workspace of a request's `name`, and the name.
    async fn named<'a>(&self, caller: &Caller, name: &'a str, role: Role) -> Result<(Scope, Name<'a>), Status> {
        let name = Name::parse("name", name)?;
        Ok((caller.enter(&self.store, name, role).await?, name))
    }

    /// The workspace that is a request's `parent`.
    async fn parent(&self, caller: &Caller, parent: &str, role: Role) -> Result<Scope, Status> {
        let name = Name::parse("parent", parent)?;
        let scope = caller.enter(&self.store, name, role).await?;
        name.workspace_only().map(|()| scope)
    }
}

pub(crate) fn routes(core: &Arc<Core>, health: &HealthReporter) -> Routes {
    let api = || Api(core.clone());
    Routes::new(HealthServer::new(HealthService::from_health_reporter(health.clone())))
        .add_service(
            pb::network_service_server::NetworkServiceServer::new(api())
                .max_decoding_message_size(MAX_UPLOAD_MESSAGE_BYTES),
        )
        .add_service(
            pb::profile_service_server::ProfileServiceServer::new(api())
                .max_decoding_message_size(MAX_UPLOAD_MESSAGE_BYTES),
        )
        .add_service(
            pb::tariff_table_service_server::TariffTableServiceServer::new(api())
                .max_decoding_message_size(MAX_UPLOAD_MESSAGE_BYTES),
        )
        .add_service(pb::analysis_service_server::AnalysisServiceServer::new(api()))
        .add_service(pb::run_service_server::RunServiceServer::new(api()))
        .add_service(pb::scenario_service_server::ScenarioServiceServer::new(api()))
        .add_service(pb::schedule_service_server::ScheduleServiceServer::new(api()))
        .add_service(pb::upload_service_server::UploadServiceServer::new(api()))
        .add_service(pb::workspace_service_server::WorkspaceServiceServer::new(api()))
}

pub(crate) fn service_names() -> Vec<String> {
    let all = headroom_proto::descriptors().services().map(|service| service.full_name().to_owned());
    all.filter(|name| name != pb::worker_service_server::SERVICE_NAME).collect()
}
