//! The worker's gRPC service.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use headroom_bridge::tariff_tables::tariffs_alone;
use headroom_bridge::{Models, invalid, prepare, tariff_tables_of, wire};
use headroom_grid::{Cancelled, Progress};
use headroom_pricing::{ENGINE_VERSION, Output, SOURCES, ShardId, Study};
use headroom_proto::v1::run_shard_response::News;
use headroom_proto::v1::worker_service_server::{WorkerService, WorkerServiceServer};
use headroom_proto::v1::{self as pb, RunShardResponse};
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};
use tokio::sync::{mpsc, oneshot};
use tokio_stream::wrappers::ReceiverStream;
use tonic::service::Routes;
use tonic::service::interceptor::InterceptedService;
use tonic::{Code, Request, Response, Status};
use tonic_health::ServingStatus;
use tonic_health::pb::health_server::HealthServer;
use tonic_health::server::{HealthReporter, HealthService};
use tracing::Instrument;

use crate::Secret;

/// A shard's request may carry a whole network and its profiles.
pub const MAX_SHARD_MESSAGE_BYTES: usize = 1 << 30;
const HEARTBEAT: Duration = Duration::from_millis(200);
/// One shard computes while another travels.
const SLOTS: i32 = 2;

type Sender = mpsc::Sender<Result<RunShardResponse, Status>>;

/// Computes shards on a pool of threads. Clones share it.
#[derive(Clone)]
pub struct Worker {
    pool: Arc<ThreadPool>,
    /// As many threads again, started when they are first needed.
    lengthy_pool: Arc<OnceLock<Option<ThreadPool>>>,
    models: Models,
    health: HealthReporter,
}

fn pool_of(threads: usize) -> Result<ThreadPool, ThreadPoolBuildError> {
    ThreadPoolBuilder::new().num_threads(threads).thread_name(|at| format!("solver-{at}")).build()
}

impl Worker {
    /// `threads` of 0 means one for each core.
    pub fn new(threads: usize, models: Models) -> Result<Self, ThreadPoolBuildError> {
        for code in [Code::Ok, Code::Cancelled, Code::InvalidArgument, Code::FailedPrecondition, Code::Internal] {
            metrics::counter!("headroom_worker_shards_total", "code" => format!("{code:?}")).increment(0);
        }
        metrics::counter!("headroom_worker_cases_total").increment(0);
        metrics::gauge!("headroom_worker_busy_shards").increment(0);
        let pool = Arc::new(pool_of(threads)?);
        Ok(Self { pool, lengthy_pool: Arc::default(), models, health: HealthReporter::new() })
    }

    fn pool_for(&self, request: &pb::RunShardRequest) -> &ThreadPool {
        let start = || pool_of(self.pool.current_num_threads()).ok();
        request.lengthy.then(|| self.lengthy_pool.get_or_init(start).as_ref()).flatten().unwrap_or(&self.pool)
    }

    /// The worker's service, which asks for the secret if there is one, and health.
    pub fn routes(&self, secret: Secret) -> Routes {
        let service = WorkerServiceServer::new(self.clone()).max_decoding_message_size(MAX_SHARD_MESSAGE_BYTES);
        let guard = move |request: Request<()>| secret.check(request.metadata()).map(|()| request);
        Routes::new(InterceptedService::new(service, guard))
            .add_service(HealthServer::new(HealthService::from_health_reporter(self.health.clone())))
    }

    /// Tells fronts to send no more.
    pub async fn drain(&self) {
        self.health.set_service_status("", ServingStatus::NotServing).await;
    }

    /// Streams heartbeats while the pool computes, and then the results.
    async fn stream_shard(self, request: pb::RunShardRequest, sender: Sender) {
        let started = Instant::now();
        let tracker = Arc::new(Tracker::default());
        let (done, mut computed) = oneshot::channel();
        let (models, progress) = (self.models.clone(), tracker.clone());
        self.pool_for(&request).spawn_fifo(move || {
            let result = catch_unwind(AssertUnwindSafe(|| compute(request, &models, &progress)));
            let _ = done.send(result.unwrap_or_else(|panic| Err(panicked(&*panic))));
        });
        let mut heartbeat = tokio::time::interval(HEARTBEAT);
        let result = loop {
            tokio::select! {
                result = &mut computed => break result.unwrap_or_else(|_| Err(Status::unavailable("the worker is stopping"))),
                () = sender.closed() => break Err(Status::cancelled("the front no longer wants it")),
                _ = heartbeat.tick() => {
                    let news = News::DoneCaseCount(tracker.done_cases.load(Ordering::Relaxed) as i64);
                    let _ = sender.try_send(Ok(RunShardResponse { news: Some(news) }));
                }
            }
        };
        tracker.is_cancelled.store(true, Ordering::Relaxed);
        let (cases, seconds) = (tracker.done_cases.load(Ordering::Relaxed), started.elapsed().as_secs_f64());
        let outcome = format!("{:?}", result.as_ref().err().map_or(Code::Ok, Status::code));
        tracing::info!(outcome, cases, seconds, "shard ended");
        metrics::counter!("headroom_worker_shards_total", "code" => outcome).increment(1);
        metrics::counter!("headroom_worker_cases_total").increment(cases as u64);
        let messages =
            result.map_or_else(|status| vec![Err(status)], |output| results(output, cases).map(Ok).collect());
        for message in messages {
            if sender.send(message.map(|news| RunShardResponse { news: Some(news) })).await.is_err() {
                break;
            }
        }
    }
}

#[derive(Default)]
struct Tracker {
    done_cases: AtomicUsize,
    is_cancelled: AtomicBool,
}

impl Progress for Tracker {
    fn advance(&self, cases: usize) -> Result<(), Cancelled> {
        self.done_cases.fetch_add(cases, Ordering::Relaxed);
        if self.is_cancelled.load(Ordering::Relaxed) { Err(Cancelled) } else { Ok(()) }
    }
}

fn compute(request: pb::RunShardRequest, models: &Models, progress: &Tracker) -> Result<Output, Status> {
    progress.advance(0).map_err(|_| Status::cancelled("before it began"))?;
    let busy = metrics::gauge!("headroom_worker_busy_shards");
    busy.increment(1);
    let _idle = OnDrop(|| busy.decrement(1));
    let mut spec = request.spec.clone().ok_or_else(|| invalid("spec", "is needed"))?;
    let tables = tariff_tables_of(&request)?;
    if let Some(tables) = tables.as_ref().filter(|_| spec.network.is_empty()) {
        return tariffs_alone(&spec, tables);
    }
    let (mut prepared, model) = (prepare(&mut spec)?, models.of_shard(&request)?);
    tables.into_iter().for_each(|tables| prepared.study.give_tariff_tables(tables));
    let source = |source: pb::SourceCharges| {
        Some(Study::source_with_branches(wire::table_in(source.blocks)?, wire::table_in(source.branch_blocks)))
    };
    let sources: Vec<_> = request.sources.into_iter().filter_map(source).collect();
    let stages = request
        .earlier
        .iter()
        .map(|output| (output.stage.as_str(), output.shards.iter().map(|bytes| &bytes[..]).collect()));
    let earlier: Vec<_> = stages.chain([(SOURCES, sources.iter().map(Vec::as_slice).collect())]).collect();
    let id =
        ShardId { stage: &request.stage, index: request.shard as usize, count: request.shard_count.max(0) as usize };
    prepared
        .study
        .run_shard(&model, id, &earlier, progress)
        .map_err(|error| prepared.status(prepared.study.diagnose(&model, error)))
}

struct OnDrop<F: Fn()>(F);

impl<F: Fn()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}

fn panicked(panic: &(dyn std::any::Any + Send)) -> Status {
    let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    Status::internal(format!("the engine failed: {}", message.unwrap_or("no reason was given")))
}

fn results(output: Output, cases: usize) -> impl Iterator<Item = News> {
    let summary = pb::ShardSummary {
        output: output.kept.into(),
        notices: output.notices.into_iter().map(wire::notice_out).collect(),
        case_count: cases as i64,
        fallback_count: output.fallbacks as i64,
    };
    output.tables.into_iter().flat_map(wire::table_out).map(News::Rows).chain([News::Summary(summary)])
}

#[tonic::async_trait]
impl WorkerService for Worker {
    type RunShardStream = ReceiverStream<Result<RunShardResponse, Status>>;

    async fn describe_worker(
        &self,
        _: Request<pb::DescribeWorkerRequest>,
    ) -> Result<Response<pb::DescribeWorkerResponse>, Status> {
        Ok(Response::new(pb::DescribeWorkerResponse { engine_version: ENGINE_VERSION.into(), slot_count: SLOTS }))
    }

    async fn run_shard(&self, request: Request<pb::RunShardRequest>) -> Result<Response<Self::RunShardStream>, Status> {
        let request = request.into_inner();
        if request.engine_version != ENGINE_VERSION {
            return Err(Status::unavailable(format!("this worker has engine version {ENGINE_VERSION}")));
        }
        let span = tracing::info_span!("shard", run = request.run, stage = request.stage, shard = request.shard);
        let (sender, receiver) = mpsc::channel(4);
        tokio::spawn(self.clone().stream_shard(request, sender).instrument(span));
        Ok(Response::new(ReceiverStream::new(receiver)))
    }
}
