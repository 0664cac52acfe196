//! Runs that are made to answer one question. They are not listed, and last only while someone waits for them.

use std::sync::Arc;
use std::time::Duration;

use headroom_proto::v1 as pb;
use headroom_store::{Error, Scope, state};
use tokio_util::sync::{CancellationToken, DropGuard};
use tonic::{Code, Status};

use crate::Core;
use crate::protocol::status::status;
use crate::protocol::streaming::Gauge;
use crate::runs::results::{POLL, stages_out};
use crate::runs::submit::Planned;

/// How long one is still computed after its front has died.
const LIFE: Duration = Duration::from_secs(5);
const RENEWAL: Duration = Duration::from_secs(1);

/// A run that lasts as long as this does.
pub(crate) struct Transient {
    pub(crate) id: i64,
    _wanted: DropGuard,
}

impl Core {
    fn hold(&self, id: i64) -> Transient {
        let (store, unwanted) = (self.store.clone(), CancellationToken::new());
        let transient = Transient { id, _wanted: unwanted.clone().drop_guard() };
        self.tasks.spawn(async move {
            while unwanted.run_until_cancelled(tokio::time::sleep(RENEWAL)).await.is_some() {
                let _ = store.keep_run(id, LIFE).await;
            }
            // If this fails, tidying deletes it later.
            store.discard_run(id).await
        });
        transient
    }

    /// Computes a stored run's spec. It starts from what the run `resumes` has kept, if it can.
    pub(crate) async fn compute_transient(
        self: &Arc<Self>,
        scope: &Scope,
        (spec, resumes): (pb::RunSpec, Option<i64>),
        gauge: &Gauge,
    ) -> Result<Transient, Status> {
        let (sources, _) = self.sources(scope, &spec).await?;
        let mut planned = self.plan_as_it_is(scope, spec, sources, None).await?;
        planned.extras.resumes = resumes;
        self.compute_planned(scope, planned, gauge).await
    }

    pub(crate) async fn compute_planned(
        &self,
        scope: &Scope,
        planned: Planned,
        gauge: &Gauge,
    ) -> Result<Transient, Status> {
        let Planned { mut run, mut extras } = planned;
        (run.transient, extras.wanted_for) = (true, Some(LIFE));
        let transient = self.hold(self.store.create_run_with(scope, &run, &extras).await.map_err(status)?.id);
        loop {
            let changed = self.store.run_changed(transient.id, POLL);
            let found = self.store.run_status(transient.id).await.map_err(|error| match error {
                Error::NotFound(_) => Status::aborted("what it is computed from was deleted meanwhile"),
                other => status(other),
            })?;
            let stages = stages_out(&found.stages);
            gauge.send_replace(pb::Progress {
                case_count: stages.iter().map(|stage| stage.case_count).sum(),
                done_case_count: stages.iter().map(|stage| stage.done_case_count).sum(),
            });
            match found.run.state {
                state::SUCCEEDED => return Ok(transient),
                state::FAILED => {
                    return Err(Status::new(Code::from(found.run.error_code as i32), found.run.error_message));
                }
                state::CANCELLED => return Err(Status::cancelled("the computation was cancelled")),
                _ => self.unless_stopping(changed).await?,
            }
        }
    }
}
