use fos_core::signals::Signal;
use fos_core::storage::{BypassReason, Sql, Tx};
use fos_core::{AccountId, Error, PrincipalId, Result, Time, english, new_id, sql, stored_as_text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::words::index_contact;
use super::{Contact, Message, MessageKind};
use fos_core::language::{Locale, Wording};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum ThreadStatus {
    Open,
    Snoozed,
    Done,
}

stored_as_text!(ThreadStatus);

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Thread {
    pub id: String,
    pub account_id: AccountId,
    pub account_name: String,
    pub contact_id: String,
    pub contact_name: String,
    /// The slug of the module that carries it.
    pub channel: String,
    /// The contact's address on that channel.
    pub address: String,
    pub status: ThreadStatus,
    pub assignee_id: Option<PrincipalId>,
    pub assignee_name: Option<String>,
    pub snoozed_until: Option<Time>,
    pub labels: Vec<String>,
    /// Messages in and out. Notes and events do not count.
    pub message_count: u64,
    pub unread_count: u64,
    /// How the latest message begins.
    pub preview: String,
    pub last_at: Time,
    pub last_inbound_at: Option<Time>,
}

impl Thread {
    /// To be followed by a `WHERE` on the row `t`.
    pub(crate) fn select() -> Sql {
        sql!(
            "SELECT t.id, t.account_id, a.name AS account_name, t.contact_id, c.name AS contact_name, t.channel, t.address,
                 t.status, t.assignee_id, CASE WHEN t.assignee_id IS NOT NULL THEN t.assignee_name END AS assignee_name,
                 t.snoozed_until, t.labels, t.message_count, t.unread_count, t.preview, t.last_at, t.last_inbound_at
             FROM threads t JOIN accounts a ON a.id = t.account_id JOIN contacts c ON c.id = t.contact_id"
        )
    }

    pub async fn find(tx: &mut Tx, account: &AccountId, id: &str) -> Result<Self> {
        let query = Self::select().then(sql!("WHERE t.account_id = $1 AND t.id = $2", account, id));
        tx.optional(query).await?.ok_or_else(|| Error::no_such("thread"))
    }

    pub async fn at(tx: &mut Tx, account: &AccountId, channel: &str, address: &str) -> Result<Option<Self>> {
        let condition =
            sql!("WHERE t.account_id = $1 AND t.channel = $2 AND t.address = $3", account, channel, address);
        tx.optional(Self::select().then(condition)).await
    }

    /// Hold the account's lock, and see first that there is no thread [`Thread::at`] this address.
    pub async fn begin(tx: &mut Tx, contact: &Contact, channel: &str, address: &str) -> Result<Self> {
        let id = new_id("thr");
        let insert = sql!(
            "INSERT INTO threads (id, account_id, contact_id, channel, address, last_at, agency_id)
             VALUES ($1, $2, $3, $4, $5, $6,
                 (SELECT CASE tier WHEN 'agency' THEN id ELSE parent_id END FROM accounts WHERE id = $2))",
            id,
            contact.account_id,
            contact.id,
            channel,
            address,
            tx.now()
        );
        tx.execute(insert).await?;
        index_contact(tx, contact).await?;
        Self::find(tx, &contact.account_id, &id).await
    }

    /// Announces a change, and returns the thread as it now is.
    pub(crate) async fn changed(&self, tx: &mut Tx) -> Result<Self> {
        announce(tx, &self.account_id, &self.id).await?;
        Self::find(tx, &self.account_id, &self.id).await
    }

    /// Adds a line that somebody should see, and so opens the thread as a customer's message would.
    pub(crate) async fn raise(&self, tx: &mut Tx, wording: Wording) -> Result<()> {
        let said = Locale::in_business(tx, &self.account_id, &[]).await?.say(&wording);
        Message::event(tx, self, wording).append(tx, self).await?;
        let open = sql!(
            "UPDATE threads SET status = 'open', snoozed_until = NULL, unread_count = unread_count + 1, last_at = $1,
                                last_inbound_at = $1, preview = $2 WHERE id = $3",
            tx.now(),
            said.chars().take(super::message::PREVIEW_LENGTH).collect::<String>(),
            self.id
        );
        tx.execute(open).await?;
        super::notices::tell_responsible(tx, self, &english!("something-new-from", contact_name = self.contact_name))
            .await
    }

    pub(crate) async fn latest_of(tx: &mut Tx, contact: &str) -> Result<Option<Self>> {
        tx.optional(Self::select().then(sql!("WHERE t.contact_id = $1 ORDER BY t.last_at DESC LIMIT 1", contact))).await
    }

    /// As [`Thread::changed`], with a line in the thread that says what happened.
    pub(crate) async fn record(&self, tx: &mut Tx, event: String) -> Result<Self> {
        Message::new(tx, self, MessageKind::Event, event).append(tx, self).await?;
        Self::find(tx, &self.account_id, &self.id).await
    }
}

/// Tells the open inboxes of the account, and of the one above it, that a thread changed.
pub async fn announce(tx: &mut Tx, account: &AccountId, thread: &str) -> Result<()> {
    let query = sql!("SELECT parent_id FROM accounts WHERE id = $1", account);
    let parent: Option<AccountId> = tx.bypass(BypassReason::Ancestors).one(query).await?;
    for inbox in parent.into_iter().chain([account.clone()]) {
        tx.signal(Signal::Thread { inbox, account: account.clone(), thread: thread.to_owned() });
    }
    Ok(())
}

/// As [`announce`] for each of a contact's threads, which show their details, notes, deals and appointments.
pub(crate) async fn announce_contact(tx: &mut Tx, account: &AccountId, contact: &str) -> Result<()> {
    for thread in tx.all::<String>(sql!("SELECT id FROM threads WHERE contact_id = $1", contact)).await? {
        announce(tx, account, &thread).await?;
    }
    Ok(())
}
