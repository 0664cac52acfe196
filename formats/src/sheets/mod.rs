//! Tables to write, as CSV or as a workbook.

pub(crate) mod layout;
pub(crate) mod sheet;
pub(crate) mod xlsx;
