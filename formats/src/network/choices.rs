//! What a user chooses about an operator's model.

use std::path::PathBuf;

use crate::Reader;

/// What names the parts of a CIM model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ids {
    /// Their names, made unique where they repeat.
    Names,
    /// Their mRIDs.
    Mrids,
}

/// Settles what a CIM model, a development statement or a RAW file leaves open.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ModelOptions {
    /// What names the parts of a CIM model. Names, if absent.
    pub ids: Option<Ids>,
    /// The buses or machines of a CIM model that are slacks.
    pub slack: Vec<String>,
    /// A table of loads to lay over a CIM model.
    pub loads: Option<PathBuf>,
    /// A table of generators to lay over a CIM model.
    pub generators: Option<PathBuf>,
    /// The licence area to take from a development statement.
    pub area: Option<String>,
    /// A file that describes a development statement's tables, in place of the built-in layouts.
    pub layout: Option<PathBuf>,
    /// A table of corrections to a development statement, and to what was guessed about it.
    pub corrections: Option<PathBuf>,
    /// Whether the legs of a RAW file's three-winding transformers go out together.
    pub group_outages: bool,
}

impl ModelOptions {
    /// The names of those that are set.
    pub(crate) fn set(&self) -> [Option<&'static str>; 8] {
        [
            self.ids.map(|_| "ids"),
            self.slack.first().map(|_| "slack"),
            self.loads.as_ref().map(|_| "loads"),
            self.generators.as_ref().map(|_| "generators"),
            self.area.as_ref().map(|_| "area"),
            self.layout.as_ref().map(|_| "layout"),
            self.corrections.as_ref().map(|_| "corrections"),
            self.group_outages.then_some("group_outages"),
        ]
    }
}

impl Reader {
    /// Applies these to every model that it reads from now on.
    pub fn choose_model(&mut self, options: ModelOptions) {
        self.model = options;
    }
}
