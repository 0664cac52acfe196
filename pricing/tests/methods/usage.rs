//! For every method and every input: a run warns that it did not use it, or else its results depend on it.

use headroom_grid::{BranchKind, Control, Generator, Network};
use headroom_pricing::{About, METHODS, Model, Output, Parameters};
use serde_json::{Value, json};

use crate::support::*;

#[derive(Clone)]
struct Given {
    network: Network,
    has_profiles: bool,
    options: Value,
    parameters: Value,
}

impl Given {
    /// A little of everything that a method may need.
    fn new(method: &About) -> Self {
        let mut network = example("market-town");
        let holder = Generator { control: Control::Voltage, v_pu: Some(1.0), ..generator(0, 2.0, 0.0) };
        network.generators.push(Generator { bus: "ESTATE33".into(), ..holder });
        network.generators[1].q_mvar = Some(1.0);
        network.branches.iter_mut().for_each(|branch| branch.rating_mva = branch.rating_mva.map(|mva| 0.8 * mva));
        let class = |name| json!({ "customer_class": name, "growth": 0.02, "elasticity": -0.3, "coincidence_factor": 0.8, "kwh_per_kw": 4_000 });
        let (parameters, mut options) =
            (json!({ "classes": (["domestic", "commercial", "industrial"].map(class)) }), method.defaults());
        if method.name == "contract-path" {
            options["transactions"] =
                json!([{ "id": "T", "from_bus": "HILL", "to_bus": "NORTH33", "p_mw": 3, "path": "L9" }]);
        }
        Self { network, has_profiles: method.needs.contains("profiles"), options, parameters }
    }

    /// The tables that it gives, and what it says that it does not use.
    fn run(&self, method: &About) -> (Output, String) {
        let mut profiles = headroom_synthetic::profiles(1, 1, 7_200);
        profiles.series[3].gaps = vec![9];
        let model = Model::new(self.network.clone()).unwrap().with_profiles(self.has_profiles.then_some(profiles));
        let results = try_model(&model, method.name, self.options.clone(), self.parameters.clone());
        let results = results.unwrap_or_else(|error| panic!("{}: {error}", method.name));
        let unused = results.notice("unused_inputs") + ", " + &results.notice("unused_columns");
        (
            Output {
                tables: results.0.tables.into_iter().filter(|table| table.name != "audit").collect(),
                ..Output::default()
            },
            unused,
        )
    }
}

type EditNetwork = fn(&mut Network);
type Edit = Box<dyn Fn(&mut Given)>;

/// Each input by what a warning calls it, with an edit that moves any result which depends on it.
fn edits() -> Vec<(String, Edit)> {
    let pair = json!([{ "id": "BOTH", "branch": "L4" }, { "id": "BOTH", "branch": "L5" }]);
    let mut edits: Vec<(String, Edit)> = Vec::new();
    for (name, default) in json!(Parameters::default()).as_object().unwrap() {
        let (flag, value) = match name.as_str() {
            "flow" | "solver" | "audit" | "reactive_limits" | "tap_control" | "classes" | "single_outages" => continue,
            // This network has no outages that tie.
            "worst_of_ties" => continue,
            // Nor has it an open point, which has a warning of its own.
            "restore" => continue,
            "contingencies" => (name.clone(), pair.clone()),
            "annuity" => (name.clone(), json!(0.1)),
            _ => (
                name.replace("_years", "").replace('_', "-"),
                default.as_f64().map_or(json!(true), |number| json!(0.7 * number)),
            ),
        };
        let name = name.clone();
        edits.push((format!("--{flag}"), Box::new(move |given| given.parameters[&name] = value.clone())));
    }
    for column in ["growth", "elasticity", "coincidence_factor", "kwh_per_kw"] {
        let halve = move |given: &mut Given| {
            let cell = &mut given.parameters["classes"][0][column];
            *cell = json!(cell.as_f64().unwrap() / 2.0);
        };
        edits.push((format!("`{column}`"), Box::new(halve)));
    }
    let columns: [(&str, EditNetwork); 11] = [
        ("rating_mva", |network| network.branches[15].rating_mva = None),
        ("offpeak_rating_mva", |network| network.branches[15].offpeak_rating_mva = Some(19.0)),
        ("cost", |network| network.branches[15].cost = Some(1.0)),
        ("sole_use", |network| network.branches[15].sole_use = true),
        ("length_km", |network| network.branches[0].length_km = Some(99.0)),
        ("expansion_factor", |network| network.branches[0].expansion_factor = Some(9.0)),
        ("repair_hours", |network| network.branches[0].repair_hours = Some(99.0)),
        ("failures_per_year", |network| network.branches[0].failures_per_year = Some(9.0)),
        ("interruptible_share", |network| network.loads[0].interruptible_share = Some(0.9)),
        ("tolerable_eens_mwh", |network| network.loads[0].tolerable_eens_mwh = Some(30.0)),
        ("offpeak_p_mw", |network| network.loads[0].offpeak_p_mw = Some(40.0)),
    ];
    for (column, edit) in columns {
        edits.push((format!("`{column}`"), Box::new(move |given| edit(&mut given.network))));
    }
    edits.push(("--profiles".into(), Box::new(|given| given.has_profiles = true)));
    edits
}

#[test]
fn an_input_moves_a_result_or_is_named_and_never_both() {
    // The results of `fcp` move only when a flow crosses a rating.
    let is_inert = |method: &About, input: &str| {
        method.name == "fcp" || (input == "--profiles" && method.needs.contains("profiles"))
    };
    let mut faults = Vec::new();
    for method in METHODS {
        let given = Given::new(method);
        let (before, _) = given.run(method);
        for (input, edit) in edits() {
            let mut edited = given.clone();
            edit(&mut edited);
            let (after, unused) = edited.run(method);
            let is_named = unused.split([' ', ',']).any(|word| word == input);
            if (after != before) == is_named && (is_named || !is_inert(method, &input)) {
                faults.push(format!("{} {input}: named {is_named}", method.name));
            }
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn the_columns_of_controls_are_used_only_when_those_act() {
    let (method, mut given) = (&METHODS[0], Given::new(&METHODS[0]));
    given.network.generators[3].q_max_mvar = Some(1.0);
    let changer = given.network.branches.iter_mut().find(|branch| branch.kind == BranchKind::Transformer).unwrap();
    (changer.tap_v_pu, changer.tap_min, changer.tap_max, changer.tap_step) =
        (Some(1.0), Some(0.9), Some(1.1), Some(0.01));
    for (is_on, flow, is_named) in [(false, "ac", true), (true, "ac", false), (true, "dc", true)] {
        given.parameters = json!({ "reactive_limits": is_on, "tap_control": is_on, "flow": flow });
        let (_, unused) = given.run(method);
        assert_eq!([unused.contains("`q_max_mvar`"), unused.contains("`tap_v_pu`")], [is_named; 2], "{unused}");
    }
}

#[test]
fn a_dc_flow_does_not_use_offpeak_mvar_or_a_share_that_would_scale_only_those() {
    for (name, flow, is_named) in [("edcm", "ac", false), ("edcm", "dc", true), ("umist", "ac", true)] {
        let method = METHODS.iter().find(|method| method.name == name).unwrap();
        let mut given = Given::new(method);
        given.parameters = json!({ "flow": flow, "offpeak_load": 0.3 });
        given.network.loads.iter_mut().for_each(|load| load.offpeak_p_mw = Some(0.5 * load.p_mw));
        given.network.loads[0].offpeak_q_mvar = Some(9.0);
        let (before, unused) = given.run(method);
        assert_eq!(
            ["`offpeak_q_mvar`", "--offpeak-load"].map(|input| unused.contains(input)),
            [is_named; 2],
            "{unused}"
        );
        given.network.loads[0].offpeak_q_mvar = Some(-3.0);
        given.parameters["offpeak_load"] = json!(0.6);
        assert_eq!(given.run(method).0 == before, is_named, "{name} {flow}");
    }
}
