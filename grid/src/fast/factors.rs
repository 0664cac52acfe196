//! Block LU factors, and the triangular sweeps that run on them in lanes.
//!
//! `A = L D U`, with `L` and `U` unit triangular. Pivots are the diagonal blocks in the circuit's
//! order, so column `j` of `L` and row `j` of `U` reach the same nodes, all ancestors of `j` in the
//! elimination tree. A forward sweep therefore needs only the ancestors of the nodes where the
//! right-hand side is not 0, and a backward sweep only the ancestors of the nodes that are wanted.
//! A pivoting LU would lose both properties.

use crate::Complex;
use crate::lanes::Pair;
use crate::matrix::{Block, Matrix};
use crate::ordering::Lists;

/// The largest backward error of a trial solve for the factors to be trusted.
const MAX_BACKWARD_ERROR: f64 = 1e-12;

pub(super) struct Factors {
    /// The later nodes that each node's row and column reach. The first is its parent.
    pub(super) reach: Lists,
    /// `L`, by columns.
    lower: Vec<Block>,
    /// `U`, by rows.
    upper: Vec<Block>,
    inverse_pivots: Vec<Block>,
}

impl Factors {
    /// `None` where pivoting on the diagonal is not accurate.
    pub(super) fn new(matrix: &Matrix<'_>) -> Option<Self> {
        let reach = fill_pattern(&matrix.circuit.pattern);
        let nodes = reach.len();
        let mut lower = vec![Block::default(); reach.items.len()];
        let mut upper = lower.clone();
        let mut pivots = vec![Block::default(); nodes];
        for (row, pivot) in pivots.iter_mut().enumerate() {
            for (column, block) in matrix.row(row) {
                match column.cmp(&row) {
                    std::cmp::Ordering::Less => lower[reach.slot(column, row)] = block,
                    std::cmp::Ordering::Equal => *pivot = block,
                    std::cmp::Ordering::Greater => upper[reach.slot(row, column)] = block,
                }
            }
        }
        for node in 0..nodes {
            let inverse = pivots[node].inverse();
            pivots[node] = inverse;
            let slots = reach.range(node);
            slots.clone().for_each(|slot| lower[slot] = lower[slot] * inverse);
            for near in slots.clone() {
                let row = reach.items[near] as usize;
                pivots[row].add_scaled(-1.0, lower[near] * upper[near]);
                let mut target = reach.starts[row];
                for far in near + 1..slots.end {
                    while reach.items[target] != reach.items[far] {
                        target += 1;
                    }
                    let (above, below) = (lower[near] * upper[far], lower[far] * upper[near]);
                    upper[target].add_scaled(-1.0, above);
                    lower[target].add_scaled(-1.0, below);
                }
            }
            slots.for_each(|slot| upper[slot] = inverse * upper[slot]);
        }
        let factors = Self { reach, lower, upper, inverse_pivots: pivots };
        factors.solves(matrix).then_some(factors)
    }

    /// The iteration never forms `A x`, so the factors are checked against `A` once, here.
    fn solves(&self, matrix: &Matrix<'_>) -> bool {
        let nodes = self.reach.len();
        let right = |node: usize| Complex::new(1.0 + (node % 7) as f64, 2.5 - (node % 5) as f64);
        let mut x = vec![Pair::ZERO; nodes];
        (0..nodes).for_each(|node| x[node].set_lane(0, right(node)));
        self.forward(0..nodes, &mut x);
        self.backward(0..nodes, &mut x);
        (0..nodes).all(|row| {
            let (mut residual, mut scale) = (right(row), right(row).l1_norm());
            for (column, block) in matrix.row(row) {
                residual -= block.apply(x[column].lane(0));
                scale += block.size() * x[column].lane(0).l1_norm();
            }
            scale.is_finite() && residual.l1_norm() <= MAX_BACKWARD_ERROR * scale
        })
    }

    /// `x ← D⁻¹ L⁻¹ x` over these nodes, in rising order.
    #[inline(always)]
    pub(super) fn forward(&self, nodes: impl Iterator<Item = usize>, x: &mut [Pair]) {
        for node in nodes {
            let (value, slots) = (x[node], self.reach.range(node));
            for (&row, block) in self.reach.items[slots.clone()].iter().zip(&self.lower[slots]) {
                x[row as usize] -= value.through(block);
            }
            x[node] = value.through(&self.inverse_pivots[node]);
        }
    }

    /// `x ← U⁻¹ x` over these nodes, which are given in rising order.
    #[inline(always)]
    pub(super) fn backward(&self, nodes: impl DoubleEndedIterator<Item = usize>, x: &mut [Pair]) {
        for node in nodes.rev() {
            let (mut value, slots) = (x[node], self.reach.range(node));
            // The parent comes last, since it was the last to be written.
            for (&column, block) in self.reach.items[slots.clone()].iter().zip(&self.upper[slots]).rev() {
                value -= x[column as usize].through(block);
            }
            x[node] = value;
        }
    }

    /// Some nodes and all their ancestors, in rising order. The fixed node is left out.
    pub(super) fn path(&self, from: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut next: std::collections::BTreeSet<_> = from.filter(|&node| node < self.reach.len()).collect();
        let mut path = Vec::new();
        while let Some(node) = next.pop_first() {
            path.push(node);
            next.extend(self.reach.get(node).first().map(|&parent| parent as usize));
        }
        path
    }
}

/// A node reaches its later neighbours, and whatever its children reach.
fn fill_pattern(pattern: &Lists) -> Lists {
    let mut inherited = vec![Vec::new(); pattern.len()];
    let mut reach = Lists { starts: vec![0], items: Vec::new() };
    for node in 0..pattern.len() {
        let mut later: Vec<u32> = std::mem::take(&mut inherited[node]);
        later.extend(pattern.get(node).iter().filter(|&&other| other as usize > node));
        later.sort_unstable();
        later.dedup();
        if let Some((&parent, rest)) = later.split_first() {
            inherited[parent as usize].extend_from_slice(rest);
        }
        reach.items.extend(later);
        reach.starts.push(reach.items.len());
    }
    reach
}
