//! What happens on a channel, in one shape whatever the provider.

use fos_language::english;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

#[derive(Debug, Serialize, Deserialize)]
pub struct ChannelEvent {
    /// The names of the business's end, such as its number. Empty where only the webhook's address tells.
    pub receivers: Vec<String>,
    /// The customer's end. A phone number is in E.164.
    pub address: String,
    /// In Unix milliseconds. Where a provider counts in seconds, the end of that second.
    pub at: i64,
    pub what: Happening,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Happening {
    Message(Incoming),
    Receipt {
        /// The provider's id for the message that was sent.
        id: String,
        status: ReceiptStatus,
        /// What the send gave the provider to repeat.
        reference: Option<String>,
    },
    /// The customer has read all that was sent before the event's time.
    ReadAll,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Incoming {
    pub id: String,
    pub name: Option<String>,
    pub text: String,
    pub parts: Vec<Part>,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum ReceiptStatus {
    Sent,
    Delivered,
    Read,
    Failed { code: Option<String>, words: Option<String> },
}

/// Whatever a message holds besides text.
#[derive(Debug, Serialize, Deserialize)]
pub struct Part {
    /// One of image, audio, video, file, location and unsupported.
    pub kind: String,
    pub label: String,
    /// What [`crate::Engine::download`] takes.
    pub media: Option<String>,
}

impl Part {
    pub(super) fn media(kind: &str, name: Option<String>, media: Option<String>) -> Self {
        let usual = match kind {
            "image" => english!("photo"),
            "audio" => english!("audio"),
            "video" => english!("video"),
            _ => english!("file"),
        };
        Self { kind: kind.into(), label: name.unwrap_or_else(|| usual.into()), media }
    }

    pub(super) fn location(latitude: &Json, longitude: &Json, name: &Json, address: &Json) -> Self {
        let words: Vec<_> = [name, address, latitude, longitude].into_iter().filter_map(text).collect();
        Self { kind: "location".into(), label: english!("location-value", value = words.join(", ")), media: None }
    }

    pub(super) fn unsupported(what: Option<String>) -> Self {
        let what = what.map(|what| format!(" ({})", what.replace('_', " "))).unwrap_or_default();
        Self { kind: "unsupported".into(), label: english!("a-message-that-cannot-be-shown", what), media: None }
    }
}

/// A string or a number, unless it is empty. PostgreSQL cannot store a NUL.
pub(super) fn text(value: &Json) -> Option<String> {
    match value {
        Json::String(text) if !text.is_empty() => Some(text.replace('\0', "\u{fffd}")),
        Json::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

pub(super) fn items(list: &Json) -> impl Iterator<Item = &Json> {
    list.as_array().into_iter().flatten()
}

pub(super) fn end_of_second(sent: &Json, now: i64) -> i64 {
    let seconds = text(sent).and_then(|text| text.parse::<i64>().ok()).filter(|seconds| *seconds > 0);
    seconds.unwrap_or(now).min(now) * 1000 + 999
}

/// A typed phone number in E.164, as it would be sent, and anything else as it is.
pub(super) fn international(address: &str) -> String {
    crate::phone::digits(address).map_or_else(|| crate::phone::of_provider(address), |digits| format!("+{digits}"))
}
