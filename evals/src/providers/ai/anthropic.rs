//! Anthropic: the model list, and a streamed answer.

use serde_json::{Value, json};
use wiremock::ResponseTemplate;

use super::receptionist::Step;
use crate::providers::exchange::{Exchange, reply};

const WORKSPACE: &str = "wrkspc_01AcmeMain";

const MODELS: [(&str, &str); 4] = [
    ("claude-opus-5-6", "Claude Opus 5.6"),
    ("claude-sonnet-5-6", "Claude Sonnet 5.6"),
    ("claude-haiku-5-5", "Claude Haiku 5.5"),
    ("claude-sonnet-5-5", "Claude Sonnet 5.5"),
];

fn error(status: u16, kind: &str, message: &str) -> ResponseTemplate {
    reply(status, json!({ "type": "error", "error": { "type": kind, "message": message } }))
}

fn coded(status: u16, kind: &str, code: &str) -> ResponseTemplate {
    let error = json!({ "type": kind, "message": "The request was refused.", "details": { "error_code": code } });
    reply(status, json!({ "type": "error", "error": error }))
}

pub(super) fn answer(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let invalid = |message| error(400, "invalid_request_error", message);
    match (exchange.case, exchange.header("anthropic-workspace-id")) {
        ("bad", _) => return error(401, "authentication_error", "invalid API key"),
        ("missing_permission" | "wrong_kind", _) => return error(403, "permission_error", "Not allowed."),
        ("billing", _) => return error(402, "billing_error", "There is a problem with your payment."),
        ("spend_limit", _) => return invalid("You have reached your specified API usage limits."),
        ("tier_cap", _) => return coded(429, "rate_limit_error", "enforced_spend_limit_reached"),
        ("on_hold", _) => return coded(400, "invalid_request_error", "organization_on_hold"),
        ("rate_limited", _) => return error(429, "rate_limit_error", "Slow down.").insert_header("retry-after", "20"),
        ("overloaded", _) => return error(529, "overloaded_error", "Overloaded"),
        ("needs_workspace", None) | (_, Some("")) => return invalid("The anthropic-workspace-id header is required."),
        (_, None | Some(WORKSPACE)) => {}
        ("needs_workspace", _) => return error(404, "not_found_error", "Workspace not found."),
        _ => return invalid("The anthropic-workspace-id header does not match this key."),
    }
    if !matches!(exchange.header("anthropic-version"), Some("2026-10-21" | "2023-06-01")) {
        return invalid("anthropic-version: header is required");
    }

    let models = &MODELS[..if exchange.case == "no_sonnet" { 1 } else { MODELS.len() }];
    match (exchange.method(), exchange.path) {
        ("GET", "/v1/models") => {
            let model = |&(id, name): &(&str, &str)| json!({ "id": id, "display_name": name, "lifecycle": "active" });
            reply(200, json!({ "data": models.iter().map(model).collect::<Vec<_>>(), "has_more": false }))
        }
        ("POST", "/v1/messages") => {
            let body = exchange.json();
            if exchange.case == "no_credit" {
                invalid("Your credit balance is too low to access the API.")
            } else if !models.iter().any(|(id, _)| body["model"] == *id) {
                error(404, "not_found_error", "model: not found")
            } else if !body["max_tokens"].is_u64() || body["messages"][0].is_null() {
                invalid("max_tokens and messages are required")
            } else if ["temperature", "top_p", "top_k"].iter().any(|name| body.get(name).is_some()) {
                invalid("Sampling parameters are not supported.")
            } else {
                exchange.deliver(body.clone());
                let tools = body["tools"].as_array().into_iter().flatten().filter_map(|tool| tool["name"].as_str());
                stream(&body["model"], super::writer::step_for(&body, tools.collect()))
            }
        }
        _ => error(404, "not_found_error", "Not found"),
    }
}

fn stream(model: &Value, step: Step) -> ResponseTemplate {
    let usage = json!({ "input_tokens": 12, "output_tokens": 7 });
    let message = json!({
        "id": "msg_simulated", "type": "message", "role": "assistant", "model": model, "content": [],
        "stop_reason": null, "stop_sequence": null, "usage": usage,
    });
    let (block, delta, reason) = match step {
        Step::Say(text) => {
            (json!({ "type": "text", "text": "" }), json!({ "type": "text_delta", "text": text }), "end_turn")
        }
        Step::Call(name, input) => (
            json!({ "type": "tool_use", "id": format!("toolu_{name}"), "name": name, "input": {} }),
            json!({ "type": "input_json_delta", "partial_json": input.to_string() }),
            "tool_use",
        ),
    };
    let events = [
        json!({ "type": "message_start", "message": message }),
        json!({ "type": "content_block_start", "index": 0, "content_block": block }),
        json!({ "type": "content_block_delta", "index": 0, "delta": delta }),
        json!({ "type": "content_block_stop", "index": 0 }),
        json!({ "type": "message_delta", "delta": { "stop_reason": reason, "stop_sequence": null }, "usage": usage }),
        json!({ "type": "message_stop" }),
    ];
    let frame = |event: &Value| format!("event: {}\ndata: {event}\n\n", event["type"].as_str().unwrap_or_default());
    ResponseTemplate::new(200).set_body_raw(events.iter().map(frame).collect::<String>(), "text/event-stream")
}
