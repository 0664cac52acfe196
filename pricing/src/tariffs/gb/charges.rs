//! Steps 5 and 7: each site's charges, and what each cost adds to its bill.

use super::pools::{Rates, Residual, Usage, share, spread, total};
use super::tables::{Operator, ResidualRule};
use crate::results::Result;

/// Under `split`, the share of the residual that goes by shared assets.
const BY_ASSETS: f64 = 0.8;
/// The share of a band's charge that a site pays whatever its `indirect_share`.
const BANDED_REGARDLESS: f64 = 0.8;

/// One of the four charges on a side, in the order that they are published.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Charge {
    SuperRed,
    Fixed,
    Capacity,
    Exceeded,
}

impl Charge {
    pub(super) const ALL: [Self; 4] = [Self::SuperRed, Self::Fixed, Self::Capacity, Self::Exceeded];
    /// No exceeded capacity is forecast.
    pub(super) const BILLED: [Self; 3] = [Self::SuperRed, Self::Fixed, Self::Capacity];

    pub(super) fn name(self) -> &'static str {
        ["super_red", "fixed", "capacity", "exceeded"][self as usize]
    }

    pub(super) fn unit(self) -> &'static str {
        ["p/kWh", "p/day", "p/kVA/day", "p/kVA/day"][self as usize]
    }

    /// That of its column, after its name.
    pub(super) fn ending(self) -> &'static str {
        ["p_per_kwh", "p_per_day", "p_per_kva_day", "p_per_kva_day"][self as usize]
    }

    pub(super) fn decimals(self) -> u32 {
        if self == Self::SuperRed { 3 } else { 2 }
    }
}

/// What one cost adds to a bill.
pub(super) struct Part {
    pub(super) component: &'static str,
    /// The charge that carries it.
    pub(super) charge: Charge,
    pub(super) gbp: f64,
}

/// A site's import or export tariff before it is rounded. The default is no tariff.
#[derive(Default)]
pub(super) struct Tariff {
    /// By [`Charge`], in its own unit.
    pub(super) pence: [f64; 4],
    /// What each of [`Charge::BILLED`] is forecast to be paid on: kWh, days and kVA days.
    pub(super) quantities: [f64; 3],
    /// They add up to the bill, but for floors.
    pub(super) parts: Vec<Part>,
    /// What floors add to the bill.
    pub(super) floors_gbp: f64,
}

impl Tariff {
    /// From each cost in £ a year: for each kW in the super-red hours, for the site, or for each kVA. `units` are the
    /// kW, the share of the year and the kVA that those are paid on.
    fn of(operator: &Operator, units: [f64; 3], costs: &[(&'static str, Charge, f64)]) -> Self {
        let (periods, mut tariff) = ([operator.hours(), operator.days(), operator.days()], Self::default());
        for charge in Charge::BILLED {
            let place = charge as usize;
            tariff.pence[place] = 100.0 / periods[place] * sum_on(costs, charge);
            tariff.quantities[place] = units[place] * periods[place];
        }
        let part = |&(component, charge, rate): &(_, Charge, f64)| Part {
            component,
            charge,
            gbp: rate * units[charge as usize],
        };
        Self { parts: costs.iter().map(part).collect(), ..tariff }
    }
}

fn sum_on(costs: &[(&'static str, Charge, f64)], charge: Charge) -> f64 {
    costs.iter().filter(|cost| cost.1 == charge).fold(0.0, |sum, cost| sum + cost.2)
}

/// Step 5.
pub(super) fn export(operator: &Operator, rates: &Rates, usage: &Usage<'_>) -> Tariff {
    use Charge::*;
    if usage.export_kva == 0.0 {
        return Tariff::default();
    }
    let credit_kw = usage.presence * usage.site.gsp_credit_kw;
    let mut tariff = Tariff::of(
        operator,
        [usage.site.super_red_export_kwh / operator.hours(), usage.presence, usage.export_kva],
        &[
            ("charge_1_local", SuperRed, -usage.credited_share() * usage.connection.local),
            ("charge_1_remote", SuperRed, -usage.credited_share() * usage.connection.remote),
            ("direct_costs", Fixed, usage.export_sole_use_gbp * rates.direct),
            ("network_rates", Fixed, usage.export_sole_use_gbp * rates.rates),
            ("operation_and_maintenance", Capacity, rates.upkeep_gbp_per_kva),
            ("generation_incentive", Capacity, rates.incentive_gbp_per_kva),
            ("transmission_exit", Capacity, -rates.exit_gbp_per_kw * credit_kw / usage.export_kva),
        ],
    );
    tariff.pence[Exceeded as usize] =
        100.0 / operator.days() * (rates.upkeep_gbp_per_kva + rates.incentive_gbp_per_kva);
    tariff
}

/// One residual band.
#[derive(Clone, Copy, Default)]
pub(super) struct Band {
    pub(super) site_count: usize,
    /// Σ t v.
    pub(super) weighted_sites: f64,
    /// Σ t v `annual_kwh`.
    pub(super) weighted_kwh: f64,
    /// Its part of Z.
    pub(super) residual_gbp: f64,
}

impl Band {
    /// What a site with v = 1 pays for a whole year.
    pub(super) fn charge_gbp(self) -> f64 {
        share(self.residual_gbp, self.weighted_sites)
    }
}

/// v.
fn band_weight(usage: &Usage<'_>) -> f64 {
    BANDED_REGARDLESS + (1.0 - BANDED_REGARDLESS) * usage.site.indirect_share.unwrap_or(1.0)
}

/// Step 7: the rates that all import tariffs share.
pub(super) struct Import<'a> {
    operator: &'a Operator,
    rates: &'a Rates,
    /// Whether every `indirect_share` counts as 1.
    pub(super) ignores_shares: bool,
    /// For each kVA of I w.
    indirect_gbp: f64,
    residual_by_use_gbp: f64,
    /// Ns over Σ I N′.
    assets_scale: f64,
    /// For each £ of I N′.
    residual_by_assets: f64,
    /// Bands 1 to 4, under `banded`.
    pub(super) bands: Vec<Band>,
}

/// w.
fn indirect_weight(usage: &Usage<'_>, ignores_shares: bool) -> f64 {
    usage.site.indirect_share.filter(|_| !ignores_shares).unwrap_or(1.0) * (0.5 + usage.super_red_use)
}

impl<'a> Import<'a> {
    pub(super) fn new(
        operator: &'a Operator,
        sites: &[Usage<'_>],
        rates: &'a Rates,
        residual: &Residual,
    ) -> Result<Self> {
        let is_split = operator.residual_rule == ResidualRule::Split;
        let (ignores_shares, split_gbp) = (is_split && residual.gbp < 0.0, if is_split { residual.gbp } else { 0.0 });
        let weighted_kva = total(sites, |site| site.import_kva * indirect_weight(site, ignores_shares));
        let bounded_gbp = total(sites, |site| site.import_kva * site.bounded_assets);
        let by_use = |cost: f64, what: &str| {
            let why = format!("no site pays {what}: none has both import and an `indirect_share` above 0");
            spread(cost, weighted_kva, "sites", &why)
        };
        let by_assets = |cost: f64, what: &str| {
            let why = format!(
                "no site pays {what}: none uses any, once its use factors are held between `nuf_collar` and `nuf_cap`"
            );
            spread(cost, bounded_gbp, "sites", &why)
        };
        by_assets((rates.direct + rates.rates) * rates.shared_gbp, "the costs of the shared assets")?;
        Ok(Self {
            operator,
            rates,
            ignores_shares,
            indirect_gbp: by_use(
                rates.indirect * (rates.shared_gbp + rates.import_sole_use_gbp),
                "the indirect costs",
            )?,
            residual_by_use_gbp: by_use((1.0 - BY_ASSETS) * split_gbp, "the residual")?,
            assets_scale: share(rates.shared_gbp, bounded_gbp),
            residual_by_assets: by_assets(BY_ASSETS * split_gbp, "the residual that goes by shared assets")?,
            bands: if is_split { Vec::new() } else { bands(sites, residual.gbp)? },
        })
    }

    pub(super) fn tariff(&self, usage: &Usage<'_>) -> Tariff {
        use Charge::*;
        if usage.import_kva == 0.0 {
            return Tariff::default();
        }
        let (rates, k, sole_use_gbp) = (self.rates, usage.super_red_use, usage.import_sole_use_gbp);
        let (weight, assets) = (indirect_weight(usage, self.ignores_shares), self.assets_scale * usage.bounded_assets);
        let band = (usage.site.band as usize).checked_sub(1).and_then(|place| self.bands.get(place));
        let costs = [
            ("charge_1_local", Capacity, usage.firm_share * usage.connection.local),
            ("charge_1_remote", SuperRed, usage.firm_share * usage.remote_per_kw()),
            ("transmission_exit", Capacity, rates.exit_gbp_per_kw * k * usage.loss_factor),
            ("indirect_costs", Capacity, self.indirect_gbp * weight),
            ("direct_costs", Capacity, rates.direct * assets),
            ("network_rates", Capacity, rates.rates * assets),
            ("direct_costs", Fixed, sole_use_gbp * (1.0 - usage.site.om_prepaid_share) * rates.direct),
            ("network_rates", Fixed, sole_use_gbp * rates.rates),
            ("residual", Fixed, band.map_or(0.0, |band| band_weight(usage) * band.charge_gbp())),
            ("residual", Capacity, self.residual_by_use_gbp * weight + self.residual_by_assets * usage.bounded_assets),
        ];
        let mut tariff = Tariff::of(self.operator, [usage.import_kva * k, usage.presence, usage.import_kva], &costs);

        // A capacity charge below 0 comes off the super-red charge, as far as that goes.
        let (capacity, super_red) = (sum_on(&costs, Capacity), sum_on(&costs, SuperRed));
        let super_red = if k > 0.0 { super_red + capacity.min(0.0) / k } else { super_red };
        let forgone = if k > 0.0 { k * super_red.min(0.0) } else { capacity.min(0.0) };
        let managed = (1.0 - usage.firm_share) * usage.charge_1();
        tariff.pence[SuperRed as usize] = 100.0 / self.operator.hours() * super_red.max(0.0);
        tariff.pence[Capacity as usize] = 100.0 / self.operator.days() * capacity.max(0.0);
        tariff.pence[Exceeded as usize] = 100.0 / self.operator.days() * (capacity.max(0.0) + managed);
        Tariff { floors_gbp: -forgone * usage.import_kva, ..tariff }
    }
}

/// The bands share Z by their consumption.
fn bands(sites: &[Usage<'_>], residual_gbp: f64) -> Result<Vec<Band>> {
    let mut bands = vec![Band::default(); 4];
    for usage in sites.iter().filter(|usage| usage.site.band > 0) {
        let (band, weight) = (&mut bands[usage.site.band as usize - 1], usage.presence * band_weight(usage));
        band.site_count += 1;
        band.weighted_sites += weight;
        band.weighted_kwh += weight * usage.site.annual_kwh;
    }
    let why = "no site pays the residual: none has both a `band` from 1 to 4 and some `annual_kwh`";
    let per_kwh = spread(residual_gbp, bands.iter().map(|band| band.weighted_kwh).sum(), "sites", why)?;
    bands.iter_mut().for_each(|band| band.residual_gbp = per_kwh * band.weighted_kwh);
    Ok(bands)
}
