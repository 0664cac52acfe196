//! `ScheduleService`.

use headroom_bridge::invalid;
use headroom_proto::v1::schedule_service_server::ScheduleService;
use headroom_proto::v1::{self as pb, Role};
use headroom_store::{NewSchedule, Schedule, Scope, now_ms};
use tonic::{Request, Response};

use super::{Api, Reply};
use crate::access::Caller;
use crate::protocol::names::{self, Name};
use crate::protocol::paging::Pager;
use crate::protocol::status::{status, timestamp};
use crate::runs::scheduler::Timetable;

const COLLECTION: &str = "schedules";

fn resource(scope: &Scope, schedule: Schedule) -> pb::Schedule {
    pb::Schedule {
        name: scope.name(format!("{COLLECTION}/{}", schedule.name)),
        cron: schedule.cron,
        time_zone: schedule.time_zone,
        scenario: scope.name(format!("scenarios/{}", schedule.scenario)),
        next_time: timestamp(schedule.next_ms),
        last_run: schedule.last_run_number.map(|number| scope.name(format!("runs/{number}"))).unwrap_or_default(),
        last_error: schedule.last_error,
        create_time: timestamp(schedule.create_ms),
    }
}

#[tonic::async_trait]
impl ScheduleService for Api {
    async fn create_schedule(&self, request: Request<pb::CreateScheduleRequest>) -> Reply<pb::Schedule> {
        let (caller, request) = Caller::of(request)?;
        let scope = self.parent(&caller, &request.parent, Role::Analyst).await?;
        let pb::Schedule { cron, time_zone, scenario, .. } = &request.schedule.unwrap_or_default();
        let name = names::id("schedule_id", &request.schedule_id)?;
        let next_ms = Timetable::new(cron, time_zone)?
            .next_ms(now_ms())
            .ok_or_else(|| invalid("schedule.cron", "it never fires"))?;
        let scenario = Name::within(&scope, "schedule.scenario", scenario)?.child("scenarios")?;
        let scenario_id = self.store.scenario(&scope, scenario).await.map_err(status)?.id;
        let stored =
            self.store.create_schedule(&scope, NewSchedule { name, cron, time_zone, scenario_id, next_ms }).await;
        Ok(Response::new(resource(&scope, stored.map_err(status)?)))
    }

    async fn get_schedule(&self, request: Request<pb::GetScheduleRequest>) -> Reply<pb::Schedule> {
        let (caller, request) = Caller::of(request)?;
        let (scope, name) = self.named(&caller, &request.name, Role::Viewer).await?;
        Ok(Response::new(resource(&scope, self.store.schedule(&scope, name.child(COLLECTION)?).await.map_err(status)?)))
    }

    async fn list_schedules(&self, request: Request<pb::ListSchedulesRequest>) -> Reply<pb::ListSchedulesResponse> {
        let (caller, request) = Caller::of(request)?;
        let scope = self.parent(&caller, &request.parent, Role::Viewer).await?;
        let pager = Pager::new(request.page_size, &request.page_token)?;
        let found = self.store.schedules(&scope, pager.page()).await.map_err(status)?;
        let (schedules, next_page_token) =
            pager.cut(found, |schedule| schedule.id, |schedule| Ok(resource(&scope, schedule)))?;
        Ok(Response::new(pb::ListSchedulesResponse { schedules, next_page_token }))
    }

    async fn delete_schedule(&self, request: Request<pb::DeleteScheduleRequest>) -> Reply<()> {
        let (caller, request) = Caller::of(request)?;
        let (scope, name) = self.named(&caller, &request.name, Role::Analyst).await?;
        self.store.delete_schedule(&scope, name.child(COLLECTION)?).await.map(Response::new).map_err(status)
    }
}
