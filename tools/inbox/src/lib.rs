//! The workspace: threads with customers, and what is done about them.

pub mod appointments;
pub mod assistant;
pub mod blueprints;
pub mod booking;
pub mod business;
pub mod channels;
pub mod contacts;
pub mod customers;
pub mod follow_ups;
pub mod knowledge;
pub mod mail;
mod marketing;
mod names;
pub mod notices;
pub mod outbox;
pub mod payments;
pub mod pipeline;
mod presence;
pub mod presets;
pub mod records;
pub mod results;
pub mod threads;
pub mod today;
pub mod website;

use std::sync::Arc;

use fos_core::action::Registry;
use fos_core::jobs::Handler;

pub fn register(registry: &mut Registry) {
    registry.provide(customers::phrases::Phrases::default());
    appointments::register(registry);
    assistant::register(registry);
    blueprints::register(registry);
    booking::register(registry);
    channels::register(registry);
    business::register(registry);
    follow_ups::register(registry);
    knowledge::register(registry);
    results::register(registry);
    mail::register(registry);
    contacts::register(registry);
    notices::register(registry);
    outbox::register(registry);
    payments::register(registry);
    pipeline::register(registry);
    registry.add::<presence::ShowAnswering>();
    presets::register(registry);
    threads::register(registry);
    registry.add::<today::ListToday>();
    names::register(registry);
}

/// What runs this crate's background jobs, but for [`mail::Reader`].
pub fn job_handlers() -> Vec<Arc<dyn Handler>> {
    [
        appointments::job_handlers(),
        assistant::job_handlers(),
        channels::job_handlers(),
        business::job_handlers(),
        follow_ups::job_handlers(),
        vec![Arc::new(marketing::NewContactsWork), Arc::new(results::MonthlyReports)],
        notices::job_handlers(),
        outbox::job_handlers(),
        payments::job_handlers(),
        threads::job_handlers(),
    ]
    .concat()
}
