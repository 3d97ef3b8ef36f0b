//! Twilio: one account, its numbers and its messages.

use serde_json::json;
use wiremock::ResponseTemplate;

use crate::providers::exchange::{Exchange, reply};

const ACCOUNT: &str = "AC00000000000000000000000000000001";
const API_KEY: &str = "SK00000000000000000000000000000002";
const SERVICE: &str = "MG00000000000000000000000000000003";
const NUMBER: &str = "+15550100199";
const TOLL_FREE: &str = "+18885550100";
const VOICE_NUMBER: &str = "+15550100142";

fn error(status: u16, code: u32) -> ResponseTemplate {
    reply(status, json!({ "code": code, "message": "The request was refused.", "status": status }))
}

pub(super) fn answer(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    if let Some(answer) = super::inbound::twilio(exchange) {
        return answer;
    }
    let user = if exchange.case.ends_with("_key") { API_KEY } else { ACCOUNT };
    if exchange.host == "messaging.twilio.com" && exchange.case != "bad" {
        return messaging(exchange);
    }
    let Some(rest) = exchange.path.strip_prefix(&format!("/2010-04-01/Accounts/{ACCOUNT}")) else {
        return error(401, 20003);
    };
    match (exchange.case, exchange.method(), rest) {
        _ if exchange.user().as_deref() != Some(user) => error(401, 20003),
        ("bad", ..) | ("standard_key", _, ".json") => error(401, 20003),
        ("restricted_key", ..) => error(401, 70051),
        ("test_credentials", "GET", _) => error(403, 20008),
        ("closed", ..) => error(403, 20403),
        ("rate_limited", ..) => error(429, 20429),
        (case, "GET", ".json") => reply(
            200,
            json!({
                "sid": ACCOUNT, "friendly_name": "Acme Ltd", "auth_token": exchange.secret,
                "status": if case == "suspended" { "suspended" } else { "active" },
                "type": if case == "trial" { "Trial" } else { "Full" },
            }),
        ),
        (_, "GET", "/IncomingPhoneNumbers.json") => {
            let owned =
                exchange.query("PhoneNumber").filter(|number| [NUMBER, TOLL_FREE, VOICE_NUMBER].contains(&&**number));
            let found = owned.map(|own| {
                json!({ "sid": own.replace('+', "PN"), "phone_number": own, "capabilities": { "sms": own != VOICE_NUMBER } })
            });
            reply(200, json!({ "incoming_phone_numbers": Vec::from_iter(found) }))
        }
        (_, "GET", "/Messages.json") => reply(200, json!({ "messages": [] })),
        ("trial", "POST", _) => error(400, 572_006),
        ("no_profile", "POST", _) => error(400, 21608),
        (_, "POST", "/Messages.json") => send(exchange),
        _ => error(404, 20404),
    }
}

/// The account has two Messaging Services, and its number is in the second.
fn messaging(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let (case, is_deferred) = (exchange.case, exchange.objects().contains_key(SERVICE));
    let service = |sid: &str| {
        json!({
            "sid": sid, "friendly_name": "Reminders", "us_app_to_person_registered": case != "unregistered",
            "use_inbound_webhook_on_number": is_deferred || !case.starts_with("pooled"),
            "inbound_request_url": (case == "pooled_elsewhere").then_some("https://crm.example.test/sms"),
        })
    };
    let pooled = json!({ "sid": NUMBER.replace('+', "PN"), "phone_number": NUMBER });
    let path: Vec<_> = exchange.path.split('/').skip(2).collect();
    let body = match (exchange.method(), path.as_slice()) {
        ("GET", ["Services"]) => {
            json!({ "services": [service("MG00000000000000000000000000000004"), service(SERVICE)], "meta": {} })
        }
        ("GET", ["Services", SERVICE]) => service(SERVICE),
        ("POST", ["Services", SERVICE]) if exchange.form("UseInboundWebhookOnNumber").as_deref() == Some("true") => {
            exchange.objects().insert(SERVICE.to_owned(), json!({ "defers": true }));
            service(SERVICE)
        }
        ("GET", ["Services", SERVICE, "PhoneNumbers"]) => {
            json!({ "phone_numbers": Vec::from_iter((case != "no_senders").then_some(pooled)) })
        }
        ("GET", ["Services", SERVICE, "PhoneNumbers", sid]) if pooled["sid"] == *sid => pooled,
        ("GET", ["Tollfree", "Verifications"]) => {
            let status = match case {
                "in_review" => Some("IN_REVIEW"),
                "unregistered" => None,
                _ => Some("TWILIO_APPROVED"),
            };
            json!({ "verifications": Vec::from_iter(status.map(|status| json!({ "status": status }))) })
        }
        _ => return error(404, 20404),
    };
    reply(200, body)
}

/// A recipient whose number ends in one of Twilio's codes brings that fault.
fn send(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let [to, text, from, service] = ["To", "Body", "From", "MessagingServiceSid"].map(|name| exchange.form(name));
    let Some(to) = to.filter(|to| to.starts_with('+')) else { return error(400, 21211) };
    if !matches!((from.as_deref(), service.as_deref()), (Some(NUMBER), None) | (None, Some(SERVICE))) {
        error(400, 21606)
    } else if let Some(code) = [21211, 21408, 21610].into_iter().find(|code: &u32| to.ends_with(&code.to_string())) {
        error(400, code)
    } else {
        let receipt_url = exchange.form("StatusCallback");
        let number =
            exchange.deliver(json!({ "to": to, "text": text, "from": from.or(service), "receiptUrl": receipt_url, "mediaUrl": exchange.form("MediaUrl") }));
        reply(201, json!({ "sid": format!("SM{number:06}"), "status": "queued", "error_code": null }))
    }
}
