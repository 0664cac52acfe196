//! How flows answer to a little more power at every bus, from one transposed solve.
//!
//! With `J u = Δs` as in [`crate::flow::jacobian`], a weighted sum of flows changes by `cᵀ u`, and so by
//! `λᵀ Δs` where `Jᵀ λ = c`. At the end of a branch that carries more, `conj(S) = (1 + conj(u)) g`, so
//!
//! ```text
//! dF = |g| a + Re(conj(g) Σ m u) / |g|
//! ```
//!
//! In DC, `dF = sign(P) b (θ[from] - θ[to])`.

use crate::algebra::voltage::Framed;
use crate::circuit::Circuit;
use crate::fast::Factored;
use crate::flow::dc::Dc;
use crate::flow::jacobian::Linearisation;
use crate::flow::state::{FlowModel, State};
use crate::{Complex, magnitude};

/// A flow that ties with none has no direction in which to have a slope.
const IDLE_PU: f64 = crate::TIE_MVA / crate::BASE_MVA;

/// A state's Jacobian, ready for transposed solves.
pub struct Sensitivity<'a> {
    state: &'a State,
    transposed: Factored<'a>,
}

impl State {
    /// Factorises the transposed Jacobian.
    pub fn sensitivity(&self) -> Sensitivity<'_> {
        let jacobian = match self.model() {
            FlowModel::Ac => Linearisation::new(self.circuit(), &self.voltages, &self.cut).jacobian(),
            FlowModel::Dc => Dc::new(self.circuit()).matrix(&self.cut),
        };
        Sensitivity { state: self, transposed: Factored::new(jacobian.pinning_dead(&self.cut).transposed()) }
    }
}

impl Sensitivity<'_> {
    /// By bus, the change of `Σ weight × F` for each MW and for each MVAr injected. It is 0 at a slack
    /// and at a dead bus. `None` if the Jacobian is singular.
    pub fn of(&self, weights: impl IntoIterator<Item = (usize, f64)>) -> Option<Vec<[f64; 2]>> {
        let (circuit, cut) = (self.state.circuit(), &self.state.cut);
        let mut gradient = vec![Complex::ZERO; circuit.fixed_node() + 1];
        for (branch, weight) in weights {
            let Some(link) =
                circuit.branch_links[branch].map(|link| &circuit.links[link]).filter(|link| cut.spares(link))
            else {
                continue;
            };
            match self.state.model() {
                FlowModel::Ac => {
                    for (node, slope) in link.nodes.into_iter().zip(self::gradient(link.at(&self.state.voltages))) {
                        gradient[node] += slope * weight;
                    }
                }
                FlowModel::Dc => {
                    let dc = Dc::new(circuit);
                    let flow_pu = dc.flow_pu(link, &self.state.voltages);
                    let sign = if flow_pu.abs() > IDLE_PU { flow_pu.signum() } else { 0.0 };
                    let slope = weight * sign * dc.susceptance_pu(link);
                    gradient[link.nodes[0]] += slope;
                    gradient[link.nodes[1]] -= slope;
                }
            }
        }
        Some(by_bus(circuit, self.transposed.solve(&gradient[..circuit.fixed_node()])?))
    }
}

/// `c` for one AC link's flow, at its two ends.
pub(crate) fn gradient(Framed { admittance_pu, current_pu }: Framed) -> [Complex; 2] {
    let end = usize::from(current_pu[1].norm_sqr() > current_pu[0].norm_sqr());
    let size = magnitude(current_pu[end]);
    if size <= IDLE_PU {
        return Default::default();
    }
    let mut gradient = admittance_pu[end].map(|m| current_pu[end] * m.conj() / size);
    gradient[end] += size;
    gradient
}

/// The slopes for MW and for MVAr, from `λ` by node.
pub(crate) fn by_bus(circuit: &Circuit, adjoint: impl IntoIterator<Item = Complex>) -> Vec<[f64; 2]> {
    let mut slopes = vec![[0.0; 2]; circuit.roles.len()];
    for (node, (&bus, adjoint)) in circuit.node_buses.iter().zip(adjoint).enumerate() {
        slopes[bus] = [adjoint.re, if circuit.holds_voltage(node) { 0.0 } else { -adjoint.im }];
    }
    slopes
}
