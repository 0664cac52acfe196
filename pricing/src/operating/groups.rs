//! Joining things into groups.

/// For each of `count` things, the first of its group, once the two of each pair are in one.
pub(crate) fn grouped(count: usize, pairs: impl Iterator<Item = [usize; 2]>) -> Vec<usize> {
    let mut leaders: Vec<_> = (0..count).collect();
    let first = |leaders: &mut [usize], mut thing: usize| {
        while leaders[thing] != thing {
            (leaders[thing], thing) = (leaders[leaders[thing]], leaders[thing]);
        }
        thing
    };
    for pair in pairs {
        let [one, other] = pair.map(|thing| first(&mut leaders, thing));
        leaders[one.max(other)] = one.min(other);
    }
    (0..count).map(|thing| first(&mut leaders, thing)).collect()
}
