//! Google's sign-in and Calendar API v3. The only events are those that were booked.

use jiff::Timestamp;
use serde_json::{Value, json};
use wiremock::ResponseTemplate;

use crate::providers::exchange::{Exchange, reply};
use crate::providers::sign_in;

const SLUG: &str = "google-calendar";
const CALENDARS: [&str; 2] = ["primary", "team@group.calendar.google.com"];

fn error(status: u16, reason: &str, message: &str) -> ResponseTemplate {
    reply(status, json!({ "error": { "code": status, "message": message, "errors": [{ "reason": reason }] } }))
}

pub(super) fn answer(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let path: Vec<_> = exchange.path.trim_start_matches("/calendar/v3").split('/').skip(1).collect();
    match (exchange.case, exchange.method(), &path[..]) {
        (_, "GET", ["o", "oauth2", "v2", "auth"]) => sign_in::consent(exchange, SLUG, "Google"),
        (_, "POST", ["token"]) => token(exchange),
        (case, ..) if case == "bad" || !exchange.secret.starts_with("access-") => {
            error(401, "authError", "Invalid Credentials")
        }
        ("rate_limited", ..) => error(429, "rateLimitExceeded", "Rate Limit Exceeded"),
        ("throttled", ..) => error(403, "userRateLimitExceeded", "User Rate Limit Exceeded"),
        ("api_off", ..) => error(403, "accessNotConfigured", "The API has not been used in this project"),
        ("unticked", ..) => error(403, "insufficientPermissions", "Insufficient Permission"),
        ("unlisted", "GET", ["users", ..]) => error(403, "insufficientPermissions", "Insufficient Permission"),
        (_, "GET", ["calendars", _, "events"]) if exchange.query("timeMin").is_some() => list(exchange),
        (_, "GET", ["calendars", "primary", "events"]) => reply(200, json!({ "summary": "hello@acme.example" })),
        (_, "GET", ["users", "me", "calendarList"]) => {
            let zone = if exchange.case == "new_york" { "America/New_York" } else { "UTC" };
            let own = json!({ "id": "hello@acme.example", "summary": "hello@acme.example", "primary": true, "timeZone": zone });
            let items = [json!({ "id": CALENDARS[1], "summary": "Team", "timeZone": "Asia/Tokyo" }), own];
            reply(200, json!({ "kind": "calendar#calendarList", "items": items }))
        }
        (_, "POST", ["freeBusy"]) => free_busy(exchange),
        (_, "GET", ["calendars", _, "events", id]) => {
            match exchange.deliveries().iter().find(|event| event["id"] == *id) {
                Some(event) => reply(200, event.clone()),
                None => error(404, "notFound", "Not Found"),
            }
        }
        (_, "DELETE", ["calendars", _, "events", id]) => {
            let index = exchange.deliveries().iter().position(|event| event["id"] == *id);
            match exchange.cancel(index.map(|index| index + 1)) {
                true => ResponseTemplate::new(204),
                false => error(410, "deleted", "Resource has been deleted"),
            }
        }
        (_, "POST", ["calendars", _, "events"]) => insert(exchange),
        _ => error(404, "notFound", "Not Found"),
    }
}

fn token(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let refuse = |status, error: &str, why: &str| reply(status, json!({ "error": error, "error_description": why }));
    if !sign_in::knows_secret(exchange, SLUG) {
        return refuse(401, "invalid_client", "Unauthorized");
    }
    if exchange.form("grant_type").as_deref() == Some("refresh_token") {
        return match exchange.case {
            "bad" => refuse(400, "invalid_grant", "Token has been expired or revoked."),
            _ => reply(200, json!({ "access_token": exchange.issue_token("access-"), "expires_in": 3599 })),
        };
    }
    let Some(mut tokens) = sign_in::redeem(exchange) else { return refuse(400, "invalid_grant", "Bad Request") };
    if exchange.case == "testing" {
        tokens["refresh_token_expires_in"] = 604_799.into();
    }
    reply(200, tokens)
}

fn time(value: &Value) -> Option<Timestamp> {
    value.as_str()?.parse().ok()
}

fn free_busy(exchange: &Exchange<'_>) -> ResponseTemplate {
    let asked = exchange.json();
    let (Some(from), Some(to), Some(id)) =
        (time(&asked["timeMin"]), time(&asked["timeMax"]), asked["items"][0]["id"].as_str())
    else {
        return error(400, "badRequest", "Bad Request");
    };
    if exchange.case == "calendar_gone" || !CALENDARS.contains(&id) {
        return reply(200, json!({ "calendars": { id: { "errors": [{ "reason": "notFound" }], "busy": [] } } }));
    }
    let events = exchange.deliveries().iter();
    let periods = events.filter_map(|event| time(&event["start"]["dateTime"]).zip(time(&event["end"]["dateTime"])));
    let busy = periods
        .filter(|(start, end)| *start < to && from < *end)
        .map(|(start, end)| json!({ "start": start, "end": end }));
    reply(200, json!({ "calendars": { id: { "busy": busy.collect::<Vec<_>>() } } }))
}

/// Besides the bookings, each list starts with an event that shows as free and one that was declined.
fn list(exchange: &Exchange<'_>) -> ResponseTemplate {
    let [from, to] = ["timeMin", "timeMax"].map(|name| json!(exchange.query(name)));
    let whole =
        |id: &str| json!({ "id": id, "status": "confirmed", "start": { "dateTime": from }, "end": { "dateTime": to } });
    let (mut free, mut declined) = (whole("free"), whole("declined"));
    free["transparency"] = "transparent".into();
    declined["attendees"] = json!([{ "responseStatus": "accepted" }, { "self": true, "responseStatus": "declined" }]);
    let is_within =
        |event: &&Value| time(&event["start"]["dateTime"]) < time(&to) && time(&from) < time(&event["end"]["dateTime"]);
    let items: Vec<_> = [&free, &declined].into_iter().chain(exchange.deliveries().iter().filter(is_within)).collect();
    reply(200, json!({ "kind": "calendar#events", "items": items }))
}

fn insert(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let event = exchange.json();
    let is_id =
        event["id"].as_str().is_some_and(|id| id.len() >= 5 && id.chars().all(|c| matches!(c, '0'..='9' | 'a'..='v')));
    if !is_id || time(&event["start"]["dateTime"]).zip(time(&event["end"]["dateTime"])).is_none() {
        return error(400, "invalid", "Invalid id, start or end");
    }
    if event["attendees"].as_array().is_some_and(|all| all.iter().any(|attendee| !attendee["email"].is_string())) {
        return error(400, "required", "Missing attendee email.");
    }
    if exchange.deliveries().iter().any(|other| other["id"] == event["id"]) {
        return error(409, "duplicate", "The requested identifier already exists.");
    }
    exchange.deliver(event.clone());
    reply(200, event)
}
