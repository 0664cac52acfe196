//! GB site tariffs, from files to a published schedule.

use headroom_proto::v1 as pb;
use serde_json::Value;

use crate::support::*;

on_both_databases!(site_tariffs_are_stored_scheduled_published_and_verified_like_any_run);

/// Replaces some text in a file.
pub(crate) fn edit(desk: &Desk, file: &str, old: &str, new: &str) {
    let text = std::fs::read_to_string(desk.path(file)).unwrap();
    assert!(text.contains(old), "{file} has no {old}");
    desk.write(file, text.replacen(old, new, 1));
}

pub(crate) fn pennies(amount: &Value) -> i64 {
    amount.as_str().unwrap().replace('.', "").parse().unwrap()
}

#[test]
fn all_four_cases_match_the_open_workbook() {
    let (desk, number) = (Desk::new(), |text: &String| text.parse::<f64>().unwrap());
    let cases = read_csv(in_repository("tests/expected/gb-sites/cases.csv"));
    assert_eq!(cases.len(), 4);
    for case in cases {
        desk.copy("gb-sites", "t");
        edit(&desk, "t/operator.csv", "banded", &case["residual_rule"]);
        edit(&desk, "t/operator.csv", "118000000", &case["allowed_revenue_gbp"]);
        desk.ok("gb-tariffs t --out out");
        let path = in_repository(&format!("tests/expected/gb-sites/{}", case["expected"]));
        let header = |path: &std::path::Path| std::fs::read_to_string(path).unwrap().lines().next().map(String::from);
        assert_eq!(header(&desk.path("out/site_tariffs.csv")), header(path.as_ref()));
        let (ours, expected) = (read_csv(desk.path("out/site_tariffs.csv")), read_csv(path));
        assert_eq!(ours.len(), expected.len());
        for (ours, (column, cell)) in
            ours.iter().zip(&expected).flat_map(|(ours, row)| row.iter().map(move |cell| (ours, cell)))
        {
            let is_near = column.ends_with("_gbp") && (number(&ours[column]) - number(cell)).abs() <= 0.02;
            assert!(is_near || ours[column] == *cell, "{column} of {ours:?} should be {cell}");
        }
        let names = "ns_gbp nd_gbp ng_gbp direct indirect rates exit_gbp_per_kw g_gbp other c1_gbp z_gbp band_1_gbp band_2_gbp band_3_gbp band_4_gbp";
        let totals: Vec<_> = names.split(' ').filter(|name| !case[*name].is_empty()).collect();
        let mut summary = read_csv(desk.path("out/summary.csv"));
        summary.retain(|row| row["figure"] != "export_capacity_rate");
        assert_eq!(summary.len(), totals.len());
        for (row, name) in summary.iter().zip(totals) {
            assert!((number(&row["value"]) / number(&case[name]) - 1.0).abs() < 1e-8, "{name}: {row:?}");
        }
    }
}

#[test]
fn tables_are_read_in_the_units_and_the_forms_that_people_keep() {
    let desk = Desk::new();
    desk.copy("gb-sites", "t");
    let expected = desk.ok("gb-tariffs t");
    edit(&desk, "t/operator.csv", "allowed_revenue_gbp,118000000", "Allowed revenue (£m),118");
    edit(&desk, "t/operator.csv", "3600000", "\"£3,600,000\"");
    edit(&desk, "t/operator.csv", "banded", "Banded");
    edit(&desk, "t/levels.csv", "132kv_ehv,760000", "132kV/EHV,760 MW");
    edit(&desk, "t/nodes.csv", "charge_1_local_gbp_per_kva", "Local charge 1 (£/kVA)");
    edit(&desk, "t/sites.csv", "Docks,DAM5,0011,9000", "Docks,DAM5,11,9 MVA");
    edit(&desk, "t/sites.csv", "0.38", "38%");
    edit(&desk, "t/sites.csv", "site,node", "Name,Node ID");
    assert_eq!(desk.ok("gb-tariffs t"), expected);
    for copy in ["copy", "copy.xlsx"] {
        desk.ok(&format!("tariff-tables download t --out {copy}"));
        assert_eq!(desk.ok(&format!("gb-tariffs {copy}")), expected);
    }
    desk.refuses("gb-tariffs t --out copy.xlsx", "holds tariff tables");
}

#[test]
fn whatever_is_left_out_of_the_tables_or_may_be_misread_gets_a_warning() {
    let desk = Desk::new();
    let sites = std::fs::read_to_string(example("gb-sites/sites.csv")).unwrap();
    for (file, old, new, expected) in [
        ("sites", "super_red_kw_per_kva", "", "in every row (1): `super_red_kw_per_kva` of sites"),
        ("sites", ",0.38,", ",n/a,", "lowers their capacity charge (2): Railway"),
        ("nodes", "charge_1_remote_gbp_per_kva", "Remote charge 1 (£/kW)", "`charge_1_remote_gbp_per_kva` of nodes"),
        ("operator", "name,value", "All costs in £m,\nname,value", "though the title says"),
        ("operator", "pass_through_gbp,450000", "Pass-through (£k),£450", "with a currency sign alone"),
        ("operator", "pass_through_gbp,450000\n", "", "count as 0 (1): pass_through_gbp"),
        ("operator", "name,value", "name,value\ncharging_year,2027/28", "2027/28 has 366"),
    ] {
        desk.copy("gb-sites", "t");
        edit(&desk, &format!("t/{file}.csv"), old, new);
        let said = desk.both("gb-tariffs t").1;
        assert!(said.contains(expected), "{expected}\n{said}");
    }
    desk.copy("gb-sites", "t");
    let expected = desk.ok("gb-tariffs t");
    desk.write("t/more sites.csv", sites);
    edit(&desk, "t/nodes.csv", "charge_1_local_gbp_per_kva", "Loc");
    desk.write("columns.csv", "table,sheet,heading,column\nnodes,nodes,Loc,charge_1_local_gbp_per_kva\n");
    let (printed, said) = desk.both("gb-tariffs t --columns columns.csv");
    assert!(printed == expected && said.contains("\"more sites.csv\" looks like a table"), "{said}");
    desk.refuses("convert @/examples/three-bus --out t", "holds tariff tables");
    desk.ok("scenario create s @/examples/market-town --revenue 2500000");
    assert!(
        desk.both("scenario update s --gb-tariffs @/examples/market-town-tariffs")
            .1
            .contains("revenue and their other settings are left out")
    );
}

#[test]
fn a_bad_table_is_refused_by_its_row_before_anything_is_stored() {
    let desk = Desk::new();
    desk.ok("price @/examples/market-town");
    desk.ok("price market-town --method lric");
    for (file, old, new, expected) in [
        ("sites", "Dairy,VILLAGE11", "Dairy,FARM", "sites.csv, line 8: node: \"FARM\" is not a live bus"),
        ("sites", "0.58,1,4000", "0.58,1,40000", "sites.csv, line 2: dsm_kva: 40000 is out of range"),
        ("sites", "0.55,1,,,,2", "0.55,1,,,,2.5", "sites.csv, line 3: band: 2.5 is not a whole number"),
        ("sites", "0.3,1,", "0.3,,", "sites.csv, line 5: indirect_share: is blank"),
        ("sites", "Hospital,TOWN11,4500", "Hospital,TOWN11,lots", "sites.csv, line 7: import_kva"),
        ("levels", "ehv,22400", "ehv,0", "sites.csv, line 2: category: 1110 has the level ehv"),
        ("levels", "ehv_hv,", "lv,", "levels.csv, line 6: level: \"lv\" is not one of"),
        ("operator", "days,366", "days,400", "operator.csv, line 4: days"),
        ("operator", "direct_cost", "direkt_cost", "operator.csv, line 9: name: \"direkt_cost_gbp\" is not known"),
    ] {
        desk.copy("market-town-tariffs", "t");
        edit(&desk, &format!("t/{file}.csv"), old, new);
        desk.refuses("gb-tariffs t 1", expected);
        desk.refuses("price @/examples/market-town --store-as other --gb-tariffs t", expected);
    }
    desk.copy("market-town-tariffs", "t");
    desk.refuses("gb-tariffs t", "a table of nodes is needed");
    desk.refuses("gb-tariffs t 2", "run 2 is not a run of edcm");
    desk.refuses("gb-tariffs @/examples/market-town", "holds a network");
    desk.refuses("price market-town --gb-tariffs t --flow dc", "--flow: must be ac");
    desk.refuses("price market-town --gb-tariffs t --revenue 5", "do not apply");
    desk.refuses("price --gb-tariffs @/examples/gb-sites --growth 2%", "no NETWORK");
    let counts =
        ["tariff-tables", "network", "run"].map(|what| desk.json(&format!("{what} list")).as_array().unwrap().len());
    assert_eq!(counts, [0, 1, 2]);
}

#[test]
fn a_bill_is_taken_apart_down_to_the_branches_of_each_year() {
    let desk = Desk::new();
    desk.copy("market-town-tariffs", "t");
    desk.write("t/nodes.csv", "node,linked_node\nESTATE33,VILLAGE33\nVILLAGE33,HILL\n");
    desk.ok("price @/examples/market-town");
    desk.ok("price market-town --change 'scale load=1.1'");
    let tables = desk.json("gb-tariffs t 1 2")["tables"].take();
    let [first, second] = [1, 2]
        .map(|run| desk.json(&format!("run results {run} --table charges"))[3]["charge_1_local"].as_f64().unwrap());
    assert_eq!(tables["nodal_prices"][3]["charge_1_local"], (first + second) / 2.0);
    for tariff in tables["site_tariffs"].as_array().unwrap().iter().step_by(2) {
        let answer = desk.json(&format!("explain 3 '{}' --branches 3", tariff["site"].as_str().unwrap()));
        for side in ["import", "export"] {
            let parts = answer["bill_parts"].as_array().unwrap().iter().filter(|part| part["side"] == side);
            let sum = |is_counted: fn(&str) -> bool| -> i64 {
                parts
                    .clone()
                    .filter(|part| is_counted(part["component"].as_str().unwrap()))
                    .map(|part| pennies(&part["amount"]))
                    .sum()
            };
            let terms = answer["terms"].as_array().unwrap().iter().map(|term| pennies(&term[format!("{side}_amount")]));
            assert_eq!(sum(|component| component != "total"), pennies(&tariff[format!("{side}_gbp")]));
            assert_eq!(sum(|component| component.starts_with("charge_1")), terms.sum::<i64>(), "{tariff}");
        }
    }
    desk.refuses("explain 3 Nobody", "no site or bus");
    desk.ok("gb-tariffs @/examples/gb-sites");
    assert!(desk.both("explain 4 Quarry").1.contains("no branches to list"));
    desk.ok("report 4 --out page.html");
}

async fn site_tariffs_are_stored_scheduled_published_and_verified_like_any_run(database: &Database) {
    let desk = Desk::new();
    let server = desk.service(&format!("serve --db {}", database.url()));
    let line = |line: &str| format!("{line} --server {}", server.address);
    let tariffs = |run: u32| desk.json(&line(&format!("run results {run} --table site_tariffs")));
    desk.copy("market-town-tariffs", "t");
    desk.ok(&line("scenario create annual @/examples/market-town --gb-tariffs t --earlier-years 2 --follow-latest"));
    desk.ok(&line("scenario create alone --gb-tariffs @/examples/gb-sites"));
    for scenario in ["annual", "alone"] {
        desk.ok(&line(&format!(
            "schedule create {scenario} --scenario {scenario} --cron '0 2 1 12 *' --time-zone UTC"
        )));
        desk.ok(&line(&format!("schedule run-now {scenario}")));
    }
    assert_eq!(tariffs(2)[0]["import_gbp"], "836232.41");
    tariffs(1);
    desk.refuses(&line("run publish 1 --year 2028/29"), "figures are for 2027/28");
    desk.ok(&line("run publish 1 --year 2027-28"));
    // The year of its tables is not in its own mean.
    assert_eq!(desk.json(&line("price --scenario annual"))["run"]["spec"]["mean"]["years"], Value::Null);

    edit(&desk, "t/operator.csv", "2027/28", "2028/29");
    edit(&desk, "t/operator.csv", "366", "365");
    desk.ok(&line("tariff-tables upload t"));
    desk.ok(&line("scenario update annual --change 'scale load=1.05'"));
    desk.ok(&line("schedule run-now annual"));
    let annual = tariffs(4);
    desk.ok(&line("gb-tariffs t@2 1 4"));
    assert!(annual == tariffs(5) && annual != tariffs(1));
    for run in 1..=5 {
        assert!(desk.ok(&line(&format!("run verify {run}"))).contains("gives the same"));
    }
    desk.refuses(&line("tariff-tables delete t@1"), "is used by");
    desk.ok(&line("run delete 2"));
    desk.refuses(&line("tariff-tables delete gb-sites"), "scenarios/alone");

    // A client that does not know the question sends it back empty.
    let mut scenarios = pb::scenario_service_client::ScenarioServiceClient::new(Client::of(&server).0);
    let mut scenario = scenarios
        .get_scenario(pb::GetScenarioRequest { name: format!("{PARENT}/scenarios/annual") })
        .await
        .unwrap()
        .into_inner();
    let whole = scenario.spec.clone();
    scenario.spec.iter_mut().for_each(|spec| (spec.question, spec.mean) = (Some(Default::default()), None));
    let saved = scenarios.update_scenario(pb::UpdateScenarioRequest { scenario: Some(scenario) }).await.unwrap();
    assert_eq!(saved.into_inner().spec, whole);
}
