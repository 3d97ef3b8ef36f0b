//! What is sent to customers, and what became of it.

mod describe;
mod direct;
pub(crate) mod email;
pub(crate) mod errand;
mod failure;
pub(crate) mod letter;
mod progress;
mod queue;
mod receipt;
mod reply;
mod rules;
mod sender;
mod template;
mod uploads;
pub(crate) mod visitor;
mod writing;

use std::sync::Arc;

use fos_core::action::Registry;
use fos_core::jobs::Handler;
use fos_setup::providers::outgoing::Outbox;

pub use describe::{DescribeReplying, Replying};
pub use queue::queue;
pub(crate) use queue::{Content, queue_as};
pub use receipt::{About, Receipt, record_receipt};
pub use reply::{RetryMessage, SendReply, StartThread};
pub(crate) use rules::is_window_closed;
pub use template::Template;
pub(crate) use uploads::load as load_files;
pub use uploads::{LARGEST_UPLOAD, UploadFile, Uploaded};
pub use writing::{ListWaysToWrite, WayToWrite, WaysToWrite};

// Former paths, kept for other programs.
pub use crate::customers::consent::note_inbound;

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<SendReply>().add::<StartThread>().add::<RetryMessage>().add::<DescribeReplying>();
    registry.add::<UploadFile>().add::<ListWaysToWrite>();
    registry.provide(Box::new(direct::Direct) as Box<dyn Outbox>);
}

pub(crate) fn job_handlers() -> Vec<Arc<dyn Handler>> {
    vec![Arc::new(sender::Sender), Arc::new(letter::Letters), Arc::new(visitor::UnreadReplies)]
}
