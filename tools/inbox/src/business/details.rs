//! A business's details, each in the form that the product can use. A website's and a model's go through the same
//! checks as what a person types.

use std::collections::BTreeMap;

use fos_catalog::schedule::{Service, WeeklyHours, is_same_name};
use fos_catalog::{BuiltIn, Choices, Config, typed};
use fos_core::{App, Error, Result, language, say, text};
use fos_setup::state::profile;
use serde::Deserialize;

use super::page::tidy;

pub(super) const NAMES: [&str; 9] =
    ["name", "phone", "hours", "country", "timeZone", "currency", "language", "services", "colour"];
const USUAL_MINUTES: u32 = 30;
const MOST_SERVICES: usize = 40;

pub(super) type Details = BTreeMap<String, String>;

#[derive(Clone, Deserialize)]
pub(super) struct Offer {
    pub name: String,
    pub minutes: Option<u32>,
    pub price: Option<String>,
}

impl Offer {
    /// From a short line that has a name, a length and a price.
    pub fn in_line(line: &str) -> Option<Self> {
        let Service { name, minutes, price, .. } = Service::read_all(line).ok().filter(|_| line.len() <= 80)?.pop()?;
        Some(Self { name, minutes: Some(minutes), price: Some(price?.to_string()) })
    }
}

/// `None` for an empty value. An error is in the name of the value.
pub(super) fn clean(app: &App, name: &str, given: &str) -> Result<Option<String>> {
    let (Some(given), invalid) = (profile::clean(name, given)?, |why: String| Error::invalid(name, why)) else {
        return Ok(None);
    };
    Ok(Some(match name {
        "hours" => given.parse::<WeeklyHours>().map_err(invalid)?.to_string(),
        "country" => typed::country(&given).map_err(invalid)?,
        "language" => language::tag(&given).ok_or_else(|| invalid(say!("enter-a-languages-code-such").to_owned()))?,
        "services" => {
            Service::read_all(&given).map_err(invalid)?.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
        }
        "phone" if given.chars().filter(char::is_ascii_digit).count() < 5 || given.len() > 40 => {
            return Err(invalid(say!("enter-a-phone-number").to_owned()));
        }
        "colour" => {
            let Some(website) = app.catalog().built_in(BuiltIn::Website) else { return Ok(None) };
            let read = website.clean_config(&Config::from_iter([(name.to_owned(), given.into())]), &Choices::new())?;
            read.get(name).and_then(|colour| colour.as_str()).unwrap_or_default().to_owned()
        }
        _ => given,
    }))
}

/// Takes each candidate that is usable, unless its name has a value already.
pub(super) fn fill<'a>(app: &App, details: &mut Details, candidates: impl IntoIterator<Item = (&'a str, &'a str)>) {
    for (name, given) in candidates.into_iter().filter(|(name, _)| NAMES.contains(name)) {
        if !details.contains_key(name)
            && let Ok(Some(value)) = clean(app, name, given)
        {
            details.insert(name.to_owned(), value);
        }
    }
}

/// A website says less than a business has set, such as its breaks and deposits, so it only adds. Returns notes of
/// what it adds, and where it differs.
pub(super) fn merge(known: &mut Details, found: Details) -> Vec<String> {
    let (mut others, mut added) = (Vec::new(), Vec::new());
    for (name, value) in found {
        let own = known.entry(name.clone()).or_insert_with(|| value.clone());
        let lists = Service::read_all(own).ok().zip(Service::read_all(&value).ok()).filter(|_| name == "services");
        let Some((listed, offered)) = lists else {
            others.extend((*own != value).then(|| format!("{} {value}", text::label(&name).to_lowercase())));
            continue;
        };
        for offer in offered {
            match (listed.iter().find(|service| is_same_name(&service.name, &offer.name)), &offer.price) {
                (None, _) => {
                    *own = format!("{own}\n{offer}");
                    added.push(offer.name.clone());
                }
                (Some(same), Some(price)) if same.price != offer.price => others.push(format!("{} {price}", same.name)),
                _ => {}
            }
        }
    }
    let notes = [
        (!added.is_empty()).then(|| say!("added-to-your-services", added = text::list(&added))),
        (!others.is_empty()).then(|| say!("what-you-had-set-is-kept", others = others.join("; "))),
    ];
    notes.into_iter().flatten().collect()
}

/// One on each line, and whether any lacked a length. One that cannot be read is left out.
pub(super) fn services(offers: &[Offer]) -> (String, bool) {
    let (mut lines, mut lacks_length) = (Vec::new(), false);
    for Offer { name, minutes, price } in offers.iter().take(MOST_SERVICES * 4) {
        let line = format!(
            "{}, {} min, {}",
            tidy(name),
            minutes.unwrap_or(USUAL_MINUTES),
            tidy(price.as_deref().unwrap_or_default())
        );
        lines.push(line);
        if lines.len() > MOST_SERVICES || Service::read_all(&lines.join("\n")).is_err() {
            lines.pop();
        } else {
            lacks_length |= minutes.is_none();
        }
    }
    (lines.join("\n"), lacks_length)
}
