//! Amounts are decimal text from end to end, so that nothing is ever rounded.

use fos_language::say;

pub use crate::currency::decimals;

/// Writes an amount with exactly its currency's decimals: 19.9 dollars are `19.90`. What is a thousand times more in
/// one country than in another, such as `1,250` or `1.250` dollars, is refused.
pub fn normalise(amount: &str, currency: &str) -> Result<String, String> {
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
