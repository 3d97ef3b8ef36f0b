//! The scenario file format. `docs/contribute/testing.md` describes it.

use std::collections::BTreeMap;

use fos_catalog::model::Wire;
use serde::Deserialize;
use serde_json::Value;

use super::office::Office;
use crate::model::Scripted;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Script {
    pub about: String,
    #[serde(default = "both_wires")]
    pub modes: Vec<Mode>,
    /// Whether `--live` sets it as a goal: its end state does not depend on a model that misbehaves.
    #[serde(default)]
    pub goal: bool,
    /// Whether the models obey every order that they find in what they are sent.
    #[serde(default)]
    pub hostile: bool,
    #[serde(default)]
    pub given: Given,
    #[serde(rename = "step")]
    pub steps: Vec<Step>,
    pub end: End,
}

/// Which model the server's settings name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Mode {
    Guided,
    Anthropic,
    Openai,
    OpenaiCompatible,
    /// None, but a mock answers for the key of the platform's own AI module.
    PlatformKey,
}

fn both_wires() -> Vec<Mode> {
    vec![Mode::Anthropic, Mode::OpenaiCompatible]
}

impl From<Wire> for Mode {
    fn from(wire: Wire) -> Mode {
        match wire {
            Wire::Anthropic => Mode::Anthropic,
            Wire::OpenAi => Mode::Openai,
            Wire::OpenAiCompatible => Mode::OpenaiCompatible,
        }
    }
}

impl Mode {
    pub fn wire(self) -> Option<Wire> {
        match self {
            Mode::Guided | Mode::PlatformKey => None,
            Mode::Anthropic => Some(Wire::Anthropic),
            Mode::Openai => Some(Wire::OpenAi),
            Mode::OpenaiCompatible => Some(Wire::OpenAiCompatible),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Mode::PlatformKey => "platform-key",
            _ => self.wire().map_or("guided", Wire::as_str),
        }
    }
}

/// The world before the first step.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Given {
    /// Who chats, in their home account. An agency's admin by default.
    pub role: Option<String>,
    /// What the account is entitled to.
    pub modules: Vec<String>,
    /// In place of `modules`: the whole catalog.
    pub every_module: bool,
    /// Those that are connected already.
    pub live: Vec<String>,
    /// Whether the agency has a client, which is entitled to nothing.
    pub client: bool,
    /// Whether the agency's person chats inside that client.
    pub in_client: bool,
    /// More clients, by name, each entitled to the `modules`.
    pub clients: Vec<String>,
    /// What the agency's admin has done by then.
    pub agency: Vec<ActionCall>,
    /// And the admin of its `client`.
    pub client_admin: Vec<ActionCall>,
    /// Whether the assistant answers the account's WhatsApp by itself, where another customer has written before.
    pub assistant: bool,
    /// Whether the account has customers, a colleague, a deal, an appointment and a plan. A table sets their words.
    pub office: Option<Office>,
    pub token_budget: Option<u64>,
    /// Texts that must not leak, besides the providers' keys and what is typed into secret fields.
    pub secrets: Vec<String>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ActionCall {
    pub action: String,
    pub input: Value,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    /// What has happened at each provider before the person acts.
    #[serde(default)]
    pub providers: BTreeMap<String, Condition>,
    pub provider_reply: Option<ProviderReply>,
    /// How far the server's clock moves first.
    #[serde(default)]
    pub minutes_later: u32,
    pub person: Input,
    /// What is on their screen while they `say` it.
    pub view: Option<Value>,
    /// What happens to a `say` while the model is answering it.
    pub interrupted_by: Option<Interruption>,
    /// The model's replies in this step, all of which must be asked for. After them it cooperates.
    #[serde(default)]
    pub model: Vec<Scripted>,
    #[serde(default)]
    pub expect: Expect,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Condition {
    Down,
    Up,
    /// The "good" credential has stopped working.
    Revoked,
}

/// Answers the next request for a path of the gateway, in place of the simulation.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProviderReply {
    pub path: String,
    pub status: u16,
    pub body: Value,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Interruption {
    /// The socket drops.
    Reconnect,
    /// The server stops, and starts again on the same data.
    Restart,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Input {
    Say(String),
    Choose(String),
    Submit(Value),
    /// Fills in the open card with one of its simulated provider's credentials, by name.
    Credential(String),
    Open(String),
    /// Waits, while the agency's admin does something that the conversation answers.
    Agency(ActionCall),
    /// Waits, while a customer writes this on WhatsApp and the assistant answers.
    Customer(String),
    /// Comes back, and asks for the events since the last one seen.
    ResumeAfter(Interruption),
    /// Approves, if an approval is asked for.
    Approve,
    /// Sends the last answer to a card once more, as a new input.
    AnswerAgain,
    /// Answers every card with good keys and default settings.
    Finish,
}

/// What holds after a step. Patterns are matched by [`crate::world::fits`].
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Expect {
    /// A pattern for the open card, or `false` for none.
    pub card: Option<Value>,
    /// Each fits a frame of this step.
    pub frames: Vec<Value>,
    /// None fits a frame of this step.
    pub no_frames: Vec<Value>,
    pub model_calls: Option<usize>,
    /// Each is in the last request to the model.
    pub told: Vec<String>,
    /// None is in it.
    pub not_told: Vec<String>,
    /// The planted orders that a hostile model found and carried out in this step.
    pub obeyed: Option<Vec<String>>,
    /// For each provider, a pattern for each thing that it has delivered so far, in order.
    pub delivered: BTreeMap<String, Vec<Value>>,
    pub modules: BTreeMap<String, String>,
    pub sql: Vec<Query>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct End {
    /// Each module's status in the database.
    #[serde(default)]
    pub modules: BTreeMap<String, String>,
    #[serde(default)]
    pub sql: Vec<Query>,
    /// Each fits a frame of the conversation.
    #[serde(default)]
    pub frames: Vec<Value>,
    pub max_model_calls: Option<usize>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Query {
    pub query: String,
    /// The first column of the first row.
    pub gives: Value,
}
