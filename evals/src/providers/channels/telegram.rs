//! Telegram's Bot API, where the token is part of the path.

use serde_json::{Value, json};
use wiremock::ResponseTemplate;

use crate::providers::exchange::{Exchange, reply};

fn error(status: u16, description: &str, parameters: Value) -> ResponseTemplate {
    reply(status, json!({ "ok": false, "error_code": status, "description": description, "parameters": parameters }))
}

pub(super) fn answer(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    if let Some(answer) = super::inbound::telegram(exchange) {
        return answer;
    }
    let refuse = |status, description| error(status, description, json!({}));
    let done = |result: Value| reply(200, json!({ "ok": true, "result": result }));
    let message = exchange.json();
    match (exchange.case, exchange.path.rsplit('/').next(), message["chat_id"].as_str()) {
        _ if !exchange.secret.contains(':') => refuse(404, "Not Found"),
        ("bad", ..) => refuse(401, "Unauthorized"),
        ("rate_limited", ..) => error(429, "Too Many Requests", json!({ "retry_after": 35 })),
        ("echoed", ..) => error(400, &format!("Cannot serve {} now", exchange.path), json!({})),
        (_, Some("getMe"), _) => {
            done(json!({ "id": 7_204_918_365_u64, "is_bot": true, "first_name": "Acme", "username": "acme_bot" }))
        }
        (_, Some("sendMessage"), None | Some("400")) => refuse(400, "Bad Request: chat not found"),
        (_, Some("sendMessage"), Some("403")) => refuse(403, "Forbidden: bot was blocked by the user"),
        (_, Some("sendMessage"), Some("-42")) => {
            error(400, "Bad Request: group chat was upgraded", json!({ "migrate_to_chat_id": -1_001_987_654_321_i64 }))
        }
        (_, Some("sendMessage"), _) => done(json!({ "message_id": exchange.deliver(message.clone()) })),
        (_, Some(method @ ("sendPhoto" | "sendDocument")), _) => {
            let (files, chat) = (exchange.uploads(&method[4..].to_lowercase()), exchange.form("chat_id"));
            match (files.is_empty(), chat) {
                (true, _) | (_, None) => refuse(400, "Bad Request: there is no file in the request"),
                _ if method == "sendPhoto" && files[0]["name"] == "long.png" => {
                    refuse(400, "Bad Request: PHOTO_INVALID_DIMENSIONS")
                }
                (_, chat) => done(
                    json!({ "message_id": exchange.deliver(json!({ "chat_id": chat, "method": method, "files": files })) }),
                ),
            }
        }
        _ => refuse(404, "Not Found"),
    }
}
