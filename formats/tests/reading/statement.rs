//! Development statements: seeded networks there and back, and mutations of them.

mod made;
mod rules;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use headroom_formats::{Error, Inventory, ModelOptions, Overlays, Reader};
use headroom_grid::{BranchKind, Control};
use made::{Made, Node, STYLES, Style, Tables, saved};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tempfile::TempDir;

use crate::fuzz::mutated;
use crate::support::{assert_close, without_notes};

const SEEDS: u64 = 40;
const THIRD: &str = include_str!("statement/third.toml");

fn folder_of(tables: &Tables, rng: &mut ChaCha8Rng) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    tables.iter().for_each(|(name, table)| std::fs::write(folder.path().join(name), saved(table, rng)).unwrap());
    std::fs::write(folder.path().join("third.toml"), THIRD).unwrap();
    folder
}

/// The network, and its table of guesses. A file `given.csv` is taken as corrections.
fn read(folder: &Path, style: Style) -> Result<(Inventory, String), Error> {
    let (mut reader, mut options, mut guesses) = (Reader::default(), ModelOptions::default(), Vec::new());
    options.area = (style == Style::Sites).then(|| "yorkshire".into());
    options.layout = (style == Style::Third).then(|| folder.join("third.toml"));
    options.corrections = Some(folder.join("given.csv")).filter(|path| path.exists());
    reader.choose_model(options);
    let inventory = reader.inventory(folder, Overlays::default())?;
    assert_eq!(reader.idle_options(), [""; 0]);
    reader.guesses().into_iter().for_each(|sheet| sheet.write_csv(&mut guesses).unwrap());
    Ok((inventory, String::from_utf8(guesses).unwrap()))
}

fn bare(mut inventory: Inventory) -> Inventory {
    inventory.network = without_notes(inventory.network);
    inventory
}

fn assert_is(made: &Made, style: Style, Inventory { network, outage_groups, .. }: &Inventory) {
    let ends = made.items.iter().flat_map(|item| item.ends);
    let buses: BTreeMap<_, _> = ends.map(|end| (end.bus(style), end.kv())).collect();
    assert_eq!(Vec::from_iter(network.buses.iter().map(|bus| (bus.id.clone(), bus.kv))), Vec::from_iter(buses));
    assert_eq!(network.branches.len(), made.items.len());
    let (mut circuits, mut groups) = (BTreeMap::<_, BTreeSet<_>>::new(), BTreeMap::<_, BTreeSet<_>>::new());
    for item in &made.items {
        let ours = network.branches.iter().find(|branch| (branch.x_pu - item.rxb_pu[1]).abs() < 1e-12).unwrap();
        assert_eq!([ours.from_bus.clone(), ours.to_bus.clone()], item.ends.map(|end| end.bus(style)));
        assert_close([ours.r_pu, ours.x_pu, ours.b_pu], item.rxb_pu);
        assert_close([ours.rating_mva.unwrap()], [item.rating_mva]);
        assert_eq!(ours.kind == BranchKind::Transformer, item.taps.is_some());
        assert_eq!(ours.out_of_service, item.is_tie && style != Style::Breakers);
        match item.taps.map(|taps| taps.map(|steps| 1.0 + 0.0143 * steps)) {
            Some([least, most]) => assert_close(
                [ours.tap, ours.tap_v_pu, ours.tap_min, ours.tap_max, ours.tap_step].map(Option::unwrap),
                [1.0, 1.0, least, most, (most - least) / 16.0],
            ),
            None => assert_close([ours.length_km.unwrap()], [item.length_km]),
        }
        if style == Style::Breakers && item.taps.is_none() {
            assert_close([ours.offpeak_rating_mva.unwrap()], [0.9 * item.rating_mva]);
        }
        // The third layout shows no transformer's own terminal.
        let is_leg = item.ends.iter().any(|end| matches!(end, Node::Tee { .. }));
        if !item.is_tie && (style != Style::Third || is_leg) {
            circuits.entry(item.circuit).or_default().insert(&ours.id);
        }
    }
    outage_groups.iter().for_each(|(id, group)| _ = groups.entry(group).or_default().insert(id));
    assert_eq!(BTreeSet::from_iter(groups.values()), circuits.values().collect());
    assert!(network.branches.iter().all(|branch| !groups.contains_key(&branch.id)));

    assert_eq!(network.loads.len(), made.loads.len());
    for &(site, mw) in &made.loads {
        let ours = network.loads.iter().find(|load| load.bus == Node::Busbar { site, kv: 11.0 }.bus(style)).unwrap();
        assert_close([ours.p_mw, ours.q_mvar], [mw, mw * 0.98f64.acos().tan()]);
    }
    let units = Vec::from_iter(network.generators.iter().map(|unit| (unit.bus.clone(), unit.control, unit.v_pu)));
    assert_eq!(units, [(Node::Busbar { site: 0, kv: 132.0 }.bus(style), Control::Slack, Some(1.0))]);
}

#[test]
fn a_network_comes_back_from_each_layout_however_it_is_saved() {
    for (seed, style) in (0..SEEDS).flat_map(|seed| STYLES.map(|style| (seed, style))) {
        println!("seed {seed}, {style:?}");
        let (mut made, mut rng) = (Made::new(seed), ChaCha8Rng::seed_from_u64(seed));
        let tables = made.tables(style);
        let [(first, guesses), (second, again)] =
            [0; 2].map(|_| read(folder_of(&tables, &mut rng).path(), style).unwrap());
        assert_is(&made, style, &first);
        assert_eq!((bare(first), guesses), (bare(second), again));
    }
}

#[test]
fn guesses_that_are_given_back_change_nothing() {
    for (seed, style) in (0..SEEDS / 4).flat_map(|seed| STYLES.map(|style| (seed, style))) {
        let folder = folder_of(&Made::new(seed).tables(style), &mut ChaCha8Rng::seed_from_u64(seed));
        let first = read(folder.path(), style).unwrap();
        std::fs::write(folder.path().join("given.csv"), &first.1).unwrap();
        assert_eq!(read(folder.path(), style).unwrap(), first, "seed {seed}, {style:?}");
    }
}

#[test]
fn no_mutation_of_a_table_a_layout_or_a_correction_panics_or_passes_a_fault() {
    let cases = std::env::var("HEADROOM_TEST_FUZZ_CASES").map_or(200, |count| count.parse().unwrap());
    let mut rng = ChaCha8Rng::seed_from_u64(18);
    for style in STYLES {
        let folder = folder_of(&Made::new(3).tables(style), &mut rng);
        std::fs::write(folder.path().join("given.csv"), read(folder.path(), style).unwrap().1).unwrap();
        let paths: BTreeSet<_> = folder.path().read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
        let paths =
            Vec::from_iter(paths.into_iter().filter(|path| style == Style::Third || !path.ends_with("third.toml")));
        let mut accepted = 0;
        for _ in 0..cases {
            let path = &paths[rng.random_range(0..paths.len())];
            let good = std::fs::read_to_string(path).unwrap();
            std::fs::write(path, mutated(&mut rng, &good)).unwrap();
            match read(folder.path(), style) {
                Ok((Inventory { network, outage_groups, .. }, _)) => {
                    accepted += 1;
                    assert_eq!(network.problems(), []);
                    assert!(outage_groups.keys().all(|id| network.branches.iter().any(|branch| branch.id == *id)));
                }
                Err(error) => assert!(error.0.iter().all(|fault| !fault.file.is_empty()) && !error.0.is_empty()),
            }
            std::fs::write(path, good).unwrap();
        }
        assert!(accepted > cases / 20, "the mutations of {style:?} should get past the tables");
    }
}
