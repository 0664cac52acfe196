//! `tracing`: each branch's cost, by proportional sharing of the real power that flows.
//!
//! What leaves a node is the same mix as what enters it. Upstream, with `T[i]` all that enters node `i`
//! and `P` what each branch from `i` delivers to `j`, the cost that a MW at `i` goes on to use is
//!
//! ```text
//! T[i] λ[i] = Σ (cost + P λ[j])
//! ```
//!
//! and a generator pays `λ` times its MW. That is one sparse solve for all generators, and it holds for
//! circulating flows too. Downstream is the same with the flows reversed and loads as the sources.
//! Bialek's nodes are the busbars. Kirschen's are the *commons*: neighbouring buses that the same sources reach.

use std::collections::{BTreeMap, HashMap};

use headroom_grid::{Progress, State};
use serde::{Deserialize, Serialize};

use super::{IDLE_MVA, SHARES, Users, report};
use crate::costs::Assets;
use crate::methods::Method;
use crate::operating::{Inputs, When, grouped};
use crate::results::{Order, Result, Table, check_option};
use crate::stages::{Stage, Staged};
use crate::sweeps::{User, Work};

/// A rule of proportional sharing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TracingRule {
    /// Bus by bus.
    #[default]
    Bialek,
    /// By groups of buses that the same sources reach.
    Kirschen,
}

/// Options of `tracing`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TracingOptions {
    /// Whose rule.
    pub rule: TracingRule,
    /// The share of the cost that generation pays.
    pub generation_share: f64,
    /// Also list each user's part of each branch's flow.
    pub traced_flows: bool,
}

impl Default for TracingOptions {
    fn default() -> Self {
        Self { rule: TracingRule::Bialek, generation_share: 0.5, traced_flows: false }
    }
}

impl Method for TracingOptions {
    fn check(&self) -> Result<()> {
        check_option("generation_share", self.generation_share, 0.0..=1.0)
    }

    fn plan(&self, inputs: Inputs<'_>) -> Result<Vec<Stage>> {
        Assets::required(inputs).map(|_| vec![Stage::single(SHARES)])
    }

    fn run(&self, work: &mut Work<'_>) -> Staged {
        work.last_stage(SHARES, |work| self.trace(work))
    }
}

/// One user's part of one branch's flow.
struct TracedFlow<'a> {
    user: &'a str,
    direction: &'static str,
    branch: usize,
    flow_mw: f64,
}

impl TracingOptions {
    fn trace(&self, work: &mut Work<'_>) -> Result<()> {
        let (inputs, peak, buses) = (work.inputs, work.inputs.point(When::Peak)?, work.inputs.buses().len());
        let (users, assets, flows) =
            (Users::Everyone.list(inputs, &peak)?, Assets::new(inputs, When::Peak), peak.state().flows());
        // A priced switch keeps its two sides apart, since its cost goes by its flow.
        let busbars = inputs.groups(|branch| inputs.is_switch(branch) && assets.get(branch).is_none());
        let (mut amounts, mut traced) = (vec![0.0; users.len()], Vec::new());
        for (direction, sign, share) in
            [("upstream", 1.0, self.generation_share), ("downstream", -1.0, 1.0 - self.generation_share)]
        {
            // A load that exports is a generator here, and a slack that imports is a load.
            let source_mw = |user: &User<'_>| (-sign * user.row.side.sign() * user.power.p_mw).max(0.0);
            let mut sources_mw = vec![0.0; buses];
            users.iter().for_each(|user| sources_mw[busbars[user.row.bus]] += source_mw(user));
            let (graph, mut costs) =
                (Graph::new((inputs, &busbars), peak.state(), sign, &sources_mw, self.rule), vec![0.0; buses]);
            for edge in &graph.edges {
                costs[edge.tail] += assets.get(edge.branch).map_or(0.0, |asset| share * asset.annual_cost);
            }
            let per_mw = graph.solver(false)(costs);
            for (amount, user) in amounts.iter_mut().zip(&users) {
                *amount += per_mw[graph.node[user.row.bus]] * source_mw(user);
            }
            let Some(mix) = self.traced_flows.then(|| graph.solver(true)) else { continue };
            for user in users.iter().filter(|user| source_mw(user) > 0.0) {
                let shares = mix((0..buses)
                    .map(|node| if node == graph.node[user.row.bus] { source_mw(user) } else { 0.0 })
                    .collect());
                let part = |&Edge { branch, tail, .. }: &Edge| {
                    let flow_mw = shares[tail] * flows[branch].p_from_mw.max(flows[branch].p_to_mw);
                    (flow_mw > 1e-9).then_some(TracedFlow { user: user.id, direction, branch, flow_mw })
                };
                traced.extend(graph.edges.iter().filter_map(part));
                work.advance(0)?;
            }
        }
        if self.traced_flows {
            work.emit(
                Table::new("traced_flows", traced.len())
                    .text("user", |row| traced[row].user)
                    .text("side", |row| traced[row].direction)
                    .text("branch", |row| &inputs.branches()[traced[row].branch].id)
                    .number("flow_mw", "MW", |row| traced[row].flow_mw),
            )?;
        }
        report(work, &peak, &users, &amounts)
    }
}

/// A branch's flow, pointing away from the sources.
#[derive(Clone, Copy)]
struct Edge {
    branch: usize,
    tail: usize,
    /// `None` if it all ends as the branch's losses.
    head: Option<usize>,
    head_mw: f64,
}

/// One side's flows, over the nodes that its sources reach.
struct Graph {
    /// By bus.
    node: Vec<usize>,
    edges: Vec<Edge>,
    /// T, by node. It is 1 where nothing enters.
    through_mw: Vec<f64>,
    /// The nodes in an order that keeps elimination sparse.
    order: Vec<usize>,
}

impl Graph {
    /// `sign` is 1 to follow the flows from generators, and -1 to go against them from loads.
    fn new(
        (inputs, busbars): (Inputs<'_>, &[usize]),
        state: &State,
        sign: f64,
        sources_mw: &[f64],
        rule: TracingRule,
    ) -> Self {
        let mut leaving = vec![Vec::new(); sources_mw.len()];
        for (branch, flow) in state.flows().iter().enumerate() {
            let ([from, to], [into_from, into_to]) = (
                inputs.circuit().ends(branch).map(|bus| busbars[bus]),
                [flow.p_from_mw, flow.p_to_mw].map(|p_mw| sign * p_mw),
            );
            let (tail, head, tail_mw, head_mw) =
                if into_from >= into_to { (from, to, into_from, -into_to) } else { (to, from, into_to, -into_from) };
            if tail_mw > IDLE_MVA && !(tail == head && inputs.is_switch(branch)) {
                leaving[tail].push(Edge { branch, tail, head: (head_mw > IDLE_MVA).then_some(head), head_mw });
            }
        }
        let sources: Vec<_> = (0..sources_mw.len()).filter(|&bus| sources_mw[bus] > 0.0).collect();
        // Each search splits every class of buses into those that it reaches and the rest. 0 is unreached.
        let (mut class, mut classes) = (vec![0; leaving.len()], 1);
        for starts in sources.chunks(if rule == TracingRule::Bialek { sources.len().max(1) } else { 1 }) {
            let (mut front, mut split, first_new) = (starts.to_vec(), HashMap::new(), classes);
            while let Some(bus) = front.pop() {
                if class[bus] < first_new {
                    class[bus] = *split.entry(class[bus]).or_insert(classes);
                    classes = first_new + split.len();
                    front.extend(leaving[bus].iter().filter_map(|edge| edge.head));
                }
            }
        }
        let mut edges: Vec<_> = leaving.into_iter().flatten().filter(|edge| class[edge.tail] > 0).collect();
        let links = edges.iter().filter_map(|edge| Some([edge.tail, edge.head?]));
        let commons = grouped(
            class.len(),
            links.filter(|&[tail, head]| rule == TracingRule::Kirschen && class[tail] == class[head]),
        );
        let node: Vec<_> = busbars.iter().map(|&busbar| commons[busbar]).collect();
        let mut through_mw = vec![0.0; node.len()];
        sources.iter().for_each(|&bus| through_mw[node[bus]] += sources_mw[bus]);
        for edge in &mut edges {
            edge.tail = node[edge.tail];
            edge.head = edge.head.map(|head| node[head]).filter(|&head| head != edge.tail);
            edge.head.into_iter().for_each(|head| through_mw[head] += edge.head_mw);
        }
        through_mw.iter_mut().filter(|through_mw| **through_mw == 0.0).for_each(|through_mw| *through_mw = 1.0);
        let mut order: Vec<_> = (0..node.len()).collect();
        order.order_by_key(|&bus| inputs.circuit().locality(bus));
        Self { node, edges, through_mw, order }
    }

    /// Factorises `T x[i] - Σ P x[j]`, over the edges out of `i`, or with `inwards` those into it. Its
    /// diagonal dominates, so it needs no pivoting.
    fn solver(&self, inwards: bool) -> impl Fn(Vec<f64>) -> Vec<f64> {
        let mut rows = vec![BTreeMap::<usize, f64>::new(); self.node.len()];
        let mut users_of = vec![Vec::new(); self.node.len()];
        for (edge, head) in self.edges.iter().filter_map(|edge| Some((edge, edge.head?))) {
            let (row, column) = if inwards { (head, edge.tail) } else { (edge.tail, head) };
            *rows[row].entry(column).or_default() += edge.head_mw;
            users_of[column].push(row);
        }
        let (mut pivots, mut steps, mut is_done) = (self.through_mw.clone(), Vec::new(), vec![false; rows.len()]);
        for &node in &self.order {
            is_done[node] = true;
            pivots[node] -= rows[node].remove(&node).unwrap_or(0.0);
            let own = rows[node].clone();
            for row in std::mem::take(&mut users_of[node]).into_iter().filter(|&row| !is_done[row]) {
                let Some(factor) = rows[row].remove(&node).map(|entry| entry / pivots[node]) else { continue };
                steps.push((row, node, factor));
                for (&column, entry) in &own {
                    *rows[row].entry(column).or_default() += factor * entry;
                    users_of[column].push(row);
                }
            }
        }
        move |mut x: Vec<f64>| {
            steps.iter().for_each(|&(row, node, factor)| x[row] += factor * x[node]);
            for &node in self.order.iter().rev() {
                x[node] =
                    rows[node].iter().fold(x[node], |sum, (&column, entry)| sum + entry * x[column]) / pivots[node];
            }
            x
        }
    }
}
