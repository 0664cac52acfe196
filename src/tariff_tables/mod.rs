//! The tables that GB site tariffs are made from: read, checked, stored and fetched.

pub(crate) mod files;

use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use headroom_bridge::prepare;
use headroom_bridge::tariff_tables::{tables_in, tariffs_alone};
use headroom_formats::Reader;
use headroom_pricing::Model;
use headroom_proto::v1 as pb;
use headroom_proto::v1::tariff_table_service_client::TariffTableServiceClient;
use tonic::{Code, Status};

use self::files::Files;
use crate::bundle::first_fault;
use crate::files::id_of;
use crate::saving::{Staged, is_file_of};
use crate::session::Session;
use crate::upload::upload_tariff_tables;

pub(crate) const COLLECTION: &str = "tariffTables";
/// What starts the field of a refusal of the tables.
const FIELD: &str = "spec.question.gb_tariffs.tables.";

/// The id of [`flag`].
const FLAG: &str = "gb_tariffs";

/// That of `price` and of scenarios.
pub(crate) fn flag() -> clap::Arg {
    clap::Arg::new(FLAG).long("gb-tariffs").value_name("TABLES").help_heading("Tariffs").help(
        "Make GB site tariffs from these tables: a folder, a workbook, or a stored set's ID or ID@REVISION. '' makes none",
    )
}

/// What that flag was given, if the command has it.
pub(crate) fn flagged(matches: &clap::ArgMatches) -> Option<&str> {
    matches.try_get_one::<String>(FLAG).ok().flatten().map(String::as_str)
}

/// The tables that a command was given.
pub(crate) enum Given {
    /// With the id to store them under.
    Files(String, Box<Files>),
    /// By name.
    Stored(String),
}

impl Given {
    /// `place` is a folder, a workbook, or a stored set's ID or ID@REVISION.
    pub(crate) fn new(session: &Session, reader: &mut Reader, place: &Path, store_as: Option<&str>) -> Result<Self> {
        Ok(match crate::spec::stored_id(place, Path::exists) {
            Some(id) => Self::Stored(session.name(COLLECTION, id)),
            None => {
                Self::Files(store_as.map_or_else(|| id_of(place), String::from), Files::read(reader, place)?.into())
            }
        })
    }

    pub(crate) fn files(&self) -> Option<&Files> {
        if let Self::Files(_, files) = self { Some(files) } else { None }
    }

    /// Refuses tables in files that a run of this spec would, before they are stored. `model` is the spec's, if it has one.
    pub(crate) fn check(&self, spec: &pb::RunSpec, model: Option<&Model>) -> Result<()> {
        let Some(files) = self.files() else { return Ok(()) };
        let tried = || {
            let tables = tables_in(&files.tables)?;
            let Some(model) = model else { return tariffs_alone(spec, &tables).map(drop) };
            let mut prepared = prepare(&mut spec.clone())?;
            prepared.study.give_tariff_tables(tables);
            prepared.study.plan(model).map(drop).map_err(|error| prepared.status(error))
        };
        tried().map_err(|status| self.locate(status))
    }

    /// Gives the name to put in a spec.
    pub(crate) async fn store(&self, session: &Session) -> Result<String> {
        match self {
            Self::Files(id, files) => Ok(upload_tariff_tables(session, id, files.tables.clone()).await?.revision),
            Self::Stored(name) => Ok(name.clone()),
        }
    }

    /// A refusal in the terms of the files.
    pub(crate) fn locate(&self, status: Status) -> anyhow::Error {
        let fault = first_fault(&status);
        match (
            self.files(),
            fault.as_ref().and_then(|fault| Some((fault.field.strip_prefix(FIELD)?, &fault.description))),
        ) {
            (Some(files), Some((field, cause))) => anyhow!(files.locate(field, cause)),
            _ if status.code() == Code::NotFound && status.message().contains(COLLECTION) => {
                anyhow!("{}, and there is no folder or workbook of that name either", status.message())
            }
            _ => status.into(),
        }
    }
}

/// A field of stored tables that the server refused, for people, if it is one.
pub(crate) fn for_field(field: &str) -> Option<String> {
    let field = field.strip_prefix(FIELD)?;
    let row = field.split_once('[').and_then(|(table, rest)| {
        let (row, column) = rest.split_once("].")?;
        Some(format!("{table}, row {}: {column}", row.parse::<usize>().ok()? + 1))
    });
    Some(format!("the tariff tables' {}", row.unwrap_or(field.replace('.', ": "))))
}

pub(crate) async fn download(session: &Session, name: String) -> Result<pb::TariffTables> {
    let request = pb::DownloadTariffTableSetRequest { name };
    let mut stream =
        TariffTableServiceClient::new(session.wire()).download_tariff_table_set(request).await?.into_inner();
    let mut tables = pb::TariffTables::default();
    while let Some(message) = stream.message().await? {
        tables.append(message.tables.unwrap_or_default());
    }
    Ok(tables)
}

/// Writes them as a workbook by the path's ending, and otherwise as a folder.
pub(crate) fn export(tables: &pb::TariffTables, path: &Path) -> Result<()> {
    let sheets = files::sheets(tables)?;
    if is_file_of(path, "xlsx") {
        return crate::export::workbook(path, &sheets)?.put_with_backup();
    }
    ensure!(
        !headroom_formats::holds_network(path),
        "{} holds a network, whose `levels` is that of drm",
        path.display()
    );
    ensure!(path.is_dir() || path.extension().is_none(), "tariff tables can be written as a folder or an .xlsx file");
    let stray = crate::saving::table_file(path, "nodes");
    crate::output::warn(
        (tables.nodes.is_empty() && stray.exists())
            .then(|| format!("{} is not one of these tables, and runs of the folder will take it", stray.display())),
    );
    let files = sheets.iter().map(|sheet| Staged::in_folder(path, sheet)).collect::<Result<Vec<_>>>()?;
    files.into_iter().try_for_each(Staged::put_with_backup)
}
