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
//! Bialek's nodes are the buses. Kirschen's are the *commons*: neighbouring buses that the same sources reach.

use std::collections::{BTreeMap, HashMap};

use headroom_grid::{Scenario, State};
use serde::{Deserialize, Serialize};

use super::Method;
use crate::results::error::check_option;
use crate::sharing::{self, IDLE_MVA, Party, User};
use crate::stages::shard::{Job, Shard};
use crate::{Parameters, Result, Stage, Table};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Rule {
    Bialek,
    Kirschen,
}

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Tracing {
    rule: Rule,
    generation_share: f64,
    traced_flows: bool,
}

impl Default for Tracing {
    fn default() -> Self {
        Self { rule: Rule::Bialek, generation_share: 0.5, traced_flows: false }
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
    fn new(job: Job<'_>, state: &State, sign: f64, sources_mw: &[f64], rule: Rule) -> Self {
        let mut leaving = vec![Vec::new(); sources_mw.len()];
        for (branch, flow) in state.flows().iter().enumerate() {
            let ([from, to], [into_from, into_to]) =
                (job.circuit().ends(branch), [flow.p_from_mw, flow.p_to_mw].map(|p_mw| sign * p_mw));
            let (tail, head, tail_mw, head_mw) =
                if into_from >= into_to { (from, to, into_from, -into_to) } else { (to, from, into_to, -into_from) };
            if tail_mw > IDLE_MVA {
                leaving[tail].push(Edge { branch, tail, head: (head_mw > IDLE_MVA).then_some(head), head_mw });
            }
        }
        let sources: Vec<_> = (0..sources_mw.len()).filter(|&bus| sources_mw[bus] > 0.0).collect();
        // Each search splits every class of buses into those that it reaches and the rest. 0 is unreached.
        let (mut class, mut classes) = (vec![0; leaving.len()], 1);
        for starts in sources.chunks(if rule == Rule::Bialek { sources.len().max(1) } else { 1 }) {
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
        let mut node: Vec<_> = (0..class.len()).collect();
        let root = |node: &mut Vec<usize>, mut bus: usize| {
            while node[bus] != bus {
                (node[bus], bus) = (node[node[bus]], node[bus]);
            }
            bus
        };
        for (tail, head) in edges
            .iter()
            .filter_map(|edge| Some((edge.tail, edge.head?)))
            .filter(|&(tail, head)| rule == Rule::Kirschen && class[tail] == class[head])
        {
            let [tail, head] = [tail, head].map(|bus| root(&mut node, bus));
            node[head] = tail;
        }
        (0..node.len()).for_each(|bus| node[bus] = root(&mut node, bus));
        let mut through_mw = vec![0.0; node.len()];
        sources.iter().for_each(|&bus| through_mw[node[bus]] += sources_mw[bus]);
        for edge in &mut edges {
            edge.tail = node[edge.tail];
            edge.head = edge.head.map(|head| node[head]).filter(|&head| head != edge.tail);
            edge.head.into_iter().for_each(|head| through_mw[head] += edge.head_mw);
        }
        through_mw.iter_mut().filter(|through_mw| **through_mw == 0.0).for_each(|through_mw| *through_mw = 1.0);
        let mut order: Vec<_> = (0..node.len()).collect();
        order.sort_by_key(|&bus| job.circuit().locality(bus));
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

impl Method for Tracing {
    fn check(&self, _: &Parameters) -> Result<()> {
        check_option("generation_share", self.generation_share, 0.0..=1.0)
    }

    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>> {
        job.require_assets().map(|()| vec![Stage::single("shares")])
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let (job, solver) = (shard.job, shard.job.solver(Scenario::Peak)?);
        let (state, assets, buses) = (solver.state(), job.assets(Scenario::Peak), job.network().buses.len());
        let users = job.users_at_buses(Some(state));
        let (mut amounts, mut traced) = (vec![0.0; users.len()], Vec::new());
        for (side, sign, share) in
            [("upstream", 1.0, self.generation_share), ("downstream", -1.0, 1.0 - self.generation_share)]
        {
            // A load that exports is a generator here, and a slack that imports is a load.
            let source_mw = |user: &User<'_>| {
                (sign * if user.party == Party::Demand { -user.power[0] } else { user.power[0] }).max(0.0)
            };
            let mut sources_mw = vec![0.0; buses];
            users.iter().for_each(|user| sources_mw[user.bus] += source_mw(user));
            let (graph, mut costs) = (Graph::new(job, state, sign, &sources_mw, self.rule), vec![0.0; buses]);
            graph.edges.iter().for_each(|edge| {
                costs[edge.tail] += assets[edge.branch].map_or(0.0, |asset| share * asset.annual_cost)
            });
            let per_mw = graph.solver(false)(costs);
            amounts
                .iter_mut()
                .zip(&users)
                .for_each(|(amount, user)| *amount += per_mw[graph.node[user.bus]] * source_mw(user));
            let Some(mix) = self.traced_flows.then(|| graph.solver(true)) else { continue };
            for (at, user) in users.iter().enumerate().filter(|(_, user)| source_mw(user) > 0.0) {
                let shares = mix((0..buses)
                    .map(|node| if node == graph.node[user.bus] { source_mw(user) } else { 0.0 })
                    .collect());
                let flow_mw = |edge: &Edge| {
                    shares[edge.tail] * state.flows()[edge.branch].p_from_mw.max(state.flows()[edge.branch].p_to_mw)
                };
                traced.extend(
                    graph
                        .edges
                        .iter()
                        .filter(|edge| flow_mw(edge) > 1e-9)
                        .map(|edge| (at, side, edge.branch, flow_mw(edge))),
                );
                headroom_grid::Progress::advance(shard, 0)?;
            }
        }
        if self.traced_flows {
            shard.emit(
                Table::new("traced_flows", traced.len())
                    .text("user", |at| users[traced[at].0].id)
                    .text("side", |at| traced[at].1)
                    .text("branch", |at| &job.network().branches[traced[at].2].id)
                    .number("flow_mw", "MW", |at| traced[at].3),
            )?;
        }
        sharing::report(shard, &solver, &users, &amounts)
    }
}
