//! Sparse matrices of 2 × 2 blocks, one block row for each node of a circuit.

use crate::Complex;
use crate::circuit::Circuit;
use crate::circuit::cut::Cut;

/// The largest backward error of a solve that is trusted.
pub(crate) const MAX_BACKWARD_ERROR: f64 = 1e-12;

/// A real 2 × 2 matrix, by rows. It acts on a complex number as on the column (re, im).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Block(pub(crate) [[f64; 2]; 2]);

impl Block {
    pub(crate) const IDENTITY: Self = Self([[1.0, 0.0], [0.0, 1.0]]);

    /// The map `u → m × u`.
    pub(crate) fn times(m: Complex) -> Self {
        Self([[m.re, -m.im], [m.im, m.re]])
    }

    /// The map `u → m × conj(u)`.
    pub(crate) fn times_conjugate(m: Complex) -> Self {
        Self([[m.re, m.im], [m.im, -m.re]])
    }

    pub(crate) fn apply(self, u: Complex) -> Complex {
        let [[a, b], [c, d]] = self.0;
        Complex::new(a * u.re + b * u.im, c * u.re + d * u.im)
    }

    pub(crate) fn determinant(self) -> f64 {
        let [[a, b], [c, d]] = self.0;
        a * d - b * c
    }

    /// Not finite if the block is singular.
    pub(crate) fn inverse(self) -> Self {
        let [[a, b], [c, d]] = self.0;
        let scale = 1.0 / self.determinant();
        Self([[d * scale, -b * scale], [-c * scale, a * scale]])
    }

    pub(crate) fn size(self) -> f64 {
        self.0.as_flattened().iter().map(|entry| entry.abs()).sum()
    }

    pub(crate) fn add_scaled(&mut self, scale: f64, other: Self) {
        for (entry, other) in self.0.as_flattened_mut().iter_mut().zip(other.0.as_flattened()) {
            *entry += scale * other;
        }
    }
}

impl std::ops::Mul for Block {
    type Output = Self;

    #[inline(always)]
    fn mul(self, right: Self) -> Self {
        let ([[a, b], [c, d]], [[e, f], [g, h]]) = (self.0, right.0);
        Self([[a * e + b * g, a * f + b * h], [c * e + d * g, c * f + d * h]])
    }
}

/// A matrix with a circuit's pattern, which is symmetric.
pub(crate) struct Matrix<'a> {
    pub(crate) circuit: &'a Circuit,
    /// One for each item of the pattern, by rows.
    pub(crate) blocks: Vec<Block>,
}

impl<'a> Matrix<'a> {
    pub(crate) fn zero(circuit: &'a Circuit) -> Self {
        Self { circuit, blocks: vec![Block::default(); circuit.pattern.items.len()] }
    }

    /// Adds to an entry, unless its row or column is the fixed node.
    pub(crate) fn add(&mut self, row: usize, column: usize, block: Block) {
        if row.max(column) < self.circuit.fixed_node() {
            self.blocks[self.circuit.pattern.slot(row, column)].add_scaled(1.0, block);
        }
    }

    /// Gives each node that an outage cuts off the equation `x = b`, which keeps the matrix regular.
    pub(crate) fn pinning_dead(mut self, cut: &Cut) -> Self {
        for node in cut.dead_buses.iter().map(|&bus| self.circuit.bus_nodes[bus]) {
            self.blocks[self.circuit.pattern.slot(node, node)] = Block::IDENTITY;
        }
        self
    }

    /// Whether `self × x = right`, to rounding.
    pub(crate) fn is_solved_by(&self, x: &[Complex], right: &[Complex]) -> bool {
        // Far from a sparse right-hand side, a row holds nothing but rounding.
        let floor = right.iter().fold(0.0, |largest: f64, value| largest.max(value.l1_norm()));
        (0..right.len()).all(|row| {
            let (mut residual, mut scale) = (right[row], right[row].l1_norm());
            for (column, block) in self.row(row) {
                residual -= block.apply(x[column]);
                scale += block.size() * x[column].l1_norm();
            }
            scale.is_finite() && residual.l1_norm() <= MAX_BACKWARD_ERROR * scale.max(floor)
        })
    }

    pub(crate) fn transposed(&self) -> Self {
        let flipped = |Block([[a, b], [c, d]])| Block([[a, c], [b, d]]);
        let row = |row: usize| self.row(row).map(move |(column, _)| flipped(self.at(column, row)));
        Self { circuit: self.circuit, blocks: (0..self.circuit.fixed_node()).flat_map(row).collect() }
    }

    pub(crate) fn at(&self, row: usize, column: usize) -> Block {
        self.blocks[self.circuit.pattern.slot(row, column)]
    }

    /// A row's (column, block) pairs.
    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = (usize, Block)> {
        let pattern = &self.circuit.pattern;
        pattern.range(row).map(|slot| (pattern.items[slot] as usize, self.blocks[slot]))
    }
}
