//! What spreadsheets do to a cell.

use std::sync::LazyLock;

use regex::Regex;
use unicode_normalization::UnicodeNormalization;

use crate::{say, text};

const ERRORS: &str = "#N/A #REF! #VALUE! #NAME? #DIV/0! #NUM! #NULL! #ERROR! #SPILL! #CALC! #N/D #VALOR! #NOME? #¡VALOR! \
                      #¡REF! #¡DIV/0! #¿NOMBRE? #¡NUM! #NÚM! #¡NULO! #NULO! #DESPEJAR!";
/// What people and programs write for "nothing".
const BLANKS: [&str; 8] = ["n/a", "n/d", "n.a.", "null", "none", "nan", "(none)", "\\N"];

/// A letter that was lost, UTF-8 that was once read as Windows-1252, or a sign where a word needs a letter.
static GARBLED: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new("[\u{fffd}\u{80}-\u{9f}]|Ã[¡-¼]|â€|[a-z][ŠŒŽŸ‡ˆ‰‹›˜Õ]|Õ[A-Z]?[a-z]|[A-Za-z][ŠŒŽŸ‡ˆ‰‹›³¹¿¥‚¡¢¤][a-z]")
        .expect("the pattern is valid")
});

static ROUNDED: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"^[+-]?\d([.,]\d+)?[Ee]\+\d+$").expect("the pattern is valid"));

static TOTAL: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?i)^(grand? |sub)?tota(l|ls|les|is)( general| geral)?\s*:?\s*(\(?\d+( \w+)?\)?)?$")
        .expect("the pattern is valid")
});

/// White space, and the invisible marks that copying adds.
pub(super) fn is_padding(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}' | '\u{202c}')
}

/// Drops padding, and the guards that keep a cell as text: `'+44 20` and `="007"`.
pub(super) fn tidy(cell: &str) -> String {
    let cell = cell.trim_matches(is_padding);
    let needs_guard =
        |rest: &&str| rest.starts_with(['=', '+', '-', '@']) || rest.bytes().all(|byte| byte.is_ascii_digit());
    let unguarded = cell.strip_prefix('\'').map(str::trim_start).filter(needs_guard);
    let unwrapped = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).filter(|rest| !rest.contains('"'));
    let cell = unguarded.or(unwrapped).unwrap_or(cell).replace(['\u{a0}', '\u{202f}'], " ");
    // A Mac may write "é" as two characters, which would make a second "Café".
    if cell.is_ascii() { cell } else { cell.nfc().collect() }
}

/// Whether a cell is empty, or says that it is.
pub fn is_blank(cell: &str) -> bool {
    cell.chars().all(|c| "-–—".contains(c)) || BLANKS.iter().any(|blank| cell.eq_ignore_ascii_case(blank))
}

/// Whether a cell holds a formula's error.
pub fn is_error(cell: &str) -> bool {
    ERRORS.split(' ').any(|error| error == cell)
}

/// Why a cell no longer holds what was typed into it.
pub fn damage(cell: &str) -> Option<String> {
    if is_error(cell) {
        return Some(say!("is-a-formulas-error-correct", cell));
    }
    garbling(cell).or_else(|| {
        (cell.len() < 30 && ROUNDED.is_match(cell)).then(|| say!("the-spreadsheet-turned-this-number", cell))
    })
}

/// The first letters that show a wrong encoding.
pub fn garbled(text: &str) -> Option<&str> {
    GARBLED.find(text).map(|found| found.as_str())
}

pub(super) fn garbling(cell: &str) -> Option<String> {
    garbled(cell).map(|garbled| say!("part-of-this-shows-as", garbled))
}

/// The digits of `4.47700900101E+11`, if all of them are there. Final zeros may be padding.
pub fn whole_number(cell: &str) -> Option<String> {
    let (mantissa, exponent) = cell.split_once(['E', 'e']).filter(|_| ROUNDED.is_match(cell))?;
    let digits: String = mantissa.chars().filter(char::is_ascii_digit).collect();
    let digits = digits.trim_end_matches('0');
    (digits.len().checked_sub(1)? == exponent.parse::<usize>().ok()?).then(|| digits.to_owned())
}

/// Whether a cell labels a row of totals.
pub fn is_total(cell: &str) -> bool {
    TOTAL.is_match(cell)
}

/// Without what a mail program adds: `Ada <ada@example.com>`, or `mailto:`.
pub fn bare_address(cell: &str) -> &str {
    let bracketed = cell.split_once('<').and_then(|(_, rest)| rest.strip_suffix('>'));
    bracketed.unwrap_or(cell).trim_start_matches("mailto:")
}

/// The addresses in a cell that may hold several, each as [`bare_address`] gives it.
pub fn split_emails(cell: &str) -> Vec<&str> {
    let words = cell.split([' ', ',', ';', '|', '\n', '\t', '<', '>', '(', ')', '[', ']', '"']);
    let found: Vec<_> = words.filter(|word| word.contains('@')).collect();
    // "ann lee@example.com" is a slip, and its end is somebody else's address.
    let mut others = cell.split([' ', ',', ';', '|', '\n', '\t']).filter(|word| !word.contains('@'));
    let is_list = cell.contains('<') || others.all(|word| ["", ":::", "/", "&", "or", "and"].contains(&word));
    if is_list && !found.is_empty() { found.into_iter().map(bare_address).collect() } else { vec![cell] }
}

/// Whether a cell has the length and the signs of a phone number.
pub fn is_long_number(cell: &str) -> bool {
    cell.chars().filter(char::is_ascii_digit).count() >= 9 && cell.chars().all(|c| "0123456789+-(). ".contains(c))
}

/// Whether a cell starts with an email address.
pub fn is_email(cell: &str) -> bool {
    cell.contains('@')
        && split_emails(cell).first().is_some_and(|first| first.contains('.') && text::email("", first).is_ok())
}
