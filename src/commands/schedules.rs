//! `schedule`.

use anyhow::{Result, ensure};
use headroom_proto::v1 as pb;
use headroom_proto::v1::schedule_service_client::ScheduleServiceClient;

use super::runs;
use super::scenarios::{self, Following};
use crate::follow;
use crate::output::remark;
use crate::session::{Connection, Session, Work, all_pages};

const FIELDS: &[&str] =
    &["name", "scenario", "cron", "time_zone", "next_time", "last_run", "last_error", "paused", "follow_latest"];
const FIRING_FIELDS: &[&str] = &["time", "due_time", "actor", "outcome", "run", "error"];

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    connection: Connection,
}

#[derive(clap::Args)]
struct Which {
    /// The schedule's id
    id: String,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Run a scenario at set times
    Create {
        /// The schedule's id
        id: String,
        /// The scenario to run, as it stands at each firing
        #[arg(long, value_name = "ID")]
        scenario: String,
        /// Minute, hour, day of the month, month and day of the week, such as '0 2 1 12 *'
        #[arg(long, value_name = "EXPRESSION")]
        cron: String,
        /// Whose clock, such as Europe/London
        #[arg(long, value_name = "ZONE")]
        time_zone: String,
        #[command(flatten)]
        following: Following,
    },
    /// Change one
    Update {
        /// The schedule's id
        id: String,
        /// The scenario to run
        #[arg(long, value_name = "ID")]
        scenario: Option<String>,
        /// When it fires
        #[arg(long, value_name = "EXPRESSION")]
        cron: Option<String>,
        /// Whose clock
        #[arg(long, value_name = "ZONE")]
        time_zone: Option<String>,
        #[command(flatten)]
        following: Following,
    },
    /// Stop one from firing
    Pause(Which),
    /// Let one fire again, from its next time on
    Resume(Which),
    /// Make one's run now. With --server it returns at once
    #[command(visible_alias = "run")]
    RunNow(Which),
    /// List what one has done, newest first
    History(Which),
    /// Show one
    Get(Which),
    /// List them
    List,
    /// Delete one, with its history. Its runs stay
    Delete(Which),
}

/// Says what a user who has just set a schedule up might not expect of it.
async fn advise(session: &Session, schedule: &pb::Schedule) -> Result<()> {
    if session.is_local() {
        remark("note: it fires while `headroom serve` runs on this database");
    }
    let scenario = scenarios::get(session, &schedule.scenario).await?;
    if !schedule.follow_latest && !scenario.follow_latest() {
        let network = session.shorten("network", &scenario.spec.unwrap_or_default().network);
        remark(format!(
            "note: every run will be on {network}, whatever is uploaded later. --follow-latest takes the newest"
        ));
    }
    Ok(())
}

pub(crate) async fn run(args: Args) -> Result<()> {
    let work = if matches!(args.command, Command::RunNow(_)) { Work::Solves } else { Work::Reads };
    let body = async |session: &Session| {
        let (mut client, parent) = (ScheduleServiceClient::new(session.wire()), session.parent.clone());
        let name = |id: &str| session.name("schedules", id);
        let is_edit = matches!(args.command, Command::Create { .. } | Command::Update { .. });
        let schedule = match args.command {
            Command::Create { id, scenario, cron, time_zone, following } => {
                let (scenario, follow_latest) =
                    (session.name("scenarios", &scenario), following.choice() == Some(true));
                let schedule = Some(pb::Schedule { cron, time_zone, scenario, follow_latest, ..Default::default() });
                let made =
                    client.create_schedule(pb::CreateScheduleRequest { parent, schedule_id: id, schedule }).await?;
                ensure!(
                    made.get_ref().follow_latest == follow_latest,
                    "the server is older than --follow-latest, and has made the schedule without it"
                );
                made
            }
            Command::Update { id, scenario, cron, time_zone, following } => {
                let given = [
                    ("scenario", scenario.is_some()),
                    ("cron", cron.is_some()),
                    ("time_zone", time_zone.is_some()),
                    ("follow_latest", following.choice().is_some()),
                ];
                let paths: Vec<_> =
                    given.iter().filter(|(_, is_given)| *is_given).map(|(path, _)| path.to_string()).collect();
                ensure!(!paths.is_empty(), "say what to change: --scenario, --cron, --time-zone or --follow-latest");
                let schedule = Some(pb::Schedule {
                    name: name(&id),
                    scenario: scenario.map(|id| session.name("scenarios", &id)).unwrap_or_default(),
                    cron: cron.unwrap_or_default(),
                    time_zone: time_zone.unwrap_or_default(),
                    follow_latest: following.choice() == Some(true),
                    ..Default::default()
                });
                let update_mask = Some(prost_types::FieldMask { paths });
                client.update_schedule(pb::UpdateScheduleRequest { schedule, update_mask }).await?
            }
            Command::Pause(Which { id }) => client.pause_schedule(pb::PauseScheduleRequest { name: name(&id) }).await?,
            Command::Resume(Which { id }) => {
                client.resume_schedule(pb::ResumeScheduleRequest { name: name(&id) }).await?
            }
            Command::Get(Which { id }) => client.get_schedule(pb::GetScheduleRequest { name: name(&id) }).await?,
            Command::RunNow(Which { id }) => {
                let request =
                    pb::RunScheduleRequest { name: name(&id), request_id: ulid::Ulid::generate().to_string() };
                let call = async || ScheduleServiceClient::new(session.wire()).run_schedule(request.clone()).await;
                return runs::show(session, runs::started(session, follow::persist(session, call)).await?);
            }
            Command::History(Which { id }) => {
                let request = pb::ListFiringsRequest { parent: name(&id), ..Default::default() };
                return session.list(&all_pages!(client.list_firings(request), firings), FIRING_FIELDS);
            }
            Command::List => {
                let request = pb::ListSchedulesRequest { parent, ..Default::default() };
                return session.list(&all_pages!(client.list_schedules(request), schedules), FIELDS);
            }
            Command::Delete(Which { id }) => {
                return Ok(client.delete_schedule(pb::DeleteScheduleRequest { name: name(&id) }).await.map(drop)?);
            }
        };
        session.show(schedule.get_ref(), FIELDS)?;
        if is_edit { advise(session, schedule.get_ref()).await } else { Ok(()) }
    };
    args.connection.with(work, body).await
}
