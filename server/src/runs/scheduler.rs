//! Firing schedules.
//!
//! A schedule stores its next firing. Any front that finds that time past makes the run and moves it
//! on in one transaction, which only the first can do. It moves on from now rather than from the
//! firing, so however many were missed, one run stands for them.

use std::sync::Arc;
use std::time::Duration;

use croner::Cron;
use croner::parser::{CronParser, FixedTimeRule, Seconds, Year};
use headroom_bridge::invalid;
use headroom_store::{Error, Firing, Run, Schedule, ScheduleChange, Scope, now_ms};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use tonic::{Code, Status};

use crate::Core;
use crate::protocol::status::status;
use crate::runs::submit::Planned;

/// How soon a firing that is held up is tried again. Others fall on whole minutes, and so on ticks.
const TICK_MS: i64 = 3_000;
const CLOCK_SKEW_MS: i64 = 600_000;

/// A cron expression on one clock.
pub(crate) struct Timetable(Cron, TimeZone);

impl Timetable {
    pub(crate) fn new(cron: &str, time_zone: &str) -> Result<Self, Status> {
        let parser = CronParser::builder()
            .seconds(Seconds::Disallowed)
            .year(Year::Disallowed)
            .fixed_time_rule(FixedTimeRule::NoWildcard)
            .build();
        let shape = "it needs five fields: minute, hour, day of the month, month, day of the week";
        let cron = parser
            .parse(crate::protocol::names::text("schedule.cron", cron, 200)?)
            .map_err(|error| invalid("schedule.cron", format!("{error} ({shape})")))?;
        Ok(Self(
            cron,
            headroom_formats::time_zone(time_zone)
                .ok_or_else(|| invalid("schedule.time_zone", "must be an IANA name, such as Europe/London"))?,
        ))
    }

    /// A set time that the clocks skip fires when they have gone forward, and one that they repeat fires
    /// the first time.
    pub(crate) fn next_ms(&self, after_ms: i64) -> Option<i64> {
        let after = Timestamp::from_second(after_ms.div_euclid(1000)).ok()?.to_zoned_datetime(self.1.clone());
        Some(self.0.find_next_occurrence(&after, false).ok()?.timestamp().as_millisecond())
            .filter(|&next_ms| next_ms > after_ms)
    }
}

/// Works out each stored next firing again, since an earlier release, or its rules for a zone, may have put it too late.
async fn bring_forward(core: &Core) -> Result<(), Error> {
    // Another front, whose clock is ahead, may just have made a firing.
    let after_ms = now_ms() + CLOCK_SKEW_MS;
    for schedule in core.store.due_schedules(i64::MAX).await? {
        let next_ms =
            Timetable::new(&schedule.cron, &schedule.time_zone).ok().and_then(|times| times.next_ms(after_ms));
        if next_ms.is_some()
            && next_ms < schedule.next_ms
            && let Some(scope) = core.scope_of(&schedule).await?
        {
            let edit = |now: &mut ScheduleChange| {
                let is_as_read = now.next_ms == schedule.next_ms;
                is_as_read.then(|| now.next_ms = next_ms).ok_or(())
            };
            let _ = core.store.change_schedule(&scope, &schedule.name, "update", edit).await?;
        }
    }
    Ok(())
}

pub(crate) async fn keep_time(core: Arc<Core>) {
    if let Err(error) = bring_forward(&core).await {
        tracing::warn!(%error, "schedules could not be checked");
    }
    loop {
        if let Err(error) = fire_due(&core, now_ms()).await {
            tracing::warn!(%error, "schedules could not be read");
        }
        tokio::time::sleep(Duration::from_millis((TICK_MS - now_ms() % TICK_MS) as u64)).await;
    }
}

pub(crate) async fn fire_due(core: &Core, now_ms: i64) -> Result<usize, Error> {
    let mut runs = 0;
    for schedule in core.store.due_schedules(now_ms).await? {
        let Some(scope) = core.scope_of(&schedule).await? else { continue };
        match core.fire(&scope, &schedule, now_ms).await {
            Ok(Some(run)) => {
                tracing::info!(run = scope.name(run.path()), schedule = schedule.name, "schedule fired");
                runs += 1;
            }
            Ok(None) => {}
            // It stays due, and holds up no other.
            Err(cause) => {
                if schedule.last_error != cause.message() {
                    tracing::warn!(schedule = schedule.name, cause = cause.message(), "a firing is held up");
                }
                let _ = core.store.hold_up_firing(&scope, &schedule, cause.message()).await;
            }
        }
    }
    Ok(runs)
}

impl Core {
    async fn scope_of(&self, schedule: &Schedule) -> Result<Option<Scope>, Error> {
        let workspace = self.store.workspace(&schedule.workspace).await?;
        Ok(workspace.map(|workspace| Scope { workspace, actor: format!("schedule:{}", schedule.name) }))
    }

    pub(crate) async fn plan_schedule(&self, scope: &Scope, schedule: &Schedule) -> Result<Planned, Status> {
        let switches = self.store.schedule_switches(schedule).await.map_err(status)?;
        self.plan_scenario(scope, &schedule.scenario, switches.follow_latest).await
    }

    /// An error may pass. A refusal that will not is the firing's outcome.
    async fn fire(&self, scope: &Scope, schedule: &Schedule, now_ms: i64) -> Result<Option<Run>, Status> {
        let next_ms = Timetable::new(&schedule.cron, &schedule.time_zone)?.next_ms(now_ms);
        let (run, extras) = match self.plan_schedule(scope, schedule).await {
            Ok(Planned { run, extras }) => (Ok(run), extras),
            Err(passing) if passing.code() == Code::Unavailable => return Err(passing),
            Err(refusal) => {
                tracing::warn!(schedule = schedule.name, cause = refusal.message(), "a firing made no run");
                (Err(refusal.message().to_owned()), Default::default())
            }
        };
        self.store.fire_with(scope, schedule, Firing { run, next_ms }, &extras).await.map_err(status)
    }
}
