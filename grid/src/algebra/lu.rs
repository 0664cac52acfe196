//! One linear solve with faer's pivoting sparse LU.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::linalg::lu::simplicial::{self, SimplicialLu};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par};

use crate::Complex;
use crate::algebra::matrix::Matrix;

/// The rows' weights span at most this many powers of two, either side of 1.
const MAX_WEIGHT_BITS: f64 = 200.0;

/// Solves `matrix × x = right`, or gives `None` if the matrix is singular.
///
/// The circuit's nodes are already in AMD order, so the columns are not permuted again. The
/// simplicial factorisation suits matrices this sparse, and gives the same bits on every processor.
///
/// faer always pivots on a column's largest entry, and a neighbour's is often as large as a bus's own. Taking it
/// undoes the ordering and fills the matrix. So each row is first weighted above its parent's in the elimination
/// tree, which keeps to the diagonal unless that is much smaller. If the answer is poor, the weights are dropped.
pub(crate) fn solve(matrix: &Matrix<'_>, right: &[Complex]) -> Option<Vec<Complex>> {
    let mut depths = vec![0; right.len()];
    for node in (0..right.len()).rev() {
        depths[node] = matrix.circuit.fill.get(node).first().map_or(0, |&parent| depths[parent as usize] + 1);
    }
    let deepest = f64::from(depths.iter().copied().max().unwrap_or(0));
    let bits = (2.0 * MAX_WEIGHT_BITS / deepest).min(1.0);
    let weight = |depth: u32| libm::exp2(bits * (f64::from(depth) - deepest / 2.0));
    let weighted = solve_weighted(matrix, right, &depths.into_iter().map(weight).collect::<Vec<_>>());
    weighted
        .filter(|x| matrix.is_solved_by(x, right))
        .or_else(|| solve_weighted(matrix, right, &vec![1.0; right.len()]))
}

fn solve_weighted(matrix: &Matrix<'_>, right: &[Complex], weights: &[f64]) -> Option<Vec<Complex>> {
    let (size, pattern) = (2 * right.len(), &matrix.circuit.pattern);
    if size == 0 {
        return Some(Vec::new());
    }
    let capacity = 4 * matrix.blocks.len();
    let (mut starts, mut rows, mut values) = (vec![0], Vec::with_capacity(capacity), Vec::with_capacity(capacity));
    // The pattern is symmetric and sorted, so going down the columns takes each row's blocks in order.
    let mut next_slots = pattern.starts.clone();
    for column in 0..size {
        for node in pattern.get(column / 2).iter().map(|&node| node as usize) {
            let block = &matrix.blocks[next_slots[node]];
            next_slots[node] += column % 2;
            for half in 0..2 {
                if block.0[half][column % 2] != 0.0 {
                    rows.push(2 * node + half);
                    values.push(block.0[half][column % 2] * weights[node]);
                }
            }
        }
        starts.push(rows.len());
    }
    if !values.iter().all(|value| value.is_finite()) {
        return None;
    }
    let pattern = SymbolicSparseColMatRef::new_checked(size, size, &starts, None, &rows);
    let identity: Vec<usize> = (0..size).collect();
    let columns = PermRef::new_checked(&identity, &identity, size);
    let (mut pivots, mut inverse_pivots) = (vec![0; size], vec![0; size]);
    let mut scratch = MemBuffer::new(
        simplicial::factorize_simplicial_numeric_lu_scratch::<usize, f64>(size, size)
            .or(simplicial::solve_in_place_scratch::<usize, f64>(size, 1, Par::Seq)),
    );
    let stack = MemStack::new(&mut scratch);
    let mut factors = SimplicialLu::new();
    let matrix = SparseColMatRef::new(pattern, &values);
    simplicial::factorize_simplicial_numeric_lu(&mut pivots, &mut inverse_pivots, &mut factors, matrix, columns, stack)
        .ok()?;

    let mut x: Vec<f64> =
        right.iter().zip(weights).flat_map(|(value, weight)| [value.re * weight, value.im * weight]).collect();
    let pivots = PermRef::new_checked(&pivots, &inverse_pivots, size);
    let column = MatMut::from_column_major_slice_mut(&mut x, size, 1);
    factors.solve_in_place_with_conj(pivots, columns, Conj::No, column, Par::Seq, stack);
    // faer does not report a zero pivot: it shows as a value that is not finite.
    let finite = x.iter().all(|value| value.is_finite());
    finite.then(|| x.chunks_exact(2).map(|pair| Complex::new(pair[0], pair[1])).collect())
}
