//! Whole studies that leave work out, against the same studies done in full.

use headroom_grid::{Generator, Load, Network};
use headroom_pricing::{Model, Study};
use headroom_synthetic::{Strain, profiles, region, region_fed_twice, strained};
use serde_json::{Value, json};

use crate::support::*;

fn ask(network: &Network, (method, options): (&str, Value), parameters: Value, question: Value) -> Results {
    let mut study = Study::new(method, options, parameters).unwrap();
    study.ask(question, false).unwrap();
    Results(study.run(&Model::new(network.clone()).unwrap()).unwrap())
}

#[test]
fn an_explanation_that_skips_other_buses_has_the_same_bits() {
    for method in [("edcm", json!({})), ("lric", rule("contingency")), ("icrp", json!({})), ("umist", json!({}))] {
        let explain = |skips: bool| {
            let question = json!({ "explain": { "buses": ["B7", "B101"], "skip_other_buses": skips } });
            ask(&region(2, 130), method.clone(), json!({}), question)
        };
        let (some, all) = (explain(true), explain(false));
        assert_eq!(some.0.table("terms"), all.0.table("terms"), "{}", method.0);
        let priced = |results: &Results| {
            results.0.table("charges").unwrap().rows.iter().filter(|row| row[2].number().is_some()).count()
        };
        assert!(priced(&some) <= 32 && priced(&all) >= 130, "{}", method.0);
    }
}

/// The server explains a run only if it gets the stored charges again, to the bit.
#[test]
fn limbs_that_edcm_prices_whole_are_explained_by_terms_that_follow_the_power_law() {
    let strains = Strain::ALL.into_iter().zip(0..).map(|(strain, seed)| strained(strain, seed, 70));
    let (mut far_terms, annuity) = (0, annuity_and_exponent().0);
    for (seed, mut network) in strains.chain([region(8, 440), region_fed_twice(9, 330)]).enumerate() {
        for (place, branch) in network.branches.iter_mut().enumerate() {
            branch.rating_mva = branch.rating_mva.or(Some(30.0));
            branch.cost = (place % 7 != seed % 7).then_some(branch.cost.unwrap_or(1e6));
        }
        for (options, parameters) in [
            (json!({}), json!({ "offpeak_load": 0.7, "offpeak_generation": 0.7 })),
            (json!({ "filter": false }), json!({ "step_mw": 0.001, "growth": 0.002 })),
            (json!({ "thresholds": { "max_change_steps": 1e-4 } }), json!({ "step_mw": 0.01, "growth": 0.3 })),
            (json!({ "cap_credits": true }), json!({ "step_mw": 0.003, "offpeak_load": 0.95 })),
        ] {
            let whole = run(&network, "edcm", options.clone(), parameters.clone());
            let (step_kva, growth) =
                (parameters["step_mw"].as_f64().unwrap_or(0.1) * 1e3 / 0.95, &parameters["growth"]);
            let exponent = 0.069f64.ln_1p() / growth.as_f64().unwrap_or(0.01).ln_1p();
            let question = json!({ "explain": { "buses": ["B3", "B9", "B40"], "branch_count": 1_000 } });
            let explained = ask(&network, ("edcm", options), parameters.clone(), question);
            assert_eq!(whole.0.table("charges"), explained.0.table("charges"));
            let terms = explained.0.table("terms").unwrap();
            for row in &terms.rows {
                let cell = |column: &str| &row[terms.column(column).unwrap()];
                let numbers =
                    ["charge_1", "years_before", "years_after", "recovery_factor"].map(|name| cell(name).number());
                let [Some(amount), Some(before), Some(after), Some(factor)] = numbers else { continue };
                if cell("state").text() == "peak" && cell("kind").text() == "demand" {
                    let branch = network.branches.iter().find(|branch| branch.id == cell("branch").text()).unwrap();
                    let value = annuity * branch.cost.unwrap() * 1.069f64.powf(-before) * factor / step_kva;
                    let share = ((before - after) * 0.069f64.ln_1p()).exp_m1();
                    assert_near(amount, value * share, value * (3e-8 * share.abs() + 1e-12 + 1e-14 * exponent));
                    far_terms += usize::from(share.abs() < 1e-6);
                }
            }
        }
    }
    assert!(far_terms > 1_000, "{far_terms}");
}

#[test]
fn edcm_counts_the_large_changes_of_far_limbs() {
    let options = json!({ "thresholds": { "max_change_steps": 1e-4 } });
    let [fast, newton] = ["fast", "newton"].map(|solver| {
        let results = run(&region(12, 440), "edcm", options.clone(), json!({ "solver": solver, "audit": "none" }));
        results.column("branches", "large_change_rows").into_iter().sum::<f64>()
    });
    assert_near(fast, newton, 1e-3 * newton);
}

#[test]
fn edcm_recovers_and_charges_what_newton_does_across_many_areas() {
    // With the last two, which scenario drives a branch is decided at second order.
    for (network, offpeak) in
        [(region(10, 440), 0.4), (region_fed_twice(11, 330), 0.4), (region(13, 330), 1.0), (region(14, 330), 0.99999)]
    {
        let parameters =
            |solver| json!({ "solver": solver, "audit": "none", "offpeak_load": offpeak, "offpeak_generation": 1 });
        let [fast, newton] = ["fast", "newton"].map(|solver| run(&network, "edcm", json!({}), parameters(solver)));
        for (table, column, least) in
            [("branches", "recovery", 1e-2), ("charges", "charge_1_remote", 1e-5), ("charges", "charge_2", 1e-5)]
        {
            let pairs = fast.column(table, column).into_iter().zip(newton.column(table, column));
            pairs.for_each(|(fast, newton)| assert_near(fast, newton, least + 1e-6 * newton.abs()));
        }
    }
}

/// Whether every outage solves with a newcomer, and no branch passes its rating or, if it was past, rises by 1% of it.
fn fits(network: &Network, connected: &Network) -> bool {
    let [before, after] = [network, connected].map(|network| run(network, "edcm", json!({}), json!({})));
    let is_within = |prefix: &str| {
        let column = |results: &Results, name: &str| results.column("branches", &format!("{prefix}{name}"));
        let flows = column(&before, "worst_flow_mva").into_iter().zip(column(&after, "worst_flow_mva"));
        flows.zip(column(&before, "rating_mva")).all(|((before_mva, after_mva), rating_mva)| {
            after_mva <= if before_mva > rating_mva { before_mva + 0.01 * rating_mva } else { rating_mva }
        })
    };
    after.notice("unsolved_outages").is_empty() && is_within("") && is_within("offpeak_")
}

#[test]
fn a_sites_capacity_and_charge_are_those_of_whole_runs_with_the_newcomer_written_in() {
    let buses = ["B3", "B6", "B11", "B47", "B120", "B171"];
    for (network, connect) in
        [(region(3, 220), "load"), (region(4, 220), "generator"), (region_fed_twice(5, 220), "load")]
    {
        let question = json!({ "site": { "size_mw": 2, "buses": buses, "connect": connect } });
        let sites = ask(&network, ("edcm", json!({})), json!({}), question);
        for bus in buses {
            let connected = |p_mw: f64| {
                let (mut network, id, bus) = (network.clone(), "new".into(), bus.into());
                match connect {
                    "load" => network.loads.push(Load {
                        id,
                        bus,
                        p_mw,
                        q_mvar: p_mw * 0.95f64.acos().tan(),
                        ..Load::default()
                    }),
                    _ => network.generators.push(Generator { id, bus, ..generator(0, p_mw, 0.0) }),
                }
                network
            };
            let capacity_mw = sites.number("sites", &[bus], "capacity_mw");
            let beyond_mw = capacity_mw + (0.001 * capacity_mw).max(0.01);
            assert!(fits(&network, &connected(capacity_mw)), "{connect} at {bus}: {capacity_mw}");
            assert!(!fits(&network, &connected(beyond_mw)), "{connect} at {bus}: {capacity_mw}");
            let (whole, kind) = (
                run(&connected(2.0), "edcm", json!({}), json!({})),
                if connect == "load" { "demand" } else { "generation" },
            );
            assert_near(
                sites.number("sites", &[bus], "charge_1"),
                whole.number("charges", &[bus, kind], "charge_1"),
                1e-7,
            );
        }
    }
}

#[test]
fn periods_shedding_and_worst_outages_in_lanes_give_newtons_tables() {
    let mut heavy = strained(Strain::Heavy, 3, 60);
    heavy
        .loads
        .iter_mut()
        .for_each(|load| (load.profile, load.tolerable_eens_mwh) = ("domestic".into(), Some(load.p_mw)));
    heavy
        .branches
        .iter_mut()
        .for_each(|branch| (branch.failures_per_year, branch.repair_hours) = (Some(0.5), Some(8.0)));
    for network in [region(6, 120), region_fed_twice(7, 220), heavy] {
        let plain = Model::new(network.clone()).unwrap();
        let timed = Model::new(network).unwrap().with_profiles(Some(profiles(1, 3, 3_600)));
        for (model, method, options, figures) in [
            (&timed, "flow", json!({}), [("branches", "peak_flow_mva"), ("durations", "flow_mva")]),
            (&plain, "reliability", json!({}), [("branches", "tolerable_mva"), ("charges", "charge")]),
            (&plain, "lric", rule("contingency"), [("branches", "worst_flow_mva"), ("charges", "charge")]),
        ] {
            let [fast, newton] = ["fast", "newton"].map(|solver| {
                let parameters = json!({ "solver": solver, "worst_of_ties": true, "audit": "none" });
                try_model(model, method, options.clone(), parameters).unwrap()
            });
            for (table, column) in figures {
                let (fast, newton) = (fast.column(table, column), newton.column(table, column));
                assert!(fast.len() == newton.len() && !fast.is_empty());
                fast.into_iter()
                    .zip(newton)
                    .for_each(|(fast, newton)| assert_near(fast, newton, 1e-5 + 1e-5 * newton.abs()));
            }
        }
    }
}

#[test]
fn large_changes_are_counted_in_rows_with_no_customer_too() {
    let options = json!({ "thresholds": { "max_change_steps": 0.6 } });
    let results = run(&network(&[(1, 2, 0.1, 45.0, 1e6), (2, 3, 0.1, 45.0, 1e6)], &[(3, 10.0)]), "edcm", options, dc());
    for column in ["large_change_rows", "offpeak_large_change_rows"] {
        assert_eq!(results.column("branches", column), [2.0, 1.0]);
    }
}
