//! From one row of a file to the contact that it describes.

use fos_catalog::phone::{Home, Line, Number};
use fos_core::spreadsheet::{Fault, Row, damage, is_blank, is_error, is_total, split_emails, whole_number};
use fos_core::{Error, Result, language, say, text, translatable};
use fos_setup::state::profile;

use super::headings::{self, Label};
use super::{ContactColumn as Field, values};
use crate::contacts::TEXT_LIMIT;
use crate::records::contact_addresses::MOST_ADDRESSES;
use crate::records::{Contact, typed};

pub(super) struct Reader<'a> {
    pub columns: &'a [(String, Field)],
    pub home: Option<Home>,
    pub keep_unreadable: bool,
    /// Whether the first number is the main one, even if a later one is a mobile.
    pub keeps_order: bool,
}

pub(super) struct Entry {
    pub row: usize,
    pub contact: Contact,
    /// Its id where it came from.
    pub source_id: Option<String>,
    pub remarks: Vec<Remark>,
}

/// What the person should hear about a row.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Remark {
    SetAside,
    LackedPlus,
    FormulaError,
    InParts,
    NotSubscribed,
    Nobody,
    Totals,
}

impl Remark {
    pub const WORDS: [(Self, &str); 7] = [
        (Self::SetAside, translatable!("A value that cannot be read is set aside among the other details")),
        (Self::LackedPlus, translatable!("A phone number with no + is taken to start with its country's calling code")),
        (Self::FormulaError, translatable!("A formula's error, such as #N/A, is left out of the other details")),
        (Self::InParts, translatable!("A very long text is kept in several parts among the other details")),
        (Self::NotSubscribed, translatable!("Somebody who is not subscribed is marked do not disturb")),
        (Self::Nobody, translatable!("A row with no name, email address or phone number is skipped")),
        (Self::Totals, translatable!("A row of totals is skipped")),
    ];
}

impl Entry {
    pub fn is_skipped(&self) -> bool {
        self.remarks.contains(&Remark::Nobody) || self.remarks.contains(&Remark::Totals)
    }
}

/// What is settled only once the whole row is read.
#[derive(Default)]
struct Found<'a> {
    numbers: Vec<(Label, Number)>,
    subscriptions: Vec<bool>,
    /// With the heading, the value and the reason.
    unreadable: Vec<(Field, &'a str, String, Error)>,
}

impl<'a> Reader<'a> {
    pub fn read(&self, blank: Contact, row: &Row) -> Result<Entry, Vec<Fault>> {
        let mut entry = Entry { row: row.number, contact: blank, source_id: None, remarks: Vec::new() };
        let mut found = Found::default();
        for (at, ((heading, field), cell)) in self.columns.iter().zip(&row.cells).enumerate() {
            match field {
                _ if is_empty(*field, cell) => {}
                Field::Phone | Field::Mobile => self.add_numbers(&mut entry, &mut found, at, row),
                Field::Email => {
                    for address in split_emails(cell).into_iter().filter(|address| !is_blank(address)) {
                        match intact(address).and_then(|()| text::email("", address)) {
                            Ok(address) => _ = entry.contact.add_email(address),
                            Err(error) => found.unreadable.push((*field, heading.as_str(), address.to_owned(), error)),
                        }
                        if entry.contact.other_emails.len() >= MOST_ADDRESSES {
                            return Err(vec![too_many(row)]);
                        }
                    }
                }
                _ => {
                    if let Err(error) = fill(&mut entry, &mut found, heading, *field, cell) {
                        found.unreadable.push((*field, heading.as_str(), cell.clone(), error));
                    }
                }
            }
        }
        if found.numbers.len() > MOST_ADDRESSES || found.unreadable.len() > self.columns.len() + MOST_ADDRESSES {
            return Err(vec![too_many(row)]);
        }
        let has_address = !found.numbers.is_empty() || entry.contact.email.is_some();
        if !has_address && row.cells.iter().find(|cell| !cell.is_empty()).is_some_and(|first| is_total(first)) {
            return Ok(Entry { remarks: vec![Remark::Totals], ..entry });
        }
        let mut faults = self.settle(&mut entry, found);
        if let Err(error) = self.complete_name(&mut entry.contact, row) {
            faults.push(Fault::of_row(row.number, say!("the-name-cannot-be-used", error = words_of(&error))));
        }
        if !entry.contact.ensure_name() {
            entry.remarks = vec![Remark::Nobody];
        }
        if faults.is_empty() { Ok(entry) } else { Err(faults) }
    }

    fn add_numbers(&self, entry: &mut Entry, found: &mut Found<'a>, at: usize, row: &Row) {
        let (heading, field) = &self.columns[at];
        let before = at.checked_sub(1).filter(|before| self.columns[*before].1 == Field::PhoneLabel);
        let of_column = match before {
            _ if *field == Field::Mobile => Label::Mobile,
            Some(before) => Label::of(&row.cells[before]),
            // The person may have said that a column with any heading holds numbers.
            None => Label::of(heading).min(Label::Fixed),
        };
        let cell = whole_number(&row.cells[at]).unwrap_or_else(|| row.cells[at].clone());
        let numbers = if damage(&cell).is_some() { vec![(cell.clone(), "")] } else { values::split_numbers(&cell) };
        for (typed, word) in numbers.into_iter().filter(|(typed, _)| !is_blank(typed)) {
            let label = if word.is_empty() { of_column } else { Label::of(word) };
            // A remark such as "(mum)" says whose number it is.
            if word.contains('(') && label == Label::Plain && cell.chars().count() <= TEXT_LIMIT {
                entry.contact.keep(heading, cell.clone());
            }
            match intact(&typed).and_then(|()| self.number(&typed, row)) {
                _ if label == Label::Fax && typed.len() <= TEXT_LIMIT => entry.contact.keep("Fax", typed),
                Ok(number) => found.numbers.push((label, number)),
                Err(error) => found.unreadable.push((*field, heading.as_str(), typed, error)),
            }
        }
    }

    /// A number that is none of the business's country may be one of the row's.
    fn number(&self, typed: &str, row: &Row) -> Result<Number> {
        typed::number(typed, self.home).or_else(|error| {
            let cells = self.columns.iter().zip(&row.cells).filter(|((heading, _), _)| headings::is_country(heading));
            let homes = cells.filter_map(|(_, cell)| Home::of_country(&fos_catalog::typed::country(cell).ok()?));
            homes.take(1).find_map(|home| typed::number(typed, Some(home)).ok()).ok_or(error)
        })
    }

    fn settle(&self, entry: &mut Entry, Found { mut numbers, subscriptions, unreadable }: Found) -> Vec<Fault> {
        if !self.keeps_order {
            // The numbering plan knows better than a label.
            numbers.sort_by_key(|(label, number)| match (number.line, label) {
                (Line::Unknown, Label::Mobile) => (Line::Mobile, *label),
                (line, _) => (line, *label),
            });
        }
        for (_, number) in numbers {
            entry.remarks.extend(number.lacked_plus.then_some(Remark::LackedPlus));
            entry.contact.add_number(number);
        }
        // A shop asks about each channel, and few people say yes to all.
        if subscriptions.contains(&false) && !subscriptions.contains(&true) {
            entry.contact.do_not_disturb = true;
            entry.remarks.push(Remark::NotSubscribed);
        }
        let mut faults = Vec::new();
        for (field, heading, value, error) in unreadable {
            let contact = &mut entry.contact;
            let has_another =
                field.is_phone() && contact.phone.is_some() || field == Field::Email && contact.email.is_some();
            // Outlook writes a colleague's address as a path in its own directory.
            let is_exchange_path = value.to_lowercase().starts_with("/o=");
            if (self.keep_unreadable || has_another || is_exchange_path) && value.chars().count() <= TEXT_LIMIT {
                contact.keep(&say!("unread-heading", heading), value);
                contact.do_not_disturb |= field == Field::DoNotDisturb;
                entry.remarks.push(Remark::SetAside);
            } else {
                faults.push(Fault::of_cell(entry.row, heading, words_of(&error)));
            }
        }
        faults
    }

    /// From its parts, or else from the company. A part that the whole name lacks is kept under its heading.
    fn complete_name(&self, contact: &mut Contact, row: &Row) -> Result<()> {
        let cells = |wanted: Field| {
            let cells = self.columns.iter().zip(&row.cells);
            cells
                .filter(move |((_, field), cell)| *field == wanted && !is_empty(wanted, cell) && damage(cell).is_none())
        };
        let parts = [Field::FirstName, Field::MiddleName, Field::LastName].into_iter().flat_map(cells);
        let parts: Vec<_> = parts.map(|((heading, _), cell)| (heading, cell.as_str())).collect();
        if contact.name.is_empty() {
            let whole = parts.iter().map(|(_, part)| *part).collect::<Vec<_>>().join(" ");
            let company = cells(Field::Company).next().map(|(_, cell)| cell.clone());
            if let Some(name) = Some(whole).filter(|whole| !whole.is_empty()).or(company) {
                contact.name = text::name("", &name)?;
            }
            return Ok(());
        }
        let name = text::search_key(&contact.name);
        for (heading, part) in parts.iter().filter(|(_, part)| !name.contains(&text::search_key(part))) {
            contact.keep(heading, text::name("", part)?);
        }
        Ok(())
    }
}

/// Of two columns for one field, the first with a value fills it, and the other is kept under its heading.
fn fill(entry: &mut Entry, found: &mut Found, heading: &str, field: Field, cell: &str) -> Result<()> {
    let contact = &mut entry.contact;
    if !matches!(field, Field::Other | Field::Company | Field::Skip | Field::PhoneLabel) {
        intact(cell)?;
    }
    match field {
        Field::FirstName | Field::MiddleName | Field::LastName | Field::PhoneLabel | Field::Skip => {}
        Field::Name if contact.name.is_empty() => contact.name = text::name("", cell)?,
        Field::TimeZone if contact.time_zone.is_none() => {
            // As in "GMT-05:00 America/New_York (EST)", and HubSpot's "america_slash_new_york".
            let named = cell.split(' ').find(|word| word.contains('/')).unwrap_or(cell).replace("_slash_", "/");
            contact.time_zone = profile::clean("timeZone", cell).or_else(|_| profile::clean("timeZone", &named))?;
        }
        Field::Language if contact.language.is_none() && language::tag(cell).is_some() => {
            contact.language = language::tag(cell);
        }
        Field::Tags => typed::add_tags(&mut contact.tags, &values::tags(cell))?,
        Field::DoNotDisturb => contact.do_not_disturb |= values::is_opted_out(cell)?,
        Field::Id if cell.starts_with("con_") => entry.source_id = Some(cell.to_owned()),
        _ if is_error(cell) => entry.remarks.push(Remark::FormulaError),
        _ => {
            if field == Field::Id {
                entry.source_id.get_or_insert_with(|| cell.to_owned());
            }
            if field == Field::Subscribed && values::is_unsubscribed(cell) {
                contact.do_not_disturb = true;
                entry.remarks.push(Remark::NotSubscribed);
            } else if field == Field::Subscribed {
                found.subscriptions.extend(values::is_subscribed(cell));
            }
            let letters: Vec<char> = cell.chars().collect();
            entry.remarks.extend((letters.len() > TEXT_LIMIT).then_some(Remark::InParts));
            for part in letters.chunks(TEXT_LIMIT) {
                contact.keep(heading, part.iter().collect());
            }
        }
    }
    Ok(())
}

fn intact(cell: &str) -> Result<()> {
    damage(cell).map_or(Ok(()), |what| Err(Error::invalid("", what)))
}

/// Nan and Null are also names.
fn is_empty(field: Field, cell: &str) -> bool {
    match field {
        // Outlook writes this for no date.
        Field::Other => cell.is_empty() || cell == "0/0/00",
        _ if field.is_name() || field == Field::Tags => {
            is_blank(cell) && !["Nan", "Null", "None", "nan", "null", "none"].contains(&cell)
        }
        Field::Email | Field::Phone | Field::Mobile => is_blank(cell) || values::says_there_is_none(cell),
        _ => is_blank(cell),
    }
}

fn too_many(row: &Row) -> Fault {
    Fault::of_row(row.number, say!("keep-to-phone-numbers-and-email", most = MOST_ADDRESSES))
}

fn words_of(error: &Error) -> String {
    error.problems().first().map_or_else(|| error.to_string(), |problem| problem.message.clone())
}
