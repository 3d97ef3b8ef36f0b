//! What `runOperation` sends. Its caller waits for the provider's answer, so it is not queued, but it goes by the same
//! rules and into the same thread. Someone who is no contact gets no thread.

use fos_catalog::{Category, Fault, phone};
use fos_core::jobs::NewJob;
use fos_core::storage::Tx;
use fos_core::{AccountId, MINUTE, Result, Scope, english, sql};
use fos_setup::providers::outgoing::{Outbox, Outgoing};
use serde_json::Value;

use super::progress::{self, Trouble};
use super::{errand, queue, rules, sender, template};
use crate::customers::{self, addresses, consent};
use crate::records::{Contact, Delivery, Message, MessageKind, Thread};

const SEND_TEXT: &str = "sendMessage";

pub(super) struct Direct;

struct Recipient {
    address: String,
    contact: Option<Contact>,
    thread: Option<Thread>,
}

impl Recipient {
    async fn find(tx: &mut Tx, account: &AccountId, send: &Outgoing<'_>) -> Result<Self> {
        if send.manifest.category == Category::Email {
            let contact = Contact::by_email(tx, account, &send.to).await?;
            return Ok(Self { address: send.to.clone(), contact, thread: None });
        }
        let address = match &send.manifest.webhook {
            Some(webhook) => webhook.address(&send.to),
            None => phone::read(&send.to, None).map_or_else(|_| send.to.clone(), |number| number.e164),
        };
        let thread = addresses::find_thread(tx, account, &send.manifest.slug, &address).await?;
        let contact = match &thread {
            Some(thread) => Some(Contact::find(tx, account, &thread.contact_id).await?),
            None => addresses::find_contact(tx, account, &send.manifest.slug, &address).await?,
        };
        Ok(Self { address, contact, thread })
    }

    /// Refuses one who may not be written to.
    async fn cleared(tx: &mut Tx, account: &AccountId, send: &Outgoing<'_>) -> Result<Self> {
        let (recipient, channel) = (Self::find(tx, account, send).await?, &send.manifest.slug);
        let said = match &recipient.thread {
            Some(thread) => consent::latest_in(tx, thread).await?,
            None => consent::latest(tx, account, channel, &phone::forms(&recipient.address)).await?,
        };
        if said.is_some_and(|(is_out, _)| is_out) {
            return Err(Trouble::opted_out().into());
        }
        if let Some(cold) = rules::cold_message(tx, account, recipient.contact.as_ref()).await? {
            return Err(cold.into());
        }
        let Some(contact) = &recipient.contact else { return Ok(recipient) };
        if rules::is_undisturbed(tx, contact, &recipient.address).await? {
            return Err(Trouble::do_not_disturb().into());
        }
        let is_closed = recipient.thread.as_ref().map_or(send.manifest.channel_traits().window().is_some(), |thread| {
            rules::is_window_closed(tx.app(), thread, tx.now())
        });
        if is_closed && send.is_receiving && send.operation == SEND_TEXT {
            let has_templates = send.manifest.operation(template::OPERATION).is_some();
            return Err(Trouble::window_closed(send.manifest, has_templates).into());
        }
        Ok(recipient)
    }
}

#[async_trait::async_trait]
impl Outbox for Direct {
    async fn check(&self, tx: &mut Tx, scope: &Scope, send: &Outgoing<'_>) -> Result<Option<String>> {
        Ok(Recipient::cleared(tx, scope.account_id(), send).await?.contact.map(|contact| contact.name))
    }

    async fn begin(&self, tx: &mut Tx, scope: &Scope, send: &Outgoing<'_>) -> Result<Option<String>> {
        let (account, channel) = (scope.account_id(), &send.manifest.slug);
        let Recipient { address, contact, thread } = Recipient::cleared(tx, account, send).await?;
        let Some((contact, text)) = contact.zip(shown(send)) else { return Ok(None) };
        customers::claim(tx, account, channel, &address).await?;
        let thread = match thread {
            Some(thread) => addresses::follow_number(tx, thread).await?,
            None => Thread::begin(tx, &contact, channel, &address).await?,
        };
        let message = Message::new(tx, &thread, MessageKind::Outbound, text).by(scope.actor());
        let message = Message { delivery: Some(Delivery::Sending), ..message };
        message.append(tx, &thread).await?;
        if send.operation == template::OPERATION {
            queue::keep_template(tx, &thread, &message, Value::Object(send.input.clone())).await?;
        }
        // Should this node die, the sender's job finds the message still `sending`, and marks it `unknown`.
        let (lane, run_at) = (lane(&message.id), tx.now() + 2 * MINUTE);
        NewJob { kind: sender::KIND, account, lane: &lane, position: 0, payload: &message.id, run_at }
            .enqueue(tx)
            .await?;
        Ok(Some(message.id))
    }

    async fn end(
        &self,
        tx: &mut Tx,
        scope: &Scope,
        send: &Outgoing<'_>,
        message: Option<String>,
        answer: Result<Value, Fault>,
    ) -> Result<()> {
        let (account, name) = (scope.account_id(), &send.manifest.name);
        if let Some(id) = message {
            tx.execute(sql!("DELETE FROM jobs WHERE lane = $1", lane(&id))).await?;
            if let Some((thread, message)) = progress::find(tx, account, &id).await? {
                sender::record_only_try(tx, &thread, message, name, answer).await?;
            }
        } else if answer.is_ok()
            && let Some(contact) = Recipient::find(tx, account, send).await?.contact
        {
            let what = words(send, "subject")
                .map_or(english!("a-message").to_owned(), |subject| english!("the-email-subject", subject));
            errand::note_event(
                tx,
                &contact.id,
                english!("actor-sent-what-through-name", actor = scope.actor().name, what, name),
            )
            .await?;
        }
        Ok(())
    }
}

fn lane(message: &str) -> String {
    format!("{} {message}", sender::KIND)
}

/// The text for the thread, if it is a kind of message that the outbox could send again.
fn shown(send: &Outgoing<'_>) -> Option<String> {
    match send.operation {
        SEND_TEXT => words(send, "text"),
        template::OPERATION => {
            let parts = send.input.get("components").and_then(Value::as_array).into_iter().flatten();
            let values = parts.filter_map(|part| part["parameters"].as_array()).flatten();
            let values: Vec<_> = values.filter_map(|value| Some(storable(value["text"].as_str()?))).collect();
            Some(template::by_name(&words(send, "template")?, &values))
        }
        _ => None,
    }
}

fn words(send: &Outgoing<'_>, input: &str) -> Option<String> {
    send.input.get(input)?.as_str().map(storable)
}

/// PostgreSQL cannot store a NUL.
fn storable(text: &str) -> String {
    text.replace('\0', "\u{fffd}")
}
