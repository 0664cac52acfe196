//! Step 2: each site's Charge 1, from the nodes that it is connected to.

use std::collections::HashMap;

use super::check::linked;
use super::{TariffTables, refusal};
use crate::operating::exceeds;
use crate::results::{Error, Result};

/// A node with its Charge 1 and its net load at peak.
#[derive(Clone)]
pub(crate) struct Node {
    pub(crate) id: String,
    pub(crate) name: String,
    /// Local and remote, in £/kVA a year, unless the node's step has no solution.
    pub(crate) charges: Option<[f64; 2]>,
    pub(crate) peak_kw: f64,
    pub(crate) peak_kvar: f64,
}

/// Where the nodes come from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    Table,
    Network,
}

/// A site's nodes, taken together.
pub(super) struct Connection {
    /// Each node's place, and its weight in the means.
    pub(super) nodes: Vec<(usize, f64)>,
    /// L.
    pub(super) local: f64,
    /// R.
    pub(super) remote: f64,
    /// φ.
    pub(super) kva_per_kw: f64,
}

impl Connection {
    fn of(places: Vec<usize>, nodes: &[Node]) -> Self {
        let size = |kw: f64, kvar: f64| (kw * kw + kvar * kvar).sqrt();
        let total = |of: &dyn Fn(&Node) -> f64| places.iter().map(|&place| of(&nodes[place])).sum::<f64>();
        let total_kva = total(&|node| size(node.peak_kw, node.peak_kvar));
        let weight = |node: &Node| match total_kva > 0.0 {
            true => size(node.peak_kw, node.peak_kvar) / total_kva,
            false => 1.0 / places.len() as f64,
        };
        let mean = |part: usize| total(&|node| weight(node) * node.charges.unwrap_or_default()[part].max(0.0));
        let (kw, kvar) = (total(&|node| node.peak_kw), total(&|node| node.peak_kvar));
        // What rounding leaves of loads that cancel would make φ as large as it liked.
        let imports = exceeds(total(&|node| node.peak_kw.max(0.0)), total(&|node| (-node.peak_kw).max(0.0)));
        Self {
            local: mean(0),
            remote: mean(1),
            kva_per_kw: if imports { size(kw, kvar) / kw } else { 1.0 },
            nodes: places.iter().map(|&place| (place, weight(&nodes[place]))).collect(),
        }
    }
}

impl TariffTables {
    /// Those of the table `nodes`.
    pub(super) fn own_nodes(&self) -> Vec<Node> {
        let nodes = self.nodes.iter().map(|row| Node {
            id: row.node.clone(),
            name: row.name.clone(),
            charges: Some(
                [row.charge_1_local_gbp_per_kva, row.charge_1_remote_gbp_per_kva].map(|one| one.unwrap_or(0.0)),
            ),
            peak_kw: row.peak_kw,
            peak_kvar: row.peak_kvar,
        });
        nodes.collect()
    }

    /// By site.
    pub(super) fn connections(&self, nodes: &[Node], source: Source) -> Result<Vec<Connection>> {
        let places: HashMap<_, usize> = nodes.iter().map(|node| node.id.as_str()).zip(0..).collect();
        let links = self.links();
        let find = |field: &dyn Fn() -> String, id: &str| {
            let what = if source == Source::Table { "in the table of nodes" } else { "a live bus of the network" };
            places.get(id).copied().ok_or_else(|| refusal(field(), format!("{id:?} is not {what}")))
        };
        let follow = |(row, id): (usize, &str)| find(&|| format!("nodes[{row}].linked_node"), id);
        // A table that also serves without a network may have nodes that are no buses.
        let all = self.nodes.iter().map(|node| node.linked_node.as_str()).enumerate().filter(|(_, id)| !id.is_empty());
        all.filter(|_| source == Source::Table).try_for_each(|link| follow(link).map(drop))?;
        let mut connections = Vec::new();
        for (row, site) in self.sites.iter().enumerate() {
            let mut own = vec![find(&|| format!("sites[{row}].node"), &site.node)?];
            for (row, link) in linked(&links, &site.node).filter_map(|id| links.get(id)) {
                own.push(follow((*row, &link.linked_node))?);
            }
            if let Some(&place) = own.iter().find(|&&place| nodes[place].charges.is_none()) {
                let (site, bus) = (&site.site, &nodes[place].id);
                return Err(Error::Unfit(format!(
                    "the site {site:?} has no Charge 1, since the step at its bus {bus:?} had no solution"
                )));
            }
            connections.push(Connection::of(own, nodes));
        }
        Ok(connections)
    }
}
