//! What a schedule assumed, and what in it may be a mistake.

use super::charges::Charge;
use super::nodes::Source;
use super::pools::Usage;
use super::tables::{LevelRow, NodeRow};
use super::{Level, Schedule, TariffTables};
use crate::results::{Notice, named_if};

/// A φ above this makes the super-red charge mostly one for reactive power.
const LIKELY_KVA_PER_KW: f64 = 2.0;
/// The hours in a day, for what a capacity can carry.
const DAY_HOURS: f64 = 24.0;

impl Schedule<'_> {
    pub(super) fn notices(&self) -> Vec<Notice> {
        let notes = self.tables.notes.iter().map(|note| Some(Notice::warning("table_note", note.clone())));
        let all = notes
            .chain([self.of_empty_columns()])
            .chain(self.of_operator())
            .chain(self.of_levels())
            .chain(self.of_nodes());
        all.chain(self.of_sites()).chain(self.of_charges()).flatten().collect()
    }

    fn sites_where(&self, code: &'static str, what: &str, holds: impl Fn(&Usage<'_>) -> bool) -> Option<Notice> {
        Notice::listing(code, what, self.sites.iter().filter(|usage| holds(usage)).map(|usage| &usage.site.site))
    }

    /// A column that was left out reads as 0. That is usual for most, but not for these.
    fn of_empty_columns(&self) -> Option<Notice> {
        let TariffTables { sites, levels, nodes, .. } = self.tables;
        let (imports, reads_nodes) = (sites.iter().any(|site| site.import_kva > 0.0), self.source == Source::Table);
        let no_level = |of: fn(&LevelRow) -> f64| levels.iter().all(|row| of(row) == 0.0);
        let no_node = |of: fn(&NodeRow) -> f64| reads_nodes && nodes.iter().all(|row| of(row) == 0.0);
        let empty = named_if([
            ("`super_red_kw_per_kva` of sites", imports && sites.iter().all(|site| site.super_red_kw_per_kva == 0.0)),
            ("`sole_use_gbp` of sites", sites.iter().all(|site| site.sole_use_gbp.0 == 0.0)),
            ("`cdcm_assets_gbp` of levels", no_level(|row| row.cdcm_assets_gbp.0)),
            ("`diversity` of levels", no_level(|row| row.diversity)),
            ("`nuf_collar` of levels", no_level(|row| row.nuf_collar)),
            ("`charge_1_local_gbp_per_kva` of nodes", no_node(|row| row.charge_1_local_gbp_per_kva.unwrap_or(0.0))),
            ("`charge_1_remote_gbp_per_kva` of nodes", no_node(|row| row.charge_1_remote_gbp_per_kva.unwrap_or(0.0))),
            ("`peak_kw` of nodes", no_node(|row| row.peak_kw)),
            ("`peak_kvar` of nodes", no_node(|row| row.peak_kvar)),
        ]);
        Notice::listing("empty_columns", "columns that are missing, or are blank or 0 in every row", empty.into_iter())
    }

    fn of_operator(&self) -> [Option<Notice>; 2] {
        let operator = &self.tables.operator;
        let absent = operator.figures().into_iter().filter(|(_, value)| value.is_none()).map(|(name, _)| name);
        // A charging year runs from April, so its February is in the next calendar year.
        let start = operator.charging_year.get(..4).and_then(|digits| digits.parse::<u32>().ok());
        let start = start.filter(|_| operator.charging_year.len() > 4);
        let days = start.map(|start| if (start + 1) % 4 == 0 { 366.0 } else { 365.0 });
        let year = &operator.charging_year;
        [
            Notice::listing("blank_figures", "figures of the operator that are not given, and count as 0", absent),
            days.filter(|&days| days != operator.days()).map(|days| {
                Notice::warning(
                    "unlikely_days",
                    format!("`days` is {}, and {year} has {days} from April to March", operator.days()),
                )
            }),
        ]
    }

    fn of_levels(&self) -> [Option<Notice>; 3] {
        let is_used =
            |level: &Level| self.sites.iter().any(|usage| usage.import_kva > 0.0 && usage.placement.levels.has(*level));
        let used = |holds: fn(&LevelRow) -> bool| {
            Level::ALL
                .into_iter()
                .filter(is_used)
                .filter(move |&level| holds(self.tables.level(level)))
                .map(Level::name)
        };
        let gsp = self.tables.level(None);
        let unread = [gsp.cdcm_assets_gbp.0, gsp.diversity, gsp.nuf_collar, gsp.nuf_cap, gsp.asset_rate_gbp_per_kw];
        let message = format!("of the level {}, only `cdcm_peak_kw` and `loss_factor` are used", TariffTables::GSP);
        [
            Notice::listing(
                "zero_cap",
                "levels whose `nuf_cap` is 0, so that no site pays for using them",
                used(|row| row.nuf_cap == 0.0),
            ),
            Notice::listing(
                "unlikely_diversity",
                "levels whose `diversity` is 1 or more, though it is a fraction that is added to 1",
                used(|row| row.diversity >= 1.0),
            ),
            unread.iter().any(|&figure| figure != 0.0).then(|| Notice::warning("unused_columns", message)),
        ]
    }

    fn of_nodes(&self) -> [Option<Notice>; 2] {
        let is_priced = |row: &NodeRow| row.charge_1_local_gbp_per_kva.or(row.charge_1_remote_gbp_per_kva).is_some();
        let has_figures = |row: &NodeRow| is_priced(row) || row.peak_kw != 0.0 || row.peak_kvar != 0.0;
        let of_table = match self.source {
            Source::Network => self.tables.nodes.iter().any(has_figures).then(|| {
                let message = "the charges and peaks in the table of nodes are not used, since the network gives those";
                Notice::warning("unused_columns", message.into())
            }),
            Source::Table => {
                self.sites_where("blank_charges", "sites at a node whose Charge 1 is blank, and counts as 0", |usage| {
                    usage.connection.nodes.iter().any(|&(place, _)| !is_priced(&self.tables.nodes[place]))
                })
            }
        };
        let reactive = self.sites.iter().filter(|usage| {
            usage.import_kva > 0.0 && usage.connection.remote > 0.0 && usage.connection.kva_per_kw > LIKELY_KVA_PER_KW
        });
        let named = reactive.map(|usage| {
            (usage.connection.kva_per_kw, format!("{} ({:.1} kVA a kW)", usage.site.site, usage.connection.kva_per_kw))
        });
        let what = "sites whose nodes take mostly reactive power at peak, which multiplies their super-red charge";
        [of_table, Notice::worst_first("low_power_factor", what, named)]
    }

    fn of_sites(&self) -> [Option<Notice>; 8] {
        let (operator, is_banded) = (&self.tables.operator, !self.bands.is_empty());
        [
            self.sites_where(
                "blank_use_factors",
                "sites with a blank use factor at a level of their category, which counts as 0",
                |usage| {
                    let is_blank = |level: Level| usage.site.use_factors()[level as usize].is_none();
                    usage.import_kva > 0.0
                        && usage.placement.factors_from == "table"
                        && usage.placement.levels.each().any(is_blank)
                },
            ),
            self.sites_where("no_capacity", "sites with no import or export capacity, which pay nothing", |usage| {
                usage.site.import_kva + usage.site.export_kva() == 0.0
            }),
            self.sites_where("unlikely_share", "sites whose `indirect_share` is neither 1 nor 0.5", |usage| {
                ![Some(1.0), Some(0.5)].contains(&usage.site.indirect_share)
            }),
            self.sites_where(
                "no_consumption",
                "sites in a band with no `annual_kwh`, which lowers that band's charge",
                |usage| is_banded && usage.site.band > 0 && usage.site.annual_kwh == 0.0,
            ),
            self.sites_where(
                "no_super_red_use",
                "sites in a band with no `super_red_kw_per_kva`, which lowers their capacity charge",
                |usage| usage.site.band > 0 && usage.site.super_red_kw_per_kva == 0.0,
            ),
            self.sites_where(
                "no_band",
                "sites that import more than they can export and have no band, so pay no residual",
                |usage| is_banded && usage.site.band == 0 && usage.site.import_kva > usage.site.export_kva(),
            ),
            self.sites_where("unlikely_energy", "sites with more kWh than their capacity could carry", |usage| {
                usage.site.annual_kwh > usage.site.import_kva * DAY_HOURS * operator.days()
                    || usage.site.super_red_export_kwh > usage.site.export_kva() * operator.hours()
            }),
            self.sites_where(
                "no_export_tariff",
                "sites with an exit credit and no chargeable export, so that it is not paid",
                |usage| usage.site.gsp_credit_kw > 0.0 && usage.export_kva == 0.0,
            ),
        ]
    }

    fn of_charges(&self) -> [Option<Notice>; 4] {
        let imports = || self.sites.iter().zip(&self.bills).map(|(usage, [import, _])| (&usage.site.site, import));
        let negative =
            imports().filter(|(_, bill)| bill.pence[Charge::Fixed as usize].is_sign_negative()).map(|(site, bill)| {
                (
                    -bill.tariff.pence[Charge::Fixed as usize],
                    format!("{site} ({} p/day)", bill.pence[Charge::Fixed as usize]),
                )
            });
        let floored = imports().map(|(site, bill)| (site, bill.tariff.floors_gbp)).filter(|&(_, gbp)| gbp >= 0.005);
        let small = (1..).zip(&self.bands).filter(|(_, band)| band.site_count < 2);
        let has_shares = self.sites.iter().any(|usage| usage.site.indirect_share != Some(1.0));
        [
            Notice::worst_first("negative_fixed_charges", "sites whose import fixed charge is negative", negative),
            Notice::worst_first(
                "floored_charges",
                "sites whose charges are held at 0, and what that adds to their bills",
                floored.map(|(site, gbp)| (gbp, format!("{site} (£{gbp:.2})"))),
            ),
            Notice::listing(
                "small_bands",
                "residual bands with fewer than two sites, which are not merged with another as an operator might",
                small.map(|(number, band)| format!("band {number} has {}", band.site_count)),
            ),
            (self.ignores_shares && has_shares).then(|| {
                Notice::note(
                    "shares_ignored",
                    "the residual is negative, so under `split` every `indirect_share` counts as 1".into(),
                )
            }),
        ]
    }
}
