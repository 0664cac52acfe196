//! One shard being computed, and what passes from it to later stages.

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use headroom_grid::{Cancelled, Progress};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Output, SOURCES, ShardId};
use crate::results::{Error, Notice, Result, Table};

/// For each stage that a shard needs, what its shards kept.
pub(crate) type Earlier<'a> = &'a [(&'a str, Vec<&'a [u8]>)];

/// Why a study's function goes no further.
///
/// A method is written as one function that goes through its stages in order, and every shard calls it from the top.
/// Earlier stages give back what they kept, and the shard's own ends the call.
pub(crate) enum Stop {
    Done,
    Failed(Error),
}

impl<E: Into<Error>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

pub(crate) type Staged<T = ()> = std::result::Result<T, Stop>;

/// All that a shard leaves for later stages. Each part is read only by those who need it.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Envelope<'a> {
    /// The inputs that it read, and that the stages before it did.
    #[serde(borrow)]
    pub(crate) used: Vec<&'a str>,
    pub(crate) for_method: &'a [u8],
    pub(crate) for_question: &'a [u8],
    pub(crate) for_audit: &'a [u8],
}

pub(crate) fn encode(value: &impl Serialize) -> Result<Vec<u8>> {
    postcard::to_stdvec(value).map_err(|error| Error::Shard(error.to_string()))
}

pub(crate) fn decode<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T> {
    postcard::from_bytes(bytes).map_err(|error| Error::Shard(error.to_string()))
}

/// What the shards of an earlier stage each kept. It is decoded only when it is asked for.
pub(crate) struct Kept<'a, T> {
    stage: &'static str,
    earlier: Earlier<'a>,
    value: PhantomData<fn() -> T>,
}

impl<'a, T: DeserializeOwned> Kept<'a, T> {
    /// In shard order, each decoded as it is reached.
    pub(crate) fn each(&self) -> Result<impl Iterator<Item = Result<T>> + use<'a, T>> {
        let found = self.earlier.iter().find(|(name, _)| *name == self.stage);
        let (_, shards) =
            found.ok_or_else(|| Error::Shard(format!("it lacks the output of the stage {}", self.stage)))?;
        Ok(shards.iter().map(|bytes| decode(decode::<Envelope<'_>>(bytes)?.for_method)))
    }

    /// The same, all at once.
    pub(crate) fn all(&self) -> Result<Vec<T>> {
        self.each()?.collect()
    }

    /// That of a stage of one shard.
    pub(crate) fn only(&self) -> Result<T> {
        self.all()?.pop().ok_or_else(|| Error::Shard(format!("the stage {} has no output", self.stage)))
    }
}

pub(crate) struct Shard<'a> {
    pub(crate) id: ShardId<'a>,
    earlier: Earlier<'a>,
    progress: &'a dyn Progress,
    fallbacks: AtomicUsize,
    output: Output,
}

impl<'a> Shard<'a> {
    pub(crate) fn new(id: ShardId<'a>, earlier: Earlier<'a>, progress: &'a dyn Progress) -> Self {
        Self { id, earlier, progress, fallbacks: AtomicUsize::new(0), output: Output::default() }
    }

    /// This shard's share of some items.
    pub(crate) fn share(&self, items: usize) -> Range<usize> {
        items * self.id.index / self.id.count..items * (self.id.index + 1) / self.id.count
    }

    pub(crate) fn kept<T>(&self, stage: &'static str) -> Kept<'a, T> {
        Kept { stage, earlier: self.earlier, value: PhantomData }
    }

    /// Those of every shard of every stage that this one needs.
    pub(crate) fn envelopes(&self) -> impl Iterator<Item = Result<Envelope<'a>>> + use<'a> {
        self.given(false)
    }

    /// Those that stand for earlier runs.
    pub(crate) fn sources(&self) -> impl Iterator<Item = Result<Envelope<'a>>> + use<'a> {
        self.given(true)
    }

    fn given(&self, is_source: bool) -> impl Iterator<Item = Result<Envelope<'a>>> + use<'a> {
        let stages = self.earlier.iter().filter(move |(name, _)| (*name == SOURCES) == is_source);
        stages.flat_map(|(_, shards)| shards).map(|bytes| decode(bytes))
    }

    /// Leaves a value for the later stages of the same method or question.
    pub(crate) fn keep(&mut self, value: &impl Serialize) -> Result<()> {
        encode(value).map(|bytes| self.output.kept = bytes)
    }

    pub(crate) fn emit(&mut self, table: impl Into<Table>) -> Result<()> {
        let table = table.into();
        table.check_finite().map(|()| self.output.tables.push(table))
    }

    pub(crate) fn notify(&mut self, notices: impl IntoIterator<Item = Notice>) {
        self.output.notices.extend(notices);
    }

    pub(crate) fn count_fallbacks(&self, cases: usize) {
        self.fallbacks.fetch_add(cases, Ordering::Relaxed);
    }

    /// Seals the output, with what was kept and the envelope's other parts.
    pub(crate) fn finish(self, others: Envelope<'_>) -> Result<Output> {
        let kept = encode(&Envelope { for_method: &self.output.kept, ..others })?;
        Ok(Output { fallbacks: self.fallbacks.into_inner(), kept, ..self.output })
    }
}

impl Progress for Shard<'_> {
    fn advance(&self, cases: usize) -> std::result::Result<(), Cancelled> {
        self.progress.advance(cases)
    }
}

/// Lets work be cancelled without counting its cases.
pub(crate) struct Uncounted<'a>(pub(crate) &'a dyn Progress);

impl Progress for Uncounted<'_> {
    fn advance(&self, _: usize) -> std::result::Result<(), Cancelled> {
        self.0.advance(0)
    }
}
