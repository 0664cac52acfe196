//! One power flow at a time, by a full solve: its first guess, its controls and its sensitivities.

pub(crate) mod controls;
pub(crate) mod dc;
pub(crate) mod jacobian;
pub(crate) mod newton;
pub(crate) mod sensitivity;
pub(crate) mod start;
pub(crate) mod state;
pub(crate) mod transfers;
