//! The units that a heading or a cell may give.

use headroom_grid::BASE_MVA;

/// What a column holds, which decides the units that it can be in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Dimension {
    /// Text, or a number with no other unit.
    Plain,
    YesOrNo,
    Time,
    /// The values of a profile.
    Shape,
    Fraction,
    /// A ratio about 1, for which a heading in per cent could as well mean its distance from 1.
    Tap,
    PowerFactor,
    PerUnit,
    Impedance,
    Susceptance,
    /// A power or an energy, by its unit with no prefix.
    Mega(&'static str),
    /// The same, in thousands and not in millions.
    Kilo(&'static str),
    /// A price, by the letters of its unit once pounds, years and `per` are left out.
    Price(&'static str),
    Rating,
    Length,
    Voltage,
    Money,
    MoneyPerKm,
    Angle,
    Hours,
}

/// What a number is counted in, where only its row can convert that.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Basis {
    #[default]
    Own,
    Ohms,
    Siemens,
    Kiloamps,
    /// Per unit on another base.
    OnMva(f64),
    /// Per unit on the branch's own rating.
    OnRating,
    /// Of a power factor.
    Leading,
    /// Of a time.
    Utc,
}

/// Ten to some power of a basis.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Unit {
    pub(crate) exponent: i8,
    pub(crate) basis: Basis,
    /// Of an impedance or a susceptance.
    pub(crate) is_per_km: bool,
}

impl Unit {
    fn of(exponent: i8, basis: Basis) -> Self {
        Self { exponent, basis, is_per_km: false }
    }

    /// A cell's own unit, with what only its heading's says.
    pub(super) fn under(self, heading: Self) -> Self {
        let keeps_base = self.basis == Basis::Own && matches!(heading.basis, Basis::OnMva(_) | Basis::OnRating);
        let basis = if keeps_base { heading.basis } else { self.basis };
        Self { basis, is_per_km: self.is_per_km || heading.is_per_km, ..self }
    }
}

/// A number times ten to a power. Moving the point in the text keeps £1.1m exactly 1,100,000.
pub(crate) fn shifted(number: f64, exponent: i8) -> f64 {
    match exponent {
        0 => number,
        ..0 => number / 10u64.pow(exponent.unsigned_abs().into()) as f64,
        _ => format!("{number}e{exponent}").parse().unwrap_or(f64::INFINITY),
    }
}

const CURRENCIES: [&str; 6] = ["gbp", "eur", "usd", "pounds", "euros", "dollars"];
const OTHER_CURRENCIES: &str =
    "chf sek nok dkk pln czk huf aud nzd cad zar inr cny jpy brl kr zł kč lei ft r rs rm 円 元";
const SUFFIXES: [(&str, Dimension); 20] = [
    ("_gbp_per_kw", Dimension::Price("kw")),
    ("_gbp_per_kva", Dimension::Price("kva")),
    ("_p_per_kwh", Dimension::Price("pkwh")),
    ("_p_per_day", Dimension::Price("pday")),
    ("_p_per_kva_day", Dimension::Price("pkvaday")),
    ("_gbp", Dimension::Money),
    ("_kw", Dimension::Kilo("w")),
    ("_kvar", Dimension::Kilo("var")),
    ("_kwh", Dimension::Kilo("wh")),
    ("_kva", Dimension::Kilo("va")),
    ("_mw", Dimension::Mega("w")),
    ("_mvar", Dimension::Mega("var")),
    ("_mwh", Dimension::Mega("wh")),
    ("_mva", Dimension::Mega("va")),
    ("_km", Dimension::Length),
    ("_pu", Dimension::PerUnit),
    ("_kv", Dimension::Voltage),
    ("kv", Dimension::Voltage),
    ("_deg", Dimension::Angle),
    ("_hours", Dimension::Hours),
];

impl Dimension {
    /// A field's name without its unit, and its dimension. Names carry their units, so the name says both.
    pub(super) fn of(field: &str) -> (&str, Self) {
        let own = SUFFIXES.iter().find_map(|&(suffix, dimension)| Some((field.strip_suffix(suffix)?, dimension)));
        let (stem, dimension) = own.unwrap_or((field, Self::Plain));
        let ends = |endings: &[&str]| endings.iter().any(|ending| field.ends_with(ending));
        let dimension = match field {
            "cost_per_km" => return ("cost", Self::MoneyPerKm),
            "kwh_per_kw" => return (field, Self::Plain),
            _ if ends(&["kw_per_kva"]) || field.starts_with("nuf_") => return (field, Self::Fraction),
            "r_pu" | "x_pu" => Self::Impedance,
            "b_pu" => Self::Susceptance,
            "cost" => Self::Money,
            "in_service" | "sole_use" => Self::YesOrNo,
            "timestamp" | "date" | "time" | "settlement_date" => Self::Time,
            "tap" | "tap_min" | "tap_max" => Self::Tap,
            "value" => Self::Shape,
            _ if ends(&["rating_mva"]) => Self::Rating,
            _ if ends(&["power_factor"]) => Self::PowerFactor,
            _ if ends(&["share", "growth", "losses", "factor", "diversity", "elasticity", "tap_step"]) => {
                Self::Fraction
            }
            _ => dimension,
        };
        (stem, dimension)
    }

    /// The unit that some text spells, once it is squeezed. Where a number needs a unit, no text is none.
    pub(super) fn unit(self, spelt: &str) -> Option<Unit> {
        use Basis::*;
        let among = |units: &[(&str, i8, Basis)]| {
            // As in `Length/km`.
            let spelt = spelt.strip_prefix("per").filter(|rest| rest.len() < 4).unwrap_or(spelt);
            let found = units.iter().find(|(names, ..)| names.split(' ').any(|name| name == spelt));
            found.map(|&(_, exponent, basis)| Unit::of(exponent, basis))
        };
        match self {
            Self::Plain | Self::YesOrNo | Self::Time | Self::Shape | Self::Fraction | Self::Tap | Self::PowerFactor
                if spelt.is_empty() =>
            {
                Some(Unit::default())
            }
            Self::Plain => None,
            Self::YesOrNo => among(&[("yn yesno 10 01", 0, Own)]),
            Self::Time => among(&[("utc gmt z", 0, Utc), ("local localtime clock", 0, Own)]),
            Self::Tap => among(&[("pu ratio", 0, Own)]),
            Self::Shape | Self::PerUnit => ratio(spelt.trim_end_matches("on100mva")),
            Self::Fraction => {
                let yearly =
                    ["pa", "peryear", "peryr", "perannum", "ayear"].iter().find_map(|end| spelt.strip_suffix(end));
                ratio(yearly.unwrap_or(spelt))
            }
            Self::PowerFactor => ratio(spelt).or(among(&[("lag lagging", 0, Own), ("lead leading", 0, Leading)])),
            Self::Impedance | Self::Susceptance => {
                if let Some(whole) = spelt.strip_suffix("perkm") {
                    return Some(Unit { is_per_km: true, ..self.unit(whole).filter(|unit| !unit.is_per_km)? });
                }
                on_base(spelt).or(if self == Self::Impedance {
                    among(&[("ohm ohms", 0, Ohms), ("mohm milliohm milliohms", -3, Ohms)])
                } else {
                    among(&[("s siemens", 0, Siemens), ("ms", -3, Siemens), ("us microsiemens", -6, Siemens)])
                })
            }
            Self::Mega(unit) => {
                let prefix = spelt.strip_prefix("per").unwrap_or(spelt);
                // MWe are electrical MW.
                let prefix = prefix.strip_suffix('e').unwrap_or(prefix).strip_suffix(unit)?;
                let found = [("g", 3), ("m", 0), ("k", -3)].into_iter().find(|&(known, _)| known == prefix);
                found.map(|(_, exponent)| Unit::of(exponent, Own))
            }
            Self::Kilo(unit) => Self::Mega(unit).unit(spelt).map(|unit| Unit { exponent: unit.exponent + 3, ..unit }),
            Self::Price(letters) => {
                let words = ["gbp", "pounds", "per", "year", "yr", "annum"];
                let left = words.iter().fold(spelt.replace("pence", "p"), |spelt, word| spelt.replace(word, ""));
                let is_per_mega = letters.strip_prefix('k').is_some_and(|unit| left.strip_prefix('m') == Some(unit));
                (spelt.is_empty() || left == letters || is_per_mega)
                    .then(|| Unit::of(if is_per_mega { -3 } else { 0 }, Own))
            }
            Self::Rating => {
                Self::Mega("va").unit(spelt).or(among(&[("a amp amps", -3, Kiloamps), ("ka", 0, Kiloamps)]))
            }
            Self::Length => among(&[("km", 0, Own), ("m metres meters", -3, Own)]),
            Self::Voltage => among(&[("kv", 0, Own), ("v volts", -3, Own)]),
            Self::Angle => among(&[("deg degrees", 0, Own)]),
            Self::Hours => among(&[("hours hrs hr h", 0, Own)]),
            Self::Money => money(spelt).map(|exponent| Unit::of(exponent, Own)),
            Self::MoneyPerKm => {
                let per = |length: &str| spelt.strip_suffix(length).or(spelt.strip_prefix(length)).and_then(money);
                per("perkm").or_else(|| Some(per("perm")? + 3)).map(|exponent| Unit::of(exponent, Own))
            }
        }
    }

    pub(super) fn is_money(self) -> bool {
        matches!(self, Self::Money | Self::MoneyPerKm)
    }

    /// Whether its rows add up to something.
    pub(super) fn is_amount(self) -> bool {
        matches!(self, Self::Mega(_) | Self::Kilo(_) | Self::Money)
    }

    /// Whether words beside a number that are no known unit can be passed over, as in `0.3 faults`.
    pub(super) fn is_pure(self) -> bool {
        matches!(self, Self::Plain | Self::Fraction | Self::Tap)
    }

    /// The unit that a cell gives after its number.
    pub(super) fn unit_in_cell(self, spelt: &str) -> Option<Unit> {
        match self {
            Self::Tap => ratio(spelt),
            Self::Shape => ratio(spelt).or(Self::Mega("w").unit(spelt)),
            Self::MoneyPerKm => self.unit(spelt).or(Self::Money.unit(spelt)),
            _ => self.unit(spelt),
        }
    }
}

/// Whether some text, once it is squeezed, is a unit of anything.
pub(super) fn is_unit(spelt: &str) -> bool {
    use Dimension::*;
    let others = [YesOrNo, Time, Fraction, Impedance, Susceptance, Rating, Money, MoneyPerKm];
    SUFFIXES.iter().map(|&(_, dimension)| dimension).chain(others).any(|dimension| dimension.unit(spelt).is_some())
}

/// Whether it names a currency and no more.
pub(super) fn is_currency(spelt: &str) -> bool {
    CURRENCIES.contains(&spelt) || OTHER_CURRENCIES.split(' ').any(|other| other == spelt)
}

/// The unit of power that a profile's heading ends in, if it does.
pub(crate) fn power_unit(heading: &str) -> Option<Unit> {
    Dimension::Mega("w").unit(super::normalise(heading).rsplit('_').next()?)
}

fn ratio(spelt: &str) -> Option<Unit> {
    match spelt {
        "pu" | "perunit" | "fraction" => Some(Unit::default()),
        "pct" | "percent" => Some(Unit::of(-2, Basis::Own)),
        _ => None,
    }
}

/// Such as `pu`, `% on 10 MVA` or `% on rating`.
fn on_base(spelt: &str) -> Option<Unit> {
    let Some((unit, base)) = spelt.split_once("on") else { return ratio(spelt) };
    let basis = match base.trim_end_matches("base") {
        "rating" | "ownrating" | "own" => Basis::OnRating,
        base => match base.strip_suffix("mva")?.parse().ok().filter(|mva| (1e-3..=1e6).contains(mva))? {
            BASE_MVA => Basis::Own,
            mva => Basis::OnMva(mva),
        },
    };
    Some(Unit { basis, ..ratio(unit)? })
}

fn money(spelt: &str) -> Option<i8> {
    match CURRENCIES.iter().fold(spelt.to_owned(), |spelt, currency| spelt.replace(currency, "")).as_str() {
        "" => Some(0),
        "k" | "000" | "000s" | "1000" | "1000s" | "thousand" | "thousands" => Some(3),
        "m" | "mn" | "million" | "millions" => Some(6),
        "bn" | "billion" | "billions" => Some(9),
        _ => None,
    }
}
