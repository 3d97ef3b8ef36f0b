//! Meta's Graph API, as far as a Page's messages use it.

use serde_json::{Value, json};
use wiremock::ResponseTemplate;

use super::whatsapp::error;
use crate::providers::exchange::{Exchange, reply};

pub(super) const PAGE_ID: &str = "104729381650274";

pub(super) fn answer(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    if let Some(answer) = super::meta_sign_in::answer(exchange, "messenger").or_else(|| super::inbound::meta(exchange))
    {
        return answer;
    }
    let path: Vec<_> = exchange.path.split('/').skip(1).collect();
    match (exchange.case, exchange.method(), path.as_slice()) {
        ("bad", ..) => error(190, None, &format!("Malformed access token {}", exchange.secret)),
        ("expired", ..) => error(190, Some(463), "Error validating access token: Session has expired."),
        ("rate_limited", ..) => error(613, None, "Calls to this api have exceeded the rate limit."),
        ("undisclosed", _, [_, "debug_token"]) => error(100, None, "You must provide an app access token."),
        (case, "GET", ["v27.0", "debug_token"]) => {
            let token = json!({
                "is_valid": true,
                "app_id": super::inbound::APP_ID, "type": if case == "user_token" { "USER" } else { "PAGE" }, "profile_id": PAGE_ID,
                "expires_at": if case == "temporary" { 1_930_122_000 } else { 0 },
                "scopes": [if case == "missing_permission" { "pages_show_list" } else { "pages_messaging" }],
            });
            reply(200, json!({ "data": token }))
        }
        ("messaging_only" | "undisclosed", "GET", ["v27.0", "me"]) => {
            error(10, None, "(#10) This endpoint requires the 'pages_read_engagement' permission.")
        }
        ("user_token", "GET", ["v27.0", "me"]) => reply(200, json!({ "id": "10158000000000001", "name": "Pat" })),
        (_, "GET", ["v27.0", "me"]) => reply(200, json!({ "id": PAGE_ID, "name": "Acme Ltd" })),
        ("not_reviewed", "GET", ["v27.0", _]) => {
            error(100, Some(2018247), "(#100) Insufficient permission to access user profile.")
        }
        (_, "GET", ["v27.0", "7001"]) => {
            reply(200, json!({ "id": "7001", "first_name": "Pat", "last_name": "Okafor" }))
        }
        ("not_reviewed", "POST", _) => error(230, None, "(#230) Requires pages_messaging permission"),
        (_, "POST", ["v27.0", PAGE_ID, "messages"]) => send(exchange),
        _ => error(100, Some(33), "Unsupported request. The object does not exist, or cannot be loaded."),
    }
}

/// A recipient named after one of Meta's codes brings that fault.
fn send(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let files = exchange.uploads("filedata");
    let part = |name| exchange.form(name).and_then(|text| serde_json::from_str::<Value>(&text).ok());
    let message = match files.is_empty() {
        true => exchange.json(),
        false => json!({
            "recipient": part("recipient"), "message": part("message"), "messaging_type": exchange.form("messaging_type"), "files": files,
        }),
    };
    let has_content = message["message"]["text"].is_string() || message["message"]["attachment"]["type"].is_string();
    let whole = message["messaging_type"] == "RESPONSE" && has_content;
    match message["recipient"]["id"].as_str().filter(|_| whole) {
        None => error(100, None, "(#100) Invalid parameter"),
        Some("2018278") => error(10, Some(2018278), "(#10) This message is sent outside of allowed window."),
        Some("2018065") => error(10, Some(2018065), "(#10) This message is sent outside of allowed window."),
        Some("2018108") => error(10, Some(2018108), "(#10) They can't receive your messages right now."),
        Some("1893015") => error(10, Some(1893015), "(#10) This user has currently stopped notification messages."),
        Some("2018001") => error(100, Some(2018001), "(#100) No matching user found"),
        Some("551") => error(551, None, "(#551) This person isn't available right now."),
        Some(to) => {
            let id = format!("m_{:06}", exchange.deliver(message.clone()));
            reply(200, json!({ "recipient_id": to, "message_id": id }))
        }
    }
}
