//! Workbooks for people, and the sheets that programs read in them.

use calamine::{Data, Range, Reader, SheetVisible};

use crate::support::*;

/// Each sheet, with whether it is shown.
fn sheets(desk: &Desk, file: &str) -> Vec<(String, bool, Range<Data>)> {
    let mut workbook: calamine::Xlsx<_> = calamine::open_workbook(desk.path(file)).unwrap();
    let sheets = workbook.sheets_metadata().to_vec().into_iter();
    sheets
        .map(|sheet| {
            (sheet.name.clone(), sheet.visible == SheetVisible::Visible, workbook.worksheet_range(&sheet.name).unwrap())
        })
        .collect()
}

/// The header and the rows below it. An empty row ends the title.
fn table(sheet: &Range<Data>) -> Vec<&[Data]> {
    sheet.rows().skip_while(|row| row.iter().any(|cell| *cell != Data::Empty)).skip(1).collect()
}

fn check_standard(desk: &Desk, file: &str) {
    for (name, _, sheet) in sheets(desk, file).iter().filter(|(_, is_shown, _)| *is_shown) {
        let (origin, rows) = (sheet[(1, 0)].to_string(), table(sheet));
        assert!(
            origin.starts_with("Run ")
                && origin.contains("charging year")
                && origin.contains(env!("CARGO_PKG_VERSION")),
            "{name}: {origin}"
        );
        for (column, heading) in rows[0].iter().map(Data::to_string).enumerate() {
            let numbers: Vec<_> = rows[1..]
                .iter()
                .filter_map(|row| if let Data::Float(number) = row[column] { Some(number) } else { None })
                .collect();
            let has_unit = heading.ends_with(')') || heading.ends_with("Band") || heading == "Rank";
            assert!(!heading.contains('_') && (numbers.is_empty() || has_unit), "{file}, {name}: {heading}");
            assert!(numbers.iter().all(|number| *number == 0.0 || number.abs() >= 1e-9), "{name}: {heading}");
            let totals = rows[1..].iter().filter(|row| row[0] == "Total").count();
            if let (1, Some((total, parts)), Data::Float(_)) =
                (totals, numbers.split_last(), &rows[rows.len() - 1][column])
            {
                assert!((total - parts.iter().sum::<f64>()).abs() < 0.006, "{name}: {heading}");
            }
        }
    }
}

#[test]
fn the_schedule_has_the_sheets_and_the_columns_that_operators_publish() {
    let desk = Desk::new();
    desk.ok("price @/examples/market-town --gb-tariffs @/examples/market-town-tariffs --out out");
    desk.ok("run publish 1 --year 2027/28");
    desk.ok("report 1 --out schedule.xlsx");
    check_standard(&desk, "schedule.xlsx");
    let sheets = sheets(&desk, "schedule.xlsx");
    let names: Vec<_> = sheets.iter().map(|(name, ..)| name.as_str()).collect();
    let first = [
        "Overview",
        "Annex 2 Designated EHV charges",
        "Nodal prices",
        "Residual Charging Bands",
        "Forecast bills",
        "Reconciliation",
        "Warnings",
        "Assumptions",
    ];
    assert!(names.starts_with(&first) && sheets.iter().all(|(_, is_shown, _)| *is_shown), "{names:?}");
    assert!(sheets[0].2[(0, 0)].to_string().ends_with("2027/28"));
    let (annex, tariffs) = (table(&sheets[1].2), read_csv(desk.path("out/site_tariffs.csv")));
    assert_eq!((annex.len(), annex[0][9].to_string()), (tariffs.len() + 1, "Import fixed charge (p/day)".into()));
    assert_eq!([&annex[1][1], &annex[1][6]].map(Data::to_string), ["101", "Steel mill"]);
    assert_eq!(annex[1][9], Data::Float(tariffs[0]["import_fixed_p_per_day"].parse().unwrap()));
    assert_eq!(table(&sheets[3].2)[2][1..3], [3_500.0, 11_000.0].map(Data::Float));
    desk.ok("gb-tariffs market-town-tariffs 1");
    for line in ["explain 1 Dairy", "compare 1 2 --why", "compare schedule.xlsx 2", "report 2 --baseline 1"] {
        desk.ok(&format!("{line} --out other.xlsx"));
        check_standard(&desk, "other.xlsx");
        let origin = self::sheets(&desk, "other.xlsx")[0].2[(1, 0)].to_string();
        assert!(origin.contains("2027/28") && !origin.contains("for a charging year"), "{origin}");
    }
}

#[test]
fn every_other_workbook_is_to_the_same_standard_and_keeps_its_released_sheets() {
    let desk = Desk::new();
    desk.ok("price @/examples/market-town");
    let methods = headroom_pricing::METHODS
        .iter()
        .filter(|about| about.gives != headroom_pricing::Yield::Flows && about.name != "drm");
    let others = [
        "tariffs 1 --revenue 2500000 --super-red-hours 150",
        "flow market-town --profiles",
        "contingency market-town",
        "sweep market-town",
        "site market-town --size-mw 2 --kv 11",
        "explain 1 HILL",
        "compare 1 3",
    ];
    for line in
        methods.map(|about| format!("price market-town --method {}", about.name)).chain(others.map(String::from))
    {
        desk.ok(&format!("{line} --out book.xlsx"));
        check_standard(&desk, "book.xlsx");
    }
    desk.ok("report 1 --out book.xlsx");
    desk.ok("run results 1 --out out");
    let kept: Vec<_> = sheets(&desk, "book.xlsx").into_iter().take_while(|(_, is_shown, _)| !is_shown).collect();
    assert_eq!(
        kept[0].2.rows().next().unwrap().iter().map(Data::to_string).collect::<Vec<_>>(),
        ["Node", "Local charge 1 £/kVA", "Remote charge 1 £/kVA"]
    );
    assert_eq!(
        Vec::from_iter(kept[1..].iter().map(|(name, ..)| name)),
        ["branches", "charges", "outages", "notices", "assumptions"]
    );
    for (name, text) in csv_files(desk.path("out")).into_iter().filter(|(name, _)| name != "audit.csv") {
        let (.., sheet) = kept.iter().find(|(sheet, ..)| format!("{sheet}.csv") == name).unwrap();
        let header: Vec<_> = sheet.rows().next().unwrap().iter().map(Data::to_string).collect();
        assert_eq!((sheet.height(), Some(&*header.join(","))), (text.lines().count(), text.lines().next()));
    }
}
