//! What each column of a file of contacts holds.

use ContactColumn as Field;
use fos_catalog::phone::{self, Home, Line};
use fos_core::spreadsheet::heading_key;
use fos_core::spreadsheet::{Fault, Table, is_email};
use fos_core::{say, text, translatable};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{headings, values};

/// What a column of a file of contacts holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum ContactColumn {
    Name,
    FirstName,
    MiddleName,
    LastName,
    /// It is the name of a contact that has no other.
    Company,
    Email,
    Phone,
    /// It comes before the contact's other numbers.
    Mobile,
    /// Mobile, Home or Fax, for the number in the next column.
    PhoneLabel,
    TimeZone,
    /// A code, such as pt-BR.
    Language,
    Tags,
    DoNotDisturb,
    /// "No" or "unsubscribed" marks the contact do not disturb.
    Subscribed,
    /// The contact's id in the system that the file came from, which may be this one.
    Id,
    /// Kept among the other details.
    Other,
    Skip,
}

pub(super) const WANTED: &str = translatable!("a column called Name, Email or Phone");

impl ContactColumn {
    /// Each, with the words for it.
    pub const CHOICES: &[(Self, &str)] = &[
        (Self::Name, translatable!("Name")),
        (Self::FirstName, translatable!("First name")),
        (Self::MiddleName, translatable!("Middle name")),
        (Self::LastName, translatable!("Last name")),
        (Self::Company, translatable!("Company")),
        (Self::Email, translatable!("Email")),
        (Self::Mobile, translatable!("Mobile")),
        (Self::Phone, translatable!("Phone")),
        (Self::PhoneLabel, translatable!("The next column's kind of number")),
        (Self::TimeZone, translatable!("Time zone")),
        (Self::Language, translatable!("Language code")),
        (Self::Tags, translatable!("Tags")),
        (Self::DoNotDisturb, translatable!("Do not disturb")),
        (Self::Subscribed, translatable!("Subscribed (no means do not disturb)")),
        (Self::Id, translatable!("Id, to know the contact again")),
        (Self::Other, translatable!("Kept among the other details")),
        (Self::Skip, translatable!("Leave it out")),
    ];

    /// As the preview says it.
    pub(super) fn describe(self) -> &'static str {
        Self::CHOICES.iter().find(|(own, _)| *own == self).map_or("", |(_, words)| words)
    }

    pub(super) fn is_name(self) -> bool {
        matches!(self, Self::Name | Self::FirstName | Self::LastName)
    }

    pub(super) fn is_phone(self) -> bool {
        matches!(self, Self::Phone | Self::Mobile)
    }

    /// Whether a person can be known by it.
    pub(super) fn identifies(self) -> bool {
        self.is_name() || self.is_phone() || matches!(self, Self::Email | Self::Company)
    }
}

/// How much a row looks like the header. One with nothing to know a person by is not it.
pub(super) fn score(cells: &[String]) -> usize {
    let headings = cells.iter().filter(|cell| (1..=text::NAME_LIMIT).contains(&cell.len()));
    let mut known: Vec<_> =
        headings.map(|cell| headings::field_of(cell)).filter(|field| *field != Field::Other).collect();
    // Counted by kind, since a row's values may say "Mobile" or "Customer" several times.
    known.sort_unstable();
    known.dedup();
    if known.iter().any(|field| field.identifies()) { known.len() } else { 0 }
}

/// Whether the file is this product's own export. Its other details are what they were, whatever they are called.
pub(super) fn is_own_export(table: &Table) -> bool {
    let at = table.columns.iter().position(|column| column.heading == "Record id");
    at.is_some_and(|at| table.mostly(at, |id| id.starts_with("con_")))
}

/// What the person has `chosen` for each column, or else a guess from its heading and its values.
pub(super) fn fields(table: &Table, chosen: &[Option<Field>], home: Option<Home>) -> Vec<Field> {
    let is_own = is_own_export(table);
    let own = [
        "Name",
        "Email",
        "Phone",
        "Time zone",
        "Tags",
        "Do not disturb",
        "Other emails",
        "Other phones",
        "Language code",
    ];
    let by_heading = table.columns.iter().map(|column| match headings::field_of(&column.heading) {
        field if is_own && field != Field::Id && !own.contains(&column.heading.as_str()) => Field::Other,
        field => field,
    });
    let mut fields: Vec<_> = by_heading.zip(chosen).map(|(guess, chosen)| chosen.unwrap_or(guess)).collect();
    for at in (0..fields.len()).filter(|at| chosen[*at].is_none() && !is_own) {
        fields[at] = by_values(table, at, &fields, home);
    }
    fields
}

fn by_values(table: &Table, at: usize, fields: &[Field], home: Option<Home>) -> Field {
    let (heading, has) = (&table.columns[at].heading, |wanted: Field| fields.contains(&wanted));
    // Ids and dates are digits too, so a number counts only with its plus, as a mobile one, or spaced with no heading.
    let is_number = |cell: &str| {
        let is_spaced = !table.columns[at].has_heading && cell.contains(' ');
        phone::read(cell, home).is_ok_and(|number| {
            cell.starts_with('+') || (is_spaced || number.line == Line::Mobile) && !number.lacked_plus
        })
    };
    let is_digits = |cell: &str| values::digit_count(cell) >= 7 && !cell.contains(char::is_alphabetic);
    let is_vague = |at: usize| headings::is_vague(&table.columns[at].heading);
    let has_plain_name = || (0..fields.len()).any(|other| fields[other].is_name() && !is_vague(other));
    let is_without =
        |part: Field| fields.iter().position(|field| *field == part).is_some_and(|part| lacks(table, at, part));
    let has_surname_elsewhere = || {
        (0..fields.len()).filter(|other| *other != at).any(|other| {
            fields[other] == Field::LastName
                || fields[other].is_name() && table.mostly(other, |cell| cell.contains(' '))
        })
    };
    let is_consent = |cell: &str| values::is_subscribed(cell).is_some() || values::is_unsubscribed(cell);
    match fields[at] {
        Field::Name if is_vague(at) && table.mostly(at, is_email) => Field::Email,
        Field::Name if is_vague(at) && heading.to_lowercase().starts_with("conta") && table.mostly(at, is_digits) => {
            Field::Phone
        }
        Field::Name if is_vague(at) && has_plain_name() => Field::Other,
        // As "Nombre" beside "Apellidos", and "Name" beside "Vorname".
        Field::Name if !has(Field::FirstName) && is_without(Field::LastName) => Field::FirstName,
        Field::Name if !has(Field::LastName) && is_without(Field::FirstName) => Field::LastName,
        // In Portugal it is the surname. In Brazil it is a nickname, and the name is whole or has a "Sobrenome".
        Field::LastName if heading_key(heading) == "apelido" && has_surname_elsewhere() => Field::Other,
        // "Marketing" may as well say where the person came from.
        Field::Subscribed if heading_key(heading) == "marketing" && !table.mostly(at, is_consent) => Field::Other,
        // "WhatsApp" or "SMS" may only say whether the person wants them.
        Field::Phone | Field::Mobile | Field::Email if table.mostly(at, values::is_yes_or_no) => Field::Other,
        Field::Other if headings::is_status(heading) && table.values(at).any(values::is_unsubscribed) => {
            Field::Subscribed
        }
        Field::Other if headings::is_somebody_elses(heading) => Field::Other,
        Field::Other if !has(Field::Email) && table.mostly(at, is_email) => Field::Email,
        Field::Other if !has(Field::Phone) && !has(Field::Mobile) && table.mostly(at, is_number) => Field::Phone,
        field => field,
    }
}

/// Whether most names in one column lack the part that another column has.
fn lacks(table: &Table, name: usize, part: usize) -> bool {
    let pairs = table.rows.iter().map(|row| (&row.cells[name], &row.cells[part]));
    let pairs: Vec<_> = pairs.filter(|(name, part)| !name.is_empty() && !part.is_empty()).take(50).collect();
    2 * pairs.iter().filter(|(name, part)| !text::fold(name).contains(&text::fold(part))).count() > pairs.len()
}

/// What the person has to settle before any row can be read.
pub(super) fn fault(table: &Table, fields: &[Field]) -> Option<Fault> {
    if !fields.iter().any(|field| field.identifies()) {
        return Some(table.header_fault(say!("say-which-column-has-the-name")));
    }
    let mut used = table.columns.iter().zip(fields).filter(|(_, field)| **field != Field::Skip);
    let (long, _) = used.find(|(column, _)| column.heading.chars().count() > text::NAME_LIMIT)?;
    let (letter, most) = (&long.letter, text::NAME_LIMIT);
    Some(table.header_fault(say!("keep-the-heading-of-column", letter, most)))
}

/// Says what the contacts will lack, if a column that was not understood could hold it.
pub(super) fn gaps(table: &Table, fields: &[Field]) -> Option<String> {
    let is_spare = |at: &usize| fields[*at] == Field::Other && table.values(*at).next().is_some();
    let spare: Vec<_> = (0..fields.len()).filter(is_spare).collect();
    let has_digits = spare.iter().any(|at| table.mostly(*at, |cell| values::digit_count(cell) >= 7));
    let lacks = [
        (say!("the-name"), !spare.is_empty() && !fields.iter().any(|field| field.is_name())),
        (say!("a-phone-number"), has_digits && !fields.iter().any(|field| field.is_phone())),
    ];
    let lacks: Vec<_> = lacks.iter().filter(|(_, is_lacking)| *is_lacking).map(|(what, _)| *what).collect();
    (!lacks.is_empty()).then(|| say!("no-column-is-read-as", lacks = text::either(lacks)))
}
