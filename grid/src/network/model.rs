//! The network as users describe it. `docs/inputs.md` gives each field's range.

/// A network: four tables that refer to each other by text ids.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Network {
    /// The nodes.
    pub buses: Vec<Bus>,
    /// Lines, transformers and switches.
    pub branches: Vec<Branch>,
    /// Constant-power demand.
    pub loads: Vec<Load>,
    /// Generators and grid infeeds.
    pub generators: Vec<Generator>,
    /// What the reader of the source files skipped or assumed. Every run repeats these.
    pub notes: Vec<String>,
}

/// A node of the network.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bus {
    /// Unique among buses.
    pub id: String,
    /// Nominal voltage, or 0 where it is not known.
    pub kv: f64,
    /// A name for people.
    pub name: String,
    /// A group of buses.
    pub zone: String,
    /// Real power that the shunt takes at 1 pu.
    pub shunt_mw: f64,
    /// Reactive power that the shunt gives at 1 pu: positive for a capacitor.
    pub shunt_mvar: f64,
    /// A first guess at the voltage.
    pub start_vm_pu: Option<f64>,
    /// A first guess at the angle. A slack bus holds it, or else 0° shifted by any vector groups.
    pub start_va_deg: Option<f64>,
    /// Where to draw it, rightwards, in any unit.
    pub x: Option<f64>,
    /// Where to draw it, upwards, in the same unit.
    pub y: Option<f64>,
}

/// What a branch is. All kinds share one electrical model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BranchKind {
    /// An overhead line or a cable.
    #[default]
    Line,
    /// A transformer.
    Transformer,
    /// A switch or a bus coupler.
    Switch,
}

/// A π section behind an ideal transformer at the `from` end.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Branch {
    /// Unique among branches.
    pub id: String,
    /// The bus at the tap's end.
    pub from_bus: String,
    /// The bus at the other end.
    pub to_bus: String,
    /// What it is.
    pub kind: BranchKind,
    /// Series resistance.
    pub r_pu: f64,
    /// Series reactance.
    pub x_pu: f64,
    /// Total charging susceptance.
    pub b_pu: f64,
    /// Off-nominal turns ratio; 1 if absent.
    pub tap: Option<f64>,
    /// Phase shift: positive delays the `to` end.
    pub shift_deg: f64,
    /// Rating at peak. Absent or 0 means unrated.
    pub rating_mva: Option<f64>,
    /// Rating off-peak; the peak rating if absent or 0.
    pub offpeak_rating_mva: Option<f64>,
    /// What reinforcing it costs, in the user's currency.
    pub cost: Option<f64>,
    /// Route length.
    pub length_km: Option<f64>,
    /// Cost a km, relative to a reference line.
    pub expansion_factor: Option<f64>,
    /// How often it fails.
    pub failures_per_year: Option<f64>,
    /// How long a repair takes.
    pub repair_hours: Option<f64>,
    /// Open at both ends in every case.
    pub out_of_service: bool,
    /// Paid for by one customer, and so not priced.
    pub sole_use: bool,
    /// The voltage that its tap changer aims for, if it has one.
    pub tap_v_pu: Option<f64>,
    /// Whose voltage that is: an end, or a bus that a transformer joins to the `to` end. The `to` end if empty.
    pub tap_bus: String,
    /// How far from the target is near enough; three quarters of a step if absent.
    pub tap_band_pu: Option<f64>,
    /// The lowest ratio.
    pub tap_min: Option<f64>,
    /// The highest ratio.
    pub tap_max: Option<f64>,
    /// The ratio between two positions.
    pub tap_step: Option<f64>,
}

impl Branch {
    /// What stands in for no impedance. At 100 MVA it drops a millionth of the voltage and loses no
    /// MW, and unlike merging its buses it leaves the branch a flow and an outage of its own.
    pub const CLOSED_X_PU: f64 = 1e-6;

    /// Whether it has no impedance to speak of.
    pub fn is_ideal(&self) -> bool {
        self.r_pu.abs() + self.x_pu.abs() < 1e-10
    }

    /// Whether it has no reactance to speak of. A DC flow then gives it [`Self::CLOSED_X_PU`].
    pub fn lacks_reactance(&self) -> bool {
        self.x_pu.abs() < 1e-10
    }

    pub(crate) fn impedance_pu(&self) -> crate::Complex {
        if self.is_ideal() {
            crate::Complex::new(0.0, Self::CLOSED_X_PU)
        } else {
            crate::Complex::new(self.r_pu, self.x_pu)
        }
    }
}

/// Constant-power demand at a bus.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Load {
    /// Unique among loads.
    pub id: String,
    /// Where it connects.
    pub bus: String,
    /// Real power taken at peak.
    pub p_mw: f64,
    /// Reactive power taken at peak.
    pub q_mvar: f64,
    /// Real power taken off-peak; scaled from peak if absent.
    pub offpeak_p_mw: Option<f64>,
    /// Reactive power taken off-peak; scaled from peak if absent.
    pub offpeak_q_mvar: Option<f64>,
    /// Customer class.
    pub customer_class: String,
    /// The profile that it follows.
    pub profile: String,
    /// The part that may be cut in an outage, 0 to 1.
    pub interruptible_share: Option<f64>,
    /// Energy a year that it may go without.
    pub tolerable_eens_mwh: Option<f64>,
}

/// What a generator holds constant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Control {
    /// Voltage and angle: it balances its island.
    Slack,
    /// Voltage and real power.
    Voltage,
    /// Real and reactive power.
    #[default]
    Fixed,
}

/// A generator or a grid infeed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Generator {
    /// Unique among generators.
    pub id: String,
    /// Where it connects.
    pub bus: String,
    /// What it holds constant.
    pub control: Control,
    /// Real power given at peak. Only a slack may lack it.
    pub p_mw: Option<f64>,
    /// Reactive power given at peak. A fixed generator needs it.
    pub q_mvar: Option<f64>,
    /// The voltage that it holds. Only a fixed generator may lack it.
    pub v_pu: Option<f64>,
    /// Real power given off-peak; scaled from peak if absent.
    pub offpeak_p_mw: Option<f64>,
    /// Reactive power given off-peak; scaled from peak if absent.
    pub offpeak_q_mvar: Option<f64>,
    /// Least reactive power.
    pub q_min_mvar: Option<f64>,
    /// Most reactive power.
    pub q_max_mvar: Option<f64>,
    /// The profile that it follows.
    pub profile: String,
}

/// Which loads, generation and ratings apply.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scenario {
    /// The network as given.
    Peak,
    /// The off-peak fields, and the peak ones scaled where those are absent.
    OffPeak {
        /// Multiplies loads' MW and MVAr.
        load_scale: f64,
        /// Multiplies generators' MW and MVAr.
        generation_scale: f64,
    },
}

impl Scenario {
    /// The name that results and messages use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Peak => "peak",
            Self::OffPeak { .. } => "offpeak",
        }
    }

    /// The branch's rating in this scenario, if it has one.
    pub fn rating_mva(self, branch: &Branch) -> Option<f64> {
        let rated = |rating: Option<f64>| rating.filter(|&mva| mva > 0.0);
        match self {
            Self::Peak => rated(branch.rating_mva),
            Self::OffPeak { .. } => rated(branch.offpeak_rating_mva).or(rated(branch.rating_mva)),
        }
    }

    /// A load's power in this scenario.
    pub fn load_mw_mvar(self, load: &Load) -> [f64; 2] {
        match self {
            Self::Peak => [load.p_mw, load.q_mvar],
            Self::OffPeak { load_scale, .. } => [
                load.offpeak_p_mw.unwrap_or(load.p_mw * load_scale),
                load.offpeak_q_mvar.unwrap_or(load.q_mvar * load_scale),
            ],
        }
    }

    /// A generator's power in this scenario, as it is given.
    pub fn generation_mw_mvar(self, generator: &Generator) -> [f64; 2] {
        let [p_mw, q_mvar] = [generator.p_mw, generator.q_mvar].map(Option::unwrap_or_default);
        match self {
            Self::Peak => [p_mw, q_mvar],
            Self::OffPeak { generation_scale, .. } => [
                generator.offpeak_p_mw.unwrap_or(p_mw * generation_scale),
                generator.offpeak_q_mvar.unwrap_or(q_mvar * generation_scale),
            ],
        }
    }
}
