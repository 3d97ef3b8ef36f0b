//! The actions that set a platform up: accounts, people, entitlements and modules.

pub mod accounts;
pub mod agents;
pub mod approvals;
pub mod audit;
pub mod billing;
pub mod blueprints;
pub mod brand;
pub mod business;
pub mod changes;
pub mod concierge_model;
pub mod deployment;
pub mod embed;
pub mod failed_jobs;
pub mod fleet;
pub mod health;
pub mod help;
pub mod hooks;
pub mod mail;
pub mod marketplace;
pub mod modules;
mod names;
pub mod notify;
pub mod oauth;
pub mod people;
pub mod plans;
pub mod providers;
pub mod slack;
pub mod state;

use std::sync::Arc;

use fos_core::action::Registry;
use fos_core::jobs::Handler;

use crate::providers::MailDeliveries;

// Former paths, kept for other programs.
pub use fos_core::{paging, spreadsheet};

pub fn register(registry: &mut Registry) {
    accounts::register(registry);
    agents::register(registry);
    audit::register(registry);
    billing::register(registry);
    blueprints::register(registry);
    brand::register(registry);
    business::register(registry);
    concierge_model::register(registry);
    deployment::register(registry);
    failed_jobs::register(registry);
    fleet::register(registry);
    health::register(registry);
    hooks::register(registry);
    oauth::register(registry);
    plans::register(registry);
    marketplace::register(registry);
    modules::register(registry);
    people::register(registry);
    slack::register(registry);
    embed::register(registry);
    approvals::register(registry);
    help::register(registry);
    names::register(registry);
}

/// What runs this crate's background jobs.
pub fn job_handlers() -> Vec<Arc<dyn Handler>> {
    [
        health::job_handlers(),
        vec![
            Arc::new(hooks::shared::EarlyDeliveries),
            Arc::new(hooks::Registrations),
            Arc::new(modules::provider_requests::ProviderRequests),
        ],
        vec![
            Arc::new(MailDeliveries),
            Arc::new(billing::Syncs),
            Arc::new(billing::Cancellations),
            Arc::new(billing::Abandoned),
        ],
    ]
    .concat()
}
