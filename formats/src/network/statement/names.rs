//! What a node's name says: its site, and which part of that.

use std::collections::{BTreeMap, BTreeSet};

use super::layout::Sites;

/// Two of these and what joins them fit in an id, and that in the name of a group.
const MOST_NAME_CHARS: usize = 75;

/// Only its letters and digits, in capitals.
pub(super) fn squeezed(text: &str) -> String {
    text.to_uppercase().chars().filter(|letter| letter.is_alphanumeric()).collect()
}

pub(super) fn shortened(text: &str) -> String {
    text.chars().take(MOST_NAME_CHARS).collect::<String>().trim_end().into()
}

/// With its voltage at the end, unless it is there already.
pub(super) fn with_kv(text: &str, kv: f64) -> String {
    let ending = format!("{kv}kV");
    let start = text.len().checked_sub(ending.len()).and_then(|at| text.split_at_checked(at));
    match start.filter(|(start, end)| end.eq_ignore_ascii_case(&ending) && start.ends_with([' ', '/'])) {
        Some((start, _)) => format!("{start}{ending}"),
        None => format!("{text} {ending}"),
    }
}

/// Gives out ids that differ in more than letter case.
#[derive(Default)]
pub(super) struct Ids(BTreeMap<String, usize>);

impl Ids {
    pub(super) fn unique(&mut self, wanted: &str) -> String {
        let mut id = wanted.to_owned();
        while self.0.contains_key(&id.to_lowercase()) {
            let count = self.0.entry(wanted.to_lowercase()).or_default();
            *count += 1;
            id = format!("{wanted} #{count}");
        }
        self.0.insert(id.to_lowercase(), 1);
        id
    }
}

/// What a trailing word says that a node is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    Transformer,
    GridTransformer,
    Supply,
    Section,
}

#[derive(Clone, Default)]
pub(super) struct Name {
    /// For people. It is the whole of a code.
    pub(super) site: String,
    /// The same for every spelling of the site.
    pub(super) key: String,
    pub(super) units: Vec<(Part, String)>,
    pub(super) is_tee: bool,
    pub(super) stated_kv: Option<f64>,
}

impl Name {
    /// Whether it is the terminal of some transformers, and no busbar.
    pub(super) fn is_terminal(&self) -> bool {
        let is_unit = |(part, _): &(Part, String)| matches!(part, Part::Transformer | Part::GridTransformer);
        !self.units.is_empty() && self.units.iter().all(is_unit)
    }

    /// Those of its transformers. One table may write `GT1` where the other has `T1`, and `GT1A` is a part of `GT1`.
    pub(super) fn numbers(&self) -> BTreeSet<String> {
        let units = self.units.iter().filter(|(part, _)| matches!(part, Part::Transformer | Part::GridTransformer));
        let number = |word: &String| Some(word.replace(char::is_alphabetic, "")).filter(|digits| !digits.is_empty());
        units.map(|(_, word)| number(word).unwrap_or(word.clone())).collect()
    }

    /// Its units, each after a space.
    pub(super) fn ending(&self) -> String {
        self.units.iter().flat_map(|(_, word)| [" ", word]).collect()
    }
}

fn is_like(word: &str, pattern: &str) -> bool {
    let Some(stem) = pattern.strip_suffix('#') else { return word.eq_ignore_ascii_case(pattern) };
    let rest = word.split_at_checked(stem.len()).filter(|(start, _)| start.eq_ignore_ascii_case(stem));
    let digits = rest.map(|(_, rest)| rest.strip_suffix(|last: char| last.is_ascii_alphabetic()).unwrap_or(rest));
    digits.is_some_and(|digits| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
}

/// A bracket that never closes was cut off with the end of the name.
fn unbracketed(text: &str) -> String {
    let mut depth = 0usize;
    let outside = |letter| {
        let was_inside = depth > 0;
        depth = (depth + usize::from(letter == '(')).saturating_sub(usize::from(letter == ')'));
        if was_inside || depth > 0 { ' ' } else { letter }
    };
    text.chars().map(outside).collect()
}

/// Text in capitals without its voltages, such as `33/11KV`, and the last of those.
fn without_voltages(text: &str) -> (String, Option<f64>) {
    let (mut kept, mut kv, mut parts) = (String::new(), None, text.split("KV").peekable());
    while let Some(part) = parts.next() {
        let start = part.trim_end().trim_end_matches(|letter: char| letter.is_ascii_digit() || "./".contains(letter));
        let last = part[start.len()..].trim().rsplit('/').next().and_then(|last| last.parse().ok());
        match parts.peek() {
            None => kept.push_str(part),
            Some(next) if last.is_some() && !next.starts_with(char::is_alphanumeric) => {
                kept.extend([start, " "]);
                kv = last;
            }
            Some(_) => kept.extend([part, "KV"]),
        }
    }
    (kept, kv)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty())
}

/// The words before any number, bracket or dash: `Easton` of `Easton 33 11 kV S Stn`.
pub(super) fn leading(text: &str) -> String {
    let (start, text) = (|word: &&str| !word.starts_with(|first: char| first.is_ascii_digit()), unbracketed(text));
    let mut words = words(text.split(" - ").flat_map(|start| start.split(" – ")).next().unwrap_or(&text));
    squeezed(&words.next().into_iter().chain(words.take_while(start)).collect::<String>())
}

pub(super) struct Names<'a> {
    /// Without them, names are codes.
    pub(super) sites: Option<&'a Sites>,
    /// By key, the name that is meant.
    pub(super) aliases: BTreeMap<String, Name>,
}

impl Names<'_> {
    pub(super) fn parse(&self, text: &str) -> Name {
        let own = self.as_written(text);
        match self.aliases.get(&own.key) {
            Some(meant) => Name { units: own.units, stated_kv: own.stated_kv, ..meant.clone() },
            None => own,
        }
    }

    pub(super) fn as_written(&self, text: &str) -> Name {
        let capitals = text.trim().to_uppercase();
        let Some(sites) = self.sites else {
            return Name { site: text.trim().into(), key: capitals, ..Name::default() };
        };
        let (bare, stated_kv) = without_voltages(&unbracketed(&capitals));
        let in_full = |(place, word): (usize, &str)| {
            let mut spellings = sites.first_word_spellings.iter().filter(|_| place == 0).chain(&sites.spellings);
            spellings.find(|(short, _)| short.eq_ignore_ascii_case(word)).map_or(word, |(_, full)| full).to_uppercase()
        };
        let text = if words(&bare).next().is_some() { &bare } else { &capitals };
        let mut words: Vec<_> = words(text).enumerate().map(in_full).collect();
        let is_among = |word: &str, patterns: &[String]| patterns.iter().any(|pattern| is_like(word, pattern));
        let parts = [
            (Part::Supply, &sites.supply_words),
            (Part::GridTransformer, &sites.grid_transformer_words),
            (Part::Transformer, &sites.transformer_words),
            (Part::Section, &sites.section_words),
        ];
        let (is_tee, mut units) = (words.iter().any(|word| is_among(word, &sites.tee_words)), Vec::new());
        while let [_, .., last] = &words[..]
            && let Some((part, _)) = parts.iter().find(|(_, patterns)| !is_tee && is_among(last, patterns))
        {
            units.extend(words.pop().map(|word| (*part, word)));
        }
        units.reverse();
        Name { key: squeezed(&words.concat()), site: words.join(" "), units, is_tee, stated_kv }
    }
}
