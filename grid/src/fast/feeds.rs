//! All that one lane's case adds to the right-hand side. [`super::compensation`] has the notation.
//!
//! Where a case moves several branches, the feed of each reaches the ends of the others. So `I - m Z` has a 4 × 4 block
//! for each pair of them, and it is factorised by blocks, with the branches that close coming first. Each pivot is then
//! what one more move does to the Jacobian, in a network whose live buses are all still fed. Every pivot must have a
//! positive determinant, since two noses that were passed would cancel in that of the whole.

use super::compensation::Source;
use super::readers::Setting;
use crate::Complex;
use crate::cases::case::Case;

type Square = [[f64; 4]; 4];

/// The default adds nothing.
#[derive(Default)]
pub(super) struct Feeds {
    pub(super) sources: Vec<Source>,
    /// `I - m Z` by rows, and then its factors, with the pivots inverted.
    blocks: Vec<Square>,
}

impl Feeds {
    pub(super) fn new(setting @ Setting { circuit, .. }: Setting<'_>, case: &Case) -> Self {
        let opening = |link: usize| Source::opening(setting, case, link);
        let sources: Vec<_> = match case {
            Case::Step(step) => return Self { sources: vec![Source::step(circuit, *step)], blocks: Vec::new() },
            Case::Outage(branch) => circuit.branch_links[*branch].into_iter().map(opening).collect(),
            Case::Switched(switching) => {
                let closing = |&branch: &usize| Source::closing(setting, branch, switching.is_radial);
                switching.closed.iter().map(closing).chain(switching.opened_links(circuit).map(opening)).collect()
            }
        };
        Self { blocks: vec![Square::default(); sources.len().pow(2)], sources }
    }

    pub(super) fn is_outage(&self) -> bool {
        !self.blocks.is_empty()
    }

    /// The power that it moves at first.
    pub(super) fn size_pu(&self) -> f64 {
        self.sources.iter().map(Source::size_pu).sum()
    }

    /// Takes the `u` that each of the four unit feeds of one source gives the ends of any.
    pub(super) fn take_responses(&mut self, column: usize, at: impl Fn(&Source) -> [[Complex; 2]; 4]) {
        let count = self.sources.len();
        for (row, source) in self.sources.iter().enumerate().filter(|_| column < count) {
            let drawn = at(source).map(|u| source.drawn_by(u));
            self.blocks[row * count + column] =
                std::array::from_fn(|i| std::array::from_fn(|j| f64::from(row == column && i == j) - drawn[j][i]));
        }
    }

    /// Says whether the iteration can be trusted with this case.
    pub(super) fn factorise(&mut self) -> bool {
        let (count, blocks) = (self.sources.len(), &mut self.blocks);
        (0..count).all(|pivot| {
            let (inverse, determinant) = invert(blocks[pivot * count + pivot]);
            blocks[pivot * count + pivot] = inverse;
            for row in pivot + 1..count {
                let lower = product(&blocks[row * count + pivot], &inverse);
                blocks[row * count + pivot] = lower;
                for column in pivot + 1..count {
                    let (taken, block) =
                        (product(&lower, &blocks[pivot * count + column]), &mut blocks[row * count + column]);
                    *block = std::array::from_fn(|i| less(block[i], taken[i]));
                }
            }
            determinant > 0.0
        })
    }

    /// Takes `ũ`, corrects `z`, and leaves each source with its `δz`.
    pub(super) fn correct(&mut self, trial: impl Fn(&Source) -> [Complex; 2]) {
        let (count, Self { sources, blocks }) = (self.sources.len(), self);
        let without = |sources: &[Source], row: usize, columns: std::ops::Range<usize>, right: [f64; 4]| {
            columns.fold(right, |right, column| {
                less(right, apply(&blocks[row * count + column], sources[column].correction))
            })
        };
        for row in 0..count {
            sources[row].correction = without(sources, row, 0..row, sources[row].shortfall(trial(&sources[row])));
        }
        for row in (0..count).rev() {
            let right = without(sources, row, row + 1..count, sources[row].correction);
            sources[row].correction = apply(&blocks[row * count + row], right);
            sources[row].correct();
        }
    }
}

fn apply(square: &Square, x: [f64; 4]) -> [f64; 4] {
    square.map(|[a, b, c, d]| (a * x[0] + b * x[1]) + (c * x[2] + d * x[3]))
}

fn less(x: [f64; 4], taken: [f64; 4]) -> [f64; 4] {
    std::array::from_fn(|i| x[i] - taken[i])
}

fn product(left: &Square, right: &Square) -> Square {
    let columns = std::array::from_fn(|j| right.map(|row| row[j]));
    left.map(|row| apply(&columns, row))
}

/// The inverse and the determinant, by Gauss-Jordan with row pivoting.
fn invert(mut matrix: [[f64; 4]; 4]) -> ([[f64; 4]; 4], f64) {
    let mut determinant = 1.0;
    let mut inverse: [[f64; 4]; 4] = std::array::from_fn(|i| std::array::from_fn(|j| f64::from(i == j)));
    for column in 0..4 {
        let size = |row: &usize| matrix[*row][column].abs();
        let pivot = (column..4).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(column);
        matrix.swap(column, pivot);
        inverse.swap(column, pivot);
        determinant *= if pivot == column { matrix[column][column] } else { -matrix[column][column] };
        let scale = 1.0 / matrix[column][column];
        let factors = matrix.map(|row| row[column]);
        for side in [&mut matrix, &mut inverse] {
            let unit = side[column].map(|entry| entry * scale);
            for (row, factor) in side.iter_mut().zip(factors) {
                *row = std::array::from_fn(|j| row[j] - factor * unit[j]);
            }
            side[column] = unit;
        }
    }
    (inverse, determinant)
}
