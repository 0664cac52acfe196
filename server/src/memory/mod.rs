//! Bounds on what calls can make a front hold.

pub(crate) mod intake;
pub(crate) mod turns;
pub(crate) mod weight;

use std::sync::{Arc, Mutex, PoisonError};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tonic::Status;

/// What a request may hold without asking, so that small ones are served whatever else is going on.
const FREE_BYTES: usize = 2 << 20;

/// Memory that requests share, counted in kB.
#[derive(Clone)]
pub(crate) struct Budget {
    free: Arc<Semaphore>,
    total_bytes: usize,
}

impl Budget {
    pub(crate) fn new(total_bytes: usize) -> Self {
        Self { free: Arc::new(Semaphore::new(total_bytes >> 10)), total_bytes }
    }

    /// An empty share, to grow.
    pub(crate) fn share(&self) -> Share {
        Share { budget: self.clone(), held: Arc::default() }
    }
}

/// What one request holds of a budget, until its last clone is dropped.
#[derive(Clone)]
pub(crate) struct Share {
    budget: Budget,
    held: Arc<Mutex<Option<OwnedSemaphorePermit>>>,
}

impl Share {
    /// It never waits, since two requests that are both growing would wait for each other.
    pub(crate) fn grow_to(&self, bytes: usize) -> Result<(), Status> {
        if bytes > self.budget.total_bytes {
            let limit_mb = self.budget.total_bytes >> 20;
            return Err(Status::resource_exhausted(format!(
                "once read, the request would take more than the limit of {limit_mb} MB"
            )));
        }
        let mut held = self.held.lock().unwrap_or_else(PoisonError::into_inner);
        let more_kb =
            (bytes.saturating_sub(FREE_BYTES) >> 10).saturating_sub(held.as_ref().map_or(0, |held| held.num_permits()));
        let more = self.budget.free.clone().try_acquire_many_owned(more_kb as u32);
        let more =
            more.map_err(|_| Status::resource_exhausted("the server is receiving too much at once: try again"))?;
        match &mut *held {
            Some(held) => held.merge(more),
            None => *held = Some(more),
        }
        Ok(())
    }
}
