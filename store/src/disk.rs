//! Knowing that the database's disk is full, and when it has room again.
//!
//! Small writes go on succeeding on a disk that is nearly full, so only a large one shows that it has recovered.

use std::sync::{Arc, Mutex, PoisonError};

use crate::db::params;
use crate::{Error, Store};

/// More than SQLite keeps in memory, so that it reaches the disk.
const SQLITE_TRIAL_BYTES: usize = 8 << 20;
/// Less, since what Postgres rolls back takes room until it is vacuumed.
const POSTGRES_TRIAL_BYTES: usize = 1 << 20;

/// Why a write last failed for want of room, until it is known that there is some.
#[derive(Clone, Default)]
pub(crate) struct Disk(Arc<Mutex<Option<String>>>);

impl Disk {
    fn replace(&self, trouble: Option<String>) -> Option<String> {
        std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), trouble)
    }

    /// An error of the database, which is remembered if it is for want of room.
    pub(crate) fn note(&self, error: sqlx::Error) -> Error {
        let error = Error::from(error);
        if let Error::Exhausted(cause) = &error
            && self.replace(Some(cause.clone())).is_none()
        {
            tracing::error!("{cause}");
        }
        error
    }
}

impl Store {
    /// What to say, if this process has found the disk full and has not since found room.
    pub fn disk_trouble(&self) -> Option<String> {
        self.db.disk.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Tries whether a disk that was full has room again. It stores nothing.
    pub async fn recheck_disk(&self) {
        if self.disk_trouble().is_none() {
            return;
        }
        let Ok(mut tx) = self.db.write().await else { return };
        let bytes = if tx.is_postgres() { POSTGRES_TRIAL_BYTES } else { SQLITE_TRIAL_BYTES };
        // Postgres would compress what is not random.
        let noise: String = (0..bytes / ulid::ULID_LEN).map(|_| ulid::Ulid::generate().to_string()).collect();
        if tx.run("INSERT INTO settings (name, value) VALUES ('trial of the disk', $1)", params![&noise]).await.is_ok()
        {
            self.db.disk.replace(None);
            tracing::info!("the database's disk has room again");
        }
    }
}
