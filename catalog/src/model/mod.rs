//! The model driver: one streamed call to a language model, on Anthropic's wire or OpenAI's.
//!
//! This is the only place that builds rig clients. It takes everything from its [`Endpoint`] and
//! reads no environment variable.

mod endpoint;
mod fault;
mod habits;
mod history;
mod probe;
mod reasoning;
mod reply;
mod request;
mod toolset;
mod transport;

use std::{
    sync::{Arc, OnceLock},
    time::Duration,
};

use futures::StreamExt;
use rig_core::streaming::{Item, StreamEvent};

pub use endpoint::{Endpoint, UnknownWire, Wire};
pub use fault::{FaultCause, FaultKind, ModelFault};
use fos_language::english;
use habits::Habits;
pub(crate) use habits::KnownHabits;
pub use history::{ToolAnswer, assistant_message, tool_answers, user_message, user_message_with};
pub use probe::Probe;
pub use reply::{Reply, ToolCall};
use request::Api;
pub use rig_core::message::Message;
pub use toolset::{ToolSpec, Toolset};
pub use transport::clock_ahead;

/// An output limit that small and old models take too.
const MODEST_MAX_TOKENS: u64 = 2_048;

#[derive(Clone, Debug)]
pub struct ModelRequest {
    pub system: String,
    pub tools: Toolset,
    /// Ends with a user message or tool answers. Neighbouring ones are sent as one turn.
    pub history: Vec<Message>,
    /// Thinking counts against this too.
    pub max_tokens: u64,
}

/// The caps on one call.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The longest wait for the next bytes.
    pub silence: Duration,
    pub total: Duration,
    /// The size of the whole event stream, which is many times that of its text.
    pub bytes: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { silence: Duration::from_secs(60), total: Duration::from_secs(180), bytes: 8 << 20 }
    }
}

#[derive(Clone)]
pub struct Model {
    endpoint: Arc<Endpoint>,
    http: reqwest::Client,
    limits: Limits,
    habits: KnownHabits,
    /// Filled in for a probe.
    clock_ahead: Option<Arc<OnceLock<i64>>>,
}

impl Model {
    pub fn new(endpoint: Endpoint, http: reqwest::Client) -> Model {
        Model::with_limits(endpoint, http, Limits::default())
    }

    pub fn with_limits(endpoint: Endpoint, http: reqwest::Client, limits: Limits) -> Model {
        Model { endpoint: Arc::new(endpoint), http, limits, habits: KnownHabits::default(), clock_ahead: None }
    }

    pub(crate) fn knowing(self, habits: &KnownHabits) -> Model {
        Model { habits: habits.clone(), ..self }
    }

    /// The wire and the model's id. A stored history belongs to one of these.
    pub fn id(&self) -> String {
        format!("{}/{}", self.endpoint.wire, self.endpoint.model)
    }

    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// One streamed reply, capped in silence, total time and size. It is asked for again only in another form that the
    /// provider's refusal names. Dropping the future cancels it.
    pub async fn reply(
        &self,
        request: ModelRequest,
        on_text: &mut (dyn FnMut(&str) + Send),
    ) -> Result<Reply, ModelFault> {
        self.reply_revising(request, &mut |text| text.into_iter().for_each(&mut *on_text)).await
    }

    /// As [`Model::reply`], where `None` takes back the text so far, which turned out to be reasoning.
    pub async fn reply_revising(
        &self,
        mut request: ModelRequest,
        on_text: &mut (dyn FnMut(Option<&str>) + Send),
    ) -> Result<Reply, ModelFault> {
        let asking = async {
            loop {
                let habits = self.habits.of(&self.endpoint);
                let api = match self.endpoint.wire {
                    Wire::Anthropic => Api::Messages,
                    _ if habits.needs_responses && request.tools.last().is_some() => Api::Responses,
                    _ => Api::Chat,
                };
                let may_move = api == Api::Chat && !habits.needs_responses && request.tools.last().is_some();
                match self.stream(api, habits, &request, &mut *on_text).await {
                    Err(fault)
                        if may_move && self.endpoint.tools_need_reasoning_off() && fault.asks_for_responses() =>
                    {
                        self.habits.learn(&self.endpoint, Habits { needs_responses: true, ..habits });
                    }
                    Err(fault) if request.max_tokens > MODEST_MAX_TOKENS && fault.asks_for_fewer_tokens() => {
                        request.max_tokens = MODEST_MAX_TOKENS;
                    }
                    outcome => break outcome,
                }
            }
        };
        let outcome = tokio::time::timeout(self.limits.total, asking).await;
        outcome
            .unwrap_or_else(|_| Err(ModelFault::unreachable(english!("the-model-took-too-long"))))
            .map_err(|fault| fault.without_secrets(&self.endpoint))
    }

    async fn stream(
        &self,
        api: Api,
        habits: Habits,
        request: &ModelRequest,
        on_text: &mut (dyn FnMut(Option<&str>) + Send),
    ) -> Result<Reply, ModelFault> {
        let mut stream = self.client(api, request.tools.clone()).stream(self.completion_request(api, request)?)?;
        let (mut filter, mut shown) = (reasoning::Filter::default(), 0);
        // Text is held back while it may be reasoning whose opening tag was in the prompt.
        let mut may_be_reasoning = habits.starts_reasoning;
        while let Some(item) = stream.next().await {
            match item? {
                Item::Event(StreamEvent::Text { text, .. }) => {
                    let restarts = filter.restarts;
                    filter.push(&text);
                    may_be_reasoning &= !filter.has_met_tag;
                    if filter.restarts > restarts {
                        self.habits.learn(&self.endpoint, Habits { starts_reasoning: true, ..habits });
                        if std::mem::take(&mut shown) > 0 {
                            on_text(None);
                        }
                    }
                }
                // The server has taken the reasoning out itself.
                Item::Event(StreamEvent::Reasoning { .. }) => may_be_reasoning = false,
                _ => {}
            }
            if !may_be_reasoning && filter.answer.len() > shown {
                on_text(Some(&filter.answer[shown..]));
                shown = filter.answer.len();
            }
        }
        let reply = Reply::read(stream.finish().await?, reply::Sent::of(request))?;
        if may_be_reasoning && reply.cut_off {
            return Err(ModelFault::out_of_room());
        }
        filter.finish();
        if filter.answer.len() > shown {
            on_text(Some(&filter.answer[shown..]));
        }
        Ok(reply)
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple(english!("model")).field(&self.id()).finish()
    }
}
