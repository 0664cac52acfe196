//! Tariff tables.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

const LEVELS: [&str; 6] = ["gsp", "132kv", "132kv_ehv", "ehv", "ehv_hv", "132kv_hv"];
const CATEGORIES: &str = "1000 0000 0100 1100 0010 0110 1110 0002 0011 0101 0111 1101 1111 0001 1001";

struct Draw(ChaCha8Rng);

impl Draw {
    fn up_to(&mut self, most: f64) -> f64 {
        (1e3 * most * self.0.random::<f64>()).round() / 1e3
    }

    /// 0 half of the time.
    fn perhaps(&mut self, most: f64) -> f64 {
        if self.0.random_bool(0.5) { self.up_to(most) } else { 0.0 }
    }

    fn money(&mut self, most: f64) -> String {
        format!("{:.2}", self.up_to(most))
    }

    /// The first site can pay every cost, so that the tables are never refused.
    fn site(&mut self, place: usize, nodes: usize) -> Value {
        let categories: Vec<_> = CATEGORIES.split(' ').collect();
        let import_kva = if place == 0 || self.0.random_bool(0.8) { 100.0 + self.up_to(4e4) } else { 0.0 };
        let mut site = json!({
            "site": format!("S{place}"),
            "node": format!("N{}", self.0.random_range(0..nodes)),
            "category": categories[if place == 0 { 0 } else { self.0.random_range(0..categories.len()) }],
            "import_kva": import_kva,
            "sole_use_gbp": self.money(2e6),
            "indirect_share": if self.0.random_bool(0.7) { 1.0 } else { 0.5 },
            "band": if import_kva > 0.0 { self.0.random_range(u32::from(place == 0)..=4) } else { 0 },
            "annual_kwh": import_kva * (1.0 + self.up_to(7e3)),
        });
        let exports = ["exempt", "pre_2005", "2005_2010", "post_2010"].map(|age| (format!("export_{age}_kva"), 2e4));
        let factors = LEVELS[1..].iter().map(|level| (format!("nuf_{level}"), 3.0));
        let others = [
            ("om_prepaid_share", 1.0),
            ("super_red_kw_per_kva", 1.0),
            ("dsm_kva", 0.99 * import_kva),
            ("super_red_export_kwh", 2e6),
            ("credit_share", 1.0),
            ("gsp_credit_kw", 5e3),
            ("days_absent", 300.0),
            ("super_red_hours_absent", 100.0),
        ];
        for (field, most) in exports.into_iter().chain(factors).chain(others.map(|(field, most)| (field.into(), most)))
        {
            site[field] = self.perhaps(most).into();
        }
        site
    }
}

/// An object with the fields of the API's `TariffTables`. Its residual may be of either sign, under either rule.
pub fn tariff_tables(seed: u64, sites: usize) -> Value {
    let (mut draw, nodes) = (Draw(ChaCha8Rng::seed_from_u64(seed)), sites + 2);
    let operator = json!({
        "residual_rule": if draw.0.random_bool(0.5) { "banded" } else { "split" },
        "days": draw.0.random_range(365..=366),
        "super_red_hours": 100.0 + draw.up_to(200.0),
        "allowed_revenue_gbp": draw.money(1.5e8),
        "pass_through_gbp": draw.money(1e6),
        "exit_cost_gbp": draw.money(5e6),
        "direct_cost_gbp": draw.money(2e7),
        "indirect_cost_gbp": draw.money(4e7),
        "network_rates_gbp": draw.money(1e7),
        "cdcm_hv_lv_network_gbp": draw.money(8e8),
        "cdcm_hv_lv_service_gbp": draw.money(2e8),
        "generation_om_gbp_per_kw": draw.up_to(0.4),
        "incentive_2005_2010_gbp": draw.money(1e5),
        "incentive_post_2010_gbp": draw.money(1e5),
        "cdcm_export_2005_2010_kva": draw.perhaps(5e4),
        "cdcm_export_post_2010_kva": draw.perhaps(2e5),
    });
    let levels = LEVELS.map(|level| {
        json!({
            "level": level,
            "cdcm_peak_kw": 5e5 + draw.up_to(3e5),
            "cdcm_assets_gbp": format!("{:.2}", 1e7 + draw.up_to(1e8)),
            "loss_factor": 1.0 + draw.up_to(0.05),
            "diversity": draw.up_to(0.2),
            "nuf_collar": 0.1 + draw.up_to(0.5),
            "nuf_cap": 1.0 + draw.up_to(1.5),
        })
    });
    let node = |place: usize| {
        json!({
            "node": format!("N{place}"),
            "linked_node": if !place.is_multiple_of(4) && draw.0.random_bool(0.4) { format!("N{}", place - 1) } else { String::new() },
            "charge_1_local_gbp_per_kva": draw.up_to(10.0) - 2.0,
            "charge_1_remote_gbp_per_kva": draw.up_to(20.0) - 4.0,
            "peak_kw": draw.perhaps(4e4) - draw.perhaps(1e4),
            "peak_kvar": draw.perhaps(5e3),
        })
    };
    let node_rows: Vec<_> = (0..nodes).map(node).collect();
    let sites: Vec<_> = (0..sites).map(|place| draw.site(place, nodes)).collect();
    json!({ "operator": operator, "levels": levels, "nodes": node_rows, "sites": sites })
}
