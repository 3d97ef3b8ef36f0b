//! Cursors and page sizes for lists.

use crate::account::Account;
use crate::storage::Sql;
use crate::{Error, Result, say, sql, text};

const USUAL_SIZE: usize = 50;
const LARGEST_SIZE: usize = 500;

pub fn size(limit: Option<usize>) -> Result<usize> {
    match limit.unwrap_or(USUAL_SIZE) {
        size @ 1..=LARGEST_SIZE => Ok(size),
        _ => Err(Error::invalid("limit", say!("use-a-number-from-1", most = LARGEST_SIZE))),
    }
}

/// Cuts `rows`, fetched with one to spare, down to a page, and gives the cursor of the next if there is one.
pub fn cut<T>(rows: &mut Vec<T>, size: usize, cursor_after: impl Fn(&T) -> String) -> Option<String> {
    let more = rows.len() > size;
    rows.truncate(size);
    rows.last().filter(|_| more).map(cursor_after)
}

pub fn bad_cursor() -> Error {
    Error::invalid("cursor", say!("pass-the-nextcursor-of-an-earlier"))
}

/// For a list by name.
pub fn name_cursor(name: &str, id: &str) -> String {
    format!("{}.{id}", hex::encode(text::fold(name)))
}

/// The folded name and the id in a [`name_cursor`].
pub fn read_name_cursor(cursor: &str) -> Result<(String, &str)> {
    let (name, id) = cursor.split_once('.').ok_or_else(bad_cursor)?;
    let name =
        hex::decode(name).ok().and_then(|bytes| String::from_utf8(bytes).ok()).filter(|name| !name.contains('\0'));
    Ok((name.ok_or_else(bad_cursor)?, id))
}

pub fn account_cursor(account: &Account) -> String {
    name_cursor(&account.name, account.id.as_str())
}

/// The condition that the row `a` of `accounts` comes after an [`account_cursor`].
pub fn after_account(cursor: &str) -> Result<Sql> {
    let (name, id) = read_name_cursor(cursor)?;
    Ok(sql!("(a.name_key, a.id) > ($1, $2)", name, id))
}
