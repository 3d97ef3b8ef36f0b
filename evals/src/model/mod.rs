//! Mock language models, faked at the HTTP boundary in both wire formats.
//!
//! A mock refuses what the real API refuses, plays its script, and then behaves like a good concierge.

mod adding;
mod anthropic;
mod asking;
mod brain;
mod deploying;
mod openai;
mod relay;
mod rules;
mod script;

use std::{collections::VecDeque, sync::Arc, time::Duration};

use anyhow::{Context, Result};
use fos_catalog::model::{Endpoint, Wire};
use serde_json::Value;
use tokio::sync::watch;
use url::Url;
use wiremock::{
    Mock, MockServer, Request, Respond, ResponseTemplate,
    matchers::{method, path},
};

pub use relay::Relay;
pub use script::{Call, Fault, Scripted};

use crate::{PATIENCE, world::World};

/// The key that a mock accepts.
pub const MOCK_KEY: &str = "mock-model-key-7Hq2Lw9Xc4Vb";

/// A request that a mock received.
#[derive(Clone, Debug)]
pub struct Received {
    pub body: Value,
    /// Why the real API would have answered 400, as the mock did.
    pub refused: Option<String>,
}

/// One part of a conversation, whichever wire carried it.
#[derive(Debug)]
enum Entry {
    User(String),
    Assistant,
    ToolResult { text: String, is_error: bool },
}

/// What a model has before it.
pub struct Shown<'a> {
    pub body: &'a Value,
    /// The server's notes, the person's messages and the tools' results, oldest first.
    pub texts: Vec<&'a str>,
}

impl<'a> Shown<'a> {
    fn of(body: &'a Value, entries: &'a [Entry]) -> Self {
        let texts = entries.iter().filter_map(|entry| match entry {
            Entry::User(text) | Entry::ToolResult { text, .. } => Some(text.as_str()),
            Entry::Assistant => None,
        });
        Shown { body, texts: texts.collect() }
    }
}

type Rule = Box<dyn FnMut(&Shown<'_>) -> Option<Scripted> + Send + Sync>;

#[derive(Default)]
struct Tape {
    rule: Option<Rule>,
    script: VecDeque<Scripted>,
    received: Vec<Received>,
}

pub struct MockModel {
    responder: Responder,
    base_url: Url,
    _server: Option<MockServer>,
}

impl MockModel {
    pub async fn start(wire: Wire) -> Result<MockModel> {
        let server = MockServer::builder().disable_request_recording().start().await;
        let mock = MockModel::mount(&server, "", wire, MOCK_KEY).await?;
        Ok(MockModel { _server: Some(server), ..mock })
    }

    /// Serves under `prefix` on another mock's server, ahead of whatever is mounted there.
    pub async fn mount(server: &MockServer, prefix: &str, wire: Wire, key: &str) -> Result<MockModel> {
        let (base, route) = match wire {
            Wire::Anthropic => (prefix.to_owned(), "/v1/messages"),
            Wire::OpenAi | Wire::OpenAiCompatible => (format!("{prefix}/v1"), "/chat/completions"),
        };
        let responder = Responder { wire, key: key.to_owned(), tape: Arc::new(watch::Sender::default()) };
        Mock::given(method("POST"))
            .and(path(format!("{base}{route}")))
            .respond_with(responder.clone())
            .with_priority(1)
            .mount(server)
            .await;
        Ok(MockModel { responder, base_url: format!("{}{base}", server.uri()).parse()?, _server: None })
    }

    /// Answers for the good key of an AI module that speaks this wire. Returns that module's slug too.
    pub async fn behind_module(world: &World, wire: Wire) -> Result<(&'static str, MockModel)> {
        let (slug, prefix, wire) = match wire {
            Wire::Anthropic => ("anthropic", "/api.anthropic.com", wire),
            Wire::OpenAi | Wire::OpenAiCompatible => ("openrouter", "/openrouter.ai/api", Wire::OpenAiCompatible),
        };
        let key = &world.providers.good_values(slug)["apiKey"];
        Ok((slug, MockModel::mount(world.providers.server(), prefix, wire, key).await?))
    }

    pub fn endpoint(&self) -> Endpoint {
        let Responder { wire, key, .. } = &self.responder;
        let model = match wire {
            Wire::Anthropic => "claude-sonnet-5-5",
            Wire::OpenAi => "gpt-6-sol",
            Wire::OpenAiCompatible => "local-model",
        };
        Endpoint {
            wire: *wire,
            api_key: key.as_str().into(),
            base_url: self.base_url.clone(),
            model: model.to_owned(),
            headers: Vec::new(),
        }
    }

    /// Queues replies for the next requests.
    pub fn play(&self, script: impl IntoIterator<Item = Scripted>) {
        self.responder.tape.send_modify(|tape| tape.script.extend(script));
    }

    /// From now on, `rule` makes each reply from the request's body, in place of the script.
    pub fn answer_by(&self, rule: impl Fn(&Value) -> Scripted + Send + Sync + 'static) {
        self.think_with(move |shown| Some(rule(shown.body)));
    }

    /// From now on, `rule` is asked for each reply before the script is.
    pub fn think_with(&self, rule: impl FnMut(&Shown<'_>) -> Option<Scripted> + Send + Sync + 'static) {
        self.responder.tape.send_modify(|tape| tape.rule = Some(Box::new(rule)));
    }

    /// Empties the script, and returns the replies that were never asked for.
    pub fn take_unplayed(&self) -> Vec<Scripted> {
        let mut unplayed = Vec::new();
        self.responder.tape.send_modify(|tape| unplayed.extend(tape.script.drain(..)));
        unplayed
    }

    pub fn requests(&self) -> Vec<Received> {
        self.responder.tape.borrow().received.clone()
    }

    pub fn calls(&self) -> usize {
        self.responder.tape.borrow().received.len()
    }

    /// Why requests were refused as invalid. Scripted faults are not among them.
    pub fn refusals(&self) -> Vec<String> {
        self.responder.tape.borrow().received.iter().filter_map(|request| request.refused.clone()).collect()
    }

    /// Waits until `count` requests have arrived in all, answered or not.
    pub async fn wait_for_calls(&self, count: usize) -> Result<()> {
        let mut tape = self.responder.tape.subscribe();
        let arrived = tokio::time::timeout(PATIENCE, tape.wait_for(|tape| tape.received.len() >= count)).await;
        arrived.with_context(|| format!("the model never got request {count}"))??;
        Ok(())
    }
}

#[derive(Clone)]
struct Responder {
    wire: Wire,
    key: String,
    tape: Arc<watch::Sender<Tape>>,
}

impl Respond for Responder {
    fn respond(&self, request: &Request) -> ResponseTemplate {
        let body: Value = serde_json::from_slice(&request.body).unwrap_or_default();
        let header = |name| request.headers.get(name).and_then(|value| value.to_str().ok());
        let key = header("x-api-key").or_else(|| header("authorization")?.strip_prefix("Bearer "));
        let conversation = match self.wire {
            Wire::Anthropic if header("anthropic-version").is_none() => Err("anthropic-version is required".to_owned()),
            Wire::Anthropic => anthropic::read(&body),
            Wire::OpenAi | Wire::OpenAiCompatible => openai::read(&body, self.wire),
        };

        let mut response = ResponseTemplate::new(500);
        self.tape.send_modify(|tape| {
            response = match &conversation {
                _ if key != Some(&self.key) => self.answer(&Scripted::fault(Fault::BadKey), &body, 0),
                Err(reason) if self.wire == Wire::Anthropic => anthropic::invalid(reason),
                Err(reason) => openai::invalid(reason),
                Ok(entries) => {
                    let ruled = tape.rule.as_mut().and_then(|rule| rule(&Shown::of(&body, entries)));
                    let reply = ruled.unwrap_or_else(|| script::next(&mut tape.script)).filled_in(entries);
                    self.answer(&reply, &body, tape.received.len()).set_delay(Duration::from_millis(reply.delay_ms))
                }
            };
            tape.received.push(Received { body, refused: conversation.err() });
        });
        response
    }
}

impl Responder {
    /// `serial` keeps call ids unique.
    fn answer(&self, reply: &Scripted, request: &Value, serial: usize) -> ResponseTemplate {
        match self.wire {
            Wire::Anthropic => anthropic::answer(reply, request, serial),
            Wire::OpenAi | Wire::OpenAiCompatible => openai::answer(reply, request, serial),
        }
    }
}

fn event_stream(body: String) -> ResponseTemplate {
    ResponseTemplate::new(200).set_body_raw(body, "text/event-stream")
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn text_of(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}
