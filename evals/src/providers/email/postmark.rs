//! Postmark: one server, whose details hold its own token, and its emails.

use serde_json::json;
use wiremock::ResponseTemplate;

use crate::providers::exchange::{Exchange, files, reply};

fn error(status: u16, code: u16) -> ResponseTemplate {
    reply(status, json!({ "ErrorCode": code, "Message": "The request was refused." }))
}

pub(super) fn answer(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let body = exchange.json();
    match (exchange.case, exchange.method(), exchange.path) {
        _ if exchange.header("accept") != Some("application/json") => error(422, 409),
        ("bad", ..) => error(401, 10),
        ("rate_limited", ..) => error(429, 429),
        ("filtered", ..) => ResponseTemplate::new(403).set_body_raw("<h1>403 Forbidden</h1>", "text/html"),
        (case, "GET", "/server") => {
            let kind = if case == "sandbox" { "Sandbox" } else { "Live" };
            reply(200, json!({ "ID": 7, "Name": "Acme", "DeliveryType": kind, "ApiTokens": [exchange.secret] }))
        }
        (_, "GET", "/message-streams") => {
            let streams = [("outbound", "Transactional"), ("inbound", "Inbound")];
            let streams = streams.map(|(id, kind)| json!({ "ID": id, "MessageStreamType": kind }));
            reply(200, json!({ "MessageStreams": streams, "TotalCount": streams.len() }))
        }
        ("no_credit", ..) => error(422, 405),
        ("awaiting_approval", ..) => error(422, 412),
        (_, "POST", "/email") if !super::is_verified(&body["From"]) => error(422, 400),
        (_, "POST", "/email") if body["MessageStream"] != "outbound" => error(422, 1235),
        (_, "POST", "/email") if body["To"] == "nobody@customer.example" => error(422, 406),
        (_, "POST", "/email") => {
            let number = exchange.deliver(json!({
                "from": body["From"], "to": body["To"], "subject": body["Subject"], "body": body["TextBody"],
                "replyTo": body["ReplyTo"], "files": files(&body["Attachments"], ["Name", "ContentType", "Content"]),
            }));
            reply(200, json!({ "ErrorCode": 0, "Message": "OK", "MessageID": format!("mail-{number:06}") }))
        }
        _ => ResponseTemplate::new(404),
    }
}
