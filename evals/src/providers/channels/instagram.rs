//! Meta's Graph API, as far as Instagram's messages use it.

use serde_json::json;
use wiremock::ResponseTemplate;

use super::inbound::APP_ID;
use super::messenger::PAGE_ID;
use super::whatsapp::error;
use crate::providers::exchange::{Exchange, reply};

pub(super) const INSTAGRAM_ID: &str = "17841405822304914";

pub(super) fn answer(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    if let Some(answer) = super::meta_sign_in::answer(exchange, "instagram").or_else(|| super::inbound::meta(exchange))
    {
        return answer;
    }
    let path: Vec<_> = exchange.path.split('/').skip(2).collect();
    match (exchange.case, exchange.method(), path.as_slice()) {
        ("bad", ..) => error(190, None, &format!("Malformed access token {}", exchange.secret)),
        ("rate_limited", ..) => error(613, None, "Calls to this api have exceeded the rate limit."),
        ("missing_permission", ..) => error(200, None, "(#200) Permissions error"),
        (_, "GET", ["debug_token"]) => reply(200, json!({ "data": { "is_valid": true, "app_id": APP_ID } })),
        ("not_linked", "GET", [PAGE_ID]) => reply(200, json!({ "id": PAGE_ID })),
        (_, "GET", [PAGE_ID]) => reply(
            200,
            json!({ "id": PAGE_ID, "instagram_business_account": { "id": INSTAGRAM_ID, "username": "acme" } }),
        ),
        (_, "GET", [id]) if id.starts_with("65") => reply(200, json!({ "id": id, "username": "pat.smiles" })),
        ("messages_off", "POST", _) => {
            error(200, Some(2534041), "The account owner has disabled access to direct messages.")
        }
        (_, "POST", [PAGE_ID, "messages"]) => send(exchange),
        _ => error(100, Some(33), "Unsupported request. The object does not exist, or cannot be loaded."),
    }
}

fn send(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let message = exchange.json();
    let fits = message["message"]["text"].as_str().map(|text| text.len() <= 1000);
    let has_content = fits.unwrap_or(message["message"]["attachment"]["payload"]["url"].is_string());
    match message["recipient"]["id"].as_str().filter(|_| has_content) {
        None => error(100, None, "(#100) Invalid parameter"),
        Some("2534022") => error(10, Some(2534022), "(#10) This message is sent outside of allowed window."),
        Some(to) => {
            let id = format!("aWdf{:06}", exchange.deliver(message.clone()));
            reply(200, json!({ "recipient_id": to, "message_id": id }))
        }
    }
}
