//! The model driver: one streamed call to a language model, on Anthropic's wire or OpenAI's.
//!
//! This is the only place that builds rig clients. It takes everything from its [`Endpoint`] and
//! reads no environment variable.

mod endpoint;
mod fault;
mod history;
mod reply;
mod toolset;
mod transport;

use std::{sync::Arc, time::Duration};

use futures::StreamExt;
use rig_core::{
    DynModel,
    completion::{CompletionRequest, ToolDefinition},
    message::ToolName,
    operation::Completion,
    providers::{
        anthropic::{AnthropicConfig, ToolInputStreaming},
        openai::{OpenAIConfig, wire::Dialect},
    },
    streaming::{Item, StreamEvent},
};
use secrecy::ExposeSecret;
use serde_json::{Value, json};

pub use endpoint::{Endpoint, UnknownWire, Wire};
pub use fault::{FaultCause, FaultKind, ModelFault};
pub use history::{ToolAnswer, assistant_message, tool_answers, user_message};
pub use reply::{Reply, ToolCall};
pub use rig_core::message::Message;
pub use toolset::{ToolSpec, Toolset};
use transport::Transport;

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
}

impl Model {
    pub fn new(endpoint: Endpoint, http: reqwest::Client) -> Model {
        Model::with_limits(endpoint, http, Limits::default())
    }

    pub fn with_limits(endpoint: Endpoint, http: reqwest::Client, limits: Limits) -> Model {
        Model { endpoint: Arc::new(endpoint), http, limits }
    }

    fn client(&self, tools: Toolset) -> DynModel<Completion> {
        let Model { endpoint, http, limits } = self.clone();
        let transport = Transport { http, endpoint: Arc::clone(&endpoint), limits, tools };
        let key = endpoint.api_key.expose_secret();
        let base_url = endpoint.base_url.as_str().trim_end_matches('/');
        match endpoint.wire {
            Wire::Anthropic => {
                let config = AnthropicConfig::new(key).with_base_url(base_url);
                let mut model = config.connect(transport).completion(&endpoint.model);
                // Nobody watches arguments arrive, and buffered ones are always whole JSON.
                model.wire = model.wire.with_prompt_caching().with_tool_input_streaming(ToolInputStreaming::Off);
                model.erase()
            }
            Wire::OpenAi | Wire::OpenAiCompatible => {
                // A neutral dialect, so that the request does not depend on which ids rig knows.
                let mut dialect = Dialect::gateway(endpoint.wire.as_str(), "", "");
                dialect.quirks.done_without_finish_reason = endpoint.wire == Wire::OpenAiCompatible;
                let config = OpenAIConfig::with_key(&dialect, key).with_base_url(base_url);
                config.connect(transport).chat(&endpoint.model).erase()
            }
        }
    }

    /// The wire and the model's id. A stored history belongs to one of these.
    pub fn id(&self) -> String {
        format!("{}/{}", self.endpoint.wire, self.endpoint.model)
    }

    /// One streamed call, with no retries, capped in silence, total time and size.
    /// Dropping the future cancels it.
    pub async fn reply(
        &self,
        request: ModelRequest,
        on_text: &mut (dyn FnMut(&str) + Send),
    ) -> Result<Reply, ModelFault> {
        let outcome = tokio::time::timeout(self.limits.total, self.stream(request, on_text)).await;
        outcome
            .unwrap_or_else(|_| Err(ModelFault::unreachable("The model took too long to finish its reply.")))
            .map_err(|fault| fault.without_secrets(&self.endpoint))
    }

    async fn stream(&self, request: ModelRequest, on_text: &mut (dyn FnMut(&str) + Send)) -> Result<Reply, ModelFault> {
        let sent = reply::Sent::of(&request);
        let mut stream = self.client(request.tools.clone()).stream(self.completion_request(request)?)?;
        while let Some(item) = stream.next().await {
            if let Item::Event(StreamEvent::Text { text, .. }) = item?
                && !text.is_empty()
            {
                on_text(&text);
            }
        }
        Reply::read(stream.finish().await?, sent)
    }

    fn completion_request(&self, request: ModelRequest) -> Result<CompletionRequest, ModelFault> {
        let ModelRequest { system, tools, history, max_tokens } = request;
        if !matches!(history.last(), Some(Message::User { .. })) {
            return Err(ModelFault::bad_history("The history must end with a user message or tool answers."));
        }
        let mut completion = CompletionRequest::from(history);
        if !system.trim().is_empty() {
            completion.chat_history.insert(0, Message::system(system));
        }
        if let Some(tool) = tools.last().cloned() {
            let name = ToolName::new(tool.name).map_err(|_| ModelFault::bad_history("A tool has no name."))?;
            completion.tools.push(ToolDefinition::new(name, tool.description, tool.parameters));
        }

        let mut extra = serde_json::Map::new();
        match self.endpoint.wire {
            // OpenAI's reasoning models refuse the old name, and local servers ignore the new one.
            Wire::OpenAi => drop(extra.insert("max_completion_tokens".into(), json!(max_tokens))),
            Wire::Anthropic | Wire::OpenAiCompatible => completion.max_tokens = Some(max_tokens),
        }
        if !completion.tools.is_empty() && self.endpoint.tools_need_reasoning_off() {
            extra.insert("reasoning_effort".into(), json!("none"));
        }
        completion.additional_params = (!extra.is_empty()).then_some(Value::Object(extra));
        // Local servers invent finish reasons; Anthropic's unknown ones mean "throw this away".
        Ok(completion.accept_unknown_finish_reasons(self.endpoint.wire == Wire::OpenAiCompatible))
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Model").field(&self.id()).finish()
    }
}
