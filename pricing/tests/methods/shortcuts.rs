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

/// An explanation prices every branch singly.
#[test]
fn edcm_gives_limbs_that_are_priced_whole_the_charges_of_their_branches() {
    let strains = Strain::ALL.into_iter().zip(0..).map(|(strain, seed)| strained(strain, seed, 70));
    let mut changed_bits = 0;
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
            let singly = ask(&network, ("edcm", options), parameters, json!({ "explain": { "branch_count": 1 } }));
            for column in ["charge_1", "charge_1_local", "charge_1_remote", "charge_2"] {
                let [whole, singly] = [&whole, &singly].map(|results| results.column("charges", column));
                let largest = singly.iter().fold(0.0, |most: f64, charge| most.max(charge.abs()));
                changed_bits += whole.iter().zip(&singly).filter(|(whole, singly)| whole != singly).count();
                let close = |(whole, singly): (&f64, &f64)| assert_near(*whole, *singly, 1e-7 + 1e-8 * largest);
                whole.iter().zip(&singly).for_each(close);
            }
            for column in ["large_change_rows", "offpeak_large_change_rows"] {
                assert_eq!(whole.column("branches", column), singly.column("branches", column));
            }
        }
    }
    assert!(changed_bits > 1_000, "no limb was priced whole");
}

#[test]
fn edcm_recovers_and_charges_what_newton_does_across_many_areas() {
    for network in [region(10, 440), region_fed_twice(11, 330)] {
        let [fast, newton] = ["fast", "newton"]
            .map(|solver| run(&network, "edcm", json!({}), json!({ "solver": solver, "audit": "none" })));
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
