//! Microsoft's sign-in and Graph. It is stricter than the real one: a refresh token that it issued works only once.

use std::time::Duration;

use jiff::{Timestamp, civil::DateTime};
use serde_json::{Value, json};
use wiremock::ResponseTemplate;

use crate::providers::exchange::{Exchange, reply};
use crate::providers::sign_in;

const SLUG: &str = "microsoft-calendar";
/// Keeps a refresh under way for long enough that parallel callers meet it.
const REFRESH_TAKES: Duration = Duration::from_millis(100);

fn error(status: u16, code: &str) -> ResponseTemplate {
    reply(status, json!({ "error": { "code": code, "message": "The request was refused." } }))
}

fn calendar(id: &str, name: &str, can_edit: bool) -> Value {
    json!({ "id": id, "name": name, "canEdit": can_edit, "owner": { "name": "Acme", "address": "hello@acme.example" } })
}

pub(super) fn answer(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let path: Vec<_> = exchange.path.split('/').skip(1).collect();
    let own = calendar("AAMkOwn=", "Calendar", exchange.case != "read_only");
    match (exchange.case, exchange.method(), &path[..]) {
        (_, "GET", [_, "oauth2", "v2.0", "authorize"]) => sign_in::consent(exchange, SLUG, "Microsoft"),
        (_, "POST", [_, "oauth2", "v2.0", "token"]) => token(exchange),
        (case, ..) if case == "bad" || !exchange.secret.starts_with("access-") => {
            error(401, "InvalidAuthenticationToken")
        }
        ("rate_limited", ..) => error(429, "ApplicationThrottled").insert_header("retry-after", "10"),
        ("no_mailbox", ..) => error(404, "MailboxNotEnabledForRESTAPI"),
        ("guest", ..) => ResponseTemplate::new(401),
        ("unticked", ..) => error(403, "ErrorAccessDenied"),
        (_, "GET", ["v1.0", "me", "calendar"]) => reply(200, own),
        (_, "GET", ["v1.0", "me", "calendars"]) => {
            let all = [
                calendar("AAMkHolidays=", "Holidays", false),
                calendar("AAMkTeam=", "Team", exchange.case != "read_only"),
                own,
            ];
            reply(200, json!({ "value": all }))
        }
        ("personal", "POST", ["v1.0", "me", "calendar", "getSchedule"]) => error(403, "ErrorAccessDenied"),
        (_, "POST", ["v1.0", "me", "calendar", "getSchedule"]) => schedule(exchange),
        ("calendar_gone", ..) => error(404, "ErrorItemNotFound"),
        (_, "GET", ["v1.0", "me", "calendars", _, "calendarView"]) => view(exchange),
        (_, "POST", ["v1.0", "me", "calendars", _, "events"]) => insert(exchange),
        (_, "DELETE", ["v1.0", "me", "events", id]) => {
            match exchange.cancel(id.trim_start_matches("AAMkEvent").trim_end_matches("%3D").parse().ok()) {
                true => ResponseTemplate::new(204),
                false => error(404, "ErrorItemNotFound"),
            }
        }
        _ => error(400, "BadRequest"),
    }
}

fn token(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let refuse = |status, error: &str, code: u32| reply(status, json!({ "error": error, "error_codes": [code] }));
    match exchange.case {
        _ if !sign_in::knows_secret(exchange, SLUG) => refuse(401, "invalid_client", 7_000_215),
        "secret_expired" => refuse(401, "invalid_client", 7_000_222),
        "unknown_app" => refuse(400, "unauthorized_client", 700_016),
        "idle" => refuse(400, "invalid_grant", 700_082),
        "no_consent" => refuse(400, "invalid_grant", 65_001),
        "redirect_mismatch" => refuse(400, "invalid_request", 50_011),
        "bad" => refuse(400, "invalid_grant", 50_173),
        _ if exchange.form("code").is_some() => {
            sign_in::redeem(exchange).map_or_else(|| refuse(400, "invalid_grant", 70_000), |tokens| reply(200, tokens))
        }
        _ => sign_in::refresh(exchange)
            .map_or_else(|| refuse(400, "invalid_grant", 70_000), |tokens| reply(200, tokens).set_delay(REFRESH_TAKES)),
    }
}

/// Graph writes a time with no offset, and its zone beside it.
fn time(value: &Value) -> Option<Timestamp> {
    let local: DateTime = value["dateTime"].as_str()?.parse().ok()?;
    Some(local.in_tz(value["timeZone"].as_str()?).ok()?.timestamp())
}

fn schedule(exchange: &Exchange<'_>) -> ResponseTemplate {
    let asked = exchange.json();
    if time(&asked["startTime"]).zip(time(&asked["endTime"])).is_none_or(|(start, end)| end <= start) {
        return error(400, "ErrorInvalidTimeInterval");
    }
    let zone = if exchange.case == "new_york" { "Eastern Standard Time" } else { "UTC" };
    let hours = json!({ "timeZone": { "name": zone } });
    reply(200, json!({ "value": [{ "scheduleId": asked["schedules"][0], "workingHours": hours }] }))
}

/// Besides the bookings, each view starts with an event that shows as free, and 14 March 2040 is a day off.
/// An event that ends just as the view starts is in it. An all-day one is given as midnights in UTC, wherever it is.
fn view(exchange: &Exchange<'_>) -> ResponseTemplate {
    let bound = |name| exchange.query(name)?.parse::<Timestamp>().ok();
    let Some((from, to)) = bound("startDateTime").zip(bound("endDateTime")) else {
        return error(400, "ErrorInvalidParameter");
    };
    let written =
        |time: Timestamp| json!({ "dateTime": time.strftime("%FT%T.0000000").to_string(), "timeZone": "UTC" });
    let mut events =
        vec![json!({ "start": written(from), "end": written(to), "showAs": "free", "isCancelled": false })];
    if let (Ok(start), Ok(end)) = ("2040-03-14T00:00Z".parse::<Timestamp>(), "2040-03-15T00:00Z".parse::<Timestamp>())
        && start < to
        && from <= end
    {
        let mut day_off = json!({ "id": "AAMkOff=", "start": written(start), "end": written(end), "showAs": "oof" });
        if exchange.query("$select").is_none_or(|names| names.contains("isAllDay")) {
            day_off["isAllDay"] = true.into();
        }
        events.push(day_off);
    }
    for (event, number) in exchange.deliveries().iter().zip(1..) {
        if let Some((start, end)) =
            time(&event["start"]).zip(time(&event["end"])).filter(|(start, end)| *start < to && from <= *end)
        {
            let transaction = &event["transactionId"];
            events.push(
                json!({ "id": format!("AAMkEvent{number}="), "start": written(start), "end": written(end), "showAs": "busy", "transactionId": transaction }),
            );
        }
    }
    reply(200, json!({ "value": events }))
}

fn insert(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let event = exchange.json();
    let lacks_address = |attendee: &Value| !attendee["emailAddress"]["address"].is_string();
    if time(&event["start"]).zip(time(&event["end"])).is_none()
        || event["attendees"].as_array().is_some_and(|all| all.iter().any(lacks_address))
    {
        return error(400, "UnableToDeserializePostBody");
    }
    let earlier = exchange.deliveries().iter().position(|other| other["transactionId"] == event["transactionId"]);
    let number = earlier.map_or_else(|| exchange.deliver(event), |index| index + 1);
    reply(201, json!({ "id": format!("AAMkEvent{number}=") }))
}
