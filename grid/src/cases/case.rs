//! One change to a solved state.

use crate::algebra::lanes::LANES;
use crate::cases::solver::Step;
use crate::circuit::Circuit;
use crate::circuit::switching::Switching;

#[derive(Debug)]
pub(crate) enum Case {
    Step(Step),
    /// One branch out, which is most cases, and needs no search.
    Outage(usize),
    /// Any other list of moves.
    Switched(Switching),
}

impl Case {
    pub(crate) fn outages(circuit: &Circuit, outages: &[&[usize]]) -> Vec<Self> {
        assert!(outages.len() <= LANES, "a batch holds at most {LANES} cases");
        let case = |moves: &&[usize]| match **moves {
            [only] if only < circuit.closing(0) => Self::Outage(only),
            _ => Self::Switched(Switching::new(circuit, moves)),
        };
        outages.iter().map(case).collect()
    }

    /// The buses that it cuts off.
    pub(crate) fn dead_buses<'a>(&'a self, circuit: &'a Circuit) -> &'a [usize] {
        match self {
            Self::Step(_) => &[],
            Self::Outage(branch) => circuit.topology.cut_off(*branch),
            Self::Switched(switching) => &switching.dead_buses,
        }
    }

    #[inline(always)]
    pub(crate) fn cuts_off(&self, circuit: &Circuit, bus: usize) -> bool {
        match self {
            Self::Step(_) => false,
            Self::Outage(branch) => circuit.topology.cuts_off(*branch, bus),
            Self::Switched(switching) => switching.is_dead(bus),
        }
    }

    /// Shows `visit` each branch that it leaves with no flow, some of them twice.
    pub(crate) fn each_idled(&self, circuit: &Circuit, visit: impl FnMut(usize)) {
        match self {
            Self::Step(_) => {}
            Self::Outage(branch) => circuit.topology.idled(*branch).for_each(visit),
            Self::Switched(switching) => switching.idled(circuit).for_each(visit),
        }
    }

    pub(crate) fn closes(&self) -> bool {
        matches!(self, Self::Switched(switching) if !switching.closed.is_empty())
    }

    pub(crate) fn suits_base_factors(&self, circuit: &Circuit) -> bool {
        !matches!(self, Self::Switched(switching) if !switching.suits_base_factors(circuit))
    }
}
