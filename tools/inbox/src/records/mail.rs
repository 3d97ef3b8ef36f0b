//! What an email has beyond a message's text.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Mail {
    pub subject: String,
    /// Set where it is not the thread's address.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<String>,
    /// The others that it was addressed to. A reply does not go to them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub others: Vec<String>,
    /// The earlier mail that it repeats below its own text.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub quoted: String,
    /// `getMailHtml` gives it as it was laid out.
    pub has_html: bool,
    /// Nothing shows that it came from the thread's address.
    pub is_unproved: bool,
    /// A program or a mailing list sent it.
    pub is_automatic: bool,
    /// Of a follow-up: where its recipient stops them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unsubscribe_url: Option<String>,
    /// The Message-IDs of the mails before it, and last its own.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub references: Vec<String>,
}
