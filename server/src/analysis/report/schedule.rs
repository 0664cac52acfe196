//! Site tariffs as the schedule of charges that a GB operator publishes.

use headroom_bridge::options::to_value;
use headroom_formats::{Layout, Sheet, Value};
use headroom_pricing::{Cell, Column, Table};
use headroom_proto::v1 as pb;
use headroom_store::ChargingYear;
use tonic::Status;

use super::assumptions::{self, Assumption, grouped};
use super::book::{Book, add_totals, presented, text};
use super::{sheet, words};

/// The tables that a schedule is made from.
pub(super) const TABLES: [&str; 6] =
    ["site_tariffs", "nodal_prices", "residual_bands", "reconciliation", "site_workings", "summary"];
const SIDES: [&str; 2] = ["Import", "Export"];
const IDENTIFIERS: [&str; 3] = ["Unique Identifier", "LLFC/DUoS Tariff Id", "MPANs/MSIDs"];
const CHARGES: [&str; 4] = [
    "Super Red unit charge (p/kWh)",
    "fixed charge (p/day)",
    "capacity charge (p/kVA/day)",
    "exceeded capacity charge (p/kVA/day)",
];
/// Where bands 1 to 3 end, in kVA, from April of this year and before it.
const NEW_BANDS_YEAR: u32 = 2026;
const BAND_ENDS_KVA: [[f64; 3]; 2] = [[3_500.0, 11_000.0, 20_000.0], [5_000.0, 12_000.0, 21_500.0]];

/// What holds in every schedule.
const RULES: [(&str, &str); 5] = [
    (
        "Calculation",
        "The charges follow Franck Latrémolière's open EDCM workbook for LRIC. They have not been checked against Schedule 18 of the DCUSA, and no compliance is claimed.",
    ),
    (
        "Charge 1",
        "A node's local and remote charges are each held at 0 or more. A site with linked nodes takes their mean, weighted by peak kVA.",
    ),
    (
        "Floors",
        "Import capacity and super-red charges are held at 0 or more. No other charge makes up for that, or for rounding.",
    ),
    (
        "Rounding",
        "Halves round away from zero: p/kWh to three decimals, and the rest to two. A side with no tariff shows 0.",
    ),
    (
        "Bills",
        "They are forecasts at the rounded charges, from each site's capacity, super-red use and days connected. No exceeded capacity is forecast.",
    ),
];
const NETWORK_RULES: &str = "Headroom's own rules give the categories and use factors that the sites' table leaves blank, from the intact \
    network at peak. The sheet Site workings says which those are. The nodal charges are from Headroom's edcm method.";

fn annex_2(tariffs: &Table, sites: &[pb::GbSite]) -> (Sheet, Layout) {
    let named = |names: &'static [&str]| {
        SIDES.into_iter().flat_map(move |side| names.iter().map(move |name| format!("{side} {name}")))
    };
    let headings =
        named(&IDENTIFIERS).chain(["Name", "Residual Charging Band"].map(String::from)).chain(named(&CHARGES));
    let row = |(site, values): (&pb::GbSite, Vec<Value>)| {
        let ids = [
            &site.import_id,
            &site.import_llfc,
            &site.import_mpans,
            &site.export_id,
            &site.export_llfc,
            &site.export_mpans,
        ];
        ids.map(text).into_iter().chain(values.into_iter().take(2 + SIDES.len() * CHARGES.len())).collect()
    };
    let (rows, mut layout) = (sites.iter().zip(sheet(tariffs).rows).map(row).collect(), Layout::default());
    layout.decimals = [vec![None; 7], vec![Some(0)]].concat();
    (Sheet { headings: headings.collect(), rows, ..Sheet::default() }, layout)
}

/// Some of a table's columns, by name.
pub(super) fn columns_of(table: &Table, names: &[&str]) -> Table {
    let places: Vec<_> = names.iter().filter_map(|name| table.column(name)).collect();
    Table {
        name: table.name.clone(),
        columns: places.iter().map(|&place| table.columns[place].clone()).collect(),
        first_row: 0,
        rows: table.rows.iter().map(|row| places.iter().map(|&place| row[place].clone()).collect()).collect(),
    }
}

fn nodal_prices(prices: &Table) -> (Sheet, Layout) {
    let (mut sheet, layout) = presented(&columns_of(prices, &["node", "name", "charge_1_local", "charge_1_remote"]));
    sheet.headings = ["Node/Zone ID", "Geographical name", "Local charge 1 (£/kVA)", "Remote charge 1 (£/kVA)"]
        .map(String::from)
        .into();
    (sheet, layout)
}

fn add_bands(book: &mut Book, bands: Option<&Table>, year: &str) {
    const NAME: &str = "Residual Charging Bands";
    let Some(bands) = bands else {
        let rule =
            "The residual is in the capacity charges: 80% by shared assets, and 20% by capacity and super-red use.";
        return book.add_text(
            NAME,
            "No band has a charge under this rule.",
            ["Rule", "Meaning"],
            vec![["Split".into(), rule.into()]],
        );
    };
    let is_early = ChargingYear::new(year).start().is_some_and(|start| start < NEW_BANDS_YEAR);
    let (ends_kva, when) = (BAND_ENDS_KVA[usize::from(is_early)], if is_early { "before" } else { "from" });
    let mut table = columns_of(
        bands,
        &["band", "band", "band", "charge", "charge_p_per_day", "site_count", "weighted_kwh", "residual"],
    );
    for (place, name) in [(1, "import_capacity_above"), (2, "up_to_and_including")] {
        table.columns[place] = Column { name: name.into(), unit: "kVA".into(), ..table.columns[place].clone() };
    }
    for (band, row) in table.rows.iter_mut().enumerate() {
        (row[1], row[2]) =
            (band.checked_sub(1).map_or(0.0, |below| ends_kva[below]).into(), ends_kva.get(band).copied().into());
    }
    let (mut sheet, mut layout) = presented(&table);
    (sheet.headings[3], sheet.headings[4]) = ("Charge for each site (£/year)".into(), "The same (p/day)".into());
    layout.decimals[1..3].fill(Some(0));
    add_totals(&table, &mut sheet, &mut layout, |column| {
        ["site_count", "weighted_kwh", "residual"].contains(&column.name.as_str())
    });
    let holds = format!(
        "The residual in each band's import fixed charge. The thresholds are those {when} April {NEW_BANDS_YEAR}. Sites are banded on past capacity, so each one's band is an input."
    );
    book.add(NAME, &holds, (sheet, layout));
}

fn bills(tariffs: &Table) -> (Sheet, Layout) {
    let mut table = columns_of(tariffs, &["site", "band", "import_gbp", "export_gbp", "import_gbp"]);
    table.columns[4].name = "whole_bill".into();
    for row in &mut table.rows {
        if let [_, _, Cell::Decimal(import), Cell::Decimal(export), Cell::Decimal(whole)] = &mut row[..] {
            *whole = *import + *export;
        }
    }
    presented(&table)
}

fn levels(levels: &[pb::GbLevel]) -> Result<(Sheet, Layout), Status> {
    const FIELDS: [(&str, &str, usize); 7] = [
        ("cdcm_peak_kw", "CDCM load at the system's peak (kW)", 0),
        ("cdcm_assets_gbp", "CDCM assets (£)", 0),
        ("loss_factor", "Loss factor (ratio)", 4),
        ("diversity", "Diversity (ratio)", 4),
        ("nuf_collar", "Use factor collar (ratio)", 3),
        ("nuf_cap", "Use factor cap (ratio)", 3),
        ("asset_rate_gbp_per_kw", "Asset rate in place of the CDCM's (£/kW)", 2),
    ];
    let row = |level: &pb::GbLevel| {
        let level = to_value(level, "level")?;
        let number = |name: &str| {
            level[name].as_f64().or_else(|| level[name].as_str()?.parse().ok()).map_or(Value::Blank, Value::Number)
        };
        let name = text(words::of_name(level["level"].as_str().unwrap_or("")).0);
        Ok([name].into_iter().chain(FIELDS.map(|(name, ..)| number(name))).collect())
    };
    let mut layout = Layout::default();
    layout.decimals = [None].into_iter().chain(FIELDS.map(|(.., decimals)| Some(decimals))).collect();
    let headings = ["Level"].into_iter().chain(FIELDS.map(|(_, heading, _)| heading)).map(String::from).collect();
    Ok((Sheet { headings, rows: levels.iter().map(row).collect::<Result<_, Status>>()?, ..Sheet::default() }, layout))
}

/// The total of each section of a reconciliation, for an overview.
pub(super) fn headlines(reconciliation: &Table) -> impl Iterator<Item = (String, String)> {
    reconciliation.rows.iter().filter_map(|row| match &row[..] {
        [section, item, description, Cell::Decimal(amount)]
            if item.text() == "total" && section.text() != "gb_rates" =>
        {
            let amount =
                format!("{}£{}", if amount.is_sign_negative() { "-" } else { "" }, grouped(&amount.abs().to_string()));
            Some((description.text().into(), format!("{amount} a year")))
        }
        _ => None,
    })
}

/// Adds the sheets of the charges. `tables` are those of [`TABLES`] that the run has.
pub(super) fn add_charges(
    book: &mut Book,
    tables: &[Table],
    inputs: &pb::TariffTables,
    year: &str,
) -> Result<(), Status> {
    let find = |name: &str| tables.iter().find(|table| table.name == name);
    let known =
        |name: &str| find(name).ok_or_else(|| Status::aborted(format!("the table {name} was deleted meanwhile")));
    let tariffs = known("site_tariffs")?;
    let holds = "The eight charges of each site. A negative charge is a credit, and a side with no tariff shows 0.";
    book.add("Annex 2 Designated EHV charges", holds, annex_2(tariffs, &inputs.sites));
    let holds = "Charge 1 at each node for a year, before any floor. The cells hold the unrounded figures.";
    book.add("Nodal prices", holds, nodal_prices(known("nodal_prices")?));
    add_bands(book, find("residual_bands"), year);
    book.add(
        "Forecast bills",
        "What each site is forecast to pay at the published charges. A negative bill is a credit.",
        bills(tariffs),
    );
    book.add_table(known("reconciliation")?);
    Ok(())
}

/// Adds the sheets of what the charges rest on.
pub(super) fn add_workings(
    book: &mut Book,
    tables: &[Table],
    inputs: &pb::TariffTables,
    spec: &pb::RunSpec,
) -> Result<(), Status> {
    let mut operator = inputs.operator.clone().unwrap_or_default();
    if operator.residual_rule() == pb::GbResidualRule::Unspecified {
        operator.set_residual_rule(pb::GbResidualRule::Banded);
    }
    let nodal =
        if spec.network.is_empty() { "They are as the operator's table of nodes gives them." } else { NETWORK_RULES };
    let rules = RULES.into_iter().chain([("Nodal charges and use factors", nodal)]);
    let rules = rules.map(|(name, meaning)| -> Assumption { [name.into(), String::new(), meaning.into()] });
    let rows = rules.chain(assumptions::of_message(&operator)?).chain(assumptions::of_spec(spec)?).collect();
    let holds = "The rules, the operator's figures and any settings of the network's pricing. CDCM means the operator's other customers.";
    book.add_text("Assumptions", holds, assumptions::HEADINGS, rows);
    book.add("Network levels", "The operator's figures for each level of its network.", levels(&inputs.levels)?);
    ["summary", "site_workings"]
        .iter()
        .flat_map(|name| tables.iter().filter(move |table| table.name == *name))
        .for_each(|table| book.add_table(table));
    Ok(())
}
