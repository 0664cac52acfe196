//! One linear solve with faer's pivoting sparse LU.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::linalg::lu::simplicial::{self, SimplicialLu};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par};

use crate::Complex;
use crate::matrix::Matrix;

/// Solves `matrix × x = right`, or gives `None` if the matrix is singular.
///
/// The circuit's nodes are already in AMD order, so the columns are not permuted again. The
/// simplicial factorisation suits matrices this sparse, and gives the same bits on every processor.
pub(crate) fn solve(matrix: &Matrix<'_>, right: &[Complex]) -> Option<Vec<Complex>> {
    let size = 2 * right.len();
    if size == 0 {
        return Some(Vec::new());
    }
    // Unscaled, a busbar's row is as good a pivot as any of its breakers', and taking it fills the matrix.
    let row_scale = |row: usize| 1.0 / matrix.row(row).map(|(_, block)| block.size()).sum::<f64>();
    let scales: Vec<_> = (0..right.len()).map(row_scale).collect();
    let capacity = 4 * matrix.blocks.len();
    let (mut starts, mut rows, mut values) = (vec![0], Vec::with_capacity(capacity), Vec::with_capacity(capacity));
    for column in 0..size {
        for &node in matrix.circuit.pattern.get(column / 2) {
            let block = matrix.at(node as usize, column / 2);
            for half in [0, 1].into_iter().filter(|&half| block.0[half][column % 2] != 0.0) {
                rows.push(2 * node as usize + half);
                values.push(block.0[half][column % 2] * scales[node as usize]);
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
        right.iter().zip(scales).flat_map(|(value, scale)| [value.re * scale, value.im * scale]).collect();
    let pivots = PermRef::new_checked(&pivots, &inverse_pivots, size);
    let column = MatMut::from_column_major_slice_mut(&mut x, size, 1);
    factors.solve_in_place_with_conj(pivots, columns, Conj::No, column, Par::Seq, stack);
    // faer does not report a zero pivot: it shows as a value that is not finite.
    let finite = x.iter().all(|value| value.is_finite());
    finite.then(|| x.chunks_exact(2).map(|pair| Complex::new(pair[0], pair[1])).collect())
}
