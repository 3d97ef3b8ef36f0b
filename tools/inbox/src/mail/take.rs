//! Puts one mail in its thread.

use fos_core::storage::{Sql, Tx};
use fos_core::{AccountId, Result, Time, english, sql, wording};
use fos_setup::providers::Usable;

use super::parse::Parsed;
use super::sender;
use crate::assistant;
use crate::customers::{consent, keywords, strangers};
use crate::follow_ups;
use crate::outbox::{self, About, Receipt};
use crate::records::files::{self, Stored};
use crate::records::{
    Attachment, Contact, Delivery, Event, Mail, Message, MessageKind, NoticeKind, Thread, ThreadStatus, notices,
};
use fos_catalog::EventKind;

/// The paths that are given to customers. Any other link to this server may be a way to sign in.
const PUBLIC_PATHS: [&str; 6] = ["unsubscribe/", "site/", "book/", "pay/", "thanks/", "files/"];

pub(super) struct Arrival {
    pub mail: Parsed,
    /// Empty if there was no room for them.
    pub files: Vec<Stored>,
    pub at: Time,
    /// From before the mailbox was connected.
    pub is_earlier: bool,
    /// Only its headers were read.
    pub is_too_large: bool,
}

/// Whether it is one of the product's own mails, or repeats one. An admin's password reset must not reach everyone who
/// works in the inbox, nor a notice about mail cause another.
fn has_private_link(origins: &[String; 2], mail: &Parsed) -> bool {
    let returned = mail.files.iter().filter(|(name, _)| name.ends_with(".eml") || mail.bounce.is_some());
    let returned: Vec<_> = returned.map(|(_, content)| Parsed::read(content).text).collect();
    let texts = [&mail.text, &mail.quoted].into_iter().chain(&mail.html).chain(&returned);
    let mut paths = texts.flat_map(|text| origins.iter().flat_map(|own| text.split(own).skip(1)));
    paths.any(|path| {
        path.starts_with(char::is_alphabetic) && !PUBLIC_PATHS.iter().any(|public| path.starts_with(public))
    })
}

/// The latest of our own mails among these Message-IDs, with its thread. Nobody but its recipient could name one.
async fn ours(tx: &mut Tx, account: &AccountId, ids: &[String]) -> Result<Option<(String, Thread)>> {
    let query = sql!(
        "SELECT provider_id, thread_id FROM messages WHERE account_id = $1 AND kind = 'outbound' AND mail IS NOT NULL AND provider_id IN",
        account
    );
    let found: Option<(String, String)> =
        tx.optional(query.then(Sql::list(ids)).then(sql!("ORDER BY at DESC LIMIT 1"))).await?;
    let Some((id, thread)) = found else { return Ok(None) };
    Ok(Some((id, Thread::find(tx, account, &thread).await?)))
}

impl Arrival {
    /// Hold the account's lock.
    pub async fn store(mut self, tx: &mut Tx, account: &AccountId, module: &Usable<'_>) -> Result<()> {
        if let Some(bounce) = &self.mail.bounce
            && let Some((id, thread)) = ours(tx, account, &bounce.ids).await?
        {
            let words = Some(english!("the-receiving-mail-server-sent", bounce = bounce.words).trim_end().to_owned());
            let receipt =
                Receipt { about: About::Message(id), reference: None, delivery: Delivery::Failed, code: None, words };
            return if bounce.is_final { outbox::record_receipt(tx, &thread, &receipt).await } else { Ok(()) };
        }
        if has_private_link(&[tx.app().url("/"), fos_core::origin::url(tx, account, "/").await?], &self.mail) {
            return Ok(());
        }
        let (own, settings) = (module.mailbox()?.0, module.settings());
        // A group of the business's own, such as info@, passes on its customers' mail as a list does.
        let own_domain = format!(".{}", own.rsplit('@').next().unwrap_or_default());
        self.mail.is_quiet &= !self.mail.list.as_ref().is_some_and(|list| list.ends_with(&own_domain));
        let reply_to = self.mail.reply_to.take().filter(|(address, _)| !self.mail.is_quiet && *address != own);
        let mail = &self.mail;
        let checker = settings.get("senderChecker").and_then(|name| name.as_str()).unwrap_or_default();
        let is_checked = reply_to.is_none() && sender::is_proved(&mail.results, checker, &mail.from);
        let (address, name) = reply_to.unwrap_or_else(|| (mail.from.clone(), mail.name.clone()));

        let named: Vec<_> = mail.references.iter().map(|id| format!("<{id}>")).collect();
        // Someone else who answers gets a thread of their own, so that a reply goes to whoever wrote.
        let answered =
            ours(tx, account, &named).await?.map(|(_, thread)| thread).filter(|thread| thread.address == address);
        let is_proved = is_checked || answered.is_some();
        let is_stranger = answered.is_none() && Contact::by_email(tx, account, &address).await?.is_none();
        let (thread, is_new) = match answered {
            Some(thread) => (thread, false),
            None => thread_at(tx, account, &module.manifest().slug, &address, name, is_proved).await?,
        };
        let is_automatic = mail.is_automatic || address == own;

        let mut message = Message { at: self.at, ..Message::new(tx, &thread, MessageKind::Inbound, &mail.text) };
        message.mail = Some(Mail {
            subject: mail.subject.clone(),
            from: Some(mail.from.clone()).filter(|from| *from != thread.address),
            others: mail.recipients.iter().filter(|other| **other != own).cloned().collect(),
            quoted: mail.quoted.clone(),
            has_html: mail.html.is_some(),
            is_unproved: !is_proved,
            is_automatic,
            unsubscribe_url: None,
            references: mail.references.iter().chain(&mail.id).cloned().collect(),
        });
        let links = Stored::attach(&self.files, account, &mut message);
        message.attachments.extend(self.missing());
        message.append(tx, &thread).await?;
        links.store(tx).await?;
        if let Some(html) = &mail.html {
            tx.execute(sql!(
                "INSERT INTO mail_bodies (message_id, account_id, html) VALUES ($1, $2, $3)",
                message.id,
                account,
                html
            ))
            .await?;
        }

        if self.is_earlier || mail.is_quiet {
            return leave_as_it_was(tx, &thread, is_new).await;
        }
        if is_new && is_stranger && !is_automatic {
            Event::lead(&thread, "email").record(tx).await?;
        }
        if !is_automatic {
            message.record(tx, &thread, EventKind::MessageReceived).await?;
        }
        if is_proved && !is_automatic && follow_ups::take_answer(tx, &thread, &message).await? {
            return Ok(());
        }
        // A mail that anyone could have sent can ask for silence, but cannot end it.
        let keyword = [&mail.text, &mail.subject].into_iter().find_map(|text| keywords::read(tx.app(), text, false));
        let keyword = keyword.filter(|keyword| is_proved || *keyword == fos_catalog::webhook::Keyword::Stop);
        if is_automatic || keyword.is_some() && consent::heed(tx, &thread, &message, keyword).await? {
            return Ok(());
        }
        if is_proved {
            assistant::note_inbound(tx, &thread).await
        } else {
            assistant::note_unproved_mail(tx, &thread).await
        }
    }

    /// A line for each thing that is only in the mailbox.
    fn missing(&self) -> Vec<Attachment> {
        let unsaved = self.mail.files.iter().skip(self.files.len());
        let lines =
            unsaved.map(|(name, _)| wording!("attachment-waits-for-room", name = files::clean_name(name).as_str()));
        let more = (self.mail.files_left_out > 0)
            .then(|| wording!("mail-more-files", count = self.mail.files_left_out as i64));
        let lines = lines.chain(more).chain(self.is_too_large.then(|| wording!("mail-too-large")));
        lines
            .map(|line| Attachment {
                kind: "unsupported".to_owned(),
                label: line.in_english(),
                path: None,
                wording: Some(line),
            })
            .collect()
    }
}

/// True if it is new. A mail changes nothing of a contact who is there.
async fn thread_at(
    tx: &mut Tx,
    account: &AccountId,
    channel: &str,
    address: &str,
    name: Option<String>,
    is_proved: bool,
) -> Result<(Thread, bool)> {
    if let Some(thread) = Thread::at(tx, account, channel, address).await? {
        return Ok((thread, false));
    }
    let contact = match Contact::by_email(tx, account, address).await? {
        Some(known) if is_proved => return Ok((strangers::begin_proved(tx, &known, channel, address).await?, true)),
        Some(known) => known,
        None => {
            let new = Contact {
                email: Some(address.to_owned()),
                ..Contact::new(tx, account, name.as_deref().unwrap_or(address))
            };
            if is_proved {
                new.save(tx).await?
            } else {
                strangers::save_new(tx, &new).await?
            }
            new
        }
    };
    Ok((Thread::begin(tx, &contact, channel, address).await?, true))
}

/// Undoes what a customer's message does to a thread. A new one is filed as done.
async fn leave_as_it_was(tx: &mut Tx, before: &Thread, is_new: bool) -> Result<()> {
    let restore = sql!(
        "UPDATE threads SET status = $1, snoozed_until = $2, unread_count = $3, last_inbound_at = $4 WHERE id = $5",
        if is_new { ThreadStatus::Done } else { before.status },
        before.snoozed_until,
        i64::try_from(before.unread_count).unwrap_or_default(),
        before.last_inbound_at,
        before.id
    );
    tx.execute(restore).await?;
    if before.unread_count == 0 { notices::withdraw(tx, before, NoticeKind::Message).await } else { Ok(()) }
}
