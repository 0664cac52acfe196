//! What is wrong with the tables, whatever network they meet.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;

use super::tables::{LevelRow, NodeRow, ResidualRule, Site};
use super::{Level, Levels, TariffTables};
use crate::results::{Error, Result, out_of_range};

/// The most nodes that links may join.
const MAX_LINKED: usize = 8;
const MAX_NAME_CHARS: usize = 200;
const MAX_LIST_CHARS: usize = 2_000;
const MAX_YEAR_CHARS: usize = 32;
const MAX_NOTES: usize = 200;
const MOST_PROBLEMS: usize = 1_000;
/// Any amount or size, in its own unit.
const AMOUNT: RangeInclusive<f64> = 0.0..=1e12;
const SIGNED: RangeInclusive<f64> = -1e12..=1e12;
const SHARE: RangeInclusive<f64> = 0.0..=1.0;
const FACTOR: RangeInclusive<f64> = 0.0..=1e6;

/// Each field that is at fault, with the cause.
#[derive(Default)]
struct Problems {
    /// The path of the row in hand.
    row: String,
    found: Vec<(String, String)>,
}

impl Problems {
    fn refuse_if(&mut self, is_wrong: bool, field: &str, cause: impl FnOnce() -> String) {
        if is_wrong && self.found.len() < MOST_PROBLEMS {
            self.found.push((format!("{}.{field}", self.row).trim_matches('.').into(), cause()));
        }
    }

    fn range(&mut self, field: &str, value: f64, range: RangeInclusive<f64>) {
        let cause = if value.is_nan() { Some("must be a decimal amount".into()) } else { out_of_range(value, range) };
        self.refuse_if(cause.is_some(), field, || cause.unwrap_or_default());
    }

    fn text(&mut self, field: &str, text: &str, max_chars: usize) {
        let is_list = max_chars == MAX_LIST_CHARS;
        let is_odd = |letter: char| letter.is_control() && !(is_list && ['\n', '\r'].contains(&letter));
        self.refuse_if(text.chars().count() > max_chars || text.contains(is_odd), field, || {
            format!("must have up to {max_chars} characters, and no control characters")
        });
    }

    /// A name that no earlier row has.
    fn key<'a>(&mut self, field: &str, name: &'a str, seen: &mut HashSet<&'a str>) {
        self.text(field, name, MAX_NAME_CHARS);
        self.refuse_if(name.is_empty(), field, || "is blank".into());
        self.refuse_if(!seen.insert(name) && !name.is_empty(), field, || format!("{name:?} is repeated"));
    }
}

impl TariffTables {
    /// The most sites that the tables may have.
    pub const MAX_SITES: usize = 20_000;
    /// The most nodes.
    pub const MAX_NODES: usize = 50_000;

    /// Each field that is at fault, such as `sites[3].dsm_kva`, with the cause.
    pub fn problems(&self) -> Vec<(String, String)> {
        let mut problems = Problems::default();
        for (table, count, most) in [
            ("sites", self.sites.len(), Self::MAX_SITES),
            ("nodes", self.nodes.len(), Self::MAX_NODES),
            ("notes", self.notes.len(), MAX_NOTES),
        ] {
            problems.refuse_if(count > most, table, || format!("there are more than the limit of {most} rows"));
        }
        problems.refuse_if(self.sites.is_empty(), "sites", || "has no rows".into());
        self.notes.iter().for_each(|note| problems.text("notes", note, MAX_LIST_CHARS));
        self.check_levels(&mut problems);
        self.check_nodes(&mut problems);
        let earlier = problems.found.len();
        self.check_operator(&mut problems);
        let (has_year, mut seen) = (problems.found.len() == earlier, HashSet::new());
        for (row, site) in self.sites.iter().enumerate() {
            problems.row = format!("sites[{row}]");
            problems.key("site", &site.site, &mut seen);
            check_site(site, &mut problems);
            if has_year {
                self.check_against_operator(site, &mut problems);
            }
        }
        problems.found
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.problems().into_iter().next().map_or(Ok(()), |(field, cause)| Err(refusal(field, cause)))
    }

    fn check_operator(&self, problems: &mut Problems) {
        let operator = &self.operator;
        problems.row = "operator".into();
        problems.text("charging_year", &operator.charging_year, MAX_YEAR_CHARS);
        problems.refuse_if(![365.0, 366.0].contains(&operator.days()), "days", || "is needed, as 365 or 366".into());
        problems.refuse_if(!(operator.hours() > 0.0 && operator.hours() <= 8_784.0), "super_red_hours", || {
            "is needed, as more than 0 and up to the 8784 of a year".into()
        });
        operator.figures().into_iter().for_each(|(name, value)| problems.range(name, value.unwrap_or(0.0), AMOUNT));
    }

    fn check_levels(&self, problems: &mut Problems) {
        let names: Vec<_> = [Self::GSP].into_iter().chain(Level::ALL.map(Level::name)).collect();
        let mut seen = HashSet::new();
        for (row, level) in self.levels.iter().enumerate() {
            problems.row = format!("levels[{row}]");
            match names.contains(&level.level.as_str()) {
                true => problems.key("level", &level.level, &mut seen),
                false => problems.refuse_if(true, "level", || format!("must be one of {}", names.join(", "))),
            }
            check_level(level, problems);
        }
        problems.row.clear();
        for name in names {
            problems.refuse_if(!seen.contains(name), "levels", || format!("has no row for the level {name}"));
        }
    }

    fn check_nodes(&self, problems: &mut Problems) {
        let (links, mut seen) = (self.links(), HashSet::new());
        for (row, node) in self.nodes.iter().enumerate() {
            problems.row = format!("nodes[{row}]");
            problems.key("node", &node.node, &mut seen);
            problems.text("linked_node", &node.linked_node, MAX_NAME_CHARS);
            problems.text("name", &node.name, MAX_NAME_CHARS);
            for (field, value) in [
                ("charge_1_local_gbp_per_kva", node.charge_1_local_gbp_per_kva.unwrap_or(0.0)),
                ("charge_1_remote_gbp_per_kva", node.charge_1_remote_gbp_per_kva.unwrap_or(0.0)),
                ("peak_kw", node.peak_kw),
                ("peak_kvar", node.peak_kvar),
            ] {
                problems.range(field, value, SIGNED);
            }
            let chain: Vec<_> = linked(&links, &node.node).collect();
            let loops = chain.iter().enumerate().any(|(place, id)| chain[..place].contains(id));
            problems.refuse_if(chain.len() > MAX_LINKED, "linked_node", || match loops {
                true => format!("the links from {:?} go round in a loop", node.node),
                false => format!("the links from {:?} join more than {MAX_LINKED} nodes", node.node),
            });
        }
    }

    fn check_against_operator(&self, site: &Site, problems: &mut Problems) {
        let (days, hours) = (self.operator.days(), self.operator.hours());
        problems.refuse_if(!(0.0..days).contains(&site.days_absent), "days_absent", || {
            format!("{} is out of range: it must be from 0 to under the {days} days of the year", site.days_absent)
        });
        problems.range("super_red_hours_absent", site.super_red_hours_absent, 0.0..=hours);
        let is_banded = self.operator.residual_rule == ResidualRule::Banded && site.band > 0;
        problems.refuse_if(is_banded && site.import_kva == 0.0, "band", || {
            "must be 0 for a site with no import, which would never pay its part of the residual".into()
        });
    }

    /// Each node that has a link, with its row.
    pub(super) fn links(&self) -> Links<'_> {
        let linking = self.nodes.iter().enumerate().filter(|(_, node)| !node.linked_node.is_empty());
        linking.map(|(row, node)| (node.node.as_str(), (row, node))).collect()
    }
}

pub(super) type Links<'a> = HashMap<&'a str, (usize, &'a NodeRow)>;

/// A node and those that its links lead on to, up to one more than there may be.
pub(super) fn linked<'a>(links: &Links<'a>, first: &'a str) -> impl Iterator<Item = &'a str> {
    std::iter::successors(Some(first), |id| Some(links.get(id)?.1.linked_node.as_str())).take(MAX_LINKED + 1)
}

/// Refuses a field of the tables.
pub(crate) fn refusal(field: impl std::fmt::Display, cause: impl Into<String>) -> Error {
    Error::question(format!("tables.{field}"), cause)
}

fn check_level(level: &LevelRow, problems: &mut Problems) {
    problems.range("cdcm_peak_kw", level.cdcm_peak_kw, AMOUNT);
    problems.range("cdcm_assets_gbp", level.cdcm_assets_gbp.0, AMOUNT);
    problems.range("loss_factor", level.loss_factor, 1.0..=2.0);
    problems.range("diversity", level.diversity, 0.0..=10.0);
    problems.range("nuf_collar", level.nuf_collar, FACTOR);
    problems.range("nuf_cap", level.nuf_cap, FACTOR);
    problems.range("asset_rate_gbp_per_kw", level.asset_rate_gbp_per_kw, AMOUNT);
    if level.level != TariffTables::GSP {
        problems.refuse_if(level.nuf_cap < level.nuf_collar, "nuf_cap", || {
            format!("{} is below the collar of {}", level.nuf_cap, level.nuf_collar)
        });
        let is_barred = level.asset_rate_gbp_per_kw > 0.0 && level.level != Level::Kv132Hv.name();
        problems.refuse_if(is_barred, "asset_rate_gbp_per_kw", || "can be given for the level 132kv_hv alone".into());
    }
}

fn check_site(site: &Site, problems: &mut Problems) {
    problems.refuse_if(site.node.is_empty(), "node", || "is blank".into());
    for (field, text, max_chars) in [
        ("node", &site.node, MAX_NAME_CHARS),
        ("import_id", &site.import_id, MAX_NAME_CHARS),
        ("import_llfc", &site.import_llfc, MAX_NAME_CHARS),
        ("import_mpans", &site.import_mpans, MAX_LIST_CHARS),
        ("export_id", &site.export_id, MAX_NAME_CHARS),
        ("export_llfc", &site.export_llfc, MAX_NAME_CHARS),
        ("export_mpans", &site.export_mpans, MAX_LIST_CHARS),
    ] {
        problems.text(field, text, max_chars);
    }
    problems.refuse_if(!site.category.is_empty() && Levels::of_category(&site.category).is_none(), "category", || {
        format!("{:?} is not one of {}", site.category, Levels::all_categories())
    });
    problems.refuse_if(site.indirect_share.is_none(), "indirect_share", || {
        "is needed: 1, or 0.5 on another licensed distributor's network".into()
    });
    for (field, value, range) in [
        ("import_kva", site.import_kva, AMOUNT),
        ("export_exempt_kva", site.export_exempt_kva, AMOUNT),
        ("export_pre_2005_kva", site.export_pre_2005_kva, AMOUNT),
        ("export_2005_2010_kva", site.export_2005_2010_kva, AMOUNT),
        ("export_post_2010_kva", site.export_post_2010_kva, AMOUNT),
        ("sole_use_gbp", site.sole_use_gbp.0, AMOUNT),
        ("om_prepaid_share", site.om_prepaid_share, SHARE),
        ("super_red_kw_per_kva", site.super_red_kw_per_kva, SHARE),
        ("indirect_share", site.indirect_share.unwrap_or(1.0), SHARE),
        ("dsm_kva", site.dsm_kva, 0.0..=site.import_kva.max(0.0)),
        ("super_red_export_kwh", site.super_red_export_kwh, AMOUNT),
        ("credit_share", site.credit_share, SHARE),
        ("gsp_credit_kw", site.gsp_credit_kw, AMOUNT),
        ("band", site.band.into(), 0.0..=4.0),
        ("annual_kwh", site.annual_kwh, AMOUNT),
    ] {
        problems.range(field, value, range);
    }
    for (level, factor) in Level::ALL.into_iter().zip(site.use_factors()).filter(|(_, factor)| factor.is_some()) {
        problems.range(&format!("nuf_{}", level.name()), factor.unwrap_or(0.0), FACTOR);
    }
}
