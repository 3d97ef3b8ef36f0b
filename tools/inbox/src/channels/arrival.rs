//! Puts one verified event in its thread. It may be handled twice, and after later ones.

use fos_catalog::webhook::{Keyword, Report, Voice};
use fos_catalog::{ChannelEvent, EventKind, Happening, Incoming, Part, ReceiptStatus, phone};
use fos_core::jobs::{Job, Next};
use fos_core::storage::{BypassReason, Sql, Tx};
use fos_core::{AccountId, App, Io, Result, Time, sql, text};
use fos_setup::hooks::{Consumer, Route};
use serde::Deserialize;
use serde_json::Value;

use super::fetch;
use crate::customers::addresses::{self, Newcomer};
use crate::customers::consent;
use crate::outbox::{self, About, Receipt};
use crate::records::{Attachment, Delivery, Message, MessageKind, Thread};

const LONGEST_LABEL: usize = 400;
const ECHO_MILLIS: i64 = 120_000;
/// The author of what somebody at the business wrote in the provider's own app. Any author's id marks a person's reply.
const PROVIDER_APP: &str = "provider_app";

/// Takes the deliveries of one channel.
pub struct Arrivals {
    channel: String,
}

#[async_trait::async_trait]
impl Consumer for Arrivals {
    #[expect(clippy::disallowed_methods, reason = "an entry point")]
    async fn consume(&self, app: &App, owner: &AccountId, content: &Value) -> Result<()> {
        let io = &mut Io::new(app);
        let mut tx = io.write_briefly_as(BypassReason::Webhook, owner, true).await?;
        self.store(&mut tx, owner, content, false).await?;
        tx.commit().await
    }

    async fn consume_job(&self, io: &mut Io<'_>, job: &Job, content: &Value) -> Result<Next> {
        let mut tx = io.write_briefly_as(BypassReason::Webhook, &job.account_id, true).await?;
        if !self.store(&mut tx, &job.account_id, content, true).await? {
            drop(tx);
            tx = io.write_briefly_as(BypassReason::Webhook, &job.account_id, true).await?;
            self.store(&mut tx, &job.account_id, content, false).await?;
        }
        tx.rescope(BypassReason::Webhook, &job.account_id);
        let next = job.finish_and_go_on(&mut tx).await?;
        tx.commit().await.map(|()| next)
    }
}

impl Arrivals {
    pub fn on(channel: &str) -> Self {
        Self { channel: channel.to_owned() }
    }

    /// With `may_share`, a message that only adds to its thread is stored beside other customers'. False if one turns
    /// out to need the whole account, and nothing was done.
    async fn store(&self, tx: &mut Tx, owner: &AccountId, content: &Value, may_share: bool) -> Result<bool> {
        let Report { event, voice, user_id, keyword, new_address, new_user_id, .. } = Report::deserialize(content)?;
        let (ChannelEvent { receivers, address, at, what }, user_id) = (event, user_id.as_deref());
        let app = tx.app().clone();
        let Some(manifest) = app.catalog().get(&self.channel) else { return Ok(true) };
        let known_as: Vec<_> = [address.as_str()].into_iter().chain(user_id).collect();
        let Some(route) = Route::find_any(tx, owner, manifest, &receivers, &known_as).await? else {
            tracing::warn!(%owner, self.channel, ?receivers, "dropped a delivery for a number that is not connected");
            return Ok(true);
        };
        let at = Time::from_millis(at).min(tx.now());
        match what {
            Happening::Message(mut incoming) => {
                tx.rescope(BypassReason::Webhook, &route.account);
                let name =
                    incoming.name.take().map(|name| line(&name, text::NAME_LIMIT)).filter(|name| !name.is_empty());
                let (account, channel) = (&route.account, &self.channel);
                let newcomer =
                    Newcomer { name: name.as_deref(), source: (voice == Voice::Customer).then_some(channel.as_str()) };
                let is_alone = match may_share && route.is_marked() && new_address.is_none() && new_user_id.is_none() {
                    true => tx.lock_shared(account).await?,
                    false => tx.lock(account).await.map(|()| true)?,
                };
                let thread = match is_alone {
                    true => Some(addresses::thread_at(tx, account, channel, &address, user_id, newcomer).await?),
                    false => addresses::unchanged_thread_at(tx, account, channel, &address, user_id).await?,
                };
                let Some(thread) = thread else { return Ok(false) };
                if voice == Voice::Business
                    && manifest.channel().is_some_and(|it| it.unmarked_echoes)
                    && is_own_echo(tx, &thread, &incoming).await?
                {
                    return Ok(true);
                }
                let message = Message { at, ..message(tx, &thread, &manifest.name, voice, &incoming) };
                if message.append(tx, &thread).await? {
                    fetch::queue(tx, &route, &self.channel, &message, incoming.parts).await?;
                    act_on(tx, &thread, &message, voice, keyword).await?;
                    super::naming::ask_later(tx, manifest, &thread).await?;
                    addresses::note_change(tx, thread, new_address, new_user_id).await?;
                }
                route.mark_receiving(tx).await?;
            }
            Happening::Receipt { id, status, reference } => {
                self.pass_on(tx, &route, &address, user_id, &receipt(About::Message(id), status, reference)).await?;
            }
            Happening::ReadAll => {
                let receipt = receipt(About::AllUntil(at), ReceiptStatus::Read, None);
                self.pass_on(tx, &route, &address, user_id, &receipt).await?;
            }
        }
        Ok(true)
    }

    /// A receipt goes to whoever sent the message, which need not be the account that has the contact now.
    async fn pass_on(
        &self,
        tx: &mut Tx,
        route: &Route,
        address: &str,
        user_id: Option<&str>,
        receipt: &Receipt,
    ) -> Result<()> {
        let sent_from = self.sent_from(tx, route, address, receipt).await?;
        let account = sent_from.as_ref().map_or(&route.account, |(account, _)| account);
        tx.rescope(BypassReason::Webhook, account);
        tx.lock(account).await?;
        let thread = match &sent_from {
            Some((_, thread)) => tx.optional(Thread::select().then(sql!("WHERE t.id = $1", thread))).await?,
            None => addresses::find_thread(tx, account, &self.channel, address).await?,
        };
        let Some(thread) = thread else { return Ok(()) };
        if let Some(id) = user_id.filter(|_| *account == route.account) {
            addresses::note_user_id(tx, &thread, id).await?;
        }
        outbox::record_receipt(tx, &thread, receipt).await
    }

    /// The account and the thread that have the message.
    async fn sent_from(
        &self,
        tx: &mut Tx,
        route: &Route,
        address: &str,
        receipt: &Receipt,
    ) -> Result<Option<(AccountId, String)>> {
        let About::Message(id) = &receipt.about else { return Ok(None) };
        let has_it = sql!(
            "EXISTS (SELECT 1 FROM messages m WHERE m.account_id = t.account_id AND m.provider_id = $1 AND m.thread_id = t.id)",
            id
        );
        let ways = [
            receipt.reference.as_ref().map(|own| sql!("t.id = (SELECT thread_id FROM messages WHERE id = $1)", own)),
            Some(sql!("t.address IN").then(Sql::list(phone::forms(address))).and(Some(has_it.clone()))),
            Some(sql!("t.provider_address = $1", address).and(Some(has_it))),
        ];
        for way in ways.into_iter().flatten() {
            let query = sql!(
                "SELECT t.account_id, t.id FROM threads t JOIN accounts a ON a.id = t.account_id
                 WHERE t.channel = $1 AND (a.id = $2 OR a.parent_id = $2)",
                self.channel,
                route.holder
            );
            if let Some(found) = tx.optional(query.and(Some(way))).await? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}

fn message(tx: &Tx, thread: &Thread, provider: &str, voice: Voice, incoming: &Incoming) -> Message {
    let shown = |part: &Part| Attachment {
        kind: part.kind.clone(),
        label: line(&part.label, LONGEST_LABEL),
        path: None,
        wording: None,
    };
    let message = Message {
        attachments: incoming.parts.iter().map(shown).collect(),
        provider_id: Some(incoming.id.clone()),
        ..Message::new(tx, thread, MessageKind::Inbound, &incoming.text)
    };
    match voice {
        Voice::Notice => Message { kind: MessageKind::Event, ..message },
        Voice::Business => Message {
            kind: MessageKind::Outbound,
            author_id: Some(PROVIDER_APP.into()),
            author_name: Some(format!("{provider} app")),
            delivery: Some(Delivery::Sent),
            ..message
        },
        _ => message,
    }
}

/// For a provider that does not mark the echoes of our sends. One that comes before the answer is known by its text,
/// and that of a file by a file that has just gone.
async fn is_own_echo(tx: &mut Tx, thread: &Thread, incoming: &Incoming) -> Result<bool> {
    let ours = sql!(
        "SELECT 1 FROM messages WHERE thread_id = $1 AND kind = $2 AND at > $3 AND COALESCE(author_id, '') <> $4 AND",
        thread.id,
        MessageKind::Outbound,
        Time::from_millis(tx.now().millis() - ECHO_MILLIS),
        PROVIDER_APP
    );
    let same = match incoming.parts.is_empty() {
        true => sql!("delivery = $1 AND text = $2", Delivery::Sending, incoming.text),
        false => sql!("attachments <> '[]'"),
    };
    tx.exists(ours.then(same)).await
}

async fn act_on(tx: &mut Tx, thread: &Thread, message: &Message, voice: Voice, keyword: Option<Keyword>) -> Result<()> {
    if voice == Voice::Business {
        // Whoever replied there has read what came before.
        let read =
            sql!("UPDATE threads SET unread_count = 0 WHERE id = $1 AND last_inbound_at <= $2", thread.id, message.at);
        tx.execute(read).await?;
    } else if voice == Voice::Customer {
        message.record(tx, thread, EventKind::MessageReceived).await?;
        // "Cancel" can end an appointment, and is also a word by which carriers opt a person out.
        let is_answer = Box::pin(crate::follow_ups::take_answer(tx, thread, message)).await?;
        if !consent::heed(tx, thread, message, keyword).await? && !is_answer {
            crate::assistant::note_inbound(tx, thread).await?;
        }
    }
    Ok(())
}

pub(super) fn line(words: &str, limit: usize) -> String {
    let words = words.replace(char::is_control, " ");
    words.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(limit).collect()
}

fn receipt(about: About, status: ReceiptStatus, reference: Option<String>) -> Receipt {
    let (delivery, code, words) = match status {
        ReceiptStatus::Sent => (Delivery::Sent, None, None),
        ReceiptStatus::Delivered => (Delivery::Delivered, None, None),
        ReceiptStatus::Read => (Delivery::Read, None, None),
        ReceiptStatus::Failed { code, words } => (Delivery::Failed, code, words),
    };
    Receipt { about, reference, delivery, code, words }
}
