//! Steps 1, 3, 4 and 6, and step 5's g: what each site brings to the sums, and the rates that follow from them.
//!
//! | Symbol | Field | Meaning |
//! | --- | --- | --- |
//! | t | `presence` | The share of the year that a site is connected |
//! | k | `super_red_use` | Its super-red kW over the year, for each kVA of I |
//! | I, X | `import_kva`, `export_kva` | Its import and chargeable export capacities, times t |
//! | m | `firm_share` | The share of its import that is not under demand-side management |
//! | Sd, Sg | `import_sole_use_gbp`, `export_sole_use_gbp` | Its sole-use assets, split by capacity |
//! | λ | `loss_factor` | That of its own level |
//! | N, N′ | `assets`, `bounded_assets` | The shared assets that it uses for each kVA, without and with bounds |

use super::nodes::Connection;
use super::tables::{Figure, Site};
use super::{Level, Placement, TariffTables, refusal};
use crate::results::Result;

/// The power factor at which a site's capacity uses its own level.
const OWN_LEVEL_POWER_FACTOR: f64 = 0.95;
/// Assets at high and low voltage cost more to run than others, by 1 over this.
const EHV_OPERATING_INTENSITY: f64 = 0.68;

/// One site, through steps 1 to 3.
pub(super) struct Usage<'a> {
    pub(super) site: &'a Site,
    pub(super) placement: &'a Placement,
    pub(super) connection: Connection,
    pub(super) presence: f64,
    pub(super) super_red_use: f64,
    pub(super) import_kva: f64,
    pub(super) export_kva: f64,
    pub(super) firm_share: f64,
    pub(super) import_sole_use_gbp: f64,
    pub(super) export_sole_use_gbp: f64,
    pub(super) loss_factor: f64,
    pub(super) assets: f64,
    pub(super) bounded_assets: f64,
}

/// A part of a whole that is at least as large, where 0 of 0 is 0.
pub(super) fn share(part: f64, whole: f64) -> f64 {
    if whole == 0.0 { 0.0 } else { part / whole }
}

/// A cost over what it is spread on. `field` and `why` refuse one that has nothing to fall on.
pub(super) fn spread(cost: f64, base: f64, field: &str, why: &str) -> Result<f64> {
    if base == 0.0 && cost != 0.0 { Err(refusal(field, why)) } else { Ok(share(cost, base)) }
}

impl<'a> Usage<'a> {
    pub(super) fn new(
        tables: &'a TariffTables,
        row: usize,
        placement: &'a Placement,
        connection: Connection,
    ) -> Result<Self> {
        let (site, operator) = (&tables.sites[row], &tables.operator);
        let presence = 1.0 - site.days_absent / operator.days();
        let super_red_use =
            site.super_red_kw_per_kva * (1.0 - site.super_red_hours_absent / operator.hours()) / presence;
        let own_level = placement.levels.each().last();
        let (loss_factor, mut assets, mut bounded_assets) = (tables.level(own_level).loss_factor, 0.0, 0.0);
        for level in placement.levels.each() {
            let (figures, factor) = (tables.level(level), placement.use_factors[level as usize]);
            let rate = figures.asset_rate_gbp_per_kw().ok_or_else(|| {
                let (category, level) = (placement.category(), level.name());
                let cause = format!("{category} has the level {level}, which has no `cdcm_peak_kw` and no asset rate");
                refusal(format!("sites[{row}].category"), cause)
            })?;
            let kw_per_kva = if Some(level) == own_level {
                OWN_LEVEL_POWER_FACTOR / (1.0 + figures.diversity)
            } else {
                super_red_use
            };
            assets += loss_factor * kw_per_kva * rate * factor;
            bounded_assets += loss_factor * kw_per_kva * rate * factor.max(figures.nuf_collar).min(figures.nuf_cap);
        }
        let sole_use_of = |kva: f64| site.sole_use_gbp.0 * share(kva, site.import_kva + site.export_kva());
        Ok(Self {
            site,
            placement,
            connection,
            presence,
            super_red_use,
            import_kva: presence * site.import_kva,
            export_kva: presence * site.chargeable_export_kva(),
            firm_share: 1.0 - share(site.dsm_kva, site.import_kva),
            import_sole_use_gbp: sole_use_of(site.import_kva),
            export_sole_use_gbp: sole_use_of(site.chargeable_export_kva()),
            loss_factor,
            assets,
            bounded_assets,
        })
    }

    /// R φ: the remote part of Charge 1 for each kW.
    pub(super) fn remote_per_kw(&self) -> f64 {
        self.connection.remote * self.connection.kva_per_kw
    }

    /// L + R φ k: all of Charge 1 for each kVA of capacity.
    pub(super) fn charge_1(&self) -> f64 {
        self.connection.local + self.remote_per_kw() * self.super_red_use
    }

    /// The share of its super-red export that earns Charge 1.
    pub(super) fn credited_share(&self) -> f64 {
        self.site.credit_share * share(self.site.chargeable_export_kva(), self.site.export_kva())
    }
}

/// Σ over the sites.
pub(super) fn total(sites: &[Usage<'_>], of: impl Fn(&Usage<'_>) -> f64) -> f64 {
    sites.iter().map(of).fold(0.0, |sum, term| sum + term)
}

/// Step 4, and step 5's g in its two parts.
pub(super) struct Rates {
    /// Ns.
    pub(super) shared_gbp: f64,
    /// Nd.
    pub(super) import_sole_use_gbp: f64,
    /// Ng.
    pub(super) export_sole_use_gbp: f64,
    /// Ce.
    cdcm_gbp: f64,
    /// Each a year, for each £ of assets.
    pub(super) direct: f64,
    pub(super) indirect: f64,
    pub(super) rates: f64,
    pub(super) exit_gbp_per_kw: f64,
    pub(super) upkeep_gbp_per_kva: f64,
    pub(super) incentive_gbp_per_kva: f64,
}

impl Rates {
    pub(super) fn new(tables: &TariffTables, sites: &[Usage<'_>]) -> Result<Self> {
        let figure = |figure| tables.operator.figure(figure);
        let shared_gbp = total(sites, |site| site.import_kva * site.assets);
        let import_sole_use_gbp = total(sites, |site| site.presence * site.import_sole_use_gbp);
        let export_sole_use_gbp = total(sites, |site| site.presence * site.export_sole_use_gbp);
        let cdcm_gbp = Level::ALL.into_iter().map(|level| tables.level(level).cdcm_assets_gbp.0).sum();
        let upper_gbp = shared_gbp + import_sole_use_gbp + export_sole_use_gbp + cdcm_gbp;
        let lower_gbp = figure(Figure::CdcmNetwork) + figure(Figure::CdcmService);
        let operated_gbp = upper_gbp + lower_gbp / EHV_OPERATING_INTENSITY;
        let peak_kw = tables.level(None).cdcm_peak_kw
            + total(sites, |site| site.import_kva * site.super_red_use * site.loss_factor);
        let rate = |cost: Figure, base: f64, what: &str| {
            let field = format!("operator.{}", tables.operator.figures()[cost as usize].0);
            spread(figure(cost), base, &field, &format!("has nobody to pay it, since there is no {what}"))
        };

        let export_kva = total(sites, |site| site.export_kva);
        let early_kva = total(sites, |site| site.presence * site.site.export_2005_2010_kva);
        let late_kva = total(sites, |site| site.presence * site.site.export_post_2010_kva);
        let incentive_gbp = figure(Figure::EarlyIncentive)
            * share(early_kva, early_kva + figure(Figure::CdcmEarlyExport))
            + figure(Figure::LateIncentive) * share(late_kva, late_kva + figure(Figure::CdcmLateExport));
        Ok(Self {
            shared_gbp,
            import_sole_use_gbp,
            export_sole_use_gbp,
            cdcm_gbp,
            direct: rate(Figure::DirectCost, operated_gbp, "value of assets")?,
            indirect: rate(Figure::IndirectCost, operated_gbp, "value of assets")?,
            rates: rate(Figure::NetworkRates, upper_gbp + lower_gbp, "value of assets")?,
            exit_gbp_per_kw: rate(Figure::ExitCost, peak_kw, "load at the system's peak")?,
            upkeep_gbp_per_kva: figure(Figure::GenerationOm) * (1.0 - share(early_kva, export_kva)),
            incentive_gbp_per_kva: share(incentive_gbp, export_kva),
        })
    }
}

/// Step 6.
pub(super) struct Residual {
    /// G.
    pub(super) export_revenue_gbp: f64,
    /// direct × Σ t Sd `om_prepaid_share`.
    pub(super) prepaid_gbp: f64,
    /// The rest of the allowed revenue, for each £ of shared assets.
    pub(super) other: f64,
    /// C₁.
    pub(super) charge_1_gbp: f64,
    /// Z.
    pub(super) gbp: f64,
}

impl Residual {
    pub(super) fn new(
        tables: &TariffTables,
        sites: &[Usage<'_>],
        rates: &Rates,
        export_revenue_gbp: f64,
    ) -> Result<Self> {
        use Figure::*;
        let figure = |figure| tables.operator.figure(figure);
        let costs_gbp: f64 = [PassThrough, ExitCost, DirectCost, IndirectCost, NetworkRates].map(figure).iter().sum();
        let prepaid_gbp =
            rates.direct * total(sites, |site| site.presence * site.import_sole_use_gbp * site.site.om_prepaid_share);
        let other = spread(
            figure(AllowedRevenue) - costs_gbp - export_revenue_gbp + prepaid_gbp,
            rates.shared_gbp + rates.cdcm_gbp + figure(CdcmNetwork),
            "operator.allowed_revenue_gbp",
            "has nobody to pay what the costs leave of it, since there is no value of shared assets",
        )?;
        let charge_1_gbp = total(sites, |site| site.firm_share * site.import_kva * site.charge_1());
        Ok(Self { export_revenue_gbp, prepaid_gbp, other, charge_1_gbp, gbp: other * rates.shared_gbp - charge_1_gbp })
    }
}
