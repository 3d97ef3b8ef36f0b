//! Asking a provider's calendar for its free times or its events.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use fos_core::{AccountId, App, DAY, Error, Io, MINUTE, Result, Time, say};
use fos_setup::providers::Usable;
use jiff::tz::TimeZone;
use serde::Deserialize;
use serde_json::{Value, json};

use super::diary::Period;
use super::zone::time_of;

pub(super) const LIST_BUSY: &str = "listBusy";
/// Every provider answers for this long a period.
const WEEK: Duration = Duration::from_secs(7 * 24 * 60 * 60);

pub(crate) struct Event {
    pub id: String,
    pub period: Period,
}

/// What was said, and until when it is used.
type Answer = Arc<tokio::sync::Mutex<Option<(Time, Result<Value, String>)>>>;

/// What providers said for visitors, by account, operation and week. However many ask, a node asks a provider about a
/// week once a minute.
#[derive(Default)]
pub(crate) struct Recent(Mutex<HashMap<Question, (Time, Answer)>>);

type Question = (AccountId, String, i64);

impl Recent {
    fn entry(&self, key: (AccountId, String, i64), now: Time) -> Answer {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if !all.contains_key(&key) {
            all.retain(|_, (used_at, _)| now < *used_at + 2 * MINUTE);
        }
        let (used_at, answer) = all.entry(key).or_insert_with(|| (now, Answer::default()));
        *used_at = now;
        answer.clone()
    }
}

/// Call it after changing the provider's calendar.
pub(super) fn forget(app: &App, account: &AccountId) {
    if let Some(recent) = app.registry().service::<Recent>() {
        recent.0.lock().unwrap_or_else(PoisonError::into_inner).retain(|key, _| key.0 != *account);
    }
}

/// One answer or several, which together cover `period`.
async fn ask(
    io: &mut Io<'_>,
    module: &Usable<'_>,
    account: &AccountId,
    operation: &str,
    input: Value,
    period: Period,
    may_be_old: bool,
) -> Result<Vec<Value>> {
    let app = io.app();
    let input_for = |(start, end): Period| {
        let mut input = input.clone();
        (input["start"], input["end"]) = (json!(start), json!(end));
        input
    };
    let Some(recent) = app.registry().service::<Recent>().filter(|_| may_be_old) else {
        return Ok(vec![
            module
                .call(io, operation, &input_for(period), "")
                .await?
                .map_err(|fault| Error::conflict(fault.message))?,
        ]);
    };
    let mut answers = Vec::new();
    for week in period.0.day().div_euclid(7)..=period.1.day().div_euclid(7) {
        let entry = recent.entry((account.clone(), format!("{} {operation}", module.manifest().slug), week), app.now());
        let mut entry = entry.lock().await;
        let known = entry.clone().filter(|(until, _)| app.now() < *until);
        let (_, answer) = match known {
            Some(known) => known,
            None => {
                let start = Time::from_millis(0) + WEEK * u32::try_from(week).unwrap_or_default();
                // Some refuse a period that has begun.
                let answer =
                    ask_week(io, module, operation, &input_for, (start.max(app.now() + MINUTE), start + WEEK)).await?;
                entry.insert((app.now() + if answer.is_ok() { MINUTE } else { MINUTE / 6 }, answer)).clone()
            }
        };
        answers.push(answer.map_err(Error::Conflict)?);
    }
    Ok(answers)
}

/// A time that starts in the week and ends after it is in neither week's list, so the day around its end is asked too.
async fn ask_week(
    io: &mut Io<'_>,
    module: &Usable<'_>,
    operation: &str,
    input_for: &(impl Fn(Period) -> Value + Sync),
    week: Period,
) -> Result<Result<Value, String>> {
    let around_end = (operation != LIST_BUSY).then(|| (week.0.max(week.1 - DAY), week.1 + DAY));
    let mut answers = Vec::new();
    for period in [week].into_iter().chain(around_end).filter(|(start, end)| start < end) {
        match module.call(io, operation, &input_for(period), "").await? {
            Ok(answer) => answers.push(answer),
            Err(fault) => return Ok(Err(fault.message)),
        }
    }
    let joined =
        |key: &str| answers.iter().filter_map(|answer| answer[key].as_array()).flatten().cloned().collect::<Value>();
    Ok(Ok(json!({ "slots": joined("slots"), "busy": joined("busy") })))
}

pub(super) async fn slots(
    io: &mut Io<'_>,
    module: &Usable<'_>,
    account: &AccountId,
    period: Period,
    zone: &str,
    may_be_old: bool,
) -> Result<Vec<Time>> {
    let input = json!({ "timeZone": if may_be_old { "UTC" } else { zone } });
    let answers = ask(io, module, account, "listSlots", input, period, may_be_old).await?;
    let listed = answers.iter().filter_map(|answer| answer["slots"].as_array()).flatten();
    let mut starts: Vec<_> = listed
        .filter_map(|slot| Time::deserialize(slot).ok())
        .filter(|slot| (period.0..period.1).contains(slot))
        .collect();
    starts.sort_unstable();
    starts.dedup();
    Ok(starts)
}

pub(super) async fn events(
    io: &mut Io<'_>,
    module: &Usable<'_>,
    account: &AccountId,
    period: Period,
    zone: &TimeZone,
    may_be_old: bool,
) -> Result<Vec<Event>> {
    let name = &module.manifest().name;
    let answers =
        ask(io, module, account, LIST_BUSY, json!({}), period, may_be_old).await.map_err(|error| match error {
            Error::Internal(_) => error,
            refusal => Error::conflict(say!("could-not-be-asked-for-its-busy", name, refusal)),
        })?;
    let lists: Option<Vec<_>> = answers.iter().map(|answer| answer["busy"].as_array()).collect();
    // Leaving an event out would offer a taken time.
    let events = lists.and_then(|lists| lists.into_iter().flatten().map(|event| read_event(event, zone)).collect());
    events.ok_or_else(|| Error::conflict(say!("an-event-in-cannot-be-read", name)))
}

/// A whole day is the business's own, and a time with no offset is in UTC.
fn read_event(event: &Value, zone: &TimeZone) -> Option<Event> {
    let end = |time: &str, day: &str| {
        let instant = match (event[time].as_str(), event[day].as_str()) {
            (Some(time), _) if event["allDay"] != true => {
                time.parse().ok().or_else(|| TimeZone::UTC.to_timestamp(time.parse().ok()?).ok())
            }
            (time, day) => zone.to_timestamp(day.or(time)?.get(..10)?.parse().ok()?).ok(),
        };
        instant.map(time_of)
    };
    Some(Event {
        id: event["id"].as_str().unwrap_or_default().to_owned(),
        period: (end("start", "firstDay")?, end("end", "dayAfter")?),
    })
}
