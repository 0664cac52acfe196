//! The real binary, real servers and real databases, end to end.

mod access;
mod analysis;
mod api;
mod beside;
mod combinations;
mod commands;
mod expected;
mod faults;
mod files;
mod numbers;
mod oracle;
mod pool;
mod schedules;
mod store;
mod support;
mod upgrade;
