//! The files that flags name, saved in each ordinary way.

use super::book::{Book, Tab};
use crate::support::faulty::desk_with;

/// Ways to save any text.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let latin = text.chars().map(|letter| letter as u8).collect();
    vec![marked.encode_utf16().flat_map(u16::to_le_bytes).collect(), marked.into(), latin, text.trim_end().into()]
}

#[test]
fn each_way_of_saving_a_table_gives_the_clean_result() {
    for (flags, clean, kept) in [
        (
            "--assets",
            "branch,rating_mva,cost\nL1,32.5,1200500\nL3,16,800000\n",
            "Circuit ID,Rating (MVA),Cost (£k)\nL1,32.5,1200.5\nL3,16,800\nTotal,,2000.5\n",
        ),
        (
            "--unit-costs",
            "kind,kv,cost_per_km,cost\nline,33,110500,0\ncable,33,250000,20000\n",
            "Type,Voltage (kV),Cost per km (£m),Cost (£)\nOverhead,33,0.1105,0\nCABLE,33,0.25,£20k\n",
        ),
        (
            "--method drm --levels",
            "id,kv,cost,diversity,losses\nEHV,33,2300000,1.1,0.025\nHV,11,900000,,0.04\n",
            "Level,kV,Cost (£m),Diversity,Losses (%)\nEHV,33,2.3,110%,2.5\nHV,11,0.9,,4%\nAll levels total,44,3.2,,\n",
        ),
        ("--contingencies", "id,branch\nPAIR,L1\nPAIR,L3\n", "Contingency,Circuit ID\nPAIR,L1\nPAIR,L3\n"),
    ] {
        let desk = desk_with("levels-total");
        let rows = "L1,1,2,line,0.05,0.15,30,9,\nL2,1,2,line,0.05,0.15,30,9,9e5\nL3,2,3,cable,0.08,0.2,15,2,\n";
        desk.write("net/branches.csv", format!("id,from,to,kind,r_pu,x_pu,rating_mva,length_km,cost\n{rows}"));
        let priced = |content: &[u8]| {
            desk.write("table", content);
            desk.json(&format!("price net --audit none {flags} table"))["tables"].take()
        };
        let expected = priced(clean.as_bytes());
        let tab = Tab {
            top: 2,
            left: 1,
            merges_repeats: true,
            has_side_note: true,
            has_footnote: true,
            ..Tab::of("Sheet1", kept)
        };
        let others = [
            kept.replace(',', ";").replace('.', ",").into(),
            kept.replace(',', "\t").into(),
            format!(
                "For the 2027 run\n\n{}Prices are at April 2026\n",
                kept.replace('\n', ",,\n").replacen(",,\n", ",,\n,,,,,\n", 1)
            )
            .into(),
            Book { tabs: vec![Tab { has_units_row: true, ..tab.clone() }] }.xlsx(),
            Book { tabs: vec![tab] }.xlsx(),
        ];
        for (way, content) in encodings(kept).into_iter().chain(others).enumerate() {
            assert!(priced(&content) == expected, "{flags}, way {way}");
        }
    }
}

#[test]
fn each_way_of_saving_the_settings_gives_the_clean_result() {
    let desk = desk_with("levels-total");
    let expected = desk.ok("price net --growth 1.6% --offpeak-load 0.5");
    let text = "# Costs are in £\ngrowth = \"1.6%\"\noffpeak-load = 0.5\n";
    let others = [text.replace('"', "'"), text.replace("offpeak-load", "Offpeak_Load"), text.replace('\n', "\r")];
    for (way, content) in encodings(text).into_iter().chain(others.map(Vec::from)).enumerate() {
        desk.write("settings.toml", content);
        assert_eq!(desk.ok("price net --config settings.toml"), expected, "way {way}");
    }
}
