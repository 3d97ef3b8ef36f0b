//! Turns what a provider sent into a reply that is safe to act on, store and replay.

use std::collections::HashSet;

use fos_language::english;
use rig_core::{
    completion::{CompletionResponse, FinishReason},
    message::{self, AssistantContent, CallId, LocalCallId, Message, StopReason, ToolResultContent, UserContent},
};
use serde_json::Value;

use super::{FaultCause, FaultKind, ModelFault, ModelRequest, reasoning::Filter};

/// A rough figure for English and JSON, used when a server reports no usage.
const BYTES_PER_TOKEN: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub struct ToolCall {
    pub name: String,
    /// A JSON object, or why the model's arguments are not one.
    pub arguments: Result<Value, String>,
}

#[derive(Clone, Debug)]
pub struct Reply {
    /// Valid to append and replay: no blank text, unique call ids, and objects as arguments.
    pub message: Message,
    /// Empty when the model only called tools.
    pub text: String,
    pub calls: Vec<ToolCall>,
    /// Input plus output, estimated if the server sends none.
    pub tokens: u64,
    /// The output limit ended it.
    pub cut_off: bool,
}

/// What reading a reply needs to know of its request.
pub(super) struct Sent {
    call_ids: HashSet<CallId>,
    bytes: usize,
}

impl Sent {
    pub(super) fn of(request: &ModelRequest) -> Sent {
        let mut sent = Sent { call_ids: HashSet::new(), bytes: request.system.len() + request.tools.bytes() };
        for message in &request.history {
            match message {
                Message::System { content } => sent.bytes += content.len(),
                Message::User { content } => sent.bytes += content.iter().map(user_size).sum::<usize>(),
                Message::Assistant(turn) => {
                    sent.bytes += turn.content.iter().map(assistant_size).sum::<usize>();
                    sent.call_ids.extend(turn.tool_calls().map(|call| call.id.clone()));
                }
            }
        }
        sent
    }
}

impl ModelRequest {
    /// A guess at its input, for a call that ended with no count.
    pub fn estimated_tokens(&self) -> u64 {
        Sent::of(self).bytes.div_ceil(BYTES_PER_TOKEN) as u64
    }
}

impl Reply {
    pub(super) fn read(response: CompletionResponse, mut sent: Sent) -> Result<Reply, ModelFault> {
        let finish = response.finish_reason().map(known_ending).transpose()?;
        if finish == Some(FinishReason::ContentFilter) {
            return Err(ModelFault::new(
                FaultKind::Refused,
                FaultCause::Refusal,
                english!("the-model-declined-to-answer"),
            ));
        }
        if let StopReason::Error(reason) | StopReason::Aborted(reason) = response.stop() {
            return Err(ModelFault::unexpected(english!("the-models-reply-failed", reason)));
        }

        let head = response.head();
        let mut blocks = response.choice;
        let bytes = sent.bytes + blocks.iter().map(assistant_size).sum::<usize>();
        let tokens = match (response.usage.input_tokens, response.usage.output_tokens) {
            (Some(input), Some(output)) if input > 0 => input.saturating_add(output),
            _ => bytes.div_ceil(BYTES_PER_TOKEN) as u64,
        };

        let is_whole = drop_reasoning(&mut blocks);
        let has_calls = blocks.iter().any(|block| matches!(block, AssistantContent::ToolCall(_)));
        let cut_off = finish == Some(FinishReason::Length) || !is_whole && !has_calls;
        // A call that was cut off can look whole, so the last one never counts.
        if cut_off && let Some(last) = blocks.iter().rposition(|block| matches!(block, AssistantContent::ToolCall(_))) {
            blocks.truncate(last);
        }
        blocks.retain(|block| !matches!(block, AssistantContent::Text(text) if text.text.trim().is_empty()));
        if !blocks.iter().any(|block| matches!(block, AssistantContent::Text(_) | AssistantContent::ToolCall(_))) {
            return Err(if cut_off {
                ModelFault::out_of_room()
            } else {
                ModelFault::unexpected(english!("the-models-reply-was-empty"))
            });
        }
        // Anthropic refuses a turn that ends in thinking.
        while cut_off && matches!(blocks.last(), Some(AssistantContent::Reasoning(_))) {
            blocks.pop();
        }

        let mut text = String::new();
        let mut calls = Vec::new();
        for block in &mut blocks {
            match block {
                AssistantContent::Text(part) => text.push_str(&part.text),
                AssistantContent::ToolCall(call) => calls.push(take_call(call, &mut sent.call_ids)),
                _ => {}
            }
        }
        let message = Message::Assistant(head.with_content(blocks));
        Ok(Reply { message, text: text.trim().to_owned(), calls, tokens, cut_off })
    }
}

/// Compatible servers pass on their models' own words for an ending. One that is not known to be good is a failure.
fn known_ending(finish: FinishReason) -> Result<FinishReason, ModelFault> {
    let FinishReason::Other(said) = finish else { return Ok(finish) };
    match said.to_lowercase().as_str() {
        "stop" | "eos_token" | "complete" | "completed" => Ok(FinishReason::Stop),
        "tool_call" | "tool_calls" | "tool_use" => Ok(FinishReason::ToolCalls),
        "length" | "max_tokens" | "max_output_tokens" => Ok(FinishReason::Length),
        "safety" | "recitation" | "sensitive" | "refusal" => Ok(FinishReason::ContentFilter),
        other if other.starts_with("content_filter") => Ok(FinishReason::ContentFilter),
        _ => Err(ModelFault::unexpected(english!("the-models-reply-failed-before", said))),
    }
}

/// False if the text ended inside reasoning.
fn drop_reasoning(blocks: &mut Vec<AssistantContent>) -> bool {
    let mut filter = Filter::default();
    for block in blocks.iter() {
        if let AssistantContent::Text(part) = block {
            filter.push(&part.text);
        }
    }
    let is_whole = filter.finish();
    let is_text = |block: &AssistantContent| matches!(block, AssistantContent::Text(_));
    if let Some(first) = blocks.iter().position(is_text).filter(|_| filter.has_met_tag) {
        blocks.retain(|block| !is_text(block));
        blocks.insert(first, AssistantContent::text(filter.answer));
    }
    is_whole
}

/// Reads a call, and mends in place whatever a provider would refuse on replay.
fn take_call(call: &mut message::ToolCall, used_ids: &mut HashSet<CallId>) -> ToolCall {
    let name = call.function.name.to_string();
    let arguments = match call.function.invalid_arguments.take() {
        None => Ok(call.function.arguments_value()),
        Some(sent) => {
            call.function.arguments.clear();
            call.native = None;
            Err(match serde_json::from_str::<Value>(&sent) {
                Ok(_) => "the arguments are JSON, but not an object".to_owned(),
                Err(error) => format!("the arguments are not valid JSON: {error}"),
            })
        }
    };
    if !used_ids.insert(call.id.clone()) {
        call.id = LocalCallId::new().into();
        call.native = None;
    }
    let is_legal = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '-';
    if name.len() > 64 || !name.chars().all(is_legal) {
        let legal: String = name.chars().take(64).map(|c| if is_legal(c) { c } else { '_' }).collect();
        if let Ok(legal) = message::ToolName::new(legal) {
            call.function.name = legal;
            call.native = None;
        }
    }
    ToolCall { name, arguments }
}

fn user_size(part: &UserContent) -> usize {
    match part {
        UserContent::Text(text) => text.text.len(),
        UserContent::ToolResult(result) => {
            result.content.iter().filter_map(ToolResultContent::as_text).map(str::len).sum()
        }
        _ => 0,
    }
}

fn assistant_size(block: &AssistantContent) -> usize {
    match block {
        AssistantContent::Text(text) => text.text.len(),
        AssistantContent::Reasoning(reasoning) => reasoning.text.len(),
        AssistantContent::ToolCall(call) => call.function.name.len() + members_size(&call.function.arguments),
        _ => 0,
    }
}

fn json_size(value: &Value) -> usize {
    match value {
        Value::String(text) => text.len() + 2,
        Value::Array(items) => items.iter().map(json_size).sum(),
        Value::Object(members) => members_size(members),
        _ => 4,
    }
}

fn members_size(members: &serde_json::Map<String, Value>) -> usize {
    members.iter().map(|(key, value)| key.len() + 4 + json_size(value)).sum()
}
