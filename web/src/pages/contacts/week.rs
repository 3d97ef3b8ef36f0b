//! A week of appointments, as the calendar draws it. Places in a day are minutes on its clocks.

use std::collections::BTreeSet;

use fos_catalog::Category;
use fos_catalog::schedule::{DaysOff, WeeklyHours};
use fos_core::{Error, Result, Time, say};
use fos_inbox::appointments::{Appointment, AppointmentStatus, ListAppointments, ListServices, Services};
use fos_language::DateStyle;
use fos_setup::modules::ListEntitlements;
use fos_setup::state::Status;
use jiff::ToSpan;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use serde_json::json;

use super::clock::Clock;
use crate::pages::kit::page::Page;

const MOST_PAGES: usize = 4;

pub struct Week {
    pub days: Vec<Day>,
    /// The first and last hour to show.
    pub hours: (i32, i32),
    /// Whether a calendar is connected.
    pub can_book: bool,
    /// All who take appointments.
    pub staff: BTreeSet<String>,
}

pub struct Day {
    pub date: Date,
    pub is_today: bool,
    /// `None` where the hours are not known.
    open: Option<Vec<(i32, i32)>>,
    /// Each with its first and last minute.
    pub appointments: Vec<(Appointment, i32, i32)>,
}

impl Day {
    /// As in "540-720 780-1020".
    pub fn openings(&self) -> String {
        let open = self.open.as_deref().unwrap_or(&[(0, 24 * 60)]);
        open.iter().map(|(opens, closes)| format!("{opens}-{closes}")).collect::<Vec<_>>().join(" ")
    }
}

impl Week {
    /// The one that `day` is in, from Monday. With a `person`, only their appointments.
    pub async fn of(page: &Page, clock: &Clock, day: Date, person: &str) -> Result<Self> {
        let monday = day.saturating_sub(i64::from(day.weekday().to_monday_zero_offset()).days());
        let mut input = json!({ "from": clock.start_of(monday), "until": clock.start_of(monday.saturating_add(7.days())), "limit": 500 });
        let mut appointments = Vec::new();
        for _ in 0..MOST_PAGES {
            let found = page.call::<ListAppointments>(input.clone()).await?;
            appointments.extend(found.appointments.into_iter().filter(|it| it.status != AppointmentStatus::Cancelled));
            let Some(cursor) = found.next_cursor else { break };
            input["cursor"] = cursor.into();
        }
        let services = services(page).await?;
        let staff = services.iter().flat_map(|found| &found.services).flat_map(|offer| offer.staff.clone()).collect();
        appointments.retain(|it| person.is_empty() || it.staff.as_ref().is_none_or(|name| name == person));
        let span = |date: Date, start: Time, end: Time| (clock.minute_of(date, start), clock.minute_of(date, end));
        let day = |date: Date| {
            let own = appointments.iter().filter(|it| clock.day_of(&it.start) == date);
            let placed = own.map(|it| (it, span(date, it.start, it.end.unwrap_or(it.start + fos_core::HOUR / 2))));
            let open = services.as_ref().and_then(|services| openings(services, date));
            Day {
                date,
                is_today: date == clock.day(""),
                open: open.map(|open| open.into_iter().map(|(opens, closes)| span(date, opens, closes)).collect()),
                appointments: placed.map(|(it, (from, until))| (it.clone(), from, until)).collect(),
            }
        };
        let days: Vec<Day> = monday.series(1.day()).take(7).map(day).collect();
        let spans = || {
            days.iter().flat_map(|day| {
                day.open.iter().flatten().copied().chain(day.appointments.iter().map(|it| (it.1, it.2)))
            })
        };
        let (first, last) =
            (spans().map(|span| span.0).fold(9 * 60, i32::min), spans().map(|span| span.1).fold(17 * 60, i32::max));
        Ok(Self { hours: (first / 60, (last + 59) / 60), can_book: services.is_some(), staff, days })
    }

    /// The Monday that many weeks on.
    pub fn monday(&self, weeks: i64) -> Date {
        self.days.first().map_or(Date::ZERO, |day| day.date.saturating_add(weeks.weeks()))
    }

    pub fn title(&self) -> String {
        let (first, last) = (self.monday(0), self.monday(0).saturating_add(6.days()));
        let style = if first.year() == last.year() { DateStyle::DayAndMonth } else { DateStyle::Usual };
        say!("first-to-last", first = crate::date(&first, style), last = crate::date(&last, DateStyle::Usual))
    }
}

/// `None` where no calendar can be used.
pub async fn services(page: &Page) -> Result<Option<Services>> {
    // Asking with none would put a refusal in the history.
    let modules = page.call::<ListEntitlements>(json!({})).await?.modules;
    if !modules.iter().any(|module| module.category == Category::Calendar && module.status == Status::Connected) {
        return Ok(None);
    }
    match page.call::<ListServices>(json!({})).await {
        Err(Error::Conflict(_)) => Ok(None),
        found => found.map(Some),
    }
}

fn openings(services: &Services, date: Date) -> Option<Vec<(Time, Time)>> {
    let (hours, zone): (WeeklyHours, _) =
        (services.hours.as_ref()?.parse().ok()?, TimeZone::get(services.time_zone.as_ref()?).ok()?);
    let is_off = DaysOff::read_all(&services.days_off.join("\n")).ok()?.iter().any(|off| off.covers(date, None));
    let time = |at: jiff::Timestamp| Time::from_millis(at.as_millisecond());
    Some(
        hours
            .on(date, &zone)
            .into_iter()
            .filter(|_| !is_off)
            .map(|(opens, closes)| (time(opens), time(closes)))
            .collect(),
    )
}
