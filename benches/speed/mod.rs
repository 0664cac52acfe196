//! The main jobs on one thread, beside another release.

use super::support::Desk;
use super::{chosen, generated, measure_each, once, show, write_year};

fn baseline() -> Option<String> {
    std::env::var("HEADROOM_BENCH_BASELINE").ok()
}

pub(crate) fn speed(desk: &Desk) {
    let baseline = baseline();
    let binaries: Vec<_> = [None].into_iter().chain(baseline.as_deref().map(Some)).collect();
    let (own, large) = (generated(desk, 2_200), chosen(desk, "HEADROOM_BENCH_LARGE", 9_000));
    desk.write_network("fed-twice-2200", &headroom_synthetic::region_fed_twice(1, 2_200));
    write_year(desk);
    for line in [
        format!("price {}", chosen(desk, "HEADROOM_BENCH_REGION", 2_200)),
        format!("price {own}"),
        "price fed-twice-2200".into(),
        format!("price {own} --method lric --security contingency"),
        format!("price {own} --method reliability"),
        format!("flow {own} --profiles year.csv"),
        format!("price {}", generated(desk, 22_000)),
        format!("price {large}"),
    ] {
        let found = measure_each(desk, &format!("{line} --threads 1"), &binaries);
        let (seconds, megabytes) = found[0];
        let beside = found.get(1).map(|(old_s, _)| format!("{old_s:8.3} s before, {:5.1}x as fast", old_s / seconds));
        println!("{seconds:8.3} s {megabytes:5.0} MB {:32}  {line}", beside.unwrap_or_default());
    }
    let db = desk.path("explained.db");
    for line in ["price region-22000 --threads 1", "explain 1 B5000 --threads 1"] {
        println!("{:8.3} s  {line}", once(desk, line, (None, &db)).0);
    }
}

pub(crate) fn site(desk: &Desk) {
    let region = chosen(desk, "HEADROOM_BENCH_REGION", 2_200);
    let line = format!("price {region} --threads 1");
    let edcm = measure_each(desk, &line, &[baseline().as_deref()])[0];
    println!("{:8.3} s  {line}, by {}", edcm.0, baseline().unwrap_or("this release".into()));
    show(desk, &format!("site {region} --size-mw 1 --threads 1"), Some(edcm));
}
