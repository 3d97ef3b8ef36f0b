//! What the model is sent. The prompt and tools stay the same through a context, and its history only grows: thinking
//! blocks and the prompt cache both depend on that. State therefore goes in as appended notes.

use std::time::Duration;

use fos_catalog::model::{Message, ModelRequest};
use fos_core::conversation::Writer;
use fos_core::{HOUR, Result};

use super::Turn;
use super::offer::Offer;
use crate::state::State;

/// Thinking counts against it too.
const MAX_TOKENS: u64 = 8_192;
/// Bytes of stored history, roughly 50,000 tokens.
const HISTORY_BUDGET: usize = 200_000;
/// How much of the log a fresh context is told of.
pub(super) const RECENT_EVENTS: i64 = 30;
/// After this long a pause, a context that holds other people's words is dropped, so that small changes need no approval
/// again. A provider's cache of it is gone by then.
const EXPOSED_FOR: Duration = HOUR;

pub(super) struct Context {
    offer: Offer,
    messages: Vec<Message>,
    /// How many of the messages are stored, if the stored history needs a change.
    unsaved_from: Option<usize>,
    /// How many messages the stored history has.
    stored: usize,
}

impl Context {
    /// Empty where the stored one has outgrown its budget or cannot be read.
    pub fn of(stored: &[String], offer: Offer) -> Self {
        let fits = stored.iter().map(String::len).sum::<usize>() <= HISTORY_BUDGET;
        let messages: Option<_> = stored.iter().map(|json| serde_json::from_str(json).ok().filter(|_| fits)).collect();
        let unsaved_from = messages.is_none().then_some(0);
        Self { offer, messages: messages.unwrap_or_default(), unsaved_from, stored: stored.len() }
    }

    pub fn is_fresh(&self) -> bool {
        self.messages.is_empty()
    }

    pub fn clear(&mut self) {
        (self.messages, self.unsaved_from) = (Vec::new(), Some(0));
    }

    pub fn extend(&mut self, messages: impl IntoIterator<Item = Message>) {
        self.unsaved_from.get_or_insert(self.messages.len());
        self.messages.extend(messages);
    }

    pub fn request(&self, news: &[Message]) -> ModelRequest {
        let history = self.messages.iter().chain(news).cloned().collect();
        let Offer { prompt, tools } = self.offer.clone();
        ModelRequest { system: prompt.to_string(), tools, history, max_tokens: MAX_TOKENS }
    }

    pub async fn save(&mut self, writer: &mut Writer<State>) -> Result<()> {
        let Some(kept) = self.unsaved_from.take() else {
            return Ok(());
        };
        let added: Vec<_> = self.messages.iter().skip(kept).map(serde_json::to_string).collect::<Result<_, _>>()?;
        if std::mem::replace(&mut self.stored, self.messages.len()) == kept {
            return writer.add_to_model_context(kept, &added).await;
        }
        writer.extend_model_context(kept, &added).await
    }
}

impl Turn<'_> {
    pub(super) async fn context(&mut self) -> Result<&mut Context> {
        let context = match self.context.take() {
            Some(context) => context,
            None => {
                let stored = self.chat.conversation.model_context(self.app).await?;
                Context::of(&stored, self.offers.to(self.app, &self.scope))
            }
        };
        Ok(self.context.insert(context))
    }

    /// Starts afresh if the context was made for another model, role or release.
    pub(super) async fn bind_context(&mut self, model: &str) -> Result<()> {
        let Offer { prompt, tools } = &self.context().await?.offer;
        let basis = format!("{model} {prompt} {}", tools.digest());
        let digest = self.app.vault().digest(self.scope.role().label(), &basis);
        let has_rested = self.memory.replied_at.is_some_and(|at| self.app.now().since(at) >= EXPOSED_FOR);
        if self.memory.context != digest || self.memory.exposed && has_rested {
            self.memory.context = digest;
            self.context().await?.clear();
        }
        Ok(())
    }
}
