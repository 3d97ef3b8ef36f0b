//! Free times, for calendars that only know when they are busy.

mod filters;

use crate::schedule::WeeklyHours;
use calcard::common::timezone::Tz;
use jiff::{
    SignedDuration, Timestamp,
    civil::{Date, DateTime, Time, Weekday},
    tz::TimeZone,
};

pub(crate) use self::filters::register_filters;

const MAX_SLOTS: usize = 2000;
const MAX_DAYS: usize = 366;

pub(crate) type Period = (Timestamp, Timestamp);

/// When appointments are offered: in the weekly hours, or else Monday to Friday between two times of day.
pub(crate) struct Hours {
    zone: TimeZone,
    length: SignedDuration,
    opens: Time,
    closes: Time,
    weekly: Option<WeeklyHours>,
}

impl Hours {
    pub fn new(zone: &str, minutes: &str, opens: &str, closes: &str) -> Option<Self> {
        let (zone, length) = (TimeZone::get(zone).ok()?, length(minutes).filter(SignedDuration::is_positive)?);
        Some(Self { zone, length, opens: time_of_day(opens)?, closes: time_of_day(closes)?, weekly: None })
    }

    /// `None` if they cannot be read. Empty text changes nothing.
    pub fn with_weekly(self, hours: &str) -> Option<Self> {
        let weekly = if hours.trim().is_empty() { None } else { Some(hours.parse().ok()?) };
        Some(Self { weekly, ..self })
    }

    fn openings(&self, day: Date) -> Vec<Period> {
        let at = |time| self.zone.to_timestamp(day.to_datetime(time)).ok();
        match &self.weekly {
            Some(weekly) => weekly.on(day, &self.zone),
            None if matches!(day.weekday(), Weekday::Saturday | Weekday::Sunday) => Vec::new(),
            None => at(self.opens).zip(at(self.closes)).into_iter().collect(),
        }
    }

    /// The start of each appointment that fits in `within` and meets nothing busy, in the hours' own zone.
    pub fn free(&self, within: Period, busy: &[Period]) -> Vec<String> {
        let busy = Taken::new(busy);
        let [first, last] = [within.0, within.1].map(|time| self.zone.to_datetime(time).date());
        // The day before may be open past midnight.
        let days = first.yesterday().unwrap_or(first).series(jiff::Span::new().days(1)).take(MAX_DAYS + 1);
        days.take_while(|day| *day <= last)
            .flat_map(|day| self.openings(day))
            .flat_map(|opening| self.appointments(opening))
            .filter(|slot| within.0 <= slot.0 && slot.1 <= within.1 && !busy.meets(*slot))
            .take(MAX_SLOTS)
            .map(|(start, _)| written_in(start, &self.zone))
            .collect()
    }

    /// From midnight to midnight on the hours' own clocks, whichever zone `days` was given in.
    pub fn whole_days(&self, days: (&str, &str)) -> Option<Period> {
        let midnight = |day: &str| self.zone.to_timestamp(day.get(..10)?.parse().ok()?).ok();
        midnight(days.0).zip(midnight(days.1))
    }

    fn appointments(&self, (opens, closes): Period) -> impl Iterator<Item = Period> {
        let from = |start: Timestamp| Some((start, start.checked_add(self.length).ok()?));
        std::iter::successors(from(opens), move |(_, end)| from(*end)).take_while(move |(_, end)| *end <= closes)
    }
}

/// Busy periods by their starts, each with the latest end so far, so that a full calendar is quick to search.
struct Taken(Vec<Period>);

impl Taken {
    fn new(busy: &[Period]) -> Self {
        let (mut periods, mut latest) = (busy.to_vec(), Timestamp::MIN);
        periods.sort_unstable();
        for (_, end) in &mut periods {
            latest = latest.max(*end);
            *end = latest;
        }
        Self(periods)
    }

    fn meets(&self, slot: Period) -> bool {
        self.0[..self.0.partition_point(|taken| taken.0 < slot.1)].last().is_some_and(|taken| slot.0 < taken.1)
    }
}

/// The zone of an IANA name, or of one that Windows or a calendar app gives it.
pub(crate) fn zone(name: &str) -> Option<TimeZone> {
    // Of "(UTC+01:00) Somewhere", `calcard` falls back on the whole hours, which leaves summer time out.
    let place = name.strip_prefix('(').and_then(|rest| rest.split_once(')')).map_or(name, |(_, place)| place);
    TimeZone::get(name).ok().or_else(|| TimeZone::get(&place.trim().parse::<Tz>().ok()?.name()?).ok())
}

pub(crate) fn overlap(one: Period, other: Period) -> bool {
    one.0 < other.1 && other.0 < one.1
}

/// A time with no offset is in UTC, as Microsoft writes it.
pub(crate) fn time(text: &str) -> Option<Timestamp> {
    text.parse().ok().or_else(|| TimeZone::UTC.to_timestamp(text.parse::<DateTime>().ok()?).ok())
}

pub(crate) fn plus_minutes(start: &str, minutes: &str) -> Option<Timestamp> {
    time(start)?.checked_add(length(minutes)?).ok()
}

pub(crate) fn in_zone(text: &str, zone: &str) -> Option<String> {
    Some(written_in(time(text)?, &TimeZone::get(zone).ok()?))
}

fn written_in(time: Timestamp, zone: &TimeZone) -> String {
    match zone.to_offset(time) {
        offset if offset.is_zero() => time.to_string(),
        offset => time.display_with_offset(offset).to_string(),
    }
}

fn length(minutes: &str) -> Option<SignedDuration> {
    Some(SignedDuration::from_mins(minutes.parse::<i32>().ok()?.into()))
}

/// `9`, `9:30` or `09:30`.
fn time_of_day(text: &str) -> Option<Time> {
    let (hour, minute) = text.split_once([':', '.']).unwrap_or((text, "0"));
    Time::new(hour.parse().ok()?, minute.parse().ok()?, 0, 0).ok()
}
