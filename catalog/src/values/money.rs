//! Amounts are decimal text from end to end, so that nothing is ever rounded.

use std::borrow::Cow;
use std::sync::LazyLock;

use fos_language::Language;
use fos_language::say;
use regex::Regex;

use crate::template::pattern;

pub use crate::currency::decimals;

/// Writes an amount with exactly its currency's decimals: 19.9 dollars are `19.90`. What is a thousand times more in
/// one country than in another, such as `1,250` or `1.250` dollars, is refused.
pub fn normalise(amount: &str, currency: &str) -> Result<String, String> {
    let amount = &*with_decimal_point(amount);
    let (whole, fraction) = amount.split_once('.').unwrap_or((amount, ""));
    let looks_grouped = fraction.len() == 3 && decimals(currency) < 3 && is_leading_group(whole);
    let whole = &ungrouped(whole, amount.contains('.'))?;
    let digits = |text: &str| text.chars().all(|c| c.is_ascii_digit());
    if !digits(whole) || !digits(fraction) || whole.len() > 12 || !amount.contains(|c| matches!(c, '1'..='9')) {
        return Err(say!("enter-an-amount-above-zero").into());
    }
    let (width, fraction) = (decimals(currency), fraction.trim_end_matches('0'));
    let whole = format!("{:0>1}", whole.trim_start_matches('0'));
    match width {
        _ if looks_grouped => Err(say!("amounts-have-decimals-write-thousands", currency, width)),
        _ if fraction.len() > width => Err(say!("amounts-have-decimals", currency, width)),
        0 => Ok(whole),
        _ => Ok(format!("{whole}.{fraction:0<width$}")),
    }
}

/// Someone whose language has a decimal comma may type `19,99` or `1.250,50`.
fn with_decimal_point(amount: &str) -> Cow<'_, str> {
    static WITH_COMMA: LazyLock<Regex> = LazyLock::new(|| pattern(r"^([0-9]+|[0-9]{1,3}(\.[0-9]{3})+),[0-9]{1,2}$"));
    match WITH_COMMA.is_match(amount) && Language::current().has_decimal_comma() {
        true => amount.replace('.', "").replace(',', ".").into(),
        false => amount.into(),
    }
}

/// Takes out commas that can only separate thousands. Any other is left in, to be refused.
fn ungrouped(whole: &str, has_dot: bool) -> Result<String, String> {
    match whole.split_once(',') {
        Some((first, rest)) if is_leading_group(first) && rest.split(',').all(|group| group.len() == 3) => {
            if !has_dot && !rest.contains(',') {
                return Err(say!("is-that-or-write-it-with-no", first, rest));
            }
            Ok(whole.replace(',', ""))
        }
        _ => Ok(whole.to_owned()),
    }
}

fn is_leading_group(digits: &str) -> bool {
    (1..=3).contains(&digits.len()) && !digits.starts_with('0')
}

/// A normalised amount in minor units, or in units of `decimals` digits for a provider that departs from ISO 4217.
pub(crate) fn minor_units(amount: &str, decimals: Option<usize>) -> Option<u64> {
    let (whole, fraction) = amount.split_once('.').unwrap_or((amount, ""));
    let (width, fraction) = (decimals.unwrap_or(fraction.len()).min(8), fraction.trim_end_matches('0'));
    (fraction.len() <= width).then(|| format!("{whole}{fraction:0<width$}").parse().ok()).flatten()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decimal_comma_is_read_only_from_someone_whose_language_has_one() {
        for language in Language::built_in() {
            let read = |typed| language.during(|| normalise(typed, "EUR").ok());
            let expected = |amount: &str| (!language.is_english()).then(|| amount.to_owned());
            assert_eq!([read("19,9"), read("1.250,50")], [expected("19.90"), expected("1250.50")]);
            assert_eq!([read("1,250"), read("1.250"), read("19.99")], [None, None, Some("19.99".to_owned())]);
        }
    }
}
