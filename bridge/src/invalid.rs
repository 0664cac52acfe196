//! INVALID_ARGUMENT errors that name the request's fields.

use tonic::{Code, Status};
use tonic_types::{ErrorDetails, FieldViolation, StatusExt};

/// A status travels in headers, which many clients limit to 8 kB in all.
const MOST_FIELDS: usize = 5;
const MOST_CAUSE_BYTES: usize = 400;

/// Refuses one field.
pub fn invalid(field: impl Into<String>, cause: impl Into<String>) -> Status {
    invalid_fields([(field.into(), cause.into())])
}

/// Refuses some fields, each with its cause. The first few are named in the details.
pub fn invalid_fields(faults: impl IntoIterator<Item = (String, String)>) -> Status {
    let mut faults = faults.into_iter();
    let violation = |(field, cause): (String, String)| {
        FieldViolation::new(field, &cause[..cause.floor_char_boundary(MOST_CAUSE_BYTES)])
    };
    let violations: Vec<_> = faults.by_ref().take(MOST_FIELDS).map(violation).collect();
    let mut message =
        violations.first().map_or(String::new(), |first| format!("{}: {}", first.field, first.description));
    if let more @ 1.. = violations.len().saturating_sub(1) + faults.count() {
        message += &format!(" (and {more} more)");
    }
    Status::with_error_details(Code::InvalidArgument, message, ErrorDetails::with_bad_request(violations))
}
