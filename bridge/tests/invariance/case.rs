//! A seeded run: a network of some shape, with a random combination of all that can be laid over it.

use headroom_bridge::options::from_value;
use headroom_bridge::{build_model, wire};
use headroom_grid::{Branch, BranchKind, Bus, Control, Generator, Load, Network, Profiles, Series};
use headroom_pricing::{About, Error, Output, Study, Yield};
use headroom_synthetic::{Shape, region, shaped};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

const CLASSES: [&str; 3] = ["domestic", "commercial", "industrial"];
/// The one profile that is in MW. It has one follower.
pub(crate) const METERED: &str = "metered";
pub(crate) const SCALED_CLASS: &str = CLASSES[0];

#[derive(Clone)]
pub(crate) struct Case {
    pub(crate) method: &'static About,
    pub(crate) network: Network,
    pub(crate) profiles: Option<Profiles>,
    /// Changes: what the loads of [`SCALED_CLASS`] and the generators are scaled by.
    pub(crate) scaling: Option<(f64, f64)>,
    pub(crate) options: Value,
    pub(crate) parameters: Value,
    pub(crate) tariffs: Value,
}

impl Case {
    pub(crate) fn new(method: &'static About, seed: u64) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let buses = rng.random_range(20..36);
        let mut network = Shape::ALL
            .get(rng.random_range(0..14))
            .map_or_else(|| region(seed, buses), |&shape| shaped(shape, seed, buses));
        fill_columns(&mut network, rng);
        add_quirks(&mut network, rng);
        let profiles =
            (method.needs.contains("profiles") || rng.random_bool(0.5)).then(|| profiles(&mut network, seed));
        let class = |(name, growth)| json!({ "customer_class": name, "growth": growth, "elasticity": -10.0 * growth });
        let pair = network.branches.choose_multiple(rng, 2).map(|branch| json!({ "id": "PAIR", "branch": branch.id }));
        let parameters = json!({
            "contingencies": pair.filter(|_| seed.is_multiple_of(2)).collect::<Vec<_>>(),
            "flow": if rng.random_bool(0.35) { "dc" } else { "ac" },
            "reactive_limits": rng.random_bool(0.6),
            "tap_control": rng.random_bool(0.5),
            "fill_gaps": rng.random_bool(0.5),
            // Without it, ties go by the order of the rows, and the run warns of that.
            "worst_of_ties": true,
            "restore": seed % 3 == 1,
            "growth": 0.02,
            "step_mw": 0.01,
            "classes": CLASSES.into_iter().zip([0.02, 0.03, 0.015]).map(class).collect::<Vec<_>>(),
        });
        let tariffs = match rng.random_range(0..4) {
            0 => json!({ "revenue": "9000000.00", "floor": true }),
            1 => json!({ "revenue": "9000000.00", "reconcile": "ramsey", "generation_elasticity": -0.5 }),
            _ => json!({}),
        };
        let (scaling, options) = (rng.random_bool(0.5).then_some((1.07, 0.9)), options(method, &network, rng));
        Self { method, network, profiles, scaling, options, parameters, tariffs }
    }

    pub(crate) fn run(&self) -> Result<Output, Error> {
        let changes = self.scaling.iter().flat_map(|&(load, generation)| {
            let of_generators = self.network.generators.iter().any(|unit| unit.control != Control::Slack);
            let scalings = [
                Some(json!({ "customer_class": SCALED_CLASS, "load": load })),
                of_generators.then(|| json!({ "generation": generation })),
            ];
            scalings.into_iter().flatten().map(|scaling| from_value(&json!({ "scale": scaling })).unwrap())
        });
        let model =
            build_model(wire::network_out(self.network.clone()), &changes.collect::<Vec<_>>(), self.profiles.clone());
        let mut study = Study::new(self.method.name, self.options.clone(), self.parameters.clone())?;
        if matches!(self.method.gives, Yield::Charges | Yield::Terms) {
            study.ask(json!({ "tariffs": self.tariffs }), false)?;
        }
        study.run(&model.unwrap())
    }

    /// Names each single outage in the list of contingencies, in the present order of the branches.
    pub(crate) fn list_outages(&mut self) {
        let singles = self.network.branches.iter().filter(|branch| !branch.out_of_service);
        let singles = singles.map(|branch| json!({ "id": branch.id, "branch": branch.id }));
        self.parameters["contingencies"] =
            singles.chain(self.parameters["contingencies"].as_array().unwrap().clone()).collect();
        self.parameters["single_outages"] = false.into();
    }
}

/// Gives every method the columns that it needs, and the controls something to do.
fn fill_columns(network: &mut Network, rng: &mut ChaCha8Rng) {
    let half = network.buses.len() / 2;
    network
        .buses
        .iter_mut()
        .enumerate()
        .for_each(|(place, bus)| bus.zone = ["North", "South"][usize::from(place > half)].into());
    for branch in &mut network.branches {
        branch.length_km = (branch.kind != BranchKind::Switch).then(|| rng.random_range(0.5..20.0));
        (branch.failures_per_year, branch.repair_hours) = (Some(rng.random_range(0.1..1.0)), Some(10.0));
        if branch.kind == BranchKind::Transformer && branch.x_pu > 0.02 {
            (branch.tap_v_pu, branch.tap_min, branch.tap_max, branch.tap_step) =
                (Some(1.01), Some(0.9), Some(1.1), Some(0.0125));
        }
    }
    for (load, class) in network.loads.iter_mut().zip(CLASSES.into_iter().cycle()) {
        (load.customer_class, load.profile) = (class.into(), class.into());
        (load.interruptible_share, load.tolerable_eens_mwh) =
            (Some(rng.random_range(0.0..0.4)), Some(load.p_mw * rng.random_range(0.0..2.0)));
    }
    let total_mw = network.loads.iter().map(|load| load.p_mw).sum();
    for unit in &mut network.generators {
        (unit.profile, unit.offpeak_p_mw, unit.offpeak_q_mvar) = ("wind".into(), None, None);
        unit.p_mw.get_or_insert(total_mw);
    }
}

fn add_quirks(network: &mut Network, rng: &mut ChaCha8Rng) {
    // A generator that would hold a voltage, at the end of a line of its own.
    let Load { bus: stem, p_mw, .. } = network.loads.choose(rng).unwrap().clone();
    let stem = network.buses.iter().find(|bus| bus.id == stem).unwrap().clone();
    let x_pu = (8.0 / p_mw).min(20.0);
    let line = Branch {
        id: "SPUR".into(),
        from_bus: stem.id.clone(),
        to_bus: "FARM".into(),
        x_pu,
        r_pu: x_pu / 4.0,
        ..Branch::default()
    };
    network.branches.push(Branch {
        rating_mva: Some(2.0 * p_mw),
        cost: Some(3e5),
        length_km: Some(4.0),
        sole_use: rng.random_bool(0.5),
        ..line
    });
    network.buses.push(Bus { id: "FARM".into(), ..stem });
    let unit = Generator {
        id: "FARM".into(),
        bus: "FARM".into(),
        control: Control::Voltage,
        profile: "wind".into(),
        ..Generator::default()
    };
    network.generators.push(Generator { p_mw: Some(0.6 * p_mw), q_mvar: Some(0.3 * p_mw), v_pu: Some(1.06), ..unit });
    for unit in network.generators.iter_mut().filter(|unit| unit.control == Control::Voltage) {
        let most_mvar = unit.p_mw.unwrap() * rng.random_range(0.02..0.5);
        (unit.q_min_mvar, unit.q_max_mvar) = (Some(-most_mvar), Some(most_mvar));
    }
    for _ in 0..rng.random_range(0..3) {
        let (branch, load) = (rng.random_range(0..network.branches.len()), rng.random_range(1..network.loads.len()));
        network.branches[branch].sole_use = true;
        network.loads[load].p_mw *= -0.3;
    }
    if rng.random_bool(0.5) {
        add_dead_island(network, "OLD", "commercial");
    }
}

/// Two buses behind an open line, with more load and generation than the rest.
pub(crate) fn add_dead_island(network: &mut Network, name: &str, class: &str) {
    let [near, far] = ["A", "B"].map(|end| format!("{name}-{end}"));
    let live = network.buses.iter().find(|bus| bus.id == "FARM").unwrap().clone();
    let line = Branch { x_pu: 0.1, rating_mva: Some(9.0), cost: Some(1e6), sole_use: true, ..Branch::default() };
    network.branches.push(Branch {
        id: near.clone(),
        from_bus: live.id.clone(),
        to_bus: near.clone(),
        out_of_service: true,
        ..line.clone()
    });
    network.branches.push(Branch { id: far.clone(), from_bus: near.clone(), to_bus: far.clone(), ..line });
    network.buses.extend([&near, &far].map(|id| Bus { id: id.clone(), zone: id.clone(), ..live.clone() }));
    network.loads.insert(
        0,
        Load {
            id: near.clone(),
            bus: near,
            p_mw: 900.0,
            customer_class: class.into(),
            profile: "solar".into(),
            ..Load::default()
        },
    );
    network.generators.push(Generator {
        id: far.clone(),
        bus: far,
        p_mw: Some(700.0),
        q_mvar: Some(0.0),
        profile: "solar".into(),
        ..Generator::default()
    });
}

/// Eight periods. Only dead loads follow `solar`, which has a gap.
fn profiles(network: &mut Network, seed: u64) -> Profiles {
    let mut profiles = headroom_synthetic::profiles(seed, 1, 10_800);
    profiles.series[3].values.iter_mut().for_each(|wind| *wind += 0.05);
    profiles.series[4].gaps = vec![6];
    let load = network.loads.iter_mut().find(|load| load.customer_class == SCALED_CLASS).unwrap();
    let values = profiles.series[1].values.iter().map(|share| 1.2 * share * load.p_mw).collect();
    load.profile = METERED.into();
    profiles.series.push(Series { id: METERED.into(), is_mw: true, values, gaps: Vec::new() });
    profiles
}

/// One of the values of each of the method's options.
fn options(method: &About, network: &Network, rng: &mut ChaCha8Rng) -> Value {
    let rules = |words: &[&str]| {
        words.iter().map(|word| json!({ "rule": word })).chain([json!({ "multiplier": 1.5 })]).collect()
    };
    let wheel = |branch: &Branch| json!({ "id": format!("over {}", branch.id), "from_bus": branch.from_bus, "to_bus": branch.to_bus, "p_mw": 0.4, "q_mvar": 0.1, "path": branch.id });
    let live = network.branches.iter().filter(|branch| !branch.out_of_service && !branch.id.starts_with("OLD"));
    let transactions: Value = live.step_by(7).map(wheel).collect();
    let mut options = method.defaults();
    for (name, value) in options.as_object_mut().unwrap() {
        let choices = match (method.name, name.as_str()) {
            ("lric", "security") => rules(&["factor", "contingency"]),
            ("lrmc", "security") => rules(&["factor"]),
            ("coincident" | "demand-response", "security") => rules(&["none"]),
            (_, "security") => rules(&["factor", "lookup"]),
            ("contract-path", "transactions") => vec![transactions.clone()],
            (_, "transactions") => vec![transactions.clone(), json!([]), json!([])],
            (_, "counterflow") => ["net", "absolute", "zero", "dominant"].map(Value::from).into(),
            (_, "level") => vec!["branch".into(), "bus".into()],
            (_, "split") => vec!["arc".into(), "perpendicular".into()],
            (_, "utilisation") => vec!["apparent".into(), "real".into()],
            (_, "rule") => vec!["bialek".into(), "kirschen".into()],
            (_, "allowed_revenue") => vec![5e6.into()],
            (_, "cap" | "cap_credits") => vec![true.into(), false.into()],
            _ => continue,
        };
        *value = choices.choose(rng).unwrap().clone();
    }
    options
}
