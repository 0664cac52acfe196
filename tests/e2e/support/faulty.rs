//! Running the inputs in `tests/faults`, and reading what they give.

use std::collections::HashMap;

use super::{Desk, read_csv};

/// Runs a command on one of them, and returns what it said. `./` stands for its folder.
#[track_caller]
pub(crate) fn run(desk: &Desk, command: &str, input: &str) -> String {
    let folder = format!("@/tests/faults/{input}");
    desk.both(&format!("{} --out out {folder}", command.replace(" ./", &format!(" {folder}/")))).1
}

/// A desk with a copy of one of them on it.
pub(crate) fn desk_with(input: &str) -> Desk {
    let (desk, root) = (Desk::new(), std::path::PathBuf::from(super::in_repository(&format!("tests/faults/{input}"))));
    let mut paths = vec![root.clone()];
    while let Some(path) = paths.pop() {
        match path.read_dir() {
            Ok(entries) => paths.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => desk.write(path.strip_prefix(&root).unwrap().to_str().unwrap(), std::fs::read(&path).unwrap()),
        }
    }
    desk
}

/// The first row of the last run's table with a key: an id, and perhaps a kind after a space.
#[track_caller]
pub(crate) fn row(desk: &Desk, table: &str, key: &str) -> HashMap<String, String> {
    let (id, kind) = key.split_once(' ').map_or((key, None), |(id, kind)| (id, Some(kind)));
    let has_key = |row: &HashMap<String, String>| {
        ["user", "branch", "bus", "figure"].iter().find_map(|&column| row.get(column)).is_some_and(|own| own == id)
            && kind.is_none_or(|kind| row["kind"] == kind)
    };
    read_csv(desk.path(&format!("out/{table}.csv")))
        .into_iter()
        .find(has_key)
        .unwrap_or_else(|| panic!("no {key} in {table}"))
}

#[track_caller]
pub(crate) fn assert_cell(desk: &Desk, [table, key, column]: [&str; 3], expected: f64, within: f64) {
    let ours: f64 = row(desk, table, key)[column].parse().unwrap();
    assert!((ours - expected).abs() <= within, "{table} {key} {column}: {ours} is not {expected}");
}
