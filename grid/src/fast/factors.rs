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

use std::cmp::Reverse;

use crate::Complex;
use crate::algebra::lanes::{Pair, Simd};
use crate::algebra::matrix::{Block, Matrix};
use crate::circuit::lists::Lists;

/// One node's unknowns, in one case or in a batch.
pub(super) trait Entry: Copy {
    fn through(self, block: &Block) -> Self;

    /// `self - block × other`.
    fn less(self, block: &Block, other: Self) -> Self;
}

impl Entry for Complex {
    #[inline(always)]
    fn through(self, block: &Block) -> Self {
        block.apply(self)
    }

    #[inline(always)]
    fn less(self, block: &Block, other: Self) -> Self {
        self - block.apply(other)
    }
}

impl Entry for Pair {
    #[inline(always)]
    fn through(self, block: &Block) -> Self {
        let [[a, b], [c, d]] = block.0;
        Self { re: self.re.mul_add(a, self.im * b), im: self.re.mul_add(c, self.im * d) }
    }

    #[inline(always)]
    fn less(self, block: &Block, Self { re, im }: Self) -> Self {
        let [[a, b], [c, d]] = block.0;
        Self { re: (-re).mul_add(a, (-im).mul_add(b, self.re)), im: (-re).mul_add(c, (-im).mul_add(d, self.im)) }
    }
}

impl Entry for [Pair; 4] {
    #[inline(always)]
    fn through(self, block: &Block) -> Self {
        let [a, b, c, d] = self;
        [a.through(block), b.through(block), c.through(block), d.through(block)]
    }

    #[inline(always)]
    fn less(self, block: &Block, other: Self) -> Self {
        let [a, b, c, d] = self;
        [a.less(block, other[0]), b.less(block, other[1]), c.less(block, other[2]), d.less(block, other[3])]
    }
}

/// One entry of a matrix, in one case or in a batch.
pub(super) trait Algebra: Copy {
    fn product(self, right: Self) -> Self;
    fn subtract(&mut self, other: Self);
    fn inverted(self) -> Self;
}

impl Algebra for Block {
    #[inline(always)]
    fn product(self, right: Self) -> Self {
        self * right
    }

    #[inline(always)]
    fn subtract(&mut self, other: Self) {
        self.add_scaled(-1.0, other);
    }

    #[inline(always)]
    fn inverted(self) -> Self {
        self.inverse()
    }
}

/// Turns a matrix's two triangles and its diagonal into `L`, `U` and `D⁻¹`. With row sums, the diagonal is not read.
#[inline(always)]
pub(super) fn eliminate<B: Algebra>(
    reach: &Lists,
    [lower, upper, pivots]: [&mut [B]; 3],
    mut row_sums: Option<&mut [B]>,
) {
    for node in 0..reach.len() {
        let slots = reach.range(node);
        if let Some(sums) = &row_sums {
            pivots[node] = sums[node];
            for slot in slots.clone() {
                pivots[node].subtract(upper[slot]);
            }
        }
        let inverse = pivots[node].inverted();
        pivots[node] = inverse;
        for slot in slots.clone() {
            lower[slot] = lower[slot].product(inverse);
        }
        for near in slots.clone() {
            let row = reach.items[near] as usize;
            match &mut row_sums {
                Some(sums) => {
                    let passed_on = lower[near].product(sums[node]);
                    sums[row].subtract(passed_on);
                }
                None => pivots[row].subtract(lower[near].product(upper[near])),
            }
            let mut target = reach.starts[row];
            for far in near + 1..slots.end {
                while reach.items[target] != reach.items[far] {
                    target += 1;
                }
                let (above, below) = (lower[near].product(upper[far]), lower[far].product(upper[near]));
                upper[target].subtract(above);
                lower[target].subtract(below);
            }
        }
        for slot in slots {
            upper[slot] = inverse.product(upper[slot]);
        }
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
    pub(super) lower: Vec<Block>,
    /// `U`, by rows.
    pub(super) upper: Vec<Block>,
    pub(super) inverse_pivots: Vec<Block>,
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
        let (pattern, fill_slots) = (&matrix.circuit.pattern, &matrix.circuit.fill_slots);
        let sizes = [reach.items.len(), reach.items.len(), reach.len()];
        let mut parts = sizes.map(|size| vec![Block::default(); size]);
        for row in 0..reach.len() {
            for item in pattern.range(row) {
                let column = pattern.items[item] as usize;
                let part = usize::from(column >= row) + usize::from(column == row);
                parts[part][fill_slots[item] as usize] = matrix.blocks[item];
            }
        }
        let [mut lower, mut upper, mut pivots] = parts;
        Simd::detect().run(
            #[inline(always)]
            || eliminate(&reach, [&mut lower, &mut upper, &mut pivots], row_sums.as_deref_mut()),
        );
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
        self.forward_at(nodes, x, |node| node);
    }

    /// The same, where each node has some other place in `x`.
    #[inline(always)]
    pub(super) fn forward_at(
        &self,
        nodes: impl Iterator<Item = usize>,
        x: &mut [impl Entry],
        place: impl Fn(usize) -> usize,
    ) {
        for node in nodes {
            let (value, slots) = (x[place(node)], self.reach.range(node));
            for (&row, block) in self.reach.items[slots.clone()].iter().zip(&self.lower[slots]) {
                let entry = &mut x[place(row as usize)];
                *entry = entry.less(block, value);
            }
            x[place(node)] = value.through(&self.inverse_pivots[node]);
        }
    }

    /// `x ← U⁻¹ x` over these nodes, which are given in rising order.
    #[inline(always)]
    pub(super) fn backward(&self, nodes: impl DoubleEndedIterator<Item = usize>, x: &mut [impl Entry]) {
        self.backward_at(nodes, x, |node| node);
    }

    /// The same, where each node has some other place in `x`.
    #[inline(always)]
    pub(super) fn backward_at(
        &self,
        nodes: impl DoubleEndedIterator<Item = usize>,
        x: &mut [impl Entry],
        place: impl Fn(usize) -> usize,
    ) {
        for node in nodes.rev() {
            let (mut value, slots) = (x[place(node)], self.reach.range(node));
            // The parent comes last, since it was the last to be written.
            for (&column, block) in self.reach.items[slots.clone()].iter().zip(&self.upper[slots]).rev() {
                value = value.less(block, x[place(column as usize)]);
            }
            x[place(node)] = value;
        }
    }

    /// Some nodes and all their ancestors, in rising order. The fixed node is left out.
    pub(super) fn path(&self, from: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut next: std::collections::BinaryHeap<_> =
            from.filter(|&node| node < self.reach.len()).map(Reverse).collect();
        let mut path = Vec::new();
        while let Some(Reverse(node)) = next.pop() {
            if path.last() != Some(&node) {
                path.push(node);
                next.extend(self.reach.get(node).first().map(|&parent| Reverse(parent as usize)));
            }
        }
        path
    }
}
