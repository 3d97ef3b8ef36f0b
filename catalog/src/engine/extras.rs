//! What goes with a message besides its input. Only the server gives it, never an operation's caller.

use base64::{Engine as _, prelude::BASE64_STANDARD};
use bytes::Bytes;
use serde_json::{Value as Json, json};

use crate::model::{Message, Toolset};

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Extras {
    pub files: Vec<OutgoingFile>,
    /// The Message-IDs of the mails that this one follows, its parent last, each without its angle brackets.
    pub references: Vec<String>,
    /// No person wrote it.
    pub is_automatic: bool,
    /// Shown beside a sender's address that has no name of its own.
    pub sender_name: Option<String>,
    /// A page of ours, to which a mail program posts to unsubscribe.
    pub unsubscribe_url: Option<String>,
    /// For `complete`, in place of its prompt. The output then has `calls` and `message` too.
    pub conversation: Option<Conversation>,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Conversation {
    pub tools: Toolset,
    pub history: Vec<Message>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OutgoingFile {
    pub name: String,
    pub media_type: String,
    pub content: Bytes,
    /// Where a provider can fetch it for a while.
    pub url: String,
}

impl OutgoingFile {
    pub fn new(name: String, media_type: String, content: Bytes, url: String) -> Self {
        Self { name, media_type, content, url }
    }
}

impl Extras {
    pub(super) fn mail_headers(&self) -> Vec<(&'static str, String)> {
        // The ids are other people's, and go into a header.
        let is_id = |id: &&String| {
            (1..=250).contains(&id.len()) && id.chars().all(|c| c.is_ascii_graphic() && !"<>".contains(c))
        };
        let ids: Vec<_> = self.references.iter().filter(is_id).map(|id| format!("<{id}>")).collect();
        let mut headers = Vec::new();
        if let Some(parent) = ids.last() {
            headers.extend([("In-Reply-To", parent.clone()), ("References", ids.join(" "))]);
        }
        let kind = if ids.is_empty() { "auto-generated" } else { "auto-replied" };
        headers.extend(self.is_automatic.then(|| ("Auto-Submitted", kind.to_owned())));
        if let Some(url) = &self.unsubscribe_url {
            headers.push(("List-Unsubscribe", format!("<{url}>")));
            headers.push(("List-Unsubscribe-Post", "List-Unsubscribe=One-Click".to_owned()));
        }
        headers
    }

    /// What a manifest reads as `outgoing`. Files' content is left out where no step puts it into JSON.
    pub(super) fn in_scope(&self, with_content: bool) -> Json {
        let file = |file: &OutgoingFile| {
            let base64 = with_content.then(|| BASE64_STANDARD.encode(&file.content));
            json!({ "name": file.name, "type": file.media_type, "url": file.url, "base64": base64 })
        };
        let headers = self.mail_headers();
        json!({
            "files": self.files.iter().map(file).collect::<Json>(),
            "header": headers.iter().cloned().collect::<Json>(),
            "headers": headers.iter().map(|(name, value)| json!({ "name": name, "value": value })).collect::<Json>(),
        })
    }
}
