//! The tables of a Long Term Development Statement.

use std::path::Path;

use super::Draft;
use crate::{Error, Reader};

impl Reader {
    /// `None` if the folder holds no statement.
    pub(super) fn read_statement(&mut self, _path: &Path) -> Result<Option<Draft>, Error> {
        Ok(None)
    }
}
