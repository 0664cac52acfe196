//! Why a study cannot be done.

use std::ops::RangeInclusive;

use headroom_grid::{Cancelled, FlowError};

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a study cannot be done.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// A shared parameter is wrong.
    #[error("{field}: {cause}")]
    Parameter {
        /// Its name.
        field: String,
        /// What is wrong.
        cause: String,
    },
    /// One of the method's own options is wrong.
    #[error("{field}: {cause}")]
    Option {
        /// Its path in the options.
        field: String,
        /// What is wrong.
        cause: String,
    },
    /// One of a question's options is wrong.
    #[error("{field}: {cause}")]
    Question {
        /// Its path in the options.
        field: String,
        /// What is wrong.
        cause: String,
    },
    /// The inputs lack something that the method needs, or admit no answer.
    #[error("{0}")]
    Unfit(String),
    /// A scenario has no solution.
    #[error(transparent)]
    Flow(#[from] FlowError),
    /// The shard does not belong to the study's plan.
    #[error("the shard does not fit the study: {0}")]
    Shard(String),
    /// It was stopped from outside.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl Error {
    pub(crate) fn option(field: impl Into<String>, cause: impl Into<String>) -> Self {
        Self::Option { field: field.into(), cause: cause.into() }
    }

    pub(crate) fn question(field: impl Into<String>, cause: impl Into<String>) -> Self {
        Self::Question { field: field.into(), cause: cause.into() }
    }

    pub(crate) fn parameter(field: impl Into<String>, cause: impl Into<String>) -> Self {
        Self::Parameter { field: field.into(), cause: cause.into() }
    }
}

/// Says why a number is out of range, if it is.
pub(crate) fn out_of_range(value: f64, range: RangeInclusive<f64>) -> Option<String> {
    (!range.contains(&value))
        .then(|| format!("{value} is out of range: it must be from {} to {}", range.start(), range.end()))
}

/// Checks the range of one of a method's options.
pub(crate) fn check_option(field: &str, value: f64, range: RangeInclusive<f64>) -> Result<()> {
    out_of_range(value, range).map_or(Ok(()), |cause| Err(Error::option(field, cause)))
}
