//! Charging years, which people spell in many ways.

/// A charging year. Its spellings are equal: `2028/29`, `2028-29`, `2028/2029` and `28/29`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChargingYear {
    key: String,
    start: Option<u32>,
}

/// The first of two numbers that are consecutive years, each of two digits or four.
fn span(first: &str, between: &str, second: &str) -> Option<u32> {
    let is_separator = ["/", "-", "–", "—", "_", ".", "\\", "", "to"].contains(&between.trim());
    let start = first.parse::<u32>().ok().filter(|_| is_separator && [2, 4].contains(&first.len()))?;
    let start = start
        + match (first.len(), start) {
            (4, _) => 0,
            (_, 80..) => 1_900,
            _ => 2_000,
        };
    [format!("{}", start + 1), format!("{:02}", (start + 1) % 100)].contains(&second.into()).then_some(start)
}

impl ChargingYear {
    /// Words around the numbers count, but not their case or spaces.
    pub fn new(text: &str) -> Self {
        let letters: Vec<_> = text.to_lowercase().chars().collect();
        let mut parts: Vec<String> =
            letters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(String::from_iter).collect();
        let found =
            parts.windows(3).enumerate().find_map(|(at, three)| Some((at, span(&three[0], &three[1], &three[2])?)));
        let alone = parts.iter().filter(|part| part.len() == 4).find_map(|part| part.parse().ok());
        if let Some((at, start)) = found {
            parts.splice(at..at + 3, [format!("{start}/{}", start + 1)]);
        }
        Self { key: parts.concat().split_whitespace().collect(), start: found.map(|(_, start)| start).or(alone) }
    }

    /// The calendar year in which it starts, if it names one.
    pub fn start(&self) -> Option<u32> {
        self.start
    }
}

#[cfg(test)]
mod tests {
    use super::ChargingYear;

    #[test]
    fn spellings_of_one_year_are_equal_and_other_years_are_not() {
        let years: [(&[&str], _); 7] = [
            (&["2028/29", "2028-29", "2028/2029", "2028 – 29", "28/29", "2028_29", "2028 to 2029"], Some(2028)),
            (&["2028"], Some(2028)),
            (&["2028/30"], Some(2028)),
            (&["1999/00", "1999-2000", "99/00"], Some(1999)),
            (&["FY2028/29", "fy 28-29"], Some(2028)),
            (&["2028/29 draft"], Some(2028)),
            (&["Trial", "trial"], None),
        ];
        let all = || (0..).zip(years).flat_map(|(at, (texts, start))| texts.iter().map(move |text| (at, text, start)));
        for (at, text, start) in all() {
            assert_eq!(ChargingYear::new(text).start(), start, "{text}");
            for (other_at, other, _) in all() {
                assert_eq!(ChargingYear::new(text) == ChargingYear::new(other), at == other_at, "{text} {other}");
            }
        }
    }
}
