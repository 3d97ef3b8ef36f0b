//! iCalendar's text, which `calcard` reads and writes.

use calcard::{
    Entry, Parser,
    common::PartialDateTime,
    icalendar::{ICalendar, ICalendarComponent, ICalendarProperty, ICalendarValue},
};
use jiff::Timestamp;

use crate::CalendarEvent;
use crate::slots::Period;

/// `None` for text that is no calendar, or only the first part of one.
pub(super) fn read(text: &str) -> Option<ICalendar> {
    let is_whole = text.trim_end().to_ascii_uppercase().ends_with("END:VCALENDAR");
    // Some apps write a negative count for "no end". The parser would drop its sign, but takes zero for no count.
    match Parser::new(&text.trim_start().replace("COUNT=-1", "COUNT=0")).entry() {
        Entry::ICalendar(calendar) if is_whole => Some(calendar),
        _ => None,
    }
}

pub(super) fn value<'a>(component: &'a ICalendarComponent, name: &ICalendarProperty) -> Option<&'a ICalendarValue> {
    component.property(name)?.values.first()
}

pub(super) fn utc(time: Timestamp) -> PartialDateTime {
    PartialDateTime::from_utc_timestamp(time.as_second())
}

pub(super) fn appointment(uid: &str, period: Period, title: &str, details: &str) -> String {
    CalendarEvent { details: details.to_owned(), ..CalendarEvent::new(uid, period, title) }.to_ics()
}
