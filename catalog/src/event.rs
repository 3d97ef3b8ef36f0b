//! One appointment as an iCalendar file.

use calcard::common::PartialDateTime;
use calcard::icalendar::{ICalendar, ICalendarComponent, ICalendarComponentType, ICalendarProperty};
use jiff::Timestamp;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CalendarEvent {
    pub uid: String,
    pub period: (Timestamp, Timestamp),
    pub title: String,
    pub details: String,
    /// Rises with each change, so that a calendar replaces its copy.
    pub sequence: i64,
    pub is_cancelled: bool,
}

impl CalendarEvent {
    pub fn new(uid: &str, period: (Timestamp, Timestamp), title: &str) -> Self {
        Self {
            uid: uid.to_owned(),
            period,
            title: title.to_owned(),
            details: String::new(),
            sequence: 0,
            is_cancelled: false,
        }
    }

    pub fn to_ics(&self) -> String {
        let utc = |time: Timestamp| PartialDateTime::from_utc_timestamp(time.as_second());
        let mut calendar = ICalendarComponent::new(ICalendarComponentType::VCalendar);
        calendar.add_property(ICalendarProperty::Version, "2.0");
        calendar.add_property(ICalendarProperty::Prodid, "-//Feedback OS//EN");
        calendar.component_ids.push(1);
        let mut event = ICalendarComponent::new(ICalendarComponentType::VEvent);
        event.add_uid(&self.uid);
        event.add_dtstamp(utc(Timestamp::now()));
        event.add_property(ICalendarProperty::Dtstart, utc(self.period.0));
        event.add_property(ICalendarProperty::Dtend, utc(self.period.1));
        event.add_property(ICalendarProperty::Summary, self.title.as_str());
        if !self.details.is_empty() {
            event.add_property(ICalendarProperty::Description, self.details.as_str());
        }
        if self.sequence > 0 {
            event.add_sequence(self.sequence);
        }
        if self.is_cancelled {
            event.add_property(ICalendarProperty::Status, "CANCELLED");
        }
        ICalendar { components: vec![calendar, event] }.to_string()
    }
}
