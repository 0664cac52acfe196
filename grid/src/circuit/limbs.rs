//! The limbs of a network: sets of buses that hang on one bus, their *stem*, and touch nothing else.
//!
//! A depth-first search from the slacks, taken as one vertex, finds them. What is below a vertex hangs on its parent
//! when none of it reaches above that parent (Hopcroft and Tarjan). Limbs nest, and what is in none is the *core*.

use super::lists::Lists;

/// A smaller one costs less to solve than to stand in for. Small ones on one stem are pooled.
const MIN_VERTICES: usize = 8;
/// The most that a limb has of the one round it, which keeps their nesting shallow.
const MAX_SHARE: f64 = 0.75;
/// The limb of the vertices that are in none.
pub(super) const CORE: usize = 0;

pub(super) struct Limbs {
    /// The innermost limb of each vertex. A limb comes after the one round it.
    pub(super) of_vertex: Vec<usize>,
    /// By limb. The core's is the root.
    pub(super) stems: Vec<usize>,
}

impl Limbs {
    /// The graph's last vertex is its root, which reaches all the others.
    pub(super) fn new(graph: &Lists) -> Self {
        let (root, search) = (graph.len() - 1, Search::new(graph));
        let (mut limbs, mut sizes) = (Self { of_vertex: vec![CORE; graph.len()], stems: vec![root] }, vec![root]);
        for &stem in &search.order {
            let around = limbs.of_vertex[stem];
            let children = graph.get(stem).iter().map(|&child| child as usize);
            let (mut pool, mut pooled) = (Vec::new(), 0);
            for child in children.filter(|&child| child != root && search.parents[child] == stem) {
                limbs.of_vertex[child] = around;
                if search.highest_reached[child] < search.numbers[stem] {
                    continue;
                }
                let (members, size) = if search.sizes[child] >= MIN_VERTICES {
                    (vec![child], search.sizes[child])
                } else {
                    pool.push(child);
                    pooled += search.sizes[child];
                    if pooled < MIN_VERTICES {
                        continue;
                    }
                    (std::mem::take(&mut pool), std::mem::take(&mut pooled))
                };
                // Nothing moves a slack, so what hangs on one costs nothing to leave out.
                if stem == root || size as f64 <= MAX_SHARE * sizes[around] as f64 {
                    members.into_iter().for_each(|member| limbs.of_vertex[member] = sizes.len());
                    limbs.stems.push(stem);
                    sizes.push(size);
                }
            }
        }
        limbs
    }
}

/// All but `order` are by vertex.
struct Search {
    order: Vec<usize>,
    /// Places in `order`.
    numbers: Vec<usize>,
    parents: Vec<usize>,
    /// The least number beside it or anything below it.
    highest_reached: Vec<usize>,
    /// Itself and all below it.
    sizes: Vec<usize>,
}

impl Search {
    fn new(graph: &Lists) -> Self {
        const UNSEEN: usize = usize::MAX;
        let (count, root) = (graph.len(), graph.len() - 1);
        let (mut order, mut numbers, mut parents) = (vec![root], vec![UNSEEN; count], vec![root; count]);
        let (mut highest_reached, mut sizes) = (vec![UNSEEN; count], vec![1; count]);
        numbers[root] = 0;
        // An explicit stack, because a radial feeder can be deeper than the call stack.
        let mut stack = vec![(root, graph.get(root).iter())];
        while let Some((vertex, neighbours)) = stack.last_mut() {
            let vertex = *vertex;
            match neighbours.next().map(|&other| other as usize) {
                Some(other) if numbers[other] == UNSEEN => {
                    (numbers[other], parents[other]) = (order.len(), vertex);
                    order.push(other);
                    stack.push((other, graph.get(other).iter()));
                }
                Some(other) => highest_reached[vertex] = highest_reached[vertex].min(numbers[other]),
                None => {
                    stack.pop();
                    if let Some(&(parent, _)) = stack.last() {
                        highest_reached[parent] = highest_reached[parent].min(highest_reached[vertex]);
                        sizes[parent] += sizes[vertex];
                    }
                }
            }
        }
        Self { order, numbers, parents, highest_reached, sizes }
    }
}
