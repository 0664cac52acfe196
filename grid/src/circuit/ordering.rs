//! The order in which the unknowns are eliminated, and its division into a tree of pieces.
//!
//! AMD keeps the fill low, and each [limb](super::limbs) goes before its stem, so that its factors reach nothing else.
//! Any order that puts each node before its parent in the elimination tree has the same fill. So each limb's own
//! nodes, and the core's, are then cut into small whole subtrees, the *parts*, and what is left, the *trunk*. Those
//! are the *pieces*. A part is below its trunk, and a limb's trunk is below the piece that has its stem. The factors
//! of a piece reach only itself and the pieces above it.

use std::cmp::Reverse;
use std::ops::Range;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use super::limbs::{CORE, Limbs};
use super::lists::Lists;

/// What is worked on in a part then stays in the processor's nearest caches.
const MAX_PART_NODES: usize = 128;
const NO_PARENT: usize = usize::MAX;

#[derive(Clone, PartialEq)]
pub(crate) struct Piece {
    /// Its own.
    pub(crate) nodes: Range<usize>,
    /// The nodes of all the pieces below it run from here to its own.
    pub(crate) first_below: usize,
    /// The pieces below it run from the next to this.
    pub(crate) end: usize,
    /// The piece above. The first piece, which is the core's trunk, has itself.
    pub(crate) above: usize,
    /// The node that it hangs on, if it is the trunk of a limb.
    pub(crate) stem: Option<usize>,
}

/// An elimination order of a graph's vertices.
pub(crate) struct Ordering {
    /// The vertex at each position.
    pub(crate) vertices: Vec<usize>,
    /// From the top down, which is from the last position to the first.
    pub(crate) pieces: Vec<Piece>,
}

impl Ordering {
    /// The graph's last vertex stands for the slacks, and is not eliminated.
    pub(crate) fn new(rooted: &Lists) -> Self {
        let (graph, limbs) = (rooted.without_last(), Limbs::new(rooted));
        let mut order = minimum_degree(&graph);
        order.sort_by_key(|&vertex| Reverse(limbs.of_vertex[vertex]));
        let mut positions = vec![order.len(); rooted.len()];
        order.iter().enumerate().for_each(|(position, &vertex)| positions[vertex] = position);
        let limb_of: Vec<_> = order.iter().map(|&vertex| limbs.of_vertex[vertex]).collect();
        let mut parents = elimination_tree(&graph, &order, &positions);
        for node in 0..parents.len() {
            if limb_of.get(parents[node]) != Some(&limb_of[node]) {
                parents[node] = NO_PARENT;
            }
        }

        // A limb's trunk has the limb's number.
        let (piece_of, mut above) = cut(&parents, &limb_of, limbs.stems.len());
        for (limb, &stem) in limbs.stems.iter().enumerate() {
            above[limb] = piece_of.get(positions[stem]).copied().unwrap_or(CORE);
        }
        let pairs = |of: &[usize]| of.iter().zip(0..).map(|(&list, item)| (list as u32, item)).collect();
        let [members, below] = [&piece_of, &above].map(|of| Lists::from_pairs(above.len(), pairs(of)));
        let heights = heights(&parents);

        let (mut reversed, mut pieces) = (Vec::with_capacity(order.len()), Vec::<Piece>::new());
        let mut stack = vec![(CORE, 0)];
        while let Some((piece, above)) = stack.pop() {
            let mut own: Vec<_> = members.get(piece).iter().map(|&node| node as usize).collect();
            // Nodes of one height do not wait for each other, and the processor foresees loops of one length.
            own.sort_by_key(|&node| Reverse((heights[node], graph.get(order[node]).len(), node)));
            let nodes = order.len() - reversed.len() - own.len()..order.len() - reversed.len();
            reversed.extend(own.into_iter().map(|node| order[node]));
            let next = below.get(piece).iter().map(|&next| next as usize).filter(|&next| next != CORE);
            stack.extend(next.map(|next| (next, pieces.len())));
            let stem = limbs.stems.get(piece).copied().filter(|_| piece != CORE);
            pieces.push(Piece { first_below: nodes.start, nodes, end: pieces.len() + 1, above, stem });
        }
        reversed.reverse();
        reversed.iter().enumerate().for_each(|(position, &vertex)| positions[vertex] = position);
        for place in (0..pieces.len()).rev() {
            let Piece { first_below, end, above, stem, .. } = pieces[place];
            pieces[place].stem = stem.map(|stem| positions[stem]);
            pieces[above].first_below = pieces[above].first_below.min(first_below);
            pieces[above].end = pieces[above].end.max(end);
        }
        Self { vertices: reversed, pieces }
    }
}

/// Each node's piece, and the trunk above each part. The trunks come first, and `parents` do not leave a limb.
fn cut(parents: &[usize], limb_of: &[usize], limbs: usize) -> (Vec<usize>, Vec<usize>) {
    let (mut sizes, mut limb_sizes) = (vec![1; parents.len()], vec![0; limbs]);
    for (node, &parent) in parents.iter().enumerate() {
        limb_sizes[limb_of[node]] += 1;
        if parent != NO_PARENT {
            sizes[parent] += sizes[node];
        }
    }
    let in_trunk = |node: usize| sizes[node] > MAX_PART_NODES || limb_sizes[limb_of[node]] <= MAX_PART_NODES;
    let (mut piece_of, mut above) = (limb_of.to_vec(), vec![CORE; limbs]);
    // Subtrees under one node, and then under the next, share a part while it has room.
    let is_top = |&node: &usize| !in_trunk(node) && (parents[node] == NO_PARENT || in_trunk(parents[node]));
    let mut tops: Vec<_> = (0..parents.len()).filter(is_top).collect();
    tops.sort_by_key(|&top| (limb_of[top], parents[top]));
    for tops in tops.chunk_by(|&a, &b| limb_of[a] == limb_of[b]) {
        let mut room = 0;
        for &top in tops {
            if sizes[top] > room {
                above.push(limb_of[top]);
                room = MAX_PART_NODES;
            }
            room -= sizes[top];
            piece_of[top] = above.len() - 1;
        }
    }
    for node in (0..parents.len()).rev().filter(|node| !in_trunk(*node) && !is_top(node)) {
        piece_of[node] = piece_of[parents[node]];
    }
    (piece_of, above)
}

/// The longest way down from each node.
fn heights(parents: &[usize]) -> Vec<usize> {
    let mut heights = vec![0; parents.len()];
    for (node, &parent) in parents.iter().enumerate().filter(|&(_, &parent)| parent != NO_PARENT) {
        heights[parent] = heights[parent].max(heights[node] + 1);
    }
    heights
}

fn minimum_degree(graph: &Lists) -> Vec<usize> {
    let count = graph.len();
    let rows: Vec<usize> = graph.items.iter().map(|&row| row as usize).collect();
    let pattern = SymbolicSparseColMatRef::new_checked(count, count, &graph.starts, None, &rows);
    let (mut order, mut inverse) = (vec![0; count], vec![0; count]);
    let mut scratch = MemBuffer::new(amd::order_scratch::<usize>(count, rows.len()));
    match amd::order(&mut order, &mut inverse, pattern, amd::Control::default(), MemStack::new(&mut scratch)) {
        Ok(_) => order,
        // Any order gives the right answer, only more slowly.
        Err(_) => (0..count).collect(),
    }
}

/// Liu's algorithm: the parent of each position, when vertices are eliminated in `order`.
fn elimination_tree(graph: &Lists, order: &[usize], positions: &[usize]) -> Vec<usize> {
    let mut parent = vec![NO_PARENT; order.len()];
    let mut ancestor = parent.clone();
    for (place, &vertex) in order.iter().enumerate() {
        for &neighbour in graph.get(vertex) {
            let mut node = positions[neighbour as usize];
            while node < place {
                let next = std::mem::replace(&mut ancestor[node], place);
                if next == NO_PARENT {
                    parent[node] = place;
                }
                node = next;
            }
        }
    }
    parent
}
