//! Resend: domains, and emails with idempotency keys.

use serde_json::json;
use wiremock::ResponseTemplate;

use crate::providers::exchange::{Exchange, files, reply};

fn error(status: u16, name: &str, message: &str) -> ResponseTemplate {
    reply(status, json!({ "statusCode": status, "name": name, "message": message }))
}

pub(super) fn answer(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    match (exchange.case, exchange.method(), exchange.path) {
        _ if exchange.header("user-agent").is_none() => ResponseTemplate::new(403).set_body_string("error code: 1010"),
        ("bad", method, _) => error(if method == "GET" { 400 } else { 401 }, "validation_error", "API key is invalid"),
        ("bad_403", ..) => error(403, "invalid_api_key", "Invalid key."),
        ("rate_limited", ..) => error(429, "rate_limit_exceeded", "Too many requests."),
        ("sending_only", "GET", _) => error(401, "restricted_api_key", "This API key is restricted to only send."),
        (quota @ ("daily_quota_exceeded" | "monthly_quota_exceeded"), "POST", _) => error(429, quota, "Quota reached."),
        (_, "GET", "/domains") => {
            let domains = [("acme.example", "verified"), ("new.example", "pending"), ("in.example", "verified")];
            let domains = domains.map(|(name, status)| {
                let capabilities = json!({ "sending": if name == "in.example" { "disabled" } else { "enabled" } });
                json!({ "id": name, "name": name, "status": status, "capabilities": capabilities })
            });
            reply(200, json!({ "object": "list", "data": domains, "has_more": false }))
        }
        (_, "POST", "/emails") => send(exchange),
        _ => error(404, "not_found", "Not found."),
    }
}

fn send(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let (body, key) = (exchange.json(), exchange.header("idempotency-key"));
    if body["from"] == "onboarding@resend.dev" {
        return error(403, "validation_error", "You can only send testing emails to your own email address.");
    } else if !super::is_verified(&body["from"]) {
        return error(403, "validation_error", "The domain is not verified.");
    }
    let mail = json!({
        "from": body["from"], "to": body["to"][0], "subject": body["subject"], "body": body["text"],
        "replyTo": body["reply_to"], "unsubscribe": body["headers"]["List-Unsubscribe"],
        "idempotencyKey": key, "files": files(&body["attachments"], ["filename", "content_type", "content"]),
    });
    let number = match exchange.deliveries().iter().position(|old| key.is_some_and(|key| old["idempotencyKey"] == key))
    {
        Some(index) if exchange.deliveries()[index] == mail => index + 1,
        Some(_) => return error(409, "invalid_idempotent_request", "This key was used with another payload."),
        None => exchange.deliver(mail),
    };
    reply(200, json!({ "id": format!("mail-{number:06}") }))
}
