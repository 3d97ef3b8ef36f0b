//! Reads what people and programs hand in: field values, settings and the input of operations.

pub(crate) mod address;
mod config;
mod fields;
mod input;
pub(crate) mod money;
mod paste;
mod site;

pub use self::money::{decimals as currency_decimals, normalise as normalise_amount};
use fos_language::say;

use std::collections::BTreeMap;

/// A connection's fields, secret or not.
pub type Values = BTreeMap<String, secrecy::SecretString>;

/// A module's settings.
pub type Config = serde_json::Map<String, serde_json::Value>;

/// Names an unknown key in a problem, unless it could be a secret pasted in the wrong place.
fn unknown_key(key: &str) -> &str {
    let harmless = key.len() <= 24 && key.chars().all(|c| c.is_ascii_alphabetic() || c == '_');
    if harmless { key } else { "(unknown)" }
}

fn listed<'a>(names: impl Iterator<Item = &'a String>) -> String {
    let names: Vec<_> = names.take(30).map(String::as_str).collect();
    if names.is_empty() { "none".into() } else { names.join(", ") }
}

fn boolean(text: &str) -> Result<bool, String> {
    match text.trim().to_lowercase().as_str() {
        "true" | "on" | "yes" | "1" => Ok(true),
        "false" | "off" | "no" | "0" => Ok(false),
        _ => Err(say!("answer-true-or-false").into()),
    }
}
