//! Sharma's methods, and the other uses of profiles.

use headroom_grid::{Network, Profiles, Series};
use headroom_pricing::Model;
use serde_json::{Value, json};

use crate::support::*;

fn shapes(all: &[(&str, &[f64])]) -> Profiles {
    let series =
        all.iter().map(|(id, values)| Series { id: (*id).into(), values: values.to_vec(), ..Series::default() });
    Profiles { start_unix_s: 0, period_s: 1_800, series: series.collect(), notes: Vec::new() }
}

fn timed(network: &Network, profiles: Profiles, method: &str, parameters: Value) -> Results {
    let model = Model::new(network.clone()).unwrap().with_profiles(Some(profiles));
    try_model(&model, method, json!({}), parameters).unwrap()
}

/// Two 45 MW assets in series, with 15 MW after each.
fn series_feeder() -> (Network, Profiles) {
    let mut network = network(&[(1, 2, 0.1, 45.0, 1e3), (2, 3, 0.1, 45.0, 1e3)], &[(2, 15.0), (3, 15.0)]);
    network.loads.iter_mut().for_each(|load| load.profile = load.id.clone());
    (network, shapes(&[("D1", &[1.0, 0.4, 0.2]), ("D2", &[0.8, 1.0, 0.2])]))
}

#[test]
fn sharmas_two_assets_in_series() {
    let (network, profiles) = series_feeder();
    let results = timed(&network, profiles, "coincident", json!({ "flow": "dc", "growth": 0.016, "annuity": 0.074 }));
    assert_same(results.branch("L1", "peak_flow_mva"), 27.0);
    assert_near(results.branch("L1", "years_to_reinforcement"), 32.18, 0.005);
    assert_same(results.number("contributions", &["3", "demand", "L1"], "contribution_factor"), 0.8);
    assert_near(1e3 * results.demand("2", "charge"), 1.3537, 5e-5);
    assert_near(1e3 * results.demand("3", "charge"), 1.5606, 5e-5);
    let worth = |mw: f64| 74.0 * (mw / 45.0).powf(1.069f64.ln() / 1.016f64.ln());
    assert_same(results.number("summary", &["investment_deferred"], "value"), worth(30.0) - worth(27.0));
}

#[test]
fn a_class_pays_the_price_times_its_contribution_times_its_own_peak() {
    let classes = [("a", 0.3, 0.5, 0.078), ("b", 0.4, 0.8, 0.166), ("c", 0.2, 0.6, 0.062), ("d", 0.1, 0.7, 0.036)];
    let mut network = network(&[(1, 2, 0.1, 45.0, 1e3)], &classes.map(|class| (2, 15.0 * class.1)));
    for (load, (name, ..)) in network.loads.iter_mut().zip(classes) {
        (load.customer_class, load.profile) = (name.into(), name.into());
    }
    // The bus peaks in the first period, and each class in one of its own.
    let values = [0, 1, 2, 3]
        .map(|at| [0, 1, 2, 3, 4].map(|period| if period == 0 { classes[at].2 } else { f64::from(period == at + 1) }));
    let results = timed(&network, shapes(&[0, 1, 2, 3].map(|at| (classes[at].0, &values[at][..]))), "coincident", dc());
    for (name, _, clcf, printed) in classes {
        let figure = |column| results.number("classes", &["2", name], column);
        assert_same(figure("clcf"), clcf);
        assert_near(figure("annual_amount") * 0.0346 / (1e3 * figure("price")), printed, 5e-4);
    }
}

#[test]
fn classes_that_grow_at_their_own_rates_weigh_the_price() {
    let mut network = network(&[(1, 2, 0.1, 45.0, 1e6)], &[(2, 10.0), (2, 30.0)]);
    network.loads.iter_mut().for_each(|load| (load.customer_class, load.profile) = (load.id.clone(), "flat".into()));
    let classes = json!([{ "customer_class": "D1", "growth": 0.03 }, { "customer_class": "D2", "growth": 0.01 }]);
    let mixed = timed(&network, shapes(&[("flat", &[1.0])]), "coincident", json!({ "flow": "dc", "classes": classes }));
    let at =
        |growth| run(&network, "lric", rule("none"), json!({ "flow": "dc", "growth": growth })).demand("2", "charge");
    assert_same(mixed.demand("2", "charge"), 0.25 * at(0.03) + 0.75 * at(0.01));
}

#[test]
fn flat_profiles_make_coincident_equal_lric_in_dc() {
    for network in regions() {
        let mut flat = headroom_synthetic::profiles(0, 1, 21_600);
        flat.series.iter_mut().for_each(|series| series.values.fill(1.0));
        let expected = run(&network, "lric", rule("none"), dc()).column("charges", "charge");
        assert_all_near(&timed(&network, flat, "coincident", dc()).column("charges", "charge"), &expected, 1e-8);
    }
}

fn with_elasticity(elasticity: f64) -> Value {
    let class = |name| json!({ "customer_class": name, "elasticity": elasticity });
    json!({ "classes": (["domestic", "commercial", "industrial"].map(class)) })
}

#[test]
fn zero_elasticity_makes_demand_response_equal_coincident() {
    for (network, seed) in regions().zip(0..) {
        let [before, after] = ["coincident", "demand-response"]
            .map(|method| timed(&network, headroom_synthetic::profiles(seed, 2, 3_600), method, with_elasticity(0.0)));
        assert_all_near(&after.column("charges", "charge"), &before.column("charges", "charge"), 1e-8);
        assert_near(after.number("summary", &["investment_deferred"], "value"), 0.0, 1e-3);
    }
}

#[test]
fn offers_swing_by_a_fifth_and_demand_follows_its_elasticity() {
    let mut network = network(&[(1, 2, 0.1, 45.0, 1e6)], &[(2, 30.0)]);
    (network.loads[0].customer_class, network.loads[0].profile) = ("domestic".into(), "day".into());
    let mut parameters = with_elasticity(-0.5);
    parameters["flow"] = json!("dc");
    let results = timed(&network, shapes(&[("day", &[1.0, 0.5, 0.2])]), "demand-response", parameters);
    let offer = |column| 5.45 * results.number("offers", &["2"], column) / results.number("offers", &["2"], "price");
    assert_all_near(&[offer("high_price"), offer("low_price")], &[6.54, 4.36], 1e-9);
    assert_all_near(&results.column("responses", "after_mw"), &[27.0, 15.0, 6.6], 1e-9);
    let deferred = value(1e6, 30.0, 45.0) - value(1e6, 27.0, 45.0);
    assert_same(results.number("summary", &["investment_deferred"], "value"), deferred);
}

#[test]
fn a_period_with_a_gap_is_left_out_or_filled() {
    let (network, _) = series_feeder();
    let mut profiles = shapes(&[("D1", &[0.2, 1.0, 0.2]), ("D2", &[1.0, 0.0, 0.6])]);
    profiles.series[1].gaps = vec![1];
    for (fill_gaps, peak_mva, time) in [(false, 18.0, "1970-01-01T00:00:00Z"), (true, 27.0, "1970-01-01T00:30:00Z")] {
        let results = timed(&network, profiles.clone(), "flow", json!({ "flow": "dc", "fill_gaps": fill_gaps }));
        assert_same(results.branch("L1", "peak_flow_mva"), peak_mva);
        assert_same(results.number("durations", &["L1"], "flow_mva"), peak_mva);
        assert_eq!(results.cell("branches", &["L1"], "peak_time").text(), time);
        assert!(results.0.notices.iter().any(|notice| notice.message.contains("gap")), "{:?}", results.0.notices);
    }
}

#[test]
fn edcm_takes_its_scenarios_from_profiles() {
    let (network, profiles) = series_feeder();
    let results = timed(&network, profiles, "edcm", dc());
    assert_same(results.branch("L1", "flow_mva"), 27.0);
    assert_same(results.branch("L1", "offpeak_flow_mva"), 6.0);
}

#[test]
fn both_solvers_find_the_same_peaks() {
    let network = headroom_synthetic::region(3, 80);
    let [fast, newton] = ["fast", "newton"].map(|solver| {
        timed(&network, headroom_synthetic::profiles(3, 2, 3_600), "coincident", json!({ "solver": solver }))
    });
    assert_all_near(&fast.column("branches", "peak_flow_mva"), &newton.column("branches", "peak_flow_mva"), 1e-7);
}

#[test]
fn a_profile_is_found_in_any_letter_case_and_an_unlisted_class_is_reported() {
    let (mut network, mut profiles) = series_feeder();
    profiles.series[0].id = "d1".into();
    network.loads[0].customer_class = "Homes".into();
    let classes = json!([{ "customer_class": "houses", "growth": 0.03 }]);
    let results = timed(&network, profiles, "coincident", json!({ "flow": "dc", "classes": classes }));
    assert_same(results.branch("L1", "peak_flow_mva"), 27.0);
    assert!(results.notice("unlisted_classes").contains("Homes"));
}

#[test]
fn a_profile_in_mw_that_exports_peaks_at_its_largest_export() {
    let mut network = network(&[(1, 2, 0.1, 45.0, 1e6)], &[(2, -20.0)]);
    network.loads[0].profile = "farm".into();
    let mut profiles = shapes(&[("farm", &[-20.0, -5.0])]);
    profiles.series[0].is_mw = true;
    assert_eq!(timed(&network, profiles, "coincident", dc()).notice("mw_profiles"), "");
}
