//! Charges from the reinforcements of the coming years.

pub(super) mod fcp;
