//! The real binary, real servers and real databases, end to end.

mod access;
mod analysis;
mod annual;
mod api;
mod beside;
mod combinations;
mod commands;
mod expected;
mod faults;
mod files;
mod habits;
mod installations;
mod kept_files;
mod memory;
mod numbers;
mod oracle;
mod pool;
mod saving;
mod schedules;
mod sign_in;
mod staying_up;
mod store;
mod support;
mod terminal;
mod upgrade;
