//! A run's prices beside published ones.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::percent;
use crate::results::{Error, Notice, Order, Result, Table};

const PARTS: [&str; 2] = ["charge_1_local", "charge_1_remote"];
const WHOLE: &str = "charge_1";
const MAX_PRICE: f64 = 1e12;

/// One price from outside. The API's message of this name describes it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PublishedPrice {
    /// A site or a bus.
    pub key: String,
    /// The run's column that it stands beside.
    pub column: String,
    /// The side of a bus, or nothing for the usual one.
    pub kind: String,
    /// In that column's unit.
    pub value: f64,
}

/// One column of a run's table, for one side.
struct Prices<'a> {
    table: &'a Table,
    column: &'a str,
    kind: &'a str,
    rows: Vec<usize>,
    /// Each way to name a row, best first. A name that several rows have names none.
    names: [HashMap<String, Option<usize>>; 4],
    /// By row, the published price.
    matched: BTreeMap<usize, f64>,
    unmatched: Vec<&'a str>,
    /// By row, the key that has several prices for it. None of those is compared.
    repeated: BTreeMap<usize, &'a str>,
}

/// Letters and digits alone, in lower case.
fn squeezed(name: &str) -> String {
    name.to_lowercase().chars().filter(|letter| letter.is_alphanumeric()).collect()
}

fn value_at(table: &Table, row: usize, column: &str) -> Option<f64> {
    let [local, remote] = PARTS.map(|part| table.number_at(row, part).filter(|_| column == WHOLE));
    table.number_at(row, column).or_else(|| Some(local? + remote?))
}

impl<'a> Prices<'a> {
    fn find(tables: &'a [Table], column: &'a str, kind: &'a str) -> Option<Self> {
        let has = |table: &Table, column: &str| table.column(column).is_some_and(|place| place > 0);
        let column = if column == "charge" && !tables.iter().any(|table| has(table, column)) { WHOLE } else { column };
        let table = tables.iter().find(|table| {
            let suits = table.column("kind").is_some() || kind == "demand";
            suits && (has(table, column) || column == WHOLE && has(table, PARTS[0]))
        })?;
        let is_own =
            |&row: &usize| ["", kind].contains(&table.text_at(row, "kind")) && value_at(table, row, column).is_some();
        let (rows, mut names): (Vec<_>, [HashMap<_, _>; 4]) =
            ((0..table.rows.len()).filter(is_own).collect(), Default::default());
        for &row in &rows {
            let (id, name) = (table.rows[row][0].text(), table.text_at(row, "name"));
            for (known, name) in names.iter_mut().zip([id.into(), name.into(), squeezed(id), squeezed(name)]) {
                known.entry(name).and_modify(|only| *only = None).or_insert(Some(row));
            }
        }
        Some(Self {
            table,
            column,
            kind,
            rows,
            names,
            matched: BTreeMap::new(),
            unmatched: Vec::new(),
            repeated: BTreeMap::new(),
        })
    }

    fn add(&mut self, key: &'a str, value: f64) {
        let spellings = [key.into(), key.into(), squeezed(key), squeezed(key)];
        let named = self.names.iter().zip(&spellings).filter(|(_, name)| !name.is_empty());
        match named.filter_map(|(known, name)| known.get(name)).next().copied().flatten() {
            Some(row) if self.repeated.contains_key(&row) => {}
            Some(row) if *self.matched.entry(row).or_insert(value) != value => {
                self.matched.remove(&row);
                self.repeated.insert(row, key);
            }
            Some(_) => {}
            None => self.unmatched.push(key),
        }
    }

    fn name(&self) -> String {
        if self.kind == "demand" { self.column.into() } else { format!("{}_{}", self.kind, self.column) }
    }

    fn unit(&self) -> &str {
        self.table
            .column(self.column)
            .or(self.table.column(PARTS[0]))
            .map_or("", |place| &self.table.columns[place].unit)
    }

    /// The run's and the published price of each match.
    fn pairs(&self) -> [Vec<f64>; 2] {
        let own = self.matched.keys().map(|&row| value_at(self.table, row, self.column).unwrap_or(0.0));
        [own.collect(), self.matched.values().copied().collect()]
    }

    /// How many are the same, to as many decimals as the published prices or the run's own show.
    fn equal_count(&self) -> usize {
        let [own, published] = self.pairs();
        let shown = published.iter().map(|value| value.to_string().split_once('.').map_or(0, |(_, part)| part.len()));
        let exact = self.matched.keys().filter_map(|&row| self.table.amount_at(row, self.column));
        let decimals = exact.map(|amount| amount.scale() as usize).max().or(shown.max()).unwrap_or(0).clamp(2, 9);
        let half = 0.500_001 * libm::pow(10.0, -(decimals as f64));
        own.iter().zip(published).filter(|(own, published)| (*own - published).abs() <= half).count()
    }
}

/// From 0. Values that tie share their mean rank.
fn ranks(values: &[f64]) -> Vec<f64> {
    // Buses on one busbar have the same charge but for its last bits.
    let level = |place: usize| (values[place] * 1e9).round() + 0.0;
    let (mut places, mut ranks, mut first): (Vec<_>, _, _) = ((0..values.len()).collect(), vec![0.0; values.len()], 0);
    places.order_by(|&a, &b| level(a).total_cmp(&level(b)));
    for tied in places.chunk_by(|&a, &b| level(a) == level(b)) {
        tied.iter().for_each(|&place| ranks[place] = first as f64 + (tied.len() - 1) as f64 / 2.0);
        first += tied.len();
    }
    ranks
}

/// Spearman's: the correlation of the ranks. `None` if either side has only one value.
fn rank_correlation(pairs: &[Vec<f64>; 2]) -> Option<f64> {
    let ([one, other], mean) = (pairs.each_ref().map(|values| ranks(values)), (pairs[0].len() as f64 - 1.0) / 2.0);
    let product = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - mean) * (b - mean)).sum::<f64>();
    let spread = (product(&one, &one) * product(&other, &other)).sqrt();
    (spread > 0.0).then(|| (product(&one, &other) / spread).clamp(-1.0, 1.0))
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.order_by(f64::total_cmp);
    Some((values.get(values.len() / 2)? + values[(values.len() - 1) / 2]) / 2.0)
}

/// The tables `agreement`, `comparison` and `unmatched`, and what to say of them.
///
/// Each price stands beside the first of the run's `tables` that has its column, in the row whose first cell or `name` is
/// its key. Local and remote Charge 1 are also compared as their sum. An error's field is such as `published[3]`.
pub fn compare_published(
    tables: &[Table],
    published: &[PublishedPrice],
    is_before: bool,
) -> Result<([Table; 3], Vec<Notice>)> {
    let (mut all, mut places, mut lacking) = (Vec::<Prices<'_>>::new(), HashMap::new(), Vec::new());
    for (place, price) in published.iter().enumerate() {
        let refuse = |cause: String| Error::question(format!("published[{place}]"), cause);
        let kind = match price.kind.as_str() {
            "" if price.column == "charge_2" => "generation",
            "" => "demand",
            kind @ ("demand" | "generation") => kind,
            _ => return Err(refuse("its kind must be demand or generation".into())),
        };
        if !(-MAX_PRICE..=MAX_PRICE).contains(&price.value) {
            return Err(refuse("its value must be a number of up to a million million".into()));
        }
        let own = *places.entry((&price.column, kind)).or_insert_with(|| {
            let found = Prices::find(tables, &price.column, kind);
            lacking.extend(found.is_none().then_some(price.column.as_str()));
            found.map(|found| all.push(found)).map(|()| all.len() - 1)
        });
        own.into_iter().for_each(|own| all[own].add(&price.key, price.value));
    }
    all.extend(sum_of_parts(tables, &all));
    let repeated: BTreeSet<_> = all.iter().flat_map(|prices| prices.repeated.values()).collect();
    let repeated = Notice::listing(
        "repeated_prices",
        "keys with several different published prices, which are not compared",
        repeated.into_iter(),
    );
    if all.iter().all(|prices| prices.matched.is_empty()) {
        return Err(Error::Unfit(match (repeated, all.first()) {
            (Some(repeated), _) => repeated.message,
            (None, Some(first)) => {
                format!("no published price is for a {} of the run, by its id or its name", first.table.columns[0].name)
            }
            (None, None) => "the run has none of the published kinds of price".into(),
        }));
    }
    lacking.dedup();
    let notices = Notice::listing(
        "uncompared_prices",
        "published prices of a kind that the run does not have",
        lacking.into_iter(),
    );
    Ok((
        [agreement(&all), comparison(&all, is_before), unmatched(&all)],
        [notices, repeated].into_iter().flatten().collect(),
    ))
}

/// All of Charge 1, where only its parts are published.
fn sum_of_parts<'a>(tables: &'a [Table], all: &[Prices<'a>]) -> Option<Prices<'a>> {
    let of = |column: &str| all.iter().find(|prices| prices.column == column && prices.kind == "demand");
    let (local, remote) = (of(PARTS[0]).filter(|_| of(WHOLE).is_none())?, of(PARTS[1])?);
    // The sum has no more decimals than its parts.
    let sum = |a: f64, b: f64| format!("{:.12e}", a + b).parse().unwrap_or(a + b);
    let matched = local.matched.iter().filter_map(|(&row, &own)| Some((row, sum(own, *remote.matched.get(&row)?))));
    Some(Prices {
        matched: matched.collect(),
        unmatched: local.unmatched.clone(),
        ..Prices::find(tables, WHOLE, "demand")?
    })
}

fn agreement(all: &[Prices<'_>]) -> Table {
    let pairs: Vec<_> = all.iter().map(Prices::pairs).collect();
    let gaps = |line: usize| pairs[line][0].iter().zip(&pairs[line][1]).map(|(own, published)| (own - published).abs());
    Table::new("agreement", all.len())
        .text("charge", |line| all[line].name())
        .text("unit", |line| all[line].unit())
        .number("matched_count", "", |line| all[line].matched.len())
        .number("equal_count", "", |line| all[line].equal_count())
        .number("rank_correlation", "", |line| rank_correlation(&pairs[line]))
        .number("run_median", "", |line| median(pairs[line][0].clone()))
        .number("published_median", "", |line| median(pairs[line][1].clone()))
        .number("median_difference", "", |line| median(gaps(line).collect()))
        .number("largest_difference", "", |line| gaps(line).reduce(f64::max))
        .number("run_only_count", "", |line| all[line].rows.len() - all[line].matched.len())
        .number("published_only_count", "", |line| all[line].unmatched.len())
}

/// Each kind of price in turn, with its largest differences first.
fn comparison(all: &[Prices<'_>], is_before: bool) -> Table {
    let mut lines = Vec::new();
    for prices in all {
        let (first, [own, published]) = (lines.len(), prices.pairs());
        let (before, after) = if is_before { (published, own) } else { (own, published) };
        lines.extend(
            prices.matched.keys().zip(before).zip(after).map(|((&row, before), after)| (prices, row, before, after)),
        );
        lines[first..].order_by(|a, b| (b.3 - b.2).abs().total_cmp(&(a.3 - a.2).abs()));
    }
    let change = |line: usize| lines[line].3 - lines[line].2;
    Table::new("comparison", lines.len())
        .text("id", |line| lines[line].0.table.rows[lines[line].1][0].clone())
        .text("charge", |line| lines[line].0.name())
        .number("before", "", |line| lines[line].2)
        .number("after", "", |line| lines[line].3)
        .number("change", "", change)
        .number("change_percent", "%", |line| percent(Some(change(line)), Some(lines[line].2)))
        .text("unit", |line| lines[line].0.unit())
}

/// The ids that have no match under any price.
fn unmatched(all: &[Prices<'_>]) -> Table {
    fn id<'a>(prices: &Prices<'a>, row: usize) -> &'a str {
        prices.table.rows[row][0].text()
    }
    let mut seen: HashSet<_> =
        all.iter().flat_map(|prices| prices.matched.keys().map(move |&row| (id(prices, row), "run"))).collect();
    let published = all.iter().flat_map(|prices| &prices.unmatched).map(|&key| (key, "published"));
    let own = all.iter().flat_map(|prices| prices.rows.iter().map(move |&row| (id(prices, row), "run")));
    let lines: Vec<_> = published.chain(own).filter(|&line| seen.insert(line)).collect();
    Table::new("unmatched", lines.len()).text("id", |line| lines[line].0).text("only_in", |line| lines[line].1)
}

#[cfg(test)]
mod tests {
    #[test]
    fn ties_share_their_rank() {
        // The ranks are 1, 2.5, 2.5, 4 and 1, 3, 2, 4, whose correlation is 4.5 / √(4.5 × 5).
        let found = super::rank_correlation(&[vec![1.0, 5.0, 5.0, 90.0], vec![0.1, 0.3, 0.2, 0.4]]).unwrap();
        assert!((found - 0.9f64.sqrt()).abs() < 1e-15);
        assert_eq!(super::rank_correlation(&[vec![1.0, 1.0], vec![2.0, 3.0]]), None);
    }
}
