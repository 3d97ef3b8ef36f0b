//! Times as the business's own clocks show them.

use fos_core::{Result, Time};
use fos_language::{DateStyle, Language};
use fos_setup::business::GetBusinessProfile;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{Timestamp, Zoned};
use serde_json::json;

use crate::pages::kit::page::Page;

pub struct Clock {
    /// That of the business profile. With none, times are in UTC.
    pub zone_name: Option<String>,
    zone: TimeZone,
    now: Time,
}

impl Clock {
    pub async fn of(page: &Page) -> Result<Self> {
        let zone_name = page.call::<GetBusinessProfile>(json!({})).await?.values.remove("timeZone");
        let zone = zone_name.as_deref().and_then(|name| TimeZone::get(name).ok()).unwrap_or(TimeZone::UTC);
        Ok(Self { zone_name, zone, now: page.browser.web.app.now() })
    }

    /// As in "Mon 1 Mar 2027, 09:00". Only a zone that the business did not choose is named.
    pub fn show(&self, time: &Time) -> String {
        let (local, language) = (self.local(*time), Language::current());
        let shown =
            format!("{}, {}", language.date(local.date(), DateStyle::WithWeekday), language.time_of_day(local.time()));
        if self.zone_name.is_some() { shown } else { shown + " UTC" }
    }

    /// The day that was typed, or today.
    pub fn day(&self, typed: &str) -> Date {
        typed.parse().unwrap_or_else(|_| self.local(self.now).date())
    }

    pub fn start_of(&self, day: Date) -> Time {
        day.to_zoned(self.zone.clone()).map_or(self.now, |start| Time::from_millis(start.timestamp().as_millisecond()))
    }

    pub fn day_of(&self, time: &Time) -> Date {
        self.local(*time).date()
    }

    /// As in "09:00".
    pub fn time_of_day(&self, time: &Time) -> String {
        Language::current().time_of_day(self.local(*time).time())
    }

    /// Minutes after midnight on the clocks, held to that day.
    pub fn minute_of(&self, day: Date, time: Time) -> i32 {
        let local = self.local(time);
        match local.date().cmp(&day) {
            std::cmp::Ordering::Less => 0,
            std::cmp::Ordering::Equal => i32::from(local.hour()) * 60 + i32::from(local.minute()),
            std::cmp::Ordering::Greater => 24 * 60,
        }
    }

    fn local(&self, time: Time) -> Zoned {
        Timestamp::from_millisecond(time.millis()).unwrap_or(Timestamp::MAX).to_zoned(self.zone.clone())
    }
}
