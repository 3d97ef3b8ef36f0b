//! A list that the server draws in the chat, so that no model has to retell it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::AccountId;
use crate::language::Locale;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Rows {
    pub title: String,
    pub rows: Vec<Row>,
    /// The page that has the whole list, where this is only its start.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub more: Option<String>,
}

/// Plain text, which may be anyone's words.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Row {
    pub title: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub detail: String,
    /// A path of this server.
    pub href: String,
}

/// Whom rows are drawn for.
#[non_exhaustive]
pub struct Reader<'a> {
    pub locale: &'a Locale,
    /// Where the action ran.
    pub account: &'a AccountId,
    /// The contact that the person is looking at.
    pub contact: Option<&'a str>,
}

const MOST_ROWS: usize = 12;

impl Rows {
    /// `page` has the whole list, which may go on beyond `rows`.
    pub fn new(title: String, rows: impl IntoIterator<Item = Row>, goes_on: bool, page: String) -> Self {
        let mut rows = rows.into_iter();
        let first = rows.by_ref().take(MOST_ROWS).collect();
        Self { title, rows: first, more: (goes_on || rows.next().is_some()).then_some(page) }
    }
}

impl Row {
    pub fn new(title: impl Into<String>, href: String) -> Self {
        Self { title: title.into(), detail: String::new(), href }
    }

    /// Adds to the detail, unless `part` is empty.
    #[must_use]
    pub fn with(mut self, part: impl AsRef<str>) -> Self {
        let part = part.as_ref();
        let joint = if self.detail.is_empty() || part.is_empty() { "" } else { " · " };
        self.detail.extend([joint, part]);
        self
    }
}

impl<'a> Reader<'a> {
    pub fn new(locale: &'a Locale, account: &'a AccountId, contact: Option<&'a str>) -> Self {
        Self { locale, account, contact }
    }

    pub fn path(&self, page: &str) -> String {
        format!("/a/{}/{page}", self.account)
    }
}
