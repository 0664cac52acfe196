//! The command line, as its users meet it.

use crate::support::*;

#[test]
fn the_main_job_prints_both_charges_for_every_bus() {
    let desk = Desk::new();
    let (printed, said) = desk.both("price @/examples/south-wales");
    assert_eq!(
        printed.lines().next().unwrap().split_whitespace().take(6).collect::<Vec<_>>(),
        ["bus", "kind", "charge_1", "charge_1_local", "charge_1_remote", "charge_2"]
    );
    assert_eq!(printed.lines().filter(|line| line.contains(" demand ")).count(), 110);
    assert!(said.contains("47 of 135 branches are not priced") && said.contains("0 fell back to Newton"), "{said}");
    assert!(!said.contains(['\r', '\x1b']), "a pipe gets no progress bar");
    assert_eq!(desk.ok("run results 1"), printed);
    assert_eq!(desk.ok("price south-wales@1"), printed);
    assert_eq!(desk.json("network revisions south-wales").as_array().unwrap().len(), 1);
}

#[test]
fn files_start_with_the_promised_columns() {
    let desk = Desk::new();
    for (command, file, header) in [
        ("flow", "buses.csv", "bus,vm_pu,va_deg"),
        ("flow", "branches.csv", "branch,p_from_mw,q_from_mvar,p_to_mw,q_to_mvar"),
        ("contingency", "branches.csv", "branch,flow_mva,worst_flow_mva,worst_outage,security_factor"),
        ("contingency", "outages.csv", "outage,status,lost_load_mw"),
        ("price --method lric", "charges.csv", "bus,kind,charge"),
    ] {
        assert_eq!(desk.ok(&format!("{command} @/examples/three-bus --out out")), "");
        assert!(csv_files(desk.path("out"))[file].starts_with(header), "{command}");
    }
}

#[test]
fn bad_input_is_named_and_nothing_is_stored() {
    let desk = Desk::new();
    for (file, from, to, expected) in [
        ("branches.csv", "L2,1,3", "L2,1,9", "branches.csv, line 3: to: unknown bus \"9\""),
        ("loads.csv", "D3,", "D2,", "loads.csv, line 3: id: \"D2\" is repeated"),
        ("branches.csv", "x_pu", "xx", "branches.csv, line 1: the column `x_pu` is missing"),
        ("loads.csv", "3,20", "3,2O", "loads.csv, line 3: p_mw: \"2O\" is not a number"),
        ("loads.csv", "3,20", "3,NaN", "loads.csv, line 3: p_mw: \"NaN\" is not a number"),
        ("generators.csv", "slack,,", "voltage,5,", "there is no slack"),
        ("branches.csv", "1596700", "", "nothing to price"),
    ] {
        desk.copy("three-bus", "bad");
        desk.write(&format!("bad/{file}"), csv_files(desk.path("bad"))[file].replace(from, to));
        desk.refuses("price bad", expected);
    }
    for (flags, expected) in [
        ("--growth 0", "--growth: 0 is out of range"),
        ("--growth -1%", "--growth: -0.01 is out of range"),
        ("--life 0", "--life: 0 is out of range"),
        ("--discount lots", "--discount: \"lots\" is not a number"),
        ("--security 2", "--security is not an option of edcm"),
        ("--method lric --security 0.5", "--security: 0.5 is out of range"),
        ("--change 'remove load X'", "change 1: unknown load \"X\""),
        ("--out bad", "holds a network"),
    ] {
        desk.refuses(&format!("price @/examples/three-bus {flags}"), expected);
    }
    desk.refuses("price nowhere", "there is no file or folder of that name either");
    assert_eq!((desk.json("network list"), desk.json("run list")), (serde_json::json!([]), serde_json::json!([])));
}

#[test]
fn a_base_case_with_no_solution_fails_its_run() {
    let desk = Desk::new();
    let said = desk.refuses(
        "price @/examples/three-bus --change 'edit load D3 p_mw=5000' --out out",
        "the peak scenario did not converge after",
    );
    assert!(said.contains("bus \"3\""), "{said}");
    let run = desk.json("run get 1");
    assert_eq!(
        (&run["error"]["code"], &run["tables"]),
        (&(tonic::Code::FailedPrecondition as i32).into(), &serde_json::Value::Null)
    );
    assert!(!desk.path("out").exists());
}

#[test]
fn flags_come_from_a_file_and_the_command_line_wins() {
    let desk = Desk::new();
    desk.write(
        "settings.toml",
        "growth = \"1.6%\"\nstep_mw = 1\nflow = \"dc\"\ncap = false\nfilter = false\nsecurity = 2\n",
    );
    let spec =
        desk.json("price @/examples/three-bus --config settings.toml --step-mw 0.5 --filter")["run"]["spec"].take();
    let (parameters, edcm) = (&spec["parameters"], &spec["study"]["edcm"]);
    assert_eq!(
        serde_json::json!([
            parameters["growth"],
            parameters["step_mw"],
            parameters["discount"],
            edcm["cap"],
            edcm["filter"]
        ]),
        serde_json::json!([0.016, 0.5, 0.069, false, true])
    );
    desk.write("settings.toml", "grwoth = 0.02");
    desk.refuses("price @/examples/three-bus --config settings.toml", "\"grwoth\" is not a flag");
    assert!(desk.ok("price --help").contains("Power added at each bus, in MW [default: 0.1]"));
    assert!(desk.ok("completions bash").contains("--offpeak-load"));
}

#[tokio::test(flavor = "multi_thread")]
async fn ctrl_c_cancels_the_run_and_leaves_the_database_sound() {
    let desk = Desk::new();
    desk.write_network("large", &headroom_synthetic::region(1, 3_000));
    let mut command = desk.spawn("price large --solver newton --threads 1");
    eventually("the run starts", async || (desk.json("run list")[0]["state"] == "RUN_STATE_RUNNING").then_some(()))
        .await;
    command.signal("INT");
    assert_eq!(command.exit().await.code(), Some(130));
    assert_eq!(desk.json("run get 1")["state"], "RUN_STATE_CANCELLED");
    assert!(desk.ok("price @/examples/three-bus").contains("charge_1"));
}

#[test]
fn commands_can_share_a_new_database_at_once() {
    let desk = Desk::new();
    let printed = std::thread::scope(|scope| {
        [(); 4].map(|()| scope.spawn(|| desk.ok("price @/examples/ieee30"))).map(|thread| thread.join().unwrap())
    });
    assert!(printed.iter().all(|one| *one == printed[0]));
    assert_eq!(desk.json("run list").as_array().unwrap().len(), 4);
}

#[test]
fn a_scenario_gives_what_the_edited_files_give() {
    let desk = Desk::new();
    desk.copy("three-bus", "edited");
    desk.write("edited/loads.csv", "id,bus,p_mw,q_mvar\nD3,3,50,0\nN,2,4,1\n");
    desk.write("edited/generators.csv", "id,bus,control,p_mw,q_mvar,v_pu\nGRID,1,slack,,,1\nG,3,fixed,6,0,\n");
    desk.write("assets.csv", "branch,rating_mva,sole_use\nL1,60,\nL3,,yes\n");
    let changes = "--change 'remove load D2' --change 'edit load D3 p_mw=25' --change 'scale load=2' --change 'add load N bus=2 p_mw=4 q_mvar=1' \
                   --change 'add generator G bus=3 p_mw=6 q_mvar=0' --change 'edit branch L1 rating_mva=60' --change 'edit branch L3 cost='";
    let etag = desk.json(&format!("scenario create what-if @/examples/three-bus --growth 2% {changes}"))["etag"].take();
    assert_eq!(desk.ok("price --scenario what-if"), desk.ok("price edited --assets assets.csv --growth 2%"));
    assert_eq!(desk.json("run get 1")["scenario"], "workspaces/default/scenarios/what-if");

    desk.ok(&format!("scenario update what-if --etag {etag} --method lric"));
    desk.refuses(&format!("scenario update what-if --etag {etag} --growth 3%"), "has changed since it was read");
    assert_eq!(desk.json("scenario get what-if")["spec"]["parameters"]["growth"], 0.02);
    desk.refuses(
        "scenario update what-if --change 'add load M bus=9 p_mw=1'",
        "bus of \"M\" in loads: unknown bus \"9\"",
    );
    desk.refuses("network delete three-bus", "is used by");
}

async fn a_published_run_is_kept_for_good_and_can_be_verified(database: &Database) {
    let (desk, db) = (Desk::new(), format!("--db {}", database.url()));
    for _ in 0..3 {
        desk.ok(&format!("price @/examples/ieee30 {db}"));
    }
    desk.ok(&format!("run publish 1 --year 2027/28 {db}"));
    desk.refuses(&format!("run publish 2 --year 2027/28 {db}"), "run 1 is already published");
    desk.refuses(&format!("run delete 1 {db}"), "kept for good");
    desk.ok(&format!("run delete 2 {db}"));
    desk.refuses(&format!("network delete ieee30 {db}"), "is used by");
    assert_eq!(desk.json(&format!("run list --year 2027/28 {db}")).as_array().unwrap().len(), 1);
    assert!(desk.ok(&format!("run verify 1 {db}")).contains("gives the same"));
    assert_eq!(desk.json(&format!("run list {db}")).as_array().unwrap().len(), 2);
    let audit = desk.json(&format!("workspace audit {db}"));
    let actions: Vec<_> = audit.as_array().unwrap().iter().map(|event| event["action"].as_str().unwrap()).collect();
    assert_eq!(actions, ["upload", "create", "create", "create", "publish", "delete", "verify"]);

    // Give run 1 the spec of another run, as if its results had been altered.
    desk.ok(&format!("price ieee30 --growth 2% {db}"));
    database.execute("UPDATE runs SET spec = (SELECT spec FROM runs ORDER BY id DESC LIMIT 1) WHERE number = 1").await;
    desk.refuses(&format!("run verify 1 {db}"), "differs in");
    database.execute("UPDATE revision_parts SET content = (SELECT spec FROM runs LIMIT 1)").await;
    desk.refuses(&format!("run verify 1 {db}"), "no longer has the hash");
}

on_both_databases!(a_published_run_is_kept_for_good_and_can_be_verified);
