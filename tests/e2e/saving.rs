//! What commands write, and that they never write over someone's work.

use std::fs::read;

use crate::support::faulty::desk_with;
use crate::support::*;

fn backups(desk: &Desk, folder: &str) -> usize {
    let names = desk.path(folder).read_dir().unwrap().map(|entry| entry.unwrap().file_name().display().to_string());
    names.inspect(|name| assert!(!name.ends_with(".partial"))).filter(|name| name.contains("backup")).count()
}

#[test]
fn a_workbook_of_results_replaces_only_its_like() {
    let desk = desk_with("own-headings");
    let model = read(desk.path("model.xlsx")).unwrap();
    desk.ok("price model.xlsx");
    assert!(desk.both("report 1 --out model.xlsx").1.contains("model.backup-1.xlsx"));
    assert_eq!(read(desk.path("model.backup-1.xlsx")).unwrap(), model);
    for command in ["price model.backup-1.xlsx --growth 2%", "report 1", "run results 2", "explain 1 3", "compare 1 2"]
    {
        desk.ok(&format!("{command} --out model.xlsx"));
        assert!(read(desk.path("model.xlsx")).unwrap().starts_with(b"PK"));
    }
    assert_eq!(backups(&desk, "."), 1);

    // A network that we wrote is still a network.
    desk.ok("init my.xlsx");
    desk.ok("init my.xlsx");
    let charges = desk.ok("price my.xlsx");
    desk.refuses("price my.xlsx --out my.xlsx", "the network itself");
    desk.ok("price my@1 --out my.xlsx");
    assert_eq!((desk.ok("price my.backup-1.xlsx"), backups(&desk, ".")), (charges, 2));
}

#[test]
fn a_folder_with_a_workbooks_name_is_a_folder() {
    let desk = Desk::new();
    ["a.xlsx", "b.xlsx", "c.xlsx"].iter().for_each(|name| std::fs::create_dir(desk.path(name)).unwrap());
    for command in ["init a.xlsx", "convert a.xlsx --out b.xlsx", "price b.xlsx --out c.xlsx"] {
        desk.ok(command);
    }
    assert!(desk.path("c.xlsx/charges.csv").exists());
}

#[test]
fn another_network_goes_to_a_backup_whole() {
    let desk = Desk::new();
    desk.copy("market-town", "net");
    desk.write("net/readme.md", "mine");
    let old = csv_files(desk.path("net"));
    assert!(desk.both("convert @/examples/three-bus --out net").1.contains("net/backup-1"));
    assert_eq!(csv_files(desk.path("net/backup-1")), old);
    assert!(csv_files(desk.path("net")).len() == 4 && desk.path("net/readme.md").exists());
    desk.ok("convert @/examples/three-bus --out net");
    assert_eq!(backups(&desk, "net"), 1);
    for (network, count) in [("three-bus", 0), ("three-bus", 0), ("five-bus", 3)] {
        ["n.xlsx", "n.m"].iter().for_each(|out| drop(desk.ok(&format!("convert @/examples/{network} --out {out}"))));
        assert_eq!(backups(&desk, "."), count);
    }
}

#[test]
fn results_do_not_replace_an_input_of_their_name() {
    let desk = desk_with("levels-total");
    let levels = read(desk.path("levels.csv")).unwrap();
    desk.ok("price net --method drm --levels levels.csv --out .");
    desk.ok("price net --method drm --out .");
    assert_eq!((read(desk.path("backup-1/levels.csv")).unwrap(), backups(&desk, ".")), (levels, 1));
    desk.ok("price net");
    desk.refuses("explain 3 3 --out net", "holds a network");
}

#[test]
fn results_and_reports_replace_only_what_a_run_wrote() {
    let desk = desk_with("levels-total");
    desk.write("out/outages.csv", "id,branch\nBOTH,L1\nBOTH,L3\n");
    desk.write("out/run.json", "{\n}");
    desk.write("page.html", "mine");
    for command in [
        "price net --contingencies out/outages.csv",
        "price net --method drm",
        "flow net",
        "price net --method lric",
        "price net",
    ] {
        desk.ok(&format!("{command} --out out"));
        desk.ok("report 1 --out page.html");
    }
    assert_eq!(
        [backups(&desk, "out"), desk.path("out/backup-1").read_dir().unwrap().count(), backups(&desk, ".")],
        [1, 2, 1]
    );
}

#[test]
fn convert_carries_every_table() {
    let desk = Desk::new();
    desk.copy("market-town", "net");
    desk.write("net/levels.csv", "id,kv,cost\nEHV,33,9000000\nHV,11,4000000\n");
    desk.ok("convert net --out copy.xlsx");
    desk.ok("convert copy.xlsx --out copy");
    assert_eq!(csv_files(desk.path("copy")).len(), 9);
    for flags in ["--method coincident", "--method mw-mile", "--method drm", "--contingencies"] {
        let [own, workbook, folder] =
            ["net", "copy.xlsx", "copy"].map(|path| desk.ok(&format!("price {path} {flags}")));
        assert!(own == workbook && own == folder, "{flags}");
    }
}

#[test]
fn names_in_other_scripts_stay_different_networks() {
    let desk = Desk::new();
    for (example, name) in
        [("three-bus", "Север 2027"), ("five-bus", "Юг 2027"), ("starter", "电网"), ("ieee30", "Réseau")]
    {
        desk.copy(example, name);
        (0..2).for_each(|_| drop(desk.ok(&format!("network upload '{name}'"))));
    }
    let listed = desk.ok("network list");
    assert!(listed.matches("@1").count() == 4 && listed.contains("r-seau@1"), "{listed}");
}
