//! Anthropic's Messages API. Every reply starts with a thinking block that is bound to its prefix.

use std::{
    collections::HashSet,
    hash::{DefaultHasher, Hash, Hasher},
};

use serde_json::{Value, json};
use wiremock::ResponseTemplate;

use super::{
    Entry, Fault, Scripted, event_stream, items,
    rules::{check_common, check_tools, is_identifier, require},
    text_of,
};

const THINKING: &str = "Reading the state, then choosing one step.";

struct Turn {
    from_user: bool,
    blocks: Vec<Value>,
}

/// The conversation in a request, or why the real API would refuse it.
pub(super) fn read(body: &Value) -> Result<Vec<Entry>, String> {
    check_common(body)?;
    require(body["max_tokens"].is_u64(), "max_tokens is required")?;
    check_tools(items(&body["tools"]).iter().map(|tool| (text_of(&tool["name"]), &tool["input_schema"])))?;
    let roles_known = items(&body["messages"]).iter().all(|m| m["role"] == "user" || m["role"] == "assistant");
    require(roles_known, "a message's role must be user or assistant")?;
    let turns = turns(body);
    require(turns.last().is_some_and(|turn| turn.from_user), "this model does not support prefill")?;

    let mut entries = Vec::new();
    let mut call_ids = HashSet::new();
    let mut awaited: Vec<&str> = Vec::new();
    for (index, turn) in turns.iter().enumerate() {
        require(!turn.blocks.is_empty(), "a message's content must not be empty")?;
        if !turn.from_user {
            entries.push(Entry::Assistant);
            let ends_in_thinking = turn.blocks.last().is_some_and(|block| block["type"] == "thinking");
            require(!ends_in_thinking, "the final block of an assistant message cannot be thinking")?;
        }
        for block in &turn.blocks {
            match (text_of(&block["type"]), turn.from_user) {
                ("text", from_user) => {
                    require(!text_of(&block["text"]).trim().is_empty(), "text blocks must not be blank")?;
                    if from_user {
                        require(awaited.is_empty(), "tool_result blocks must come before any text")?;
                        entries.push(Entry::User(text_of(&block["text"]).to_owned()));
                    }
                }
                ("thinking", false) => {
                    let intact =
                        block["thinking"] == THINKING && block["signature"] == signature(body, &turns[..index]);
                    require(intact, "a thinking block is bound to a different conversation")?;
                }
                ("tool_use", false) => {
                    let id = text_of(&block["id"]);
                    require(is_identifier(id) && call_ids.insert(id), "tool_use ids must be valid and unique")?;
                    require(block["input"].is_object(), "a tool_use's input must be an object")?;
                    awaited.push(id);
                }
                ("tool_result", true) => {
                    let call = awaited.iter().position(|id| block["tool_use_id"] == *id);
                    awaited.remove(call.ok_or("a tool_result has no tool_use in the message before")?);
                    let text = blocks(&block["content"]).iter().map(|part| text_of(&part["text"])).collect();
                    entries.push(Entry::ToolResult { text, is_error: block["is_error"] == true });
                }
                ("image", true) if block["source"]["data"].is_string() => {}
                (kind, _) => return Err(format!("a block of type {kind:?} is not allowed here")),
            }
        }
        require(!turn.from_user || awaited.is_empty(), "a tool_use has no tool_result in the next message")?;
    }
    Ok(entries)
}

/// The messages as the API sees them: neighbours with the same role are one turn.
fn turns(body: &Value) -> Vec<Turn> {
    let mut turns: Vec<Turn> = Vec::new();
    for message in items(&body["messages"]) {
        let (from_user, content) = (message["role"] == "user", blocks(&message["content"]));
        match turns.last_mut() {
            Some(last) if last.from_user == from_user => last.blocks.extend(content),
            _ => turns.push(Turn { from_user, blocks: content }),
        }
    }
    turns
}

/// Content as a list of blocks, without the cache marks, which move from request to request.
fn blocks(content: &Value) -> Vec<Value> {
    if let Some(text) = content.as_str() {
        return vec![json!({ "type": "text", "text": text })];
    }
    let mut blocks = items(content).to_vec();
    for block in blocks.iter_mut().filter_map(Value::as_object_mut) {
        block.shift_remove("cache_control");
    }
    blocks
}

/// Stricter than the real API, which can be asked to drop a block whose prefix has changed.
fn signature(body: &Value, earlier: &[Turn]) -> String {
    let mut hasher = DefaultHasher::new();
    (blocks(&body["system"]), blocks(&body["tools"])).hash(&mut hasher);
    earlier.iter().for_each(|turn| turn.blocks.hash(&mut hasher));
    format!("sig{:016x}", hasher.finish())
}

pub(super) fn invalid(reason: &str) -> ResponseTemplate {
    failure(400, "invalid_request_error", reason)
}

fn failure(status: u16, kind: &str, message: &str) -> ResponseTemplate {
    ResponseTemplate::new(status).set_body_json(error(kind, message))
}

fn error(kind: &str, message: &str) -> Value {
    json!({ "type": "error", "error": { "type": kind, "message": message } })
}

pub(super) fn answer(reply: &Scripted, request: &Value, serial: usize) -> ResponseTemplate {
    match reply.fault {
        Some(Fault::RateLimited) => failure(429, "rate_limit_error", "Slow down.").insert_header("retry-after", "0.05"),
        Some(Fault::Overloaded) => failure(529, "overloaded_error", "Overloaded"),
        Some(Fault::ServerError) => failure(500, "api_error", "Internal server error"),
        Some(Fault::BadKey) => failure(401, "authentication_error", "invalid x-api-key"),
        Some(Fault::UnknownModel) => failure(404, "not_found_error", "No such model."),
        Some(Fault::ContextTooLong) => invalid("prompt is too long"),
        Some(Fault::SpendLimit) => {
            let mut body = error("rate_limit_error", "The monthly cap is reached.");
            body["error"]["details"] = json!({ "error_code": "enforced_spend_limit_reached" });
            ResponseTemplate::new(429).set_body_json(body)
        }
        _ => {
            let lines = |event: Value| format!("event: {}\ndata: {event}\n\n", text_of(&event["type"]));
            event_stream(events(reply, request, serial).into_iter().map(lines).collect())
        }
    }
}

fn events(reply: &Scripted, request: &Value, serial: usize) -> Vec<Value> {
    let usage = |counts: Value| if reply.fault == Some(Fault::NoUsage) { Value::Null } else { counts };
    let mut content = vec![(
        json!({ "type": "thinking", "thinking": "", "signature": "" }),
        vec![
            json!({ "type": "thinking_delta", "thinking": THINKING }),
            json!({ "type": "signature_delta", "signature": signature(request, &turns(request)) }),
        ],
    )];
    if reply.text.is_some() {
        let deltas = reply.text_pieces().map(|text| json!({ "type": "text_delta", "text": text }));
        content.push((json!({ "type": "text", "text": "" }), deltas.collect()));
    }
    for (index, call) in reply.calls.iter().enumerate() {
        let id = call.id.clone().unwrap_or_else(|| format!("toolu_{serial}_{index}"));
        let pieces = reply.argument_pieces(index).into_iter();
        let deltas = pieces.map(|piece| json!({ "type": "input_json_delta", "partial_json": piece }));
        content.push((json!({ "type": "tool_use", "id": id, "name": call.name, "input": {} }), deltas.collect()));
    }

    let mut events = vec![
        json!({ "type": "message_start", "message": {
            "id": format!("msg_{serial}"), "type": "message", "role": "assistant", "model": request["model"],
            "content": [], "stop_reason": null,
            "usage": usage(json!({ "input_tokens": 40, "cache_read_input_tokens": 60, "output_tokens": 1 })),
        }}),
        json!({ "type": "ping" }),
    ];
    for (index, (block, deltas)) in content.into_iter().enumerate() {
        events.push(json!({ "type": "content_block_start", "index": index, "content_block": block }));
        events.extend(
            deltas.iter().map(|delta| json!({ "type": "content_block_delta", "index": index, "delta": delta })),
        );
        events.push(json!({ "type": "content_block_stop", "index": index }));
    }
    let stop_reason = match reply.fault {
        Some(fault @ (Fault::CutStream | Fault::ErrorInStream)) => {
            events.pop();
            events.extend((fault == Fault::ErrorInStream).then(|| error("overloaded_error", "Overloaded")));
            return events;
        }
        Some(Fault::MaxTokens) => "max_tokens",
        Some(Fault::Refusal) => "refusal",
        _ if reply.calls.is_empty() => "end_turn",
        _ => "tool_use",
    };
    let usage = usage(json!({ "output_tokens": reply.output_tokens() }));
    events.push(json!({ "type": "message_delta", "delta": { "stop_reason": stop_reason }, "usage": usage }));
    events.push(json!({ "type": "message_stop" }));
    events
}
