//! Networks written as CIM, for the reader's round trips and its benchmark.

mod documents;
mod equipment;
mod network;
mod writer;

use std::collections::BTreeSet;

pub use network::cim_region;
pub use writer::cim;

/// How a model is written.
#[derive(Clone, Copy, Debug)]
pub struct CimStyle {
    /// CGMES 3.0, and not 2.4.15.
    pub is_version_3: bool,
    /// Whether branches end in bays of breakers and disconnectors, and not at their buses.
    pub has_breakers: bool,
    /// Whether there is a TP file. A 2.4.15 model with no breakers needs one.
    pub has_tp: bool,
}

/// A network as CIM.
#[derive(Clone, Debug)]
pub struct CimModel {
    /// Each file's name and text.
    pub files: Vec<(String, String)>,
    /// The ids of the branches that protection takes out together.
    pub outage_groups: BTreeSet<BTreeSet<String>>,
}
