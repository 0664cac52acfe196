//! The tables beside a network: stored with it, taken by runs, and laid over scenarios.

use crate::support::faulty::*;
use crate::support::*;

#[test]
fn a_stored_network_keeps_what_lay_beside_it() {
    let desk = Desk::new();
    run(&desk, "price --store-as stored", "stored-drops-classes/net");
    for profiles in ["", "--profiles @/tests/faults/stored-drops-classes/net/profiles.csv"] {
        desk.ok(&format!("price stored --method coincident {profiles} --out out"));
        assert_cell(&desk, ["charges", "3", "charge"], 4.9496, 5e-5);
    }
    desk.refuses("price stored --contingencies", "no contingencies.csv");

    desk.copy("market-town", "town");
    desk.write("town/levels.csv", "id,kv,cost\nHigh,132,9000000\nLow,11,4000000\n");
    desk.write("none.csv", "id,from,to,p_mw\n");
    desk.write("assets.csv", "branch,cost\nL1,5400000\n");
    desk.ok("network upload town --id kept");
    desk.ok("network download kept --out copy");
    desk.refuses("profile delete beside-kept", "is used by");
    for flags in [
        "--method demand-response",
        "--method drm",
        "--method contract-path",
        "--method mw-mile --transactions none.csv",
        "--profiles --contingencies --no-single-outages",
    ] {
        let [by_path, by_name, overlaid, downloaded] =
            ["town", "kept", "kept --assets assets.csv", "copy"].map(|network| {
                _ = std::fs::remove_dir_all(desk.path("out"));
                let run = desk.json(&format!("price {network} {flags} --out out"));
                desk.ok(&format!("run verify {}", run["name"].as_str().unwrap()));
                csv_files(desk.path("out"))
            });
        assert!(by_path == by_name && by_path == overlaid && by_path == downloaded, "{flags}");
        assert_eq!(by_path.get("shares.csv").is_some_and(|shares| shares.contains("demand")), flags.contains("none"));
    }
}

#[test]
fn a_table_that_cannot_be_read_stops_only_the_runs_that_would_take_it() {
    let desk = Desk::new();
    desk.copy("market-town", "town");
    desk.write("town/transactions.csv", "id,from,to,p_mw\nT1,HILL,TOWN11,lots\n");
    assert!(desk.both("price town --store-as kept").1.contains("takes the network's transactions will be refused"));
    for network in ["town", "kept"] {
        desk.refuses(&format!("price {network} --method mw-mile"), "transactions.csv, line 2");
    }
    assert!(desk.both("price kept --time-zone Europe/London").1.contains("--time-zone is not used"));
}

#[test]
fn a_networks_own_profiles_replace_no_set_and_go_when_it_does() {
    let desk = Desk::new();
    desk.copy("market-town", "town");
    desk.ok("profile upload @/tests/faults/site-ignores-profiles/profiles.csv --id town");
    desk.ok("network upload town");
    assert!(desk.json("profile get town")["revision"].as_str().unwrap().ends_with("/1"));
    desk.ok("network download town --out copy");
    desk.ok("network upload @/examples/three-bus");
    desk.ok("network download three-bus --out copy");
    desk.write("copy/classes.csv", "class\nhomes\n");
    assert!(desk.both("network download three-bus --out copy").1.contains("classes.csv is not this network's"));
    desk.ok("network delete town");
    desk.refuses("profile get beside-town", "beside-town");
}

#[test]
fn a_scenarios_own_tables_stay_and_its_networks_follow_the_network() {
    let desk = Desk::new();
    let charges = |line: &str| {
        desk.ok(&format!("price {line} --out out"));
        csv_files(desk.path("out")).remove("charges.csv").unwrap()
    };
    desk.copy("market-town", "town");
    desk.write("fast.csv", "class,growth\ndomestic,0.05\n");
    desk.ok("scenario create own town --method coincident --classes fast.csv");
    desk.ok("scenario create usual town --method coincident");
    assert_eq!(charges("town@1 --scenario own"), charges("--scenario own"));

    let profiles = std::fs::read_to_string(desk.path("town/profiles.csv")).unwrap();
    desk.write("town/profiles.csv", profiles.lines().take(20).collect::<Vec<_>>().join("\n"));
    desk.write("town/classes.csv", "class,growth,elastic\ndomestic,0.02,1\n");
    let (before, after) = (charges("--scenario usual"), charges("town --method coincident"));
    assert!(
        before != after && after == charges("town --scenario usual") && after == charges("town@2 --scenario usual")
    );
    assert!(desk.both("price town@2").1.contains("classes.csv: "));

    desk.write("one.csv", "id,from,to,p_mw\nONLY,HILL,TOWN11,2\n");
    desk.ok("scenario create wheeled town --method mw-mile --transactions one.csv");
    assert!(desk.ok("price --scenario wheeled --method mva-mile").contains("ONLY"));
}

#[test]
fn a_run_says_when_its_networks_profiles_become_a_sets_latest() {
    let desk = Desk::new();
    desk.copy("market-town", "town");
    desk.ok("profile upload @/tests/faults/site-ignores-profiles/profiles.csv --id town");
    let says = || desk.both("price ./town --method coincident").1.contains("The one before is town@1");
    assert_eq!([says(), says()], [true, false]);
    desk.ok("price ./town --method coincident --profiles town");
}

#[test]
fn deleting_a_network_leaves_profiles_that_it_did_not_bring() {
    let desk = Desk::new();
    desk.ok("profile upload @/tests/faults/site-ignores-profiles/profiles.csv --id beside-market-town");
    desk.ok("network upload @/examples/market-town");
    desk.ok("network delete market-town");
    desk.ok("profile get beside-market-town@1");
    desk.refuses("profile get beside-market-town@2", "beside-market-town");
}

#[test]
fn a_scenario_says_what_a_new_method_drops_or_inherits_and_keeps_a_flags_table() {
    let desk = Desk::new();
    desk.copy("market-town", "town");
    desk.write("one.csv", "id,from,to,p_mw\nONLY,HILL,TOWN11,2\n");
    desk.ok("scenario create wheeled town --method mw-mile --transactions one.csv");
    assert!(desk.both("scenario update wheeled --method lric").1.contains("own transactions are left out"));
    assert!(desk.ok("price --scenario wheeled --method mw-mile").contains("WIND-TOWN"));

    desk.ok("scenario create timed town --method coincident");
    assert!(
        desk.both("price --scenario timed --method edcm").1.contains("keeps the profiles that it had for coincident")
    );

    desk.ok("scenario create pairs town --contingencies town/contingencies.csv");
    desk.write("town/contingencies.csv", "id,branch\nNEW,T1\nNEW,L2\n");
    desk.ok("scenario update pairs town");
    assert!(desk.ok("scenario get pairs").contains("TOWN-CABLES"));
}
