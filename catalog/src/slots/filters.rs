//! What calendars' manifests need beyond Jinja's own filters and tests.

use std::collections::BTreeMap;

use minijinja::{
    Environment, Error, Value,
    value::{Kwargs, Rest, ValueKind},
};

use super::{Hours, Period, time, zone};

pub(crate) fn register_filters(environment: &mut Environment<'static>) {
    environment.add_filter("free_slots", free_slots);
    environment.add_filter("pick", pick);
    environment.add_filter("zone_name", |name: &str| Some(zone(name)?.iana_name()?.to_owned()));
    environment.add_test("listing", listing);
}

/// Takes `start, end, timeZone, minutes, dayStart, dayEnd`, and perhaps weekly hours. A busy time that cannot be read gives no list at all,
/// since leaving it out would offer a taken time.
fn free_slots(busy: Vec<Value>, arguments: Rest<Value>) -> Option<Vec<String>> {
    let arguments: Vec<_> =
        arguments.iter().map(|value| if value.is_none() { String::new() } else { value.to_string() }).collect();
    let [start, end, zone, minutes, opens, closes, weekly @ ..] = arguments.as_slice() else { return None };
    let hours = Hours::new(zone, minutes, opens, closes)?.with_weekly(&weekly.concat())?;
    let busy: Vec<_> = busy.iter().map(|event| period(event, &hours)).collect::<Option<_>>()?;
    Some(hours.free((time(start)?, time(end)?), &busy))
}

/// Of a pair, or of a table with `start`, `end` and perhaps `allDay`.
fn period(event: &Value, hours: &Hours) -> Option<Period> {
    let part = |name: &str, index: usize| match event.kind() {
        ValueKind::Map => event.get_attr(name).ok(),
        _ => event.get_item_by_index(index).ok(),
    };
    let (start, end) = (part("start", 0)?, part("end", 1)?);
    let (start, end) = (start.as_str()?, end.as_str()?);
    if at(event, "allDay").is_true() { hours.whole_days((start, end)) } else { time(start).zip(time(end)) }
}

/// A table for each item, with the values at the paths given, such as `start='start.dateTime'`.
fn pick(items: Vec<Value>, paths: Kwargs) -> Result<Vec<Value>, Error> {
    let paths: Vec<(&str, &str)> =
        paths.args().map(|name| Ok((name, paths.get(name)?))).collect::<Result<_, Error>>()?;
    let table = |item: &Value| {
        let values = paths.iter().map(|(name, path)| ((*name).to_owned(), at(item, path)));
        Value::from(values.filter(|(_, value)| !value.is_undefined()).collect::<BTreeMap<_, _>>())
    };
    Ok(items.iter().map(table).collect())
}

/// Whether a list holds a table with these texts, and these flags set or not set. An absent flag is not set.
fn listing(list: Value, flags: Value) -> Result<bool, Error> {
    let names: Vec<_> = flags.try_iter()?.map(|name| name.to_string()).collect();
    let has = |item: &Value, name: &str| match at(&flags, name) {
        text if text.as_str().is_some() => at(item, name) == text,
        flag => at(item, name).is_true() == flag.is_true(),
    };
    let fits = |item: Value| names.iter().all(|name| has(&item, name));
    Ok(list.try_iter().is_ok_and(|mut items| items.any(fits)))
}

fn at(item: &Value, path: &str) -> Value {
    path.split('.').fold(item.clone(), |value, name| value.get_attr(name).unwrap_or_default())
}
