//! An action is a name, typed input and output, the access that it needs, a risk class and one function.
//! The API, the forms and the model's tools all come from the [`Registry`] and go through [`crate::App::dispatch`].

mod call;
mod dispatch;
mod download;
mod exposure;
pub mod form;
mod idempotency;
mod input;
mod output;
mod preview;
mod registry;
mod rows;
mod schema;
pub mod submission;

use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub use call::{Call, Store};
pub use dispatch::{Origin, Request};
pub use download::{Download, InJson};
pub use exposure::{Authors, Exposure, Reason, Way};
pub use input::{Secret, parse};
pub use preview::{Namer, input_label};
pub use registry::{Registered, Registry};
pub use rows::{Reader, Row, Rows};

use crate::{Access, AccountId, App, Error, Result, Scope, say};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Risk {
    Read,
    Write,
    /// The model gets no further than an approval card.
    Confirm,
}

#[derive(Clone, Copy, Debug)]
pub struct Spec {
    pub name: &'static str,
    /// For the OpenAPI document and the model alike.
    pub summary: &'static str,
    pub access: Access,
    /// The highest class that any input reaches.
    pub risk: Risk,
    /// Whether a model is always offered it, and need not find it. Never set on an action that returns a credential.
    pub is_tool: bool,
    /// Whether it makes or changes a way to sign in, which impersonation may not.
    pub changes_way_in: bool,
}

impl Spec {
    pub const fn new(name: &'static str, access: Access, risk: Risk, summary: &'static str) -> Self {
        Self { name, summary, access, risk, is_tool: false, changes_way_in: false }
    }

    #[must_use]
    pub const fn tool(self) -> Self {
        Self { is_tool: true, ..self }
    }

    #[must_use]
    pub const fn changes_sign_in(self) -> Self {
        Self { changes_way_in: true, ..self }
    }

    /// Refuses a caller who may not run it with any input.
    pub fn authorise(&self, scope: &Scope) -> Result<()> {
        if scope.is_kept_from(self.name) {
            return Err(Error::forbidden(match scope.lacks_own_inbox() {
                true => say!("you-were-given-some-clients"),
                false => say!("this-link-or-token-is-not-meant"),
            }));
        }
        if !scope.role().has(self.access) {
            return Err(Error::forbidden(say!("only-can-do-this", who = self.access.who())));
        }
        if self.changes_way_in && scope.impersonator().is_some() {
            return Err(Error::forbidden(say!("ways-to-sign-in-cannot")));
        }
        Ok(())
    }
}

/// What a person is asked to approve. The approval is void unless the same preview results when it is used.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Preview {
    pub title: String,
    pub details: Vec<Detail>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Detail {
    pub label: String,
    pub value: String,
}

impl Preview {
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), details: Vec::new() }
    }

    /// Adds a line, unless its value is empty.
    #[must_use]
    pub fn with(mut self, label: &str, value: impl Into<String>) -> Self {
        let value = value.into();
        if !value.is_empty() {
            self.details.push(Detail { label: label.to_owned(), value });
        }
        self
    }
}

/// A model's call that waits for a person's approval.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Proposal {
    pub action: String,
    pub input: Value,
    /// Set where it is for an account below the caller's active one.
    pub for_account: Option<AccountId>,
    pub preview: Preview,
}

impl Proposal {
    pub fn new(action: &str, input: Value, for_account: Option<AccountId>, preview: Preview) -> Self {
        Self { action: action.to_owned(), input, for_account, preview }
    }
}

/// Draws an action's output as a list.
pub type DrawRows<Output> = fn(Output, &Reader<'_>) -> Rows;

/// Implemented by the action's input.
pub trait Action: DeserializeOwned + JsonSchema + Send + Sync + 'static {
    const SPEC: Spec;
    const EXPOSURE: Exposure = Exposure::UNDECIDED;
    const ROWS: Option<DrawRows<Self::Output>> = None;
    type Output: Serialize + DeserializeOwned + JsonSchema + Send + 'static;

    fn run(self, call: &mut Call) -> impl Future<Output = Result<Self::Output>> + Send;

    /// Whether it has a [`Action::download`].
    const IS_DOWNLOAD: bool = false;

    /// The output in pieces, for a read whose output may not fit in memory.
    fn download(self, _call: &mut Call) -> impl Future<Output = Result<Download>> + Send {
        async { Err(anyhow::anyhow!("{} is no download", Self::SPEC.name).into()) }
    }

    /// The class of this input, where some are milder than the spec's.
    fn risk(&self, _app: &App) -> Risk {
        Self::SPEC.risk
    }

    /// Whether a model needs approval for this write as things stand: it would replace a working credential, or change
    /// something that clients inherit.
    fn needs_approval(&self, _call: &mut Call) -> impl Future<Output = Result<bool>> + Send {
        async { Ok(false) }
    }

    /// What a person is asked to approve. It changes nothing, and should refuse what `run` would refuse.
    fn preview(&self, call: &mut Call) -> impl Future<Output = Result<Preview>> + Send {
        call.plain_preview()
    }
}

/// The output of an action that has nothing to report.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Done {}
