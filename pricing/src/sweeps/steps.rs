//! The rows of a table of charges, and the sweep that applies each row's step.

use headroom_grid::{Batch, Control, LANES, Lanes, State, Step, Sweep};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::operating::model::Solved;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::audit::StepRecord;
use crate::sweeps::sums::Ledger;
use crate::{Notice, Parameters, Result, Table};

/// A shard's rows are summed in at most this many groups, whatever the number of threads.
const MAX_GROUPS: usize = 32;
const MIN_GROUP_BATCHES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Kind {
    Demand,
    Generation,
}

/// Demand or generation at one bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Row {
    pub(crate) bus: usize,
    pub(crate) kind: Kind,
}

impl Row {
    pub(crate) fn kind_name(self) -> &'static str {
        match self.kind {
            Kind::Demand => "demand",
            Kind::Generation => "generation",
        }
    }

    /// σ: 1 for demand, -1 for generation.
    pub(crate) fn sign(self) -> f64 {
        if self.kind == Kind::Demand { 1.0 } else { -1.0 }
    }

    fn power_factor(self, parameters: &Parameters) -> f64 {
        if self.kind == Kind::Demand && !parameters.is_dc() { parameters.power_factor } else { 1.0 }
    }

    pub(crate) fn step_mva(self, parameters: &Parameters) -> f64 {
        parameters.step_mw / self.power_factor(parameters)
    }

    /// The row's step, withdrawn `times` times: -1 injects it.
    pub(crate) fn withdrawal(self, parameters: &Parameters, times: f64) -> Step {
        let power_factor = self.power_factor(parameters);
        let q_mvar = self.step_mva(parameters) * (1.0 - power_factor * power_factor).sqrt();
        Step { bus: self.bus, p_mw: -times * parameters.step_mw, q_mvar: -times * q_mvar }
    }

    /// What the row is charged on in a scenario: never negative, and in kW for a DC flow.
    pub(crate) fn size_kva(self, state: &State) -> f64 {
        let [p_mw, q_mvar] = match self.kind {
            Kind::Demand => state.powers().load[self.bus],
            Kind::Generation => [state.powers().generation[self.bus][0], 0.0],
        };
        1e3 * if state.model() == headroom_grid::FlowModel::Dc {
            p_mw.abs()
        } else {
            (p_mw * p_mw + q_mvar * q_mvar).sqrt()
        }
    }
}

impl Job<'_> {
    /// Demand at every live bus, each followed by generation if it has any but a slack.
    pub(crate) fn rows(self) -> Vec<Row> {
        let (circuit, network) = (self.circuit(), self.network());
        let mut generates = vec![false; network.buses.len()];
        for (unit, &bus) in network.generators.iter().zip(circuit.generator_buses()) {
            generates[bus] |= unit.control != Control::Slack;
        }
        let at = |bus: usize| {
            let generation = generates[bus].then_some(Row { bus, kind: Kind::Generation });
            std::iter::once(Row { bus, kind: Kind::Demand }).chain(generation)
        };
        (0..generates.len()).filter(|&bus| circuit.is_live(bus)).flat_map(at).collect()
    }

    /// Warns of the rows, by index, whose step has no solution.
    pub(crate) fn unsolved_notice(self, rows: &[Row], mut unsolved: Vec<usize>) -> Option<Notice> {
        unsolved.sort_unstable();
        unsolved.dedup();
        let names =
            unsolved.iter().map(|&at| format!("{} {}", self.network().buses[rows[at].bus].id, rows[at].kind_name()));
        Notice::listing(
            "unsolved_steps",
            "rows with no charge, because their step has no solution (try a smaller one)",
            names,
        )
    }
}

/// Up to [`LANES`] rows with their steps solved in each of `N` scenarios.
pub(crate) struct Stepped<'a, const N: usize> {
    /// Each lane's index in the shard's rows, and the row. `None` if the lane is empty or unsolved.
    pub(crate) rows: [Option<(usize, Row)>; LANES],
    pub(crate) batches: [&'a Batch; N],
}

impl<const N: usize> Stepped<'_, N> {
    /// A number for each lane's row, and 0 where there is none.
    #[inline(always)]
    pub(crate) fn lanes(&self, number: impl Fn(Row) -> f64) -> Lanes {
        Lanes(self.rows.map(|row| row.map_or(0.0, |(_, row)| number(row))))
    }
}

/// One shard's rows.
pub(crate) struct Rows {
    pub(crate) first: usize,
    pub(crate) rows: Vec<Row>,
    /// Whether a sweep keeps each end's MW and MVAr.
    pub(crate) wants_ends: bool,
}

impl Rows {
    /// This shard's share of all the rows.
    pub(crate) fn of(shard: &Shard<'_>) -> Self {
        Self::share(shard, &shard.job.rows())
    }

    pub(crate) fn share(shard: &Shard<'_>, all: &[Row]) -> Self {
        let share = shard.share(all.len());
        Self { first: share.start, ..Self::all(all[share].to_vec()) }
    }

    pub(crate) fn all(rows: Vec<Row>) -> Self {
        Self { first: 0, rows, wants_ends: false }
    }

    /// Solves every row's step in each scenario, and folds the batches with `visit`, which must be
    /// `#[inline(always)]`. Returns the folds in a fixed order, and the indices, among all rows, of
    /// those whose step has no solution.
    pub(crate) fn sweep<const N: usize, T: Send>(
        &self,
        shard: &Shard<'_>,
        solvers: [&Solved; N],
        step: impl Fn(usize, usize, Row) -> Step + Sync,
        start: impl Fn() -> T + Sync,
        visit: impl Fn(&mut T, &Stepped<'_, N>) + Sync,
    ) -> Result<(Vec<T>, Vec<usize>)> {
        let mut order: Vec<_> = self.rows.iter().copied().enumerate().collect();
        order.sort_by_key(|(_, row)| shard.job.circuit().locality(row.bus));
        let group_batches = order.len().div_ceil(LANES * MAX_GROUPS).max(MIN_GROUP_BATCHES);
        let fold = |sweeps: &mut [Sweep<'_>; N], group: &[(usize, Row)]| {
            let (mut folded, mut unsolved, mut records) = (start(), Vec::new(), [const { Vec::new() }; N]);
            for rows in group.chunks(LANES) {
                let mut batches = Vec::with_capacity(N);
                for (scenario, sweep) in sweeps.iter_mut().enumerate() {
                    let steps = rows.iter().map(|&(at, row)| (row, step(scenario, at, row)));
                    let batch = sweep.steps(steps.clone().map(|(_, step)| step), shard)?;
                    records[scenario].push(solvers[0].simd().run(
                        #[inline(always)]
                        || StepRecord::of(steps, batch),
                    ));
                    batches.push(batch);
                }
                let mut stepped = Stepped { rows: [None; LANES], batches: std::array::from_fn(|at| batches[at]) };
                for (lane, &(at, row)) in rows.iter().enumerate() {
                    let outcomes = stepped.batches.map(|batch| batch.outcome(lane));
                    shard.count_fallbacks(outcomes.iter().filter(|outcome| outcome.fell_back).count());
                    if outcomes.iter().all(|outcome| outcome.solved) {
                        stepped.rows[lane] = Some((at, row));
                    } else {
                        unsolved.push(self.first + at);
                    }
                }
                solvers[0].simd().run(
                    #[inline(always)]
                    || visit(&mut folded, &stepped),
                );
            }
            Ok((folded, unsolved, records))
        };
        let groups = order.par_chunks(group_batches * LANES).map_init(
            || solvers.map(|solver| if self.wants_ends { solver.sweep().with_ends() } else { solver.sweep() }),
            fold,
        );
        let (folds, unsolved, mut records): (Vec<_>, Vec<_>, Vec<_>) =
            groups.collect::<Result<Vec<_>>>()?.into_iter().collect();
        for (scenario, solver) in solvers.iter().enumerate() {
            let batches = records.iter_mut().flat_map(|group| std::mem::take(&mut group[scenario]));
            shard.evidence().add_sweep(&solver.name, batches.collect());
        }
        Ok((folds, unsolved.concat()))
    }

    /// These rows of the table of charges. A row that the ledger leaves out is blank.
    pub(crate) fn table(&self, job: Job<'_>, columns: &[&str], ledger: &Ledger) -> Table {
        let mut table = Table::new("charges", self.rows.len())
            .text("bus", |at| &job.network().buses[self.rows[at].bus].id)
            .text("kind", |at| self.rows[at].kind_name());
        for (column, name) in columns.iter().enumerate() {
            table = table.number(name, job.charge_unit(name), |at| ledger.charges(at).map(|charges| charges[column]));
        }
        Table { first_row: self.first, ..table }
    }

    /// Tells the audit of the largest charges and terms in a ledger that has been merged.
    pub(crate) fn rank(&self, shard: &Shard<'_>, columns: &[&str], ledger: &Ledger) {
        for (column, name) in columns.iter().enumerate() {
            let charges =
                self.rows.iter().enumerate().filter_map(|(at, &row)| Some((row, ledger.charges(at)?[column])));
            shard.evidence().rank_charges(["charge_2", "charge_offpeak"].contains(name), charges);
        }
        shard.evidence().rank_terms(ledger.largest_terms());
    }

    /// Adds ledgers up and emits these rows' charges, with their sizes at peak and, if given, off-peak.
    pub(crate) fn emit(
        &self,
        shard: &mut Shard<'_>,
        columns: &[&str],
        ledgers: impl IntoIterator<Item = Ledger>,
        states: &[&State],
    ) -> Result<Ledger> {
        let (job, ledger) = (shard.job, Ledger::merge(shard.job, &self.rows, ledgers));
        self.rank(shard, columns, &ledger);
        let mut table = self.table(job, columns, &ledger);
        let is_per_kw = table.columns[2].unit.contains("/kW/");
        for (name, state) in ["size", "offpeak_size"].into_iter().zip(states) {
            let size_kw = |row: Row| {
                1e3 * if row.kind == Kind::Demand { &state.powers().load } else { &state.powers().generation }[row.bus]
                    [0]
                .abs()
            };
            table = table.number(name, if is_per_kw { "kW" } else { "kVA" }, |at| {
                if is_per_kw { size_kw(self.rows[at]) } else { self.rows[at].size_kva(state) }
            });
        }
        shard.emit(table)?;
        if job.explains() {
            shard.charges.push(ledger.terms_table(job, &self.rows, columns));
        }
        Ok(ledger)
    }
}
