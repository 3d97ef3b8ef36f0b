//! Phone numbers, read with libphonenumber's data. A number is read right or refused: it is never guessed.

mod forms;
mod reading;
mod written;

use std::fmt;

pub use forms::{forms, key};
use fos_language::say;
use reading::Reading;
use rlibphonenumber::{PHONE_NUMBER_UTIL, PhoneNumber, Region};
use written::Written;

/// The country whose numbers may be written without a calling code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Home {
    region: Region,
    calling_code: i32,
}

impl Home {
    /// From an ISO 3166 code, such as GB.
    pub fn of_country(code: &str) -> Option<Self> {
        let region = Region::from_code(code.trim()).ok()?;
        Some(Self { region, calling_code: PHONE_NUMBER_UTIL.get_country_code_for_region(region)? })
    }

    /// From a number in E.164.
    pub fn of_number(number: &str) -> Option<Self> {
        let parsed = PhoneNumber::parse(number, None).ok()?;
        let region = PHONE_NUMBER_UTIL.get_region_for_number(&parsed);
        let main = || Self::of_calling_code(&parsed.country_code.to_string());
        region.map(|region| Self { region, calling_code: parsed.country_code }).or_else(main)
    }

    /// Whether a number in E.164 is in this country. One that only shares its calling code is not.
    pub fn has(self, number: &str) -> bool {
        let Ok(parsed) = PhoneNumber::parse(number, None) else { return false };
        let region = PHONE_NUMBER_UTIL.get_region_for_number(&parsed);
        parsed.country_code == self.calling_code && region.is_none_or(|region| region == self.region)
    }

    /// From "+44", "0044" or "44". Of the countries that share a code, it is the main one.
    pub fn of_calling_code(typed: &str) -> Option<Self> {
        let calling_code = typed.trim().trim_start_matches(['+', '0']).parse().ok()?;
        let region = PHONE_NUMBER_UTIL.get_region_for_country_code(calling_code)?;
        (region != Region::World).then_some(Self { region, calling_code })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Number {
    /// Such as +447700900123.
    pub e164: String,
    pub extension: Option<String>,
    pub line: Line,
    /// It had no plus, and was taken to start with a calling code.
    pub lacked_plus: bool,
}

/// In order of how likely a text is to arrive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Line {
    Mobile,
    /// The number does not tell, as in North America.
    Unknown,
    Landline,
}

/// Why a text is no phone number. Its words never quote the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unreadable {
    NotANumber,
    /// In scientific notation, with its last digits gone.
    Rounded,
    NeedsCallingCode,
    NotOfHome,
    Ambiguous,
}

impl fmt::Display for Unreadable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::NotANumber => say!("enter-one-phone-number-in-digits"),
            Self::Rounded => say!("a-spreadsheet-has-rounded-this-number"),
            Self::NeedsCallingCode => say!("start-this-number-with-and-its-countrys"),
            Self::NotOfHome => {
                say!("this-is-not-a-whole")
            }
            Self::Ambiguous => say!("this-could-be-a-number"),
        })
    }
}

impl std::error::Error for Unreadable {}

/// One number as people write it. Without a `home`, it has to start with its calling code.
pub fn read(typed: &str, home: Option<Home>) -> Result<Number, Unreadable> {
    let written = Written::of(typed)?;
    let Reading { e164, line, lacked_plus, .. } = reading::choose(&written, home)?;
    Ok(Number { e164, extension: written.extension, line, lacked_plus })
}

/// The digits to give a provider, which is the last judge of a number that has its plus. Programs also pass a mobile
/// number as providers write it, in bare digits, and in small countries that is too short for [`read`] to trust.
pub(crate) fn digits(typed: &str) -> Option<String> {
    if let Ok(number) = read(typed, None) {
        return Some(number.e164.trim_start_matches('+').to_owned());
    }
    let written = Written::of(typed).ok().filter(Written::may_be_international)?;
    let is_mobile = |number: Reading| number.is_known && number.line != Line::Landline;
    let is_bare_mobile =
        written.digits == typed.trim() && Reading::international(&written.digits).is_some_and(is_mobile);
    (written.has_plus || is_bare_mobile).then_some(written.digits)
}

/// A sender's address in E.164 if it is a phone number, and else as it is. A provider knows its numbers, so the digits
/// are neither judged nor corrected.
pub fn of_provider(address: &str) -> String {
    let written = Written::of(address).ok().filter(Written::may_be_international);
    written.map_or_else(|| address.trim().to_owned(), |written| format!("+{}", written.digits))
}
