//! One stable sort for the whole crate.
//!
//! The standard library's is compiled afresh for each comparison, which came to a fifth of this crate's code.
//! No run waits for a sort.

use std::cmp::Ordering;

/// The methods of a slice that sort it, under other names.
pub(crate) trait Order<T> {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }

    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(T::cmp);
    }
}

impl<T> Order<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        for (place, other) in swaps(self.len(), &|a, b| compare(&self[a], &self[b])).into_iter().enumerate() {
            self.swap(place, other);
        }
    }
}

/// The place to swap each place with, in turn.
#[inline(never)]
fn swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<_> = (0..count).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    // Where each item is now, and which item each place has.
    let (mut places, mut items): (Vec<_>, Vec<_>) = (0..count).map(|place| (place, place)).unzip();
    for (place, source) in sources.iter_mut().enumerate() {
        *source = places[*source];
        (places[items[place]], items[*source]) = (*source, items[place]);
    }
    sources
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::Order;

    #[test]
    fn it_gives_the_order_of_the_standard_stable_sort() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for count in 0..300 {
            let mut ours: Vec<_> = (0..count).map(|place| (rng.random_range(0..=count / 3), place)).collect();
            let mut standard = ours.clone();
            ours.order_by_key(|&(key, _)| key);
            standard.sort_by_key(|&(key, _)| key);
            assert_eq!(ours, standard);
        }
    }
}
