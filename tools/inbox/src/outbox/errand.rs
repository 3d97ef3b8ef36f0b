//! What payments and appointments do in a contact's threads.

use fos_core::action::Call;
use fos_core::storage::Tx;
use fos_core::{Actor, Error, Result, say};

use super::progress::Trouble;
use super::{failure, queue, rules};
use crate::records::{Contact, Delivery, Message, MessageKind, Thread};

pub(crate) async fn thread_of(tx: &mut Tx, contact: &Contact, id: &str) -> Result<Thread> {
    let thread = Thread::find(tx, &contact.account_id, id).await?;
    if thread.contact_id != contact.id {
        return Err(Error::invalid("threadId", say!("this-thread-is-with-another")));
    }
    Ok(thread)
}

/// Refuses a thread that takes no text now.
pub(crate) async fn check_writable(call: &mut Call, thread: &Thread) -> Result<()> {
    rules::check_sendable(call.store.read().await?, &call.app, thread, false).await??;
    rules::rival_claim(call, thread).await?.map_or(Ok(()), |trouble| Err(trouble.into()))
}

/// For word of something that a provider has already done, which a refusal must not undo: it shows as failed.
pub(crate) async fn queue_or_fail(tx: &mut Tx, thread: &Thread, author: &Actor, text: String) -> Result<()> {
    let message = Message::new(tx, thread, MessageKind::Outbound, text).by(author);
    if let Err(error) = queue(tx, thread, message.clone()).await {
        let Trouble { cause, problem } = Trouble::of_refusal(error)?;
        let (cause, problem) = (Some(cause), Some(problem));
        let message = Message { delivery: Some(Delivery::Failed), cause, problem, ..message };
        message.append(tx, thread).await?;
        failure::tell(tx, thread, &message).await?;
    }
    Ok(())
}

/// For word from us that nobody waits for. If the thread takes no text now, it is left out.
pub(crate) async fn queue_if_open(tx: &mut Tx, thread: &Thread, message: Message) -> Result<()> {
    match queue(tx, thread, message).await {
        Err(error @ Error::Internal(_)) => Err(error),
        _ => Ok(()),
    }
}

/// Adds an event to the contact's latest thread, if they have one.
pub(crate) async fn note_event(tx: &mut Tx, contact: &str, text: String) -> Result<()> {
    if let Some(thread) = Thread::latest_of(tx, contact).await? {
        crate::records::thread::announce_contact(tx, &thread.account_id, contact).await?;
        Message::new(tx, &thread, MessageKind::Event, text).append(tx, &thread).await?;
    }
    Ok(())
}
