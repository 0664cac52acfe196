//! The levels of a GB network, and the categories that say which of them supply a site.

/// A level of the shared network below the grid supply point, in the order that power passes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Kv132,
    Kv132Ehv,
    Ehv,
    EhvHv,
    Kv132Hv,
}

/// Something of each [`Level`].
pub(crate) type ByLevel<T> = [T; 5];

impl Level {
    pub(crate) const ALL: ByLevel<Self> = [Self::Kv132, Self::Kv132Ehv, Self::Ehv, Self::EhvHv, Self::Kv132Hv];

    pub(crate) fn name(self) -> &'static str {
        ["132kv", "132kv_ehv", "ehv", "ehv_hv", "132kv_hv"][self as usize]
    }
}

/// Any set of levels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Levels(u8);

/// Each category's digits, and its levels as bits with the first level lowest.
const CATEGORIES: [(&str, u8); 15] = [
    ("0000", 0b00000),
    ("1000", 0b00001),
    ("0100", 0b00010),
    ("1100", 0b00011),
    ("0010", 0b00100),
    ("0110", 0b00110),
    ("1110", 0b00111),
    ("0002", 0b01000),
    ("0011", 0b01100),
    ("0101", 0b01010),
    ("0111", 0b01110),
    ("1101", 0b01011),
    ("1111", 0b01111),
    ("0001", 0b10000),
    ("1001", 0b10001),
];

impl Levels {
    pub(crate) fn of_category(digits: &str) -> Option<Self> {
        CATEGORIES.iter().find(|(known, _)| *known == digits).map(|&(_, bits)| Self(bits))
    }

    /// `None` for a set that is no category.
    pub(crate) fn category(self) -> Option<&'static str> {
        CATEGORIES.iter().find(|&&(_, bits)| bits == self.0).map(|&(digits, _)| digits)
    }

    pub(super) fn all_categories() -> String {
        CATEGORIES.map(|(digits, _)| digits).join(", ")
    }

    pub(crate) fn with(self, level: Level) -> Self {
        Self(self.0 | 1 << level as u8)
    }

    pub(crate) fn has(self, level: Level) -> bool {
        self.with(level) == self
    }

    /// The last is a site's own.
    pub(crate) fn each(self) -> impl Iterator<Item = Level> {
        Level::ALL.into_iter().filter(move |&level| self.has(level))
    }
}
