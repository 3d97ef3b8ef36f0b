//! SendGrid: a key's scopes, verified senders and domains, and sending, which is answered with no body.

use serde_json::json;
use wiremock::ResponseTemplate;

use crate::providers::exchange::{Exchange, files, reply};

fn error(status: u16, field: Option<&str>, message: &str) -> ResponseTemplate {
    reply(status, json!({ "errors": [{ "message": message, "field": field }] }))
}

pub(super) fn answer(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let at_home = (exchange.case == "eu") == (exchange.host == "api.eu.sendgrid.com");
    match (exchange.case, exchange.method(), exchange.path) {
        (case, ..) if case == "bad" || !at_home => error(401, None, "authorization required"),
        ("rate_limited", ..) => error(429, None, "too many requests").insert_header("x-ratelimit-reset", "1800000000"),
        ("missing_permission", "GET", "/v3/scopes") => reply(200, json!({ "scopes": ["billing.read"] })),
        (_, "GET", "/v3/scopes") => reply(200, json!({ "scopes": ["mail.send", "sender_verification_eligible"] })),
        ("sending_only", "GET", _) => error(403, None, "access forbidden"),
        (_, "GET", "/v3/verified_senders") => {
            let senders = [("Owner@mail.example", true), ("someone@elsewhere.example", false)];
            let senders = senders.map(|(address, verified)| json!({ "from_email": address, "verified": verified }));
            reply(200, json!({ "results": senders }))
        }
        (_, "GET", "/v3/whitelabel/domains") => {
            let domains = [("acme.example", true), ("new.example", false)].into_iter();
            let asked = domains.filter(|(name, _)| exchange.query("domain").is_none_or(|asked| asked == *name));
            reply(200, asked.map(|(name, valid)| json!({ "domain": name, "valid": valid })).collect())
        }
        ("no_credit", "POST", _) => error(401, None, "Maximum credits exceeded"),
        (_, "POST", "/v3/mail/send") => send(exchange),
        _ => error(404, None, "not found"),
    }
}

fn send(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let body = exchange.json();
    if body.get("reply_to").is_some_and(|reply_to| !reply_to["email"].is_string()) {
        return error(400, Some("reply_to"), "The reply_to object must have an email.");
    } else if !super::is_verified(&body["from"]["email"]) {
        return error(403, Some("from"), "The from address does not match a verified Sender Identity.");
    }
    let number = exchange.deliver(json!({
        "from": body["from"], "to": body["personalizations"][0]["to"][0]["email"], "subject": body["subject"],
        "body": body["content"][0]["value"], "replyTo": body["reply_to"]["email"], "files": files(&body["attachments"], ["filename", "type", "content"]),
    }));
    ResponseTemplate::new(202).insert_header("x-message-id", format!("mail-{number:06}"))
}
