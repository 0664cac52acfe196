//! GB site tariffs from their tables alone, and the reconciliations of both kinds of tariffs.

use headroom_pricing::{Cell, Error, Model, Output, Study, Table, TariffTables};
use rust_decimal::Decimal;
use serde_json::{Value, json};

use crate::support::*;

fn try_tariffs(tables: &Value) -> Result<Results, Error> {
    serde_json::from_value::<TariffTables>(tables.clone()).unwrap().tariffs().map(Results)
}

fn generated() -> impl Iterator<Item = Value> {
    (0..300).map(|seed| headroom_synthetic::tariff_tables(seed, 1 + seed as usize % 23))
}

fn number(value: &Value) -> f64 {
    value.as_f64().or_else(|| value.as_str()?.parse().ok()).unwrap_or(0.0)
}

fn amount(cell: &Cell) -> Decimal {
    let Cell::Decimal(amount) = cell else { panic!("{cell:?} is no exact amount") };
    *amount
}

/// The sum of a column over the rows that start with some texts.
fn exact_sum(table: &Table, key: &[&str], column: &str) -> Decimal {
    let own = table.rows.iter().filter(|row| row.iter().zip(key).all(|(cell, key)| cell.text() == *key));
    own.map(|row| amount(&row[table.column(column).unwrap()])).sum()
}

/// Checks that each section's lines come to its total, and gives a section's total.
fn sections(output: &Output) -> impl Fn(&str) -> Decimal {
    let table = output.table("reconciliation").unwrap().clone();
    for section in table.rows.iter().map(|row| row[0].text()) {
        assert_eq!(
            exact_sum(&table, &[section], "amount"),
            exact_sum(&table, &[section, "total"], "amount") * Decimal::TWO,
            "{section}"
        );
    }
    move |section| exact_sum(&table, &[section, "total"], "amount")
}

/// The definition's total of import bills, but for floors and rounding, from the tables and none of our figures but G.
fn defined_total(tables: &Value, export_revenue: f64) -> f64 {
    let figure = |name: &str| number(&tables["operator"][name]);
    let level = |place: usize, name: &str| number(&tables["levels"][place][name]);
    let [mut shared, mut import_sole, mut export_sole, mut peak_kw, mut prepaid] = [0.0; 5];
    for site in tables["sites"].as_array().unwrap() {
        let (own, digits) = (|name: &str| number(&site[name]), site["category"].as_str().unwrap());
        let has = |place: usize| digits.as_bytes()[place] != b'0';
        let is_direct = ["0001", "1001"].contains(&digits);
        let supplied = [has(0), has(1), has(2), has(3) && !is_direct, is_direct];
        let levels: Vec<_> = (1..=5).filter(|place| supplied[place - 1]).collect();
        let t = 1.0 - own("days_absent") / figure("days");
        let k = own("super_red_kw_per_kva") * (1.0 - own("super_red_hours_absent") / figure("super_red_hours")) / t;
        let loss_factor = level(levels.last().copied().unwrap_or(0), "loss_factor");
        for &place in &levels {
            let rate = level(place, "cdcm_assets_gbp") / level(place, "cdcm_peak_kw") / level(place, "loss_factor");
            let usage = if levels.last() == Some(&place) { 0.95 / (1.0 + level(place, "diversity")) } else { k };
            shared += t
                * own("import_kva")
                * loss_factor
                * usage
                * rate
                * own(&format!("nuf_{}", tables["levels"][place]["level"].as_str().unwrap()));
        }
        let chargeable = own("export_pre_2005_kva") + own("export_2005_2010_kva") + own("export_post_2010_kva");
        let per_kva = t * own("sole_use_gbp") / (own("import_kva") + own("export_exempt_kva") + chargeable).max(1e-9);
        (import_sole, export_sole) = (import_sole + per_kva * own("import_kva"), export_sole + per_kva * chargeable);
        prepaid += per_kva * own("import_kva") * own("om_prepaid_share");
        peak_kw += t * own("import_kva") * k * loss_factor;
    }
    let cdcm: f64 = (1..=5).map(|place| level(place, "cdcm_assets_gbp")).sum();
    let (upper, lower) = (
        shared + import_sole + export_sole + cdcm,
        figure("cdcm_hv_lv_network_gbp") + figure("cdcm_hv_lv_service_gbp"),
    );
    let [direct, indirect] = ["direct_cost_gbp", "indirect_cost_gbp"].map(|cost| figure(cost) / (upper + lower / 0.68));
    let costs: f64 = ["pass_through", "exit_cost", "direct_cost", "indirect_cost", "network_rates"]
        .map(|cost| figure(&format!("{cost}_gbp")))
        .iter()
        .sum();
    let other = (figure("allowed_revenue_gbp") - costs - export_revenue + direct * prepaid)
        / (shared + cdcm + figure("cdcm_hv_lv_network_gbp"));
    figure("exit_cost_gbp") * peak_kw / (level(0, "cdcm_peak_kw") + peak_kw)
        + (direct + indirect + figure("network_rates_gbp") / (upper + lower)) * (shared + import_sole)
        + other * shared
        - direct * prepaid
}

#[test]
fn import_bills_total_what_the_definition_says_but_for_floors_and_rounding() {
    let (mut floored, mut negative) = (0, 0);
    for tables in generated() {
        let results = try_tariffs(&tables).unwrap();
        let expected = defined_total(&tables, results.number("summary", &["export_revenue"], "value"));
        let (parts, sites) = (results.0.table("bill_parts").unwrap(), tables["sites"].as_array().unwrap());
        let costs = parts
            .rows
            .iter()
            .filter(|row| row[1].text() == "import" && !["floors", "rounding"].contains(&row[2].text()));
        assert_near(costs.map(|row| row[4].number().unwrap()).sum(), expected, 0.05 * sites.len() as f64);

        // Half of each charge's last digit, on all that it could be paid on.
        let slack: f64 = sites
            .iter()
            .map(|site| {
                0.02 + (0.005 * 366.0 * (1.0 + number(&site["import_kva"]))
                    + 0.0005 * 300.0 * number(&site["import_kva"]))
                    / 100.0
            })
            .sum();
        let floors = results.number("reconciliation", &["left_over", "floors"], "amount");
        assert_near(results.column("site_tariffs", "import_gbp").iter().sum::<f64>() - floors, expected, slack);
        floored += usize::from(floors > 0.0);
        negative += usize::from(!results.notice("negative_fixed_charges").is_empty());
    }
    assert!(floored > 10 && negative > 10, "{floored} {negative}");
}

#[test]
fn parts_and_sections_add_up_to_the_penny() {
    for tables in generated() {
        let output = try_tariffs(&tables).unwrap().0;
        let (total, tariffs, parts) =
            (sections(&output), output.table("site_tariffs").unwrap(), output.table("bill_parts").unwrap());
        assert_eq!(total("collected"), exact_sum(tariffs, &[], "import_gbp") + exact_sum(tariffs, &[], "export_gbp"));
        assert_eq!(total("left_over"), total("collected") - total("target"));
        for (site, side) in tariffs.rows.iter().flat_map(|row| ["import", "export"].map(|side| (row[0].text(), side))) {
            assert_eq!(exact_sum(parts, &[site, side], "amount"), exact_sum(tariffs, &[site], &format!("{side}_gbp")));
        }
    }
}

#[test]
fn the_order_of_the_rows_moves_no_charge() {
    for mut tables in generated().take(100) {
        let mut before = try_tariffs(&tables).unwrap().0.tables.swap_remove(0);
        ["sites", "nodes", "levels"].into_iter().for_each(|table| tables[table].as_array_mut().unwrap().reverse());
        before.rows.reverse();
        assert_eq!(&before, try_tariffs(&tables).unwrap().0.table("site_tariffs").unwrap());
    }
}

#[test]
fn each_fault_is_refused_by_its_field() {
    let chain: Vec<_> = (0..9).map(|at| json!({ "node": format!("N{at}"), "linked_node": if at < 8 { format!("N{}", at + 1) } else { "".into() } })).collect();
    for (edits, field, cause) in [
        (json!({ "/sites/1/site": "S0" }), "sites[1].site", "repeated"),
        (json!({ "/sites/0/node": "X" }), "sites[0].node", "not in the table of nodes"),
        (json!({ "/sites/0/category": "1010" }), "sites[0].category", "is not one of"),
        (json!({ "/sites/0/category": "" }), "sites[0].category", "no network"),
        (json!({ "/sites/0/dsm_kva": 1e9 }), "sites[0].dsm_kva", "out of range"),
        (json!({ "/sites/0/days_absent": 366 }), "sites[0].days_absent", "under the"),
        (json!({ "/sites/0/sole_use_gbp": "1e6" }), "sites[0].sole_use_gbp", "decimal amount"),
        (json!({ "/sites/0/indirect_share": null }), "sites[0].indirect_share", "is needed"),
        (json!({ "/sites/0/import_kva": 0, "/sites/0/dsm_kva": 0 }), "sites[0].band", "no import"),
        (json!({ "/sites/0/band": 0, "/sites/1/band": 0 }), "sites", "no site pays the residual"),
        (json!({ "/sites/0/indirect_share": 0, "/sites/1/indirect_share": 0 }), "sites", "the indirect costs"),
        (json!({ "/levels/1/cdcm_peak_kw": 0 }), "sites[0].category", "132kv"),
        (json!({ "/levels/1/level": "ehv" }), "levels[3].level", "repeated"),
        (json!({ "/levels/2/loss_factor": 0.99 }), "levels[2].loss_factor", "out of range"),
        (json!({ "/levels/2/nuf_cap": 0 }), "levels[2].nuf_cap", "below the collar"),
        (json!({ "/nodes/0/linked_node": "N0" }), "nodes[0].linked_node", "loop"),
        (json!({ "/nodes/0/linked_node": "X" }), "nodes[0].linked_node", "not in the table"),
        (json!({ "/nodes": chain }), "nodes[0].linked_node", "more than 8"),
        (json!({ "/operator/days": 360 }), "operator.days", "365 or 366"),
        (json!({ "/operator/super_red_hours": 0 }), "operator.super_red_hours", "more than 0"),
    ] {
        let mut tables = headroom_synthetic::tariff_tables(1, 2);
        tables["operator"]["residual_rule"] = "banded".into();
        tables["sites"][0]["nuf_132kv"] = 1.into();
        edits.as_object().unwrap().iter().for_each(|(path, value)| *tables.pointer_mut(path).unwrap() = value.clone());
        let said = try_tariffs(&tables).map(drop).unwrap_err().to_string();
        assert!(said.starts_with(&format!("tables.{field}: ")) && said.contains(cause), "{edits}: {said}");
    }
}

#[test]
fn extreme_figures_give_tariffs_or_a_refusal() {
    let sound = headroom_synthetic::tariff_tables(3, 3);
    let rows = ["/operator", "/levels/0", "/levels/1", "/nodes/0", "/sites/0"];
    let paths = rows.iter().flat_map(|row| {
        sound.pointer(row).unwrap().as_object().unwrap().keys().map(move |field| format!("{row}/{field}"))
    });
    for (path, extreme) in
        paths.flat_map(|path| [0.0, 5e-324, 1e-300, 1e-9, 1e12, 1e300].map(|extreme| (path.clone(), extreme)))
    {
        let mut tables = sound.clone();
        let cell = tables.pointer_mut(&path).unwrap();
        *cell = match cell {
            _ if path.ends_with("_gbp") => extreme.to_string().into(),
            Value::Number(number) if number.is_f64() => extreme.into(),
            _ => continue,
        };
        let cells = try_tariffs(&tables)
            .into_iter()
            .flat_map(|results| results.0.tables)
            .flat_map(|table| table.rows)
            .flatten();
        assert!(cells.filter_map(|cell| cell.number()).all(f64::is_finite), "{path} {extreme}");
    }
}

#[test]
fn tariffs_by_bus_are_reconciled_and_say_that_their_gb_rates_leave_out_the_adder() {
    let questions = [
        json!({}),
        json!({ "revenue": "2500000", "floor": true, "super_red_hours": 150 }),
        json!({ "revenue": "100000.01", "floor": true }),
        json!({ "revenue": "3000000", "generation_revenue": "-20000" }),
        json!({ "revenue": "3000000", "reconcile": "multiplier", "floor": true }),
    ];
    let networks = [example("market-town")].into_iter().chain(regions().take(2));
    for (model, method) in
        networks.flat_map(|network| ["edcm", "lrmc-ac"].map(|method| (Model::new(network.clone()).unwrap(), method)))
    {
        for question in questions.iter().filter(|question| method == "edcm" || question["floor"] != true) {
            let mut study = Study::new(method, json!({}), json!({})).unwrap();
            study.ask(json!({ "tariffs": question }), false).unwrap();
            let results = Results(study.run(&model).unwrap());
            let (total, bills) =
                (sections(&results.0), exact_sum(results.0.table("tariffs").unwrap(), &[], "annual_amount"));
            assert_eq!([total("target"), total("billed"), total("collected") - total("left_over")], [bills; 3]);
            let kva: f64 = ["size", "reactive_size"]
                .iter()
                .filter(|column| **column == "size" || method != "edcm")
                .flat_map(|column| results.column("tariffs", column))
                .map(f64::abs)
                .sum();
            assert_near(
                results.number("reconciliation", &["left_over", "total"], "amount"),
                0.0,
                0.005 * 3.65 * (kva + 200.0),
            );
            assert_eq!(
                results.notice("gb_rates_without_adder").contains("leave out the adder"),
                method == "edcm" && question["revenue"].is_string()
            );
            if method == "edcm" && question["super_red_hours"] == 150 {
                let [left_out, added] = [["gb_rates", "left_out"], ["billed", "demand_adjustment"]]
                    .map(|key| results.number("reconciliation", &key, "amount"));
                assert!(
                    model.network().buses.len() > 11 || (left_out - added).abs() < 0.005 * added,
                    "{left_out} {added}"
                );
            }
        }
    }
}
