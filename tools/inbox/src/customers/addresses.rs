//! A customer has several addresses on one channel: their number in its forms, and the provider's own names for them.

use fos_catalog::phone;
use fos_core::storage::{Sql, Tx};
use fos_core::{AccountId, Result, english, sql};
use fos_setup::providers::Claim;

use super::consent;
use crate::records::words::index_contact;
use crate::records::{Contact, Event, Message, MessageKind, Thread};

/// What is known of someone in case they have no contact yet.
#[derive(Clone, Copy, Default)]
pub(crate) struct Newcomer<'a> {
    pub name: Option<&'a str>,
    /// Set if it is they who got in touch, which makes them a lead.
    pub source: Option<&'a str>,
}

pub(crate) fn is_number(address: &str) -> bool {
    address.starts_with('+')
}

/// What the provider has said of an address comes before what anybody typed.
pub(crate) async fn find_thread(
    tx: &mut Tx,
    account: &AccountId,
    channel: &str,
    address: &str,
) -> Result<Option<Thread>> {
    let given = match is_number(address) {
        true => sql!("t.provider_address = $1", address),
        false => sql!("t.provider_user_id = $1", address),
    };
    let typed: Vec<Sql> = phone::forms(address).iter().map(|form| sql!("t.address = $1", form)).collect();
    for condition in [given].into_iter().chain(typed) {
        let query = Thread::select().then(sql!("WHERE t.account_id = $1 AND t.channel = $2", account, channel));
        if let Some(thread) = tx.optional(query.and(Some(condition)).then(sql!("LIMIT 1"))).await? {
            return Ok(Some(thread));
        }
    }
    Ok(None)
}

pub(crate) async fn find_contact(
    tx: &mut Tx,
    account: &AccountId,
    channel: &str,
    address: &str,
) -> Result<Option<Contact>> {
    match Contact::by_phone(tx, account, address).await? {
        None => Contact::by_provider_id(tx, account, channel, address).await,
        found => Ok(found),
    }
}

/// The provider's form of the thread's number, and its id for the customer.
pub(crate) async fn given(tx: &mut Tx, thread: &Thread) -> Result<(Option<String>, Option<String>)> {
    tx.one(sql!("SELECT provider_address, provider_user_id FROM threads WHERE id = $1", thread.id)).await
}

pub(crate) async fn all_of(tx: &mut Tx, thread: &Thread) -> Result<Vec<String>> {
    let (address, user_id) = given(tx, thread).await?;
    Ok(phone::forms(&thread.address).into_iter().chain(address).chain(user_id).collect())
}

/// As [`all_of`], with the contact's addresses on that channel that have no thread yet, as after a change of number.
pub(super) async fn with_contacts(tx: &mut Tx, thread: &Thread, contact: &Contact) -> Result<Vec<String>> {
    let (mut all, prefix) = (all_of(tx, thread).await?, format!("{}:", thread.channel));
    let ids = contact.provider_ids.iter().filter_map(|id| id.strip_prefix(&prefix).map(str::to_owned));
    let others: Vec<String> = contact.phones().cloned().chain(ids).collect();
    for address in others {
        if find_thread(tx, &thread.account_id, &thread.channel, &address).await?.is_none() {
            all.push(address);
        }
    }
    Ok(all)
}

/// The thread of a customer who has written. It is begun if there is none, with the contact who has that address or
/// a new one. Hold the account's lock.
pub(crate) async fn thread_at(
    tx: &mut Tx,
    account: &AccountId,
    channel: &str,
    address: &str,
    user_id: Option<&str>,
    newcomer: Newcomer<'_>,
) -> Result<Thread> {
    let thread = match find_thread(tx, account, channel, address).await? {
        Some(thread) => follow_number(tx, thread).await?,
        None => begin(tx, account, channel, address, user_id, newcomer).await?,
    };
    if let Some(id) = user_id {
        note_user_id(tx, &thread, id).await?;
    }
    Ok(thread)
}

/// What [`thread_at`] would give, if it would change nothing.
pub(crate) async fn unchanged_thread_at(
    tx: &mut Tx,
    account: &AccountId,
    channel: &str,
    address: &str,
    user_id: Option<&str>,
) -> Result<Option<Thread>> {
    let Some(thread) = find_thread(tx, account, channel, address).await? else { return Ok(None) };
    if user_id.is_some() && given(tx, &thread).await?.1.as_deref() != user_id {
        return Ok(None);
    }
    let own = Contact::find(tx, account, &thread.contact_id).await?;
    Ok(new_holder(tx, &own, &thread.address).await?.is_none().then_some(thread))
}

async fn begin(
    tx: &mut Tx,
    account: &AccountId,
    channel: &str,
    address: &str,
    user_id: Option<&str>,
    newcomer: Newcomer<'_>,
) -> Result<Thread> {
    let (mut known, mut hidden) = (find_contact(tx, account, channel, address).await?, None);
    if let Some(id) = user_id {
        hidden = find_thread(tx, account, channel, id).await?.filter(|thread| !is_number(&thread.address));
        known = known.or(Contact::by_provider_id(tx, account, channel, id).await?);
    }
    let is_known = known.is_some();
    let mut contact = known.unwrap_or_else(|| Contact::new(tx, account, address));
    let has_new_number = is_number(address) && contact.add_phone(address.to_owned());
    // A name that somebody here has typed beats the one in a profile.
    let is_unnamed = contact.name == address || contact.phones().any(|number| *number == contact.name);
    if let Some(name) = newcomer.name.filter(|_| is_unnamed) {
        name.clone_into(&mut contact.name);
    }
    if has_new_number || is_unnamed {
        contact.save(tx).await?;
    }
    match hidden.filter(|thread| thread.contact_id == contact.id) {
        Some(thread) => move_to(tx, thread, address).await,
        None if is_known => super::strangers::begin_proved(tx, &contact, channel, address).await,
        None => {
            let thread = Thread::begin(tx, &contact, channel, address).await?;
            if let Some(source) = newcomer.source {
                Box::pin(Event::lead(&thread, source).record(tx)).await?;
            }
            Ok(thread)
        }
    }
}

/// The contact who has the thread's number, where the thread's own no longer does.
pub(crate) async fn new_holder(tx: &mut Tx, own: &Contact, address: &str) -> Result<Option<Contact>> {
    if !is_number(address) || own.has_phone(address) {
        return Ok(None);
    }
    Contact::by_phone(tx, &own.account_id, address).await
}

/// A number that was put under the wrong contact takes its thread along to the right one.
pub(crate) async fn follow_number(tx: &mut Tx, thread: Thread) -> Result<Thread> {
    let own = Contact::find(tx, &thread.account_id, &thread.contact_id).await?;
    let Some(holder) = new_holder(tx, &own, &thread.address).await? else { return Ok(thread) };
    tx.execute(sql!("UPDATE threads SET contact_id = $1 WHERE id = $2", holder.id, thread.id)).await?;
    index_contact(tx, &holder).await?;
    let event = english!("this-number-is-now-saved", holder = holder.name, own = own.name);
    Message::new(tx, &thread, MessageKind::Event, event).append(tx, &thread).await?;
    Thread::find(tx, &thread.account_id, &thread.id).await
}

/// See first that no thread is at the address.
async fn move_to(tx: &mut Tx, thread: Thread, address: &str) -> Result<Thread> {
    let said = consent::latest_in(tx, &thread).await?;
    tx.execute(sql!("UPDATE threads SET address = $1 WHERE id = $2", address, thread.id)).await?;
    consent::extend(tx, &thread, address, said).await?;
    claim_if_free(tx, &thread, address).await?;
    Thread::find(tx, &thread.account_id, &thread.id).await
}

/// The provider has another form of the thread's number.
pub(crate) async fn note_address(tx: &mut Tx, thread: &Thread, address: &str) -> Result<()> {
    note(tx, thread, "provider_address", address).await.map(drop)
}

/// Call it only where the thread's account has the customer now.
pub(crate) async fn note_user_id(tx: &mut Tx, thread: &Thread, id: &str) -> Result<()> {
    if note(tx, thread, "provider_user_id", id).await? {
        claim_if_free(tx, thread, id).await?;
    }
    Ok(())
}

/// Makes an address this thread's alone. False if it was already.
async fn note(tx: &mut Tx, thread: &Thread, column: &'static str, address: &str) -> Result<bool> {
    let has_it = sql!(column).then(sql!("= $1", address));
    if tx.exists(sql!("SELECT 1 FROM threads WHERE id = $1", thread.id).and(Some(has_it.clone()))).await? {
        return Ok(false);
    }
    let others = sql!("= NULL WHERE account_id = $1 AND channel = $2", thread.account_id, thread.channel);
    tx.execute(sql!("UPDATE threads SET").then(sql!(column)).then(others).and(Some(has_it.clone()))).await?;
    tx.execute(sql!("UPDATE threads SET").then(has_it).then(sql!("WHERE id = $1", thread.id))).await?;
    let said = consent::latest_in(tx, thread).await?;
    consent::extend(tx, thread, address, said).await?;
    let mut contact = Contact::find(tx, &thread.account_id, &thread.contact_id).await?;
    if !contact.has_phone(address) && contact.add_provider_id(&thread.channel, address) {
        contact.save(tx).await?;
    }
    Ok(true)
}

/// The provider says that the customer goes by another address, id or both from now on.
pub(crate) async fn note_change(
    tx: &mut Tx,
    thread: Thread,
    address: Option<String>,
    user_id: Option<String>,
) -> Result<()> {
    let Some(new) = address.as_ref().or(user_id.as_ref()) else { return Ok(()) };
    let mut contact = Contact::find(tx, &thread.account_id, &thread.contact_id).await?;
    let was_main = contact.phone.as_ref().is_some_and(|main| phone::key(main) == phone::key(&thread.address));
    if is_number(new)
        && contact.add_phone(new.clone())
        && was_main
        && let Some((main, added)) = contact.phone.as_mut().zip(contact.other_phones.last_mut())
    {
        std::mem::swap(main, added);
    }
    if let Some(id) = &user_id {
        contact.add_provider_id(&thread.channel, id);
    }
    contact.save(tx).await?;
    let said = consent::latest_in(tx, &thread).await?;
    for new in address.iter().chain(&user_id) {
        consent::extend(tx, &thread, new, said).await?;
        claim_if_free(tx, &thread, new).await?;
    }
    // A number's thread stays with the number, and offers the new one.
    if !is_number(&thread.address) && Thread::at(tx, &thread.account_id, &thread.channel, new).await?.is_none() {
        move_to(tx, thread, new).await?;
    }
    Ok(())
}

async fn claim_if_free(tx: &mut Tx, thread: &Thread, address: &str) -> Result<()> {
    let app = tx.app().clone();
    match Claim::of(tx, &thread.account_id, &thread.channel, address).await?.zip(app.catalog().get(&thread.channel)) {
        Some((claim, manifest)) => claim.stake_if_free(tx, &thread.account_id, manifest).await,
        None => Ok(()),
    }
}
