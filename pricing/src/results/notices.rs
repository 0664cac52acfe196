//! What a run skipped, assumed or could not solve.

use super::Order;

/// A notice names this many things and counts the rest. The tables have them all.
pub(crate) const MOST_NAMED: usize = 12;

/// Something that a run skipped, assumed or could not solve.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    /// A stable word for programs.
    pub code: &'static str,
    /// Whether it may make a result misleading.
    pub warning: bool,
    /// A sentence for people.
    pub message: String,
}

impl Notice {
    pub(crate) fn note(code: &'static str, message: String) -> Self {
        Self { code, warning: false, message }
    }

    pub(crate) fn warning(code: &'static str, message: String) -> Self {
        Self { code, warning: true, message }
    }

    /// A warning of the form "what (3): a, b, c", unless there is nothing to name.
    pub(crate) fn listing<T: AsRef<str>>(
        code: &'static str,
        what: &str,
        names: impl Iterator<Item = T>,
    ) -> Option<Self> {
        list(names).map(|list| Self::warning(code, format!("{what} {list}")))
    }

    /// The same, of things that each come with how bad they are. The worst are named first.
    pub(crate) fn worst_first(
        code: &'static str,
        what: &str,
        things: impl Iterator<Item = (f64, String)>,
    ) -> Option<Self> {
        let mut things: Vec<_> = things.collect();
        things.order_by(|a, b| b.0.total_cmp(&a.0));
        Self::listing(code, what, things.into_iter().map(|(_, name)| name))
    }
}

/// The names whose conditions hold.
pub(crate) fn named_if<const N: usize>(names: [(&str, bool); N]) -> Vec<String> {
    names.into_iter().filter(|&(_, holds)| holds).map(|(name, _)| name.into()).collect()
}

/// "(3): a, b, c", unless there is nothing to name.
pub(crate) fn list<T: AsRef<str>>(mut names: impl Iterator<Item = T>) -> Option<String> {
    let named: Vec<_> = names.by_ref().take(MOST_NAMED).map(|name| name.as_ref().to_owned()).collect();
    let more = names.count();
    let rest = if more > 0 { format!(" and {more} more") } else { String::new() };
    (!named.is_empty()).then(|| format!("({}): {}{rest}", named.len() + more, named.join(", ")))
}
