//! `schedule`.

use anyhow::Result;
use headroom_proto::v1 as pb;
use headroom_proto::v1::schedule_service_client::ScheduleServiceClient;

use crate::output::remark;
use crate::session::{Connection, Session, Work, all_pages};

const FIELDS: &[&str] = &["name", "scenario", "cron", "time_zone", "next_time", "last_run", "last_error"];

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    connection: Connection,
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
    },
    /// Show one
    Get {
        /// Its id
        id: String,
    },
    /// List them
    List,
    /// Delete one. Its runs stay
    Delete {
        /// Its id
        id: String,
    },
}

pub(crate) async fn run(args: Args) -> Result<()> {
    let body = async |session: &Session| {
        let (mut client, parent) = (ScheduleServiceClient::new(session.wire()), session.parent.clone());
        let name = |id: &str| session.name("schedules", id);
        match args.command {
            Command::Create { id, scenario, cron, time_zone } => {
                let schedule = Some(pb::Schedule {
                    cron,
                    time_zone,
                    scenario: session.name("scenarios", &scenario),
                    ..Default::default()
                });
                session.show(
                    client
                        .create_schedule(pb::CreateScheduleRequest { parent, schedule_id: id, schedule })
                        .await?
                        .get_ref(),
                    FIELDS,
                )?;
                if session.is_local() {
                    remark("note: it fires while `headroom serve` runs on this database");
                }
                Ok(())
            }
            Command::Get { id } => {
                session.show(client.get_schedule(pb::GetScheduleRequest { name: name(&id) }).await?.get_ref(), FIELDS)
            }
            Command::List => session.list(
                &all_pages!(
                    client.list_schedules(pb::ListSchedulesRequest { parent, ..Default::default() }),
                    schedules
                ),
                FIELDS,
            ),
            Command::Delete { id } => {
                Ok(client.delete_schedule(pb::DeleteScheduleRequest { name: name(&id) }).await.map(drop)?)
            }
        }
    };
    args.connection.with(Work::Reads, body).await
}
