//! The follow-ups that are due to contacts, as events make and cancel them. One job for each account waits for its
//! earliest, so the rest cost nothing.

use std::time::Duration;

use fos_catalog::{EventKind, FollowUp, Manifest};
use fos_core::jobs::NewJob;
use fos_core::storage::{Sql, Tx};
use fos_core::{AccountId, HOUR, Result, Time, new_id, sql, stored_as_text};
use fos_setup::providers::Usable;
use serde::{Deserialize, Serialize};

use super::event::Event;

pub(crate) const JOB: &str = "follow_ups";
/// Closer to an appointment than this, a reminder is no use.
const LAST_REMINDER: Duration = Duration::from_mins(30);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    Pending,
    /// Given to the outbox.
    Sent,
    Failed,
    /// It came due, and could not be sent.
    Dropped,
    /// By a person.
    Stopped,
}

stored_as_text!(Status);

#[derive(Deserialize)]
pub(crate) struct Due {
    pub id: String,
    pub contact_id: String,
    pub slug: String,
    pub subject: String,
    pub thread_id: Option<String>,
    pub due_at: Time,
    /// Later than this, it is too late to be useful.
    pub send_by: Time,
}

fn slugs(tx: &Tx, wanted: impl Fn(&FollowUp) -> bool) -> Option<Sql> {
    let found = tx.app().catalog().modules().filter(|module| module.follow_up.as_ref().is_some_and(&wanted));
    let found: Vec<_> = found.map(|module| module.slug.as_str()).collect();
    (!found.is_empty()).then(|| Sql::list(found))
}

pub(super) async fn hear(tx: &mut Tx, event: &Event<'_>) -> Result<()> {
    let is_moved = |it: &FollowUp| it.before_appointment && event.kind == EventKind::Moved;
    let is_cancelled = |it: &FollowUp| it.cancelled_by.contains(&event.kind) || is_moved(it);
    let is_same_record = |it: &FollowUp| event.changes() == Some(it.on.subject());
    if let Some(slugs) = slugs(tx, |it| is_cancelled(it) && is_same_record(it)) {
        cancel(tx, sql!("subject = $1 AND slug IN", event.subject).then(slugs)).await?;
    }
    if let Some(slugs) = slugs(tx, |it| is_cancelled(it) && !is_same_record(it)) {
        let delete =
            sql!("DELETE FROM follow_ups WHERE contact_id = $1 AND status = 'pending' AND slug IN", event.contact);
        tx.execute(delete.then(slugs)).await?;
    }
    let starts = |module: &Manifest| module.follow_up.as_ref().is_some_and(|it| it.on == event.kind || is_moved(it));
    let app = tx.app().clone();
    if app.catalog().modules().any(starts) {
        for module in Usable::all(tx, &app, event.account, starts).await?.iter().filter(|module| module.is_live()) {
            schedule(tx, module, event).await?;
        }
    }
    Ok(())
}

pub(super) async fn withdraw(tx: &mut Tx, subject: &str, kinds: &[EventKind]) -> Result<()> {
    match slugs(tx, |it| kinds.contains(&it.on)) {
        Some(slugs) => cancel(tx, sql!("subject = $1 AND slug IN", subject).then(slugs)).await,
        None => Ok(()),
    }
}

/// One that waits in the outbox, as while a provider is down, is given up too.
async fn cancel(tx: &mut Tx, condition: Sql) -> Result<()> {
    tx.execute(sql!("DELETE FROM follow_ups WHERE status = 'pending' AND").then(condition.clone())).await?;
    tx.execute(sql!("UPDATE follow_ups SET send_by = 0 WHERE status = 'sent' AND").then(condition)).await.map(drop)
}

async fn schedule(tx: &mut Tx, module: &Usable<'_>, event: &Event<'_>) -> Result<()> {
    let Some(spec) = &module.manifest().follow_up else { return Ok(()) };
    let (slug, now, delay) = (&module.manifest().slug, tx.now(), spec.delay(&module.settings()));
    let useful = HOUR * u32::from(spec.useful_hours);
    // A record has one anchor for each occasion, and so gets each follow-up once for it.
    let (anchor, due_at, send_by) = match event.start.filter(|_| spec.before_appointment) {
        // They have only just booked.
        Some(start) if start - delay <= now => return Ok(()),
        Some(start) => (start, start - delay, (start - delay + useful).min(start - LAST_REMINDER)),
        None if matches!(event.kind, EventKind::MessageReceived | EventKind::MessageSent) => {
            let earlier = sql!(
                "DELETE FROM follow_ups WHERE subject = $1 AND slug = $2 AND status = 'pending'",
                event.subject,
                slug
            );
            tx.execute(earlier).await?;
            (now, now + delay, now + delay + useful)
        }
        None => (event.start.unwrap_or(Time::from_millis(0)), now + delay, now + delay + useful),
    };
    let insert = sql!(
        "INSERT INTO follow_ups (id, account_id, contact_id, slug, subject, anchor, thread_id, status, due_at, send_by)
         VALUES ($1, $2, $3, $4, $5, $6, $7, 'pending', $8, $9) ON CONFLICT DO NOTHING",
        new_id("fol"),
        event.account,
        event.contact,
        slug,
        event.subject,
        anchor,
        event.thread,
        due_at,
        send_by
    );
    tx.execute(insert).await?;
    wake_at(tx, event.account, due_at).await
}

/// Hold the account's lock, under which its job also finds what is next.
pub(crate) async fn wake_at(tx: &mut Tx, account: &AccountId, run_at: Time) -> Result<()> {
    let lane = format!("{JOB} {account}");
    NewJob { kind: JOB, account, lane: &lane, position: 0, payload: (), run_at }.enqueue_or_hasten(tx).await
}

/// Whether a message is a follow-up that has waited in the outbox until it is late, outside its hours or untrue.
pub(crate) async fn is_stale(tx: &mut Tx, message: &str) -> Result<bool> {
    tx.exists(sql!("SELECT 1 FROM follow_ups WHERE message_id = $1 AND send_by < $2", message, tx.now())).await
}

/// Keeps the count of what was sent true.
pub(crate) async fn note_delivery(tx: &mut Tx, message: &str, has_failed: bool) -> Result<()> {
    let status = if has_failed { Status::Failed } else { Status::Sent };
    let update = sql!("UPDATE follow_ups SET status = $1 WHERE message_id = $2 AND status <> $1", status, message);
    tx.execute(update).await.map(drop)
}

/// A person sends it again, and so is the judge of its time.
pub(crate) async fn release(tx: &mut Tx, message: &str) -> Result<()> {
    let update = sql!("UPDATE follow_ups SET send_by = $1 WHERE message_id = $2", tx.now() + HOUR, message);
    tx.execute(update).await.map(drop)
}
