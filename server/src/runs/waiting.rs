//! Why a run is not advancing.

use headroom_store::Run;
use tonic::Status;

use crate::Core;
use crate::protocol::status::status;

impl Core {
    /// Empty if it is advancing, or has ended.
    pub(crate) async fn waiting_reason(&self, run: &Run) -> Result<String, Status> {
        let Some(wait) = self.store.run_wait(run).await.map_err(status)? else { return Ok(String::new()) };
        let lacks_workers = !wait.has_consumers || (wait.is_stalled && wait.served_runs == 0);
        Ok(match self.workers.waiting_reason(&run.engine_version).filter(|_| lacks_workers) {
            Some(reason) if !self.workers.is_empty() => reason,
            Some(reason) if wait.is_stalled => format!(
                "{reason}, and no command is computing it. `headroom run watch {0}` or a server finishes it, and \
                 `headroom run cancel {0}` ends it",
                run.number
            ),
            _ if !wait.last_error.is_empty() => {
                format!("a shard will be tried again, which failed because {}", wait.last_error)
            }
            _ if wait.is_stalled && wait.served_runs > 0 => {
                format!(
                    "the workers are busy, and it takes its turn with other runs: {} have shards in hand",
                    wait.served_runs
                )
            }
            _ => self.store.disk_trouble().filter(|_| wait.is_stalled).unwrap_or_default(),
        })
    }
}
