//! Reading runs and their rows back, whole, in pages or as they come.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use futures::stream::{BoxStream, StreamExt};
use headroom_bridge::wire;
use headroom_pricing::Table;
use headroom_proto::v1::watch_run_response::News;
use headroom_proto::v1::{self as pb, WatchRunResponse};
use headroom_store::{Page, Publication, Run, Scope, StageProgress, state};
use prost::Message;
use tonic::Status;

use crate::Core;
use crate::protocol::paging::MAX_PAGE_BYTES;
use crate::protocol::status::{decode, status, timestamp};

/// How soon a change by another front is seen.
pub(crate) const POLL: Duration = Duration::from_millis(200);
/// All that a watcher can make the server hold.
const BLOCKS_AT_ONCE: i64 = 1;
/// A proxy ends a call that is silent for long.
const MAX_SILENCE: Duration = Duration::from_secs(10);

/// A run without its stages, tables and notices.
pub(crate) fn brief(scope: &Scope, run: Run) -> Result<pb::Run, Status> {
    let run = pb::Run {
        name: scope.name(run.path()),
        spec: Some(decode(&run.spec)?),
        engine_version: run.engine_version,
        state: run.state as i32,
        error: (run.state == state::FAILED)
            .then_some(pb::RunError { code: run.error_code as i32, message: run.error_message }),
        create_time: timestamp(run.create_ms),
        end_time: timestamp(run.end_ms),
        creator: run.creator,
        scenario: run.scenario,
        charging_year: run.charging_year.unwrap_or_default(),
        publish_time: timestamp(run.publish_ms),
        ..Default::default()
    };
    Ok(pb::Run { advisories: crate::runs::advisories::of(&run), ..run })
}

pub(crate) fn stages_out(stages: &[StageProgress]) -> Vec<pb::Stage> {
    let stages = stages.iter().map(|stage| pb::Stage {
        id: stage.name.clone(),
        shard_count: stage.shard_count as i32,
        done_shard_count: stage.done_shards as i32,
        case_count: stage.case_count,
        done_case_count: if stage.done_shards == stage.shard_count {
            stage.case_count
        } else {
            stage.done_cases.min(stage.case_count)
        },
    });
    stages.collect()
}

pub(crate) fn stands(publications: &[Publication], run: &Run) -> bool {
    publications.iter().any(|one| one.stands && one.number == run.number)
}

impl Core {
    /// A run in full, and the sequence number of its latest block.
    pub(crate) async fn describe_run(&self, scope: &Scope, id: i64) -> Result<(pb::Run, i64), Status> {
        let found = self.store.run_status(id).await.map_err(status)?;
        let waiting_reason = self.waiting_reason(&found.run).await?;
        let table = |head: headroom_store::TableHead| {
            Ok(pb::Table { id: head.name, row_count: head.row_count, ..decode(&head.columns)? })
        };
        let standing = found.run.charging_year.is_some()
            && stands(&self.store.publications(scope).await.map_err(status)?, &found.run);
        let last_block = found.run.last_block;
        let mut run = pb::Run {
            waiting_reason,
            standing,
            stages: stages_out(&found.stages),
            tables: found.tables.into_iter().map(table).collect::<Result<_, Status>>()?,
            // Encoded messages laid end to end decode as their merger.
            notices: decode::<pb::Run>(&found.notices.concat())?.notices,
            fallback_count: found.stages.iter().map(|stage| stage.fallbacks).sum(),
            ..brief(scope, found.run)?
        };
        let notes = run.spec.iter().flat_map(|spec| &spec.table_notes);
        run.notices
            .splice(0..0, notes.map(|note| crate::protocol::status::warning("table_note", note.message.clone())));
        run.advisories.extend(self.inherited_advisories(scope, &run).await?);
        run.advisories.extend(self.advise_on_mean(scope, &run).await?);
        Ok((run, last_block))
    }

    /// A run in full that has results, and its id.
    pub(crate) async fn succeeded(&self, scope: &Scope, number: i64) -> Result<(pb::Run, i64), Status> {
        let id = self.store.run(scope, number).await.map_err(status)?.id;
        let (run, _) = self.describe_run(scope, id).await?;
        if run.state() != pb::RunState::Succeeded {
            let state = format!("{:?}", run.state()).to_lowercase();
            return Err(Status::failed_precondition(format!("{} has no results: its state is {state}", run.name)));
        }
        Ok((run, id))
    }

    pub(crate) async fn blocks(&self, run: i64, table: &str) -> Result<Vec<pb::RowBlock>, Status> {
        self.store
            .blocks_of(run, table, 0..i64::MAX)
            .await
            .map_err(status)?
            .iter()
            .map(|block| decode(&block.content))
            .collect()
    }

    pub(crate) async fn table(&self, run: i64, table: &str) -> Result<Option<Table>, Status> {
        Ok(wire::table_in(self.blocks(run, table).await?))
    }

    /// The block of a table that starts at a row, which is moved past it.
    pub(crate) async fn next_block(
        &self,
        run: i64,
        table: &str,
        row: &mut i64,
    ) -> Result<Option<pb::RowBlock>, Status> {
        let Some(block) = self.store.blocks_of(run, table, *row..*row + 1).await.map_err(status)?.pop() else {
            return Ok(None);
        };
        *row = block.first_row + block.row_count;
        decode(&block.content).map(Some)
    }

    /// `page.after` is the index of the first row.
    pub(crate) async fn page_of_rows(
        &self,
        run: i64,
        table: pb::Table,
        page: Page,
    ) -> Result<pb::ListRowsResponse, Status> {
        let mut rows = Vec::new();
        for block in self.store.blocks_of(run, &table.id, page.after..page.after + page.size).await.map_err(status)? {
            rows.extend(
                decode::<pb::RowBlock>(&block.content)?
                    .rows
                    .into_iter()
                    .skip((page.after - block.first_row).max(0) as usize),
            );
        }
        let mut bytes = 0;
        let fitting = rows.iter().take(page.size as usize).take_while(|row| {
            bytes += row.encoded_len() + 4;
            bytes <= MAX_PAGE_BYTES
        });
        rows.truncate(fitting.count().max(1));
        let next = page.after + rows.len() as i64;
        let next_page_token = if next < table.row_count { next.to_string() } else { String::new() };
        Ok(pb::ListRowsResponse { table: Some(table), rows, next_page_token })
    }
}

/// One caller's watch. It reads the store only when the caller takes a message, so a slow caller
/// holds up nothing and piles up nothing.
pub(crate) struct Watch {
    pub(crate) core: Arc<Core>,
    pub(crate) scope: Scope,
    pub(crate) run: i64,
    /// The sequence number of the last block sent.
    pub(crate) cursor: i64,
    pub(crate) wants_rows: bool,
}

impl Watch {
    pub(crate) fn into_stream(self) -> BoxStream<'static, Result<WatchRunResponse, Status>> {
        let start = (self, None::<pb::Run>, VecDeque::new());
        futures::stream::try_unfold(start, |(mut watch, mut shown, mut ready)| async move {
            if ready.is_empty() && shown.as_ref().is_none_or(|run| !run.state().has_ended()) {
                ready = watch.next_news(&mut shown).await?;
            }
            Ok(ready.pop_front().map(|message| (message, (watch, shown, ready))))
        })
        .boxed()
    }

    /// Rows go before the state that includes them, so that the ended run is the last message.
    async fn next_news(&mut self, shown: &mut Option<pb::Run>) -> Result<VecDeque<WatchRunResponse>, Status> {
        let (core, mut news, since) = (&self.core, VecDeque::new(), Instant::now());
        let message = |news: News, cursor: i64| WatchRunResponse { news: Some(news), cursor: cursor.to_string() };
        loop {
            let (reading, changed) = (core.watch_reads.acquire().await, core.store.run_changed(self.run, POLL));
            let (run, last_block) = core.describe_run(&self.scope, self.run).await?;
            if self.wants_rows && self.cursor < last_block {
                for block in core.store.blocks_after(self.run, self.cursor, BLOCKS_AT_ONCE).await.map_err(status)? {
                    self.cursor = block.sequence;
                    news.push_back(message(News::Rows(decode(&block.content)?), self.cursor));
                }
            }
            let is_due = shown.as_ref() != Some(&run) || since.elapsed() > MAX_SILENCE;
            if is_due && (news.is_empty() || !run.state().has_ended()) {
                *shown = Some(run.clone());
                news.push_back(message(News::Run(run), self.cursor));
            }
            if !news.is_empty() {
                return Ok(news);
            }
            drop(reading);
            core.unless_stopping(changed).await?;
        }
    }
}
