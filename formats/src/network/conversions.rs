//! Numbers that only the rest of their row can put in our units.

use headroom_grid::BASE_MVA;

use crate::Side;
use crate::table::{Basis, Unit};

/// Those of a branch's fields that may need it. A rating comes first, since an impedance may be on that.
pub(super) const CONVERTED: [&str; 5] = ["rating_mva", "offpeak_rating_mva", "r_pu", "x_pu", "b_pu"];

/// What a branch's ohms, amps and figures for each km are converted with.
pub(super) struct Bases {
    pub(super) ends_kv: [f64; 2],
    pub(super) side: Option<Side>,
    pub(super) rating_mva: Option<f64>,
    pub(super) length_km: Option<f64>,
    /// Whether any value has depended on the side.
    pub(super) needed_side: bool,
}

impl Bases {
    fn kv(&mut self) -> Result<f64, String> {
        self.needed_side |= self.ends_kv[0] != self.ends_kv[1];
        let cause = match (self.ends_kv, self.side) {
            ([0.0, _] | [_, 0.0], _) => "needs the kV of both buses to be converted",
            ([from, to], _) if from == to => return Ok(from),
            ([kv, _], Some(Side::From)) | ([_, kv], Some(Side::To)) => return Ok(kv),
            (_, None) => "depends on the side of the transformer: say which with --transformer-side from or to",
        };
        Err(format!("a value in ohms, siemens or amps {cause}"))
    }

    pub(super) fn convert(&mut self, field: &str, (number, unit): (f64, Unit)) -> Result<f64, String> {
        let number = match unit.is_per_km {
            true if number != 0.0 => number * self.length_km.ok_or("is for each km, and needs a `length_km`")?,
            _ => number,
        };
        let rebased = |mva: f64| if field == "b_pu" { number * mva / BASE_MVA } else { number * BASE_MVA / mva };
        let converted = match unit.basis {
            Basis::Ohms => number * BASE_MVA / self.kv()?.powi(2),
            Basis::Siemens => number * self.kv()?.powi(2) / BASE_MVA,
            Basis::Kiloamps => number * self.kv()? * 3f64.sqrt(),
            Basis::OnMva(mva) => rebased(mva),
            Basis::OnRating => {
                rebased(self.rating_mva.filter(|&mva| mva > 0.0).ok_or("is on the branch's rating, and it has none")?)
            }
            Basis::Own | Basis::Leading | Basis::Utc => number,
        };
        if field == "rating_mva" {
            self.rating_mva = Some(converted);
        }
        Ok(converted)
    }
}

/// A power factor. One that leads has MVAr of the other sign than its MW.
#[derive(Clone, Copy)]
pub(super) struct PowerFactor(f64);

impl PowerFactor {
    pub(super) const UNITY: Self = Self(1.0);

    pub(super) fn new((number, unit): (f64, Unit)) -> Result<Self, String> {
        if !(0.01..=1.0).contains(&number.abs()) {
            return Err(format!("{number} is not a power factor: it must be from 0.01 to 1, and negative if it leads"));
        }
        Ok(Self(if unit.basis == Basis::Leading { -number.abs() } else { number }))
    }

    pub(super) fn p_mw(self, s_mva: f64) -> f64 {
        s_mva * self.0.abs()
    }

    pub(super) fn q_mvar(self, p_mw: f64) -> f64 {
        p_mw * (1.0 - self.0 * self.0).sqrt() / self.0 + 0.0
    }
}
