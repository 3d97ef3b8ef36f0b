//! Which time zone is meant, and which instant.

use fos_core::account::Account;
use fos_core::storage::Tx;
use fos_core::{Error, Result, Time, say};
use fos_setup::state::profile;
use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::{AmbiguousOffset, TimeZone};

/// The one given, else the contact's, else the business's, else that of its booking hours. It is never guessed.
pub(super) async fn choose(
    tx: &mut Tx,
    account: &Account,
    given: Option<String>,
    contacts: Option<String>,
    diary: Option<&super::diary::Diary>,
) -> Result<String> {
    let usual = profile::values_of(tx, account).await?.remove("timeZone");
    let zone = profile::clean("timeZone", &given.unwrap_or_default())?
        .or(contacts)
        .or(usual)
        .or(diary.map(|diary| diary.zone_name()));
    zone.ok_or_else(|| Error::invalid("timeZone", say!("enter-a-time-zones-name")))
}

/// A time with no offset is read on the clocks of `zone`.
pub(crate) fn instant(field: &str, typed: &str, zone: &str) -> Result<Time> {
    let unreadable = || Error::invalid(field, say!("enter-a-date-and-a-time"));
    if let Ok(exact) = typed.trim().parse::<Timestamp>() {
        return Ok(Time::from_millis(exact.as_millisecond()));
    }
    let local: DateTime = typed.trim().parse().map_err(|_| unreadable())?;
    let candidates = TimeZone::get(zone).map_err(|_| unreadable())?.to_ambiguous_timestamp(local);
    let problem = match candidates.offset() {
        AmbiguousOffset::Unambiguous { .. } => {
            return Ok(Time::from_millis(candidates.compatible().map_err(|_| unreadable())?.as_millisecond()));
        }
        AmbiguousOffset::Gap { .. } => say!("the-clocks-in-skip-that-time", zone),
        AmbiguousOffset::Fold { .. } => say!("that-time-comes-twice-in-add", zone),
    };
    Err(Error::invalid(field, problem))
}

pub(crate) fn timestamp(time: Time) -> Timestamp {
    Timestamp::from_millisecond(time.millis()).unwrap_or(if time.millis() < 0 {
        Timestamp::MIN
    } else {
        Timestamp::MAX
    })
}

pub(crate) fn time_of(timestamp: Timestamp) -> Time {
    Time::from_millis(timestamp.as_millisecond())
}

/// Each with the offset that the zone has then.
pub(crate) fn written(times: &[Time], zone: &str) -> Vec<String> {
    let zone = TimeZone::get(zone).unwrap_or(TimeZone::UTC);
    times.iter().map(|time| timestamp(*time).to_zoned(zone.clone()).strftime("%FT%T%:z").to_string()).collect()
}
