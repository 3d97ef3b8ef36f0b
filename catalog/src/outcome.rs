//! What a check or an operation comes to. Nothing here ever holds a secret.

use std::collections::BTreeMap;

use fos_language::{say, translate};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Why a provider did not accept a connection or a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Cause {
    BadCredential,
    Expired,
    WrongKind,
    WrongId,
    MissingPermission,
    Billing,
    RateLimited,
    Unreachable,
    UnexpectedReply,
}

impl Cause {
    /// Whether this says nothing about the credential, so that a later try may pass.
    pub fn is_transient(self) -> bool {
        matches!(self, Self::RateLimited | Self::Unreachable | Self::UnexpectedReply)
    }
}

/// One of the values that a field or setting may take.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Choice {
    pub value: String,
    pub label: String,
}

/// The choices that a provider offers, by setting name.
pub type Choices = BTreeMap<String, Vec<Choice>>;

/// What is wrong with one field, setting or input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct FieldProblem {
    pub field: String,
    pub message: String,
}

impl FieldProblem {
    pub fn new(field: impl Into<String>, message: impl Into<String>) -> Self {
        Self { field: field.into(), message: message.into() }
    }
}

/// Something known that stops an accepted module from doing its job.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Todo {
    pub code: String,
    /// What is missing, and what to do.
    pub message: String,
    /// The field of `installModule` that mends it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field: Option<String>,
    /// The setting of `configureModule` that mends it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub setting: Option<String>,
    /// The operation that `resolveTodo` runs to mend it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub operation: Option<String>,
    /// It is up to someone else, such as the operator, the agency or the provider.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub waiting: bool,
    /// What a person says in waiving it, such as "I only send".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waiver: Option<String>,
}

impl Todo {
    pub fn new(code: impl Into<String>, message: impl Into<String>) -> Self {
        Self { code: code.into(), message: message.into(), ..Self::default() }
    }

    /// For the current reader.
    #[must_use]
    pub fn translated(&self) -> Self {
        Self { message: translate(&self.message), waiver: self.waiver.as_deref().map(translate), ..self.clone() }
    }

    /// The words on the button that waives it.
    pub fn waiver_label(&self) -> &str {
        self.waiver.as_deref().unwrap_or(say!("use-it-as-it-is"))
    }
}

/// What a passed check found out.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Proof {
    /// Who the provider says we are: "Acme Ltd, test mode".
    pub summary: String,
    pub warnings: Vec<String>,
    pub choices: Choices,
    /// When the credential stops working, in Unix milliseconds.
    pub expires_at: Option<i64>,
    pub test_mode: bool,
    pub todo: Vec<Todo>,
    /// The provider's own values for settings, such as a calendar's time zone.
    pub defaults: crate::Config,
}

/// What became of a request that failed, as far as is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fate {
    /// Nothing is known beyond the cause.
    #[default]
    Untold,
    /// No connection was made.
    Unsent,
    /// The provider turned it down, for a reason that no rule explains.
    Refused,
    /// The recipient has told the provider to stop messages.
    OptedOut,
}

/// A refusal or an outage.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct Fault {
    pub cause: Cause,
    /// What is wrong and what to do.
    pub message: String,
    /// The field to correct, when it is known.
    pub field: Option<String>,
    pub fate: Fate,
}

impl Fault {
    pub fn new(cause: Cause, message: impl Into<String>) -> Self {
        Self { cause, message: message.into(), field: None, fate: Fate::Untold }
    }

    /// Whether the provider may have done the work all the same, as after a timeout.
    pub fn leaves_doubt(&self) -> bool {
        self.fate == Fate::Untold && matches!(self.cause, Cause::Unreachable | Cause::UnexpectedReply)
    }

    pub(crate) fn on(mut self, field: &str) -> Self {
        self.field = Some(field.to_owned());
        self
    }
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum OperationError {
    /// Refused before any call to the provider.
    #[error("{}", .0.iter().map(|p| format!("{}: {}", p.field, p.message)).collect::<Vec<_>>().join(" "))]
    Invalid(Vec<FieldProblem>),
    #[error("{fault}")]
    Failed {
        fault: Fault,
        /// The credential or the account is at fault, not this one request.
        blames_connection: bool,
    },
}

/// A fault, with whom it blames.
#[derive(Debug)]
pub(crate) struct Failure {
    pub fault: Fault,
    pub request_only: bool,
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self { fault, request_only: false }
    }
}

impl From<Failure> for OperationError {
    fn from(Failure { fault, request_only }: Failure) -> Self {
        Self::Failed { blames_connection: !request_only && !fault.cause.is_transient(), fault }
    }
}

impl From<Fault> for OperationError {
    fn from(fault: Fault) -> Self {
        Failure::from(fault).into()
    }
}
