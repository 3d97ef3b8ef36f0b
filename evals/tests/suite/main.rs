//! The tests that need the mocks or a running server.

#![allow(clippy::unwrap_used, clippy::disallowed_methods)]

mod access;
mod accounts;
mod api;
mod approvals;
mod authoring;
mod automation;
mod backups;
mod calendars;
mod chat_socket;
mod commands;
mod concierge;
mod crash;
mod demo;
mod deployment;
mod deployment_surfaces;
mod every_module;
mod fairness;
mod faults;
mod files;
mod fleet;
mod forms;
mod front_desk;
mod health;
mod imports;
mod inbox;
mod installations;
mod jobs;
mod languages;
mod layers;
mod live;
mod long_chats;
mod marketplace;
mod mcp;
mod model_driver;
mod models;
mod modules;
mod monitoring;
mod oauth;
mod payments;
mod people;
mod plans;
mod planted_secrets;
mod quotas;
mod released_paths;
mod retention;
mod row_security;
mod scenarios;
mod shutdown;
mod sign_in;
mod sixth_module;
mod slack;
mod tenancy;
mod two_nodes;
mod walk;
mod widget;
mod working;

/// The binary that can also be the product, for tests that need it as a process.
const EVALS: &str = env!("CARGO_BIN_EXE_evals");
