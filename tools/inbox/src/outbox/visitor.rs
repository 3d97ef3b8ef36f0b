//! A reply to a visitor's chat. It is delivered by being in the thread, and mailed if they do not come to read it.

use std::time::Duration;

use fos_core::jobs::{Job, NewJob, Next, Worker};
use fos_core::language::Locale;
use fos_core::signals::Signal;
use fos_core::storage::{Sql, Tx};
use fos_core::{AccountId, App, Io, Result, sql, wording};

use super::email;
use super::letter::Letter;
use crate::records::{Contact, Message, Thread, signed};

const KIND: &str = "mail_unread_replies";
const PATIENCE: Duration = Duration::from_secs(3 * 60);
/// Every email module takes this much.
const MOST_MAILED_BYTES: usize = 7_000_000;
pub(crate) const TOKEN: &str = "visitor";

/// What a visitor's browser keeps, and proves itself with.
pub(crate) fn token(app: &App, account: &AccountId, visitor: &str) -> String {
    signed::sign(app, TOKEN, account, visitor)
}

/// Call it when a reply has become one that the visitor may read.
pub(super) async fn note_reply(tx: &mut Tx, thread: &Thread) -> Result<()> {
    tx.signal(Signal::Visitor(thread.address.clone()));
    let (account, lane, run_at) = (&thread.account_id, format!("{KIND} {}", thread.id), tx.now() + PATIENCE);
    NewJob { kind: KIND, account, lane: &lane, position: run_at.millis(), payload: &thread.id, run_at }
        .enqueue(tx)
        .await
}

pub(super) struct UnreadReplies;

#[async_trait::async_trait]
impl Worker for UnreadReplies {
    const KIND: &'static str = KIND;

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let (app, account) = (io.app(), &job.account_id);
        let mut tx = io.write_for(job).await?;
        tx.lock(account).await?;
        let find =
            Thread::select().then(sql!("WHERE t.account_id = $1 AND t.id = $2", account, job.payload::<String>(app)?));
        if let Some(thread) = tx.optional(find).await? {
            mail_unread(&mut tx, &thread).await?;
        }
        job.finish(&mut tx).await?;
        tx.commit().await.map(|()| Next::AlreadyDeleted)
    }
}

async fn mail_unread(tx: &mut Tx, thread: &Thread) -> Result<()> {
    let (app, account) = (tx.app().clone(), &thread.account_id);
    let unread = sql!(
        "SELECT * FROM messages WHERE thread_id = $1 AND kind = 'outbound' AND delivery = 'sent' ORDER BY at, id LIMIT 8",
        thread.id
    );
    let unread: Vec<Message> = tx.all(unread).await?;
    let contact = Contact::find(tx, account, &thread.contact_id).await?;
    let is_due = unread.first().is_some_and(|first| first.at + PATIENCE <= tx.now());
    let Some(to) = contact.email.filter(|_| is_due) else { return Ok(()) };
    let ids = Sql::list(unread.iter().map(|message| &message.id));
    // They stay in the chat too. This only keeps them from being mailed again.
    tx.execute(sql!("UPDATE messages SET delivery = 'delivered' WHERE id IN").then(ids.clone())).await?;

    // The assistant can be talked into repeating anything, so only a person's words go to a typed address.
    let by_people = || unread.iter().filter(|message| message.author_id.is_some());
    let size: Option<usize> =
        tx.one(sql!("SELECT CAST(SUM(size) AS BIGINT) FROM attachments WHERE message_id IN").then(ids)).await?;
    let files =
        by_people().flat_map(|message| message.attachments.clone()).filter(|_| size.unwrap_or(0) <= MOST_MAILED_BYTES);
    let (name, locale) = (
        email::business_name(tx, account).await?,
        Locale::in_business(tx, account, &[contact.language.as_deref()]).await?,
    );
    // After the `#`, so that it reaches no log.
    let link =
        fos_core::origin::url(tx, account, &format!("/site/{account}#{}", token(&app, account, &thread.address)))
            .await?;
    let ending = locale.say(&wording!("mail-reply-ending", business = name.as_str(), link = link.as_str()));
    let texts = by_people().map(|message| message.text.as_str()).filter(|text| !text.is_empty());
    let text = texts.chain([ending.as_str()]).collect::<Vec<_>>().join("\n\n");
    let subject = locale.say(&wording!("mail-reply-subject", business = name.as_str()));
    Letter { to, subject, text, event: None, files: files.collect() }.queue(tx, thread).await
}
