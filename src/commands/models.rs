//! Network files on their own, with no database.

use std::path::Path;

use anyhow::{Result, bail};
use headroom_formats::{network_sheets, write_matpower, write_xlsx};
use headroom_grid::Network;

use crate::output::{remark, write_file, write_sheets};

/// Writes a workbook, a MATPOWER case or a folder, by the path's ending.
pub(crate) fn write_network(network: &Network, path: &Path) -> Result<()> {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("xlsx") => write_file(path, |out| out.write_all(&write_xlsx(&network_sheets(network))?)),
        Some("m") => {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let (written, assets) = (write_matpower(network, &stem), path.with_file_name(format!("{stem}_assets.csv")));
            write_file(path, |out| out.write_all(written.case.as_bytes()))?;
            write_file(&assets, |out| written.assets.write_csv(out))?;
            remark(format!("note: costs and other branch columns are in {}, for --assets", assets.display()));
            remark(format!("warning: a MATPOWER case has no place for {}", written.lost.join("; ")));
            Ok(())
        }
        Some("csv" | "xls" | "ods" | "raw") => {
            bail!("a network can be written as a folder, an .xlsx file or an .m file")
        }
        _ => write_sheets(path, network_sheets(network)),
    }
}
