//! `drm`: the distribution reinforcement model, or 500 MW model (Wang 4.4).
//!
//! A level's yardstick is `A × cost / system peak / diversity × (1 + losses)`. Demand at a bus pays the
//! sum of its level's and those above. A class pays `100 × yardstick × coincidence factor / (kWh per kW)`
//! pence a kWh: Wang's figure 4.2 divides, where his equation 4.6 is misprinted as a product.

use serde::{Deserialize, Serialize};

use crate::costs::Assets;
use crate::methods::{CHARGES, Method};
use crate::operating::{ClassFigure, Inputs, OperatingPoint, Row, When};
use crate::results::{Component, Error, Order, Result, Side, Sizes, Table, Unit, check_option, named_if};
use crate::stages::{Stage, Staged};
use crate::sweeps::{Sheet, Work};

/// The circuits at one voltage, or the transformers down to it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Level {
    /// Its name.
    pub id: String,
    /// The voltage that it delivers at.
    pub kv: f64,
    /// The cost of its assets.
    pub cost: f64,
    /// Its diversity factor, if it has its own.
    pub diversity: Option<f64>,
    /// Its losses at peak, as a fraction.
    pub losses: Option<f64>,
}

/// Options of `drm`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DrmOptions {
    /// In place of the network's own levels.
    pub levels: Vec<Level>,
    /// The diversity factor of a level that has none of its own.
    pub diversity: f64,
    /// The transmission exit charge, in money a kW a year.
    pub exit_charge: f64,
    /// The peak that costs are spread over, in place of the network's load.
    pub system_peak_mw: Option<f64>,
}

impl Default for DrmOptions {
    fn default() -> Self {
        Self { levels: Vec::new(), diversity: 1.06, exit_charge: 0.0, system_peak_mw: None }
    }
}

impl Method for DrmOptions {
    fn check(&self) -> Result<()> {
        check_option("diversity", self.diversity, 1.0..=100.0)?;
        check_option("exit_charge", self.exit_charge, 0.0..=1e9)?;
        check_option("system_peak_mw", self.system_peak_mw.unwrap_or(1.0), 1e-3..=1e7)?;
        self.levels.iter().enumerate().try_for_each(|(row, level)| {
            let check = |field: &str, value: f64, range| check_option(&format!("levels[{row}].{field}"), value, range);
            check("kv", level.kv, 0.0..=2_000.0)?;
            check("cost", level.cost, 0.0..=1e15)?;
            check("diversity", level.diversity.unwrap_or(1.0), 1.0..=100.0)?;
            check("losses", level.losses.unwrap_or(0.0), 0.0..=0.5)
        })
    }

    fn plan(&self, inputs: Inputs<'_>) -> Result<Vec<Stage>> {
        self.levels.is_empty().then(|| Assets::required(inputs)).transpose()?;
        self.peak_mw(inputs).map(|_| vec![Stage::single(CHARGES)])
    }

    fn idle_options(&self, _: Inputs<'_>) -> Vec<String> {
        let all_have_own = !self.levels.is_empty() && self.levels.iter().all(|level| level.diversity.is_some());
        named_if([("--diversity", all_have_own && self.diversity != Self::default().diversity)])
    }

    fn run(&self, work: &mut Work<'_>) -> Staged {
        work.last_stage(CHARGES, |work| {
            let (inputs, rows, peak) = (work.inputs, work.inputs.rows(), work.inputs.point(When::Peak)?);
            let (peak_mw, annuity) = (self.peak_mw(inputs)?, inputs.annuity_factor());
            let given = self.levels.iter().map(|level| Level { cost: inputs.indexed(level.cost), ..level.clone() });
            let mut levels =
                if self.levels.is_empty() { network_levels(inputs, &peak, peak_mw) } else { given.collect() };
            levels.order_by(|a, b| b.kv.total_cmp(&a.kv));
            let yardstick = |(place, level): (usize, &Level)| {
                let per_kw = annuity * level.cost / (1e3 * peak_mw) + if place == 0 { self.exit_charge } else { 0.0 };
                per_kw / level.diversity.unwrap_or(self.diversity) * (1.0 + level.losses.unwrap_or(0.0))
            };
            let yardsticks = Yardsticks { own: levels.iter().enumerate().map(yardstick).collect(), levels };

            if self.levels.is_empty() { work.report_priced_base(&[&peak]) } else { work.report_base(&[&peak]) }?;
            yardsticks.report(work)?;
            let rate = |Row { bus, side }: Row| {
                if side == Side::Demand { yardsticks.of_kv(inputs.buses()[bus].kv) } else { 0.0 }
            };
            let sizes = |_, row: Row| Sizes::net(peak.power(row).p_mw);
            let sheet = Sheet::new(&rows, &[Component::Whole], Unit::Kw, sizes);
            work.emit_charges(&sheet.charges(inputs, 0..rows.len(), |place| Some(vec![rate(rows[place])])), |table| {
                table
            })
        })
    }
}

impl DrmOptions {
    fn peak_mw(&self, inputs: Inputs<'_>) -> Result<f64> {
        let peak_mw = self.system_peak_mw.unwrap_or_else(|| inputs.system_peak_mw());
        if peak_mw > 0.0 { Ok(peak_mw) } else { Err(Error::Unfit("drm needs some load, or --system-peak-mw".into())) }
    }
}

/// The circuits at each voltage, and the transformers between each pair, from the top down.
fn network_levels(inputs: Inputs<'_>, peak: &OperatingPoint, peak_mw: f64) -> Vec<Level> {
    // Each with the voltage that it takes from.
    let (mut levels, costs): (Vec<(f64, Level)>, _) = (Vec::new(), inputs.costs());
    for (branch, _) in Assets::new(inputs, When::Peak).priced() {
        let [from, to] = inputs.circuit().ends(branch).map(|bus| inputs.buses()[bus].kv);
        let (kv, upper, flow) = (from.min(to), from.max(to), peak.state().flows()[branch]);
        let place = levels.iter().position(|(other, level)| (*other, level.kv) == (upper, kv)).unwrap_or_else(|| {
            let id = if kv == upper { format!("{kv} kV circuits") } else { format!("{upper}/{kv} kV transformers") };
            levels.push((upper, Level { id, kv, ..Level::default() }));
            levels.len() - 1
        });
        levels[place].1.cost += costs[branch].unwrap_or(0.0);
        *levels[place].1.losses.get_or_insert(0.0) += (flow.p_from_mw + flow.p_to_mw) / peak_mw;
    }
    levels.order_by(|a, b| b.1.kv.total_cmp(&a.1.kv).then(b.0.total_cmp(&a.0)));
    levels.into_iter().map(|(_, level)| level).collect()
}

/// The levels from the top down, and each one's own yardstick.
struct Yardsticks {
    levels: Vec<Level>,
    own: Vec<f64>,
}

impl Yardsticks {
    /// The sum of the first few.
    fn of_first(&self, count: usize) -> f64 {
        self.own[..count].iter().fold(0.0, |sum, own| sum + own)
    }

    fn of_kv(&self, kv: f64) -> f64 {
        self.of_first(self.levels.partition_point(|level| level.kv >= kv))
    }

    fn report(&self, work: &mut Work<'_>) -> Result<()> {
        let (inputs, levels, unit) = (work.inputs, &self.levels, Unit::Kw.yearly());
        work.emit(
            Table::new("levels", levels.len())
                .text("level", |level| &levels[level].id)
                .number("kv", "kV", |level| levels[level].kv)
                .number("cost", "money", |level| levels[level].cost)
                .number("losses", "", |level| levels[level].losses)
                .number("own_yardstick", &unit, |level| self.own[level])
                .number("yardstick", &unit, |level| self.of_first(level + 1)),
        )?;
        let kw_per_kwh = |class| {
            Some(
                inputs.class_figure(class, ClassFigure::CoincidenceFactor)?
                    / inputs.class_figure(class, ClassFigure::KwhPerKw)?,
            )
        };
        let classes: Vec<_> = inputs.classes().filter_map(|class| Some((class, kw_per_kwh(class)?))).collect();
        if classes.is_empty() {
            return Ok(());
        }
        work.emit(
            Table::new("classes", classes.len() * levels.len())
                .text("class", |row| classes[row / levels.len()].0)
                .text("level", |row| &levels[row % levels.len()].id)
                .number("p_per_kwh", "p/kWh", |row| {
                    100.0 * self.of_first(row % levels.len() + 1) * classes[row / levels.len()].1
                }),
        )
    }
}
