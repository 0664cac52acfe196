//! The store and its queue, by one suite on both databases.

use std::sync::Arc;
use std::time::Duration;

use futures::FutureExt;
use headroom_store::*;
use tokio_util::sync::CancellationToken;

use crate::support::{Database, on_both_databases};

const ENGINE: &str = "1.2.3";

async fn open(database: &Database) -> (Store, Scope, NewRun) {
    let store = Store::open(&database.url()).await.unwrap();
    let scope = Scope { workspace: store.workspace("default").await.unwrap().unwrap(), actor: "test".into() };
    let revision = store
        .add_revision(&scope, Kind::Network, "n", NewRevision { sha256: "h", summary: b"", content: b"c" })
        .await
        .unwrap();
    let stage = |name: &str, shard_count, needs: &[&str]| StagePlan {
        name: name.into(),
        shard_count,
        case_count: 0,
        needs: needs.iter().map(|&name| name.into()).collect(),
    };
    let new = NewRun {
        request_id: None,
        request_sha256: String::new(),
        spec: Vec::new(),
        pins: Pins { network_revision_id: revision.id, profiles_revision_id: None },
        sources: Vec::new(),
        scenario: String::new(),
        engine_version: ENGINE.into(),
        transient: false,
        stages: vec![stage("first", 3, &[]), stage("second", 1, &["first"])],
        max_active: 100,
    };
    (store, scope, new)
}

fn result(row: i64) -> ShardResult {
    let block =
        Block { table_name: "t".into(), first_row: row, row_count: 1, content: vec![row as u8], ..Block::default() };
    ShardResult { output: vec![row as u8], blocks: vec![(block, Vec::new())], ..ShardResult::default() }
}

async fn a_shard_is_stored_once_and_outputs_come_in_shard_order(database: &Database) {
    let (store, scope, new) = open(database).await;
    let run = store.create_run(&scope, &new).await.unwrap().id;
    let job = |stage, shard| Job { run, stage, shard };
    assert!(store.begin_shard(job(1, 0)).await.unwrap().is_none());
    let finish = async |shard| store.finish_shard(job(0, shard), &result(shard)).await.unwrap();
    assert_eq!(futures::future::join_all([2, 0, 2, 1, 0, 1].map(finish)).await, [false; 6]);
    assert!(store.begin_shard(job(0, 1)).await.unwrap().is_none());
    assert_eq!(
        store.begin_shard(job(1, 0)).await.unwrap().unwrap().earlier,
        [("first".to_owned(), vec![vec![0], vec![1], vec![2]])]
    );
    assert!(store.finish_shard(job(1, 0), &result(3)).await.unwrap());
    let status = store.run_status(run).await.unwrap();
    assert_eq!((status.run.state, status.tables[0].row_count), (state::SUCCEEDED, 4));
    assert_eq!(
        store.blocks_after(run, 1, 10).await.unwrap().iter().map(|block| block.sequence).collect::<Vec<_>>(),
        [2, 3, 4]
    );
    assert_eq!(
        store.blocks_of(run, "t", 1..3).await.unwrap().iter().map(|block| block.content[0]).collect::<Vec<_>>(),
        [1, 2]
    );
}

async fn a_cancelled_run_keeps_nothing_and_takes_nothing(database: &Database) {
    let (store, scope, new) = open(database).await;
    let run = store.create_run(&scope, &new).await.unwrap();
    let job = |shard| Job { run: run.id, stage: 0, shard };
    store.finish_shard(job(0), &result(0)).await.unwrap();
    assert!(store.report_progress(job(1), 5).await.unwrap());
    store.cancel_run(&scope, run.number).await.unwrap();
    assert!(!store.report_progress(job(1), 6).await.unwrap());
    store.finish_shard(job(1), &result(1)).await.unwrap();
    assert!(!store.fail_run(run.id, 13, "too late").await.unwrap());
    assert_eq!(store.run_status(run.id).await.unwrap().run.state, state::CANCELLED);
    assert_eq!(store.blocks_after(run.id, 0, 10).await.unwrap(), []);
}

async fn one_request_makes_one_run_however_many_ask_at_once(database: &Database) {
    let (store, scope, new) = open(database).await;
    let new = NewRun { request_id: Some("r".into()), ..new };
    let made = futures::future::join_all((0..8).map(|_| store.create_run(&scope, &new))).await;
    assert!(made.iter().all(|run| run.as_ref().unwrap().number == 1));
    assert_eq!(store.active_runs().await.unwrap(), 1);
}

async fn a_new_runs_first_shard_goes_before_a_long_runs_later_ones(database: &Database) {
    let (store, scope, new) = open(database).await;
    let long = store.create_run(&scope, &new).await.unwrap().id;
    store.create_run(&scope, &NewRun { engine_version: "another".into(), ..new.clone() }).await.unwrap();
    let short = store.create_run(&scope, &NewRun { stages: new.stages[1..].into(), ..new }).await.unwrap().id;
    let (stop, (sender, mut receiver)) = (CancellationToken::new(), tokio::sync::mpsc::unbounded_channel());
    let handler: Handler =
        Arc::new(move |job| std::future::ready(sender.send(job).map_err(|_| Error::Database(String::new()))).boxed());
    let take = async {
        let mut jobs = Vec::new();
        while jobs.len() < 4 {
            jobs.extend(
                tokio::time::timeout(Duration::from_secs(60), receiver.recv())
                    .await
                    .unwrap()
                    .map(|job| (job.run, job.shard)),
            );
        }
        stop.cancel();
        jobs
    };
    let mut jobs = tokio::join!(store.consume(ENGINE, &stop, handler), take).1;
    jobs[..2].sort_unstable();
    assert_eq!(jobs, [(long, 0), (short, 0), (long, 1), (long, 2)]);
    store.tidy().await.unwrap();
}

async fn many_can_migrate_a_new_database_at_once(database: &Database) {
    let url = database.url();
    for opened in futures::future::join_all((0..4).map(|_| Store::open(&url))).await {
        assert_eq!(opened.unwrap().workspaces(Page { after: 0, size: 10 }).await.unwrap().len(), 1);
    }
}

async fn a_database_from_a_newer_release_is_refused_by_name(database: &Database) {
    open(database).await.0.close().await;
    let sql = "INSERT INTO _sqlx_migrations (version, description, success, checksum, execution_time)
               SELECT 9999, 'later', success, checksum, 0 FROM _sqlx_migrations LIMIT 1;
               UPDATE settings SET value = '7.0.0' WHERE name = 'release'";
    database.execute(sql).await;
    let refusal = Store::open(&database.url()).await.err().unwrap().to_string();
    assert!(refusal.contains("Headroom 7.0.0 and has migration 9999"), "{refusal}");
}

on_both_databases!(
    a_shard_is_stored_once_and_outputs_come_in_shard_order,
    a_cancelled_run_keeps_nothing_and_takes_nothing,
    one_request_makes_one_run_however_many_ask_at_once,
    a_new_runs_first_shard_goes_before_a_long_runs_later_ones,
    many_can_migrate_a_new_database_at_once,
    a_database_from_a_newer_release_is_refused_by_name,
);
