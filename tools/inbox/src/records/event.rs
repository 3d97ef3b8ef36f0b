//! What happens in a business. It is recorded once, in the transaction that causes it, and follow-ups, webhooks,
//! marketing modules and the results all take it from here.

use fos_catalog::{EventKind, Subject};
use fos_core::jobs::NewJob;
use fos_core::storage::{Sql, Tx};
use fos_core::{AccountId, Result, Time, sql};
use fos_setup::notify::business::Listeners;
use serde_json::{Value, json};

use super::{Contact, Thread, follow_up};

pub(crate) const MARKETING_JOB: &str = "share_contact";
/// The `source` of what the assistant did.
pub(crate) const ASSISTANT: &str = "assistant";

pub(crate) struct Event<'a> {
    pub kind: EventKind,
    pub account: &'a AccountId,
    pub contact: &'a str,
    /// The id of the record that it is about.
    pub subject: &'a str,
    pub thread: Option<&'a str>,
    /// Of a lead, where it came from. Of anything else, who did it, where that matters.
    pub source: &'a str,
    /// Decimal text, and its currency.
    pub money: Option<(&'a str, &'a str)>,
    /// Of its appointment.
    pub start: Option<Time>,
    /// What a webhook is told besides.
    pub details: Value,
}

impl<'a> Event<'a> {
    pub fn new(kind: EventKind, account: &'a AccountId, contact: &'a str, subject: &'a str) -> Self {
        Self { kind, account, contact, subject, thread: None, source: "", money: None, start: None, details: json!({}) }
    }

    pub fn in_thread(kind: EventKind, thread: &'a Thread, subject: &'a str) -> Self {
        Self { thread: Some(&thread.id), ..Self::new(kind, &thread.account_id, &thread.contact_id, subject) }
    }

    /// Call it for a contact who was made by getting in touch.
    pub fn lead(thread: &'a Thread, source: &'a str) -> Self {
        Self { source, ..Self::in_thread(EventKind::Lead, thread, &thread.contact_id) }
    }

    /// False, with nothing done, if it was recorded before. Hold the account's lock.
    pub async fn record(self, tx: &mut Tx) -> Result<bool> {
        if self.is_kept() && !self.store(tx).await? {
            return Ok(false);
        }
        Box::pin(follow_up::hear(tx, &self)).await?;
        if matches!(self.kind, EventKind::Lead | EventKind::ContactAdded | EventKind::Consent) {
            self.share_contact(tx).await?;
        }
        if let Some(listeners) = Listeners::of(tx, self.account, self.kind).await? {
            let data = self.for_webhook(&Contact::find(tx, self.account, self.contact).await?);
            Box::pin(listeners.tell(tx, self.account, self.contact, data)).await?;
        }
        Ok(true)
    }

    /// The others can happen to one record many times, and no result counts them.
    fn is_kept(&self) -> bool {
        use EventKind::{Consent, ContactAdded, MessageReceived, MessageSent, Moved, PaymentVoided};
        !matches!(self.kind, Consent | ContactAdded | MessageReceived | MessageSent | Moved | PaymentVoided)
    }

    async fn store(&self, tx: &mut Tx) -> Result<bool> {
        let insert = sql!(
            "INSERT INTO events (account_id, kind, subject, contact_id, source, amount, currency, at)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT DO NOTHING",
            self.account,
            self.kind,
            self.subject,
            self.contact,
            self.source,
            self.money.and_then(|(amount, currency)| minor_units(amount, currency)),
            self.money.map(|(_, currency)| currency),
            tx.now()
        );
        Ok(tx.execute(insert).await? == 1)
    }

    async fn share_contact(&self, tx: &mut Tx) -> Result<()> {
        let takers = tx.app().catalog().modules().filter(|module| super::takes_contacts(module).is_some());
        let installed =
            sql!("SELECT 1 FROM installations WHERE account_id = $1 AND revision <> '' AND slug IN", self.account);
        if !tx.exists(installed.then(Sql::list(takers.map(|module| module.slug.as_str())))).await? {
            return Ok(());
        }
        let (account, lane, run_at) = (self.account, format!("{MARKETING_JOB} {}", self.contact), tx.now());
        NewJob { kind: MARKETING_JOB, account, lane: &lane, position: 0, payload: self.contact, run_at }
            .append(tx)
            .await
    }

    fn for_webhook(&self, Contact { id, name, email, phone, .. }: &Contact) -> Value {
        let mut data = self.details.clone();
        data["contact"] = json!({ "id": id, "name": name, "email": email, "phone": phone });
        let (amount, currency) = self.money.unzip();
        let source = Some(self.source).filter(|source| !source.is_empty());
        for (name, value) in [("threadId", self.thread), ("source", source), ("amount", amount), ("currency", currency)]
        {
            if let Some(value) = value {
                data[name] = value.into();
            }
        }
        data
    }

    /// Whether it ends or changes a record, and so concerns only what is about that one.
    pub fn changes(&self) -> Option<Subject> {
        let is_new = matches!(self.kind, EventKind::Booked | EventKind::PaymentRequested);
        Some(self.kind.subject()).filter(|subject| !is_new && *subject != Subject::Other)
    }
}

/// Takes back what turned out not to be so, such as a no-show who came after all.
pub(crate) async fn withdraw(tx: &mut Tx, subject: &str, kinds: &[EventKind]) -> Result<()> {
    tx.execute(sql!("DELETE FROM events WHERE subject = $1 AND kind IN", subject).then(Sql::list(kinds))).await?;
    follow_up::withdraw(tx, subject, kinds).await
}

/// Notes how long a lead waited. Someone who booked has asked nothing.
pub(crate) async fn note_reply(tx: &mut Tx, contact: &str, at: Time) -> Result<()> {
    let update = sql!(
        "UPDATE events SET waited = CASE WHEN at < $1 THEN ($1 - at) / 1000 ELSE 0 END
         WHERE contact_id = $2 AND kind = $3 AND waited IS NULL AND source <> 'booking'",
        at,
        contact,
        EventKind::Lead
    );
    tx.execute(update).await.map(drop)
}

/// Before two contacts become one: a person is a lead once, and not at all if the business knew them already.
pub(crate) async fn merge_leads(tx: &mut Tx, one: &Contact, other: &Contact) -> Result<()> {
    let later = if (one.created_at, &one.id) > (other.created_at, &other.id) { one } else { other };
    tx.execute(sql!("DELETE FROM events WHERE contact_id = $1 AND kind = $2", later.id, EventKind::Lead))
        .await
        .map(drop)
}

pub(crate) fn minor_units(amount: &str, currency: &str) -> Option<i64> {
    let (whole, fraction) = amount.split_once('.').unwrap_or((amount, ""));
    let decimals = fos_catalog::currency::decimals(currency);
    // Small enough that no sum of them overflows.
    format!("{whole}{fraction:0<decimals$.decimals$}").parse().ok().filter(|units| *units < 1_000_000_000_000_i64)
}
