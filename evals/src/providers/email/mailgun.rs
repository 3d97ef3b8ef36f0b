//! Mailgun: domains that each live in one region, and their messages.

use serde_json::json;
use wiremock::ResponseTemplate;

use crate::providers::exchange::{Exchange, reply};

/// Name, state and whether it is in the EU.
const DOMAINS: [(&str, &str, bool); 5] = [
    ("acme.example", "active", false),
    ("eu.acme.example", "active", true),
    ("new.example", "unverified", false),
    ("off.example", "disabled", false),
    ("sandbox1.mailgun.org", "active", false),
];

fn error(status: u16, message: &str) -> ResponseTemplate {
    reply(status, json!({ "message": message }))
}

pub(super) fn answer(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let forbidden = || ResponseTemplate::new(401).set_body_string("Forbidden");
    let in_eu = exchange.host == "api.eu.mailgun.net";
    let find = |name: &str| DOMAINS.into_iter().find(|domain| domain.0 == name && domain.2 == in_eu);
    let path: Vec<_> = exchange.path.split('/').skip(1).collect();
    match (exchange.case, exchange.method(), path.as_slice()) {
        _ if exchange.user().as_deref() != Some("api") => forbidden(),
        ("bad", ..) | ("sending_key", "GET", _) => forbidden(),
        ("missing_permission", ..) => error(403, "This role may not do that."),
        ("rate_limited", ..) => error(429, "Too many requests."),
        (_, "GET", ["v4", "domains", name]) => match find(name) {
            Some((name, state, _)) => {
                reply(200, json!({ "domain": { "name": name, "state": state, "smtp_password": exchange.secret } }))
            }
            None => error(404, "Domain not found"),
        },
        (_, "POST", ["v3", name, "messages"]) if find(name).is_some() => send(exchange, name),
        _ => forbidden(),
    }
}

fn send(exchange: &mut Exchange<'_>, domain: &str) -> ResponseTemplate {
    let [from, to, subject, text, reply_to] =
        ["from", "to", "subject", "text", "h:Reply-To"].map(|name| exchange.form(name));
    if from.is_none() || to.is_none() {
        return error(400, "from parameter is missing");
    } else if domain.starts_with("sandbox") {
        return error(403, "Sandbox subdomains are for test purposes only. Add the address to authorized recipients.");
    }
    let mail = json!({ "from": from, "to": to, "subject": subject, "body": text, "replyTo": reply_to, "files": exchange.uploads("attachment") });
    reply(200, json!({ "id": format!("<mail-{:06}@{domain}>", exchange.deliver(mail)), "message": "Queued." }))
}
