//! Which files a module can send to a customer.

use fos_language::{say, translate};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct FileRules {
    /// A file is held to the first of these that has its type.
    pub kinds: Vec<FileKind>,
    /// Set where files go in one message with its text: the most megabytes for all of them. Otherwise each is a
    /// message of its own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub together: Option<usize>,
    /// The provider fetches the file from this server, and so needs a public URL.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub fetched: bool,
    /// A further limit, as a sentence.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct FileKind {
    /// As in "JPEG and PNG pictures".
    pub label: String,
    /// How their media types begin. Empty for any file.
    #[serde(default)]
    pub types: Vec<String>,
    pub megabytes: usize,
}

impl FileRules {
    /// The internal operation of a channel that sends one file.
    pub const SEND: &str = "sendFile";
    /// Providers' megabytes are sometimes decimal, so these are too.
    pub const MEGABYTE: usize = 1_000_000;

    /// "Telegram takes pictures up to 10 MB and other files up to 20 MB."
    pub fn sentence(&self, channel: &str) -> String {
        let mut kinds: Vec<_> = self
            .kinds
            .iter()
            .map(|kind| say!("up-to-mb", label = translate(&kind.label), megabytes = kind.megabytes))
            .collect();
        let last = kinds.pop().unwrap_or_default();
        let all = if kinds.is_empty() { last } else { say!("kinds-and-last", kinds = kinds.join(", "), last) };
        let together = self.together.map(|most| say!("and-mb-in-one-message", most)).unwrap_or_default();
        say!(
            "channel-takes-all-together-note",
            channel,
            all,
            together,
            note = self.note.as_deref().map(translate).unwrap_or_default()
        )
        .trim_end()
        .to_owned()
    }

    pub fn takes(&self, media_type: &str, size: usize) -> bool {
        let has_type =
            |kind: &&FileKind| kind.types.is_empty() || kind.types.iter().any(|start| media_type.starts_with(start));
        self.kinds.iter().find(has_type).is_some_and(|kind| size <= kind.megabytes.saturating_mul(Self::MEGABYTE))
    }
}
