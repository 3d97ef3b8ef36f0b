//! A contact's details, read as people type them. No error quotes a value, since errors are audited.

use fos_catalog::phone::{self, Home, Number, Unreadable};
use fos_core::storage::Tx;
use fos_core::{AccountId, Error, Result, say, sql, text};

const TAG_LIMIT: usize = 100;
const MOST_TAGS: usize = 200;

/// The country in the account's profile, whose numbers need no calling code.
pub(crate) async fn home(tx: &mut Tx, account: &AccountId) -> Result<Option<Home>> {
    let query = sql!("SELECT value FROM business_values WHERE account_id = $1 AND name = 'country'", account);
    let country = tx.optional::<String>(query).await?.and_then(|country| fos_catalog::typed::country(&country).ok());
    Ok(country.and_then(|code| Home::of_country(&code)))
}

pub(crate) fn number(typed: &str, home: Option<Home>) -> Result<Number> {
    phone::read(typed, home).map_err(|why| {
        let advice = if why == Unreadable::NeedsCallingCode && home.is_none() {
            say!("local-numbers-are-read-once")
        } else {
            ""
        };
        Error::invalid("phone", format!("{why}{advice}"))
    })
}

pub(crate) fn home_of_code(typed: &str) -> Result<Home> {
    Home::of_calling_code(typed).ok_or_else(|| Error::invalid("callingCode", say!("enter-a-calling-code-such")))
}

/// Adds the tags in `typed`, which commas or semicolons part, less those that are there in any case.
pub(crate) fn add_tags(tags: &mut Vec<String>, typed: &str) -> Result<()> {
    for tag in typed.split([',', ';', '|', '\n']).filter(|tag| !tag.trim().is_empty()) {
        add_tag(tags, text::line("tags", tag, TAG_LIMIT)?);
    }
    if tags.len() > MOST_TAGS {
        return Err(Error::invalid("tags", say!("keep-to-tags", most = MOST_TAGS)));
    }
    Ok(())
}

pub(super) fn add_tag(tags: &mut Vec<String>, tag: String) {
    let key = text::search_key(&tag);
    if !tags.iter().any(|known| text::search_key(known) == key) {
        tags.push(tag);
    }
}
