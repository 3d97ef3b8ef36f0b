//! The yardstick: the same turn by rig alone, with no socket, no access check and no storage.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use fos_catalog::model::{Message, ToolAnswer, tool_answers, user_message};
use futures::StreamExt;
use rig_core::completion::{CompletionRequest, ToolDefinition};
use rig_core::message::ToolName;
use rig_core::providers::anthropic::AnthropicConfig;
use rig_core::streaming::{Item, StreamEvent};
use serde_json::{Value, json};
use url::Url;

use super::QUESTION;
use super::model::{DELTAS, MODEL, TOOL};
use crate::bench::usage;

/// What a loop sends.
#[derive(Clone)]
pub struct Script {
    history: Vec<Message>,
    tools: Vec<ToolDefinition>,
    tool_result: String,
}

impl Script {
    /// One line of prompt, one tool and a one-line result: the least that a turn can be.
    pub fn smallest() -> Result<Script> {
        let schema = json!({ "type": "object", "properties": {} });
        Ok(Script {
            history: vec![Message::system("You help to set modules up."), user_message(QUESTION)],
            tools: vec![ToolDefinition::new(ToolName::new(TOOL)?, "Lists the modules.", schema)],
            tool_result: r#"{"live":0,"total":5}"#.to_owned(),
        })
    }

    /// The prompt, tools, messages and result of the server's own second request in a turn.
    pub fn like(request: &[u8]) -> Result<Script> {
        let request: Value = serde_json::from_slice(request)?;
        let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
        let text = |value: &Value| value.as_str().map(str::to_owned).context("the request has an unexpected shape");
        let mut script = Script {
            history: vec![Message::system(text(&request["system"][0]["text"])?)],
            tools: Vec::new(),
            tool_result: String::new(),
        };
        for tool in list(&request["tools"]) {
            let (name, description) = (ToolName::new(text(&tool["name"])?)?, text(&tool["description"])?);
            script.tools.push(ToolDefinition::new(name, description, tool["input_schema"].clone()));
        }
        for block in list(&request["messages"]).iter().flat_map(|message| list(&message["content"])) {
            match block["type"].as_str() {
                Some("text") => script.history.push(user_message(&text(&block["text"])?)),
                Some("tool_result") => script.tool_result = text(&block["content"][0]["text"])?,
                _ => {}
            }
        }
        ensure!(!script.tool_result.is_empty(), "the request holds no tool result");
        Ok(script)
    }

    /// The CPU that these turns take, on one thread of their own.
    pub async fn cpu(self, model: Url, turns: usize) -> Result<Duration> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        tokio::task::spawn_blocking(move || runtime.block_on(self.run(&model, turns))).await?
    }

    async fn run(&self, url: &Url, turns: usize) -> Result<Duration> {
        let config = AnthropicConfig::new("bench-key").with_base_url(url.as_str().trim_end_matches('/'));
        let model = config.connect(rig_reqwest::ReqwestClient::from(crate::world::http_client()?)).completion(MODEL);
        let before = usage::cpu("thread-self")?;
        for _ in 0..turns {
            let (mut history, mut deltas) = (self.history.clone(), 0);
            loop {
                let mut request = CompletionRequest::from(history.clone());
                (request.tools, request.max_tokens) = (self.tools.clone(), Some(8_192));
                let mut stream = model.stream(request)?;
                while let Some(item) = stream.next().await {
                    deltas +=
                        usize::from(matches!(item?, Item::Event(StreamEvent::Text { text, .. }) if !text.is_empty()));
                }
                let reply = stream.finish().await?.message().context("the reply is empty")?;
                if deltas > 0 {
                    break;
                }
                let answers =
                    tool_answers(&reply, vec![ToolAnswer { text: self.tool_result.clone(), is_error: false }]);
                history.extend([reply, answers]);
            }
            ensure!(deltas == DELTAS, "the bare loop got {deltas} deltas");
        }
        Ok(usage::cpu("thread-self")? - before)
    }
}
