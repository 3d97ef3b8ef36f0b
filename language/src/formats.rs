//! Numbers, money, dates and times as a region writes them.

use std::cell::RefCell;

use fluent_bundle::FluentValue;
use icu_datetime::FixedCalendarDateTimeFormatter as Formatter;
use icu_datetime::NoCalendarFormatter;
use icu_datetime::fieldsets::enums::{CalendarPeriodFieldSet, CompositeDateTimeFieldSet, DateFieldSet};
use icu_datetime::fieldsets::{self, YMDT};
use icu_datetime::input::{Date, DateTime, Time};
use icu_datetime::options::TimePrecision;
use icu_decimal::DecimalFormatter;
use icu_decimal::input::Decimal;
use icu_locale_core::{LanguageIdentifier, langid};
use iso_currency::Currency;
use jiff::tz::TimeZone;
use jiff::{Timestamp, Zoned, civil};

use crate::{Language, wording};

thread_local! {
    /// Fluent's formatter is a plain function, and a catalog serves several regions.
    pub(crate) static REGION: RefCell<LanguageIdentifier> = const { RefCell::new(LanguageIdentifier::UNKNOWN) };
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum DateStyle {
    /// "25 Dec 2026"
    Usual,
    /// "Friday 25 December"
    Spoken,
    /// "Friday 25 December 2026"
    Full,
    /// "Fri 25 Dec 2026"
    WithWeekday,
    /// "Fri 25"
    WeekdayAndDay,
    /// "25 Dec"
    DayAndMonth,
    /// "December 2026"
    Month,
    /// "Dec 2026"
    ShortMonth,
}

impl DateStyle {
    fn in_plain_english(self) -> &'static str {
        match self {
            Self::Usual => "%-d %b %Y",
            Self::Spoken => "%A %-d %B",
            Self::Full => "%A %-d %B %Y",
            Self::WithWeekday => "%a %-d %b %Y",
            Self::WeekdayAndDay => "%a %-d",
            Self::DayAndMonth => "%-d %b",
            Self::Month => "%B %Y",
            Self::ShortMonth => "%b %Y",
        }
    }
    fn fields(self) -> CompositeDateTimeFieldSet {
        use CompositeDateTimeFieldSet::{CalendarPeriod, Date};
        match self {
            Self::Usual => Date(DateFieldSet::YMD(fieldsets::YMD::medium())),
            Self::Spoken => Date(DateFieldSet::MDE(fieldsets::MDE::long())),
            Self::Full => Date(DateFieldSet::YMDE(fieldsets::YMDE::long())),
            Self::WithWeekday => Date(DateFieldSet::YMDE(fieldsets::YMDE::medium())),
            Self::WeekdayAndDay => Date(DateFieldSet::DE(fieldsets::DE::medium())),
            Self::DayAndMonth => Date(DateFieldSet::MD(fieldsets::MD::medium())),
            Self::Month => CalendarPeriod(CalendarPeriodFieldSet::YM(fieldsets::YM::long())),
            Self::ShortMonth => CalendarPeriod(CalendarPeriodFieldSet::YM(fieldsets::YM::medium())),
        }
    }
}

impl Language {
    /// In the business's zone, or else in UTC.
    pub fn local(&self, at: Timestamp) -> Zoned {
        at.to_zoned(self.zone.clone().unwrap_or(TimeZone::UTC))
    }

    /// "New York time" for `America/New_York`, with the city as the reader's language names it.
    pub fn zone_name(&self, zone: &str) -> String {
        let Some((_, city)) = zone.rsplit_once('/').filter(|(area, _)| *area != "Etc") else { return zone.to_owned() };
        let id = Some(icu_datetime::input::TimeZone::from_iana_id(zone)).filter(|id| !id.is_unknown());
        let formatter = NoCalendarFormatter::try_new(self.region.clone().into(), fieldsets::zone::ExemplarCity).ok();
        let named = formatter.zip(id).map(|(formatter, id)| formatter.format(&id.without_offset()).to_string());
        self.say(&wording!("city-time", city = named.unwrap_or_else(|| city.replace('_', " "))))
    }

    /// A date and time in the business's zone. Named as UTC where it has none.
    pub fn instant(&self, at: Timestamp) -> String {
        let fields = YMDT::medium().with_time_precision(TimePrecision::Minute);
        let written = Formatter::try_new(self.calendar_region().into(), fields).ok().and_then(|formatter| {
            let local = self.local(at).datetime();
            Some(
                formatter
                    .format(&DateTime { date: icu_date(local.date())?, time: icu_time(local.time())? })
                    .to_string(),
            )
        });
        written.map_or_else(|| at.to_string(), |text| if self.zone.is_some() { text } else { text + " UTC" })
    }

    pub fn date(&self, date: civil::Date, style: DateStyle) -> String {
        // American English has "1 Fri", which reads as a count.
        let is_heading = self.region.language == langid!("en").language && matches!(style, DateStyle::WeekdayAndDay);
        if self.region == langid!("en") || is_heading {
            return date.strftime(style.in_plain_english()).to_string();
        }
        let written = Formatter::try_new(self.calendar_region().into(), style.fields()).ok().and_then(|formatter| {
            Some(formatter.format(&DateTime { date: icu_date(date)?, time: Time::start_of_day() }).to_string())
        });
        written.unwrap_or_else(|| date.to_string())
    }

    /// "14:05", or "2:05 PM". With a plain space, since the narrow one makes a text message cost twice as much.
    pub fn time_of_day(&self, time: civil::Time) -> String {
        let formatter = NoCalendarFormatter::try_new(self.calendar_region().into(), fieldsets::T::hm()).ok();
        let written = formatter.zip(icu_time(time)).map(|(formatter, time)| formatter.format(&time).to_string());
        written.unwrap_or_else(|| time.to_string()).replace(['\u{202f}', '\u{a0}'], " ")
    }

    /// "Friday 25 December at 14:05"
    pub fn day_and_time(&self, at: civil::DateTime, style: DateStyle) -> String {
        self.say(&wording!("day-at-time", day = self.date(at.date(), style), time = self.time_of_day(at.time())))
    }

    /// It keeps the decimals that `digits` has.
    pub fn number(&self, digits: &str) -> String {
        decimal(&self.region, digits).unwrap_or_else(|| digits.to_owned())
    }

    pub fn has_decimal_comma(&self) -> bool {
        self.number("0.5").contains(',')
    }

    /// With the currency's sign where no other currency has it, or where it is the reader's own. Otherwise, and for
    /// a program that named no region, with its code.
    pub fn money(&self, amount: &str, currency: &str) -> String {
        let is_local = |known: Currency| {
            self.region
                .region
                .is_some_and(|region| known.used_by().iter().any(|by| format!("{by:?}") == region.as_str()))
        };
        let known = Currency::from_code(currency).filter(|_| self.region != langid!("en"));
        let plain =
            known.filter(|known| matches!(known, Currency::EUR | Currency::GBP | Currency::BRL) || is_local(*known));
        self.say(&match plain {
            Some(known) => wording!("money-with-sign", amount = self.number(amount), sign = known.symbol().to_string()),
            None => wording!("money", amount = self.number(amount), currency = currency),
        })
    }

    /// English with no region puts the day first and counts 24 hours, which nobody misreads.
    fn calendar_region(&self) -> LanguageIdentifier {
        if self.region == langid!("en") { langid!("en-GB") } else { self.region.clone() }
    }
}

pub(crate) fn fluent_number<M>(value: &FluentValue<'_>, _: &M) -> Option<String> {
    let FluentValue::Number(number) = value else { return None };
    REGION.with_borrow(|region| decimal(region, &number.as_string()))
}

/// English with no region is what programs get, so its digits stay as they are.
fn decimal(region: &LanguageIdentifier, digits: &str) -> Option<String> {
    if *region == langid!("en") {
        return Some(digits.to_owned());
    }
    let formatter = DecimalFormatter::try_new(region.into(), Default::default()).ok()?;
    Some(formatter.format(&digits.parse::<Decimal>().ok()?).to_string())
}

fn icu_date(date: civil::Date) -> Option<Date<icu_calendar::Gregorian>> {
    Date::try_new_gregorian(date.year().into(), date.month().unsigned_abs(), date.day().unsigned_abs()).ok()
}

fn icu_time(time: civil::Time) -> Option<Time> {
    Time::try_new(time.hour().unsigned_abs(), time.minute().unsigned_abs(), 0, 0).ok()
}
