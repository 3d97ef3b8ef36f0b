//! What a surface sends and draws.

use fos_catalog::Cause;
use fos_core::account::Account;
use fos_core::action::form::FormField;
use fos_core::action::{Detail, Rows};
use fos_core::language::Wording;
use fos_core::{AccountId, Time};
use fos_setup::modules::Checklist;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum ClientFrame {
    Message {
        id: String,
        text: String,
    },
    Submit {
        id: String,
        card_id: String,
        values: Option<Map<String, Value>>,
        choice: Option<Choice>,
    },
    /// Opens a module's card or, with no slug, runs the set-up again.
    Open {
        id: String,
        slug: Option<String>,
    },
    /// Takes up the `trial` of a `tool` event.
    Try {
        id: String,
        slug: String,
    },
    Cancel,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Choice {
    Auto,
    Manual,
    Approve,
    Decline,
    Skip,
    NotNeeded,
    /// Someone else has the credentials.
    HandOff,
}

/// Stored in the conversation's log, where it gains `seq` and `at`.
#[derive(Serialize)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Event {
    Message(Message),
    Card(Box<Card>),
    CardClosed {
        card_id: String,
        outcome: CardOutcome,
        /// Of the frame that closed it.
        #[serde(skip_serializing_if = "Option::is_none")]
        id: Option<String>,
    },
    Tool {
        name: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        slug: Option<String>,
        outcome: ToolOutcome,
        #[serde(skip_serializing_if = "Option::is_none")]
        text: Option<String>,
        /// Offers a real try of the module, in these words.
        #[serde(skip_serializing_if = "Option::is_none")]
        trial: Option<String>,
        /// The module is connected, and has something left to do before it works.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        unfinished: bool,
    },
    Progress(Checklist),
    Rows(Rows),
    /// Ends the turn of the frame with this id.
    TurnEnd {
        id: String,
    },
    /// Ends a turn that no frame began.
    Idle,
}

impl Event {
    /// How an action ended that is about no one module.
    pub(crate) fn tool(name: &str, outcome: ToolOutcome, text: Option<String>) -> Self {
        Self::Tool { name: name.to_owned(), slug: None, outcome, text, trial: None, unfinished: false }
    }
}

/// An event as it is stored.
#[derive(Serialize)]
pub(crate) struct Marked {
    #[serde(flatten)]
    pub event: Event,
    /// It may quote other people, so no fresh model context is told of it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub untrusted: bool,
    /// Whom an outcome is for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub account: Option<Named>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Named {
    pub id: AccountId,
    pub name: String,
}

impl From<&Account> for Named {
    fn from(account: &Account) -> Self {
        Self { id: account.id.clone(), name: account.name.clone() }
    }
}

/// One of several things that share an approval card.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Change {
    pub action: String,
    pub title: String,
    pub details: Vec<Detail>,
}

/// Sent, but not stored.
#[derive(Serialize)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Passing<'a> {
    Ready {
        busy: bool,
        guided: bool,
    },
    Mode {
        guided: bool,
    },
    Delta {
        text: &'a str,
    },
    DeltaReset,
    Error {
        message: &'a str,
        #[serde(skip_serializing_if = "Option::is_none")]
        id: Option<&'a str>,
    },
}

impl Passing<'_> {
    pub fn frame(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Speaker {
    User,
    /// The only one whose text is Markdown.
    Assistant,
    Notice,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Message {
    pub role: Speaker,
    pub text: String,
    /// Of the frame that brought it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub links: Vec<Link>,
    /// What is live, at the finish.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub proved: Vec<Proved>,
    /// A path of this server that gives a handoff link to its maker. The link itself is never stored in the log.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub handoff: Option<String>,
    /// When that link ends, which tells it from a later one for the same module.
    #[serde(rename = "handoffExpiresAt", skip_serializing_if = "Option::is_none")]
    pub handoff_expires_at: Option<Time>,
    /// A locked module, for a surface that cannot open the page where it is asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upgrade: Option<String>,
    /// Set where `text` is drawn from it anew, in the language of whoever reads the conversation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wording: Option<Wording>,
}

impl Message {
    pub fn new(role: Speaker, text: impl Into<String>) -> Self {
        Self {
            role,
            text: text.into(),
            id: None,
            links: Vec::new(),
            proved: Vec::new(),
            handoff: None,
            handoff_expires_at: None,
            upgrade: None,
            wording: None,
        }
    }

    pub fn worded(role: Speaker, wording: Wording) -> Self {
        let message = Self::new(role, wording.in_english());
        Self { wording: Some(wording), ..message }
    }

    #[must_use]
    pub fn linking(mut self, label: impl Into<String>, href: String) -> Self {
        self.links.push(Link { label: label.into(), href });
        self
    }
}

/// A path of this server.
#[derive(Debug, Serialize, Deserialize)]
pub struct Link {
    pub label: String,
    pub href: String,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Proved {
    pub slug: String,
    pub name: String,
    pub proof: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CardKind {
    Choice,
    Credentials,
    Settings,
    Form,
    Approval,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Card {
    pub card_id: String,
    pub kind: CardKind,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slug: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub action: Option<String>,
    /// The code of the module's todo that it mends. The choice `not_needed` then waives that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub todo: Option<String>,
    /// Whom it is for, in a chat that can act for several. The title of one for a client begins with its name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub account: Option<Named>,
    /// `account` is a client of the active one.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub for_client: bool,
    pub title: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    /// A path of this server, of a picture that the card asks about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub picture: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fields: Vec<FormField>,
    /// An approval's preview.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub details: Vec<Detail>,
    /// Where it approves several things: `details` again, by thing.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub changes: Vec<Change>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<CardError>,
    /// Set on a card that takes values.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub submit_label: Option<String>,
    pub choices: Vec<Button>,
    /// A page of ours at which the person signs in with the provider.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub connect_path: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expires_at: Option<Time>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CardError {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cause: Option<Cause>,
    pub message: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Button {
    pub choice: Choice,
    pub label: String,
    pub primary: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum CardOutcome {
    Submitted,
    Auto,
    Manual,
    Approved,
    Declined,
    Skipped,
    NotNeeded,
    HandOff,
    Expired,
    Replaced,
    DoneElsewhere,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum ToolOutcome {
    Ok,
    /// It ran, and the provider said no.
    Failed,
    /// It did not run.
    Refused,
}
