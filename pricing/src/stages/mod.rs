//! How a study is cut up.

pub(crate) mod shard;
