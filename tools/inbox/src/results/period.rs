//! A run of days, as instants in a business's time zone.

use fos_core::account::Account;
use fos_core::storage::Tx;
use fos_core::{Error, Result, Time, say};
use fos_setup::state::profile;
use jiff::civil::{Date, Weekday};
use jiff::tz::TimeZone;
use jiff::{Span, ToSpan};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::appointments::zone::{time_of, timestamp};

const USUAL_DAYS: i64 = 30;
const YEARS: std::ops::RangeInclusive<i16> = 1970..=2200;
const MOST_POINTS: usize = 62;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Step {
    Day,
    Week,
    Month,
    Year,
}

/// Both days are included.
#[derive(Clone, Copy)]
pub(super) struct Period {
    pub from: Date,
    pub to: Date,
}

pub(super) async fn zone_of(tx: &mut Tx, account: &Account) -> Result<TimeZone> {
    Ok(zone_named(profile::values_of(tx, account).await?.get("timeZone")))
}

pub(super) fn zone_named(name: Option<&String>) -> TimeZone {
    name.and_then(|name| TimeZone::get(name).ok()).unwrap_or(TimeZone::UTC)
}

pub(super) fn today(now: Time, zone: &TimeZone) -> Date {
    zone.to_datetime(timestamp(now)).date()
}

pub(super) fn start_of(day: Date, zone: &TimeZone) -> Time {
    day.to_zoned(zone.clone()).map_or(Time::from_millis(0), |start| time_of(start.timestamp()))
}

impl Period {
    /// With no dates, it is the last 30 days.
    pub fn read(from: Option<&str>, to: Option<&str>, today: Date) -> Result<Self> {
        let day = |field, typed: Option<&str>| {
            let typed = typed.map(str::trim).filter(|typed| !typed.is_empty());
            let read = |typed: &str| typed.parse::<Date>().ok().filter(|day| YEARS.contains(&day.year()));
            typed
                .map(|typed| read(typed).ok_or_else(|| Error::invalid(field, say!("enter-a-date-from-1970"))))
                .transpose()
        };
        let to = day("to", to)?.unwrap_or(today);
        let from = day("from", from)?.unwrap_or(to.saturating_sub((USUAL_DAYS - 1).days()));
        if from > to {
            Err(Error::invalid("to", say!("the-last-day-must-not-be-before")))
        } else {
            Ok(Self { from, to })
        }
    }

    pub fn instants(self, zone: &TimeZone) -> (Time, Time) {
        (start_of(self.from, zone), start_of(self.to.saturating_add(1.day()), zone))
    }

    /// The shortest step that gives a chart few enough bars, and the first day of each.
    pub fn steps(self) -> (Step, Vec<Date>) {
        let monday = self.from.saturating_sub(i64::from(self.from.weekday().since(Weekday::Monday)).days());
        let starts = |first: Date, step: Span| {
            let later = first.series(step).skip(1).take_while(|day| *day <= self.to);
            [self.from].into_iter().chain(later).take(4 * MOST_POINTS).collect::<Vec<_>>()
        };
        let finer = [
            (Step::Day, self.from, 1.day()),
            (Step::Week, monday, 1.week()),
            (Step::Month, self.from.first_of_month(), 1.month()),
        ];
        let most = |step| if step == Step::Week { MOST_POINTS / 2 } else { MOST_POINTS };
        let fitting = finer
            .into_iter()
            .map(|(step, first, span)| (step, starts(first, span)))
            .find(|(step, days)| days.len() <= most(*step));
        fitting.unwrap_or_else(|| (Step::Year, starts(self.from.first_of_year(), 1.year())))
    }
}
