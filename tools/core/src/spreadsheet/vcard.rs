//! An address book in vCard 2.1, 3 or 4, as a table with one row for each card.

use calcard::vcard::{VCard, VCardEntry, VCardParameterName, VCardParameterValue, VCardProperty, VCardValue};
use calcard::{Entry, Parser};

use super::records::Record;
use super::{Fault, cell};
use crate::say;

/// Between the values of one cell, as Google's CSV files have it.
const JOINER: &str = " ::: ";

pub(super) const HEADINGS: [&str; 16] = [
    "Name",
    "Company",
    "Mobile",
    "Phone",
    "Email",
    "Tags",
    "Contact id",
    "Time zone",
    "Fax",
    "Nickname",
    "Job title",
    "Address",
    "Birthday",
    "Anniversary",
    "Website",
    "Notes",
];

fn is_line(line: &str, wanted: &str) -> bool {
    line.trim_start_matches('\u{feff}').trim_end().eq_ignore_ascii_case(wanted)
}

pub(super) fn is_vcard(text: &str) -> bool {
    text.trim_start().lines().next().is_some_and(|line| is_line(line, "BEGIN:VCARD"))
}

pub(super) fn rows(text: &str, most: usize) -> Result<Vec<Record>, Fault> {
    let count = |wanted| text.lines().filter(|line| is_line(line, wanted)).count();
    let begun = count("BEGIN:VCARD");
    if begun > most {
        return Err(Fault::of_file(say!("this-file-has-more-than-cards", most)));
    }
    let (mut parser, mut cards) = (Parser::new(text.trim_start()), Vec::new());
    loop {
        match parser.entry() {
            Entry::VCard(card) => cards.push(card),
            Entry::Eof => break,
            _ => {}
        }
    }
    // The parser passes over the card that follows an unfinished one.
    if cards.len() != begun || count("END:VCARD") != begun {
        return Err(Fault::of_file(say!("a-card-in-this-file")));
    }
    let people = cards.iter().zip(1..).filter(|(card, _)| !is_group(card));
    Ok(people
        .map(|(card, number)| Record { number, cells: cells(card).map(|text| cell::tidy(&text)).into() })
        .collect())
}

fn is_group(card: &VCard) -> bool {
    let kinds = card.entries.iter().filter(|entry| {
        entry.name == VCardProperty::Kind || entry.name.as_str().eq_ignore_ascii_case("X-ADDRESSBOOKSERVER-KIND")
    });
    kinds.map(|entry| joined(&entry.values, "")).any(|kind| kind.eq_ignore_ascii_case("group"))
}

fn cells(card: &VCard) -> [String; HEADINGS.len()] {
    let all = |property: VCardProperty, within: &str, wanted: &dyn Fn(&VCardEntry) -> bool| {
        let mut entries: Vec<_> = card.entries.iter().filter(|entry| entry.name == property && wanted(entry)).collect();
        entries.sort_by_key(|entry| preference(entry));
        entries.iter().map(|entry| joined(&entry.values, within)).filter(|text| !text.is_empty()).collect::<Vec<_>>()
    };
    let lines = |property| all(property, ", ", &|_| true).join("\n");
    let first = |property| all(property, ", ", &|_| true).into_iter().next().unwrap_or_default();
    let is_mobile = |entry: &VCardEntry| has_type(entry, &["cell", "iphone", "mobile"]);
    let is_fax = |entry: &VCardEntry| has_type(entry, &["fax", "pager"]) && !is_mobile(entry);
    [
        Some(first(VCardProperty::Fn)).filter(|name| !name.is_empty()).unwrap_or_else(|| name_from_parts(card)),
        first(VCardProperty::Org),
        all(VCardProperty::Tel, "", &is_mobile).join(JOINER),
        all(VCardProperty::Tel, "", &|entry| !is_mobile(entry) && !is_fax(entry)).join(JOINER),
        all(VCardProperty::Email, "", &|_| true).join(JOINER),
        lines(VCardProperty::Categories),
        first(VCardProperty::Uid),
        // An offset, such as -05:00, names no zone.
        Some(first(VCardProperty::Tz)).filter(|zone| zone.contains('/')).unwrap_or_default(),
        all(VCardProperty::Tel, "", &is_fax).join("\n"),
        lines(VCardProperty::Nickname),
        lines(VCardProperty::Title),
        lines(VCardProperty::Adr),
        first(VCardProperty::Bday),
        first(VCardProperty::Anniversary),
        lines(VCardProperty::Url),
        lines(VCardProperty::Note),
    ]
}

/// A card has the family name first, then the given and the middle one.
fn name_from_parts(card: &VCard) -> String {
    let parts = card.property(&VCardProperty::N).map_or(&[][..], |entry| &entry.values[..]);
    joined([1, 2, 0].into_iter().filter_map(|at| parts.get(at)), " ")
}

fn has_type(entry: &VCardEntry, types: &[&str]) -> bool {
    // Version 2.1 writes a type as a bare word.
    entry.params.iter().any(|parameter| {
        let word = match &parameter.name {
            VCardParameterName::Type => parameter.value.as_text().unwrap_or_default(),
            VCardParameterName::Other(word) => word.as_str(),
            _ => "",
        };
        types.iter().any(|wanted| word.eq_ignore_ascii_case(wanted))
    })
}

/// The lowest is the most preferred.
fn preference(entry: &VCardEntry) -> u32 {
    match entry.params.iter().find(|parameter| parameter.name == VCardParameterName::Pref) {
        Some(parameter) => match parameter.value {
            VCardParameterValue::Integer(rank) => rank,
            _ => 1,
        },
        None if has_type(entry, &["pref"]) => 1,
        None => u32::MAX,
    }
}

fn joined<'a>(values: impl IntoIterator<Item = &'a VCardValue>, between: &str) -> String {
    let texts = values.into_iter().map(|value| match value {
        VCardValue::Component(parts) => parts.join(between),
        VCardValue::PartialDateTime(date) => match (date.year, date.month, date.day) {
            // Apple writes 1604 for a year that is not known.
            (None | Some(1604), Some(month), Some(day)) => format!("--{month:02}-{day:02}"),
            (Some(year), Some(month), Some(day)) => format!("{year}-{month:02}-{day:02}"),
            (year, ..) => year.map(|year| year.to_string()).unwrap_or_default(),
        },
        other => other.as_text().unwrap_or_default().trim().to_owned(),
    });
    texts.filter(|text| !text.is_empty()).collect::<Vec<_>>().join(between)
}
