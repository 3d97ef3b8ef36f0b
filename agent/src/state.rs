//! What a conversation remembers besides its log. It is stored as JSON, so a new field needs a default.

use std::collections::{BTreeMap, BTreeSet};

use fos_catalog::Category;
use fos_core::action::{Preview, Proposal};
use fos_core::conversation::Writer;
use fos_core::identity::Caller;
use fos_core::{AccountId, Result, Time, text};
use fos_setup::health::Alert;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::View;
use crate::alerts::Told;
use crate::protocol::{Card, CardKind, CardOutcome, Choice, Event, Marked};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct State {
    /// At most one card is open.
    pub card: Option<OpenCard>,
    /// A digest of the last `progress` event.
    pub progress: String,
    /// The turns of inputs up to this position are to stop.
    pub cancelled_through: i64,
    /// The modules whose handoff links are open, or have ended without the person being told.
    pub awaited: BTreeSet<String>,
    /// How each of those stood while its link was open.
    pub handed_off: BTreeMap<String, HandedOff>,
    pub alerted: Told,
    /// The position and time of the latest input that answered or opened a card.
    pub last_card_input: Option<(i64, Time)>,
    pub memory: Memory,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct HandedOff {
    /// Of the saved values. Using the link changes it, and revoking it does not.
    pub revision: Option<String>,
    pub was_live: bool,
}

/// The part that only a turn changes.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Memory {
    /// Of the conversation's own account.
    #[serde(flatten)]
    pub walk: Walk,
    /// The client that was last set up from here.
    pub client: Option<(AccountId, Walk)>,
    /// The modules that were working at the last finish. It is set when the conversation is first opened.
    pub finished: Option<BTreeSet<String>>,
    /// What the model has yet to hear of.
    pub happened: Vec<String>,
    /// What came of the approved calls, which the model has yet to hear too.
    pub outcomes: Vec<Outcome>,
    /// Digests of what the state notes of this context have said, by subject.
    pub told: BTreeMap<String, u64>,
    /// The model's context holds other people's words.
    pub exposed: bool,
    /// When the model last replied.
    pub replied_at: Option<Time>,
    /// The addresses that stay links even then.
    pub known_links: Vec<String>,
    /// A digest of the model, role, prompt and tools that the stored model context belongs to.
    pub context: String,
    /// Why the person was last told that there is no model.
    pub guided_because: Option<NoModel>,
    /// Until then, cards do not wait for a model that was just down.
    pub model_rests_until: Option<Time>,
    /// The same, for one that was just too slow.
    pub model_slow_until: Option<Time>,
    /// How often in a row the model was to open a card, and called no tool.
    pub cards_left_out: u32,
}

/// How far the set-up of one account has come.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Walk {
    /// Whether the person asked to be taken through everything.
    pub walking: bool,
    /// The steps that this walk has left behind, by key.
    pub passed: BTreeSet<String>,
    /// The live modules whose deployment is still to be offered.
    pub to_offer: BTreeSet<String>,
    /// The modules whose repair waits for the open card to be answered.
    pub to_repair: BTreeSet<String>,
    /// The modules that someone else connected, whose settings are still to be asked for.
    pub to_configure: BTreeSet<String>,
    /// The connected modules whose todos are still to be asked about.
    pub to_finish: BTreeSet<String>,
}

impl Walk {
    /// A card is still to come.
    pub fn is_under_way(&self) -> bool {
        self.walking || !(self.to_offer.is_empty() && self.to_configure.is_empty() && self.to_finish.is_empty())
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Outcome {
    pub text: String,
    /// It may hold other people's words.
    pub untrusted: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum NoModel {
    NotConfigured,
    Down,
    BudgetSpent,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct OpenCard {
    pub card: Card,
    pub purpose: Purpose,
}

/// What answering a card does. The server keeps this; a client sends only the card's id.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Purpose {
    Welcome,
    Pick {
        category: Category,
    },
    Credentials {
        slug: String,
        was_live: bool,
        /// Secrets from the chat that stand in for fields left empty.
        references: BTreeMap<String, String>,
        /// The sign-in that was in force when the card opened. A new one answers the card.
        #[serde(default)]
        sign_in_id: Option<String>,
        /// The code of the todo that the card is to mend.
        #[serde(default)]
        todo: Option<String>,
    },
    /// A todo that no field mends.
    Todo {
        slug: String,
        code: String,
    },
    Settings {
        slug: String,
    },
    Deploy {
        slug: String,
    },
    Handoff {
        slug: String,
    },
    Form {
        action: String,
    },
    Website,
    Business {
        reading: Option<String>,
    },
    Rehearsal {
        /// As the action gave them.
        lines: Value,
    },
    Trial {
        slug: String,
        operation: String,
        /// The card that was open, which comes back afterwards.
        set_aside: Option<Box<OpenCard>>,
    },
    Approvals {
        proposals: Vec<Proposal>,
    },
    /// As an earlier release stored it.
    Approval {
        action: String,
        input: Value,
        preview: Preview,
    },
}

impl OpenCard {
    /// The account below `own` whose set-up the card is a step of.
    pub fn client(&self, own: &AccountId) -> Option<&AccountId> {
        let account = self.card.account.as_ref().filter(|_| self.card.kind != CardKind::Approval);
        account.map(|account| &account.id).filter(|id| *id != own)
    }

    /// What the model is told that it is about. A title may hold other people's words.
    pub fn subject(&self) -> String {
        let Card { title, account, .. } = &self.card;
        match self.purpose.proposals() {
            Some(proposals) => text::list(BTreeSet::from_iter(proposals.into_iter().map(|proposal| proposal.action))),
            None => {
                let unnamed = account.as_ref().and_then(|account| title.strip_prefix(&format!("{}: ", account.name)));
                unnamed.unwrap_or(title).to_owned()
            }
        }
    }
}

impl Purpose {
    pub fn proposals(&self) -> Option<Vec<Proposal>> {
        match self {
            Self::Approvals { proposals } => Some(proposals.clone()),
            Self::Approval { action, input, preview } => {
                Some(vec![Proposal::new(action, input.clone(), None, preview.clone())])
            }
            _ => None,
        }
    }

    /// The module whose credentials the card asks for.
    pub fn connects(&self) -> Option<&str> {
        match self {
            Self::Credentials { slug, .. } => Some(slug),
            _ => None,
        }
    }

    /// The module and the code of the todo that the card is about.
    pub fn todo(&self) -> Option<(&str, &str)> {
        match self {
            Self::Credentials { slug, todo: Some(code), .. } | Self::Todo { slug, code } => Some((slug, code)),
            _ => None,
        }
    }
}

/// A queued turn. It is sealed in the vault, since a card's values are in it.
#[derive(Serialize, Deserialize)]
pub struct Queued {
    pub conversation: fos_core::conversation::Conversation,
    pub caller: Caller,
    pub frame_id: Option<String>,
    pub input: Input,
    #[serde(default)]
    pub taken_at: Option<Time>,
    #[serde(default)]
    pub pasted: Option<Pasted>,
    #[serde(default)]
    pub view: View,
}

/// The secrets of a message that belong on the card that was open.
#[derive(Serialize, Deserialize)]
pub struct Pasted {
    pub slug: String,
    /// By field.
    pub references: BTreeMap<String, String>,
    /// They can only be this provider's, so they may go to it at once.
    pub is_sure: bool,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Input {
    Said {
        text: String,
        hid_secret: bool,
    },
    Answered {
        card: Box<OpenCard>,
        answer: Answer,
    },
    Opened {
        slug: Option<String>,
    },
    Tried {
        slug: String,
    },
    HealthChanged {
        raised: Vec<Alert>,
        /// By name.
        recovered: Vec<String>,
    },
    /// The module of the open card was dealt with outside this conversation.
    DoneElsewhere {
        slug: String,
        /// The card was about a todo.
        #[serde(default)]
        was_todo: bool,
        /// It was done through a handoff link.
        #[serde(default)]
        was_handed_off: bool,
        #[serde(default)]
        client: Option<AccountId>,
    },
    /// The links for these modules were used or withdrawn, or have expired.
    HandoffsEnded {
        slugs: Vec<String>,
        #[serde(default)]
        before: BTreeMap<String, HandedOff>,
    },
    /// The last module began to work outside this conversation.
    Completed,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Answer {
    Values(Map<String, Value>),
    Chose(Choice),
    TooLate,
}

pub async fn close_card(
    writer: &mut Writer<State>,
    outcome: CardOutcome,
    id: Option<&str>,
) -> Result<Option<OpenCard>> {
    let open = writer.state.card.take();
    if let Some(OpenCard { card, .. }) = &open {
        writer.append(&Event::CardClosed { card_id: card.card_id.clone(), outcome, id: id.map(str::to_owned) }).await?;
    }
    Ok(open)
}

pub async fn open_card(writer: &mut Writer<State>, open: OpenCard) -> Result<()> {
    close_card(writer, CardOutcome::Replaced, None).await?;
    let (event, untrusted) = (Event::Card(Box::new(open.card.clone())), open.card.kind == CardKind::Approval);
    writer.append(&Marked { event, untrusted, account: None }).await?;
    writer.state.card = Some(open);
    Ok(())
}
