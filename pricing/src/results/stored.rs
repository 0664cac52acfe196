//! The edge between typed charges and the table `charges`, which is how runs are stored and shown.

use super::{Charge, Charges, Component, Error, Result, Side, Sizes, Table, Unit};

const NAME: &str = "charges";
const NET_KW: &str = "net_kw";
const NET_KVAR: &str = "net_kvar";
const INTERRUPTIBLE: &str = "interruptible_size";
const RUN_COUNT: &str = "run_count";

impl Charges {
    /// Adds a column for each component. `charge` gives the one in each of the table's rows.
    pub(crate) fn add_rates<'a>(&self, table: Table, charge: impl Fn(usize) -> Option<&'a Charge>) -> Table {
        self.components.iter().enumerate().fold(table, |table, (place, component)| {
            table.number(component.column(), &component.unit(self.unit).yearly(), |row| charge(row)?.rate(place))
        })
    }

    /// `own_columns` adds those of the method.
    pub(crate) fn table(&self, own_columns: impl FnOnce(Table) -> Table) -> Table {
        let (rows, unit) = (&self.rows, self.unit.name());
        let table = Table { first_row: self.first_row, ..Table::new(NAME, rows.len()) }
            .text("bus", |row| &rows[row].bus)
            .text("kind", |row| rows[row].side.name());
        let table = self.add_rates(table, |row| rows.get(row)).number("size", unit, |row| rows[row].sizes.size);
        self.add_quantities(own_columns(table.number_if_any("offpeak_size", unit, |row| rows[row].sizes.offpeak)))
    }

    /// These come last, after any column that an earlier release had.
    fn add_quantities(&self, table: Table) -> Table {
        table
            .number_if_any(NET_KW, "kW", |row| self.rows[row].sizes.net_kw)
            .number_if_any(NET_KVAR, "kVAr", |row| self.rows[row].sizes.net_kvar)
            .number_if_any(INTERRUPTIBLE, self.unit.name(), |row| self.rows[row].sizes.interruptible)
    }

    /// A table of the same rows and components, with these rates in place of its own, as the mean of so many runs.
    pub(crate) fn written_over(&self, mut table: Table, run_counts: &[usize]) -> Table {
        for (place, component) in self.components.iter().enumerate() {
            let Some(column) = table.column(component.column()) else { continue };
            table.rows.iter_mut().zip(&self.rows).for_each(|(cells, charge)| cells[column] = charge.rate(place).into());
        }
        let table = table.without(&[RUN_COUNT, NET_KW, NET_KVAR, INTERRUPTIBLE]);
        self.add_quantities(table.number(RUN_COUNT, "", |row| run_counts[row]))
    }

    /// Reads back what [`Self::table`] wrote, in this release or an earlier one.
    pub(crate) fn from_table(table: &Table) -> Result<Self> {
        let unfit = || Error::Unfit(format!("the table {:?} does not hold charges", table.name));
        let components = components_of(table);
        let first = components.first().and_then(|component| table.column(component.column())).ok_or_else(unfit)?;
        let unit = [Unit::Kva, Unit::Kw].into_iter().find(|unit| unit.yearly() == table.columns[first].unit);
        let charge = |row: usize| {
            let text = |column: &str| Some(table.rows[row].get(table.column(column)?)?.text());
            let number = |column: &str| table.number_at(row, column);
            Some(Charge {
                bus: text("bus")?.into(),
                side: Side::BOTH.into_iter().find(|side| Some(side.name()) == text("kind"))?,
                rates: components.iter().map(|component| number(component.column())).collect(),
                sizes: Sizes {
                    size: number("size").unwrap_or(0.0),
                    offpeak: number("offpeak_size"),
                    net_kw: number(NET_KW),
                    net_kvar: number(NET_KVAR),
                    interruptible: number(INTERRUPTIBLE),
                },
            })
        };
        let rows = (0..table.rows.len()).map(charge).collect::<Option<_>>().ok_or_else(unfit)?;
        Ok(Self { unit: unit.ok_or_else(unfit)?, components, first_row: table.first_row, rows })
    }
}

/// In the order of the columns. Beside a whole charge, those for kW and kVAr are its parts.
fn components_of(table: &Table) -> Vec<Component> {
    let twins = match table.column(Component::Whole.column()) {
        Some(_) => [Component::Real, Component::Reactive],
        None => [Component::RealPart, Component::ReactivePart],
    };
    let named = |name: &str| Component::ALL.into_iter().find(|one| one.column() == name && !twins.contains(one));
    table.columns.iter().filter_map(|column| named(&column.name)).collect()
}

impl Table {
    /// The one figure that stands for a row of charges: all that its next kVA would pay.
    pub fn headline(&self, row: usize) -> Option<f64> {
        let components = components_of(self).into_iter().filter(|component| component.is_headline());
        components.map(|component| self.number_at(row, component.column())).reduce(|sum, rate| Some(sum? + rate?))?
    }
}
