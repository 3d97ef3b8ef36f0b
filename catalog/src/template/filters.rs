//! What manifests need beyond Jinja's own filters and tests.

use jiff::Timestamp;
use md5::{Digest, Md5};
use minijinja::{Environment, Value, value::ValueKind};

use crate::{slots, values::money};

pub(super) fn register(environment: &mut Environment<'static>) {
    environment.add_filter("phone", crate::phone::digits);
    environment.add_filter("mailbox", mailbox);
    environment.add_filter("date", date);
    environment.add_filter("bytes", |text: &str| text.len());
    environment.add_filter("flat", flat);
    environment.add_filter("capture", capture);
    environment.add_filter("md5", |text: &str| format!("{:x}", Md5::digest(text)));
    environment.add_filter("unix", |time: &str| time.parse::<Timestamp>().ok().map(Timestamp::as_second));
    environment.add_filter("minor_units", |amount: &str, decimals: Option<usize>| {
        Value::from(money::minor_units(amount, decimals))
    });
    environment.add_filter("in_zone", slots::in_zone);
    environment.add_filter("from_now", from_now);
    slots::register_filters(environment);
    environment.add_filter("plus_minutes", |time: &str, minutes: Value| {
        slots::plus_minutes(time, &minutes.to_string()).map(|time| time.to_string())
    });
    environment.add_test("mentioning", |text: Value, words: &str| {
        text.as_str().is_some_and(|text| text.to_lowercase().contains(&words.to_lowercase()))
    });
}

/// A sender as a header holds it. Unquoted, a comma in the name would start a second address.
fn mailbox(text: &str) -> String {
    match text.rsplit_once('<') {
        Some((name, address)) => format!("\"{}\" <{address}", name.trim().replace(['"', '\\'], "")),
        None => text.to_owned(),
    }
}

/// The first group of a regular expression's first match.
fn capture(text: &str, pattern: &str) -> Option<String> {
    Some(regex::Regex::new(pattern).ok()?.captures(text)?.get(1)?.as_str().to_owned())
}

/// The time, or a minute from now if that is later, for providers that refuse the past.
fn from_now(time: &str) -> Option<String> {
    let soon = Timestamp::from_second(Timestamp::now().as_second() + 60).ok()?;
    Some(slots::time(time)?.max(soon).to_string())
}

/// Unix seconds, for people.
fn date(seconds: i64) -> Option<String> {
    Some(Timestamp::from_second(seconds).ok()?.strftime("%-d %B %Y at %H:%M UTC").to_string())
}

/// Joins the lists that a table or a list holds.
fn flat(groups: Value) -> Result<Vec<Value>, minijinja::Error> {
    let mut items = Vec::new();
    for entry in groups.try_iter()? {
        let group = if groups.kind() == ValueKind::Map { groups.get_item(&entry)? } else { entry };
        if group.kind() == ValueKind::Seq {
            items.extend(group.try_iter()?);
        }
    }
    Ok(items)
}
