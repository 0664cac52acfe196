//! Block LU factors, and the triangular sweeps that run on them in lanes.
//!
//! `A = L D U`, with `L` and `U` unit triangular. Pivots are the diagonal blocks in the circuit's
//! order, so column `j` of `L` and row `j` of `U` reach the same nodes, all ancestors of `j` in the
//! elimination tree. A forward sweep therefore needs only the ancestors of the nodes where the
//! right-hand side is not 0, and a backward sweep only the ancestors of the nodes that are wanted.
//! A pivoting LU would lose both properties.
//!
//! A busbar's diagonal is the sum of its breakers' admittances, 1e6 pu each, and eliminating them takes it all
//! off again. What rounding leaves acts like a stray shunt, which the fast methods could not see. So their
//! factors carry each row's *sum* instead, which is small and known exactly, and take a pivot as that sum less
//! the row's other entries (Grassmann, Taksar and Heyman). Nothing large is then ever subtracted.

use crate::Complex;
use crate::algebra::lanes::Pair;
use crate::algebra::matrix::{Block, Matrix};
use crate::circuit::ordering::Lists;

/// One node's unknowns, in one case or in a batch.
pub(super) trait Entry: Copy + std::ops::SubAssign {
    fn through(self, block: &Block) -> Self;
}

impl Entry for Complex {
    fn through(self, block: &Block) -> Self {
        block.apply(self)
    }
}

impl Entry for Pair {
    #[inline(always)]
    fn through(self, block: &Block) -> Self {
        let [[a, b], [c, d]] = block.0;
        Self { re: self.re * a + self.im * b, im: self.re * c + self.im * d }
    }
}

/// One solve on block factors, which is several times as fast as pivoting, or by pivoting if need be.
pub(crate) fn solve_once(matrix: &Matrix<'_>, right: &[Complex]) -> Option<Vec<Complex>> {
    Factors::unchecked(matrix, None).solve_checked(matrix, right).or_else(|| crate::algebra::lu::solve(matrix, right))
}

/// The determinant of each node's pivot.
pub(crate) fn pivot_determinants(matrix: &Matrix<'_>) -> Vec<f64> {
    Factors::unchecked(matrix, None).inverse_pivots.iter().map(|inverse| 1.0 / inverse.determinant()).collect()
}

/// A matrix for many single solves.
pub(crate) struct Factored<'a>(Matrix<'a>, Factors);

impl<'a> Factored<'a> {
    pub(crate) fn new(matrix: Matrix<'a>) -> Self {
        let factors = Factors::unchecked(&matrix, None);
        Self(matrix, factors)
    }

    /// As [`solve_once`].
    pub(crate) fn solve(&self, right: &[Complex]) -> Option<Vec<Complex>> {
        self.1.solve_checked(&self.0, right).or_else(|| crate::algebra::lu::solve(&self.0, right))
    }
}

pub(super) struct Factors {
    /// The later nodes that each node's row and column reach. The first is its parent.
    pub(super) reach: std::sync::Arc<Lists>,
    /// `L`, by columns.
    lower: Vec<Block>,
    /// `U`, by rows.
    upper: Vec<Block>,
    inverse_pivots: Vec<Block>,
}

impl Factors {
    /// `None` where pivoting on the diagonal is not accurate. The iteration never forms `A x`, so the
    /// factors are checked against `A` once, here.
    pub(super) fn new(matrix: &Matrix<'_>, row_sums: Vec<Block>) -> Option<Self> {
        let factors = Self::unchecked(matrix, Some(row_sums));
        let trial: Vec<_> = (0..factors.reach.len())
            .map(|node| Complex::new(1.0 + (node % 7) as f64, 2.5 - (node % 5) as f64))
            .collect();
        factors.solve_checked(matrix, &trial).map(|_| factors)
    }

    fn unchecked(matrix: &Matrix<'_>, mut row_sums: Option<Vec<Block>>) -> Self {
        let reach = matrix.circuit.fill.clone();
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
            let slots = reach.range(node);
            if let Some(sums) = &row_sums {
                pivots[node] = sums[node];
                slots.clone().for_each(|slot| pivots[node].add_scaled(-1.0, upper[slot]));
            }
            let inverse = pivots[node].inverse();
            pivots[node] = inverse;
            slots.clone().for_each(|slot| lower[slot] = lower[slot] * inverse);
            for near in slots.clone() {
                let row = reach.items[near] as usize;
                match &mut row_sums {
                    Some(sums) => {
                        let passed_on = lower[near] * sums[node];
                        sums[row].add_scaled(-1.0, passed_on);
                    }
                    None => pivots[row].add_scaled(-1.0, lower[near] * upper[near]),
                }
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
        Self { reach, lower, upper, inverse_pivots: pivots }
    }

    /// One solve, if it turns out accurate.
    fn solve_checked(&self, matrix: &Matrix<'_>, right: &[Complex]) -> Option<Vec<Complex>> {
        let mut x = right.to_vec();
        self.forward(0..right.len(), &mut x);
        self.backward(0..right.len(), &mut x);
        matrix.is_solved_by(&x, right).then_some(x)
    }

    /// `x ← D⁻¹ L⁻¹ x` over these nodes, in rising order.
    #[inline(always)]
    pub(super) fn forward(&self, nodes: impl Iterator<Item = usize>, x: &mut [impl Entry]) {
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
    pub(super) fn backward(&self, nodes: impl DoubleEndedIterator<Item = usize>, x: &mut [impl Entry]) {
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
