//! What has been learnt, since a run was stored, about the engine that computed it.
//!
//! These are worked out each time that a run is read, so the run's own notices never change.

use std::collections::BTreeSet;

use headroom_proto::v1::{self as pb, RunState};
use headroom_store::Scope;
use tonic::Status;

use crate::Core;
use crate::protocol::names::Name;
use crate::protocol::status::{status, warning};
use crate::runs::results::brief;
use crate::runs::sources::read_by;

/// The engine whose fast solver was wrong on some networks.
const FAULTY_ENGINE: &str = "0.1.0";

pub(crate) fn number(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}

/// Such as "1, 2", if it takes its charges from other runs.
pub(crate) fn source_numbers(run: &pb::Run) -> Option<String> {
    let sources = run.spec.iter().flat_map(read_by).map(|name| number(name));
    Some(sources.collect::<Vec<_>>().join(", ")).filter(|numbers| !numbers.is_empty())
}

/// Those of the run's own engine.
pub(crate) fn of(run: &pb::Run) -> Vec<pb::Notice> {
    let (own, Some(spec)) = (number(&run.name), &run.spec) else { return Vec::new() };
    let is_fast = spec.parameters.as_ref().is_none_or(|parameters| parameters.solver() != pb::Solver::Newton);
    if run.engine_version != FAULTY_ENGINE || !is_fast || matches!(run.state(), RunState::Failed | RunState::Cancelled)
    {
        return Vec::new();
    }
    let advice = source_numbers(run).map_or(format!("It should be verified: headroom run verify {own}"), |sources| {
        format!("The runs that its charges come from should be verified, with `headroom run verify`: {sources}")
    });
    let message = format!(
        "run {own} is from the fast solver of engine {FAULTY_ENGINE}, which gave wrong flows and charges on some \
         networks with no warning. {advice}"
    );
    vec![warning("should_be_verified", message)]
}

impl Core {
    /// Those of every run that this one's charges rest on.
    pub(crate) async fn inherited_advisories(&self, scope: &Scope, run: &pb::Run) -> Result<Vec<pb::Notice>, Status> {
        let sources = |run: &pb::Run| run.spec.iter().flat_map(read_by).cloned().collect::<Vec<_>>();
        let (mut waiting, mut seen, mut advisories) = (sources(run), BTreeSet::new(), Vec::new());
        while let Some(name) = waiting.pop() {
            if seen.insert(name.clone()) {
                let source = self.store.run(scope, Name::parse("name", &name)?.run()?).await.map_err(status)?;
                let source = brief(scope, source)?;
                waiting.extend(sources(&source));
                advisories.extend(source.advisories);
            }
        }
        Ok(advisories)
    }
}
