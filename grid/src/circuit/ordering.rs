//! The order in which the unknowns are eliminated, and its division into parts.
//!
//! AMD keeps the fill low. Any order that puts each node before its parent in the elimination tree
//! has the same fill, so the nodes are then arranged as small whole subtrees (the *parts*) followed
//! by what is left (the *trunk*). No branch joins two parts, so a solve can skip any part that a
//! case does not reach.

use std::ops::Range;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

const MAX_PART_NODES: usize = 64;
pub(crate) const NO_PARENT: usize = usize::MAX;

/// Lists of indices, end to end in one allocation.
#[derive(Default)]
pub(crate) struct Lists {
    pub(crate) starts: Vec<usize>,
    pub(crate) items: Vec<u32>,
}

impl Lists {
    /// Sorted lists without repeats, from (list, item) pairs.
    pub(crate) fn from_pairs(count: usize, mut pairs: Vec<(u32, u32)>) -> Self {
        pairs.sort_unstable();
        pairs.dedup();
        let mut starts = vec![0; count + 1];
        pairs.iter().for_each(|&(list, _)| starts[list as usize + 1] += 1);
        (0..count).for_each(|list| starts[list + 1] += starts[list]);
        Self { starts, items: pairs.into_iter().map(|(_, item)| item).collect() }
    }

    /// The symmetric pattern of a graph, diagonal included.
    pub(crate) fn adjacency(nodes: usize, edges: impl Iterator<Item = [usize; 2]>) -> Self {
        let both_ways = edges.flat_map(|[a, b]| [(a as u32, b as u32), (b as u32, a as u32)]);
        Self::from_pairs(nodes, (0..nodes as u32).map(|node| (node, node)).chain(both_ways).collect())
    }

    /// The pattern of the LU factors: a node reaches its later neighbours, and whatever its children reach.
    pub(crate) fn filled(&self) -> Self {
        let mut inherited = vec![Vec::new(); self.len()];
        let mut reach = Self { starts: vec![0], items: Vec::new() };
        for node in 0..self.len() {
            let mut later: Vec<u32> = std::mem::take(&mut inherited[node]);
            later.extend(self.get(node).iter().filter(|&&other| other as usize > node));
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

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub(crate) fn range(&self, list: usize) -> Range<usize> {
        self.starts[list]..self.starts[list + 1]
    }

    #[inline(always)]
    pub(crate) fn get(&self, list: usize) -> &[u32] {
        &self.items[self.range(list)]
    }

    /// Where an item that is in the list stands among all the items.
    pub(crate) fn slot(&self, list: usize, item: usize) -> usize {
        self.starts[list] + self.get(list).partition_point(|&other| (other as usize) < item)
    }
}

/// An elimination order of a graph's vertices.
pub(crate) struct Ordering {
    /// The vertex at each position.
    pub(crate) vertices: Vec<usize>,
    /// The positions of each part. The trunk follows the last.
    pub(crate) parts: Vec<Range<usize>>,
}

impl Ordering {
    pub(crate) fn new(graph: &Lists) -> Self {
        let by_degree = minimum_degree(graph);
        let parent = elimination_tree(graph, &by_degree);
        let count = parent.len();
        let mut size = vec![1; count];
        for node in (0..count).filter(|&node| parent[node] != NO_PARENT) {
            size[parent[node]] += size[node];
        }

        // Number the tree in postorder, in which a subtree is the run of nodes that ends at its root.
        let mut postorder = vec![0; count];
        let mut free_below = vec![0; count];
        let mut root = vec![0; count];
        let mut free = count;
        for node in (0..count).rev() {
            let is_root = parent[node] == NO_PARENT;
            let end = if is_root { &mut free } else { &mut free_below[parent[node]] };
            let position = *end - 1;
            *end -= size[node];
            free_below[node] = position;
            postorder[position] = node;
            root[node] = if is_root { node } else { root[parent[node]] };
        }

        let in_trunk = |node: usize| size[node] > MAX_PART_NODES;
        let mut order = Vec::with_capacity(count);
        let mut parts: Vec<Range<usize>> = Vec::new();
        let mut last_root = NO_PARENT;
        for (position, &node) in postorder.iter().enumerate() {
            if in_trunk(node) || (parent[node] != NO_PARENT && !in_trunk(parent[node])) {
                continue;
            }
            let start = order.len();
            order.extend_from_slice(&postorder[position + 1 - size[node]..=position]);
            match parts.last_mut() {
                Some(part) if last_root == root[node] && order.len() - part.start <= MAX_PART_NODES => {
                    part.end = order.len();
                }
                _ => parts.push(start..order.len()),
            }
            last_root = root[node];
        }
        order.extend(postorder.into_iter().filter(|&node| in_trunk(node)));
        Self { vertices: order.into_iter().map(|node| by_degree[node]).collect(), parts }
    }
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
fn elimination_tree(graph: &Lists, order: &[usize]) -> Vec<usize> {
    let mut position = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &vertex)| position[vertex] = place);
    let mut parent = vec![NO_PARENT; order.len()];
    let mut ancestor = parent.clone();
    for (place, &vertex) in order.iter().enumerate() {
        for &neighbour in graph.get(vertex) {
            let mut node = position[neighbour as usize];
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
