//! The driver's operations.

use fos_language::english;
use jiff::{SignedDuration, Timestamp, tz::TimeZone};
use serde_json::{Map, Value as Json, json};
use sha2::{Digest, Sha256};
use url::Url;

use super::{
    CALENDAR_SETTING,
    events::{self, Busy},
    ical,
    recurrence::Budget,
    wire::{CALDAV, DAV},
};
use crate::{
    Cause, Config, Fault,
    engine::Call,
    outcome::Failure,
    slots::{self, Hours, Period},
};

/// The chosen calendar, and when it offers appointments.
pub(super) struct Diary {
    url: Url,
    hours: Hours,
    zone: TimeZone,
    minutes: String,
}

fn refusal(cause: Cause, message: &str) -> Failure {
    Failure { fault: Fault::new(cause, message), request_only: true }
}

fn text(values: &Map<String, Json>, name: &str) -> String {
    values.get(name).map(|value| value.as_str().map_or(value.to_string(), str::to_owned)).unwrap_or_default()
}

fn readable(time: Option<Timestamp>) -> Result<Timestamp, Failure> {
    time.ok_or_else(|| refusal(Cause::WrongId, english!("that-time-is-out-of-range")))
}

impl Call<'_> {
    pub(super) async fn diary(&mut self, settings: &Config) -> Result<Diary, Failure> {
        let [id, zone, minutes, opens, closes] =
            [CALENDAR_SETTING, "timeZone", "minutes", "dayStart", "dayEnd"].map(|name| text(settings, name));
        let Some((hours, zone)) = Hours::new(&zone, &minutes, &opens, &closes)
            .and_then(|hours| hours.with_weekly(&text(settings, "hours")))
            .zip(TimeZone::get(&zone).ok())
        else {
            let message = english!("the-hours-in-this-modules");
            return Err(refusal(Cause::WrongId, message));
        };
        let principal = self.principal().await?;
        let calendar = self.calendars(&principal).await?.into_iter().find(|calendar| calendar.id == id);
        let gone = || refusal(Cause::WrongId, english!("the-chosen-calendar-is-gone"));
        Ok(Diary { url: calendar.ok_or_else(gone)?.url, hours, zone, minutes })
    }

    pub(super) async fn list_slots(&mut self, diary: &Diary, input: &Map<String, Json>) -> Result<Json, Failure> {
        let [start, end] = ["start", "end"].map(|name| readable(slots::time(&text(input, name))));
        let period = (start?, end?);
        let busy = self.busy(diary, period).await?;
        let zone = text(input, "timeZone");
        let free: Vec<_> = diary.free(period, &busy).iter().filter_map(|slot| slots::in_zone(slot, &zone)).collect();
        Ok(json!({ "slots": free }))
    }

    pub(super) async fn book(&mut self, diary: &Diary, input: &Map<String, Json>, key: &str) -> Result<Json, Failure> {
        let [start, name, email] = ["start", "name", "email"].map(|name| text(input, name));
        let period = (readable(slots::time(&start))?, readable(slots::plus_minutes(&start, &diary.minutes))?);
        // A retry comes to the same id, and so finds its own event.
        let seed = if key.is_empty() { rand::random::<u128>().to_string() } else { key.to_owned() };
        let uid = hex::encode(&Sha256::digest(format!("{seed} {start} {email}"))[..16]);
        let booked = json!({ "id": uid, "start": period.0, "end": period.1 });

        let busy = self.busy(diary, period).await?;
        if busy.iter().any(|event| event.uid == uid) {
            return Ok(booked);
        }
        if diary.free(period, &busy).is_empty() {
            return Err(refusal(Cause::WrongId, english!("that-time-is-not-free")));
        }

        let url = diary.url_of(&uid);
        if !self.put(&url, &ical::appointment(&uid, period, &english!("appointment-with-name", name), &email)).await? {
            return Ok(booked);
        }
        // CalDAV cannot reserve a time. Of two who book it at once, whoever sees the other steps back.
        let clash = self.busy(diary, period).await.is_ok_and(|busy| busy.iter().any(|event| event.uid != uid));
        if clash && self.dav("DELETE", &url, &[], "").await.is_ok_and(|answer| matches!(answer.status, 200 | 204)) {
            return Err(refusal(Cause::WrongId, english!("that-time-is-not-free")));
        }
        Ok(booked)
    }

    pub(super) async fn list_busy(&mut self, diary: &Diary, input: &Map<String, Json>) -> Result<Json, Failure> {
        let [start, end] = ["start", "end"].map(|name| readable(slots::time(&text(input, name))));
        let events = self.busy(diary, (start?, end?)).await?;
        let event = |event: &Busy| json!({ "id": event.uid, "start": event.period.0, "end": event.period.1 });
        Ok(json!({ "busy": events.iter().map(event).collect::<Json>() }))
    }

    pub(super) async fn add_event(
        &mut self,
        diary: &Diary,
        input: &Map<String, Json>,
        key: &str,
    ) -> Result<Json, Failure> {
        let [start, end] = ["start", "end"].map(|name| readable(slots::time(&text(input, name))));
        let uid = hex::encode(&Sha256::digest(key)[..16]);
        self.put(&diary.url_of(&uid), &ical::appointment(&uid, (start?, end?), &text(input, "title"), "")).await?;
        Ok(json!({ "id": uid }))
    }

    pub(super) async fn cancel(&mut self, diary: &Diary, input: &Map<String, Json>) -> Result<Json, Failure> {
        let uid = text(input, "id");
        if !uid.chars().all(|c| c.is_ascii_hexdigit()) {
            return Err(refusal(Cause::WrongId, english!("that-event-was-not-booked")));
        }
        let answer = self.dav("DELETE", &diary.url_of(&uid), &[], "").await?;
        match answer.status {
            200 | 204 => Ok(json!({})),
            404 => Ok(json!({ "byHand": english!("it-is-not-in-the-chosen") })),
            _ => Err(Failure { fault: answer.fault(), request_only: answer.status != 401 }),
        }
    }

    /// False if the event was there already.
    async fn put(&mut self, url: &Url, event: &str) -> Result<bool, Failure> {
        let headers = [("content-type", "text/calendar; charset=utf-8"), ("if-none-match", "*")];
        let answer = self.dav("PUT", url, &headers, event).await?;
        match answer.status {
            201 | 204 => Ok(true),
            412 => Ok(false),
            403 => {
                let message = english!("this-login-may-not-add");
                Err(refusal(Cause::MissingPermission, message))
            }
            _ => Err(Failure { fault: answer.fault(), request_only: answer.status != 401 }),
        }
    }

    async fn busy(&mut self, diary: &Diary, period: Period) -> Result<Vec<Busy>, Failure> {
        // The server may place an all-day event in another zone than ours.
        let day = SignedDuration::from_hours(24);
        let [start, end] = [period.0.checked_sub(day), period.1.checked_add(day)].map(|time| readable(time.ok()));
        let [start, end] = [start?, end?].map(|time| time.strftime("%Y%m%dT%H%M%SZ").to_string());
        let range = format!(r#"start="{start}" end="{end}""#);
        let query = format!(
            r#"<c:calendar-query xmlns:d="{DAV}" xmlns:c="{CALDAV}"><d:prop><c:calendar-data/></d:prop><c:filter>
            <c:comp-filter name="VCALENDAR"><c:comp-filter name="VEVENT"><c:time-range {range}/></c:comp-filter>
            </c:comp-filter></c:filter></c:calendar-query>"#
        );
        let answer = self.ask("REPORT", &diary.url, "1", &query).await?;
        let objects = answer.resources(|url, resource| {
            let data = resource.property(CALDAV, "calendar-data").and_then(|data| data.text());
            // Some servers list the calendar itself too.
            let is_calendar = url.path().trim_end_matches('/') == diary.url.path().trim_end_matches('/');
            (data.is_some() || !is_calendar).then(|| data.map(str::to_owned))
        })?;
        let zone = diary.zone.clone();
        let read = tokio::task::spawn_blocking(move || {
            let mut budget = Budget::new();
            let read = objects.into_iter().map(|object| events::busy(&object?, period, &zone, &mut budget));
            read.collect::<Option<Vec<_>>>()
        });
        // Leaving an event out would offer a taken time.
        let unreadable = english!("an-event-near-that-time");
        let read = read.await.ok().flatten();
        Ok(read.ok_or_else(|| refusal(Cause::UnexpectedReply, unreadable))?.into_iter().flatten().collect())
    }
}

impl Diary {
    fn url_of(&self, uid: &str) -> Url {
        let mut url = self.url.clone();
        url.set_path(&format!("{}{uid}.ics", self.url.path()));
        url
    }

    fn free(&self, (start, end): Period, busy: &[Busy]) -> Vec<String> {
        let busy: Vec<_> = busy.iter().map(|event| event.period).collect();
        self.hours.free((start.max(Timestamp::now()), end), &busy)
    }
}
