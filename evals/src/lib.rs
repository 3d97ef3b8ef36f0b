//! Scenarios, mock models, simulated providers, the demo and benchmarks.

#![allow(clippy::disallowed_methods, reason = "the harness seeds data, and calls no provider through an `Io`")]

pub mod bench;
pub mod command;
pub mod demo;
pub mod faults;
pub mod hostile;
pub mod live;
pub mod model;
pub mod providers;
pub mod released;
pub mod requests;
pub mod scenario;
pub mod world;

/// How long any wait for an event lasts before it counts as a failure.
pub const PATIENCE: std::time::Duration = std::time::Duration::from_secs(60);
