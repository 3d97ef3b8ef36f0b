//! Tells sockets and workers, on every node, that something changed. A signal may be lost: it only says when to look
//! at the database again.

mod relay;

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use serde::{Deserialize, Serialize};
use tokio::sync::mpsc;

pub(crate) use relay::Relay;

use crate::{AccountId, ConversationId, PrincipalId};

/// A subscriber that falls this far behind loses signals, and is told so.
const BACKLOG: usize = 512;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Signal {
    /// A conversation has events up to `seq`.
    Events { conversation: ConversationId, seq: i64 },
    /// More of the reply that is being written; `None` takes back what was sent so far.
    Delta { conversation: ConversationId, text: Option<String> },
    /// Stop the turns of a conversation's inputs up to `position`.
    Cancel { conversation: ConversationId, position: i64 },
    /// An account's modules, entitlements or people changed, which its descendants may feel too.
    Account(AccountId),
    /// An account changed in a way that its descendants do not feel, as by gaining or losing a child.
    Children(AccountId),
    /// A thread of `account` changed. `inbox` is that account or its parent, whose open inboxes are told.
    Thread { inbox: AccountId, account: AccountId, thread: String },
    /// A person is writing a reply in a thread of `account`. `inbox` is as for `Thread`.
    Answering { inbox: AccountId, account: AccountId, thread: String, person: PrincipalId, name: String },
    /// There is more for the visitor of this name to read.
    Visitor(String),
    /// A job is ready.
    Jobs,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Topic {
    Conversation(ConversationId),
    Cancel(ConversationId),
    Account(AccountId),
    Children(AccountId),
    Inbox(AccountId),
    Visitor(String),
    Jobs,
}

impl Signal {
    fn topic(&self) -> Topic {
        match self {
            Self::Events { conversation, .. } | Self::Delta { conversation, .. } => {
                Topic::Conversation(conversation.clone())
            }
            Self::Cancel { conversation, .. } => Topic::Cancel(conversation.clone()),
            Self::Account(account) => Topic::Account(account.clone()),
            Self::Children(account) => Topic::Children(account.clone()),
            Self::Thread { inbox, .. } | Self::Answering { inbox, .. } => Topic::Inbox(inbox.clone()),
            Self::Visitor(visitor) => Topic::Visitor(visitor.clone()),
            Self::Jobs => Topic::Jobs,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Notice {
    Signal(Arc<Signal>),
    /// Signals were lost, so anything may have changed.
    Missed,
}

struct Mailbox {
    sender: mpsc::Sender<Notice>,
    overflowed: AtomicBool,
}

impl Mailbox {
    fn deliver(&self, notice: Notice) {
        if self.sender.try_send(notice).is_err() {
            self.overflowed.store(true, Ordering::Relaxed);
        }
    }
}

type Mailboxes = HashMap<Topic, HashMap<u64, Arc<Mailbox>>>;

#[derive(Default)]
pub struct Hub {
    mailboxes: Mutex<Mailboxes>,
    next_subscriber: AtomicU64,
    other_nodes: OnceLock<mpsc::Sender<Signal>>,
}

impl Hub {
    pub fn publish(&self, signal: Signal) {
        if let Some(other_nodes) = self.other_nodes.get()
            && other_nodes.try_send(signal.clone()).is_err()
        {
            tracing::debug!("a signal did not reach the other nodes");
        }
        self.deliver(signal);
    }

    pub fn subscribe(self: &Arc<Self>, topics: Vec<Topic>) -> Subscription {
        let (sender, receiver) = mpsc::channel(BACKLOG);
        let mailbox = Arc::new(Mailbox { sender, overflowed: AtomicBool::new(false) });
        let id = self.next_subscriber.fetch_add(1, Ordering::Relaxed);
        let mut mailboxes = self.mailboxes();
        for topic in &topics {
            mailboxes.entry(topic.clone()).or_default().insert(id, mailbox.clone());
        }
        Subscription { hub: self.clone(), id, topics, mailbox, receiver }
    }

    fn deliver(&self, signal: Signal) {
        if let Some(subscribers) = self.mailboxes().get(&signal.topic()) {
            let notice = Notice::Signal(Arc::new(signal));
            subscribers.values().for_each(|mailbox| mailbox.deliver(notice.clone()));
        }
    }

    fn report_gap(&self) {
        let mailboxes = self.mailboxes();
        let everyone: HashMap<_, _> = mailboxes.values().flatten().collect();
        everyone.values().for_each(|mailbox| mailbox.deliver(Notice::Missed));
    }

    fn mailboxes(&self) -> MutexGuard<'_, Mailboxes> {
        self.mailboxes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub struct Subscription {
    hub: Arc<Hub>,
    id: u64,
    topics: Vec<Topic>,
    mailbox: Arc<Mailbox>,
    receiver: mpsc::Receiver<Notice>,
}

impl Subscription {
    /// Safe to cancel.
    pub async fn next(&mut self) -> Notice {
        if self.mailbox.overflowed.swap(false, Ordering::Relaxed) {
            self.discard_waiting();
            return Notice::Missed;
        }
        self.receiver.recv().await.unwrap_or(Notice::Missed)
    }

    pub fn discard_waiting(&mut self) {
        while self.receiver.try_recv().is_ok() {}
    }
}

impl Drop for Subscription {
    fn drop(&mut self) {
        let mut mailboxes = self.hub.mailboxes();
        for topic in &self.topics {
            if let Some(subscribers) = mailboxes.get_mut(topic) {
                subscribers.remove(&self.id);
                if subscribers.is_empty() {
                    mailboxes.remove(topic);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_slow_subscriber_is_told_that_it_missed_signals() {
        let hub = Arc::new(Hub::default());
        let mut slow = hub.subscribe(vec![Topic::Jobs]);
        (0..=BACKLOG).for_each(|_| hub.publish(Signal::Jobs));
        assert!(matches!(slow.next().await, Notice::Missed));
        hub.publish(Signal::Jobs);
        assert!(matches!(slow.next().await, Notice::Signal(_)));
        drop(slow);
        assert!(hub.mailboxes().is_empty());
    }
}
