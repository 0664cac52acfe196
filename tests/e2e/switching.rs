//! Outage groups and switching, through files, the store and the command line.

use crate::support::*;

/// A column of the outages that a command finds.
fn outages(desk: &Desk, line: &str, column: &str) -> Vec<String> {
    let out = tempfile::tempdir().unwrap();
    desk.ok(&format!("contingency {line} --out {}", out.path().display()));
    read_csv(out.path().join("outages.csv")).iter().map(|row| row[column].clone()).collect()
}

#[test]
fn groups_last_wherever_the_network_is_kept() {
    let desk = Desk::new();
    desk.write("groups.csv", "branch,Outage Group\nL5,7\nTD1,7\nL3,-\nL4,-\n");
    let given = outages(&desk, "@/examples/county --assets groups.csv", "opened");
    assert_eq!((given.len(), given.contains(&"L5; TD1".into())), (15, true));
    desk.ok("convert @/examples/county --assets groups.csv --out book.xlsx");
    desk.ok("network upload book.xlsx --id kept");
    desk.ok("network download kept --out folder");
    for network in ["book.xlsx", "kept", "./folder"] {
        assert_eq!(outages(&desk, network, "opened"), given, "{network}");
    }
    desk.write("costs.csv", "branch,cost\nL1,5000000\n");
    assert_eq!(outages(&desk, "kept --assets costs.csv", "opened"), given);
    // A case's branches are numbered, and its seventh has no group.
    desk.ok("convert book.xlsx --out case.m");
    assert!(outages(&desk, "case.m --assets case_assets.csv", "opened").contains(&"14; 15".into()));
    let change = "--change 'edit branch TE1 outage_group=7'";
    assert!(outages(&desk, &format!("kept {change}"), "opened").contains(&"L5; TD1; TE1".into()));
    let dashes = "--change 'edit branch L5 outage_group=-' --change 'edit branch TE1 outage_group=-'";
    assert_eq!(outages(&desk, &format!("kept {dashes}"), "outage").len(), 16);
}

#[test]
fn a_comparison_names_a_group_that_changed_and_puts_it_down_to_the_network() {
    let desk = Desk::new();
    desk.ok("price @/examples/county");
    desk.ok("price county --change 'edit branch L3 outage_group=both' --change 'edit branch L4 outage_group=both'");
    desk.ok("compare 1 2 --why --out why");
    let inputs = read_csv(desk.path("why/inputs.csv"));
    assert_eq!(inputs.iter().filter(|row| row["field"] == "outage_group" && row["cause"] == "network").count(), 2);
}

#[test]
fn a_bad_group_or_action_is_refused_by_its_line() {
    let desk = Desk::new();
    desk.write("groups.csv", "branch,outage_group\nL3,own\nTD1,L5\n");
    desk.refuses("flow @/examples/county --assets groups.csv", "groups.csv, line 3: outage_group: \"L5\" is the id");
    desk.refuses("flow @/examples/county --change 'edit branch TD1 outage_group=L5'", "outage_group of \"TD1\"");
    desk.write("list.csv", "id,branch,action\nfeed,TD1,\nfeed,LINK,shut\n");
    desk.refuses("contingency @/examples/county --contingencies list.csv", "list.csv, line 3: action: \"shut\" is not");
}

#[test]
fn a_networks_own_switching_is_stored_with_it_and_restoring_adds_to_that() {
    let desk = Desk::new();
    desk.ok("network upload @/examples/county");
    let closed = |flags: &str| {
        let ids = outages(&desk, &format!("county {flags}"), "outage").into_iter();
        let rows = ids.zip(outages(&desk, &format!("county {flags}"), "closed"));
        rows.filter(|(_, closed)| closed == "LINK").map(|(id, _)| id).collect::<Vec<_>>()
    };
    assert_eq!(closed("--contingencies"), ["backfeed", "assist"]);
    assert_eq!(closed("--restore"), ["L5", "TD1"]);
    assert_eq!(closed("--restore --contingencies"), ["L5", "backfeed", "assist"]);
}

#[test]
fn a_raw_transformers_legs_are_grouped_only_when_asked() {
    let Some(case) = shared("formats/psse/ThreeMIB_T3W_modified.raw") else { return };
    let desk = Desk::new();
    let [singly, together] = ["", "--group-outages"].map(|flag| outages(&desk, &format!("{case} {flag}"), "outage"));
    assert_eq!(singly.iter().filter(|id| id.contains("-W")).count(), 3);
    assert!(together.len() == singly.len() - 2 && together.iter().all(|id| !id.contains("-W")));
}
