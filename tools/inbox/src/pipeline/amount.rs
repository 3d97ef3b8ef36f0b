//! What deals are worth. Amounts are decimal text, and are added up in minor units.

use std::collections::BTreeMap;

use fos_catalog::{currency, currency_decimals, normalise_amount};
use fos_core::{Error, Result, say};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Deal;

#[derive(Deserialize, JsonSchema)]
#[serde(untagged)]
pub(super) enum Typed {
    Text(String),
    Number(serde_json::Number),
}

impl Typed {
    pub fn into_text(self) -> String {
        match self {
            Self::Text(text) => text,
            Self::Number(number) => number.to_string(),
        }
    }
}

/// A deal's amount and currency. What is left out stays as in `old`. `usual` is the business profile's currency.
pub(super) fn read_price(
    amount: Option<Typed>,
    typed_currency: Option<&str>,
    old: Option<&Deal>,
    usual: Option<&str>,
) -> Result<(Option<String>, Option<String>)> {
    let usual = usual.and_then(|usual| currency::read(usual).ok());
    let kept = old.and_then(|old| old.currency.as_deref());
    let typed = amount.map(Typed::into_text).or_else(|| old?.amount.clone()).unwrap_or_default();
    // A deal that was once saved with a code that is no currency can still be edited.
    let chosen = typed_currency.filter(|code| Some(*code) != kept || currency::read(code).is_ok());
    let (bare, currency) = currency::read_price(&typed, chosen.unwrap_or_default(), kept.or(usual.as_deref()))
        .map_err(|problem| Error::Invalid(vec![problem]))?;
    Ok((read(bare, currency.as_deref())?, currency))
}

/// Nothing and zero are both no amount.
pub(super) fn read(typed: &str, currency: Option<&str>) -> Result<Option<String>> {
    let typed: String = typed.split_whitespace().collect();
    if typed.trim_matches(['0', '.']).is_empty() {
        return Ok(None);
    }
    let currency = currency.ok_or_else(|| Error::invalid("currency", say!("enter-the-amounts-currency-such")))?;
    // A deal moves no money, so "1,250" is taken for thousands, unless the currency has three decimals.
    let dot = if typed.contains('.') || currency_decimals(currency) == 3 { "" } else { "." };
    normalise_amount(&format!("{typed}{dot}"), currency).map(Some).map_err(|why| Error::invalid("amount", why))
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
pub struct Total {
    pub currency: String,
    pub amount: String,
}

/// One for each currency, since nothing is converted.
pub(super) fn totals<'a>(deals: impl Iterator<Item = &'a Deal>) -> Vec<Total> {
    let mut sums: BTreeMap<&str, u128> = BTreeMap::new();
    for (amount, currency) in deals.filter_map(|deal| deal.amount.as_ref().zip(deal.currency.as_ref())) {
        *sums.entry(currency).or_default() += amount.replace('.', "").parse::<u128>().unwrap_or_default();
    }
    let total = |(currency, sum): (&str, u128)| {
        let decimals = currency_decimals(currency);
        let mut amount = format!("{sum:0>width$}", width = decimals + 1);
        if decimals > 0 {
            amount.insert(amount.len() - decimals, '.');
        }
        Total { currency: currency.to_owned(), amount }
    };
    sums.into_iter().map(total).collect()
}
