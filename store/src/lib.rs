//! Everything that Headroom keeps, in SQLite or Postgres, and the queue of shards.
//!
//! - [`Store`] is the handle. Each of its methods is one transaction, in SQL that both databases run.
//! - [`Scope`] is a workspace and who is acting in it. Every change leaves an audit event.
//! - [`Store::consume`] feeds queued [`Job`]s to a handler.
//!
//! Messages are opaque bytes here.
//!
//! ```
//! # tokio::runtime::Runtime::new().unwrap().block_on(async {
//! let folder = tempfile::tempdir()?;
//! let store = headroom_store::Store::open(&folder.path().join("headroom.db").to_string_lossy()).await?;
//!
//! store.create_workspace("pricing", "operator").await?;
//! assert!(store.workspace("pricing").await?.is_some());
//! store.close().await;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! # }).unwrap();
//! ```

mod access;
mod audit;
mod datasets;
mod db;
mod disk;
mod error;
mod firings;
mod open;
mod publications;
mod queue;
mod results;
mod retention;
mod runs;
mod scenarios;
mod schedules;
mod shards;
mod transient;
mod uploads;
mod workspaces;
mod year;

pub use access::{Member, Token};
pub use audit::AuditEvent;
pub use datasets::{DatasetKind, Kind, NewRevision, Revision};
pub use error::Error;
pub use firings::{Firing, PastFiring};
pub use publications::Publication;
pub use queue::{Handler, Job, Slot, Wait};
pub use results::{Block, TableHead};
pub use runs::{NewRun, Pins, Run, RunExtras, RunFilter, RunStatus, StagePlan, StageProgress, state};
pub use scenarios::{Scenario, ScenarioContent, ScenarioExtras};
pub use schedules::{NewSchedule, Schedule, ScheduleChange, ScheduleSwitches};
pub use shards::{ShardResult, ShardWork};
pub use workspaces::Workspace;
pub use year::ChargingYear;

type Result<T> = std::result::Result<T, Error>;

/// A handle on the database. Clones share its connections.
#[derive(Clone)]
pub struct Store {
    db: db::Db,
    consumers: std::sync::Arc<queue::Consumers>,
    /// The id of each run that this process changes.
    changed: tokio::sync::broadcast::Sender<i64>,
}

/// A workspace, and who is acting in it.
#[derive(Clone, Debug)]
pub struct Scope {
    /// Where.
    pub workspace: Workspace,
    /// Who, as the audit log names them.
    pub actor: String,
}

/// A page of a list.
#[derive(Clone, Copy, Debug)]
pub struct Page {
    /// The key of the last item on the page before, or 0.
    pub after: i64,
    /// The most items to return.
    pub size: i64,
}

/// Milliseconds since 1970, in UTC.
pub fn now_ms() -> i64 {
    std::time::SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_millis() as i64)
}
