//! Each method against figures that were published, worked from its formulas, or must hold on any network.

mod audit;
mod causes;
mod controls;
mod edcm;
mod layers;
mod lric;
mod marginal;
mod outages;
mod practice;
mod profiles;
mod questions;
mod security;
mod sharing;
mod shortcuts;
mod site_tariffs;
mod support;
mod switching;
mod usage;
mod use_factors;
mod warnings;
