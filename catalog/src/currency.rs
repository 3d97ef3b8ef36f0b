//! Currencies, read as people type them: a code of ISO 4217, or a sign.

use fos_language::say;
use iso_currency::{Currency, IntoEnumIterator};

use crate::FieldProblem;

/// What people mean by signs that the crate gives to several currencies, to another one or to none.
const CUSTOMARY: [(&str, Currency); 12] = [
    ("£", Currency::GBP),
    ("₩", Currency::KRW),
    ("₱", Currency::PHP),
    ("円", Currency::JPY),
    ("US$", Currency::USD),
    ("A$", Currency::AUD),
    ("AU$", Currency::AUD),
    ("C$", Currency::CAD),
    ("CA$", Currency::CAD),
    ("NZ$", Currency::NZD),
    ("S$", Currency::SGD),
    ("MX$", Currency::MXN),
];

/// The upper-case code of a currency, or a sentence that says what is wrong.
pub fn read(typed: &str) -> Result<String, String> {
    read_for(typed, None)
}

/// As [`read`], for a business whose `usual` currency settles a sign that several share, such as `$`.
pub fn read_for(typed: &str, usual: Option<&str>) -> Result<String, String> {
    let typed = typed.trim();
    match candidates(typed, usual)[..] {
        [one] => Ok(one.code().to_owned()),
        [] if typed.len() == 3 && is_word(typed) => Err(say!("is-not-a-currency-enter", typed = typed.to_uppercase())),
        [] => Err(say!("enter-a-currencys-three-letter").to_owned()),
        _ => Err(say!("is-the-sign-of-several", typed)),
    }
}

/// Whether this is a currency's code or sign, even one that several share.
pub fn is_named_by(typed: &str, usual: Option<&str>) -> bool {
    !candidates(typed, usual).is_empty()
}

/// That of a country, by its code, where it has just one.
pub fn of_country(country: &str) -> Option<&'static str> {
    let is_money = |currency: &Currency| !currency.is_fund() && currency.is_superseded().is_none();
    let mut used =
        Currency::iter().filter(is_money).filter(|it| it.used_by().iter().any(|by| format!("{by:?}") == country));
    used.next().filter(|_| used.next().is_none()).map(|only| only.code())
}

/// The digits of a currency's minor unit. An earlier release stored any three letters, with two decimals.
pub fn decimals(code: &str) -> usize {
    by_code(code).and_then(Currency::exponent).map_or(2, usize::from)
}

/// Takes a code or sign off either end of an amount, as in `£45` or `45 EUR`. `currency` is what was typed beside it,
/// and may be empty. Gives the bare amount, and the currency if one was named or is `usual`.
pub fn read_price<'a>(
    amount: &'a str,
    currency: &str,
    usual: Option<&str>,
) -> Result<(&'a str, Option<String>), FieldProblem> {
    let chosen = Some(currency).filter(|typed| !typed.trim().is_empty()).map(|typed| read_for(typed, usual));
    let chosen = chosen.transpose().map_err(|why| FieldProblem::new("currency", why))?;
    let assumed = chosen.as_deref().or(usual);
    let Some((bare, sign)) = split_sign(amount.trim(), assumed) else {
        return Ok((amount.trim(), assumed.map(str::to_owned)));
    };
    match (read_for(sign, assumed), chosen) {
        (Ok(signed), None) => Ok((bare, Some(signed))),
        (Err(why), None) => Err(FieldProblem::new("currency", why)),
        (Ok(signed), Some(chosen)) if signed == chosen => Ok((bare, Some(signed))),
        (_, Some(chosen)) => Err(FieldProblem::new("amount", say!("the-amount-says-but-the-currency", sign, chosen))),
    }
}

fn split_sign<'a>(amount: &'a str, usual: Option<&str>) -> Option<(&'a str, &'a str)> {
    let is_digit = |c: char| c.is_ascii_digit();
    let (start, end) = (amount.find(is_digit)?, amount.rfind(is_digit)? + 1);
    // The dot of "$.50" belongs to the amount.
    let starts = [start, amount[..start].trim_end_matches('.').len()];
    let before = starts.map(|start| (&amount[start..], amount[..start].trim()));
    let after = (&amount[..end], amount[end..].trim());
    before.into_iter().chain([after]).find(|(_, sign)| is_named_by(sign, usual))
}

/// Not gold, a unit of account or a code for testing.
fn is_money(currency: &Currency) -> bool {
    !currency.is_fund() && !currency.is_special()
}

fn by_code(code: &str) -> Option<Currency> {
    Currency::from_code(code).filter(is_money)
}

fn is_word(text: &str) -> bool {
    text.chars().all(|c| c.is_ascii_alphabetic())
}

fn candidates(typed: &str, usual: Option<&str>) -> Vec<Currency> {
    if typed.is_empty() || typed.len() > 16 || typed == "¤" {
        return Vec::new();
    }
    let typed = typed.to_uppercase().replace('＄', "$").replace('￥', "¥").replace('￡', "£");
    let sign = |currency: &Currency| currency.symbol().symbol.to_uppercase();
    let is_own = |usual: &Currency| sign(usual) == typed || typed == "$" && sign(usual).contains('$');
    let customary = CUSTOMARY.iter().find(|(known, _)| *known == typed).map(|(_, currency)| *currency);
    match by_code(&typed).or(usual.and_then(by_code).filter(is_own)).or(customary) {
        Some(one) => vec![one],
        // Letters such as K or R are a sign only where that currency is the usual one.
        None if is_word(&typed) => Vec::new(),
        None => Currency::iter().filter(|currency| is_money(currency) && sign(currency) == typed).collect(),
    }
}
