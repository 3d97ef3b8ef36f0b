//! The actions that write to a customer.

use fos_catalog::ChannelTraits;
use fos_catalog::{AddressKind, Category, phone};
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::storage::Tx;
use fos_core::{Access, Error, Result, say, sql, text};
use fos_setup::providers::Usable;
use schemars::JsonSchema;
use serde::Deserialize;

use super::queue::Content;
use super::template::Chosen;
use super::uploads::Upload;
use super::{progress, queue, rules};
use crate::customers;
use crate::customers::addresses;
use crate::records::{Contact, Delivery, Message, MessageKind, Thread, typed};

const LONGEST_SUBJECT: usize = 200;

struct Draft {
    text: Option<String>,
    template: Option<Chosen>,
    subject: Option<String>,
    files: Vec<String>,
}

impl Draft {
    /// The text for the thread, and what goes with it. A template is looked up with the provider.
    async fn compose(self, call: &mut Call, channel: &str) -> Result<(String, Content)> {
        let given = |typed: Option<String>| typed.filter(|typed| !typed.trim().is_empty());
        let subject = given(self.subject).map(|typed| text::line("subject", &typed, LONGEST_SUBJECT)).transpose()?;
        let uploads = Upload::find_all(&call.app, call.scope.account_id(), &self.files)?;
        let (text, template) = match (given(self.text), self.template) {
            (Some(_), Some(_)) => return Err(Error::invalid("text", say!("send-a-text-or-a-template"))),
            (None, Some(_)) if !uploads.is_empty() => {
                return Err(Error::invalid("files", say!("send-files-or-a-template")));
            }
            (None, None) if !uploads.is_empty() => (String::new(), None),
            (typed, None) => {
                // A text that is too long only for this channel is kept in the thread, as failed.
                let longest = customers::channel_traits(&call.app, channel)
                    .longest_text
                    .max(ChannelTraits::default().longest_text);
                (text::prose("text", &typed.unwrap_or_default(), longest)?, None)
            }
            (None, Some(template)) => {
                let app = call.app.clone();
                let module = Usable::find(call.store.read().await?, &app, call.scope.account_id(), channel).await?;
                let filled = template.fill(&mut call.store.io(), &module).await?;
                (filled.text, Some(filled.input))
            }
        };
        Ok((text, Content { template, subject, uploads, unsubscribe_url: None }))
    }
}

/// The plain preview, with the files by name.
async fn preview_with(call: &mut Call, files: &[String]) -> Result<Preview> {
    let names = Upload::find_all(&call.app, call.scope.account_id(), files)?.into_iter().map(|upload| upload.file.name);
    let mut preview = call.plain_preview().await?;
    preview.details.retain(|line| line.label != say!("files"));
    Ok(preview.with(say!("files"), text::list(names)))
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SendReply {
    #[schemars(title = "To")]
    thread_id: String,
    text: Option<String>,
    /// In place of a text, on WhatsApp. describeReplying lists them.
    template: Option<Chosen>,
    /// Of an email. Left out, it answers the thread's latest mail.
    subject: Option<String>,
    /// Ids from uploadFile.
    #[serde(default)]
    files: Vec<String>,
}

impl Action for SendReply {
    const SPEC: Spec = Spec::new(
        "sendReply",
        Access::Member,
        Risk::Confirm,
        "Send a message to the customer in a thread, on its channel.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Send a reply", Authors::Others);
    type Output = Message;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (app, tx) = (call.app.clone(), call.store.read().await?);
        let thread = Thread::find(tx, call.scope.account_id(), &self.thread_id).await?;
        rules::check_sendable(tx, &app, &thread, self.template.is_some()).await??;
        preview_with(call, &self.files).await
    }

    async fn run(self, call: &mut Call) -> Result<Message> {
        let account = call.scope.account_id().clone();
        let channel = Thread::find(call.store.read().await?, &account, &self.thread_id).await?.channel;
        let draft = Draft { text: self.text, template: self.template, subject: self.subject, files: self.files };
        let (text, content) = draft.compose(call, &channel).await?;
        let tx = call.store.write().await?;
        let thread = Thread::find(tx, &account, &self.thread_id).await?;
        let message = Message::new(tx, &thread, MessageKind::Outbound, text).by(call.scope.actor());
        let message = queue::queue_as(tx, &thread, message, content).await?;
        call.audit(format!("{channel}: {}", message.id));
        Ok(message)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct StartThread {
    contact_id: String,
    /// The slug of a channel's module, or of an email module. listWaysToWrite has them.
    channel: String,
    /// One of the contact's numbers or email addresses. Left out, it is the main one.
    address: Option<String>,
    text: Option<String>,
    /// In place of a text. WhatsApp needs one unless the contact has written in the last 24 hours.
    template: Option<Chosen>,
    /// Of an email. Left out, it answers the thread's latest mail.
    subject: Option<String>,
    /// Ids from uploadFile.
    #[serde(default)]
    files: Vec<String>,
}

impl Action for StartThread {
    const SPEC: Spec = Spec::new(
        "startThread",
        Access::Member,
        Risk::Confirm,
        "Write to a contact on a channel, in the thread that they have there or in a new one.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Write to a contact", Authors::Others);
    type Output = Thread;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        preview_with(call, &self.files).await
    }

    async fn run(self, call: &mut Call) -> Result<Thread> {
        let account = call.scope.account_id().clone();
        Contact::find(call.store.read().await?, &account, &self.contact_id).await?;
        if call
            .app
            .catalog()
            .get(&self.channel)
            .is_none_or(|manifest| manifest.category != Category::Channels && !super::email::is_email(manifest))
        {
            return Err(Error::invalid("channel", say!("name-a-channel-such-as")));
        }
        let draft = Draft { text: self.text, template: self.template, subject: self.subject, files: self.files };
        let (text, content) = draft.compose(call, &self.channel).await?;
        let tx = call.store.write().await?;
        let contact = Contact::find(tx, &account, &self.contact_id).await?;
        let thread = thread_with(tx, &contact, &self.channel, self.address).await?;
        let message = Message::new(tx, &thread, MessageKind::Outbound, text).by(call.scope.actor());
        let message = queue::queue_as(tx, &thread, message, content).await?;
        let thread = Thread::find(tx, &account, &thread.id).await?;
        call.audit(format!("{}: {}", self.channel, message.id));
        Ok(thread)
    }
}

async fn own_number<'a>(tx: &mut Tx, contact: &'a Contact, typed: &str) -> Result<&'a String> {
    let read = phone::read(typed, typed::home(tx, &contact.account_id).await?).map(|number| phone::key(&number.e164));
    let found = contact.phones().find(|own| *own == typed || read.as_ref() == Ok(&phone::key(own)));
    found.ok_or_else(|| Error::invalid("address", say!("this-contact-does-not-have-that")))
}

async fn email_thread(tx: &mut Tx, contact: &Contact, channel: &str, typed: Option<String>) -> Result<Thread> {
    let address = match typed.map(|typed| text::search_key(&typed)).filter(|typed| !typed.is_empty()) {
        None => contact.email.as_ref().ok_or_else(|| Error::conflict(say!("this-contact-has-no-email")))?,
        Some(typed) => {
            let unknown = || Error::invalid("address", say!("this-contact-does-not-have"));
            contact.emails().find(|own| **own == typed).ok_or_else(unknown)?
        }
    };
    match Thread::at(tx, &contact.account_id, channel, address).await? {
        None => Thread::begin(tx, contact, channel, address).await,
        Some(thread) if thread.contact_id == contact.id => Ok(thread),
        Some(other) => {
            Err(Error::conflict(say!("that-addresss-thread-is-with-write", contact_name = other.contact_name)))
        }
    }
}

async fn thread_with(tx: &mut Tx, contact: &Contact, channel: &str, address: Option<String>) -> Result<Thread> {
    if customers::channel_traits(tx.app(), channel).address == AddressKind::Email {
        return email_thread(tx, contact, channel, address).await;
    }
    let is_by_phone = customers::channel_traits(tx.app(), channel).address == AddressKind::Phone;
    let number = match address.filter(|typed| !typed.trim().is_empty()) {
        Some(_) if !is_by_phone => return Err(Error::invalid("address", say!("this-channel-does-not-go"))),
        Some(typed) => Some(own_number(tx, contact, &typed).await?),
        None => contact.phone.as_ref().filter(|_| is_by_phone),
    };
    if let Some(phone) = number {
        let Some(thread) = addresses::find_thread(tx, &contact.account_id, channel, phone).await? else {
            return Thread::begin(tx, contact, channel, phone).await;
        };
        return match addresses::follow_number(tx, thread).await? {
            thread if thread.contact_id == contact.id => Ok(thread),
            other => Err(Error::conflict(say!("that-numbers-thread-is-with-write", contact_name = other.contact_name))),
        };
    }
    let latest =
        sql!("WHERE t.contact_id = $1 AND t.channel = $2 ORDER BY t.last_at DESC LIMIT 1", contact.id, channel);
    tx.optional(Thread::select().then(latest)).await?.ok_or_else(|| match is_by_phone {
        true => Error::conflict(say!("this-contact-has-no-phone")),
        false => Error::conflict(say!("on-this-channel-the-customer")),
    })
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct RetryMessage {
    message_id: String,
}

impl Action for RetryMessage {
    const SPEC: Spec = Spec::new(
        "retryMessage",
        Access::Member,
        Risk::Confirm,
        "Queue a failed message again, or one whose outcome is unknown, which may then arrive twice.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Send a message again", Authors::Others);
    type Output = Message;

    async fn run(self, call: &mut Call) -> Result<Message> {
        let tx = call.store.write().await?;
        let found = progress::find(tx, call.scope.account_id(), &self.message_id).await?;
        let (thread, mut message) = found.ok_or_else(|| Error::no_such("message"))?;
        if !matches!(message.delivery, Some(Delivery::Failed | Delivery::Unknown)) {
            return Err(Error::conflict(say!("only-a-message-that-failed")));
        }
        let is_template = queue::template_of(tx, &message).await?.is_some();
        queue::schedule(tx, &thread, &message, is_template).await?;
        crate::records::follow_up::release(tx, &message.id).await?;
        message.provider_id = None;
        progress::mark(tx, &thread, &mut message, Delivery::Queued, None).await?;
        call.audit(format!("{}: {}", thread.channel, message.id));
        Ok(message)
    }
}
