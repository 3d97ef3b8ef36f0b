//! A visitor, whose word proves nothing. What they type is never written into a contact that was there before.

use fos_core::storage::{BypassReason, Tx};
use fos_core::{AccountId, DAY, Result, sql, wording};

use crate::records::{Contact, Message, Thread};

/// Begins the address of a thread that a visitor's browser can read.
pub(crate) const VISITOR: &str = "vis";

pub(crate) fn is_chat(tx: &Tx, thread: &Thread) -> bool {
    is_public_channel(tx, &thread.channel) && thread.address.starts_with("vis_") && !thread.address.contains('@')
}

pub(crate) fn is_public_channel(tx: &Tx, channel: &str) -> bool {
    tx.app().catalog().get(channel).is_some_and(|manifest| manifest.has_public_page())
}

/// Saves a new contact on a stranger's word.
pub(crate) async fn save_new(tx: &mut Tx, contact: &Contact) -> Result<()> {
    contact.save(tx).await?;
    mark_unproved(tx, contact).await
}

pub(crate) async fn mark_unproved(tx: &mut Tx, contact: &Contact) -> Result<()> {
    tx.execute(sql!("UPDATE contacts SET is_unproved = 1 WHERE id = $1", contact.id)).await.map(drop)
}

/// Somebody at the business has edited or merged it.
pub(crate) async fn vouch_for(tx: &mut Tx, contact: &Contact) -> Result<()> {
    tx.execute(sql!("UPDATE contacts SET is_unproved = 0 WHERE id = $1 AND is_unproved = 1", contact.id))
        .await
        .map(drop)
}

/// Begins the thread of someone who has written from their own address. Whoever typed that address first may have
/// put another beside it, so the team is told.
pub(crate) async fn begin_proved(tx: &mut Tx, contact: &Contact, channel: &str, address: &str) -> Result<Thread> {
    let thread = Thread::begin(tx, contact, channel, address).await?;
    if tx.exists(sql!("SELECT 1 FROM contacts WHERE id = $1 AND is_unproved = 1", contact.id)).await? {
        Message::event(tx, &thread, wording!("visitor-came-first")).append(tx, &thread).await?;
    }
    Ok(thread)
}

/// Whether the thread's contact is known only from what its visitor typed there.
pub(crate) async fn owns_contact(tx: &mut Tx, thread: &Thread) -> Result<bool> {
    let alone = sql!(
        "SELECT 1 FROM contacts WHERE id = $1 AND is_unproved = 1
         AND NOT EXISTS (SELECT 1 FROM threads WHERE contact_id = $1 AND id <> $2)",
        thread.contact_id,
        thread.id
    );
    tx.exists(alone).await
}

/// Whether anyone with this address has asked to be left alone, under whatever name.
pub(crate) async fn is_undisturbed_at(tx: &mut Tx, account: &AccountId, key: &str) -> Result<bool> {
    let marked = sql!(
        "SELECT 1 FROM contact_addresses a JOIN contacts c ON c.id = a.contact_id
         WHERE a.account_id = $1 AND a.address = $2 AND c.do_not_disturb = 1 LIMIT 1",
        account,
        key
    );
    tx.exists(marked).await
}

/// Counts `amount` under a name for 24 hours from its first use, on every node. False, and not counted, past `most`.
pub(crate) async fn count(tx: &mut Tx, name: &str, amount: usize, most: usize) -> Result<bool> {
    if !tx.app().options().rate_limits {
        return Ok(true);
    }
    let upsert = sql!(
        "INSERT INTO visitor_counts (name, used, expires_at) VALUES ($1, $2, $3) ON CONFLICT (name) DO UPDATE
         SET used = CASE WHEN visitor_counts.expires_at <= $4 THEN $2 ELSE visitor_counts.used + $2 END,
             expires_at = CASE WHEN visitor_counts.expires_at <= $4 THEN $3 ELSE visitor_counts.expires_at END
         WHERE visitor_counts.expires_at <= $4 OR visitor_counts.used + $2 <= $5",
        tx.app().vault().digest("visitor count", name),
        amount,
        tx.now() + DAY,
        tx.now(),
        most
    );
    Ok(tx.bypass(BypassReason::Visitor).execute(upsert).await? > 0)
}

/// Has the contact's open chats read again, as after an erasure.
pub(crate) async fn tell_chats(tx: &mut Tx, contact: &Contact) -> Result<()> {
    for thread in tx.all::<Thread>(Thread::select().then(sql!("WHERE t.contact_id = $1", contact.id))).await? {
        if is_chat(tx, &thread) {
            tx.signal(fos_core::signals::Signal::Visitor(thread.address));
        }
    }
    Ok(())
}

/// Takes a name for two minutes, on every node. False if it is taken.
pub(crate) async fn reserve(tx: &mut Tx, name: &str) -> Result<bool> {
    let upsert = sql!(
        "INSERT INTO visitor_counts (name, used, expires_at) VALUES ($1, 1, $2)
         ON CONFLICT (name) DO UPDATE SET expires_at = $2 WHERE visitor_counts.expires_at <= $3",
        tx.app().vault().digest("visitor count", name),
        tx.now() + 2 * fos_core::MINUTE,
        tx.now()
    );
    Ok(tx.bypass(BypassReason::Visitor).execute(upsert).await? > 0)
}

pub(crate) async fn release(tx: &mut Tx, name: &str) -> Result<()> {
    let delete = sql!("DELETE FROM visitor_counts WHERE name = $1", tx.app().vault().digest("visitor count", name));
    tx.bypass(BypassReason::Visitor).execute(delete).await.map(drop)
}

/// What tells a visitor from the others until they give a name.
pub(crate) fn mark(visitor: &str) -> String {
    visitor[visitor.floor_char_boundary(visitor.len().saturating_sub(4))..].to_uppercase()
}
