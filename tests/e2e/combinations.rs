//! The inputs in `tests/faults` on which options meet. Each right figure is from the formulas, or a separate Newton solve.

use crate::support::faulty::*;
use crate::support::*;

#[test]
fn a_generator_at_its_limit_gives_that_in_periods_shares_and_profiles() {
    let desk = Desk::new();
    run(&desk, "price --method coincident --reactive-limits", "limit-lost-in-periods");
    assert_cell(&desk, ["charges", "2", "charge"], 0.8889, 5e-5);
    assert_cell(&desk, ["branches", "L1", "peak_flow_mva"], 28.622, 5e-4);
    run(&desk, "flow --profiles --reactive-limits", "limit-lost-in-periods");
    assert_cell(&desk, ["branches", "L1", "peak_flow_mva"], 28.622, 5e-4);
    run(&desk, "price --method mva-mile --reactive-limits", "limit-lost-in-shares");
    assert_cell(&desk, ["shares", "G", "annual_amount"], 19662.39, 0.005);
    for q_mvar in [6, 0] {
        run(
            &desk,
            &format!("price --profiles --reactive-limits --change 'edit generator G q_mvar={q_mvar}'"),
            "limit-with-generator-profile",
        );
        assert_cell(&desk, ["charges", "2", "charge_1"], 1.5404, 5e-5);
        assert_cell(&desk, ["branches", "L1", "flow_mva"], 31.474, 5e-4);
    }
}

#[test]
fn a_dead_load_does_not_choose_the_peak() {
    let desk = Desk::new();
    for change in ["", "--change 'edit load B profile=unknown'"] {
        run(&desk, &format!("price --profiles --flow dc {change}"), "dead-load-picks-peak");
        assert_cell(&desk, ["charges", "2", "charge_1"], 1.1033, 5e-5);
    }
}

#[test]
fn a_profile_in_mw_is_scaled_as_a_shape_is() {
    let (desk, input) = (Desk::new(), "scaling-ignores-mw-profile");
    run(&desk, "sweep --over load --values 1.1 --profiles --flow dc", input);
    assert_cell(&desk, ["sweep", "2", "charge_1"], 1.8989, 5e-5);
    let said = run(&desk, "price --profiles --flow dc --change 'scale load=0.55' --change 'scale load=2'", input);
    assert_cell(&desk, ["charges", "2", "charge_1"], 1.8989, 5e-5);
    assert!(!said.contains("power factor"), "{said}");
    let said = run(&desk, "price --method coincident --flow dc --change 'edit load A p_mw=3'", input);
    assert_cell(&desk, ["charges", "2", "charge"], 1.1033, 5e-5);
    assert!(said.contains("A (3.000 MW, and 30.000 in its profile)"), "{said}");
}

#[test]
fn a_sites_capacity_follows_limits_and_profiles_and_needs_every_outage_solved() {
    let desk = Desk::new();
    run(&desk, "site --size-mw 48 --reactive-limits", "site-ignores-limits");
    assert_cell(&desk, ["sites", "2", "capacity_mw"], 44.20, 0.05);
    assert_eq!(row(&desk, "sites", "2")["fits"], "no");
    for flags in ["--profiles", "--method coincident"] {
        run(&desk, &format!("site --size-mw 20 --flow dc {flags}"), "site-ignores-profiles");
        assert_cell(&desk, ["sites", "2", "capacity_mw"], 15.0, 0.005);
        assert_eq!(row(&desk, "sites", "2")["fits"], "no");
    }
    let said = desk.both("site @/examples/ieee30 --size-mw 0.1 --buses 30 --out out").1;
    assert_cell(&desk, ["sites", "30", "capacity_mw"], 0.0, 0.0);
    assert!(said.contains("even without the newcomer") && said.contains("L1 (peak)"), "{said}");
}

#[test]
fn a_sites_capacity_does_not_depend_on_the_size_that_was_asked_about() {
    let desk = Desk::new();
    for (input, bus, capacity_mw) in [("site-creeps", "B31", 12.76), ("site-limit-on-a-rung", "B29", 12.0)] {
        for size_mw in [0.2, 7.0] {
            run(&desk, &format!("site --size-mw {size_mw} --connect generator --buses {bus}"), input);
            assert_cell(&desk, ["sites", bus, "capacity_mw"], capacity_mw, 0.0);
        }
    }
}

#[test]
fn an_idle_tie_favours_neither_end() {
    let desk = Desk::new();
    run(&desk, "price --method lrmc --flow dc", "lrmc-idle-tie");
    ["2", "3"].into_iter().for_each(|bus| assert_cell(&desk, ["charges", bus, "charge"], 11.2837, 5e-5));
}

#[test]
fn a_counterflow_is_against_the_branchs_own_flow_and_an_idle_one_has_none() {
    let desk = Desk::new();
    for change in ["", "--change 'edit branch L1 from_bus=2 to_bus=1'"] {
        run(&desk, &format!("price --method mw-mile --counterflow zero {change}"), "counterflow-tie");
        assert_cell(&desk, ["summary", "left_over", "value"], 74139.76, 0.005);
    }
    // The line carries 20 MW of its 50 towards bus 2, though the larger transaction goes the other way.
    desk.write("wheeled.csv", "id,from,to,p_mw\nALONG,1,2,5\nAGAINST,2,1,15\n");
    for (flags, share) in [
        ("mw-mile --counterflow zero", 1.0),
        ("mw-mile --counterflow dominant", 0.4 + 0.6 * 0.25),
        ("mw-mvar-mile --flow dc", 1.0),
    ] {
        run(
            &desk,
            &format!("price --method {flags} --transactions wheeled.csv --change 'remove generator G'"),
            "counterflow-tie",
        );
        assert_cell(&desk, ["shares", "ALONG", "annual_amount"], share * 74139.76, 0.005);
    }
}

#[test]
fn a_reinforcement_falls_on_the_zone_that_it_feeds() {
    let desk = Desk::new();
    for change in ["", "--change 'edit branch L2 from_bus=2 to_bus=3'"] {
        run(&desk, &format!("price --method fcp --flow dc {change}"), "fcp-zone-by-direction");
        assert_cell(&desk, ["charges", "3", "charge"], 4.8298, 5e-5);
        assert_cell(&desk, ["charges", "2", "charge"], 0.0, 0.0);
    }
}

#[test]
fn transport_does_not_price_a_sole_use_branch() {
    let desk = Desk::new();
    run(&desk, "price --method transport --days 365", "transport-prices-sole-use");
    assert_cell(&desk, ["charges", "3", "marginal_km"], -10.0, 1e-9);
    assert_cell(&desk, ["tariffs", "3 sole_use", "annual_amount"], 74139.76, 0.0);
}

#[test]
fn a_branch_that_pays_out_more_than_it_costs_is_named_and_can_be_capped() {
    let desk = Desk::new();
    let said = run(&desk, "price", "uncapped-credit");
    assert!(
        said.contains("TIE (pays out 7387212 a year, and costs 14828)") && said.contains("--cap-credits"),
        "{said}"
    );
    assert_cell(&desk, ["charges", "TOWN", "charge_1"], -197.56, 0.005);
    assert!(!run(&desk, "price --cap-credits", "uncapped-credit").contains("pays out"));
    assert_cell(&desk, ["branches", "TIE", "recovery_factor"], 0.002007, 5e-7);
    assert_cell(&desk, ["charges", "TOWN", "charge_1"], 1.112, 5e-4);
}

#[test]
fn each_charge_is_billed_on_its_own_quantity() {
    for (command, input, bus, amount) in [
        ("price --method lrmc-ac --floor", "tariff-drops-reactive", "2", 43442.04),
        ("price --method interruptible --flow dc --floor", "tariff-ignores-interruptible", "2", 114676.94),
        ("price --method transport --allowed-revenue 1000000 --days 365", "transport-negative-load", "3", -236277.33),
    ] {
        let desk = Desk::new();
        run(&desk, command, input);
        assert_cell(&desk, ["tariffs", bus, "annual_amount"], amount, 0.0);
        assert!(bus != "3" || pennies_billed(&desk) == 100_000_000);
        // The stored charges have the quantities too, and so do those that a run of tariffs stores.
        for source in [1, 2] {
            desk.ok(&format!("tariffs {source} --out out"));
            assert_cell(&desk, ["tariffs", bus, "annual_amount"], amount, 0.0);
        }
        for rule in ["", "--floor", "--reconcile multiplier"] {
            desk.ok(&format!("tariffs 1 --revenue 765432.10 {rule} --out out"));
            assert_eq!(pennies_billed(&desk), 76_543_210, "{input} {rule}");
        }
    }
}

fn pennies_billed(desk: &Desk) -> i64 {
    let rows = read_csv(desk.path("out/tariffs.csv"));
    rows.iter().map(|row| row["annual_amount"].replace('.', "").parse::<i64>().unwrap()).sum()
}

#[test]
fn a_super_red_rate_in_dc_is_for_each_kw_already() {
    let desk = Desk::new();
    desk.ok("price @/examples/market-town --flow dc --super-red-hours 100 --out out");
    let remote: f64 = row(&desk, "charges", "TOWN11")["charge_1_remote"].parse().unwrap();
    assert!(remote > 1.0);
    assert_cell(&desk, ["rates", "TOWN11", "gb_super_red_import"], remote, 5e-4);
}

#[test]
fn a_sole_use_branch_is_billed_to_the_customers_beyond_it() {
    let desk = Desk::new();
    let branch = |id: &str, from: u8, to: u8| {
        format!("--change 'add branch {id} from_bus={from} to_bus={to} kind=line x_pu=0.1 cost=1000000 sole_use=true' ")
    };
    let further =
        "--change 'add bus 5 kv=33' --change 'add load FARM bus=5 p_mw=30 q_mvar=0' ".to_owned() + &branch("ON", 4, 5);
    let generator = "--change 'remove load WORKS' --change 'add generator G bus=4 control=fixed p_mw=5 q_mvar=0' \
                     --change 'edit load TOWN interruptible_share=0.1' --method interruptible";
    for (flags, expected, warning) in [
        (String::new(), "4 37069.88", ""),
        ("--change 'edit load TOWN bus=1'".into(), "4 37069.88", ""),
        (generator.into(), "4 37069.88", ""),
        (branch("TWIN", 3, 2), "4 111209.64", ""),
        (further.clone(), "4 9267.47, 5 101942.17", ""),
        (further + &branch("RING", 5, 2), "4 46337.35, 5 139012.05", ""),
        ("--change 'remove load WORKS'".into(), "", "on no bill (1): SPUR (37069.88)"),
        (branch("MESH", 1, 2), "2 74139.76, 4 37069.88", "at their ends (1): MESH"),
    ] {
        let said = run(&desk, &format!("price --flow dc --revenue 400000 {flags}"), "sole-use-wrong-payer");
        let rows = read_csv(desk.path("out/tariffs.csv")).into_iter().filter(|row| row["kind"] == "sole_use");
        let billed: Vec<_> = rows.map(|row| format!("{} {}", row["bus"], row["annual_amount"])).collect();
        assert_eq!((billed.join(", ").as_str(), pennies_billed(&desk)), (expected, 40_000_000), "{flags}");
        assert!(said.contains(warning), "{said}");
    }
    run(&desk, "price --revenue 200000", "sole-use-wrong-payer");
    assert_cell(&desk, ["rates", "4", "sole_use"], 10156.13, 0.0);
}

#[test]
fn what_a_run_was_given_and_did_not_use_is_named() {
    let desk = Desk::new();
    let said = run(&desk, "price --classes ./../growth.csv", "class-growth-ignored/net");
    assert!(said.contains("warning: this run of edcm does not use `growth` of classes\n"), "{said}");
    let said =
        run(&desk, "price --method lric --profiles ./profiles.csv --flow dc --audit none", "profiles-ignored-silently");
    assert!(said.contains("warning: this run of lric does not use --profiles\n"), "{said}");
    assert!(!run(&desk, "price --profiles --flow dc", "profiles-ignored-silently").contains("does not use"));
    for (command, unused) in [
        ("price --no-filter --min-flow-mva 2 --annuity 0.1 --life 30", "--min-flow-mva, --life"),
        ("price --method lric --super-red-hours 100", "--super-red-hours"),
        ("sweep --method icrp", "--growth"),
        ("price --method lric --offpeak-load 0.1 --revenue 300000", "--offpeak-load"),
    ] {
        let said = run(&desk, command, "growth-half/net");
        assert!(said.contains(&format!("does not use {unused}\n")), "{said}");
    }
}

#[test]
fn a_rate_that_looks_like_a_percentage_is_questioned() {
    let desk = Desk::new();
    for command in ["price --growth 0.5", "price --discount 0.5", "sweep --values 0.01,0.5"] {
        let said = run(&desk, command, "growth-half/net");
        assert!(said.contains("is 50% a year") && said.contains("write 0.5%"), "{said}");
    }
    assert!(!run(&desk, "price --growth 0.5%", "growth-half/net").contains("a year"));
    assert_cell(&desk, ["charges", "3", "charge_1"], 2.9163, 5e-5);
}

#[test]
fn an_export_beside_interruptible_load_is_not_billed_as_firm_demand() {
    let desk = Desk::new();
    let changes = "--change 'edit load A interruptible_share=1' --change 'add load SOLAR bus=2 p_mw=-25 q_mvar=0'";
    run(&desk, &format!("price --method interruptible --flow dc --floor {changes}"), "tariff-ignores-interruptible");
    assert_cell(&desk, ["tariffs", "2", "size"], 0.0, 0.0);
    assert_cell(&desk, ["tariffs", "2", "interruptible_size"], 15_000.0, 0.0);
}

#[test]
fn an_adder_meets_the_revenue_where_exports_outweigh_demand() {
    let desk = Desk::new();
    run(
        &desk,
        "price --method icrp --flow dc --revenue 100000 --change 'edit load B p_mw=-45'",
        "transport-negative-load",
    );
    assert_eq!(pennies_billed(&desk), 10_000_000);
}

#[test]
fn a_flag_for_reading_that_a_file_does_not_need_is_named() {
    let desk = Desk::new();
    desk.copy("three-bus", "net");
    desk.write("net/loads.csv", "id,bus,p_mw,q_mvar,profile\nD2,2,10,0,D2\n");
    desk.write("wide.csv", "timestamp,D2,D3\n2025-01-01T00:00Z,1,0.5\n2025-01-01T00:30Z,0.5,1\n");
    desk.write("long.csv", "timestamp,profile,a,b\n2025-01-01 00:00,D2,1,2\n2025-01-01 00:30,D2,2,1\n");
    let said = |profiles: &str| {
        let flags = "--transformer-side to --value-column b --time-zone Europe/Paris";
        let (_, said) = desk.both(&format!("flow net --profiles {profiles} {flags}"));
        ["transformer-side", "value-column", "time-zone"].map(|flag| said.contains(&format!("--{flag} is not used")))
    };
    assert_eq!(said("wide.csv"), [true; 3]);
    assert!(!desk.both("flow net@1 --profiles wide@1").1.contains("is not used"));
    for command in ["check net", "convert net --out copy", "network upload net", "profile upload wide.csv"] {
        assert!(desk.both(&format!("{command} --transformer-side to")).1.contains("--transformer-side is not used"));
    }
    desk.write("net/buses.csv", "id,kv\n1,132\n2,33\n3,33\n");
    desk.write("net/branches.csv", "id,from,to,kind,r_pu,x_ohm,b_pu\nT,1,2,transformer,0,1,0\nL,2,3,line,0,1,0\n");
    assert_eq!(said("long.csv"), [false; 3]);
}

#[test]
fn a_comparison_keeps_each_sole_use_bill_with_its_payer() {
    let desk = Desk::new();
    let changes = "--change 'edit branch T7 sole_use=yes in_service=Yes' --change 'add generator PV bus=VILLAGE11 p_mw=5 q_mvar=0'";
    desk.ok(&format!("price @/examples/market-town {changes} --revenue 2500000"));
    desk.ok("tariffs 1 --revenue 4000000");
    let compared = desk.ok("compare 1 2");
    for (side, amount) in [("demand", "23156.66"), ("generation", "12430.43")] {
        let line = compared.lines().find(|line| line.starts_with("VILLAGE11") && line.contains(side)).unwrap();
        assert_eq!(line.matches(amount).count(), 2, "{compared}");
    }
}
