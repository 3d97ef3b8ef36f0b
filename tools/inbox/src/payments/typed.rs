//! Reading what follows `/pay`.

use fos_catalog::currency;
use fos_core::account::Account;
use fos_core::action::{Action, Call, Exposure, Risk, Spec};
use fos_core::storage::Tx;
use fos_core::{Access, Result, english, say, text};
use fos_setup::state::profile;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const LONGEST: usize = 1_000;
/// Other codes need capitals, since many are words too: all, top, try, cup.
const CODES_IN_ANY_CASE: [&str; 3] = ["USD", "EUR", "GBP"];
/// Codes that are taken for words in capitals too, unless they are the business's own.
const WORDS: [&str; 8] = ["ALL", "BOB", "CUP", "GEL", "MOP", "PEN", "RUB", "TOP"];

/// The business profile's, unless it is a slip that an earlier release let in.
pub(super) async fn usual_currency(tx: &mut Tx, account: &Account) -> Result<Option<String>> {
    Ok(profile::values_of(tx, account).await?.get("currency").and_then(|code| currency::read(code).ok()))
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ReadPaymentRequest {
    /// Such as "£45 Check-up" or "45 EUR deposit".
    text: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct PaymentRequest {
    /// As it was typed, without its sign. Empty if there is none.
    pub amount: String,
    /// The one that was named, else the business profile's. Left out if it has to be asked for.
    pub currency: Option<String>,
    pub description: String,
}

impl Action for ReadPaymentRequest {
    const SPEC: Spec = Spec::new(
        "readPaymentRequest",
        Access::Member,
        Risk::Read,
        "Read a line of text as the amount, currency and description that requestPayment takes.",
    );
    const EXPOSURE: Exposure = Exposure::INTERNAL;
    type Output = PaymentRequest;

    async fn run(self, call: &mut Call) -> Result<PaymentRequest> {
        let line = text::line("text", &self.text, LONGEST)?;
        let usual = usual_currency(call.store.read().await?, call.scope.account()).await?;
        Ok(read(&line, usual.as_deref()))
    }
}

fn has_digit(word: &str) -> bool {
    word.contains(|c: char| c.is_ascii_digit())
}

fn is_number(word: &str) -> bool {
    has_digit(word) && word.chars().all(|c| c.is_ascii_digit() || matches!(c, '.' | ','))
}

/// In the reader's language or in English, since "real" is money only in Portuguese.
fn sign_for(word: &str) -> &str {
    let lines = say!("typed-for-money").lines().chain(english!("typed-for-money").lines());
    let is_among = |names: &str| names.split(',').any(|name| text::fold(name.trim()) == text::fold(word));
    lines.filter_map(|line| line.split_once(':')).find(|(_, names)| is_among(names)).map_or(word, |(sign, _)| sign)
}

fn names_currency(word: &str, usual: Option<&str>) -> bool {
    let upper = word.to_uppercase();
    let is_code = word.len() == 3 && word.chars().all(|c| c.is_ascii_alphabetic());
    let is_meant = if word == upper { !WORDS.contains(&word) } else { CODES_IN_ANY_CASE.contains(&&*upper) };
    currency::is_named_by(sign_for(word), usual) && (!is_code || is_meant || Some(&*upper) == usual)
}

/// How many of the first words are an amount with its currency.
fn priced(words: &[&str], usual: Option<&str>) -> Option<usize> {
    let has_sign = |word: &str| currency::read_price(word, "", usual).map_or(true, |(bare, _)| bare != word);
    match *words {
        [first, second, ..] if names_currency(first, usual) && is_number(second) => Some(2),
        [first, second, ..] if is_number(first) && names_currency(second, usual) => Some(2),
        [first, second, ..] if has_digit(first) && second.len() == 3 && names_currency(second, usual) => Some(2),
        [first, ..] if has_sign(first) => Some(1),
        _ => None,
    }
}

fn read(line: &str, usual: Option<&str>) -> PaymentRequest {
    let typed: Vec<&str> = line.split(' ').collect();
    let words: Vec<&str> = typed.iter().map(|word| word.trim_end_matches([',', ':', ';'])).collect();
    // An amount with its currency wins over a bare number, as in "2 fillings £90".
    let found = (0..words.len()).find_map(|at| Some(at..at + priced(&words[at..], usual)?));
    let found = found.unwrap_or(0..usize::from(words.first().is_some_and(|first| has_digit(first))));
    let description = [&typed[..found.start], &typed[found.end..]].concat().join(" ");
    let (price, code) = match words[found] {
        // As in "$45 CAD", the code settles the sign.
        [first, second] if has_digit(first) && !is_number(first) => (first.to_owned(), second),
        ref words => (words.iter().map(|word| sign_for(word)).collect::<Vec<_>>().join(" "), ""),
    };
    match currency::read_price(&price, code, usual) {
        Ok((amount, currency)) => PaymentRequest { amount: amount.to_owned(), currency, description },
        Err(_) => {
            let amount = price.trim_start_matches(|c: char| !c.is_ascii_digit() && c != '.');
            let amount = amount.trim_end_matches(|c: char| !c.is_ascii_digit()).to_owned();
            PaymentRequest { amount, currency: None, description }
        }
    }
}
