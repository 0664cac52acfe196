//! What a long-lived front does by the clock, besides firing schedules.

use std::time::Duration;

use headroom_store::{Store, now_ms};
use tokio::time::{sleep, timeout};
use tonic_health::ServingStatus;
use tonic_health::server::HealthReporter;

const PING_INTERVAL: Duration = Duration::from_secs(3);
const PING_WAIT: Duration = Duration::from_secs(10);
const TIDY_INTERVAL: Duration = Duration::from_secs(60);
const RETENTION_INTERVAL: Duration = Duration::from_secs(600);

/// The front as a whole serves while both `database` and `disk` do, which say what is wrong when it does not.
pub(crate) async fn keep_health(store: Store, health: HealthReporter) {
    loop {
        let active = timeout(PING_WAIT, store.active_runs()).await.ok().and_then(Result::ok);
        let _ = timeout(PING_WAIT, store.recheck_disk()).await;
        let (answers, has_room) = (active.is_some(), store.disk_trouble().is_none());
        for (service, is_well) in [("database", answers), ("disk", has_room), ("", answers && has_room)] {
            health
                .set_service_status(service, if is_well { ServingStatus::Serving } else { ServingStatus::NotServing })
                .await;
        }
        metrics::gauge!("headroom_disk_full").set(u8::from(!has_room));
        active.into_iter().for_each(|runs| metrics::gauge!("headroom_active_runs").set(runs as f64));
        sleep(PING_INTERVAL).await;
    }
}

pub(crate) async fn keep_tidy(store: &Store) {
    loop {
        if let Err(error) = store.tidy().await {
            tracing::warn!(%error, "the database could not be tidied");
        }
        sleep(TIDY_INTERVAL).await;
    }
}

pub(crate) async fn keep_runs_for(store: Store, life: Duration) {
    loop {
        match store.delete_runs_before(now_ms().saturating_sub(life.as_millis().try_into().unwrap_or(i64::MAX))).await {
            Ok(0) => {}
            Ok(runs) => tracing::info!(runs, "old runs were deleted"),
            Err(error) => tracing::warn!(%error, "old runs could not be deleted"),
        }
        sleep(RETENTION_INTERVAL).await;
    }
}
