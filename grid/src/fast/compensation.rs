//! What each lane's case adds to the right-hand side at its one or two buses.
//!
//! [`super::iteration`] has the notation. A step adds `Δs / (1 + conj(u))`. An outage keeps the
//! branch in the matrix, and feeds its ends just the current `g` that it draws, so that the rest of
//! the network cannot tell that it is there. With `z` for that feed, `E` for the two ends and `Z` for
//! the 4 × 4 corner of `J⁻¹` at them, a solve with a trial `z` gives the ends `ũ`, and Woodbury's
//! identity gives the correction:
//!
//! ```text
//! (I - m Z) δz = g(ũ) - z
//! ```
//!
//! Both `ũ` and the effect of `δz` need only the ends' [path](super::path) in the elimination tree, so the correction
//! goes between the forward and backward sweeps and costs no further solve. Correcting `z`, rather than
//! finding it afresh, also removes the rounding of a nearly singular `I - m Z`.
//!
//! `det(I - m Z)` is the ratio of the Jacobian's determinant without the branch to that with it. Where it
//! is not positive, the base voltages are past the nose of the network that is left, and the iteration
//! would be drawn to a collapsed solution. Such a case is left to Newton.
//!
//! Where the outage cuts buses off, only the live end is fed. The dead buses go on following it, and
//! nothing that they do comes back.

use super::ac::{AcFactors, FramedLink};
use crate::Complex;
use crate::algebra::lanes::Pair;
use crate::cases::solver::Case;
use crate::circuit::Circuit;

/// Which of a bus's two equations take part.
#[derive(Clone, Copy, PartialEq)]
enum Rows {
    Both,
    /// It holds its voltage, and takes up reactive power itself.
    Real,
    Neither,
}

impl Rows {
    fn at(circuit: &Circuit, node: usize) -> Self {
        if node == circuit.fixed_node() {
            Self::Neither
        } else if circuit.holds_voltage(node) {
            Self::Real
        } else {
            Self::Both
        }
    }

    fn keep(self, value: Complex) -> Complex {
        match self {
            Self::Both => value,
            Self::Real => value.re.into(),
            Self::Neither => Complex::ZERO,
        }
    }
}

enum Cause<'a> {
    Nothing,
    /// `Δs`.
    Step(Complex),
    Outage {
        link: &'a FramedLink,
        /// `(I - m Z)⁻¹`.
        inverse: [[f64; 4]; 4],
        /// `z`.
        feed: [Complex; 2],
    },
}

/// One lane's case.
pub(super) struct Source<'a> {
    cause: Cause<'a>,
    pub(super) nodes: [usize; 2],
    /// That of the earlier node, where both have their `u` on the stack.
    pub(super) piece: usize,
    rows: [Rows; 2],
    /// The terms that lag one iteration behind, like the rest of `N`.
    lagged: [Complex; 2],
}

impl<'a> Source<'a> {
    pub(super) fn nothing(circuit: &Circuit) -> Self {
        Self {
            cause: Cause::Nothing,
            nodes: [circuit.fixed_node(); 2],
            piece: 0,
            rows: [Rows::Neither; 2],
            lagged: Default::default(),
        }
    }

    pub(super) fn new(base: &'a AcFactors, circuit: &Circuit, case: Case<'_>) -> Self {
        let mut source = Self::nothing(circuit);
        match case {
            Case::Step(step) => {
                source.nodes[0] = circuit.bus_nodes[step.bus];
                source.rows[0] = Rows::at(circuit, source.nodes[0]);
                source.lagged[0] = source.rows[0].keep(step.power_pu().conj());
                source.cause = Cause::Step(source.lagged[0]);
            }
            Case::Group(_) => {}
            Case::Outage(branch) => {
                let Some(place) = circuit.branch_links[branch] else { return source };
                let link = &circuit.links[place];
                source.nodes = link.nodes;
                for end in [0, 1].into_iter().filter(|&end| !circuit.topology.cuts_off(branch, link.buses[end])) {
                    source.rows[end] = Rows::at(circuit, link.nodes[end]);
                }
                source.cause =
                    Cause::Outage { link: &base.links[place], inverse: Default::default(), feed: Default::default() };
            }
        }
        source.piece = circuit.piece_of(source.nodes[0].min(source.nodes[1]));
        source
    }

    pub(super) fn is_outage(&self) -> bool {
        matches!(self.cause, Cause::Outage { .. })
    }

    /// The power that it moves at first.
    pub(super) fn size_pu(&self) -> f64 {
        match self.cause {
            Cause::Nothing => 0.0,
            Cause::Step(power) => power.l1_norm(),
            Cause::Outage { link, .. } => link.flow_pu,
        }
    }

    pub(super) fn is_live(&self, end: usize) -> bool {
        self.rows[end] != Rows::Neither
    }

    /// Without the parts that an end has no equation for.
    pub(super) fn taking_part(&self, end: usize, value: Complex) -> Complex {
        self.rows[end].keep(value)
    }

    /// `places` are those of its nodes in `x`.
    pub(super) fn write(&self, lane: usize, values: [Complex; 2], places: [usize; 2], x: &mut [Pair]) {
        for end in [0, 1].into_iter().filter(|&end| self.is_live(end)) {
            x[places[end]].add_to_lane(lane, self.taking_part(end, values[end]));
        }
    }

    /// What it adds to the next right-hand side.
    pub(super) fn terms(&self) -> [Complex; 2] {
        match self.cause {
            Cause::Outage { feed, .. } => [0, 1].map(|end| self.lagged[end] + feed[end]),
            _ => self.lagged,
        }
    }

    /// Takes the columns of `Z`, and says whether the iteration can be trusted with this case.
    pub(super) fn prepare(&mut self, responses: [[Complex; 2]; 4]) -> bool {
        let Cause::Outage { link, inverse, .. } = &mut self.cause else { return true };
        let columns = responses.map(|u| flatten([0, 1].map(|end| self.rows[end].keep(link.current_change(end, u)))));
        let determinant;
        (*inverse, determinant) =
            invert(std::array::from_fn(|i| std::array::from_fn(|j| f64::from(i == j) - columns[j][i])));
        determinant > 0.0
    }

    /// Takes `ũ`, corrects `z`, and returns `δz`.
    pub(super) fn correct(&mut self, trial: [Complex; 2]) -> [Complex; 2] {
        let Cause::Outage { link, inverse, feed } = &mut self.cause else { return Default::default() };
        let short = flatten([0, 1].map(|end| self.rows[end].keep(current(link, end, trial)) - feed[end]));
        let [a, b, c, d] = inverse.map(|[a, b, c, d]| (a * short[0] + b * short[1]) + (c * short[2] + d * short[3]));
        let change = [self.rows[0].keep(Complex::new(a, b)), self.rows[1].keep(Complex::new(c, d))];
        *feed = [feed[0] + change[0], feed[1] + change[1]];
        change
    }

    /// Takes the new `u` at its buses, and returns the mismatch that its own terms leave.
    pub(super) fn update(&mut self, u: [Complex; 2], advances: bool) -> f64 {
        let mut mismatch_pu = 0.0;
        for end in [0, 1] {
            let lagged = match (&self.cause, self.rows[end]) {
                (Cause::Nothing, _) | (_, Rows::Neither) => continue,
                (Cause::Step(power), Rows::Both) => power / (1.0 + u[end].conj()),
                (Cause::Step(power), Rows::Real) => *power,
                (Cause::Outage { link, feed, .. }, rows) => {
                    let drawn = current(link, end, u);
                    mismatch_pu += (rows.keep(drawn) - feed[end]).l1_norm();
                    // `N` counts the branch's current in `M u`, and this takes it out again.
                    if rows == Rows::Real { (u[end].conj() * drawn).re.into() } else { Complex::ZERO }
                }
            };
            mismatch_pu += (lagged - self.lagged[end]).l1_norm();
            if advances {
                self.lagged[end] = lagged;
            }
        }
        mismatch_pu
    }
}

fn current(link: &FramedLink, end: usize, u: [Complex; 2]) -> Complex {
    link.current_pu[end] + link.current_change(end, u)
}

pub(super) fn flatten([from, to]: [Complex; 2]) -> [f64; 4] {
    [from.re, from.im, to.re, to.im]
}

/// The inverse and the determinant, by Gauss-Jordan with row pivoting.
fn invert(mut matrix: [[f64; 4]; 4]) -> ([[f64; 4]; 4], f64) {
    let mut determinant = 1.0;
    let mut inverse: [[f64; 4]; 4] = std::array::from_fn(|i| std::array::from_fn(|j| f64::from(i == j)));
    for column in 0..4 {
        let size = |row: &usize| matrix[*row][column].abs();
        let pivot = (column..4).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(column);
        matrix.swap(column, pivot);
        inverse.swap(column, pivot);
        determinant *= if pivot == column { matrix[column][column] } else { -matrix[column][column] };
        let scale = 1.0 / matrix[column][column];
        let factors = matrix.map(|row| row[column]);
        for side in [&mut matrix, &mut inverse] {
            let unit = side[column].map(|entry| entry * scale);
            for (row, factor) in side.iter_mut().zip(factors) {
                *row = std::array::from_fn(|j| row[j] - factor * unit[j]);
            }
            side[column] = unit;
        }
    }
    (inverse, determinant)
}
