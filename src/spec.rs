//! From a command's files and flags to a run's spec, with its inputs uploaded.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use clap::ArgMatches;
use headroom_bridge::options::{from_value, to_value};
use headroom_bridge::{beside, build_model, prepare};
use headroom_formats::Reader;
use headroom_grid::Profiles;

use headroom_proto::v1 as pb;
use serde_json::{Value, json};
use tonic::{Code, Status};

use crate::bundle::{Bundle, OWN_PROFILES, Origin, locate};
use crate::commands::datasets::{download_network, download_profiles, share_profiles};
use crate::files::{Overlays, Reading, id_of, network_id_of, warn_of_idle};
use crate::flags::Given;
use crate::inherited::{carried_options, dropped_tables, held_tables, replaced_tables};
use crate::session::Session;
use crate::upload::upload_profiles;
use crate::{changes, output, review, tariff_tables};

/// Stands for the profiles of `--profiles` until they are stored.
const GIVEN_PROFILES: &str = "given";
/// Stands for the table of a note about changes.
const CHANGES: &str = "changes";

/// What a run or a scenario is made from, besides its parameters and options.
#[derive(clap::Args)]
pub(crate) struct Inputs {
    /// A folder of CSV files, a workbook, a MATPOWER or PSS/E file, a CIM model, a development statement's folder, or a
    /// stored network's ID or ID@REVISION
    network: Option<PathBuf>,
    /// Load and generation profiles: a file, or a stored set's ID or ID@REVISION. With no value, the network's own
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "")]
    profiles: Option<String>,
    /// A what-if, such as 'edit load D1 p_mw=40', 'remove branch L3', 'scale zone=North load=1.1' or 'scale cost=1.04'. It can be repeated
    #[arg(long, value_name = "CHANGE")]
    change: Vec<String>,
    /// The id to store a network's files under [default: their name]
    #[arg(long, value_name = "ID")]
    store_as: Option<String>,
    #[command(flatten)]
    overlays: Overlays,
    #[command(flatten)]
    reading: Reading,
}

/// What a command wants of a spec.
#[derive(Clone, Copy)]
pub(crate) enum Task {
    /// This study, which prices nothing.
    Study(&'static str),
    /// Charges by `--method`, and tariffs if any of their flags is given.
    Price,
    /// Charges, and this question of them.
    Ask(&'static str),
}

/// A spec whose files have been read, and not yet stored.
pub(crate) struct Draft {
    pub(crate) spec: pb::RunSpec,
    /// Each with the id to store it under.
    network: Option<(String, Bundle)>,
    profiles: Option<(String, Profiles)>,
    /// Those of `--gb-tariffs`.
    tariff_tables: Option<tariff_tables::Given>,
    /// Those that flags named come first.
    origins: Vec<Origin>,
    /// Of the profiles that `--profiles` named.
    notes: Vec<String>,
}

/// A word that could be an id and is no file is taken for one.
pub(crate) fn stored_id(path: &Path, is_on_disk: fn(&Path) -> bool) -> Option<&str> {
    let text = path.to_str().filter(|_| !is_on_disk(path))?;
    let id = text.split('@').next().unwrap_or(text);
    let is_file = ["m", "raw", "csv", "xlsx", "xls", "ods"]
        .iter()
        .any(|known| path.extension().is_some_and(|found| found == *known));
    (text.starts_with("workspaces/") || (headroom_server::id_from(id) == id && !is_file)).then_some(text)
}

/// Lays `--gb-tariffs` over a spec's question. Tables in files have no name until they are stored.
fn read_tariff_tables(
    session: &Session,
    reader: &mut Reader,
    spec: &mut pb::RunSpec,
    matches: &ArgMatches,
) -> Result<Option<tariff_tables::Given>> {
    let Some(place) = tariff_tables::flagged(matches) else { return Ok(None) };
    if place.is_empty() {
        if spec.tariff_tables().is_some() {
            spec.question = None;
        }
        return Ok(None);
    }
    let given = tariff_tables::Given::new(session, reader, Path::new(place), None)?;
    if spec.question.is_some() && spec.tariff_tables().is_none() {
        output::warn([
            "site tariffs take the place of the scenario's tariffs by bus, so its revenue and their other settings are left out",
        ]);
    }
    spec.set_tariff_tables(if let tariff_tables::Given::Stored(name) = &given { name.clone() } else { String::new() });
    Ok(Some(given))
}

impl Inputs {
    /// The network's files, if it was given as files.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.network.as_deref().filter(|path| stored_id(path, Path::exists).is_none())
    }

    pub(crate) fn has_overlays(&self) -> bool {
        !self.overlays.files().is_empty()
    }

    /// What ties a spec to one revision, if anything does.
    pub(crate) fn fixed_revision(&self, matches: &ArgMatches) -> Option<String> {
        let flagged = [self.profiles.as_deref(), tariff_tables::flagged(matches)].into_iter().flatten().map(Path::new);
        let named = self.network.as_deref().into_iter().chain(flagged);
        let mut ids = named.filter_map(|path| stored_id(path, Path::exists));
        let copies = self.path().is_none() && self.has_overlays();
        let revision = ids.find(|id| id.contains('@') || id.contains("/revisions/"));
        revision
            .map(|id| format!("{id} names a revision"))
            .or(copies.then(|| "a table of assets or costs makes a copy of the stored network".into()))
    }

    /// Lays these inputs and the flags over a spec.
    pub(crate) async fn draft(
        &self,
        session: &Session,
        scenario: pb::RunSpec,
        matches: &ArgMatches,
        task: Task,
    ) -> Result<Draft> {
        let (mut reader, mut spec) = (self.reading.reader()?, scenario.clone());
        let tariff_tables = read_tariff_tables(session, &mut reader, &mut spec, matches)?;
        let needs_network = !matches!(task, Task::Price)
            || spec.tariff_tables().is_none()
            || self.has_overlays()
            || !self.change.is_empty();
        let network = self.read_network(session, &mut reader, &mut spec, needs_network).await?;
        let mut draft = Draft { spec, network, profiles: None, tariff_tables, origins: Vec::new(), notes: Vec::new() };
        let laid = async {
            self.read_changes(session, &mut reader, &mut draft).await?;
            self.read_flags(session, &mut reader, &mut draft, &scenario, matches, task).await?;
            draft.profiles = self.read_profiles(session, &mut reader, &mut draft.spec)?;
            draft.drop_study_unless_it_has_a_network(matches)?;
            anyhow::Ok(())
        };
        if let Err(error) = laid.await {
            return Err(draft.failed(session, error).await);
        }
        let files = draft.tariff_tables.iter().filter_map(tariff_tables::Given::files);
        draft.notes.extend(files.flat_map(|files| files.tables.notes.clone()));
        draft.notes.extend(draft.profiles.iter().flat_map(|(_, profiles)| profiles.notes.clone()));
        warn_of_idle(matches, draft.idle_flags().chain(reader.idle_options()));
        Ok(draft)
    }

    async fn read_changes(&self, session: &Session, reader: &mut Reader, draft: &mut Draft) -> Result<()> {
        for text in &self.change {
            let refuse = |error| anyhow!("--change {text:?}: {error}");
            let change = match changes::parse(text, reader, None).map_err(refuse)? {
                None => {
                    let model = build_model(draft.model(session).await?, &draft.spec.changes, None)?;
                    changes::parse(text, reader, Some(model.network())).map_err(refuse)?
                }
                change => change,
            };
            draft.spec.changes.extend(change);
        }
        let has_unit_costs = self.overlays.files().unit_costs.is_some();
        let new = draft.spec.changes.iter().rev().take(self.change.len());
        let ids: Vec<_> = new
            .filter_map(|change| changes::uncosted(change, has_unit_costs))
            .take(12)
            .map(|id| format!("{id:.60}"))
            .collect();
        if !ids.is_empty() {
            let message =
                format!("unit costs come before changes, so a change must give its own `cost` for: {}", ids.join(", "));
            draft.spec.table_notes.push(pb::TableNote { table: CHANGES.into(), message: output::plain(&message) });
        }
        Ok(())
    }

    async fn read_flags(
        &self,
        session: &Session,
        reader: &mut Reader,
        draft: &mut Draft,
        scenario: &pb::RunSpec,
        matches: &ArgMatches,
        task: Task,
    ) -> Result<()> {
        let Draft { spec, network, .. } = draft;
        let studies = to_value(&spec.study.take().unwrap_or_default(), "spec.study")?;
        let earlier =
            studies.as_object().and_then(|studies| studies.keys().next()).map(|field| field.replace('_', "-"));
        let chosen = matches.try_get_one::<String>("method").ok().flatten().map(String::as_str);
        let own = if let Task::Study(name) = task { Some(name) } else { None };
        let method = own.or(chosen).or(earlier.as_deref()).unwrap_or("edcm");
        let field = method.replace('-', "_");
        let mut options = carried_options(studies, &field);
        let mut parameters = to_value(&spec.parameters.take().unwrap_or_default(), "spec.parameters")?;
        let mut stored = to_value(&spec.stored_tables.unwrap_or_default(), "spec.stored_tables")?;
        let other_method = earlier.as_deref().filter(|&earlier| earlier != method);
        let has_other_network = self.network.is_some() && !scenario.network.is_empty();
        let held = if other_method.is_some() || has_other_network {
            held_tables(session, scenario).await?
        } else {
            Vec::new()
        };
        if let Some(earlier) = other_method {
            dropped_tables(scenario, &held, earlier, method).into_iter().for_each(|id| stored[id] = Value::Null);
        }
        if has_other_network {
            let files = network.as_ref().filter(|_| self.path().is_some()).map(|(_, bundle)| &bundle.model);
            let is_flagged = |id: &str| matches.try_contains_id(id).is_ok_and(|is_given| is_given);
            replaced_tables(session, &held, (files, &spec.network), is_flagged)
                .await?
                .into_iter()
                .for_each(|id| stored[id] = true.into());
        }
        let mut given =
            Given { matches, reader, origins: Vec::new(), stored, notes: std::mem::take(&mut spec.table_notes) };
        given.parameters(&mut parameters)?;
        spec.question = match task {
            Task::Study(_) => None,
            Task::Price if spec.tariff_tables().is_some() => {
                let advice = "the tables of site tariffs hold their revenue and their year, so the other flags of tariffs do not \
                              apply. --gb-tariffs '' takes the site tariffs off";
                anyhow::ensure!(given.question("tariffs", false, None)?.is_none(), advice);
                spec.question.take()
            }
            Task::Price => given.question("tariffs", false, spec.question.take())?,
            Task::Ask(question) => given.question(question, true, spec.question.take())?,
        };
        crate::mean::lay_over(spec, matches, matches!(task, Task::Price))?;
        given.options(method, &mut options)?;
        let Given { mut origins, stored, notes, .. } = given;
        let is_current =
            |note: &pb::TableNote| stored[&note.table] == false || note.table == CHANGES && !spec.changes.is_empty();
        spec.table_notes = notes.into_iter().filter(is_current).collect();
        origins.extend(network.iter_mut().flat_map(|(_, bundle)| std::mem::take(&mut bundle.origins)));
        spec.stored_tables = Some(from_value(&stored)?).filter(|stored| *stored != pb::StoredTables::default());
        (spec.parameters, spec.study) = (Some(from_value(&parameters)?), Some(from_value(&json!({ field: options }))?));
        draft.origins = origins;
        Ok(())
    }

    async fn read_network(
        &self,
        session: &Session,
        reader: &mut Reader,
        spec: &mut pb::RunSpec,
        is_needed: bool,
    ) -> Result<Option<(String, Bundle)>> {
        let (overlays, store_as) = (self.overlays.files(), |id: String| self.store_as.clone().unwrap_or(id));
        if let Some(path) = self.path() {
            let bundle = Bundle::read(reader, path, overlays)?;
            return Ok(Some((store_as(network_id_of(path, reader)), bundle)));
        }
        match self.network.as_deref().and_then(|path| stored_id(path, Path::exists)) {
            Some(id) => spec.network = session.name("networks", id),
            None if spec.network.is_empty() && is_needed => bail!("give a NETWORK, such as examples/south-wales"),
            None => {}
        }
        if overlays.is_empty() {
            return Ok(None);
        }
        let network = Bundle::overlaid(session, &spec.network, reader, overlays).await?;
        let id = spec.network.split('/').nth(3).unwrap_or_default();
        Ok(Some((store_as(headroom_server::id_from(&format!("{id}-with-assets"))), network)))
    }

    fn read_profiles(
        &self,
        session: &Session,
        reader: &mut Reader,
        spec: &mut pb::RunSpec,
    ) -> Result<Option<(String, Profiles)>> {
        let named = self.profiles.as_deref().filter(|name| !name.is_empty()).map(Path::new);
        // A folder cannot hold them, and a network's folder shares its name with the set of its profiles.
        if let Some(id) = named.and_then(|path| stored_id(path, |path| path.exists() && !path.is_dir())) {
            spec.profiles = session.name("profiles", id);
        } else if let Some(path) = named {
            return Ok(Some((id_of(path), reader.profiles(path)?)));
        } else if self.profiles.is_some() {
            spec.stored_tables.get_or_insert_default().profiles = Some(true);
        }
        Ok(None)
    }
}

impl Draft {
    /// Stores the files, once it is clear that a run of them would be accepted.
    pub(crate) async fn store(&mut self, session: &Session) -> Result<pb::RunSpec> {
        let mut spec = self.spec.clone();
        if self.profiles.is_some() {
            spec.profiles = GIVEN_PROFILES.into();
        }
        if let Some((_, bundle)) = &self.network {
            beside::fill(&mut spec, &bundle.model)?;
            self.check(&spec, bundle)?;
        }
        self.check_tariff_tables(session, &spec).await?;
        if let Some((id, bundle)) = self.network.take() {
            if let Some(profiles) = bundle.profiles.clone().filter(|_| spec.profiles == OWN_PROFILES) {
                // A run that takes them also stores them under the network's id, where `--profiles ID` finds them.
                self.notes.extend(profiles.notes.clone());
                share_profiles(session, &id, profiles).await?;
            }
            let stored = bundle.upload(session, &id).await?;
            self.spec.network.clone_from(&stored.revision);
            spec.network = stored.revision;
            if spec.profiles == OWN_PROFILES {
                spec.profiles = stored.profiles;
            }
        } else if !spec.network.is_empty() && spec.stored_tables.is_none_or(|stored| stored.contingencies != Some(true))
        {
            prepare(&mut spec.clone()).map_err(|status| self.locate(status))?;
        }
        if let Some((id, profiles)) = self.profiles.take() {
            spec.profiles = upload_profiles(session, &id, profiles).await?.revision;
        }
        if let Some(tables) = &self.tariff_tables {
            spec.set_tariff_tables(tables.store(session).await?);
        }
        Ok(spec)
    }

    /// Site tariffs from their tables alone have no study, so no flag of one can apply.
    fn drop_study_unless_it_has_a_network(&mut self, matches: &ArgMatches) -> Result<()> {
        if self.network.is_some() || !self.spec.network.is_empty() {
            return Ok(());
        }
        let (question, rest) = (self.spec.question.take(), to_value(&std::mem::take(&mut self.spec), "spec")?);
        let has_flags =
            rest != json!({ "study": { "edcm": {} } }) || self.profiles.is_some() || matches.contains_id("method");
        anyhow::ensure!(!has_flags, "these site tariffs have no NETWORK, so no flag that prices one can apply");
        self.spec.question = question;
        Ok(())
    }

    /// Refuses tariff tables in files that do not suit the network.
    async fn check_tariff_tables(&self, session: &Session, spec: &pb::RunSpec) -> Result<()> {
        let Some(tables) = self.tariff_tables.as_ref().filter(|tables| tables.files().is_some()) else { return Ok(()) };
        if self.network.is_none() && spec.network.is_empty() {
            return tables.check(spec, None);
        }
        let (network, mut spec) = (self.model(session).await?, spec.clone());
        beside::fill(&mut spec, &network)?;
        let profiles = match self.profiles_at_hand(&spec) {
            Some(profiles) => profiles,
            None => Some(download_profiles(session, spec.profiles.clone()).await?),
        };
        tables.check(&spec, Some(&build_model(network, &spec.changes, profiles)?))
    }

    /// A spec's profiles or that it has none, unless only the server has them.
    fn profiles_at_hand(&self, spec: &pb::RunSpec) -> Option<Option<Profiles>> {
        match spec.profiles.as_str() {
            "" => Some(None),
            OWN_PROFILES => Some(self.network.as_ref().and_then(|(_, bundle)| bundle.profiles.clone())),
            GIVEN_PROFILES => Some(self.profiles.as_ref().map(|(_, profiles)| profiles.clone())),
            _ => None,
        }
    }

    /// Refuses what the server would, as far as that can be known without profiles that only it has.
    fn check(&self, spec: &pb::RunSpec, bundle: &Bundle) -> Result<()> {
        let prepared = prepare(&mut spec.clone()).map_err(|status| self.locate(status))?;
        let Some(profiles) = self.profiles_at_hand(spec) else { return Ok(()) };
        let model = build_model(bundle.model.clone(), &spec.changes, profiles)?;
        prepared.study.plan(&model).map(drop).map_err(|error| self.locate(prepared.status(error)))
    }

    /// The run names the parameters that it did not use. These flags never reach it.
    fn idle_flags(&self) -> impl Iterator<Item = &'static str> {
        let read_any = self.has_files() || !self.origins.is_empty();
        let flags = [
            ("store_as", self.network.is_some()),
            ("columns", read_any),
            ("encoding", read_any),
            ("decimal", read_any || !self.spec.changes.is_empty()),
        ];
        flags.into_iter().filter(|(_, is_used)| !is_used).map(|(id, _)| id)
    }

    /// Whether there are files to store.
    pub(crate) fn has_files(&self) -> bool {
        self.network.is_some()
            || self.profiles.is_some()
            || self.tariff_tables.as_ref().is_some_and(|tables| tables.files().is_some())
    }

    async fn model(&self, session: &Session) -> Result<pb::NetworkModel> {
        match &self.network {
            Some((_, bundle)) => Ok(bundle.model.clone()),
            None => download_network(session, &self.spec.network).await,
        }
    }

    /// What was skipped or assumed in the files that flags named.
    pub(crate) fn notes(&self) -> impl Iterator<Item = &String> {
        self.spec.table_notes.iter().map(|note| &note.message).chain(&self.notes)
    }

    /// What was skipped or assumed in the network, if that is in files.
    pub(crate) fn network_notes(&self) -> impl Iterator<Item = &String> {
        self.network.iter().flat_map(|(_, bundle)| &bundle.model.notes)
    }

    /// Says what a run would have warned of, since that may be the cause of its error.
    pub(crate) async fn failed(&self, session: &Session, error: anyhow::Error) -> anyhow::Error {
        if error.is::<crate::follow::Interrupted>() {
            return error;
        }
        let model = self.model(session).await.ok().and_then(|model| build_model(model, &[], None).ok());
        let warnings = model.map(|model| review::at_peak(&model).0).unwrap_or_default();
        output::warn(warnings.iter().chain(self.notes()));
        error
    }

    /// A refusal in the terms of the files.
    pub(crate) fn locate(&self, status: Status) -> anyhow::Error {
        match locate(&self.origins, &status) {
            Some(located) => anyhow!(located),
            None if status.code() == Code::NotFound && status.message().contains("/networks/") => {
                anyhow!("{}, and there is no file or folder of that name either", status.message())
            }
            None => match &self.tariff_tables {
                Some(tables) => tables.locate(status),
                None => status.into(),
            },
        }
    }
}
