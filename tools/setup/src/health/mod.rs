//! Keeping modules live: rechecks, and telling their owners what changed.

mod alerts;
mod delivery;
mod schedule;
mod webhook;
mod webhook_events;

use std::sync::Arc;

use fos_core::action::Registry;
use fos_core::jobs::Handler;

use crate::changes::Finishes;

pub use alerts::{Alert, AlertKind, ListAlerts};
pub use webhook::{AlertWebhook, GetAlertWebhook, RemoveAlertWebhook, SetAlertWebhook, TestAlertWebhook};
pub use webhook_events::SetWebhookEvents;

// Former paths, kept for other programs.
pub use crate::notify::{Delivery, DeliveryStatus};

pub(crate) fn register(registry: &mut Registry) {
    registry
        .add::<ListAlerts>()
        .add::<GetAlertWebhook>()
        .add::<SetAlertWebhook>()
        .add::<SetWebhookEvents>()
        .add::<RemoveAlertWebhook>()
        .add::<TestAlertWebhook>();
}

pub(crate) fn job_handlers() -> Vec<Arc<dyn Handler>> {
    vec![Arc::new(schedule::Rechecks), Arc::new(delivery::Deliveries), Arc::new(Finishes)]
}
