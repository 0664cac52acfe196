//! Graphs and sparse patterns, as a list of indices for each vertex.

use std::ops::Range;

/// Lists of indices, end to end in one allocation.
#[derive(Default)]
pub(crate) struct Lists {
    pub(crate) starts: Vec<usize>,
    pub(crate) items: Vec<u32>,
}

impl Lists {
    /// Sorted lists without repeats, from (list, item) pairs.
    pub(crate) fn from_pairs(count: usize, pairs: Vec<(u32, u32)>) -> Self {
        let mut ends = vec![0; count + 1];
        pairs.iter().for_each(|&(list, _)| ends[list as usize + 1] += 1);
        (0..count).for_each(|list| ends[list + 1] += ends[list]);
        let mut items = vec![0; pairs.len()];
        for (list, item) in pairs {
            items[ends[list as usize]] = item;
            ends[list as usize] += 1;
        }
        let (mut lists, mut start) = (Self { starts: vec![0], items: Vec::with_capacity(items.len()) }, 0);
        for &end in &ends[..count] {
            items[start..end].sort_unstable();
            lists.items.extend(items[start..end].chunk_by(|a, b| a == b).map(|same| same[0]));
            lists.starts.push(lists.items.len());
            start = end;
        }
        lists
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

    /// A graph without its last vertex.
    pub(crate) fn without_last(&self) -> Self {
        let mut rest = Self { starts: vec![0], items: Vec::with_capacity(self.items.len()) };
        for vertex in 0..self.len() - 1 {
            rest.items.extend(self.get(vertex).iter().filter(|&&other| (other as usize) < self.len() - 1));
            rest.starts.push(rest.items.len());
        }
        rest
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
