//! Why a run is not advancing.

use headroom_store::{Run, Wait};
use tonic::Status;

use crate::Core;
use crate::protocol::status::status;

impl Core {
    /// Empty if it is advancing, or has ended.
    pub(crate) async fn waiting_reason(&self, run: &Run) -> Result<String, Status> {
        let Some(wait) = self.store.run_wait(run).await.map_err(status)? else { return Ok(String::new()) };
        Ok(match self.describe_lack(run, &wait) {
            Some(lack) => lack,
            None if !wait.last_error.is_empty() => {
                format!("a shard will be tried again, which failed because {}", wait.last_error)
            }
            None if wait.is_stalled && wait.served_runs > 0 => {
                format!(
                    "the workers are busy, and it takes its turn with other runs, {} of them in hand",
                    wait.served_runs
                )
            }
            None => self.store.disk_trouble().filter(|_| wait.is_stalled).unwrap_or_default(),
        })
    }

    /// The same, but only if nothing can compute it.
    pub(crate) async fn lack_of_workers(&self, run: &Run) -> Result<Option<String>, Status> {
        Ok(self.store.run_wait(run).await.map_err(status)?.and_then(|wait| self.describe_lack(run, &wait)))
    }

    fn describe_lack(&self, run: &Run, wait: &Wait) -> Option<String> {
        let is_unserved = !wait.has_consumers || (wait.is_stalled && wait.served_runs == 0);
        let lack = self.workers.waiting_reason(&run.engine_version).filter(|_| is_unserved)?;
        if !self.workers.is_empty() {
            return Some(lack);
        }
        // A front that knows of no worker at all is a command's.
        wait.is_stalled.then(|| {
            format!(
                "{lack}, and no command is computing it. `headroom run watch {0}` or a server finishes it, and \
                 `headroom run cancel {0}` ends it",
                run.number
            )
        })
    }
}
