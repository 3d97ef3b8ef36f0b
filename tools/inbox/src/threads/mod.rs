//! One thread for each address on each channel.

mod assign;
mod label;
mod list;
mod note;
mod read;
mod search;
mod selection;
mod several;
mod status;
mod team;
mod upgrade;

use std::sync::Arc;

use fos_core::action::Registry;
use fos_core::jobs::Handler;

pub use assign::AssignThread;
pub use label::LabelThread;
pub use list::{ListThreads, ThreadList};
pub use note::AddNote;
pub use read::{GetThread, MarkThreadRead, ThreadPage};
pub use selection::View;
pub(crate) use selection::count_waiting;
pub use several::{CountThreads, ThreadCounts, UpdateThreads, UpdatedThreads};
pub use status::{SetThreadStatus, SnoozeThread};
pub use team::{ListTeammates, Teammates};
pub use upgrade::upgrade;

// Former paths, kept for other programs.
pub use crate::records::thread::announce;
pub use crate::records::words::index_contact;
pub use crate::records::{Attachment, Delivery, Message, MessageKind, Thread, ThreadStatus};

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<ListThreads>().add::<GetThread>().add::<MarkThreadRead>().add::<ListTeammates>();
    registry.add::<AssignThread>().add::<AddNote>().add::<LabelThread>().add::<SetThreadStatus>().add::<SnoozeThread>();
    registry.add::<CountThreads>().add::<UpdateThreads>();
}

pub(crate) fn job_handlers() -> Vec<Arc<dyn Handler>> {
    vec![Arc::new(status::Wakes)]
}
