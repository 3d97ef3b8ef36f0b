//! Calendly. Every day has free times at 09:00 and 10:00 UTC until they are booked.
//! The cases `group`, `round_robin`, `questions` and `phone_call` change what kind the event types are.

use jiff::Timestamp;
use serde_json::{Value, json};
use wiremock::ResponseTemplate;

use crate::providers::exchange::{Exchange, reply};
use crate::providers::sign_in;

const USER: &str = "https://api.calendly.com/users/ACME";
const INTRO: &str = "https://api.calendly.com/event_types/INTRO";
const ORGANIZATION: &str = "https://api.calendly.com/organizations/ACME";
const EVENTS: &str = "https://api.calendly.com/scheduled_events/";
const HOUR: i64 = 3600;

fn error(status: u16, title: &str, message: &str) -> ResponseTemplate {
    reply(status, json!({ "title": title, "message": message }))
}

fn page(items: impl serde::Serialize, next: Option<&str>) -> ResponseTemplate {
    reply(200, json!({ "collection": items, "pagination": { "next_page_token": next } }))
}

/// A web app proves itself with Basic authentication, and always gets a refresh token.
fn token(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    if exchange.user().is_none() || !sign_in::knows_secret(exchange, "calendly") {
        return reply(401, json!({ "error": "invalid_client" }));
    }
    let is_refused = exchange.case == "bad" || exchange.form("code").is_some() && sign_in::spend(exchange).is_none();
    let Some(mut tokens) = sign_in::refresh(exchange).filter(|_| !is_refused) else {
        return reply(400, json!({ "error": "invalid_grant" }));
    };
    tokens["owner"] = USER.into();
    reply(200, tokens)
}

pub(super) fn answer(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let questions = json!([{ "name": "Insurer", "enabled": true, "required": exchange.case == "questions" }]);
    let places = match exchange.case {
        "phone_call" => json!([{ "kind": "outbound_call" }]),
        "phone_or_video" => json!([{ "kind": "outbound_call" }, { "kind": "zoom_conference" }]),
        _ => json!([{ "kind": "zoom_conference" }]),
    };
    let intro = json!({
        "uri": INTRO, "name": "Intro call", "duration": 30, "locations": places, "custom_questions": questions,
        "pooling_type": (exchange.case == "round_robin").then_some("round_robin"),
    });
    let follow_up = json!({ "uri": format!("{INTRO}2"), "name": "Follow-up", "custom_questions": questions });
    match (exchange.case, exchange.method(), exchange.path) {
        (_, "GET", "/oauth/authorize") => sign_in::consent(exchange, "calendly", "Calendly"),
        (_, "POST", "/oauth/token") => token(exchange),
        ("bad", ..) => error(401, "Unauthenticated", "The access token is invalid"),
        ("rate_limited", ..) => error(429, "Too Many Requests", "Slow down").insert_header("x-ratelimit-reset", "60"),
        ("no_user_scope", _, "/users/me")
        | ("no_event_scope", _, "/event_types")
        | ("no_plan_scope", _, "/organizations/ACME") => {
            error(403, "Insufficient scope", "This operation needs a scope that the token lacks")
        }
        ("free_plan", _, "/invitees") => error(403, "Permission Denied", "Please upgrade your account"),
        (_, "GET", "/users/me") => {
            let user = json!({ "uri": USER, "name": "Acme", "timezone": "Europe/London", "current_organization": ORGANIZATION });
            reply(200, json!({ "resource": user }))
        }
        (case, "GET", "/organizations/ACME") => {
            reply(200, json!({ "resource": { "stage": if case == "free_plan" { "free" } else { "paid" } } }))
        }
        (_, "GET", "/event_types" | "/scheduled_events") if exchange.query("user").as_deref() != Some(USER) => {
            error(400, "Invalid Argument", "user must be a URI")
        }
        ("no_event_types", "GET", "/event_types") => page(json!([]), None),
        (_, "GET", "/event_types") if exchange.query("page_token").is_none() => page([intro], Some("second")),
        (_, "GET", "/event_types") => page([follow_up], None),
        (_, "GET", "/event_types/INTRO") => reply(200, json!({ "resource": intro })),
        (_, "GET", "/event_type_available_times") if exchange.query("event_type").as_deref() == Some(INTRO) => {
            slots(exchange)
        }
        (_, "GET", "/scheduled_events") => {
            let is_wanted = |booking: &&Value| {
                booking["invitee"]["email"].as_str() == exchange.query("invitee_email").as_deref()
                    && booking["start_time"].as_str() > exchange.query("min_start_time").as_deref()
                    && booking["start_time"].as_str() < exchange.query("max_start_time").as_deref()
            };
            page(exchange.deliveries().iter().filter(is_wanted).collect::<Vec<_>>(), None)
        }
        (_, "POST", "/invitees") => book(exchange),
        (_, "POST", "/scheduling_links") if exchange.json()["owner"] == INTRO => {
            let number = exchange.deliver(exchange.json());
            reply(201, json!({ "resource": { "booking_url": format!("https://calendly.example/d/{number}") } }))
        }
        (.., path) if path.starts_with("/scheduled_events/") => manage(exchange),
        _ => not_found(),
    }
}

fn not_found() -> ResponseTemplate {
    error(404, "Resource Not Found", "The server could not find the requested resource")
}

/// Each delivery is one invitee, and a group goes by the event of its first.
fn manage(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let rest = exchange.path.trim_start_matches("/scheduled_events/");
    let (id, action) = rest.split_once('/').unwrap_or((rest, ""));
    let uri = format!("{EVENTS}{id}");
    if !exchange.deliveries().iter().any(|booking| booking["uri"] == uri || booking["cancelled"]["uri"] == uri) {
        return not_found();
    }
    let people = exchange.deliveries().iter().zip(1..).filter(|(booking, _)| booking["uri"] == uri);
    let people: Vec<(Value, usize)> = people.map(|(booking, number)| (booking["invitee"].clone(), number)).collect();
    match (exchange.method(), action) {
        ("GET", "") => {
            let counter = json!({ "active": people.len(), "limit": if exchange.case == "group" { 10 } else { 1 } });
            let status = if people.is_empty() { "canceled" } else { "active" };
            reply(200, json!({ "resource": { "uri": uri, "status": status, "invitees_counter": counter } }))
        }
        ("GET", "invitees") => page(people.iter().map(|(invitee, _)| invitee).collect::<Vec<_>>(), None),
        ("POST", "cancellation") if people.is_empty() => error(403, "Permission Denied", "Event is already canceled"),
        ("POST", "cancellation") => {
            for (_, number) in people {
                exchange.cancel(Some(number));
            }
            reply(201, json!({ "resource": { "canceler_type": "host" } }))
        }
        _ => not_found(),
    }
}

fn is_free(exchange: &Exchange<'_>, start: Timestamp) -> bool {
    [9 * HOUR, 10 * HOUR].contains(&(start.as_second() % (24 * HOUR)))
        && (exchange.case == "group"
            || exchange.deliveries().iter().all(|booking| booking["start_time"] != start.to_string()))
}

fn slots(exchange: &Exchange<'_>) -> ResponseTemplate {
    let time = |name| exchange.query(name)?.parse::<Timestamp>().ok().map(Timestamp::as_second);
    let allowed = |(start, end): &(i64, i64)| *start > Timestamp::now().as_second() && end - start <= 31 * 24 * HOUR;
    let Some((start, end)) = time("start_time").zip(time("end_time")).filter(allowed) else {
        return error(400, "Invalid Argument", "The range must be in the future, and of at most 31 days");
    };
    let hours = ((start + HOUR - 1) / HOUR..=end / HOUR).filter_map(|hour| Timestamp::from_second(hour * HOUR).ok());
    let free = hours.filter(|slot| is_free(exchange, *slot)).map(|slot| json!({ "start_time": slot }));
    page(free.collect::<Vec<_>>(), None)
}

fn book(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let mut booking = exchange.json();
    let complete = ["name", "email", "timezone"].iter().all(|name| booking["invitee"][name].is_string());
    let place = if exchange.case == "round_robin" { Value::Null } else { json!({ "kind": "zoom_conference" }) };
    if !complete || booking["location"] != place {
        return error(400, "Invalid Argument", "The invitee or the location is invalid");
    }
    if !booking["start_time"]
        .as_str()
        .and_then(|start| start.parse().ok())
        .is_some_and(|start| is_free(exchange, start))
    {
        return reply(400, json!({ "title": "Invalid Argument", "details": [{ "code": "already_filled" }] }));
    }
    let group = exchange.deliveries().iter().position(|other| other["start_time"] == booking["start_time"]);
    let event = format!("{EVENTS}EVENT{}", group.unwrap_or(exchange.deliveries().len()) + 1);
    booking["uri"] = event.as_str().into();
    exchange.deliver(booking);
    reply(201, json!({ "resource": { "uri": format!("{event}/invitees/1"), "event": event } }))
}
