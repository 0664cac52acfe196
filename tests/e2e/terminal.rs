//! Tables on a terminal.

use std::collections::BTreeSet;

use crate::support::*;

#[test]
fn tables_fit_80_columns_with_every_number_whole() {
    let desk = Desk::new();
    desk.copy("market-town", "net");
    let numbers = |text: &str| {
        text.split_whitespace().filter(|word| word.parse::<f64>().is_ok()).map(String::from).collect::<BTreeSet<_>>()
    };
    for line in [
        "price net",
        "price net --revenue 2000000",
        "flow net",
        "contingency net",
        "site net --size-mw 2",
        "explain 1 TOWN11",
        "compare 1 2",
        "run results 1 --table branches",
        "run list",
        "network list",
        "methods",
    ] {
        let output = desk.command(line).env("COLUMNS", "80").output().unwrap();
        let [narrow, said] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(output.status.success(), "{line}: {said}");
        assert!(narrow.lines().chain(said.lines()).all(|line| line.chars().count() <= 80), "{narrow}{said}");
        assert_eq!(numbers(&narrow), numbers(&desk.ok(line)), "{line}");
    }
}

#[test]
fn decimals_suit_their_column() {
    let desk = Desk::new();
    let printed = desk.ok("price @/tests/faults/levels-total/net");
    let last: Vec<_> = printed.lines().last().unwrap().split_whitespace().collect();
    assert_eq!(last, ["3", "demand", "8.0610", "8.0610", "0.0000", "0.0000", "10198.04", "4079.22"]);
    assert!(desk.ok("price @/tests/faults/levels-total/net --change 'scale cost=0.00001'").contains(" 0.000081 "));
}
