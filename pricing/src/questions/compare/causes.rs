//! Splitting each figure's movement between two runs into its causes.
//!
//! v(S) is a figure when the causes in S take their later inputs and the rest keep their earlier ones. Changing the causes
//! one at a time, in some order, leads from v(∅) to v(all), and each cause's step is its part in that order. Causes
//! interact, so a cause's part here is its mean over all orders, which is its Shapley value. Every order's parts add up to
//! the movement, and so does their mean.
//!
//! An order counts only if the figure is known at each of its steps. With f(S) such orders from ∅ up to S, and g(S) from
//! S up to all,
//!
//! ```text
//! part(c) = Σ f(S) g(S + c) (v(S + c) - v(S)) / f(all),  over the sets S that lack c
//! ```

use std::collections::HashMap;

use rust_decimal::prelude::ToPrimitive;

use super::{Key, charges, sites};
use crate::operating::Cause;
use crate::results::{Cell, Column, ColumnKind, Notice, Order, Result, Table, apportioned, money};

/// By row, its main figure and then each of its own charges.
type Figures = Vec<Vec<Option<f64>>>;

/// Two runs' tables of site tariffs, tariffs, charges or shares, and those of runs that lie between them.
pub struct Movement {
    key_column: String,
    keys: Vec<Key>,
    /// That of the main figure.
    unit: String,
    has_sites: bool,
    charges: Vec<Column>,
    causes: Vec<Cause>,
    stored: [Figures; 2],
    /// By set of causes, with a bit for each.
    between: Vec<Option<Figures>>,
}

/// One figure's movement.
struct Split {
    row: usize,
    figure: usize,
    change: f64,
    /// By [`Cause::ALL`], and then what no cause accounts for.
    parts: Vec<f64>,
    /// Whether any order could be followed.
    is_known: bool,
}

/// Each row with its main figure, and that figure's unit.
fn main_figures(table: &Table) -> (Vec<(Key, Option<f64>)>, String) {
    if sites::has_sites(table) {
        let bill = |row: usize| ((table.text_at(row, "site").into(), String::new()), sites::bill(table, row).to_f64());
        return ((0..table.rows.len()).map(bill).collect(), "money/year".into());
    }
    let (rows, unit) = charges::read(table);
    (rows.into_iter().map(|(key, figures)| (key, figures.main)).collect(), unit)
}

/// The mean over orders, by cause. `values` is by set. `None` if no order can be followed.
fn mean_parts(values: &[Option<f64>]) -> Option<Vec<f64>> {
    let (all, count) = (values.len() - 1, values.len().ilog2() as usize);
    let orders = |start: usize| {
        let mut orders = vec![0.0; values.len()];
        for set in (0..=all).map(|step| step ^ start).filter(|&set| values[set].is_some()) {
            let nearer = (0..count).map(|cause| 1 << cause).filter(|bit| (set ^ start) & bit != 0);
            orders[set] = nearer.map(|bit| orders[set ^ bit]).sum::<f64>() + f64::from(set == start);
        }
        orders
    };
    let (up, down) = (orders(0), orders(all));
    let part = |bit: usize| {
        let steps = (0..=all)
            .filter(|set| set & bit == 0)
            .filter_map(|set| Some(up[set] * down[set | bit] * (values[set | bit]? - values[set]?)));
        steps.sum::<f64>() / up[all]
    };
    (up[all] > 0.0).then(|| (0..count).map(|cause| part(1 << cause)).collect())
}

impl Movement {
    /// `causes` are those in which the runs' inputs may differ.
    pub fn new(before: &Table, after: &Table, causes: &[Cause]) -> Self {
        let (has_sites, (later, unit)) = (sites::has_sites(after), main_figures(after));
        let mut keys: Vec<_> = main_figures(before).0.into_iter().chain(later).map(|(key, _)| key).collect();
        let mut seen = std::collections::HashSet::new();
        keys.retain(|key| seen.insert(key.clone()));
        let is_charge = |column: &&Column| match has_sites || after.column("tariff").is_some() {
            true => column.kind == ColumnKind::Decimal,
            false => column.name.starts_with("charge"),
        };
        let mut movement = Self {
            key_column: after.columns.first().map(|column| column.name.clone()).unwrap_or_default(),
            keys,
            unit,
            has_sites,
            charges: after
                .columns
                .iter()
                .filter(is_charge)
                .filter(|column| before.columns.contains(column))
                .cloned()
                .collect(),
            causes: Cause::ALL.iter().copied().filter(|cause| causes.contains(cause)).collect(),
            stored: Default::default(),
            between: Vec::new(),
        };
        movement.stored = [before, after].map(|table| movement.figures(table));
        movement.between = vec![None; 1 << movement.causes.len()];
        for (set, figures) in [0, movement.between.len() - 1].into_iter().zip(&movement.stored) {
            movement.between[set] = Some(figures.clone());
        }
        movement
    }

    fn figures(&self, table: &Table) -> Figures {
        let main: HashMap<_, _> = main_figures(table).0.into_iter().collect();
        let rows: HashMap<_, _> =
            (0..table.rows.len()).map(|row| ((table.rows[row][0].text(), table.text_at(row, "kind")), row)).collect();
        let of = |key: &Key| {
            // A site that is not there pays nothing.
            let main = main.get(key).copied().unwrap_or(self.has_sites.then_some(0.0));
            let row = rows.get(&(key.0.as_str(), key.1.as_str()));
            [main].into_iter().chain(self.charges.iter().map(|column| table.number_at(*row?, &column.name))).collect()
        };
        self.keys.iter().map(of).collect()
    }

    /// Each set of its causes, from none to all.
    pub fn blends(&self) -> Vec<Vec<Cause>> {
        let members = |set: usize| {
            (0..self.causes.len()).filter(|cause| set >> cause & 1 == 1).map(|cause| self.causes[cause]).collect()
        };
        (0..self.between.len()).map(members).collect()
    }

    /// Gives it the table of the run that takes the later inputs for one of [`Self::blends`]. For none and for all, it
    /// has the two runs' own until it is given others.
    pub fn add(&mut self, taken: &[Cause], table: &Table) {
        let set: usize =
            (0..self.causes.len()).filter(|&cause| taken.contains(&self.causes[cause])).map(|cause| 1 << cause).sum();
        self.between[set] = Some(self.figures(table));
    }

    fn split(&self, row: usize, figure: usize) -> Option<Split> {
        let change = self.stored[1][row][figure]? - self.stored[0][row][figure]?;
        let values: Vec<_> = self.between.iter().map(|figures| figures.as_ref()?[row][figure]).collect();
        let (found, mut parts) = (mean_parts(&values), vec![0.0; Cause::ALL.len() + 1]);
        self.causes.iter().zip(found.iter().flatten()).for_each(|(&cause, &part)| parts[cause as usize] = part);
        let accounted = found.as_ref().and_then(|_| Some(values[values.len() - 1]? - values[0]?));
        parts[Cause::ALL.len()] = change - accounted.unwrap_or(0.0);
        Some(Split { row, figure, change, parts, is_known: found.is_some() })
    }

    /// The tables `causes`, of each row's main figure with the biggest movers first, and `charge_causes`, of each of its
    /// own charges that any cause moved. A warning names the rows that could not be split.
    pub fn tables(&self) -> Result<([Table; 2], Option<Notice>)> {
        let mut mains: Vec<_> = (0..self.keys.len()).filter_map(|row| self.split(row, 0)).collect();
        mains.order_by(|a, b| b.change.abs().total_cmp(&a.change.abs()));
        let each =
            mains.iter().flat_map(|main| (1..=self.charges.len()).filter_map(|figure| self.split(main.row, figure)));
        let each: Vec<_> = each.filter(|split| split.parts.iter().any(|&part| part != 0.0)).collect();
        let cells = |split: &Split, is_money: bool| -> Result<Vec<Cell>> {
            if !is_money {
                return Ok([split.change].iter().chain(&split.parts).map(|&number| number.into()).collect());
            }
            let change = money(split.change)?;
            Ok([change].into_iter().chain(apportioned(&split.parts, change)?).map(Cell::from).collect())
        };
        let filled = |table: Table, splits: &[Split], is_money: bool, unit: &str| -> Result<Table> {
            let cells = splits.iter().map(|split| cells(split, is_money)).collect::<Result<Vec<_>>>()?;
            let kind = if is_money { ColumnKind::Decimal } else { ColumnKind::Number };
            let names = ["change"].into_iter().chain(Cause::ALL.iter().map(|cause| cause.name())).chain(["other"]);
            let table = names
                .enumerate()
                .fold(table, |table, (place, name)| table.with(name, kind, unit, |line| cells[line][place].clone()));
            table.check_finite().map(|()| table)
        };
        let by_charge = (self.keyed("charge_causes", &each))
            .text("charge", |line| &self.charges[each[line].figure - 1].name)
            .text("unit", |line| &self.charges[each[line].figure - 1].unit);
        let unknown = mains.iter().filter(|split| !split.is_known).map(|split| &self.keys[split.row].0);
        Ok((
            [
                filled(self.keyed("causes", &mains), &mains, self.has_sites, &self.unit)?,
                filled(by_charge, &each, false, "")?,
            ],
            Notice::listing(
                "unsplit_movements",
                "rows that no order of the causes can price, whose movement is under `other`",
                unknown,
            ),
        ))
    }

    fn keyed(&self, name: &str, splits: &[Split]) -> Table {
        let table = Table::new(name, splits.len()).text(&self.key_column, |line| &self.keys[splits[line].row].0);
        if self.has_sites { table } else { table.text("kind", |line| &self.keys[splits[line].row].1) }
    }
}

#[cfg(test)]
mod tests {
    use super::mean_parts;

    #[test]
    fn an_interaction_is_shared_equally_unless_only_one_order_can_be_followed() {
        assert_eq!(mean_parts(&[Some(2.0), Some(3.0), Some(4.0), Some(6.0)]), Some(vec![1.5, 2.5]));
        assert_eq!(mean_parts(&[Some(2.0), None, Some(4.0), Some(7.0)]), Some(vec![3.0, 2.0]));
        assert_eq!(mean_parts(&[Some(2.0), None, None, Some(7.0)]), None);
        let all_three = (0..8).map(|set| Some(if set == 7 { 6.0 } else { 0.0 }));
        assert_eq!(mean_parts(&Vec::from_iter(all_three)), Some(vec![2.0; 3]));
    }
}
