//! The studies and charging methods, one module each.

mod contingency;
mod edcm;
mod flow;
mod lric;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::shard::{Job, Shard};
use crate::{Parameters, Result, Stage};

/// Every study. The API's `Study` message has a field of the same name for each, with `_` for `-`.
pub const METHODS: &[About] = &[
    About::study::<flow::Flow>("flow"),
    About::study::<contingency::Contingency>("contingency"),
    About::pricing::<edcm::Edcm>("edcm", "ratings and costs"),
    About::pricing::<lric::Lric>("lric", "ratings and costs"),
];

/// A method, as its options. They mirror the method's message in the API, which describes them.
pub(crate) trait Method: Send + Sync {
    /// Checks the options, with no network at hand.
    fn check(&self, _: &Parameters) -> Result<()> {
        Ok(())
    }

    /// Checks that the inputs have what the method needs, and lists its stages.
    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>>;

    /// Computes one shard.
    fn run(&self, shard: &mut Shard<'_>) -> Result<()>;
}

type Built = serde_json::Result<(Box<dyn Method>, Value)>;

/// One line of [`METHODS`].
pub struct About {
    /// What the command line calls it.
    pub name: &'static str,
    /// Whether it prices the network, rather than studying its flows.
    pub is_pricing: bool,
    /// The inputs that it needs beyond a network that solves.
    pub needs: &'static str,
    pub(crate) build: fn(Value) -> Built,
}

impl About {
    const fn study<M: Method + Serialize + DeserializeOwned + 'static>(name: &'static str) -> Self {
        Self { is_pricing: false, ..Self::pricing::<M>(name, "") }
    }

    const fn pricing<M: Method + Serialize + DeserializeOwned + 'static>(
        name: &'static str,
        needs: &'static str,
    ) -> Self {
        let build = |options| {
            let method: M = serde_json::from_value(options)?;
            let filled = serde_json::to_value(&method)?;
            Ok((Box::new(method) as Box<dyn Method>, filled))
        };
        Self { name, is_pricing: true, needs, build }
    }

    /// The method's default options.
    pub fn defaults(&self) -> Value {
        (self.build)(Value::Object(Default::default())).map(|(_, filled)| filled).unwrap_or_default()
    }
}
