use fos_catalog::EventKind;
use fos_core::language::{Argument, Locale, Wording};
use fos_core::storage::{Json, Tx};
use fos_core::{AccountId, Actor, PrincipalId, Result, Time, english, new_id, sql, stored_as_text, wording};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::thread::announce;
use super::words::{self, Source};
use super::{Event, NoticeKind, Thread, event, notices};

pub(crate) const ASSISTANT_NAME: &str = fos_core::translatable!("Assistant");
pub(crate) const PREVIEW_LENGTH: usize = 120;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum MessageKind {
    Inbound,
    Outbound,
    /// Never sent to the contact.
    Note,
    /// Something that was done to the thread, such as assigning it.
    Event,
}

/// How far an outbound message has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Delivery {
    Queued,
    Sending,
    /// The provider may or may not have taken it. Only a person sends it again.
    Unknown,
    Failed,
    Sent,
    Delivered,
    Read,
}

stored_as_text!(MessageKind, Delivery);

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Attachment {
    /// One of image, audio, video, file, location and unsupported.
    pub kind: String,
    /// A file's name, or what stands in for something that cannot be shown.
    pub label: String,
    /// A path of this server that gives the content, once it has been fetched.
    pub path: Option<String>,
    /// Why there is no content. `getThread` gives it as the label.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wording: Option<Wording>,
}

impl Attachment {
    fn label_for(&self, locale: &Locale) -> String {
        match (&self.wording, &self.path) {
            (Some(wording), _) => locale.say(wording),
            // It may be the file's own name.
            (None, Some(_)) => locale.translate_label(&self.label),
            (None, None) => locale.translate(&self.label),
        }
    }
}

/// Something that an answer of the assistant's drew on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct AnswerSource {
    pub title: String,
    /// Set where it is part of the knowledge.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub knowledge_id: Option<String>,
    /// It is something that the assistant did, such as a booking.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_deed: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Message {
    pub id: String,
    pub thread_id: String,
    pub kind: MessageKind,
    /// Left out for the contact and the assistant. `provider_app` is whoever wrote in the provider's own app.
    pub author_id: Option<PrincipalId>,
    pub author_name: Option<String>,
    pub text: String,
    /// Set where the text is ours, and is drawn in the reader's language.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wording: Option<Wording>,
    pub attachments: Vec<Attachment>,
    /// Set on an email.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mail: Option<super::Mail>,
    /// Set on an answer of the assistant's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sources: Option<Vec<AnswerSource>>,
    pub provider_id: Option<String>,
    pub delivery: Option<Delivery>,
    /// Why it failed, as a name and as a sentence.
    pub cause: Option<String>,
    pub problem: Option<String>,
    /// When it was written, which orders the thread.
    pub at: Time,
}

impl Message {
    pub fn new(tx: &Tx, thread: &Thread, kind: MessageKind, text: impl Into<String>) -> Self {
        Self {
            id: new_id("msg"),
            thread_id: thread.id.clone(),
            kind,
            author_id: None,
            author_name: None,
            text: text.into(),
            wording: None,
            attachments: Vec::new(),
            mail: None,
            sources: None,
            provider_id: None,
            delivery: None,
            cause: None,
            problem: None,
            at: tx.now(),
        }
    }

    /// Something that it says, or that is said of what it did.
    pub(crate) fn of_assistant(tx: &Tx, thread: &Thread, text: String) -> Self {
        Self { author_name: Some(ASSISTANT_NAME.to_owned()), ..Self::new(tx, thread, MessageKind::Outbound, text) }
    }

    /// A line of ours that says what happened.
    pub fn event(tx: &Tx, thread: &Thread, wording: Wording) -> Self {
        let line = Self::new(tx, thread, MessageKind::Event, wording.in_english());
        Self { wording: Some(wording), ..line }
    }

    /// Puts what is ours in it, and none of what a person wrote, in the reader's language.
    pub(crate) fn draw_for(&mut self, locale: &Locale) {
        match &self.wording {
            Some(wording) => self.text = locale.say(&with_reasons_translated(wording, locale)),
            None if self.kind == MessageKind::Event => self.text = locale.translate(&self.text),
            None => {}
        }
        for attachment in &mut self.attachments {
            attachment.label = attachment.label_for(locale);
        }
        let ours = self.sources.iter_mut().flatten().filter(|source| source.knowledge_id.is_none());
        let automatic =
            self.author_name.as_mut().filter(|_| self.author_id.is_none() && self.kind != MessageKind::Inbound);
        ours.map(|source| &mut source.title).chain(automatic).for_each(|label| *label = locale.translate_label(label));
        self.problem = self.problem.as_deref().map(|problem| locale.translate(problem));
    }

    #[must_use]
    pub fn by(self, author: &Actor) -> Self {
        Self { author_id: Some(author.id.clone()), author_name: Some(author.name.clone()), ..self }
    }

    /// The one way into a thread. False if the thread already has a message with this provider's id.
    pub async fn append(&self, tx: &mut Tx, thread: &Thread) -> Result<bool> {
        let insert = sql!(
            "INSERT INTO messages (id, account_id, thread_id, kind, author_id, author_name, text, attachments,
                 provider_id, delivery, cause, problem, at, wording, mail, sources)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16) ON CONFLICT DO NOTHING",
            self.id,
            thread.account_id,
            thread.id,
            self.kind,
            self.author_id,
            self.author_name,
            self.text,
            Json(&self.attachments),
            self.provider_id,
            self.delivery,
            self.cause,
            self.problem,
            self.at,
            self.wording.as_ref().map(Json),
            self.mail.as_ref().map(Json),
            self.sources.as_ref().map(Json)
        );
        if tx.execute(insert).await? == 0 {
            return Ok(false);
        }
        if matches!(self.kind, MessageKind::Inbound | MessageKind::Outbound) {
            self.count(tx, &thread.account_id).await?;
        }
        announce(tx, &thread.account_id, &thread.id).await?;
        if self.kind == MessageKind::Inbound {
            notices::tell_responsible(tx, thread, &english!("new-message-from", contact_name = thread.contact_name))
                .await?;
        }
        if self.kind == MessageKind::Outbound && self.author_id.is_some() {
            notices::withdraw(tx, thread, NoticeKind::Message).await?;
            tx.execute(sql!(
                "UPDATE assistant_threads SET draft = NULL WHERE thread_id = $1 AND draft IS NOT NULL",
                thread.id
            ))
            .await?;
        }
        let is_reply = self.author_id.is_some() || self.sources.is_some();
        if self.kind == MessageKind::Outbound && is_reply && self.delivery != Some(Delivery::Failed) {
            event::note_reply(tx, &thread.contact_id, self.at).await?;
            self.record(tx, thread, EventKind::MessageSent).await?;
        }
        if self.kind != MessageKind::Event {
            self.index(tx, thread).await?;
        }
        Ok(true)
    }

    /// For a message that has been appended. One that wants no answer, such as a reaction or a list's mail, is no event.
    pub(crate) async fn record(&self, tx: &mut Tx, thread: &Thread, kind: EventKind) -> Result<()> {
        let details = json!({ "message": { "id": self.id, "channel": thread.channel, "text": self.text } });
        Box::pin(Event { details, ..Event::in_thread(kind, thread, &thread.id) }.record(tx)).await.map(drop)
    }

    async fn index(&self, tx: &mut Tx, thread: &Thread) -> Result<()> {
        let mut words = words::of_text(&self.text);
        words.extend(self.attachments.iter().flat_map(|attachment| words::of_text(&attachment.label)));
        words.extend(self.mail.iter().flat_map(|mail| words::of_text(&mail.subject)));
        words::add(tx, &thread.account_id, &thread.id, Source::Text, words).await
    }

    /// Our words in it are in the business's language.
    async fn preview(&self, tx: &mut Tx, account: &AccountId) -> Result<String> {
        let mark = match self.delivery {
            Some(Delivery::Failed) => Some(wording!("not-sent")),
            Some(Delivery::Unknown) => Some(wording!("may-not-have-been-sent-label")),
            _ => None,
        };
        let attached = self.attachments.first().filter(|_| self.text.is_empty());
        let has_our_words = mark.is_some() || attached.is_some();
        let locale = if has_our_words { Locale::in_business(tx, account, &[]).await? } else { Locale::english() };
        let mark = mark.map(|mark| locale.say(&mark)).unwrap_or_default();
        let label = attached.map(|first| first.label_for(&locale));
        let shown = label.as_ref().unwrap_or(&self.text);
        let subject = self.mail.as_ref().filter(|mail| self.kind == MessageKind::Inbound && !mail.subject.is_empty());
        let subject = subject
            .map(|mail| format!("{}{}", mail.subject, if shown.is_empty() { "" } else { ": " }))
            .unwrap_or_default();
        Ok(mark.chars().chain(subject.chars()).chain(shown.chars()).take(PREVIEW_LENGTH).collect())
    }

    /// Call it when the message has failed, or has stopped being a failure.
    pub(crate) async fn update_preview(&self, tx: &mut Tx, account: &AccountId) -> Result<()> {
        let preview = self.preview(tx, account).await?;
        let update = sql!(
            "UPDATE threads SET preview = $1 WHERE id = $2 AND preview <> $1 AND $3 = (
                 SELECT id FROM messages WHERE thread_id = $2 AND kind IN ('inbound', 'outbound')
                 ORDER BY at DESC, id DESC LIMIT 1)",
            preview,
            self.thread_id,
            self.id
        );
        tx.execute(update).await.map(drop)
    }

    /// A message that arrives late does not become the preview.
    async fn count(&self, tx: &mut Tx, account: &AccountId) -> Result<()> {
        let preview = self.preview(tx, account).await?;
        let update = sql!(
            "UPDATE threads SET message_count = message_count + 1,
                 preview = CASE WHEN message_count = 0 OR last_at <= $1 THEN $2 ELSE preview END,
                 last_at = CASE WHEN message_count = 0 OR last_at <= $1 THEN $1 ELSE last_at END",
            self.at,
            preview
        );
        let wake = sql!(
            ", status = 'open', snoozed_until = NULL, unread_count = unread_count + 1,
               last_inbound_at = CASE WHEN last_inbound_at > $1 THEN last_inbound_at ELSE $1 END",
            self.at
        );
        let update = if self.kind == MessageKind::Inbound { update.then(wake) } else { update };
        tx.execute(update.then(sql!("WHERE id = $1", self.thread_id))).await.map(drop)
    }
}

/// A line's reason is stored in English, as every fault is.
fn with_reasons_translated(wording: &Wording, locale: &Locale) -> Wording {
    let mut wording = wording.clone();
    for name in ["why", "left"] {
        if let Some(Argument::Text(reason)) = wording.values.get_mut(name) {
            *reason = locale.translate(reason);
        }
    }
    wording
}
