//! A visitor's chat. Its contact is always a new one, so whatever they type, they meet nobody else's history.

use fos_catalog::{BuiltIn, EventKind, FileRules};
use fos_core::quota::Resource;
use fos_core::signals::Signal;
use fos_core::storage::{Sql, Tx};
use fos_core::{AccountId, App, Error, Io, Result, Time, new_id, sql, wording};
use serde::{Deserialize, Serialize};

use super::{Site, Typed, visitor};
use crate::appointments::guest;
use crate::customers::strangers;
use crate::customers::typed::Stranger;
use crate::outbox::visitor::{TOKEN, token};
use crate::records::files::{self, Stored};
use crate::records::thread::announce;
use crate::records::{Contact, Event, Lead, LeadSource, Message, MessageKind, Thread, signed};

/// In bytes.
pub const LARGEST_FILE: usize = 10 * FileRules::MEGABYTE;
/// What all of an account's visitors may upload in 24 hours, and what one address may.
const MOST_BYTES: [usize; 2] = [500 * FileRules::MEGABYTE, 50 * FileRules::MEGABYTE];
const LONGEST_TEXT: usize = 4000;
const MOST_SHOWN: usize = 200;

#[derive(Default, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Said {
    /// Chosen by the browser, so that a message which is sent again is taken once.
    pub key: String,
    pub text: String,
    /// The address of the page that they are on.
    pub page: String,
    /// Its name and content.
    #[serde(skip)]
    pub file: Option<(String, Vec<u8>)>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Chat {
    /// The oldest first.
    pub messages: Vec<ChatMessage>,
    pub has_details: bool,
    /// Set while the business is closed.
    pub opens_at: Option<Time>,
    /// Since then the visitor waits for a person.
    pub handed_over_at: Option<Time>,
    /// Those to come that were booked from this chat.
    pub appointments: Vec<ChatAppointment>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ChatAppointment {
    pub start: Time,
    /// Its deposit is not paid yet.
    pub is_held: bool,
    /// Of its own page.
    pub path: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ChatMessage {
    pub id: String,
    /// Set on the visitor's own.
    pub key: Option<String>,
    /// Set on the business's: a first name, or that the assistant wrote it.
    pub author: Option<String>,
    pub text: String,
    pub files: Vec<ChatFile>,
    pub is_unread: bool,
    pub at: Time,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ChatFile {
    pub name: String,
    pub is_picture: bool,
    pub url: Option<String>,
}

impl Site {
    /// A token for a new visitor. Nothing is stored until they write.
    pub fn admit(&self) -> String {
        token(&self.app, self.id(), &new_id(strangers::VISITOR))
    }

    /// The visitor whom a token stands for.
    pub fn visitor<'a>(app: &App, account: &AccountId, token: &'a str) -> Result<&'a str> {
        signed::verify(app, TOKEN, account, token)
            .ok_or_else(|| Error::Unauthenticated(wording!("site-unknown-visitor").to_string()))
    }

    pub(crate) async fn chat_thread(&self, tx: &mut Tx, visitor: &str) -> Result<Option<Thread>> {
        Thread::at(tx, self.id(), BuiltIn::Website.slug(), visitor).await
    }

    async fn begin_chat(&self, tx: &mut Tx, visitor: &str, page: &str) -> Result<Thread> {
        if let Some(thread) = self.chat_thread(tx, visitor).await? {
            return Ok(thread);
        }
        visitor::count_thread(tx, self).await?;
        let mark = strangers::mark(visitor);
        let name = fos_core::language::Locale::in_business(tx, self.id(), &[])
            .await?
            .say(&wording!("visitor-name", mark = mark.as_str()));
        let contact = Contact { language: self.own_language.clone(), ..Contact::new(tx, self.id(), &name) };
        strangers::save_new(tx, &contact).await?;
        let thread = Thread::begin(tx, &contact, BuiltIn::Website.slug(), visitor).await?;
        Event::lead(&thread, "chat").record(tx).await?;
        let lead = Lead::new(LeadSource::Chat, page, tx.now());
        visitor::record(tx, &thread, &lead).await.map(|()| thread)
    }

    /// `from` stands for the address that the request came from.
    pub async fn hear(&self, visitor: &str, said: Said, from: &str) -> Result<()> {
        let text = said.text.trim().replace("\r\n", "\n").replace('\0', "");
        if text.chars().count() > LONGEST_TEXT {
            return Err(self.invalid("text", wording!("site-too-long", most = LONGEST_TEXT as i64)));
        }
        if text.is_empty() && said.file.is_none() {
            return Err(self.invalid("text", wording!("site-empty")));
        }
        let is_key = (1..=64).contains(&said.key.len()) && said.key.chars().all(|c| c.is_ascii_graphic());
        let key = if is_key { said.key } else { new_id("msg") };
        let io = &mut self.io();
        let stored = self.store_files(io, said.file.as_slice(), from).await?;

        let mut tx = self.write(io).await?;
        let thread = self.begin_chat(&mut tx, visitor, &said.page).await?;
        // Prefixed, so that a browser cannot take the id of a reply.
        let mut message = Message {
            provider_id: Some(format!("visitor:{key}")),
            ..Message::new(&tx, &thread, MessageKind::Inbound, text)
        };
        let links = Stored::attach(&stored, self.id(), &mut message);
        if message.append(&mut tx, &thread).await? {
            links.store(&mut tx).await?;
            message.record(&mut tx, &thread, EventKind::MessageReceived).await?;
            crate::assistant::note_inbound(&mut tx, &thread).await?;
            // For their other tabs.
            tx.signal(Signal::Visitor(visitor.to_owned()));
        }
        tx.commit().await
    }

    pub(super) async fn store_files(
        &self,
        io: &mut Io<'_>,
        files: &[(String, Vec<u8>)],
        from: &str,
    ) -> Result<Vec<Stored>> {
        if files.is_empty() {
            return Ok(Vec::new());
        }
        let size = files.iter().map(|(_, content)| content.len()).sum();
        if !(1..=LARGEST_FILE).contains(&size) {
            return Err(self
                .invalid("file", wording!("site-file-size", megabytes = (LARGEST_FILE / FileRules::MEGABYTE) as i64)));
        }
        let mut tx = self.write(io).await?;
        let has_room = Resource::Storage.spent(&mut tx, &self.account).await?.is_none()
            && strangers::count(&mut tx, &format!("bytes to {}", self.id()), size, MOST_BYTES[0]).await?
            && strangers::count(&mut tx, &format!("bytes to {} from {from}", self.id()), size, MOST_BYTES[1]).await?;
        if !has_room {
            return Err(self.refusal(wording!("site-no-room")));
        }
        tx.commit().await?;
        let mut stored = Vec::new();
        for (name, content) in files {
            stored.push(Stored::put(io, name, content).await?);
        }
        Ok(stored)
    }

    /// With `is_looking`, the replies count as read, and so are not mailed.
    pub async fn chat(&self, visitor: &str, is_looking: bool) -> Result<Chat> {
        let io = &mut self.io();
        let mut tx = self.read(io).await?;
        let Some(thread) = self.chat_thread(&mut tx, visitor).await? else {
            return Ok(Chat {
                messages: Vec::new(),
                has_details: false,
                opens_at: self.opens_at,
                handed_over_at: None,
                appointments: Vec::new(),
            });
        };
        let shown = sql!(
            "SELECT * FROM messages WHERE thread_id = $1
             AND (kind = 'inbound' OR kind = 'outbound' AND delivery IN ('sent', 'delivered', 'read'))
             ORDER BY at DESC, id DESC LIMIT $2",
            thread.id,
            MOST_SHOWN
        );
        let messages: Vec<_> =
            tx.all::<Message>(shown).await?.into_iter().rev().map(|message| self.show(message)).collect();
        let contact = Contact::find(&mut tx, self.id(), &thread.contact_id).await?;
        let booked = sql!(
            "SELECT id, starts_at, held_until FROM appointments WHERE contact_id = $1 AND thread_id = $2 AND starts_at > $3
             AND status IN ('booked', 'pending') ORDER BY starts_at",
            thread.contact_id,
            thread.id,
            tx.now()
        );
        let booked = tx.all::<(String, Time, Option<Time>)>(booked).await?.into_iter().filter(|_| self.has_booking);
        let appointments = booked
            .map(|(id, start, held_until)| ChatAppointment {
                start,
                is_held: held_until.is_some(),
                path: guest::path(&self.app, self.id(), &id),
            })
            .collect();
        let handed_over = sql!(
            "SELECT handed_over_at FROM assistant_threads WHERE thread_id = $1 AND handed_over_at IS NOT NULL",
            thread.id
        );
        let handed_over_at = tx.optional(handed_over).await?;
        drop(tx);
        let unread: Vec<_> = messages.iter().filter(|message| message.is_unread).map(|message| &message.id).collect();
        if is_looking && !unread.is_empty() {
            let mut tx = self.write(io).await?;
            tx.execute(sql!("UPDATE messages SET delivery = 'read' WHERE id IN").then(Sql::list(unread))).await?;
            announce(&mut tx, self.id(), &thread.id).await?;
            tx.commit().await?;
        }
        let has_details = contact.email.is_some() || contact.phone.is_some() || !contact.extra.is_empty();
        Ok(Chat { messages, has_details, opens_at: self.opens_at, handed_over_at, appointments })
    }

    fn show(&self, mut message: Message) -> ChatMessage {
        message.draw_for(&self.locale);
        let is_reply = message.kind == MessageKind::Outbound;
        let author = match (&message.author_id, &message.author_name) {
            (Some(_), Some(name)) if !name.contains('@') => name.split(' ').next().unwrap_or(name).to_owned(),
            (Some(_), _) => self.name.clone(),
            (None, _) => self.locale.say(&wording!("site-assistant")),
        };
        let file = |shown: &crate::records::Attachment| ChatFile {
            name: shown.label.clone(),
            is_picture: shown.kind == "image",
            url: files::public_path(&self.app, self.id(), shown),
        };
        ChatMessage {
            key: message.provider_id.as_ref().and_then(|id| id.strip_prefix("visitor:")).map(str::to_owned),
            author: is_reply.then_some(author),
            files: message.attachments.iter().map(file).collect(),
            is_unread: is_reply && message.delivery != Some(crate::records::Delivery::Read),
            id: message.id,
            text: message.text,
            at: message.at,
        }
    }

    /// How to reach a visitor who may leave.
    pub async fn take_details(&self, visitor: &str, typed: &Typed, page: &str) -> Result<()> {
        let io = &mut self.io();
        let mut tx = self.write(io).await?;
        let stranger = Stranger::read(&mut tx, self.id(), &self.locale, typed).await?;
        let thread = self.begin_chat(&mut tx, visitor, page).await?;
        stranger.introduce(&mut tx, &thread).await?;
        tx.commit().await
    }
}
