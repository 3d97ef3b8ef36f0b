//! What customers send, from a provider's delivery to its thread.

mod arrival;
mod attachments;
mod expiry;
mod fetch;
mod moving;
mod naming;

use std::sync::Arc;

use fos_core::action::Registry;
use fos_core::jobs::Handler;

pub use arrival::Arrivals;
pub use attachments::{AttachmentContent, GetAttachment, linked_file};
pub use expiry::schedule_expiry;
pub use moving::{MoveContact, Moved};

// Former paths, kept for other programs.
pub use crate::customers::claim;

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<GetAttachment>().add::<MoveContact>();
}

pub(crate) fn job_handlers() -> Vec<Arc<dyn Handler>> {
    vec![Arc::new(fetch::Fetches), Arc::new(expiry::Expiry), Arc::new(naming::Names)]
}
