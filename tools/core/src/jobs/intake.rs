//! A job that is due at once can be stored as already leased and handed to this node's runner, which saves the
//! transaction that would claim it. Should the runner never get it, the lease runs out like any other.

use std::collections::BTreeSet;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use tokio::sync::mpsc;

use super::Job;

#[derive(Default)]
pub(crate) struct Intake {
    runner: OnceLock<(BTreeSet<&'static str>, mpsc::UnboundedSender<Job>)>,
    has_room: AtomicBool,
}

impl Intake {
    pub(super) fn open(&self, kinds: BTreeSet<&'static str>) -> mpsc::UnboundedReceiver<Job> {
        let (sender, receiver) = mpsc::unbounded_channel();
        self.runner.get_or_init(|| (kinds, sender));
        receiver
    }

    pub(super) fn set_room(&self, has_room: bool) {
        self.has_room.store(has_room, Ordering::Relaxed);
    }

    pub(super) fn takes(&self, kind: &str) -> bool {
        let runner = self.runner.get().filter(|(kinds, sender)| kinds.contains(kind) && !sender.is_closed());
        runner.is_some() && self.has_room.load(Ordering::Relaxed)
    }

    pub fn hand_over(&self, job: Job) {
        if let Some((_, sender)) = self.runner.get() {
            sender.send(job).ok();
        }
    }
}
