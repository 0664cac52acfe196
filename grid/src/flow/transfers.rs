//! How the intact network's DC flows answer to added load, which the slacks supply.

use crate::Complex;
use crate::circuit::Circuit;
use crate::circuit::cut::Cut;
use crate::fast::Factored;
use crate::flow::dc::Dc;

/// A circuit's DC equations, factorised.
pub struct DcTransfers<'a> {
    circuit: &'a Circuit,
    factored: Factored<'a>,
    /// By link.
    susceptances_pu: Vec<f64>,
}

impl<'a> DcTransfers<'a> {
    /// Factorises the equations.
    pub fn new(circuit: &'a Circuit) -> Self {
        let dc = Dc::new(circuit);
        let susceptances_pu = circuit.links.iter().map(|link| dc.susceptance_pu(link)).collect();
        Self { circuit, factored: Factored::new(dc.matrix(&Cut::default())), susceptances_pu }
    }

    /// By branch, the change of its flow from its `from` end when each bus takes this much more. Load at a slack or at a
    /// dead bus changes nothing. `None` if the equations are singular.
    pub fn flows_mw(&self, load_mw: impl Fn(usize) -> f64) -> Option<Vec<f64>> {
        let injections: Vec<_> = self.circuit.node_buses.iter().map(|&bus| Complex::from(-load_mw(bus))).collect();
        let angles = if injections.is_empty() { Vec::new() } else { self.factored.solve(&injections)? };
        // The slacks' node comes after all those that are solved for.
        let angle = |node: usize| angles.get(node).map_or(0.0, |angle| angle.re);
        let mut flows_mw = vec![0.0; self.circuit.network().branches.len()];
        for (link, susceptance_pu) in self.circuit.links.iter().zip(&self.susceptances_pu) {
            flows_mw[link.branch] = susceptance_pu * (angle(link.nodes[0]) - angle(link.nodes[1]));
        }
        Some(flows_mw)
    }
}
