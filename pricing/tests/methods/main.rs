//! Each method against figures that were published, worked from its formulas, or must hold on any network.

mod edcm;
mod lric;
mod outages;
mod support;
