//! `scenario`.

use anyhow::{Result, bail};
use clap::ArgMatches;
use headroom_proto::v1 as pb;
use headroom_proto::v1::scenario_service_client::ScenarioServiceClient;

use crate::output::{message_json, say};
use crate::session::{Connection, Session, Work, all_pages};
use crate::spec::Inputs;

const FIELDS: &[&str] = &["name", "spec.network", "spec.study", "etag", "update_time", "description", "follow_latest"];

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    connection: Connection,
}

#[derive(clap::Args)]
pub(super) struct Following {
    /// Have each run take the newest revisions of the network, the profiles and the tariff tables
    #[arg(long, overrides_with = "no_follow_latest")]
    follow_latest: bool,
    /// Have each run take the revisions that the scenario names
    #[arg(long)]
    no_follow_latest: bool,
}

impl Following {
    pub(super) fn choice(&self) -> Option<bool> {
        (self.follow_latest || self.no_follow_latest).then_some(!self.no_follow_latest)
    }
}

#[derive(clap::Args)]
struct Edit {
    /// The scenario's id
    id: String,
    /// What it is for
    #[arg(long, value_name = "TEXT")]
    description: Option<String>,
    #[command(flatten)]
    following: Following,
    #[command(flatten)]
    inputs: Inputs,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Store a network's revision, changes, parameters and any tariff tables under a name. `price --scenario` runs it
    Create {
        /// Start from a copy of this scenario
        #[arg(long, value_name = "ID")]
        from: Option<String>,
        #[command(flatten)]
        edit: Edit,
    },
    /// Lay flags and more changes over a scenario
    Update {
        /// Refuse if the scenario no longer has this etag, because someone has changed it since you looked
        #[arg(long)]
        etag: Option<String>,
        /// Drop the changes that it has
        #[arg(long)]
        clear_changes: bool,
        #[command(flatten)]
        edit: Edit,
    },
    /// Show one in full
    Get {
        /// Its id
        id: String,
    },
    /// List them
    List,
    /// Delete one, unless a schedule uses it
    Delete {
        /// Its id
        id: String,
        /// Refuse if it no longer has this etag
        #[arg(long)]
        etag: Option<String>,
    },
}

pub(crate) async fn get(session: &Session, id: &str) -> Result<pb::Scenario> {
    let request = pb::GetScenarioRequest { name: session.name("scenarios", id) };
    Ok(ScenarioServiceClient::new(session.wire()).get_scenario(request).await?.into_inner())
}

impl Edit {
    async fn apply(&self, session: &Session, matches: &ArgMatches, mut scenario: pb::Scenario) -> Result<pb::Scenario> {
        scenario.follow_latest = self.following.choice().or(scenario.follow_latest);
        if let Some(fixed) = self.inputs.fixed_revision(matches).filter(|_| scenario.follow_latest()) {
            bail!("{fixed}, so the scenario cannot follow the latest: leave that out, or give --no-follow-latest");
        }
        if scenario.follow_latest() && self.inputs.has_overlays() {
            crate::output::warn([
                "--assets and --unit-costs go into this revision of the network alone: give them again with each upload",
            ]);
        }
        let mut draft =
            self.inputs.draft(session, scenario.spec.unwrap_or_default(), matches, crate::spec::Task::Price).await?;
        crate::output::warn(draft.network_notes().chain(draft.notes()));
        scenario.spec = Some(draft.store(session).await?);
        Ok(pb::Scenario { description: self.description.clone().unwrap_or(scenario.description), ..scenario })
    }
}

fn show_saved(session: &Session, sent: &pb::Scenario, saved: &pb::Scenario) -> Result<()> {
    let lacks_mean = sent.spec.as_ref().is_some_and(|sent| crate::mean::is_dropped(sent, saved.spec.as_ref()));
    if lacks_mean || (sent.follow_latest() && !saved.follow_latest()) {
        bail!("the server is older than --follow-latest and --earlier-years, and has saved the scenario without them");
    }
    session.show(saved, FIELDS)
}

pub(crate) async fn run(args: Args, matches: &ArgMatches) -> Result<()> {
    let body = async |session: &Session| {
        let (mut client, parent) = (ScenarioServiceClient::new(session.wire()), session.parent.clone());
        match &args.command {
            Command::Create { from, edit } => {
                let base = if let Some(id) = from { get(session, id).await? } else { pb::Scenario::default() };
                let sent = edit.apply(session, matches, base).await?;
                let request =
                    pb::CreateScenarioRequest { parent, scenario_id: edit.id.clone(), scenario: Some(sent.clone()) };
                show_saved(session, &sent, client.create_scenario(request).await?.get_ref())
            }
            Command::Update { etag, clear_changes, edit } => {
                let mut base = get(session, &edit.id).await?;
                base.etag = etag.clone().unwrap_or(base.etag);
                base.spec.iter_mut().filter(|_| *clear_changes).for_each(|spec| spec.changes.clear());
                let sent = edit.apply(session, matches, base).await?;
                let request = pb::UpdateScenarioRequest { scenario: Some(sent.clone()) };
                show_saved(session, &sent, client.update_scenario(request).await?.get_ref())
            }
            Command::Get { id } => say(format!("{:#}", message_json(&get(session, id).await?)?)),
            Command::List => session.list(
                &all_pages!(
                    client.list_scenarios(pb::ListScenariosRequest { parent, ..Default::default() }),
                    scenarios
                ),
                FIELDS,
            ),
            Command::Delete { id, etag } => {
                let request = pb::DeleteScenarioRequest {
                    name: session.name("scenarios", id),
                    etag: etag.clone().unwrap_or_default(),
                };
                Ok(client.delete_scenario(request).await.map(drop)?)
            }
        }
    };
    args.connection.with(Work::Reads, body).await
}
