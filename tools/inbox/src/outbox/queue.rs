//! The way into the outbox.

use fos_catalog::Manifest;
use fos_core::jobs::NewJob;
use fos_core::storage::{Json, Tx};
use fos_core::{App, Error, Result, new_id, say, sql};
use serde_json::Value;

use super::uploads::{self, Upload};
use super::{email, rules, sender};
use crate::customers;
use crate::records::files::Stored;
use crate::records::{Delivery, Mail, Message, Thread};

/// Appends an outbound message and has it sent once `tx` commits. If the thread cannot be written to, the error is a
/// conflict that says why, and nothing has been written.
pub async fn queue(tx: &mut Tx, thread: &Thread, message: Message) -> Result<Message> {
    queue_as(tx, thread, message, Content::default()).await
}

/// What a message has besides its text.
#[derive(Default)]
pub(crate) struct Content {
    /// A template's input.
    pub template: Option<Value>,
    pub subject: Option<String>,
    pub unsubscribe_url: Option<String>,
    pub(super) uploads: Vec<Upload>,
}

impl Content {
    pub fn of_template(input: Value) -> Self {
        Self { template: Some(input), ..Self::default() }
    }

    pub fn of_mail(subject: String, unsubscribe_url: String) -> Self {
        Self { subject: Some(subject), unsubscribe_url: Some(unsubscribe_url), ..Self::default() }
    }
}

/// On a channel that takes one thing at a time, the text and each file are messages of their own. Gives the first.
pub(crate) async fn queue_as(tx: &mut Tx, thread: &Thread, mut message: Message, content: Content) -> Result<Message> {
    let app = tx.app().clone();
    let module = clear(tx, &app, thread, content.template.is_some()).await?;
    let is_one_message = uploads::check(&app, module, &content.uploads)?;
    if email::is_email(module) {
        let heading = email::heading(tx, thread, content.subject).await?;
        message.mail = Some(Mail { unsubscribe_url: content.unsubscribe_url, ..heading });
    } else if content.subject.is_some() {
        return Err(Error::invalid("subject", say!("only-an-email-has-a-subject")));
    }
    message.delivery = Some(Delivery::Queued);
    let files: Vec<Stored> = content.uploads.into_iter().map(|upload| upload.file).collect();
    let mut parts = vec![(message.clone(), &files[..])];
    if !is_one_message {
        parts = Vec::from_iter((!message.text.is_empty()).then(|| (message.clone(), &files[..0])));
        parts.extend(
            files.chunks(1).map(|file| (Message { id: new_id("msg"), text: String::new(), ..message.clone() }, file)),
        );
    }
    for (place, (mut part, files)) in parts.into_iter().enumerate() {
        let links = Stored::attach(files, &thread.account_id, &mut part);
        enqueue(tx, thread, &part).await?;
        part.append(tx, thread).await?;
        links.store(tx).await?;
        if place == 0 {
            message = part;
        }
    }
    if let Some(input) = content.template {
        keep_template(tx, thread, &message, input).await?;
    }
    Ok(message)
}

pub(super) async fn keep_template(tx: &mut Tx, thread: &Thread, message: &Message, input: Value) -> Result<()> {
    let insert = sql!(
        "INSERT INTO message_templates (message_id, account_id, input) VALUES ($1, $2, $3)",
        message.id,
        thread.account_id,
        Json(input)
    );
    tx.execute(insert).await.map(drop)
}

/// Queues a message that is in its thread already.
pub(super) async fn schedule(tx: &mut Tx, thread: &Thread, message: &Message, is_template: bool) -> Result<()> {
    let app = tx.app().clone();
    clear(tx, &app, thread, is_template).await?;
    enqueue(tx, thread, message).await
}

/// Refuses a thread that cannot be written to, and else gives the module that will send.
async fn clear<'a>(tx: &mut Tx, app: &'a App, thread: &Thread, is_template: bool) -> Result<&'a Manifest> {
    tx.lock(&thread.account_id).await?;
    let module = rules::check_sendable(tx, app, thread, is_template).await??.manifest();
    customers::claim(tx, &thread.account_id, &thread.channel, &thread.address).await.map(|()| module)
}

/// A thread is one lane of the job queue, which keeps its messages in order.
async fn enqueue(tx: &mut Tx, thread: &Thread, message: &Message) -> Result<()> {
    let lane = format!("{} {} {}", sender::KIND, thread.account_id, thread.id);
    let position = tx.one(sql!("SELECT COALESCE(MAX(position), 0) + 1 FROM jobs WHERE lane = $1", lane)).await?;
    let (account, payload) = (&thread.account_id, &message.id);
    NewJob { kind: sender::KIND, account, lane: &lane, position, payload, run_at: tx.now() }.enqueue(tx).await
}

pub(super) async fn template_of(tx: &mut Tx, message: &Message) -> Result<Option<Value>> {
    let query = sql!("SELECT input FROM message_templates WHERE message_id = $1", message.id);
    Ok(tx.optional::<String>(query).await?.as_deref().map(serde_json::from_str).transpose()?)
}
