//! How a module stands in an account, as callers see it.

use fos_catalog::{Catalog, Category, Cause, Config, Fault, Todo};
use fos_core::language::Wording;
use fos_core::{Time, english, in_english, say, stored_as_text, translate, wording};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Asked, Awaiting, Flag, Receiving, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    NeedsSetup,
    Connected,
    Unverified,
    Failing,
    Skipped,
    NotNeeded,
    Locked,
}

stored_as_text!(Status);

impl Status {
    pub const ALL: [Self; 7] = [
        Self::Connected,
        Self::NeedsSetup,
        Self::Failing,
        Self::Unverified,
        Self::Skipped,
        Self::NotNeeded,
        Self::Locked,
    ];

    /// Whether the module is part of the checklist's total.
    pub fn counts(self) -> bool {
        !matches!(self, Self::Locked | Self::NotNeeded)
    }

    pub fn is_put_aside(self) -> bool {
        matches!(self, Self::Skipped | Self::NotNeeded)
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::NeedsSetup => say!("needs-set-up"),
            Self::Connected => say!("live"),
            Self::Unverified => say!("not-verified"),
            Self::Failing => say!("failing"),
            Self::Skipped => say!("skipped"),
            Self::NotNeeded => say!("not-needed"),
            Self::Locked => say!("locked"),
        }
    }
}

/// Whose key is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    Own,
    Shared,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ModuleState {
    pub slug: String,
    pub name: String,
    pub category: Category,
    /// What it does, as in "Take payments".
    #[serde(default)]
    pub purpose: String,
    /// The id of its picture in `/assets/modules.svg`.
    #[serde(default)]
    pub icon: String,
    pub summary: String,
    pub status: Status,
    pub source: Source,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cause: Option<Cause>,
    /// What is wrong and what to do about it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// The field at fault, where it is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field: Option<String>,
    pub warnings: Vec<String>,
    /// Whose provider account it is, as in "Acme Ltd, test mode".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proof: Option<String>,
    pub config: Config,
    /// Where the provider sends its events. Only an account's own connection has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub webhook_url: Option<String>,
    /// It has no provider and no credential.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub needs_no_key: bool,
    /// The page for the business's visitors, of a live `website` or `booking`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub public_url: Option<String>,
    /// Where and when the chat first showed on the business's own site.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_seen: Option<super::Sighting>,
    /// How messages come in, for a live channel of the account's own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub receiving: Option<Receiving>,
    /// What is worth knowing of a live module, such as that it is in test mode.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub flags: Vec<Flag>,
    /// What stops a connected module from doing its job. With none, it is working.
    #[serde(default)]
    pub todo: Vec<Todo>,
    /// The todos that a person chose to live with.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub waived: Vec<Todo>,
    /// A person left the todos for later.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub todo_put_off: bool,
    /// Changes whenever the account saves other values of its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub revision: Option<String>,
    /// Set where an agency's deployment applies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inherited: Option<Inherited>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub checked_at: Option<Time>,
    /// When the provider last accepted it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proved_at: Option<Time>,
    /// When the credential stops working, where the provider says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expires_at: Option<Time>,
    /// For a module that connects by signing in: it changes with each sign-in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sign_in_id: Option<String>,
    /// The edit was not accepted, and the values that worked before are still in use.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub kept_previous: bool,
    /// It is locked, and the account's agency does not have it to give.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unavailable: bool,
    pub featured: bool,
    /// Its place in the platform's order, from 1.
    pub position: usize,
    /// Someone was given a link to connect it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub awaiting: Option<Awaiting>,
    /// It is locked, and the account above was asked for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub request: Option<Asked>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Inherited {
    #[serde(flatten)]
    pub terms: Terms,
    /// The settings as they would be with no overrides.
    pub config: Config,
    /// The settings that this account has changed.
    pub overridden: Vec<String>,
    /// The name of the account's blueprint, if that says anything about this module.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub blueprint: Option<String>,
    /// The settings of `config` that are the blueprint's, and those that are the business profile's.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub from_blueprint: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub from_profile: Vec<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub switched_on_by_blueprint: bool,
}

/// A status as people read it: a connected module is live only with nothing left to do.
pub(crate) fn label(status: Status, todo: &[Todo]) -> &'static str {
    match todo {
        [] => status.label(),
        _ if todo.iter().all(|todo| todo.waiting) => say!("waiting"),
        _ => say!("not-working-yet"),
    }
}

impl ModuleState {
    /// It has no provider and no credential.
    pub fn is_keyless(&self) -> bool {
        self.needs_no_key
    }

    /// Connected, with nothing left to do.
    pub fn is_working(&self) -> bool {
        self.status == Status::Connected && self.todo.is_empty()
    }

    /// Real work is worth a try, also where only that can show that a failure is over.
    pub fn can_be_tried(&self) -> bool {
        let is_key_sound = matches!(self.cause, Some(Cause::Billing | Cause::MissingPermission | Cause::WrongId));
        self.status == Status::Connected || self.status == Status::Failing && is_key_sound && self.proved_at.is_some()
    }

    /// The todos that the account's own people can mend.
    pub fn own_todo(&self) -> impl Iterator<Item = &Todo> {
        self.todo.iter().filter(|todo| !todo.waiting)
    }

    pub fn label(&self) -> &'static str {
        label(self.status, &self.todo)
    }

    /// Tells of a fault in this reply alone; what is stored may differ.
    pub(crate) fn with_fault(self, fault: Fault) -> Self {
        Self { cause: Some(fault.cause), message: Some(translate(&fault.message)), field: fault.field, ..self }
    }

    /// One line for the audit log.
    pub(crate) fn outcome(&self, catalog: &Catalog) -> String {
        let cause = self.cause.map(|cause| format!(" ({})", fos_core::storage::variant_name(&cause).replace('_', " ")));
        let kept = if self.kept_previous { english!("kept-the-previous-values") } else { "" };
        let status = in_english(|| self.label()).to_lowercase();
        let name = catalog.get(&self.slug).map_or(&self.name, |manifest| &manifest.name);
        format!("{name}: {status}{}{kept}", cause.unwrap_or_default())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Tally {
    /// How many modules are connected.
    pub live: usize,
    /// How many of those have no todo.
    #[serde(default)]
    pub working: usize,
    /// How many are neither locked nor not needed.
    pub total: usize,
}

impl Tally {
    #[deprecated(note = "a status does not say whether a module is working; use `Tally::of_states`")]
    pub fn of(statuses: impl IntoIterator<Item = Status>) -> Self {
        Self::count(statuses.into_iter().map(|status| (status, status == Status::Connected)))
    }

    pub fn of_states(states: &[ModuleState]) -> Self {
        Self::count(states.iter().map(|state| (state.status, state.is_working())))
    }

    /// Takes each module's status, and whether it is working.
    pub(crate) fn count(modules: impl Iterator<Item = (Status, bool)>) -> Self {
        modules.fold(Self::default(), |tally, (status, is_working)| Self {
            live: tally.live + usize::from(status == Status::Connected),
            working: tally.working + usize::from(is_working),
            total: tally.total + usize::from(status.counts()),
        })
    }

    pub(crate) fn wording(self) -> Wording {
        let [working, total] = [self.working, self.total].map(|count| i64::try_from(count).unwrap_or_default());
        wording!("row-live", working = working, total = total)
    }

    /// With nothing to set up, nothing is missing.
    pub fn percent(self) -> usize {
        (100 * self.working).checked_div(self.total).unwrap_or(100)
    }
}
