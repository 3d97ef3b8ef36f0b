//! An account's business profile, which prompts read as `{{business.name}}`, so that one prompt fits every client.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use fos_core::account::Account;
use fos_core::action::form::Variable;
use fos_core::storage::Tx;
use fos_core::{AccountId, Error, Result, say, sql, text, translatable, translate};
use regex::{Captures, Regex};

/// The values that every account is asked for, with their labels. An agency may use any other name too.
pub const STANDARD: [(&str, &str); 6] = [
    ("name", translatable!("Business name")),
    ("phone", translatable!("Phone")),
    ("hours", translatable!("Opening hours")),
    ("timeZone", translatable!("Time zone")),
    ("currency", translatable!("Currency")),
    ("country", translatable!("Country")),
];
/// Never missing: it falls back on the account's name.
pub(crate) const NAME: &str = "name";
const MOST_VALUES: usize = 50;
const VALUE_LIMIT: usize = 2_000;

static PLACEHOLDER: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\{\{\s*business\.([A-Za-z][A-Za-z0-9_]*)\s*\}\}").expect("the pattern is valid"));

pub async fn values_of(tx: &mut Tx, account: &Account) -> Result<BTreeMap<String, String>> {
    let stored = tx.all(sql!("SELECT name, value FROM business_values WHERE account_id = $1", account.id)).await?;
    Ok([(NAME.to_owned(), account.name.clone())].into_iter().chain(stored).collect())
}

/// What AI instructions can be filled in with: the usual values, and those that the account has added.
pub fn variables<'a>(own: impl IntoIterator<Item = &'a String>) -> Vec<Variable> {
    let own = own
        .into_iter()
        .filter(|name| STANDARD.iter().all(|(usual, _)| usual != name))
        .map(|name| (name.as_str(), text::label(name)));
    let all = STANDARD.into_iter().map(|(name, label)| (name, label.to_owned())).chain(own);
    all.map(|(name, label)| Variable::new(format!("business.{name}"), translate(&label))).collect()
}

pub(crate) fn names_in(prompt: &str) -> BTreeSet<String> {
    PLACEHOLDER.captures_iter(prompt).map(|found| found[1].to_owned()).collect()
}

/// A missing value reads "(not given)", so that a model does not make one up.
pub(crate) fn fill_in(prompt: &str, values: &BTreeMap<String, String>) -> String {
    let value = |found: &Captures| values.get(&found[1]).map_or("(not given)", String::as_str).to_owned();
    PLACEHOLDER.replace_all(prompt, value).into_owned()
}

/// A value as it is stored, or `None` for an empty one. An error is in the name of the value.
pub fn clean(name: &str, typed: &str) -> Result<Option<String>> {
    let is_plain = name.len() <= 40 && names_in(&format!("{{{{business.{name}}}}}")).contains(name);
    if !is_plain {
        return Err(Error::invalid("values", say!("name-a-value-with-up")));
    }
    let (typed, invalid) = (typed.trim(), |message: String| Error::invalid(name, message));
    Ok(Some(match name {
        _ if typed.is_empty() => return Ok(None),
        NAME | "phone" => text::name(name, typed)?,
        "timeZone" => fos_catalog::typed::time_zone(&text::name(name, typed)?).map_err(invalid)?,
        "currency" => fos_catalog::currency::read(typed).map_err(invalid)?,
        "language" => fos_core::language::tag(typed).map_or_else(|| text::prose(name, typed, VALUE_LIMIT), Ok)?,
        "services" => text::prose(name, typed, 4 * VALUE_LIMIT)?,
        // Agencies could use this name for any text, so what is no country is still taken.
        "country" => {
            let given = text::prose(name, typed, VALUE_LIMIT)?;
            fos_catalog::typed::country(&given).unwrap_or(given)
        }
        _ => text::prose(name, typed, VALUE_LIMIT)?,
    }))
}

/// Sets the given values, removes those that are empty, and leaves the rest.
pub(crate) async fn store(tx: &mut Tx, account: &AccountId, values: &BTreeMap<String, String>) -> Result<()> {
    let too_many = || Error::invalid("values", say!("a-profile-holds-values-at-most", most = MOST_VALUES));
    if values.len() > 2 * MOST_VALUES {
        return Err(too_many());
    }
    for (name, typed) in values {
        let change = match clean(name, typed)? {
            None => sql!("DELETE FROM business_values WHERE account_id = $1 AND name = $2", account, name),
            Some(value) => sql!(
                "INSERT INTO business_values (account_id, name, value) VALUES ($1, $2, $3)
                 ON CONFLICT (account_id, name) DO UPDATE SET value = $3",
                account,
                name,
                value
            ),
        };
        tx.execute(change).await?;
    }
    let count: usize = tx.one(sql!("SELECT COUNT(*) FROM business_values WHERE account_id = $1", account)).await?;
    if count > MOST_VALUES { Err(too_many()) } else { Ok(()) }
}
