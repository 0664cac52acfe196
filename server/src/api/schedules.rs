//! `ScheduleService`.

use headroom_bridge::invalid;
use headroom_proto::v1::schedule_service_server::ScheduleService;
use headroom_proto::v1::{self as pb, Role};
use headroom_store::{Error, NewSchedule, PastFiring, Schedule, ScheduleChange, ScheduleSwitches, Scope, now_ms};
use tonic::{Request, Response, Status};

use super::runs::Identity;
use super::{Api, Reply};
use crate::access::Caller;
use crate::protocol::names::{self, Name};
use crate::protocol::paging::Pager;
use crate::protocol::status::{status, timestamp};
use crate::runs::scheduler::Timetable;

const COLLECTION: &str = "schedules";

fn run_name(scope: &Scope, number: Option<i64>) -> String {
    number.map(|number| scope.name(format!("runs/{number}"))).unwrap_or_default()
}

fn first_firing_ms(cron: &str, time_zone: &str) -> Result<i64, Status> {
    Timetable::new(cron, time_zone)?.next_ms(now_ms()).ok_or_else(|| invalid("schedule.cron", "it never fires"))
}

/// Whether an update changes each of `cron`, `time_zone`, `scenario` and `follow_latest`.
fn chosen_fields(new: &pb::Schedule, paths: &[String]) -> Result<[bool; 4], Status> {
    let fields = [
        ("cron", !new.cron.is_empty()),
        ("time_zone", !new.time_zone.is_empty()),
        ("scenario", !new.scenario.is_empty()),
        ("follow_latest", new.follow_latest),
    ];
    if paths.iter().any(|path| path != "*" && fields.iter().all(|(field, _)| field != path)) {
        return Err(invalid("update_mask", "may name only cron, time_zone, scenario and follow_latest"));
    }
    let is_named = |field: &str| paths.iter().any(|path| path == field || path == "*");
    Ok(fields.map(|(field, is_set)| if paths.is_empty() { is_set } else { is_named(field) }))
}

impl Api {
    async fn schedule_out(&self, scope: &Scope, mut schedule: Schedule) -> Result<pb::Schedule, Status> {
        let switches = self.store.schedule_switches(&schedule).await.map_err(status)?;
        if let Some(number) = schedule.last_run_number.filter(|_| schedule.last_error.is_empty()) {
            let lack = match self.store.run(scope, number).await {
                Err(Error::NotFound(_)) => None,
                run => self.lack_of_workers(&run.map_err(status)?).await?,
            };
            schedule.last_error =
                lack.map(|lack| format!("run {number} is waiting, because {lack}")).unwrap_or_default();
        }
        Ok(pb::Schedule {
            name: scope.name(format!("{COLLECTION}/{}", schedule.name)),
            cron: schedule.cron,
            time_zone: schedule.time_zone,
            scenario: scope.name(format!("scenarios/{}", schedule.scenario)),
            next_time: timestamp(schedule.next_ms),
            last_run: run_name(scope, schedule.last_run_number),
            last_error: schedule.last_error,
            create_time: timestamp(schedule.create_ms),
            paused: switches.paused,
            follow_latest: switches.follow_latest,
        })
    }

    async fn find_schedule(&self, caller: &Caller, name: Name<'_>, role: Role) -> Result<(Scope, Schedule), Status> {
        let scope = caller.enter(&self.store, name, role).await?;
        let schedule = self.store.schedule(&scope, name.child(COLLECTION)?).await.map_err(status)?;
        Ok((scope, schedule))
    }

    async fn scenario_id(&self, scope: &Scope, name: &str) -> Result<i64, Status> {
        let name = Name::within(scope, "schedule.scenario", name)?.child("scenarios")?;
        Ok(self.store.scenario(scope, name).await.map_err(status)?.id)
    }

    async fn change(
        &self,
        (scope, name): (Scope, Name<'_>),
        action: &str,
        edit: impl FnOnce(&mut ScheduleChange) -> Result<(), Status>,
    ) -> Reply<pb::Schedule> {
        let changed =
            self.store.change_schedule(&scope, name.child(COLLECTION)?, action, edit).await.map_err(status)??;
        self.schedule_out(&scope, changed).await.map(Response::new)
    }
}

#[tonic::async_trait]
impl ScheduleService for Api {
    async fn create_schedule(&self, request: Request<pb::CreateScheduleRequest>) -> Reply<pb::Schedule> {
        let (caller, request) = Caller::of(request)?;
        let scope = self.parent(&caller, &request.parent, Role::Analyst).await?;
        let pb::Schedule { cron, time_zone, scenario, paused, follow_latest, .. } =
            &request.schedule.unwrap_or_default();
        let (name, next_ms) = (names::id("schedule_id", &request.schedule_id)?, first_firing_ms(cron, time_zone)?);
        let new =
            NewSchedule { name, cron, time_zone, scenario_id: self.scenario_id(&scope, scenario).await?, next_ms };
        let mut switches = ScheduleSwitches::default();
        (switches.paused, switches.follow_latest) = (*paused, *follow_latest);
        let stored = self.store.create_schedule_with(&scope, new, switches).await.map_err(status)?;
        self.schedule_out(&scope, stored).await.map(Response::new)
    }

    async fn get_schedule(&self, request: Request<pb::GetScheduleRequest>) -> Reply<pb::Schedule> {
        let (caller, request) = Caller::of(request)?;
        let (scope, schedule) = self.find_schedule(&caller, Name::parse("name", &request.name)?, Role::Viewer).await?;
        self.schedule_out(&scope, schedule).await.map(Response::new)
    }

    async fn list_schedules(&self, request: Request<pb::ListSchedulesRequest>) -> Reply<pb::ListSchedulesResponse> {
        let (caller, request) = Caller::of(request)?;
        let scope = self.parent(&caller, &request.parent, Role::Viewer).await?;
        let (pager, mut listed) = (Pager::new(request.page_size, &request.page_token)?, Vec::new());
        for schedule in self.store.schedules(&scope, pager.page()).await.map_err(status)? {
            listed.push((schedule.id, self.schedule_out(&scope, schedule).await?));
        }
        let (schedules, next_page_token) = pager.cut(listed, |(id, _)| *id, |(_, schedule)| Ok(schedule))?;
        Ok(Response::new(pb::ListSchedulesResponse { schedules, next_page_token }))
    }

    async fn delete_schedule(&self, request: Request<pb::DeleteScheduleRequest>) -> Reply<()> {
        let (caller, request) = Caller::of(request)?;
        let (scope, name) = self.named(&caller, &request.name, Role::Analyst).await?;
        self.store.delete_schedule(&scope, name.child(COLLECTION)?).await.map(Response::new).map_err(status)
    }

    async fn update_schedule(&self, request: Request<pb::UpdateScheduleRequest>) -> Reply<pb::Schedule> {
        let (caller, request) = Caller::of(request)?;
        let new = request.schedule.unwrap_or_default();
        let name = Name::parse("schedule.name", &new.name)?;
        let scope = caller.enter(&self.store, name, Role::Analyst).await?;
        let paths = request.update_mask.unwrap_or_default().paths;
        let [cron, time_zone, scenario, follow_latest] = chosen_fields(&new, &paths)?;
        let scenario_id = if scenario { Some(self.scenario_id(&scope, &new.scenario).await?) } else { None };
        let edit = |old: &mut ScheduleChange| {
            let times = [(cron, &new.cron, &old.cron), (time_zone, &new.time_zone, &old.time_zone)];
            let [cron, time_zone] = times.map(|(is_chosen, new, old)| if is_chosen { new } else { old }.clone());
            if (&cron, &time_zone) != (&old.cron, &old.time_zone) {
                let next_ms = first_firing_ms(&cron, &time_zone)?;
                // A firing that is due stays so.
                old.next_ms = old.next_ms.filter(|&due_ms| due_ms <= now_ms()).or(Some(next_ms));
                (old.cron, old.time_zone) = (cron, time_zone);
            }
            if new.paused && !old.switches.paused && paths.is_empty() {
                return Err(invalid("schedule.paused", "is changed by PauseSchedule and ResumeSchedule"));
            }
            old.scenario_id = scenario_id.unwrap_or(old.scenario_id);
            if follow_latest {
                old.switches.follow_latest = new.follow_latest;
            }
            Ok(())
        };
        self.change((scope, name), "update", edit).await
    }

    async fn pause_schedule(&self, request: Request<pb::PauseScheduleRequest>) -> Reply<pb::Schedule> {
        let (caller, request) = Caller::of(request)?;
        let pause = |schedule: &mut ScheduleChange| {
            schedule.switches.paused = true;
            Ok(())
        };
        self.change(self.named(&caller, &request.name, Role::Analyst).await?, "pause", pause).await
    }

    async fn resume_schedule(&self, request: Request<pb::ResumeScheduleRequest>) -> Reply<pb::Schedule> {
        let (caller, request) = Caller::of(request)?;
        let resume = |schedule: &mut ScheduleChange| {
            if std::mem::take(&mut schedule.switches.paused) {
                schedule.next_ms = Some(first_firing_ms(&schedule.cron, &schedule.time_zone)?);
            }
            Ok(())
        };
        self.change(self.named(&caller, &request.name, Role::Analyst).await?, "resume", resume).await
    }

    async fn run_schedule(&self, request: Request<pb::RunScheduleRequest>) -> Reply<pb::Run> {
        let (caller, request) = Caller::of(request)?;
        let (scope, schedule) = self.find_schedule(&caller, Name::parse("name", &request.name)?, Role::Analyst).await?;
        let identity = Identity::of(&request, &request.request_id)?;
        if let Some(id) = self.made_before(&scope, &identity).await? {
            return self.reply_with_run(&scope, id).await;
        }
        let planned = self.plan_schedule(&scope, &schedule).await?;
        let run = self.store.fire_now(&scope, &schedule, &identity.mark(planned.run), &planned.extras).await;
        self.reply_with_run(&scope, run.map_err(status)?.id).await
    }

    async fn list_firings(&self, request: Request<pb::ListFiringsRequest>) -> Reply<pb::ListFiringsResponse> {
        let (caller, request) = Caller::of(request)?;
        let (scope, schedule) =
            self.find_schedule(&caller, Name::parse("parent", &request.parent)?, Role::Viewer).await?;
        let pager = Pager::new(request.page_size, &request.page_token)?;
        let found = self.store.firings(&schedule, pager.page()).await.map_err(status)?;
        let out = |firing: PastFiring| {
            Ok(pb::Firing {
                due_time: timestamp(firing.due_ms),
                time: timestamp(firing.time_ms),
                actor: firing.actor,
                outcome: firing.outcome as i32,
                run: run_name(&scope, firing.run_number),
                error: firing.error,
            })
        };
        let (firings, next_page_token) = pager.cut(found, |firing| firing.id, out)?;
        Ok(Response::new(pb::ListFiringsResponse { firings, next_page_token }))
    }
}
