//! Batches, sweeps and reports, tested through the command.

mod batch;
mod browser;
#[path = "../common/folder.rs"]
mod common;
mod folder;
mod library;
mod logs;
#[cfg(target_os = "linux")]
mod processes;
mod real;
mod report;
mod sweep;
