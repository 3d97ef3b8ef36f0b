//! What a populated database held, as the product showed it then. All of it is made up, the keys too.

use std::collections::BTreeMap;

use fos_core::Time;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Old records are never rewritten, so a field that is added needs a default.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Record {
    pub secret_key: String,
    /// By the server's clock, which was set far ahead so that nothing has expired when a test opens the database.
    pub made_at: Time,
    /// By table.
    pub rows: BTreeMap<String, usize>,
    /// The token and the account of each caller, by name.
    pub callers: BTreeMap<String, (String, String)>,
    /// Each caller and slug that is connected.
    pub modules: Vec<(String, String)>,
    /// The e-mail address, password, authenticator key and a recovery code of the caller `ada`.
    pub sign_in: [String; 4],
    /// The Slack member that `ada` has linked.
    pub slack_member: String,
    /// Was sent by `agency`, with its action's name as the idempotency key.
    pub repeatable: Read,
    /// The path and the token of `dental`'s Telegram webhook.
    pub telegram: (String, String),
    /// Of `dental`.
    pub opted_out_thread: String,
    pub attachment_path: String,
    /// The stored frames of `gym`'s conversation.
    pub conversation: Vec<Value>,
    pub reads: Vec<Read>,
}

#[derive(Serialize, Deserialize)]
pub struct Read {
    pub caller: String,
    pub action: String,
    pub input: Value,
    pub output: Value,
}

/// Every run has its own loopback ports.
pub fn without_ports(value: &Value) -> Value {
    match value {
        Value::String(text) => {
            let mut pieces = text.split("127.0.0.1:");
            let first = pieces.next().into_iter();
            let rest = pieces.map(|piece| piece.trim_start_matches(|c: char| c.is_ascii_digit()));
            first.chain(rest).collect::<Vec<_>>().join("127.0.0.1").into()
        }
        Value::Array(items) => items.iter().map(without_ports).collect(),
        Value::Object(members) => members.iter().map(|(name, value)| (name.clone(), without_ports(value))).collect(),
        other => other.clone(),
    }
}
