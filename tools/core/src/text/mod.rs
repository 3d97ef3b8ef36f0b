//! Reading the short texts that people type.

mod fold;
pub mod search;

use email_address::{EmailAddress, Options};
pub use fold::fold;
pub use fos_language::label;

use crate::{Error, Result, say};

pub const NAME_LIMIT: usize = 120;

/// A name on one line, with its white space tidied.
pub fn name(field: &str, typed: &str) -> Result<String> {
    line(field, typed, NAME_LIMIT)
}

/// One line of at most `limit` characters, not empty.
pub fn line(field: &str, typed: &str, limit: usize) -> Result<String> {
    let tidy = typed.split_whitespace().collect::<Vec<_>>().join(" ");
    if tidy.chars().any(char::is_control) {
        return Err(Error::invalid(field, say!("leave-out-control-characters")));
    }
    prose(field, &tidy, limit)
}

/// Any number of lines, of at most `limit` characters in all, not empty.
pub fn prose(field: &str, typed: &str, limit: usize) -> Result<String> {
    let text = typed.trim().replace("\r\n", "\n");
    match text.chars().count() {
        0 => Err(Error::invalid(field, say!("fill-this-in"))),
        length if length > limit => Err(Error::invalid(field, say!("use-at-most-characters-not", limit, length))),
        _ => Ok(text),
    }
}

/// An email address in lower case.
pub fn email(field: &str, typed: &str) -> Result<String> {
    let address = typed.trim().to_lowercase();
    let plain = Options::default().without_display_text().without_domain_literal();
    if address.contains(|c: char| c == '"' || c.is_control() || c.is_whitespace())
        || EmailAddress::parse_with_options(&address, plain).is_err()
    {
        return Err(Error::invalid(field, say!("enter-an-email-address-such")));
    }
    Ok(address)
}

/// What two spellings of one name share. Unlike [`fold`], it tells Año from Ano.
pub fn search_key(text: &str) -> String {
    text.trim().to_lowercase()
}

/// A pattern for `LIKE … ESCAPE '\'` that finds `text` anywhere in a folded text.
pub fn contains_pattern(text: &str) -> String {
    format!("%{}%", fold(text).replace('\\', "\\\\").replace('%', "\\%").replace('_', "\\_"))
}

/// As [`contains_pattern`], for what someone typed in `field`. SQLite refuses a long pattern.
pub fn search_pattern(field: &str, typed: &str) -> Result<String> {
    match typed.chars().count() {
        length @ 1001.. => Err(Error::invalid(field, say!("use-at-most-1000-characters", length))),
        _ => Ok(contains_pattern(typed)),
    }
}

/// "A", "A and B", "A, B and C".
pub fn list<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    match items.split_last() {
        None => String::new(),
        Some((only, [])) => only.clone(),
        Some((last, rest)) => crate::say!("list-and", others = rest.join(", "), last),
    }
}

/// "A or B".
pub fn either<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    let items = items.into_iter().map(|item| item.as_ref().to_owned());
    items.reduce(|others, last| crate::say!("list-or", others, last)).unwrap_or_default()
}

/// "1 client", "2 clients", in English only.
pub fn count(number: impl TryInto<u64>, noun: &str) -> String {
    match number.try_into().unwrap_or_default() {
        1 => format!("1 {noun}"),
        number => format!("{number} {noun}s"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_tidied_and_bounded() {
        assert_eq!(name("name", "  O'Brien \n 🦷 ").unwrap(), "O'Brien 🦷");
        assert_eq!(name("name", " ").unwrap_err().to_string(), "name: Fill this in.");
        assert!(name("name", "a\u{7}b").is_err());
        assert!(name("name", &"x".repeat(NAME_LIMIT + 1)).is_err());
    }

    #[test]
    fn an_address_cannot_carry_a_header() {
        assert_eq!(email("email", " Ann@Example.com ").unwrap(), "ann@example.com");
        for bad in ["ann", "Ann <ann@example.com>", "\"a\r\nBcc: b\"@example.com"] {
            assert!(email("email", bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn wildcards_in_a_search_are_text() {
        assert_eq!(contains_pattern("100%_É"), "%100\\%\\_e%");
    }
}
