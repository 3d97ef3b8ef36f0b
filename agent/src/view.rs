//! What the person has in front of them while they type.

use fos_core::{AccountId, is_id};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// It holds ids and no names. An id proves nothing: the dispatcher checks it when it is used.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct View {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub page: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub thread_id: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub contact_id: Option<String>,
    /// The client whose thread it is, in an agency's inbox.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub for_account: Option<AccountId>,
}

impl View {
    /// Anyone can send a person a link to a page of ours, so what is no id or short path is dropped.
    pub fn read(sent: &Value) -> Self {
        let id = |name: &str| sent[name].as_str().filter(|id| is_id(id));
        let is_path = |page: &&str| {
            page.len() <= 40 && page.bytes().all(|byte| byte.is_ascii_lowercase() || b"/-".contains(&byte))
        };
        Self {
            page: sent["page"].as_str().filter(is_path).map(str::to_owned),
            thread_id: id("threadId").map(str::to_owned),
            contact_id: id("contactId").map(str::to_owned),
            for_account: id("accountId").map(AccountId::from),
        }
    }
}
