//! A network with all that lies beside it, as a folder, a workbook or a MATPOWER case.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use headroom_bridge::{beside, wire};
use headroom_formats::{Inventory, Sheet, profiles_sheet, write_profiles, write_xlsx};
use headroom_grid::Profiles;

use crate::bundle::{Bundle, inventory_of};
use crate::output::{remark, warn};
use crate::saving::{Staged, is_file_of, put_network};

/// Where a table goes that the file at a path has no place for. It says so.
fn file_beside(path: &Path, table: &str) -> PathBuf {
    let file = path.with_file_name(format!("{}_{table}.csv", path.file_stem().unwrap_or_default().to_string_lossy()));
    remark(format!("note: its {table} are in {}, for --{table}", file.display()));
    file
}

pub(crate) fn workbook(path: &Path, sheets: &[Sheet]) -> Result<Staged> {
    Staged::new(path, |out| out.write_all(&write_xlsx(sheets)?))
}

fn profiles_file(path: &Path, profiles: &Profiles) -> Result<Staged> {
    Staged::new(path, |out| write_profiles(profiles, out))
}

/// As a CSV file, or as a workbook by the path's ending.
pub(crate) fn profiles(profiles: &Profiles, path: &Path) -> Result<()> {
    if !is_file_of(path, "xlsx") {
        return profiles_file(path, profiles)?.put_with_backup();
    }
    let sheet = profiles_sheet(profiles)?.context("these profiles are too many for a workbook: write them as CSV")?;
    workbook(path, &[sheet])?.put_with_backup()
}

/// The path's ending chooses the format, unless a folder has that name.
pub(crate) fn network(Bundle { model, profiles, .. }: Bundle, path: &Path) -> Result<()> {
    if ["csv", "xls", "xlsm", "ods", "raw", "mat"].iter().any(|extension| is_file_of(path, extension)) {
        bail!("a network can be written as a folder, an .xlsx file or an .m file");
    }
    warn(model.unread_tables.iter().map(|table| {
        format!("the network is written without its {}, which could not be read: {}", table.id, table.cause)
    }));
    let table = |(id, _)| wire::table_in(model.tables.iter().filter(|block| block.table == id).cloned());
    let tables: Vec<_> =
        beside::tables().into_iter().filter_map(table).map(|table| headroom_server::sheet(&table)).collect();
    let inventory = inventory_of(model)?;
    let (mut files, left_out) = if is_file_of(path, "m") {
        (case(&inventory, &tables, path)?, profiles)
    } else if is_file_of(path, "xlsx") {
        let sheet = profiles.as_ref().map(profiles_sheet).transpose()?.flatten();
        let left_out = profiles.filter(|_| sheet.is_none());
        (vec![workbook(path, &[inventory.sheets(), tables, Vec::from_iter(sheet)].concat())?], left_out)
    } else {
        let sheets = inventory.sheets().into_iter().chain(tables).map(|sheet| Staged::in_folder(path, &sheet));
        let profiles = profiles.iter().map(|profiles| profiles_file(&path.join("profiles.csv"), profiles));
        return put_network(path, sheets.chain(profiles).collect::<Result<_>>()?);
    };
    files.extend(left_out.map(|profiles| profiles_file(&file_beside(path, "profiles"), &profiles)).transpose()?);
    files.into_iter().try_for_each(Staged::put_with_backup)
}

fn case(inventory: &Inventory, tables: &[Sheet], path: &Path) -> Result<Vec<Staged>> {
    let written = inventory.matpower(&path.file_stem().unwrap_or_default().to_string_lossy());
    warn([format!("a MATPOWER case has no place for {}", written.lost.join("; "))]);
    if tables.iter().any(|sheet| ["transactions", "contingencies"].contains(&sheet.name.as_str())) {
        warn(["transactions and contingencies keep the network's own ids, where the case has numbers"]);
    }
    let sheets = [&written.assets].into_iter().chain(tables);
    let beside = sheets.map(|sheet| Staged::new(&file_beside(path, &sheet.name), |out| sheet.write_csv(out)));
    [Staged::new(path, |out| out.write_all(written.case.as_bytes()))].into_iter().chain(beside).collect()
}
