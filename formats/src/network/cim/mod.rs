//! CIM models, as CGMES 2.4.15 and 3.0 write them.

use std::path::Path;

use super::Draft;
use crate::{Error, Reader};

impl Reader {
    /// `None` if the folder or the file holds no CIM model.
    pub(super) fn read_cim(&mut self, _path: &Path) -> Result<Option<Draft>, Error> {
        Ok(None)
    }
}
