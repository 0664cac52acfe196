//! The `headroom` command: a gRPC client, and the launcher of the server and the worker.

mod bundle;
mod changes;
mod cli;
mod commands;
mod config;
mod export;
mod files;
mod flags;
mod follow;
mod inherited;
mod layout;
mod mean;
mod observe;
mod output;
mod proxy;
mod published;
mod review;
mod saving;
mod session;
mod spec;
mod tariff_tables;
mod upload;

use std::process::ExitCode;

fn main() -> ExitCode {
    match cli::run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => cli::report(&error),
    }
}
