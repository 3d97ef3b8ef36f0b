//! What is sent to customers, and what became of it.

mod consent;
mod describe;
pub(crate) mod errand;
mod progress;
mod queue;
mod receipt;
mod reply;
mod rules;
mod sender;
mod template;

use std::sync::Arc;

pub(crate) use consent::carry_over as carry_consent_over;
pub use consent::note_inbound;
pub use describe::{DescribeReplying, Replying};
use fos_core::action::Registry;
use fos_core::jobs::Handler;
pub use queue::queue;
pub use receipt::{About, Receipt, record_receipt};
pub use reply::{RetryMessage, SendReply, StartThread};
pub use template::Template;

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<SendReply>().add::<StartThread>().add::<RetryMessage>().add::<DescribeReplying>();
}

pub(crate) fn job_handlers() -> Vec<Arc<dyn Handler>> {
    vec![Arc::new(sender::Sender)]
}
