//! Which times the booking module offers. Nothing here reads the database or the clock.

use std::time::Duration;

use fos_catalog::Config;
use fos_catalog::schedule::{DaysOff, Service, Staff, WeeklyHours, is_same_name};
use fos_core::{DAY, Error, HOUR, MINUTE, Result, Time, say, text, translatable};
use jiff::tz::TimeZone;

use super::Appointment;
use super::zone::{time_of, timestamp};

pub(crate) const TAKEN: &str = translatable!("That time is not free. List the free times again and pick another.");

pub(crate) type Period = (Time, Time);

pub(crate) struct Diary {
    pub zone: TimeZone,
    pub services: Vec<Service>,
    pub staff: Vec<Staff>,
    pub hours: WeeklyHours,
    pub days_off: Vec<DaysOff>,
    pub buffer: Duration,
    pub notice: Duration,
    pub ahead: Duration,
    step: Duration,
    pub currency: Option<String>,
}

/// What a time is wanted for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wish<'a> {
    /// Left out, the first.
    pub service: Option<&'a str>,
    /// Left out, anyone.
    pub staff: Option<&'a str>,
    /// It keeps its service and its length, and is not in its own way.
    pub moving: Option<&'a Appointment>,
    /// Held to the notice, the days ahead and the listed start times, as the business's own people are not.
    pub is_visitors: bool,
}

/// A time that is in use. With no `staff`, or one who is no longer listed, it is everybody's.
pub(crate) struct Taken {
    pub period: Period,
    pub staff: Option<String>,
}

/// A time that can be had.
pub(crate) struct Place {
    pub end: Time,
    pub service: Option<String>,
    pub staff: Option<String>,
}

impl Diary {
    pub fn of(settings: &Config) -> Result<Self> {
        let text = |name: &str| settings.get(name).and_then(|value| value.as_str()).unwrap_or_default();
        let number =
            |name: &str| settings.get(name).and_then(|value| u32::try_from(value.as_u64()?).ok()).unwrap_or_default();
        let unusable = |why: String| Error::conflict(say!("the-settings-of-online-booking", why));
        Ok(Self {
            zone: TimeZone::get(text("timeZone")).map_err(|_| unusable(say!("enter-its-time-zone").to_owned()))?,
            services: Service::read_all(text("services")).map_err(unusable)?,
            staff: Staff::read_all(text("staff")).map_err(unusable)?,
            hours: text("hours").parse().map_err(unusable)?,
            days_off: DaysOff::read_all(text("daysOff")).map_err(unusable)?,
            buffer: MINUTE * number("bufferMinutes"),
            notice: HOUR * number("noticeHours"),
            ahead: DAY * number("daysAhead"),
            step: MINUTE * number("stepMinutes").max(1),
            currency: Some(text("currency").to_owned()).filter(|code| !code.is_empty()),
        })
    }

    pub fn zone_name(&self) -> String {
        self.zone.iana_name().unwrap_or("UTC").to_owned()
    }

    pub fn service(&self, name: Option<&str>) -> Result<&Service> {
        let name = name.filter(|name| !name.trim().is_empty());
        let found = self.services.iter().find(|service| name.is_none_or(|name| is_same_name(&service.name, name)));
        found.ok_or_else(|| {
            Error::invalid(
                "service",
                say!("choose-one-of", offered = text::list(self.services.iter().map(|it| &it.name))),
            )
        })
    }

    /// The starts within `period`, the earliest first.
    pub fn free(&self, wish: Wish<'_>, period: Period, taken: &[Taken], now: Time) -> Result<Vec<Time>> {
        let (service, length) = self.work(wish)?;
        let (from, until) = self.allowed(wish, period, now);
        let mut starts = Vec::new();
        for person in self.candidates(wish, service.as_deref())? {
            let busy = self.busy(person, taken);
            for (opens, closes) in self.openings(person, (from, until)) {
                let grid = std::iter::successors(Some(opens), |start| Some(*start + self.step));
                let fitting =
                    grid.take_while(|start| *start + length <= closes).filter(|start| (from..until).contains(start));
                starts.extend(fitting.filter(|start| !busy.meets((*start, *start + length))));
            }
        }
        starts.sort_unstable();
        starts.dedup();
        Ok(starts)
    }

    /// Of those who are free then, the one with the least to do around that day.
    pub fn place(&self, wish: Wish<'_>, start: Time, taken: &[Taken], now: Time) -> Result<Place> {
        let (service, length) = self.work(wish)?;
        let (end, (from, until)) = (start + length, self.allowed(wish, (start, start + MINUTE), now));
        let fits = |(opens, closes): &Period| {
            let is_listed = start.since(*opens).as_millis().is_multiple_of(self.step.as_millis());
            *opens <= start && end <= *closes && (is_listed || !wish.is_visitors)
        };
        let mut working = self.candidates(wish, service.as_deref())?;
        working
            .retain(|person| (from..until).contains(&start) && self.openings(*person, (start, end)).iter().any(fits));
        if working.is_empty() {
            return Err(Error::conflict(say!("that-time-is-outside-the-hours")));
        }
        let load = |person: &Option<&Staff>| taken.iter().filter(|taken| self.is_in_way(taken, *person)).count();
        let free = working.into_iter().filter(|person| !self.busy(*person, taken).meets((start, end)));
        let person = free.min_by_key(load).ok_or_else(|| Error::conflict(TAKEN))?;
        Ok(Place { end, service, staff: person.map(|person| person.name.clone()) })
    }

    fn work(&self, wish: Wish<'_>) -> Result<(Option<String>, Duration)> {
        match wish.moving.and_then(|moving| Some((moving, moving.end?))) {
            Some((moving, end)) => Ok((moving.service.clone(), end.since(moving.start))),
            None => self.service(wish.service).map(|service| (Some(service.name.clone()), MINUTE * service.minutes)),
        }
    }

    /// The part of `period` in which an appointment may start.
    pub fn allowed(&self, wish: Wish<'_>, (from, until): Period, now: Time) -> Period {
        match wish.is_visitors {
            true => (from.max(now + self.notice), until.min(now + self.ahead)),
            false => (from.max(now), until.min(from + 366 * DAY)),
        }
    }

    /// One `None` stands for a business that lists no staff.
    fn candidates(&self, wish: Wish<'_>, service: Option<&str>) -> Result<Vec<Option<&Staff>>> {
        let listed = |name: &str| self.staff.iter().find(|person| is_same_name(&person.name, name));
        let does_it = |person: &&Staff| service.is_none_or(|service| person.does(service));
        let Some(name) = wish.staff.filter(|name| !name.trim().is_empty()) else {
            return Ok(match wish.moving.and_then(|moving| listed(moving.staff.as_ref()?)) {
                Some(same) => vec![Some(same)],
                None if self.staff.is_empty() => vec![None],
                None => self.staff.iter().filter(does_it).map(Some).collect(),
            });
        };
        let able = text::list(self.staff.iter().filter(does_it).map(|person| &person.name));
        let advice = if able.is_empty() {
            say!("nobody-is-listed-for-this").to_owned()
        } else {
            say!("choose-one-of", offered = able)
        };
        Ok(vec![Some(listed(name).filter(does_it).ok_or_else(|| Error::invalid("staff", advice))?)])
    }

    pub fn openings(&self, person: Option<&Staff>, (from, until): Period) -> Vec<Period> {
        let [first, last] = [from - DAY, until].map(|time| self.zone.to_datetime(timestamp(time)).date());
        let hours = person.and_then(|person| person.hours.as_ref()).unwrap_or(&self.hours);
        let days = first.series(jiff::Span::new().days(1)).take_while(|day| *day <= last);
        let days = days
            .filter(|day| !self.days_off.iter().any(|off| off.covers(*day, person.map(|person| person.name.as_str()))));
        days.flat_map(|day| hours.on(day, &self.zone))
            .map(|(opens, closes)| (time_of(opens), time_of(closes)))
            .collect()
    }

    fn is_in_way(&self, taken: &Taken, person: Option<&Staff>) -> bool {
        let Some((theirs, person)) = taken.staff.as_ref().zip(person) else { return true };
        *theirs == person.name || self.staff.iter().all(|other| other.name != *theirs)
    }

    fn busy(&self, person: Option<&Staff>, taken: &[Taken]) -> Busy {
        let theirs = taken.iter().filter(|taken| self.is_in_way(taken, person));
        let mut periods: Vec<Period> =
            theirs.map(|taken| (taken.period.0 - self.buffer, taken.period.1 + self.buffer)).collect();
        periods.sort_unstable();
        periods.dedup_by(|next, kept| {
            let joins = next.0 <= kept.1;
            kept.1 = if joins { kept.1.max(next.1) } else { kept.1 };
            joins
        });
        Busy(periods)
    }
}

/// In order, and none meets another.
struct Busy(Vec<Period>);

impl Busy {
    fn meets(&self, (start, end): Period) -> bool {
        self.0.get(self.0.partition_point(|busy| busy.1 <= start)).is_some_and(|busy| busy.0 < end)
    }
}
