//! What there is to say of a network once it has been read, for `check` and for a run that fails.

use headroom_bridge::options::from_value;
use headroom_bridge::{beside, build_model, prepare};
use headroom_grid::Profiles;
use headroom_pricing::{Error, Model, Notice, Study};
use headroom_proto::v1::{self as pb, NetworkModel};
use serde_json::json;

use crate::bundle::{Origin, locate};

/// For each table beside a network, a study that takes it and needs nothing else.
const TAKERS: [(&str, &str); 4] =
    [("classes", "flow"), ("contingencies", "contingency"), ("transactions", "postage_stamp"), ("levels", "drm")];

/// The warnings of a power flow. That is only how it checks, so what it leaves unused is no fault of the files.
fn flow_warnings(model: &Model, offpeak: bool) -> Result<Vec<Notice>, Error> {
    let study = Study::new("flow", json!({ "offpeak": offpeak }), json!({}))?;
    let solved = study.run(model).map_err(|error| study.diagnose(model, error))?;
    Ok(solved.notices.into_iter().filter(|notice| notice.warning && notice.code != "unused_columns").collect())
}

/// The network's notes with the warnings of its peak, and why that has no solution if it has none.
pub(crate) fn at_peak(model: &Model) -> (Vec<String>, Option<Error>) {
    match flow_warnings(model, false) {
        Ok(notices) => (notices.into_iter().map(|notice| notice.message).collect(), None),
        Err(error) => (model.network().notes.clone(), Some(error)),
    }
}

/// What `edcm` would add. The off-peak scenario rests on defaults that a run can change, so these are only doubts.
pub(crate) fn of_pricing(model: &Model) -> Vec<String> {
    let planned = Study::new("edcm", json!({}), json!({})).and_then(|study| study.plan(model));
    match planned.and_then(|_| flow_warnings(model, true)) {
        Ok(notices) => {
            notices.into_iter().filter(|notice| notice.code == "far_voltages").map(|notice| notice.message).collect()
        }
        Err(error) => vec![error.to_string()],
    }
}

/// The first row that a run would refuse in each table beside a network, and what it would say of the profiles.
pub(crate) fn beside_faults(
    network: &NetworkModel,
    profiles: Option<&Profiles>,
    origins: &[Origin],
) -> (Vec<(&'static str, String)>, Option<String>) {
    let model = (profiles.is_some() || !origins.is_empty()).then(|| build_model(network.clone(), &[], None).ok());
    let Some(model) = model.flatten() else { return Default::default() };
    let refusal = |id: &str, method: &str| {
        let mut stored = json!({ "classes": false });
        stored[id] = true.into();
        let mut spec: pb::RunSpec = from_value(&json!({ "study": { method: {} }, "stored_tables": stored }))?;
        beside::fill(&mut spec, network)?;
        let prepared = prepare(&mut spec)?;
        prepared.study.plan(&model).map_err(|error| prepared.status(error))
    };
    let present = TAKERS.into_iter().filter(|(id, _)| origins.iter().any(|origin| origin.table == *id));
    let faults = present.filter_map(|(id, method)| Some((id, locate(origins, &refusal(id, method).err()?)?))).collect();
    let unfit = profiles.and_then(|profiles| {
        let model = model.with_profiles(Some(profiles.clone()));
        Study::new("flow", json!({}), json!({})).and_then(|study| study.plan(&model)).err()
    });
    (faults, unfit.map(|error| format!("the profiles beside the network do not fit it: {error}")))
}
