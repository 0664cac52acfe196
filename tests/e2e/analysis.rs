//! Every method and question through the binary, and the report in a browser.

use crate::support::faulty::{assert_cell, row};
use crate::support::*;

#[test]
fn every_method_runs_on_the_example_and_verifies() {
    let desk = Desk::new();
    let listed = desk.ok("methods");
    let methods: Vec<_> =
        listed.lines().filter_map(|line| line.split(' ').next()).filter(|name| !name.is_empty()).collect();
    assert_eq!(methods.len(), 22);
    for (method, run) in methods.into_iter().zip(1..) {
        let printed = desk.ok(&format!("price @/examples/market-town --method {method}"));
        assert!(printed.contains("charge") || printed.contains("annual_amount"), "{method}");
        desk.ok(&format!("run verify {run}"));
    }
    desk.refuses("price @/examples/three-bus --method coincident", "profiles");
    assert_eq!(
        desk.json("run list").as_array().unwrap().iter().filter(|run| run["state"] != "RUN_STATE_SUCCEEDED").count(),
        0
    );
}

#[test]
fn a_switch_takes_effect() {
    let desk = Desk::new();
    let options = |flags: &str| {
        desk.json(&format!("price @/examples/three-bus --method lric {flags}"))["run"]["spec"]["study"]["lric"]["filter"].take()
    };
    assert_eq!([options(""), options("--filter"), options("--no-filter")], [false, true, false]);
}

#[test]
fn a_comparison_names_the_movers_and_the_inputs_that_differ() {
    let desk = Desk::new();
    desk.ok("price @/examples/three-bus --method lric --out before");
    desk.ok("price @/examples/three-bus --method lric --growth 2% --change 'edit load D3 p_mw=25' --out after");
    desk.ok("compare 1 2 --out out");
    let charge = |folder: &str| read_csv(desk.path(&format!("{folder}/charges.csv")))[2]["charge"].clone();
    let moved = &read_csv(desk.path("out/comparison.csv")).into_iter().find(|row| row["bus"] == "3").unwrap();
    assert_eq!([&moved["before"], &moved["after"]], [&charge("before"), &charge("after")]);
    let inputs = &csv_files(desk.path("out"))["inputs.csv"];
    assert!(inputs.contains("growth,0.01,0.02") && inputs.contains("p_mw,20"), "{inputs}");
}

/// The page after its scripts have run, and after a click on each bus.
fn rendered(desk: &Desk, file: &str) -> Option<String> {
    let clicks = "<script>document.querySelectorAll('#map circle').forEach((bus, at) => at < 3 && bus.dispatchEvent(new MouseEvent('click')));\
                  document.querySelector('#table th').click(); document.body.append('clicked ' + 'through');</script></body>";
    desk.write("clicked.html", std::fs::read_to_string(desk.path(file)).unwrap().replace("</body>", clicks));
    let browser = std::process::Command::new("chromium")
        .args([
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            "--host-resolver-rules=MAP * ~NOTFOUND",
        ])
        .args([
            format!("--user-data-dir={}", desk.path("browser").display()),
            "--enable-logging=stderr".into(),
            "--dump-dom".into(),
        ])
        .arg(desk.path("clicked.html"))
        .output();
    let output = browser.ok().or_else(|| skip("HEADROOM_TEST_NEEDS_CHROMIUM", "there is no chromium"))?;
    let (page, log) = (String::from_utf8(output.stdout).unwrap(), String::from_utf8_lossy(&output.stderr));
    assert!(page.contains("clicked through") && !log.contains("Uncaught"), "{log}");
    Some(page)
}

#[test]
fn the_report_explains_a_bus_and_keeps_names_as_text() {
    let (desk, mut network) = (Desk::new(), read_example("three-bus"));
    network.buses[2].name = "</script><script>document.title='r'+'an'</script> =1+1 007".into();
    desk.write_network("named", &network);
    desk.ok("price named");
    desk.ok("sweep named --growth 2%");
    desk.ok("report 2 --baseline 1");
    let Some(page) = rendered(&desk, "report.html") else { return };
    for part in [
        "Bus 3 &lt;/script&gt;&lt;script&gt;",
        "</h2>",
        "What makes up its demand charge<",
        "charge_1 against growth",
        "Biggest movers since run 1",
        "bus ▲",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert!(page.contains("<title>Run 2: edcm on named</title>"));
}

#[test]
fn the_report_draws_a_whole_region_and_pages_its_tables() {
    let desk = Desk::new();
    desk.write_network("region", &headroom_synthetic::region(1, 2_200));
    desk.ok("price region");
    desk.ok("report 1");
    let Some(page) = rendered(&desk, "report.html") else { return };
    assert!(page.matches("<circle").count() == 2_200 && page.matches("<tr").count() < 300);
}

#[test]
fn a_comparison_is_of_tariffs_where_both_runs_have_them_and_minds_its_units() {
    let desk = Desk::new();
    let mut stored = Vec::new();
    for (flags, table) in
        [("--revenue 2500000", "tariffs"), ("--revenue 4000000", "tariffs"), ("", "charges"), ("--flow dc", "charges")]
    {
        desk.ok(&format!("price @/examples/market-town {flags} --out out"));
        stored.push(row(&desk, table, "HILL generation"));
    }
    let figure = |run: usize, column: &str| stored[run - 1][column].parse::<f64>().unwrap();
    assert!(!desk.both("compare 1 2 --out out").1.contains("warning"));
    assert!(figure(2, "tariff") > figure(1, "tariff") + 1.0);
    assert_cell(&desk, ["comparison", "HILL generation", "change"], figure(2, "tariff") - figure(1, "tariff"), 1e-9);
    assert_cell(&desk, ["comparison", "HILL generation", "amount_after"], figure(2, "annual_amount"), 0.0);
    let said = desk.both("compare 3 4 --out out").1;
    assert!(said.contains("warning: the first run is in money/kVA/year and the second in money/kW/year"), "{said}");
    assert_cell(&desk, ["comparison", "HILL generation", "before"], figure(3, "charge_2"), 0.0);
    assert!(desk.both("compare 1 3").1.contains("only one run has tariffs"));
    for revenue in [1, 2] {
        desk.ok(&format!(
            "price @/examples/market-town --method lrmc-ac --reconcile multiplier --revenue {revenue}000000 --out out"
        ));
    }
    let doubled: f64 = row(&desk, "tariffs", "TOWN11")["reactive_tariff"].parse().unwrap();
    desk.ok("compare 5 6 --out out");
    assert_cell(&desk, ["comparison", "TOWN11", "reactive_tariff_before"], doubled / 2.0, 1e-8);
}

#[tokio::test(flavor = "multi_thread")]
async fn tariffs_from_other_runs_record_their_inputs_refuse_others_and_carry_their_warnings() {
    use headroom_bridge::options::from_value;
    use headroom_proto::v1 as pb;
    use serde_json::json;

    let desk = Desk::new();
    desk.ok("price @/examples/market-town --method lric --growth 2% --life 30 --change 'scale load=1.3'");
    desk.ok("price @/examples/market-town --method reliability");
    let said = desk.both("tariffs 1 2").1;
    assert!(
        said.contains("warning: run 1: branches past their rating")
            && said.contains("different methods: lric, reliability"),
        "{said}"
    );
    desk.write("grown.csv", "class,growth\ndomestic,0.05\n");
    desk.refuses("tariffs 1 --classes grown.csv", "differs from that of the last source run");
    desk.write("more.csv", "class,growth,elasticity\ndomestic,,-0.9\nfarms,0.02,-0.1\n");
    let said =
        desk.both("tariffs 1 --classes more.csv --revenue 3000000 --reconcile ramsey --generation-elasticity -1").1;
    assert!(said.contains("tariffs does not use `growth` of classes"), "{said}");

    let server = desk.service("serve");
    let (client, source) = (Client::of(&server), format!("{PARENT}/runs/1"));
    let own = client.get(&source).await.unwrap().spec.unwrap();
    let request = |mut fields: serde_json::Value| {
        (fields["source_runs"], fields["question"]) = (json!([source]), json!({ "tariffs": {} }));
        from_value::<pb::RunSpec>(&fields).unwrap()
    };
    for (fields, field) in [
        (json!({ "parameters": { "growth": 0.03 } }), "spec.parameters.growth"),
        (json!({ "changes": [{ "remove_load": "WORKS" }] }), "spec.changes"),
        (json!({ "study": { "lrmc": {} } }), "spec.study.lrmc"),
        (json!({ "network": format!("{PARENT}/networks/market") }), "spec.network"),
    ] {
        let refusal = client.try_create(request(fields), "").await.unwrap_err();
        assert!(refusal.message().starts_with(&format!("{field}: differs")), "{refusal}");
    }
    let run = client.ended(&client.create(request(json!({ "parameters": { "growth": 0.02 } }))).await).await;
    assert_eq!(pb::RunSpec { question: None, source_runs: Vec::new(), ..run.spec.unwrap() }, own);
    assert!(run.notices.iter().any(|notice| notice.code == "overloaded_branches" && notice.warning));
}

async fn an_explanation_starts_from_what_its_run_kept_and_is_the_same_without(database: &Database) {
    let (desk, db) = (Desk::new(), format!("--db {}", database.url()));
    desk.write_network("region", &headroom_synthetic::region(1, 150));
    let mut file = Vec::new();
    headroom_formats::write_profiles(&headroom_synthetic::profiles(1, 1, 3_600), &mut file).unwrap();
    desk.write("day.csv", file);
    let methods = ["edcm", "lric --security contingency", "reliability", "coincident --profiles day.csv"];
    methods.iter().for_each(|method| _ = desk.ok(&format!("price region --method {method} {db}")));
    let explanations = || [1, 2, 3, 4].map(|run| desk.ok(&format!("explain {run} B90 {db}")));
    let resumed = explanations();

    // What was kept is what is used: with a later stage's in its place, there is no explanation.
    let first = "(SELECT id FROM runs WHERE number = 1)";
    let swap = format!(
        "UPDATE shards SET output = (SELECT output FROM shards WHERE run_id = {first} AND stage = 3)
         WHERE run_id = {first} AND stage = 1"
    );
    database.execute(swap.leak()).await;
    assert!(!desk.command(&format!("explain 1 B90 {db}")).output().unwrap().status.success());
    database.execute("UPDATE runs SET engine_version = '0.1.4' WHERE number = 1").await;
    database.execute("UPDATE shards SET output = NULL WHERE run_id IN (SELECT id FROM runs WHERE number > 1)").await;
    assert_eq!(explanations(), resumed);
}

on_both_databases!(an_explanation_starts_from_what_its_run_kept_and_is_the_same_without);
