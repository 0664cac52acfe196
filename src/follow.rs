//! Following a run to its end, through lost connections and Ctrl-C.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use headroom_bridge::wire;
use headroom_pricing::Table;
use headroom_proto::v1::run_service_client::RunServiceClient;
use headroom_proto::v1::watch_run_response::News;
use headroom_proto::v1::{self as pb, RunState};
use headroom_store::Store;
use headroom_worker::transport;
use indicatif::{ProgressBar, ProgressStyle};
use tokio_util::sync::CancellationToken;
use tonic::{Code, Status};

use crate::output::{plain, remark};
use crate::session::Session;

/// How long a server may be away before a command gives up on it. Its run goes on regardless.
const PATIENCE: Duration = Duration::from_secs(600);
const RETRY_PAUSE: Duration = Duration::from_millis(250);

/// The user pressed Ctrl-C.
#[derive(Debug)]
pub(crate) struct Interrupted;

impl std::fmt::Display for Interrupted {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("interrupted: the run was cancelled")
    }
}

impl std::error::Error for Interrupted {}

/// Set by Ctrl-C or SIGTERM. A second one ends the process at once.
pub(crate) fn interruption() -> Result<CancellationToken> {
    let token = CancellationToken::new();
    let set = token.clone();
    #[cfg(unix)]
    let mut next = {
        use tokio::signal::unix::{SignalKind, signal};
        let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
        async move || tokio::select! { _ = interrupt.recv() => {}, _ = terminate.recv() => {} }
    };
    #[cfg(not(unix))]
    let next = async || drop(tokio::signal::ctrl_c().await);
    tokio::spawn(async move {
        next().await;
        set.cancel();
        next().await;
        std::process::exit(130);
    });
    Ok(token)
}

/// A run that has ended, with its tables if they were asked for.
pub(crate) struct Ended {
    pub(crate) run: pb::Run,
    pub(crate) tables: Vec<Table>,
}

/// Decides whether a failed call is worth making again, and waits if so.
#[derive(Default)]
struct Retries(Option<Instant>);

impl Retries {
    async fn after(&mut self, session: &Session, status: Status, bar: &ProgressBar) -> Result<(), Status> {
        let may_pass = matches!(status.code(), Code::Unavailable | Code::Unknown | Code::Cancelled | Code::Internal);
        if self.0.is_none() && may_pass {
            bar.suspend(|| remark(format!("note: {}; trying again", plain(&transport::describe(&status)))));
        }
        if !may_pass || self.0.get_or_insert_with(Instant::now).elapsed() > PATIENCE {
            return Err(status);
        }
        session.fail_over();
        tokio::time::sleep(RETRY_PAUSE).await;
        Ok(())
    }
}

/// Makes a run once, however often it must ask.
pub(crate) async fn create(session: &Session, source: pb::create_run_request::Source) -> Result<pb::Run, Status> {
    let request = pb::CreateRunRequest {
        parent: session.parent.clone(),
        source: Some(source),
        request_id: ulid::Ulid::generate().to_string(),
    };
    persist(session, async || RunServiceClient::new(session.wire()).create_run(request.clone()).await).await
}

/// Makes a call that is safe to repeat, until it is answered.
pub(crate) async fn persist<M>(
    session: &Session,
    call: impl AsyncFn() -> Result<tonic::Response<M>, Status>,
) -> Result<M, Status> {
    let mut retries = Retries::default();
    loop {
        match call().await {
            Ok(answer) => return Ok(answer.into_inner()),
            Err(status) => retries.after(session, status, &ProgressBar::hidden()).await?,
        }
    }
}

/// Follows a run that this command made, and cancels it if the command is interrupted.
pub(crate) async fn own(
    session: &Session,
    name: &str,
    wants_rows: bool,
    interrupted: &CancellationToken,
) -> Result<Ended> {
    let ended = interrupted.run_until_cancelled(watch(session, name, wants_rows)).await;
    // Nothing else would finish a run that a command has given up on.
    if ended.as_ref().is_none_or(|ended| ended.is_err() && session.is_local()) {
        let request = pb::CancelRunRequest { name: name.into() };
        let cancelled = RunServiceClient::new(session.wire()).cancel_run(request).await;
        if ended.is_none() {
            cancelled?;
        }
    }
    ended.unwrap_or_else(|| Err(Interrupted.into()))
}

/// Follows a run, with a progress bar on a terminal. It is an error if the run does not succeed.
pub(crate) async fn watch(session: &Session, name: &str, wants_rows: bool) -> Result<Ended> {
    let bar = progress_bar();
    let mut request = pb::WatchRunRequest { name: name.into(), cursor: String::new(), progress_only: !wants_rows };
    let mut blocks: BTreeMap<String, BTreeMap<i64, pb::RowBlock>> = BTreeMap::new();
    let (mut retries, mut was_waiting) = (Retries::default(), false);
    let run = loop {
        let streamed = async {
            let mut stream = RunServiceClient::new(session.wire()).watch_run(request.clone()).await?.into_inner();
            while let Some(message) = stream.message().await? {
                (request.cursor, retries) = (message.cursor, Retries::default());
                match message.news {
                    Some(News::Rows(block)) => {
                        drop(blocks.entry(block.table.clone()).or_default().insert(block.first_row, block))
                    }
                    Some(News::Run(run)) if run.state().has_ended() => return Ok(run),
                    Some(News::Run(run)) => {
                        // A command's own worker is only ever a moment from being up, and nobody will make room for it.
                        if let Some(full) = session.local_store.as_ref().and_then(Store::disk_trouble) {
                            let number = session.shorten("name", name);
                            return Err(Status::resource_exhausted(format!(
                                "{full}. If run {number} is then still listed as running, `headroom run watch {number}` finishes it"
                            )));
                        }
                        let is_waiting = !run.waiting_reason.is_empty() && !session.is_local();
                        if is_waiting && !std::mem::replace(&mut was_waiting, true) {
                            bar.suspend(|| remark(format!("note: waiting, because {}", plain(&run.waiting_reason))));
                        }
                        show_progress(&bar, &run);
                    }
                    None => {}
                }
            }
            Err(Status::unavailable("the server ended the stream"))
        };
        match streamed.await {
            Ok(run) => break run,
            Err(status) => retries.after(session, status, &bar).await?,
        }
    };
    bar.finish_and_clear();
    match (run.state(), &run.error) {
        (RunState::Succeeded, _) => Ok(Ended {
            run,
            tables: blocks.into_values().filter_map(|blocks| wire::table_in(blocks.into_values())).collect(),
        }),
        (_, Some(error)) => bail!("{}", error.message),
        _ => bail!("{name} was cancelled"),
    }
}

fn progress_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{msg:>10} [{bar:40}] {human_pos}/{human_len} power flows, {elapsed}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
    ProgressBar::new(0).with_style(style).with_finish(indicatif::ProgressFinish::AndClear)
}

/// A long call's messages, but for those of progress, which move a bar on a terminal.
pub(crate) async fn answers<M>(
    stream: tonic::Response<tonic::Streaming<M>>,
    progress: fn(&M) -> Option<pb::Progress>,
) -> Result<Vec<M>, Status> {
    let (mut stream, mut messages, mut bar) = (stream.into_inner(), Vec::new(), None);
    while let Some(message) = stream.message().await? {
        match progress(&message) {
            Some(pb::Progress { case_count: 0, .. }) => {}
            Some(progress) => {
                let bar = bar.get_or_insert_with(progress_bar);
                bar.set_length(progress.case_count as u64);
                bar.set_position(progress.done_case_count as u64);
            }
            None => messages.push(message),
        }
    }
    Ok(messages)
}

fn show_progress(bar: &ProgressBar, run: &pb::Run) {
    bar.set_length(run.stages.iter().map(|stage| stage.case_count as u64).sum());
    bar.set_position(run.stages.iter().map(|stage| stage.done_case_count as u64).sum());
    if let Some(stage) = run.stages.iter().find(|stage| stage.done_shard_count < stage.shard_count) {
        bar.set_message(plain(&stage.id));
    }
}
