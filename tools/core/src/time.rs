use std::borrow::Cow;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::Duration;

use fos_language::{Argument, DateStyle, Language};
use jiff::Timestamp;
use serde::de::{self, Deserializer, Visitor};
use serde::{Deserialize, Serialize, Serializer};

use crate::storage::{Param, ToParam};

pub const MINUTE: Duration = Duration::from_secs(60);
pub const HOUR: Duration = Duration::from_secs(60 * 60);
pub const DAY: Duration = Duration::from_secs(24 * 60 * 60);

/// An instant: Unix milliseconds in the database, RFC 3339 in JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time(i64);

impl Time {
    pub fn from_millis(millis: i64) -> Self {
        Self(millis)
    }

    pub fn millis(self) -> i64 {
        self.0
    }

    /// Zero if `earlier` is later.
    pub fn since(self, earlier: Self) -> Duration {
        Duration::from_millis(self.0.saturating_sub(earlier.0).try_into().unwrap_or_default())
    }

    /// UTC days since 1970.
    pub fn day(self) -> i64 {
        self.0.div_euclid(millis(DAY))
    }

    /// The UTC month, as in "2026-12".
    pub fn month(self) -> String {
        self.timestamp().strftime("%Y-%m").to_string()
    }

    /// As in "25 Dec 2026".
    pub fn date(self) -> String {
        self.timestamp().strftime("%-d %b %Y").to_string()
    }

    /// As in "25 Dec 2026, 14:05 UTC".
    pub fn date_and_time(self) -> String {
        self.timestamp().strftime("%-d %b %Y, %H:%M UTC").to_string()
    }

    /// The date in the business's zone, as the current reader writes it.
    pub fn local_date(self) -> String {
        let language = Language::current();
        language.date(language.local(self.timestamp()).date(), DateStyle::Usual)
    }

    /// As [`Time::local_date`], with the time.
    pub fn local_time(self) -> String {
        Language::current().instant(self.timestamp())
    }

    pub(crate) fn timestamp(self) -> Timestamp {
        Timestamp::from_millisecond(self.0).unwrap_or(Timestamp::MAX)
    }
}

impl From<Time> for Argument {
    fn from(at: Time) -> Self {
        Self::Time { at: at.timestamp() }
    }
}

fn millis(duration: Duration) -> i64 {
    i64::try_from(duration.as_millis()).unwrap_or(i64::MAX)
}

impl std::ops::Add<Duration> for Time {
    type Output = Self;

    fn add(self, duration: Duration) -> Self {
        Self(self.0.saturating_add(millis(duration)))
    }
}

impl std::ops::Sub<Duration> for Time {
    type Output = Self;

    fn sub(self, duration: Duration) -> Self {
        Self(self.0.saturating_sub(millis(duration)))
    }
}

impl std::fmt::Display for Time {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{:.3}", self.timestamp())
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;

        impl Visitor<'_> for Either {
            type Value = Time;

            fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.write_str("a time such as 2026-12-25T09:00:00Z")
            }

            fn visit_i64<E: de::Error>(self, millis: i64) -> Result<Time, E> {
                Ok(Time(millis))
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Time, E> {
                let parsed = text.parse::<Timestamp>().map_err(|_| E::invalid_value(de::Unexpected::Str(text), &self));
                Ok(Time(parsed?.as_millisecond()))
            }
        }

        deserializer.deserialize_any(Either)
    }
}

impl schemars::JsonSchema for Time {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        "Time".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({ "type": "string", "format": "date-time" })
    }
}

impl ToParam for Time {
    const NULL: Param = Param::Integer(None);

    fn to_param(&self) -> Param {
        self.0.to_param()
    }
}

/// The system clock, which tests can move forward instead of sleeping.
#[derive(Debug, Default)]
pub struct Clock {
    ahead: AtomicI64,
}

impl Clock {
    pub fn now(&self) -> Time {
        Time(Timestamp::now().as_millisecond() + self.ahead.load(Ordering::Relaxed))
    }

    pub fn advance(&self, by: Duration) {
        self.ahead.fetch_add(millis(by), Ordering::Relaxed);
    }
}
