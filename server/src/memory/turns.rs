//! Taking turns at work that holds much memory.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use headroom_proto::v1 as pb;
use headroom_store::Scope;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tonic::Status;

/// What large pieces of work share, in kB.
const LARGE_KB: usize = 256 << 10;
/// What the small ones of a workspace share. They wait for no large one, and for no other workspace.
const SMALL_KB: usize = 64 << 10;

/// About what a network takes in memory, both encoded and decoded. A bus also stands for its loads and generators.
pub(crate) fn network_bytes(network: &pb::Network) -> usize {
    (1 << 20) + 1_000 * (network.bus_count + network.branch_count) as usize + (2 << 20) * network.tables.len()
}

pub(crate) fn profiles_bytes(profiles: &pb::ProfileSet) -> usize {
    (1 << 20) + 2 * size_of::<f64>() * profiles.series_count as usize * profiles.period_count as usize
}

pub(crate) fn tariff_tables_bytes(tables: &pb::TariffTableSet) -> usize {
    (1 << 20) + 6_000 * tables.site_count as usize + 1_500 * tables.node_count as usize
}

/// The queues for one kind of work.
pub(crate) struct Turns {
    large: Arc<Semaphore>,
    small: Mutex<HashMap<i64, Arc<Semaphore>>>,
}

impl Default for Turns {
    fn default() -> Self {
        Self { large: Arc::new(Semaphore::new(LARGE_KB)), small: Mutex::default() }
    }
}

impl Turns {
    /// What needs more than there is goes alone.
    pub(crate) async fn take(&self, scope: &Scope, bytes: usize) -> Result<OwnedSemaphorePermit, Status> {
        let kb = LARGE_KB.min(bytes >> 10);
        let queue = if kb > SMALL_KB / 2 {
            self.large.clone()
        } else {
            let mut small = self.small.lock().unwrap_or_else(PoisonError::into_inner);
            small.entry(scope.workspace.id).or_insert_with(|| Arc::new(Semaphore::new(SMALL_KB))).clone()
        };
        queue.acquire_many_owned(kb as u32).await.map_err(|error| Status::internal(error.to_string()))
    }
}
