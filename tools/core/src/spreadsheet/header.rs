//! Finds the header and the separator together, by the headings that the caller knows. They tell more than a sniffer
//! can, which is misled by a single column and by rows that stop early.

use std::cmp::Reverse;

use super::cell;
use super::records::{Record, Records};
use crate::text;

const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
const ROWS_SEARCHED: usize = 100;

/// The first row with the best score above 0, and that score. A value may say "Mobile" too, so a row with an address
/// is never it.
pub(super) fn best(rows: impl Iterator<Item = Record>, score: &dyn Fn(&[String]) -> usize) -> Option<(usize, Record)> {
    let scored = rows.take(ROWS_SEARCHED).filter(|row| !has_address(row)).map(|row| (score(&row.cells), row));
    scored.filter(|(score, _)| *score > 0).min_by_key(|(score, _)| Reverse(*score))
}

/// Where no heading is known: the first row that is more than a title, unless it holds an address.
pub(super) fn likeliest(rows: impl Iterator<Item = Record>) -> Option<Record> {
    let filled = |row: &Record| row.cells.iter().filter(|cell| !cell.is_empty()).count();
    let rows: Vec<_> = rows.take(ROWS_SEARCHED).take_while(|row| !has_address(row)).collect();
    rows.into_iter().min_by_key(|row| filled(row) < 2)
}

fn has_address(row: &Record) -> bool {
    row.cells.iter().any(|cell| cell::is_email(cell) || cell::is_long_number(cell))
}

/// For a file with no heading that is known.
pub(super) fn sniff_separator(text: &str) -> char {
    let start = &text[..text.floor_char_boundary(64 << 10)];
    let found = csv_nose::Sniffer::new().sniff_bytes(start.as_bytes()).map(|found| char::from(found.dialect.delimiter));
    found.ok().filter(|separator| SEPARATORS.contains(separator)).unwrap_or(',')
}

/// Where prices have a decimal comma, commas split every row evenly too. Semicolons that do are never chance.
pub(super) fn has_semicolons(text: &str) -> bool {
    let rows = Records::new(text, ';').take(ROWS_SEARCHED).map(|row| row.map_or(0, |row| row.cells.len()));
    let widths: Vec<_> = rows.collect();
    widths.len() > 1 && widths.iter().all(|width| *width > 1 && *width == widths[0])
}

/// Returns the separator and the header.
pub(super) fn find(text: &str, declared: Option<char>, score: &dyn Fn(&[String]) -> usize) -> Option<(char, Record)> {
    let separators = declared.map_or(SEPARATORS.to_vec(), |separator| vec![separator]);
    let found = separators.into_iter().filter_map(|separator| {
        Some((separator, best(Records::new(text, separator).take(ROWS_SEARCHED).flatten(), score)?))
    });
    let (separator, (_, header)) =
        found.min_by_key(|(_, (score, row))| (Reverse(*score), row.number, Reverse(row.cells.len())))?;
    if header.cells.len() > 1 || declared.is_some() {
        return Some((separator, header));
    }
    // A single column shows no separator, and "Smith, Jones & Co" may stand in it with no quotes.
    let is_whole = Records::new(text, '\n').skip(header.number).all(|line| line.is_ok());
    let body = text.splitn(header.number + 1, '\n').nth(header.number).unwrap_or_default();
    // One at a line's end, as in `&amp;`, counts only if every line has it.
    let inner = body.lines().find_map(|line| separator_in(line.trim_end_matches(SEPARATORS)));
    let trailing =
        SEPARATORS.into_iter().find(|separator| body.lines().all(|line| line.is_empty() || line.ends_with(*separator)));
    Some((inner.or(trailing).unwrap_or(if is_whole { '\n' } else { ',' }), header))
}

/// One that is not punctuation, which a space would follow.
pub(super) fn separator_in(text: &str) -> Option<char> {
    SEPARATORS.into_iter().find(|separator| text.split(*separator).skip(1).any(|after| !after.starts_with(' ')))
}

/// A `sep=` line is taken off `text`, since spreadsheets do not show it.
pub(super) fn declared_separator(text: &mut &str) -> Option<char> {
    let (line, rest) = text.split_once('\n')?;
    let line = line.trim_start_matches(['"', '\u{feff}']).to_ascii_lowercase();
    let separator = line.strip_prefix("sep=")?.chars().next().filter(|c| *c != '"')?;
    *text = rest;
    Some(separator)
}

/// The same for "E-mail (optional)", "EMAIL*" and "e_mail".
pub fn heading_key(heading: &str) -> String {
    let before_remark = heading.split(['(', '[']).next().unwrap_or_default().replace("'s", "").replace("’s", "");
    text::fold(&before_remark).chars().filter(|c| c.is_alphanumeric()).collect()
}

/// `bookingUrl` for "Booking URL", "booking_url" and "BookingUrl".
pub fn camel_case(heading: &str) -> String {
    let (mut name, mut previous) = (String::new(), ' ');
    for character in heading.chars().filter(|c| !matches!(c, '\'' | '’')) {
        let plain = text::fold(character.encode_utf8(&mut [0; 4]));
        let starts_word = !previous.is_alphanumeric() || previous.is_lowercase() && character.is_uppercase();
        match character.is_alphanumeric() {
            true if starts_word && !name.is_empty() => name.push_str(&plain.to_uppercase()),
            true => name.push_str(&plain),
            false => {}
        }
        previous = character;
    }
    name
}
