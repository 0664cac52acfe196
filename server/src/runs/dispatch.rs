//! One job from the queue: to a worker, and its result into the store.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::{Duration, Instant};

use headroom_pricing::SOURCES;

use headroom_proto::v1::{self as pb, RunShardRequest};
use headroom_store::{Error, Job, ShardResult, ShardWork};
use headroom_worker::transport;
use prost::Message;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;
use tonic::{Code, Status};
use tracing::Instrument;

use crate::Core;
use crate::protocol::status::{decode, status};
use crate::runs::pool::Wire;
use crate::runs::unopened;

/// How often a shard's progress is stored, which is also how soon a cancelled run is noticed.
const REPORT_INTERVAL: Duration = Duration::from_millis(250);
const MAX_BACKOFF_S: u64 = 60;
/// A worker is given time to receive a large request, at this rate, before its silence counts.
const SLOWEST_BYTES_PER_S: usize = 5 << 20;

pub(crate) fn start_metrics() {
    for outcome in ["stored", "retried", "failed", "cancelled"] {
        metrics::counter!("headroom_shards_total", "outcome" => outcome).increment(0);
    }
    let _ = metrics::histogram!("headroom_shard_seconds");
    metrics::gauge!("headroom_workers_up").increment(0);
}

pub(crate) struct Dispatcher {
    pub(crate) core: Arc<Core>,
    pub(crate) wire: Wire,
    pub(crate) worker: String,
    /// Stops this worker from being sent more, until it passes a health check.
    pub(crate) down: CancellationToken,
}

impl Dispatcher {
    /// Only the database's errors are returned. The queue then offers the job again.
    pub(crate) async fn handle(&self, job: Job, is_lengthy: bool) -> Result<(), Error> {
        let Some(work) = self.core.store.begin_shard(job).await? else { return Ok(()) };
        let span = tracing::info_span!(
            "shard",
            run = work.run_name,
            stage = work.stage,
            shard = job.shard,
            worker = self.worker
        );
        let started = Instant::now();
        let outcome = self.attempt(job, work, is_lengthy).instrument(span).await?;
        metrics::counter!("headroom_shards_total", "outcome" => outcome).increment(1);
        metrics::histogram!("headroom_shard_seconds").record(started.elapsed());
        Ok(())
    }

    async fn attempt(&self, job: Job, work: ShardWork, is_lengthy: bool) -> Result<&'static str, Error> {
        let (store, max_attempts) = (&self.core.store, i64::from(self.core.config.max_attempts));
        let (attempt, stage) = (work.attempt, work.stage.clone());
        let give_up = |cause: &str| {
            format!("shard {} of the stage {stage} failed {max_attempts} times, last because {cause}", job.shard)
        };
        if attempt > max_attempts {
            let known = Some(work.last_error).filter(|cause| !cause.is_empty()).or(store.disk_trouble());
            return self.fail(job, Code::Aborted, &give_up(known.as_deref().unwrap_or("its front stopped"))).await;
        }
        let done_cases = AtomicI64::new(0);
        let while_wanted = async {
            loop {
                sleep(REPORT_INTERVAL).await;
                // If the database is away the work goes on, in the hope that it is back in time.
                if matches!(store.report_progress(job, done_cases.load(Ordering::Relaxed)).await, Ok(false)) {
                    break;
                }
            }
        };
        let computed = tokio::select! {
            computed = self.compute(job, work, is_lengthy, &done_cases) => computed,
            () = while_wanted => return Ok("cancelled"),
        };
        let (code, cause) = match computed {
            Ok(result) => match store.finish_shard(job, &result).await {
                Ok(has_ended) => {
                    if has_ended {
                        tracing::info!("run succeeded");
                    }
                    tracing::debug!(attempt, "shard stored");
                    return Ok("stored");
                }
                Err(full @ Error::Exhausted(_)) => (Code::ResourceExhausted, full.to_string()),
                Err(error) => (Code::Aborted, error.to_string()),
            },
            Err(failure)
                if matches!(failure.code(), Code::InvalidArgument | Code::FailedPrecondition | Code::DataLoss) =>
            {
                return self.fail(job, failure.code(), failure.message()).await;
            }
            Err(failure) => {
                self.down.cancel();
                (Code::Aborted, format!("of worker {}: {}", self.worker, transport::describe(&failure)))
            }
        };
        if attempt == max_attempts {
            return self.fail(job, code, &give_up(&cause)).await;
        }
        // 0, 1, 2, 4, … seconds: the first failure is most likely the worker's, and another can start at once.
        let delay_s = MAX_BACKOFF_S.min((1 << (attempt - 1).min(16)) / 2);
        tracing::warn!(attempt, delay_s, cause, "shard will be tried again");
        store.retry_shard(job, &cause, Duration::from_secs(delay_s)).await.map(|()| "retried")
    }

    async fn fail(&self, job: Job, code: Code, cause: &str) -> Result<&'static str, Error> {
        if self.core.store.fail_run(job.run, code as i64, cause).await? {
            tracing::warn!(cause, "run failed");
        }
        Ok("failed")
    }

    /// Names the inputs by hash, and sends their content only if the worker asks.
    async fn compute(
        &self,
        job: Job,
        mut work: ShardWork,
        lengthy: bool,
        done_cases: &AtomicI64,
    ) -> Result<ShardResult, Status> {
        let input = |sha256| pb::Input { sha256, content: Default::default() };
        let output = |(stage, shards): (String, Vec<Vec<u8>>)| pb::StageOutput {
            stage,
            shards: shards.into_iter().map(Into::into).collect(),
        };
        let takes_sources = work.earlier.iter().any(|(stage, _)| stage == SOURCES);
        if !takes_sources {
            work.sources.clear();
        }
        let (spec, mut sources): (pb::RunSpec, _) = (decode(&work.run.spec)?, Vec::new());
        let carried = self.core.carried_warnings(&spec, &work.sources).await?;
        let needs_tables = takes_sources && spec.tariff_tables().is_some();
        for &source in &work.sources {
            let needs_flows = needs_tables && !spec.source_runs.is_empty() && work.sources.last() == Some(&source);
            let branch_blocks = if needs_flows { self.core.blocks(source, "branches").await? } else { Vec::new() };
            sources.push(pb::SourceCharges { blocks: self.core.blocks(source, "charges").await?, branch_blocks });
        }
        // Only a transient run, whose number is below 0, can be a blend.
        let mut others = RunShardRequest::default();
        if needs_tables || work.run.number < 0 {
            others = decode(&self.core.store.other_inputs(work.run.id).await.map_err(status)?)?;
        }
        if needs_tables {
            self.core.fill_tariff_tables(&mut others).await?;
        }
        let mut request = RunShardRequest {
            sources,
            lengthy,
            run: work.run_name,
            engine_version: work.run.engine_version,
            spec: Some(spec),
            network: Some(input(work.network_sha256)),
            profiles: work.profiles_sha256.map(input),
            stage: work.stage,
            shard: job.shard as i32,
            shard_count: work.shard_count as i32,
            earlier: work.earlier.into_iter().map(output).collect(),
            tariff_tables: others.tariff_tables.filter(|_| needs_tables),
            blend: others.blend,
        };
        match self.call(request.clone(), &carried, done_cases).await {
            Err(failure) if failure.code() == Code::NotFound => {}
            result => return result,
        }
        let later = request.blend.iter_mut().flat_map(|blend| [&mut blend.network, &mut blend.profiles]);
        for input in later.flatten().collect::<Vec<_>>() {
            input.content = self.core.store.content_by_hash(&input.sha256).await.map_err(status)?.into();
        }
        let pins = work.run.pins;
        for (input, id) in
            [(&mut request.network, Some(pins.network_revision_id)), (&mut request.profiles, pins.profiles_revision_id)]
        {
            if let (Some(input), Some(id)) = (input, id) {
                input.content = self.core.store.content(id).await.map_err(status)?.into();
            }
        }
        self.call(request, &carried, done_cases).await
    }

    /// `carried` go before the shard's own notices. Only one shard of a run has any.
    async fn call(
        &self,
        request: RunShardRequest,
        carried: &[pb::Notice],
        done_cases: &AtomicI64,
    ) -> Result<ShardResult, Status> {
        let silence = self.core.config.worker_silence;
        let silent = |_| Status::deadline_exceeded(format!("it was silent for {} s", silence.as_secs_f64()));
        let sending = Duration::from_secs((request.encoded_len() / SLOWEST_BYTES_PER_S) as u64);
        let mut stream =
            timeout(silence + sending, unopened::run_shard(self.wire.clone(), request)).await.map_err(silent)??;
        let mut blocks = Vec::new();
        loop {
            let answer = timeout(silence, stream.message()).await.map_err(silent)??;
            let answer = answer.ok_or_else(|| Status::unavailable("its stream ended early"))?;
            answer.done_case_count.into_iter().for_each(|cases| done_cases.store(cases, Ordering::Relaxed));
            blocks.extend(answer.rows.map(unopened::Rows::into_stored));
            if let Some(summary) = answer.summary {
                return Ok(ShardResult {
                    output: summary.output.into(),
                    notices: pb::Run { notices: [carried, &summary.notices].concat(), ..Default::default() }
                        .encode_to_vec(),
                    cases: summary.case_count,
                    fallbacks: summary.fallback_count,
                    blocks,
                });
            }
        }
    }
}
