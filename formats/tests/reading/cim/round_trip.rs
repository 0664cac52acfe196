//! Generated networks, written as CIM in every style and read back.

use std::collections::{BTreeMap, BTreeSet};

use headroom_formats::Ids;
use headroom_synthetic::{CimStyle, cim, cim_region};

use super::*;

/// Every row, with its numbers to ten figures, in an order of its own.
fn rows(network: &Network) -> BTreeSet<String> {
    let Network { buses, branches, loads, generators, .. } = network;
    let tables: [Vec<_>; 4] = [
        buses.iter().map(|row| format!("{row:?}")).collect(),
        branches.iter().map(|row| format!("{row:?}")).collect(),
        loads.iter().map(|row| format!("{row:?}")).collect(),
        generators.iter().map(|row| format!("{row:?}")).collect(),
    ];
    let rounded = |word: &str| word.parse().map_or(word.into(), |number: f64| format!("{:.9e}", number + 0.0));
    let words = |row: String| row.split([' ', ',', '(', ')']).map(rounded).collect::<Vec<_>>().join(" ");
    tables.into_iter().flatten().map(words).collect()
}

#[test]
fn every_style_gives_back_the_network_and_its_outage_groups() {
    for seed in 0..16 {
        let [is_version_3, has_breakers, has_tp] = [1, 2, 4].map(|bit| seed & bit != 0);
        let (style, network) =
            (CimStyle { is_version_3, has_breakers, has_tp }, cim_region(seed, 30 + 2 * seed as usize));
        let written = cim(&network, style, seed);
        let read = read_with(&written.files, |_| {});
        if !(is_version_3 || has_breakers || has_tp) {
            assert_refused(read, "a bus-branch model needs its TP file");
            continue;
        }
        let read = read.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let (ours, expected) = (rows(&read.network), rows(&network));
        let wrong: Vec<_> = ours.symmetric_difference(&expected).take(4).collect();
        assert!(wrong.is_empty(), "seed {seed}, {style:?}: {wrong:#?}");
        let mut groups = BTreeMap::<_, BTreeSet<_>>::new();
        read.outage_groups.iter().for_each(|(id, group)| _ = groups.entry(group).or_default().insert(id.clone()));
        assert!(network.branches.iter().all(|branch| !groups.contains_key(&branch.id)));
        assert_eq!(groups.into_values().collect::<BTreeSet<_>>(), written.outage_groups, "seed {seed}, {style:?}");
        assert!(!has_breakers || written.outage_groups.iter().flatten().any(|id| id.starts_with('L')));
    }
}

#[test]
fn the_order_of_files_and_their_packing_change_nothing() {
    let style = CimStyle { is_version_3: true, has_breakers: true, has_tp: true };
    let files = cim(&cim_region(1, 30), style, 1).files;
    let bare =
        |read: Result<Inventory, Error>| read.map(|read| (without_notes(read.network), read.outage_groups)).unwrap();
    let expected = bare(read_with(&files, |_| {}));
    let backwards: Vec<_> =
        files.iter().rev().zip(0..).map(|((_, text), place)| (format!("{place}.XML"), text)).collect();
    let nested: Vec<_> =
        backwards.iter().map(|file| (format!("in/{}.zip", file.0), zipped(std::slice::from_ref(file)))).collect();
    assert_eq!(bare(read_with(&backwards, |_| {})), expected);
    assert_eq!(bare(read_with(&[("model.zip", zipped(&nested))], |_| {})), expected);
    assert_eq!(without_notes(read(&Folder::new().write("model.zip", zipped(&files))).unwrap()), expected.0);
    let by_mrid = read_with(&files, |options| options.ids = Some(Ids::Mrids)).unwrap().network;
    assert!(by_mrid.buses.iter().all(|bus| bus.id.len() == 36) && by_mrid.buses.len() == expected.0.buses.len());
}
