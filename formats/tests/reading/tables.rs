//! The one reader of tables.

use std::io::Write;

use headroom_formats::{Overlays, ReadOptions, Reader, Sheet, Side, Value, network_sheets, write_xlsx};

use crate::support::*;

#[test]
fn ordinary_ways_of_saving_give_the_same_network() {
    let clean = read(Folder::new().path()).unwrap();
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect();
    type Save<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let ways: [Save<'_>; 11] = [
        &|text| format!("\u{feff}{text}").into(),
        &|text| utf16(&text.replace(',', "\t"), u16::to_le_bytes),
        &|text| utf16(text, u16::to_be_bytes),
        &|text| text.replace('\n', "\r\n").into(),
        &|text| text.replace(',', ";").replace('.', ",").into(),
        &|text| text.replace(',', " , ").into(),
        &|text| format!("Network model, winter\n\n{}", text.replace('\n', "\n,,\n")).into(),
        &|text| format!("sep=;\n{}", text.replace(',', ";")).into(),
        &|text| text.replace("1596700", "\"£1,596,700\"").replace("cost", "Cost (£)").into(),
        &|text| {
            text.replace("id,", "ID,")
                .replace("p_mw", "P (MW)")
                .replace("line", "LINE")
                .replace("slack", "Slack")
                .into()
        },
        &|text| {
            text.replace("p_mw,q_mvar\n", "p_kw,q_kvar\n")
                .replace("12.5,-0.75", "12500,-750")
                .replace("x_pu", "X %")
                .replace("0.25", "25")
                .into()
        },
    ];
    for (at, save) in ways.into_iter().enumerate() {
        let folder = Folder::new();
        TABLES.iter().for_each(|(name, text)| drop(folder.write(&format!("{name}.csv"), save(text))));
        assert_eq!(read(folder.path()).map(without_notes).unwrap_or_else(|error| panic!("way {at}: {error}")), clean);
    }
}

#[test]
fn a_code_page_is_assumed_aloud_or_given() {
    let folder = Folder::new();
    folder.write("buses.csv", b"id,kv,name\n1,132,\xb3\n007,132,Caf\xe9\n");
    let assumed = read(folder.path()).unwrap();
    assert!(assumed.buses[1].name == "Café" && assumed.notes[0].contains("--encoding"));
    let options = ReadOptions { encoding: Some("windows-1250".into()), ..ReadOptions::default() };
    assert_eq!(Reader::new(options).network(folder.path(), Overlays::default()).unwrap().buses[0].name, "ł");
}

#[test]
fn ohms_and_amps_are_converted_at_the_branchs_voltage() {
    let folder = Folder::new();
    folder.write("branches.csv", "id,from,to,kind,R (Ω),x_ohm,b_pu,rating_a\nL1,1,007,line,1.7424,17.424,0,1000\n");
    let figures = |network: headroom_grid::Network| {
        network.branches.iter().map(|one| [one.r_pu, one.x_pu, one.rating_mva.unwrap()]).next().unwrap()
    };
    assert_close(figures(read(folder.path()).unwrap()), [0.01, 0.1, 132.0 * 3f64.sqrt()]);
    folder.write("buses.csv", "id,kv\n1,132\n007,33\n");
    assert_refused(read(folder.path()), "--transformer-side");
    let options = ReadOptions { transformer_side: Some(Side::To), ..ReadOptions::default() };
    assert_close(
        figures(Reader::new(options).network(folder.path(), Overlays::default()).unwrap()),
        [0.16, 1.6, 33.0 * 3f64.sqrt()],
    );
}

#[test]
fn an_unknown_column_is_set_beside_the_nearest_known_one() {
    let folder = Folder::new();
    folder.write("branches.csv", TABLES[1].1.replace("rating_mva", "ratng_mva"));
    let notes = read(folder.path()).unwrap().notes.concat();
    assert!(notes.contains("ratng_mva") && notes.contains("rating_mva"), "{notes}");
}

#[test]
fn what_is_ambiguous_or_misplaced_is_refused() {
    for (loads, expected) in [
        ("id;bus;p_mw;q_mvar\nD1;007;1,250;0\n", "--decimal"),
        ("id,bus,p_mw,q_mvar\nD1,007,12,5,3\n", "line 2"),
        ("id,bus,p_mw,p_kw,q_mvar\nD1,007,12,12000,3\n", "p_kw"),
        ("id,bus,p_mw,q_mvar\nD1,007,1e999,0\n", "line 2: p_mw"),
    ] {
        let folder = Folder::new();
        folder.write("loads.csv", loads);
        assert_refused(read(folder.path()), expected);
    }
}

#[test]
fn networks_survive_a_folder_and_a_workbook() {
    for seed in 0..8 {
        let mut network = headroom_synthetic::region(seed, 20 + 30 * seed as usize);
        for (bus, name) in network.buses.iter_mut().zip(["=1+1", "007", "<script>", "'=quoted", "a, \"b\"; c", "-5"]) {
            bus.name = name.into();
        }
        let (folder, sheets) = (Folder::new(), network_sheets(&network));
        for sheet in &sheets {
            sheet.write_csv(std::fs::File::create(folder.path().join(format!("{}.csv", sheet.name))).unwrap()).unwrap();
        }
        for path in [folder.path(), &folder.write("all.xlsx", write_xlsx(&sheets).unwrap())] {
            assert!(without_notes(read(path).unwrap()) == without_notes(network.clone()), "seed {seed}, {path:?}");
        }
    }
}

#[test]
fn text_stays_text_and_numbers_stay_numbers() {
    use calamine::{Data, Reader};
    let texts = ["=1+1", "007", "<script>", "@SUM(A1)", "-x"];
    let row = texts
        .map(|text| Value::Text(text.into()))
        .into_iter()
        .chain([Value::Number(-1.5), Value::Decimal("-2.50".into())]);
    let sheet =
        Sheet { name: "t".into(), headings: "abcdefg".chars().map(String::from).collect(), rows: vec![row.collect()] };
    let mut csv = Vec::new();
    sheet.write_csv(&mut csv).unwrap();
    assert_eq!(String::from_utf8(csv).unwrap().lines().nth(1), Some("'=1+1,007,<script>,'@SUM(A1),'-x,-1.5,-2.50"));
    let mut workbook = calamine::Xlsx::new(std::io::Cursor::new(write_xlsx(&[sheet]).unwrap())).unwrap();
    let expected: Vec<_> =
        texts.map(|text| Data::String(text.into())).into_iter().chain([-1.5, -2.5].map(Data::Float)).collect();
    assert_eq!(workbook.worksheet_range("t").unwrap().rows().nth(1).unwrap(), expected);
    assert!(workbook.worksheet_formula("t").unwrap().is_empty());
}

#[test]
fn xls_and_ods_workbooks_read_as_the_csv_files_do() {
    for name in ["two-bus.xls", "two-bus.ods"] {
        let path: std::path::PathBuf = [env!("CARGO_MANIFEST_DIR"), "tests", "fixtures", name].iter().collect();
        assert_eq!(without_notes(read(&path).unwrap()), read(Folder::new().path()).unwrap());
    }
}

#[test]
fn files_past_the_limits_are_refused() {
    let folder = Folder::new();
    std::fs::File::create(folder.path().join("loads.csv")).unwrap().set_len(1 << 30).unwrap();
    assert_refused(read(folder.path()), "64 MB");
    let folder = Folder::new();
    let mut archive = zip::ZipWriter::new(std::fs::File::create(folder.path().join("big.xlsx")).unwrap());
    let options = zip::write::SimpleFileOptions::default().compression_level(Some(1));
    archive.start_file("xl/worksheets/sheet1.xml", options).unwrap();
    (0..130).for_each(|_| archive.write_all(&vec![b' '; 1 << 20]).unwrap());
    archive.finish().unwrap();
    assert_refused(read(&folder.path().join("big.xlsx")), "128 MB");
    assert_refused(read_case("deep.m", &format!("mpc.baseMVA = {}1;", "(".repeat(100_000))), "line 1");
}

#[test]
fn unit_costs_fill_the_branches_that_have_none() {
    let folder = Folder::new();
    let rows = "L1,1,007,line,0,0.1,0,4,\nL2,1,007,line,0,0.1,0,4,7\nL3,1,007,line,0,0.1,0,,\nT1,1,007,transformer,0,0.1,0,,\n";
    folder.write("branches.csv", format!("id,from,to,kind,r_pu,x_pu,b_pu,length_km,cost\n{rows}"));
    let costs =
        folder.write("costs.csv", "kind,kv,cost_per_km,cost\nline,132,250000,\ntransformer,132,,900000\nline,33,1,\n");
    let network =
        Reader::default().network(folder.path(), Overlays { unit_costs: Some(&costs), assets: None }).unwrap();
    assert_eq!(
        network.branches.iter().map(|branch| branch.cost).collect::<Vec<_>>(),
        [Some(1e6), Some(7.0), None, Some(9e5)]
    );
    assert!(network.notes.concat().contains("no `length_km`"));
}
