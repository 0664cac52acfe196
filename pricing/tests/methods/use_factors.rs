//! Categories and network use factors, where a site leaves them to the network.

use headroom_grid::{Branch, BranchKind, Network};
use headroom_pricing::{Error, Model, Study};
use serde_json::{Value, json};

use crate::support::*;

fn site(name: &str, bus: &str, import_kva: f64) -> Value {
    json!({ "site": name, "node": bus, "import_kva": import_kva, "super_red_kw_per_kva": 1, "indirect_share": 1, "band": 1, "annual_kwh": 1e3 })
}

fn try_on(network: &Network, sites: Vec<Value>) -> Result<Results, Error> {
    let mut tables = headroom_synthetic::tariff_tables(1, 1);
    (tables["sites"], tables["nodes"]) = (sites.into(), json!([]));
    let mut study = Study::new("edcm", json!({}), json!({}))?;
    study.ask(json!({ "gb_tariffs": {} }), false)?;
    study.give_tariff_tables(serde_json::from_value(tables).unwrap());
    study.run(&Model::new(network.clone()).unwrap()).map(Results)
}

/// A £900k circuit at half its rating feeds 20 MW of CDCM load, and then a £400k one at a quarter feeds 10 MW.
fn two_circuits() -> Network {
    network(&[(1, 2, 1e-4, 60.0, 9e5), (2, 3, 1e-4, 40.0, 4e5)], &[(2, 20.0), (3, 10.0)])
}

fn factor(network: &Network) -> f64 {
    try_on(network, vec![site("S", "3", 1e4)]).unwrap().number("site_workings", &["S"], "nuf_132kv")
}

#[test]
fn a_site_that_uses_25_pounds_a_kw_where_the_cdcm_uses_15_has_five_thirds() {
    assert_near(factor(&two_circuits()), 25.0 / 15.0, 1e-6);
}

#[test]
fn a_branch_that_generation_dominates_counts_for_the_loads_part_of_its_flow() {
    // L2 carries 20 MW back, and counts for 10/20 of that. L1 carries 10 MW, and 30 MW with L2 out.
    let mut network = two_circuits();
    network.generators.push(generator(3, 30.0, 0.0));
    network.loads[0].p_mw = 30.0;
    let first = 9e5 * (30.0 / 60.0) / 4e4;
    assert_near(factor(&network), (first + 4e5 * (20.0 / 40.0) * 0.5 / 1e4) / first, 1e-5);
}

#[test]
fn south_wales_has_the_categories_of_the_definition() {
    let network = example("south-wales");
    let sites = network.buses.iter().map(|bus| json!({ "site": bus.id, "node": bus.id, "import_kva": 1, "nuf_132kv": 1, "indirect_share": 1, "band": 1, "annual_kwh": 1 }));
    let results = try_on(&network, sites.collect()).unwrap();
    let count = |category: &str| {
        results.0.table("site_workings").unwrap().rows.iter().filter(|row| row[2].text() == category).count()
    };
    assert_eq!(["0000", "1000", "1100", "1001"].map(count), [14, 54, 8, 34]);
}

#[test]
fn a_closed_switch_or_a_sole_use_branch_adds_no_level() {
    for (kind, sole_use, expected) in
        [(BranchKind::Switch, false, "1100"), (BranchKind::Line, true, "1100"), (BranchKind::Line, false, "1110")]
    {
        let mut network = example("market-town");
        network.buses.push(headroom_grid::Bus { id: "BAR".into(), kv: 33.0, ..Default::default() });
        let x_pu = if kind == BranchKind::Line { 0.01 } else { 0.0 };
        network.branches.push(Branch {
            id: "B".into(),
            from_bus: "NORTH33".into(),
            to_bus: "BAR".into(),
            kind,
            x_pu,
            sole_use,
            ..Branch::default()
        });
        let results = try_on(&network, vec![site("S", "BAR", 100.0)]).unwrap();
        assert_eq!(results.cell("site_workings", &["S"], "category").text(), expected);
        assert!(results.notice("unloaded_sites").ends_with(": S"));
    }
}

#[test]
fn the_factors_of_the_cdcm_buses_have_a_mean_of_one_and_no_row_order_moves_them() {
    for mut network in regions().take(4) {
        let mut buses: Vec<_> = network.loads.iter().map(|load| load.bus.clone()).collect();
        buses.sort();
        buses.dedup();
        let sites = || buses.iter().map(|bus| site(bus, bus, 1e-3)).collect();
        let results = try_on(&network, sites()).unwrap();
        network.buses.reverse();
        network.loads.reverse();
        let reversed = try_on(&network, sites()).unwrap();
        let mut levels = 0;
        for column in ["nuf_132kv", "nuf_132kv_ehv", "nuf_ehv", "nuf_ehv_hv", "nuf_132kv_hv"] {
            let weighted = network
                .loads
                .iter()
                .filter_map(|load| Some((load.p_mw, results.cell("site_workings", &[&load.bus], column).number()?)));
            let (total_mw, sum) =
                weighted.fold((0.0, 0.0), |sums, (p_mw, factor)| (sums.0 + p_mw, sums.1 + p_mw * factor));
            if total_mw > 0.0 {
                levels += 1;
                assert_near(sum / total_mw, 1.0, 1e-9);
                assert_all_near(
                    &reversed.column("site_workings", column),
                    &results.column("site_workings", column),
                    1e-6,
                );
            }
        }
        assert!(levels > 1);
    }
}

#[test]
fn an_exporter_takes_the_collars_and_a_level_with_no_cdcm_load_is_refused() {
    let mut farm = site("F", "3", 10.0);
    farm["export_exempt_kva"] = 11.into();
    let collar = headroom_synthetic::tariff_tables(1, 1)["levels"][1]["nuf_collar"].as_f64();
    assert_eq!(
        try_on(&two_circuits(), vec![farm]).unwrap().cell("site_workings", &["F"], "nuf_132kv").number(),
        collar
    );
    let said = try_on(&two_circuits(), vec![site("A", "2", 1e4), site("B", "3", 1e4)]).unwrap_err().to_string();
    assert!(said.starts_with("tables.sites[0].nuf_132kv: is blank, and the network gives none"), "{said}");
}
