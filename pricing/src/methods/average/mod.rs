//! Average costs, which have no location.

pub(super) mod drm;
