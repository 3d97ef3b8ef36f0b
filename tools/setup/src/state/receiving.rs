//! Whether a channel's messages come in, and what keeps a live module from serving customers.

use fos_catalog::{Engine, Manifest, Todo};
use fos_core::translate;
use fos_core::{App, Time, say};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Installation, Module, Status, webhook};

/// Never a status: a module with a flag is still live.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Flag {
    TestMode,
    NotReceiving,
    UnreachableUrl,
    NotOnSite,
    NoEmail,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Sighting {
    /// As in `https://www.example.com`.
    pub site: String,
    pub at: Time,
}

impl Flag {
    pub fn label(self) -> &'static str {
        match self {
            Self::TestMode => say!("test-mode"),
            Self::NotReceiving => say!("not-receiving-yet"),
            Self::UnreachableUrl => say!("cannot-be-reached-from-the-internet"),
            Self::NotOnSite => say!("not-seen-on-your-site"),
            Self::NoEmail => say!("confirmations-need-email"),
        }
    }

    pub(crate) fn all_of(module: &Module<'_>, app: &App, can_email: impl FnOnce() -> bool) -> Vec<Self> {
        let is_channel = module.manifest.channel().is_some();
        let raised = [
            (Self::TestMode, module.connection().test_mode),
            (
                Self::NotOnSite,
                module.manifest.built_in() == Some(fos_catalog::BuiltIn::Website) && module.first_seen().is_none(),
            ),
            (Self::NoEmail, module.manifest.built_in() == Some(fos_catalog::BuiltIn::Booking) && !can_email()),
            (Self::NotReceiving, is_channel && module.received_at().is_none()),
            (Self::UnreachableUrl, is_channel && !Engine::is_public(&app.options().public_url)),
        ];
        raised
            .into_iter()
            .filter(|(_, holds)| *holds && module.status == Status::Connected)
            .map(|(flag, _)| flag)
            .collect()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Receiving {
    /// The provider took the webhook's address through its API.
    pub registered: bool,
    /// When the first message came.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub since: Option<Time>,
    /// What keeps messages from coming in, and what to do.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub problem: Option<String>,
    /// What to paste where, when it could not be registered.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<String>,
    /// What the provider asks for beside the address. It cannot sign a delivery.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verify_token: Option<String>,
}

impl Receiving {
    pub(crate) fn of(app: &App, manifest: &Manifest, own: &Installation) -> Option<Self> {
        let (webhook, channel, hook) = (manifest.webhook.as_ref()?, manifest.channel()?, own.hook_id.as_ref()?);
        let verify_token = (webhook.has_handshake() && !own.is_signed_in()).then(|| webhook::token(app, hook));
        let mut receiving = Self { since: own.received_at, verify_token, ..Self::default() };
        if let Some(obstacle) = webhook::obstacle(app, manifest, own) {
            receiving.problem = Some(obstacle);
        } else if own.registration == webhook::stamp(app, own) {
            receiving.registered = own.registration_problem.is_none();
            // Once messages come, somebody has registered it by hand.
            receiving.problem = own.registration_problem.clone().filter(|_| own.received_at.is_none());
            receiving.steps = receiving
                .problem
                .iter()
                .filter(|_| !own.is_signed_in())
                .flat_map(|_| channel.by_hand.clone())
                .collect();
        }
        Some(receiving)
    }

    /// For the current reader.
    pub(crate) fn translated(&self) -> Self {
        let steps = self.steps.iter().map(|step| translate(step)).collect();
        Self { problem: self.problem.as_deref().map(translate), steps, ..self.clone() }
    }
}

/// The code of the todo that registering the webhook again may mend.
pub const WEBHOOK_REFUSED: &str = "webhook_refused";

/// What keeps customers' messages from coming in.
pub(crate) fn receiving_todo(app: &App, module: &Module<'_>) -> Vec<Todo> {
    let (manifest, connection) = (module.manifest, module.connection());
    let Some(webhook) = manifest.webhook.as_ref().filter(|_| manifest.channel().is_some()) else { return Vec::new() };
    let todo = |code: &str, message: String| {
        let mut todo = Todo::new(code, message);
        todo.waiver = Some(say!("i-only-send").to_owned());
        todo
    };
    let mut found = Vec::new();
    if let Some(message) = webhook::missing_secret(manifest, connection) {
        let mut missing = todo("missing_secret", message);
        missing.field = Some(webhook.secret.clone());
        found.push(missing);
    }
    // A message that has come, as through a tunnel, shows that there is a way in.
    let is_reached = app.options().local_providers || module.received_at().is_some();
    if let Some(message) = webhook::unreachable_url(app, manifest).filter(|_| !is_reached) {
        let mut unreachable = todo("unreachable_url", message);
        unreachable.waiting = true;
        found.push(unreachable);
    }
    let is_secret_wrong = connection.todo.found.iter().any(|todo| todo.field.as_ref() == Some(&webhook.secret));
    if found.is_empty() && !is_secret_wrong {
        let refusal = Receiving::of(app, manifest, connection).and_then(|receiving| receiving.problem);
        found.extend(refusal.map(|message| todo(WEBHOOK_REFUSED, message)));
    }
    found
}
