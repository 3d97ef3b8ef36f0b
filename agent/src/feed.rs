//! The frames that one open surface is to draw: the log from where it left off, then whatever happens.

use std::time::Duration;

use fos_core::action::Store;
use fos_core::language::Locale;
use fos_core::signals::{Notice, Signal, Subscription, Topic};
use fos_core::{AccountId, Result};
use fos_setup::concierge_model::ConciergeModel;
use serde::de::IgnoredAny;
use serde_json::json;
use tokio::time::Instant;

use crate::history::{self, Replayed};
use crate::protocol::Passing;
use crate::state::State;
use crate::{Chat, today};

const PAGE: usize = 100;
/// Catches what no signal tells of: an expired sign-in, or a node that died before it could signal.
const RECHECK: Duration = Duration::from_secs(30);

pub struct Feed {
    chat: Chat,
    signals: Subscription,
    /// The client whose card was drawn last, since its people may do what the card asks.
    client: Option<(AccountId, Subscription)>,
    sent: i64,
    /// Events up to here are known to exist.
    stored: i64,
    opening: Option<Box<Opening>>,
    /// No event has been left out.
    is_whole: bool,
    guided: bool,
    has_clients: bool,
    /// Something changed that the conversation has not caught up with.
    behind: bool,
    recheck_at: Instant,
}

/// What is still to be sent, after the replay.
struct Opening {
    earlier: Option<i64>,
    /// `None` for a surface that resumes, and so has the present already.
    replayed: Option<Replayed>,
    busy: bool,
    /// A person's own socket, which is told what needs them today.
    is_watched: bool,
    suggestions: Vec<String>,
}

/// A reason to call [`Feed::frames`].
pub struct Wake(Reason);

enum Reason {
    Backlog,
    Notice(Notice),
    Recheck,
}

impl Chat {
    /// Replays the events after `after`, sends `ready`, and follows from there.
    pub async fn feed(&self, after: i64) -> Result<Feed> {
        self.follow(after, i64::MAX, false).await
    }

    /// As [`Chat::feed`], but with no `after` it replays only the `last` events. An `earlier` frame then says from
    /// where [`Chat::history`] goes on. A `today` frame comes before `ready`, where there is one.
    pub async fn feed_of_last(&self, after: i64, last: i64) -> Result<Feed> {
        self.follow(after, last, true).await
    }

    async fn follow(&self, after: i64, last: i64, is_watched: bool) -> Result<Feed> {
        let scope = self.scope().await?;
        let mut topics =
            vec![Topic::Conversation(self.conversation.id().clone()), Topic::Children(scope.account_id().clone())];
        topics.extend(scope.lineage().map(|account| Topic::Account(account.id.clone())));
        let signals = self.app.signals().subscribe(topics);
        let behind = !self.catch_up(self.store().await?).await?;
        let mut store = self.store().await?;
        let now = self.conversation.snapshot_in::<IgnoredAny>(store.read().await?).await?;
        let sent = if after > 0 { after.min(now.last_seq) } else { now.last_seq.saturating_sub(last).max(0) };
        let earlier = if after <= 0 && sent > 0 { self.earlier_than(&mut store, sent + 1).await? } else { None };
        let guided = is_guided(&mut store).await?;
        let opening = Opening {
            earlier,
            replayed: (after <= 0).then(Replayed::default),
            busy: now.busy,
            is_watched,
            suggestions: today::suggestions(&scope, guided, &Locale::of_person(&self.app, &scope)),
        };
        Ok(Feed {
            chat: self.clone(),
            signals,
            client: None,
            sent,
            stored: now.last_seq,
            opening: Some(Box::new(opening)),
            is_whole: sent == 0,
            guided,
            has_clients: crate::toolbox::has_clients(&scope),
            behind,
            recheck_at: Instant::now() + RECHECK,
        })
    }
}

pub(crate) async fn is_guided(store: &mut Store) -> Result<bool> {
    Ok(!matches!(ConciergeModel::load(store).await?, ConciergeModel::Ready(_)))
}

impl Feed {
    /// Safe to cancel.
    pub async fn wake(&mut self) -> Wake {
        if self.sent < self.stored || self.opening.is_some() {
            return Wake(Reason::Backlog);
        }
        tokio::select! {
            notice = self.signals.next() => Wake(Reason::Notice(notice)),
            Some(notice) = async { Some(self.client.as_mut()?.1.next().await) } => Wake(Reason::Notice(notice)),
            () = tokio::time::sleep_until(self.recheck_at) => Wake(Reason::Recheck),
        }
    }

    /// JSON frames, perhaps none. An error means that the person may no longer read on.
    pub async fn frames(&mut self, Wake(reason): Wake) -> Result<Vec<String>> {
        match reason {
            Reason::Backlog => self.read_on().await,
            Reason::Recheck => self.look_again().await,
            Reason::Notice(Notice::Missed) => self.refresh().await,
            Reason::Notice(Notice::Signal(signal)) => match &*signal {
                Signal::Delta { text: Some(text), .. } => Ok(vec![Passing::Delta { text }.frame()]),
                Signal::Delta { text: None, .. } => Ok(vec![Passing::DeltaReset.frame()]),
                Signal::Events { seq, .. } => {
                    self.stored = self.stored.max(*seq);
                    self.read_on().await
                }
                _ => self.refresh().await,
            },
        }
    }

    async fn watch_client(&mut self) -> Result<()> {
        let mut store = self.chat.store().await?;
        let state = self.chat.conversation.snapshot_in::<State>(store.read().await?).await?.state;
        let client = state.card.as_ref().and_then(|open| open.client(store.scope().account_id()));
        if let Some(id) = client.filter(|id| self.client.as_ref().is_none_or(|(watched, _)| watched != *id)) {
            self.client = Some((id.clone(), self.chat.app.signals().subscribe(vec![Topic::Account(id.clone())])));
            self.behind = !self.chat.catch_up(store).await?;
        }
        Ok(())
    }

    async fn read_on(&mut self) -> Result<Vec<String>> {
        let (chat, mut frames, is_opening) = (&self.chat, Vec::new(), self.opening.is_some());
        if self.sent < self.stored {
            let mut store = chat.store().await?;
            let events = chat.conversation.events_in(store.read().await?, self.sent, self.stored, PAGE).await?;
            // Retention may have deleted the first ones.
            self.is_whole &= events.first().is_some_and(|first| first.seq == self.sent + 1);
            self.sent = events.last().map_or(self.stored, |event| event.seq);
            frames = history::draw(&mut store, events).await?;
            if self.behind {
                self.behind = !Box::pin(chat.catch_up(store)).await?;
            }
        }
        if let Some(replayed) = self.opening.as_mut().and_then(|opening| opening.replayed.as_mut()) {
            frames.iter().for_each(|frame| replayed.note(frame));
        }
        if let Some(opening) = self.opening.take_if(|_| self.sent == self.stored) {
            if let Some(replayed) = opening.replayed.filter(|_| !self.is_whole) {
                frames.extend(Box::pin(chat.present(&replayed, opening.earlier.is_some())).await?);
            }
            frames.extend(opening.earlier.map(|before| json!({ "type": "earlier", "before": before }).to_string()));
            if opening.is_watched
                && let Some(today) = Box::pin(chat.today()).await?
            {
                frames.push(json!({ "type": "today", "title": today.title, "rows": today.rows }).to_string());
            }
            let mut ready = serde_json::to_value(Passing::Ready { busy: opening.busy, guided: self.guided })?;
            ready["suggestions"] = opening.suggestions.into();
            ready["language"] = Locale::current().tag().into();
            frames.push(ready.to_string());
        }
        if self.has_clients && (is_opening || frames.iter().any(|frame| frame.contains(r#""type":"card""#))) {
            Box::pin(self.watch_client()).await?;
        }
        Ok(frames)
    }

    async fn look_again(&mut self) -> Result<Vec<String>> {
        self.recheck_at = Instant::now() + RECHECK;
        let conversation = &self.chat.conversation;
        self.stored = conversation.snapshot_in::<IgnoredAny>(self.chat.store().await?.read().await?).await?.last_seq;
        self.read_on().await
    }

    async fn refresh(&mut self) -> Result<Vec<String>> {
        self.behind = !self.chat.catch_up(self.chat.store().await?).await?;
        // Signals may have been lost, but those still waiting come first, so that deltas keep their place.
        self.recheck_at = self.recheck_at.min(Instant::now() + Duration::from_secs(1));
        let guided = is_guided(&mut self.chat.store().await?).await?;
        let changed = std::mem::replace(&mut self.guided, guided) != guided;
        Ok(changed.then(|| Passing::Mode { guided }.frame()).into_iter().collect())
    }
}
