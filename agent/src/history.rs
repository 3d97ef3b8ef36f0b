//! Stored events as one reader gets them: in their language, and from the end of a long conversation backwards.

use fos_core::action::Store;
use fos_core::conversation::StoredEvent;
use fos_core::language::{Locale, Wording};
use fos_core::{Result, wording};
use serde::Deserialize;
use serde_json::Value;

use crate::protocol::{Event, Message, Speaker};
use crate::state::State;
use crate::{Chat, progress};

const PAGE: i64 = 200;
const PROGRESS: &str = r#"{"type":"progress""#;
const CARD: &str = r#"{"type":"card","#;

/// Whether a replay has had what a surface needs to show the present. One that starts late may not have.
#[derive(Default)]
pub(crate) struct Replayed {
    checklist: bool,
    card: bool,
    /// Anything but a checklist.
    entry: bool,
}

impl Replayed {
    pub fn note(&mut self, frame: &str) {
        self.checklist |= frame.starts_with(PROGRESS);
        self.card |= frame.starts_with(CARD);
        self.entry |= !frame.starts_with(PROGRESS);
    }
}

impl Chat {
    /// A `history` frame with some of the events before `before`, oldest first. Its own `before` asks for the next
    /// ones, and is left out at the start of the conversation.
    pub async fn history(&self, before: i64) -> Result<String> {
        let (mut store, after) = (self.store().await?, before.saturating_sub(PAGE + 1).max(0));
        let events =
            self.conversation.events_in(store.read().await?, after, before.saturating_sub(1), usize::MAX).await?;
        let more = self.earlier_than(&mut store, after + 1).await?.map(|before| format!(r#","before":{before}"#));
        let mut frames = draw(&mut store, events).await?;
        frames.retain(|frame| !frame.starts_with(PROGRESS));
        Ok(format!(r#"{{"type":"history","events":[{}]{}}}"#, frames.join(","), more.unwrap_or_default()))
    }

    /// `seq` itself, if any event comes before it.
    pub(crate) async fn earlier_than(&self, store: &mut Store, seq: i64) -> Result<Option<i64>> {
        Ok(self.conversation.events_in(store.read().await?, 0, seq - 1, 1).await?.first().map(|_| seq))
    }

    /// The checklist and the open card, with no `seq`, where the replay has not had them. A chat that retention has
    /// emptied says so.
    pub(crate) async fn present(&self, replayed: &Replayed, has_earlier: bool) -> Result<Vec<String>> {
        let (mut store, mut events) = (self.store().await?, Vec::new());
        if !replayed.entry && !has_earlier {
            let scope = store.scope().clone();
            let text = Locale::of_person(store.app(), &scope).say(&wording!("chat-expired"));
            events.push(Event::Message(Message::new(Speaker::Notice, text)));
        }
        if !replayed.checklist {
            events.push(Event::Progress(progress::read_in(&self.app, &mut store, &self.conversation).await?));
        }
        if !replayed.card {
            let open = self.conversation.snapshot_in::<State>(store.read().await?).await?.state.card;
            events.extend(open.map(|open| Event::Card(Box::new(open.card))));
        }
        events.iter().map(|event| Ok(serde_json::to_string(event)?)).collect()
    }
}

/// The frames, each with the text of its wording in the reader's language.
pub(crate) async fn draw(store: &mut Store, events: Vec<StoredEvent>) -> Result<Vec<String>> {
    let mut frames: Vec<String> = events.into_iter().map(|event| event.body).collect();
    // Quotes within a text are escaped, so nobody can type this.
    let worded: Vec<_> = frames.iter_mut().filter(|frame| frame.contains(r#""wording":{"#)).collect();
    if !worded.is_empty() {
        let scope = store.scope().clone();
        let locale = Locale::of_person(store.app(), &scope);
        for frame in worded {
            let mut event: Value = serde_json::from_str(frame)?;
            if let Ok(wording) = Wording::deserialize(&event["wording"]) {
                event["text"] = locale.say(&wording).into();
                *frame = event.to_string();
            }
        }
    }
    Ok(frames)
}
