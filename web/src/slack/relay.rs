//! Posts one person's conversation to their direct messages, each event once.

use std::time::Duration;

use fos_agent::Chat;
use fos_agent::protocol::Card;
use fos_core::jobs::Job;
use fos_core::{Error, Result};
use fos_setup::modules::Checklist;
use fos_setup::slack::{PostedCard, SlackLink};
use serde::Deserialize;
use serde_json::{Value, json};

use super::api::{Api, Backoff};
use super::draw::{self, Place, Post};

/// The person is locked out for now, as by a suspension or a grant that was taken away.
const WHILE_REFUSED: Duration = Duration::from_secs(30);
const UNREACHABLE: [&str; 3] = ["channel_not_found", "is_archived", "user_not_found"];

pub async fn keep_up(api: Api, job: Job, link: SlackLink) {
    let (mut relay, mut backoff) = (Relay { api, job, link }, Backoff::default());
    loop {
        let before = relay.link.drawn.seq;
        match Box::pin(relay.follow()).await {
            Ok(()) => return,
            Err(error @ Error::Internal(_)) => {
                tracing::warn!(link = %relay.link.id, error = error.for_log(), "could not write to Slack");
                if relay.link.drawn.seq > before {
                    backoff = Backoff::default();
                }
                backoff.wait().await;
            }
            Err(_) => tokio::time::sleep(WHILE_REFUSED).await,
        }
    }
}

struct Relay {
    api: Api,
    job: Job,
    link: SlackLink,
}

impl Relay {
    /// Ends well only when the link has ended or moved on.
    async fn follow(&mut self) -> Result<()> {
        let Some(stored) = self.link.reread(&self.api.app).await? else { return Ok(()) };
        self.link = stored;
        match self.draw_the_log().await {
            Err(Error::NotFound(_)) if self.link.active_id != self.link.top_id => {
                self.link.enter(&self.api.app, &self.link.top_id).await
            }
            ended => ended,
        }
    }

    async fn draw_the_log(&mut self) -> Result<()> {
        let app = self.api.app.clone();
        let caller = self.link.caller(&app, &self.link.active_id)?;
        let (scope, chat) = (app.authenticate(&caller).await?, Chat::open(&app, caller).await?);
        let place = Place { app: &app, account: scope.account(), is_admin: scope.role().is_admin() };
        let mut feed = chat.feed(self.link.drawn.seq).await?;
        if !self.link.drawn.is_greeted {
            self.greet(&chat, &place, &scope.actor().name).await?;
        }
        loop {
            let wake = feed.wake().await;
            for frame in feed.frames(wake).await? {
                let event: Value = serde_json::from_str(&frame)?;
                if let Some(seq) = event["seq"].as_i64() {
                    self.draw(&place, &event).await?;
                    (self.link.drawn.seq, self.link.drawn.parts) = (seq, 0);
                    self.save().await?;
                }
            }
        }
    }

    /// A conversation that began elsewhere is taken up at its checklist and its open card.
    async fn greet(&mut self, chat: &Chat, place: &Place<'_>, name: &str) -> Result<()> {
        let mut posts = vec![draw::greeting(place, name, &chat.suggestions().await?)];
        let mut card = None;
        if self.link.drawn.seq > 0 {
            let checklist = chat.checklist().await?;
            posts.push(draw::checklist(place, &checklist));
            card = chat.open_card().await?;
            posts.extend(card.iter().map(|card| draw::card(place, card)));
        }
        let ts = self.post("greeting", posts).await?;
        self.note_card(card, ts);
        (self.link.drawn.is_greeted, self.link.drawn.parts) = (true, 0);
        self.save().await
    }

    async fn draw(&mut self, place: &Place<'_>, event: &Value) -> Result<()> {
        let (key, shown) = (event["seq"].to_string(), self.link.drawn.card.clone());
        let shown = shown.filter(|card| event["cardId"] == card.id);
        match (event["type"].as_str().unwrap_or_default(), shown) {
            ("message", _) => drop(self.post(&key, draw::message(place, &Deserialize::deserialize(event)?)).await?),
            ("tool", _) => drop(self.post(&key, draw::outcome(place, event).into_iter().collect()).await?),
            ("rows", _) => drop(self.post(&key, vec![draw::rows(place, &Deserialize::deserialize(event)?)]).await?),
            ("card", None) => {
                let card = Card::deserialize(event)?;
                let ts = self.post(&key, vec![draw::card(place, &card)]).await?;
                self.note_card(Some(card), ts);
            }
            ("cardClosed", Some(card)) => {
                let Post { fallback, blocks } =
                    draw::closed(&card.title, event["outcome"].as_str().unwrap_or_default());
                let body = json!({ "channel": self.link.channel, "ts": card.ts, "text": fallback, "blocks": blocks });
                // The person may have deleted it.
                self.api.call("chat.update", body).await?.ok();
                self.link.drawn.card = None;
            }
            ("progress", _) => {
                let checklist = Checklist::deserialize(event)?;
                let tally = Some((checklist.working, checklist.total));
                if self.link.drawn.tally != tally {
                    self.post(&key, vec![draw::checklist(place, &checklist)]).await?;
                    self.link.drawn.tally = tally;
                }
            }
            ("turnEnd", _) if event["id"].as_str().is_some_and(|id| id.starts_with(super::FRAME_PREFIX)) => {
                let thread = event["id"].as_str().and_then(|id| Some(id.split_once('@')?.1));
                self.api.show_busy(&self.link.channel, thread, false).await;
            }
            _ => {}
        }
        Ok(())
    }

    fn note_card(&mut self, card: Option<Card>, ts: Option<String>) {
        self.link.drawn.card = card.zip(ts).map(|(card, ts)| PostedCard { id: card.card_id, title: card.title, ts });
    }

    /// Posts those that are not posted yet, and gives the last one's `ts`. The caller's next save records that one.
    async fn post(&mut self, key: &str, posts: Vec<Post>) -> Result<Option<String>> {
        let mut ts = None;
        for (part, post) in posts.into_iter().enumerate().skip(self.link.drawn.parts) {
            let mark = format!("{}.{key}.{part}", self.link.visit_id);
            ts = if self.link.drawn.in_doubt { self.find(&mark).await? } else { None };
            if ts.is_none() {
                self.follow_thread().await?;
                let drawn = &mut self.link.drawn;
                (drawn.parts, drawn.in_doubt, drawn.thread_ts) = (part, true, self.link.thread_ts.clone());
                self.save().await?;
                ts = self.send(post, &mark).await?;
            }
            self.link.drawn.in_doubt = false;
        }
        Ok(ts)
    }

    async fn send(&self, post: Post, mark: &str) -> Result<Option<String>> {
        let (channel, thread) = (&self.link.channel, self.link.thread_ts.as_deref());
        match self.api.post(channel, thread, &post.marked(mark)).await? {
            Ok(ts) => Ok(Some(ts)),
            Err(code) if UNREACHABLE.contains(&code.as_str()) => {
                self.link.abandon(&self.api.app).await?;
                Err(Error::conflict("The app can no longer write to this person."))
            }
            // One message that Slack will never take must not hold up the rest.
            Err(_) => Ok(self.api.post(channel, None, &draw::refused(&self.api.app).marked(mark)).await?.ok()),
        }
    }

    /// Slack takes no idempotency key, so after a lost reply or a crash its history says whether a message arrived.
    async fn find(&self, mark: &str) -> Result<Option<String>> {
        let mut query = vec![("channel", self.link.channel.as_str()), ("limit", "999")];
        let thread = self.link.drawn.thread_ts.as_deref();
        query.extend(thread.map(|thread| ("ts", thread)));
        let method = if thread.is_some() { "conversations.replies" } else { "conversations.history" };
        let history = self.api.get(method, &query).await?.unwrap_or_default();
        let mut messages = history["messages"].as_array().into_iter().flatten();
        let found = messages.find(|message| message["blocks"][0]["block_id"] == mark);
        Ok(found.and_then(|message| Some(message["ts"].as_str()?.to_owned())))
    }

    async fn follow_thread(&mut self) -> Result<()> {
        let stored = self.link.reread(&self.api.app).await?;
        self.link.thread_ts = stored.ok_or_else(|| Error::conflict("The link has ended or moved on."))?.thread_ts;
        Ok(())
    }

    async fn save(&self) -> Result<()> {
        self.link.save_cursor(&self.api.app, &self.job).await
    }
}
