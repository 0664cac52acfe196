//! The four tables, as the API's `TariffTables` has them. That message describes each field.

use rust_decimal::Decimal;
use serde::Deserialize;

use super::{ByLevel, Level};

/// An amount from its decimal digits. Any other text is not a number, which the check of the tables refuses.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(from = "String")]
pub(crate) struct Gbp(pub(super) f64);

impl From<String> for Gbp {
    fn from(digits: String) -> Self {
        Self(Decimal::from_str_exact(&digits).ok().and(digits.parse().ok()).unwrap_or(f64::NAN))
    }
}

/// What GB site tariffs are made from. It is read from an object with the fields of the API's message of this name.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TariffTables {
    pub(super) operator: Operator,
    pub(super) levels: Vec<LevelRow>,
    pub(crate) sites: Vec<Site>,
    pub(super) nodes: Vec<NodeRow>,
    pub(super) notes: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum ResidualRule {
    #[default]
    Banded,
    Split,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Operator {
    pub(super) charging_year: String,
    pub(super) residual_rule: ResidualRule,
    pub(super) days: Option<f64>,
    pub(super) super_red_hours: Option<f64>,
    allowed_revenue_gbp: Option<Gbp>,
    pass_through_gbp: Option<Gbp>,
    exit_cost_gbp: Option<Gbp>,
    direct_cost_gbp: Option<Gbp>,
    indirect_cost_gbp: Option<Gbp>,
    network_rates_gbp: Option<Gbp>,
    cdcm_hv_lv_network_gbp: Option<Gbp>,
    cdcm_hv_lv_service_gbp: Option<Gbp>,
    generation_om_gbp_per_kw: Option<f64>,
    incentive_2005_2010_gbp: Option<Gbp>,
    incentive_post_2010_gbp: Option<Gbp>,
    cdcm_export_2005_2010_kva: Option<f64>,
    cdcm_export_post_2010_kva: Option<f64>,
}

/// One of the operator's figures that is 0 where it is left out.
#[derive(Clone, Copy)]
pub(super) enum Figure {
    AllowedRevenue,
    PassThrough,
    ExitCost,
    DirectCost,
    IndirectCost,
    NetworkRates,
    CdcmNetwork,
    CdcmService,
    GenerationOm,
    EarlyIncentive,
    LateIncentive,
    CdcmEarlyExport,
    CdcmLateExport,
}

impl Operator {
    /// Each [`Figure`] in order, with its name.
    pub(super) fn figures(&self) -> [(&'static str, Option<f64>); 13] {
        let gbp = |amount: Option<Gbp>| amount.map(|amount| amount.0);
        [
            ("allowed_revenue_gbp", gbp(self.allowed_revenue_gbp)),
            ("pass_through_gbp", gbp(self.pass_through_gbp)),
            ("exit_cost_gbp", gbp(self.exit_cost_gbp)),
            ("direct_cost_gbp", gbp(self.direct_cost_gbp)),
            ("indirect_cost_gbp", gbp(self.indirect_cost_gbp)),
            ("network_rates_gbp", gbp(self.network_rates_gbp)),
            ("cdcm_hv_lv_network_gbp", gbp(self.cdcm_hv_lv_network_gbp)),
            ("cdcm_hv_lv_service_gbp", gbp(self.cdcm_hv_lv_service_gbp)),
            ("generation_om_gbp_per_kw", self.generation_om_gbp_per_kw),
            ("incentive_2005_2010_gbp", gbp(self.incentive_2005_2010_gbp)),
            ("incentive_post_2010_gbp", gbp(self.incentive_post_2010_gbp)),
            ("cdcm_export_2005_2010_kva", self.cdcm_export_2005_2010_kva),
            ("cdcm_export_post_2010_kva", self.cdcm_export_post_2010_kva),
        ]
    }

    pub(super) fn figure(&self, figure: Figure) -> f64 {
        self.figures()[figure as usize].1.unwrap_or(0.0)
    }

    /// D.
    pub(super) fn days(&self) -> f64 {
        self.days.unwrap_or(0.0)
    }

    /// H.
    pub(super) fn hours(&self) -> f64 {
        self.super_red_hours.unwrap_or(0.0)
    }
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct LevelRow {
    pub(super) level: String,
    pub(super) cdcm_peak_kw: f64,
    pub(super) cdcm_assets_gbp: Gbp,
    pub(super) loss_factor: f64,
    pub(super) diversity: f64,
    pub(super) nuf_collar: f64,
    pub(super) nuf_cap: f64,
    pub(super) asset_rate_gbp_per_kw: f64,
}

impl LevelRow {
    /// a, unless the level has neither CDCM load nor an override.
    pub(super) fn asset_rate_gbp_per_kw(&self) -> Option<f64> {
        let own = (self.cdcm_peak_kw > 0.0).then(|| self.cdcm_assets_gbp.0 / (self.cdcm_peak_kw * self.loss_factor));
        Some(self.asset_rate_gbp_per_kw).filter(|&rate| rate > 0.0).or(own)
    }
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct NodeRow {
    pub(super) node: String,
    pub(super) linked_node: String,
    pub(super) charge_1_local_gbp_per_kva: Option<f64>,
    pub(super) charge_1_remote_gbp_per_kva: Option<f64>,
    pub(super) peak_kw: f64,
    pub(super) peak_kvar: f64,
    pub(super) name: String,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Site {
    pub(crate) site: String,
    pub(crate) node: String,
    pub(crate) category: String,
    pub(crate) import_kva: f64,
    pub(super) export_exempt_kva: f64,
    pub(super) export_pre_2005_kva: f64,
    pub(super) export_2005_2010_kva: f64,
    pub(super) export_post_2010_kva: f64,
    pub(super) sole_use_gbp: Gbp,
    pub(super) om_prepaid_share: f64,
    nuf_132kv: Option<f64>,
    nuf_132kv_ehv: Option<f64>,
    nuf_ehv: Option<f64>,
    nuf_ehv_hv: Option<f64>,
    nuf_132kv_hv: Option<f64>,
    pub(crate) super_red_kw_per_kva: f64,
    pub(super) indirect_share: Option<f64>,
    pub(super) dsm_kva: f64,
    pub(super) super_red_export_kwh: f64,
    pub(super) credit_share: f64,
    pub(super) gsp_credit_kw: f64,
    pub(super) days_absent: f64,
    pub(super) super_red_hours_absent: f64,
    pub(super) band: u32,
    pub(super) annual_kwh: f64,
    pub(super) import_id: String,
    pub(super) import_llfc: String,
    pub(super) import_mpans: String,
    pub(super) export_id: String,
    pub(super) export_llfc: String,
    pub(super) export_mpans: String,
}

impl Site {
    pub(crate) fn use_factors(&self) -> ByLevel<Option<f64>> {
        [self.nuf_132kv, self.nuf_132kv_ehv, self.nuf_ehv, self.nuf_ehv_hv, self.nuf_132kv_hv]
    }

    pub(super) fn chargeable_export_kva(&self) -> f64 {
        self.export_pre_2005_kva + self.export_2005_2010_kva + self.export_post_2010_kva
    }

    /// With what is exempt.
    pub(crate) fn export_kva(&self) -> f64 {
        self.export_exempt_kva + self.chargeable_export_kva()
    }
}

impl TariffTables {
    pub(super) const GSP: &str = "gsp";

    /// `None` is the grid supply point. The check of the tables has made sure of a row for each.
    pub(super) fn level(&self, level: impl Into<Option<Level>>) -> &LevelRow {
        let name = level.into().map_or(Self::GSP, Level::name);
        self.levels.iter().find(|row| row.level == name).unwrap_or(&self.levels[0])
    }

    pub(crate) fn collars(&self) -> ByLevel<f64> {
        Level::ALL.map(|level| self.level(level).nuf_collar)
    }
}
