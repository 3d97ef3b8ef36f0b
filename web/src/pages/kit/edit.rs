//! Saving what one person changed without undoing what another saved meanwhile.
//!
//! A form that edits something sends back the values that it first showed. Comparing those with what was typed and
//! with what is saved now says who changed what.

use base64::Engine as _;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use fos_core::{Error, Result, translatable};
use serde_json::{Map, Value};

use super::posted::Posted;

/// The input that carries what a form first showed.
pub const SHOWN: &str = "shown";
pub const CONFLICT: &str =
    translatable!("Someone else changed this while you were editing it, so nothing was saved yet.");

pub type Values = Map<String, Value>;

pub struct Merged {
    /// What this person changed, and whatever was sent without having been shown.
    pub changes: Values,
    /// Those of the changes that someone else made differently.
    pub conflicts: Vec<String>,
}

impl Merged {
    pub fn new(shown: &Values, saved: &Values, typed: Values) -> Self {
        let mut merged = Self { changes: Values::new(), conflicts: Vec::new() };
        for (name, mine) in typed {
            let theirs = saved.get(&name).unwrap_or(&Value::Null);
            let change = match (shown.get(&name), mine) {
                (None, mine) => Some(mine),
                (Some(first), Value::Array(mine)) => merge_lists(items(first), items(theirs), mine).map(Value::Array),
                (Some(first), mine) if plain(first) == plain(&mine) => None,
                (Some(first), mine) => {
                    if plain(theirs) != plain(first) && plain(theirs) != plain(&mine) {
                        merged.conflicts.push(name.clone());
                    }
                    Some(mine)
                }
            };
            merged.changes.extend(change.map(|value| (name, value)));
        }
        merged
    }

    pub fn unless_in_conflict(self) -> Result<Values> {
        if self.conflicts.is_empty() { Ok(self.changes) } else { Err(Error::conflict(fos_core::translate(CONFLICT))) }
    }
}

/// Lists never conflict: one person's additions and removals apply to the other's list.
fn merge_lists(first: &[Value], theirs: &[Value], mine: Vec<Value>) -> Option<Vec<Value>> {
    if mine == first {
        return None;
    }
    if theirs == first {
        return Some(mine);
    }
    let kept = theirs.iter().filter(|item| mine.contains(item) || !first.contains(item));
    let added = mine.iter().filter(|item| !first.contains(item) && !theirs.contains(item));
    Some(kept.chain(added).cloned().collect())
}

pub fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// A value as text, less what a browser changes by itself: line endings, and spaces at the ends.
pub fn plain(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.trim().replace("\r\n", "\n"),
        other => other.to_string(),
    }
}

/// The value of the input [`SHOWN`].
pub fn encode(shown: &Value) -> String {
    URL_SAFE_NO_PAD.encode(shown.to_string())
}

/// Empty for a form that does not say what it showed, so that all of it counts as changed.
pub fn shown(posted: &Posted) -> Values {
    let bytes = URL_SAFE_NO_PAD.decode(posted.get(SHOWN)).unwrap_or_default();
    serde_json::from_slice(&bytes).unwrap_or_default()
}
