//! What a step, or one branch that opens or closes, adds to the right-hand side at its one or two buses.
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
//!
//! Closing a branch is the outage of one with the opposite admittance, which the matrix never held. Its ends may be in
//! pieces that are not on the stack together, so their `u` comes from the path. Where it is the only way to what it feeds,
//! a phase shift in it changes no flow, so it is given the one that leaves no angle across it in the base state.
//! [`super::feeds`] joins the corrections of a case that moves several branches.

use super::ac::FramedLink;
use super::readers::Setting;
use super::rounding::ROUNDING;
use crate::algebra::voltage::{Framed, Section};
use crate::cases::case::Case;
use crate::cases::solver::Step;
use crate::circuit::Circuit;
use crate::{Complex, magnitude};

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

enum Cause {
    /// `Δs`.
    Step(Complex),
    Outage {
        link: FramedLink,
        /// `z`.
        feed: [Complex; 2],
    },
}

/// A step, or one branch of a lane's case.
pub(super) struct Source {
    cause: Cause,
    pub(super) nodes: [usize; 2],
    /// By end, the piece in which it is updated. A link has that of its earlier node, where both are on the stack.
    pub(super) pieces: [usize; 2],
    /// The `u` at the ends of a branch that closes.
    pub(super) foreseen: Option<[Complex; 2]>,
    /// The last `δz`.
    pub(super) correction: [f64; 4],
    rows: [Rows; 2],
    /// The terms that lag one iteration behind, like the rest of `N`.
    lagged: [Complex; 2],
}

impl Source {
    fn new(circuit: &Circuit, cause: Cause, nodes: [usize; 2]) -> Self {
        Self {
            cause,
            nodes,
            pieces: [circuit.piece_of(nodes[0].min(nodes[1])); 2],
            foreseen: None,
            correction: [0.0; 4],
            rows: nodes.map(|node| Rows::at(circuit, node)),
            lagged: Default::default(),
        }
    }

    pub(super) fn step(circuit: &Circuit, step: Step) -> Self {
        let node = circuit.bus_nodes[step.bus];
        let power = Rows::at(circuit, node).keep(step.power_pu().conj());
        Self { lagged: [power, Complex::ZERO], ..Self::new(circuit, Cause::Step(power), [node, circuit.fixed_node()]) }
    }

    /// `place` is that of a link that the case opens.
    pub(super) fn opening(Setting { base, circuit, .. }: Setting<'_>, case: &Case, place: usize) -> Self {
        let (link, cause) =
            (&circuit.links[place], Cause::Outage { link: base.links[place], feed: Default::default() });
        let mut source = Self::new(circuit, cause, link.nodes);
        for end in [0, 1].into_iter().filter(|&end| case.cuts_off(circuit, link.buses[end])) {
            source.rows[end] = Rows::Neither;
        }
        source
    }

    pub(super) fn closing(
        Setting { base, circuit, voltages, .. }: Setting<'_>,
        branch: usize,
        is_radial: bool,
    ) -> Self {
        let (section, buses) = (Section::of(&circuit.network().branches[branch]), circuit.ends(branch));
        let (mut ends, nodes) = (buses.map(|bus| voltages[bus]), buses.map(|bus| circuit.bus_nodes[bus]));
        if is_radial {
            ends[1].shift(0.0, section.across(ends).lead_rad.rounded());
        }
        let Framed { admittance_pu: [[_, there], [back, _]], current_pu } = section.at(ends);
        let link = FramedLink {
            branch: branch as u32,
            nodes: nodes.map(|node| node as u32),
            slots: nodes.map(|node| base.slots[node]),
            across_pu: [-there, -back],
            current_pu: current_pu.map(|g| -g),
            flow_pu: 0.0,
        };
        Self {
            pieces: nodes.map(|node| circuit.piece_of(node)),
            foreseen: Some(Default::default()),
            ..Self::new(circuit, Cause::Outage { link, feed: Default::default() }, nodes)
        }
    }

    /// If it closes a branch: that branch, its flow, and how much of that may be rounding.
    pub(super) fn closed(&self) -> Option<(usize, f64, f64)> {
        let (Cause::Outage { link, .. }, Some(u)) = (&self.cause, self.foreseen) else { return None };
        let [from_pu, to_pu] = [0, 1].map(|end| magnitude((1.0 + u[end]) * current(link, end, u)));
        let rounding_pu = ROUNDING * magnitude(link.across_pu[0]) * u[0].l1_norm().max(u[1].l1_norm());
        Some((link.branch as usize, from_pu.max(to_pu), rounding_pu))
    }

    /// The power that it moves at first.
    pub(super) fn size_pu(&self) -> f64 {
        match self.cause {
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

    /// What it adds to the next right-hand side.
    pub(super) fn term(&self, end: usize) -> Complex {
        self.taking_part(
            end,
            match self.cause {
                Cause::Outage { feed, .. } => self.lagged[end] + feed[end],
                Cause::Step(_) => self.lagged[end],
            },
        )
    }

    /// `m u`.
    pub(super) fn drawn_by(&self, u: [Complex; 2]) -> [f64; 4] {
        let Cause::Outage { link, .. } = &self.cause else { return [0.0; 4] };
        flatten([0, 1].map(|end| self.rows[end].keep(link.current_change(end, u))))
    }

    /// `g(ũ) - z`.
    pub(super) fn shortfall(&self, trial: [Complex; 2]) -> [f64; 4] {
        let Cause::Outage { link, feed } = &self.cause else { return [0.0; 4] };
        flatten([0, 1].map(|end| self.rows[end].keep(current(link, end, trial)) - feed[end]))
    }

    /// Adds its correction to `z`.
    pub(super) fn correct(&mut self) {
        let (Cause::Outage { feed, .. }, [a, b, c, d]) = (&mut self.cause, self.correction) else { return };
        let change = [self.rows[0].keep(Complex::new(a, b)), self.rows[1].keep(Complex::new(c, d))];
        (*feed, self.correction) = ([feed[0] + change[0], feed[1] + change[1]], flatten(change));
    }

    /// Takes the new `u` at its buses, and returns the mismatch that its own terms leave at a live end.
    pub(super) fn update(&mut self, end: usize, u: [Complex; 2], advances: bool) -> f64 {
        let (lagged, unfed_pu) = match (&self.cause, self.rows[end]) {
            (Cause::Step(power), Rows::Both) => (power / (1.0 + u[end].conj()), 0.0),
            (Cause::Step(power), _) => (*power, 0.0),
            (Cause::Outage { link, feed }, rows) => {
                let drawn = current(link, end, u);
                // `N` counts the branch's current in `M u`, and this takes it out again.
                let lagged = if rows == Rows::Real { (u[end].conj() * drawn).re.into() } else { Complex::ZERO };
                (lagged, (rows.keep(drawn) - feed[end]).l1_norm())
            }
        };
        let mismatch_pu = unfed_pu + (lagged - self.lagged[end]).l1_norm();
        if advances {
            self.lagged[end] = lagged;
        }
        mismatch_pu
    }
}

fn current(link: &FramedLink, end: usize, u: [Complex; 2]) -> Complex {
    link.current_pu[end] + link.current_change(end, u)
}

fn flatten([from, to]: [Complex; 2]) -> [f64; 4] {
    [from.re, from.im, to.re, to.im]
}
