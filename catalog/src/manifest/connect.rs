//! Signing in, for a module whose fields can also be pasted. `docs/integrate/manifests.md` is the reference.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use secrecy::SecretString;
use serde::Deserialize;

use super::{Category, Field, Http, Manifest, Oauth, Step};
use crate::Values;
use crate::template::{Expr, Template};

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Connect {
    /// What a sign-in connects, such as "number".
    pub noun: String,
    /// The words on the button that leads to the fields.
    pub otherwise: String,
    /// Said in place of any fault that blames a field, since nobody typed one.
    pub refused: String,
    /// The module's fields that are filled from the app's, for each call. They are never stored with a connection.
    #[serde(default)]
    pub(crate) lends: BTreeMap<String, String>,
    /// The app's.
    pub(crate) fields: Vec<Field>,
    pub(crate) oauth: Oauth,
    /// For the steps of `accounts` and `webhook`.
    pub(crate) http: Option<Http>,
    pub(crate) accounts: Accounts,
    pub(crate) webhook: Option<AppWebhook>,
    /// The app as a module of its own, which is what the engine takes.
    #[serde(skip)]
    pub(super) app: Option<Box<Manifest>>,
}

/// What the person who signed in may connect. `tokens` is the reply of `token_url`, and `claims` those of its ID token.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Accounts {
    #[serde(default)]
    pub steps: Vec<Step>,
    pub list: Expr,
    /// By which the provider's events name the `item`.
    pub id: Expr,
    pub label: Template,
    /// The module's fields.
    #[serde(default)]
    pub values: BTreeMap<String, Template>,
    /// Said where the list is empty.
    pub none: String,
}

/// Gives the provider the one address of all the app's connections, as `input.url`, with `input.token`.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct AppWebhook {
    pub steps: Vec<Step>,
    /// Where the provider makes the signing secret. It becomes the app's `webhookSecret`.
    pub secret: Option<Expr>,
}

impl Connect {
    /// No field, but given to the engine among their values: the `id` of what was connected.
    pub const SIGNED_IN_AS: &str = "signedInAs";
    pub const WEBHOOK_SECRET: &str = "webhookSecret";
    /// The internal operation, if there is one, that readies what was chosen. It takes a six-digit `pin`.
    pub const FINISH: &str = "finishSignIn";

    /// The module's fields that come from these values of its app.
    pub fn lent(&self, app: &Values) -> impl Iterator<Item = (String, SecretString)> {
        self.lends.iter().filter_map(|(field, from)| Some((field.clone(), app.get(from)?.clone())))
    }

    /// Whether the access token has to be renewed.
    pub fn refreshes(&self) -> bool {
        !self.oauth.lasting
    }

    pub fn has_webhook(&self) -> bool {
        self.webhook.is_some()
    }
}

impl Manifest {
    /// The app through which the module signs in: its fields, and its `oauth`.
    pub fn sign_in_app(&self) -> Option<&Manifest> {
        if self.oauth.is_some() { Some(self) } else { self.connect.as_ref()?.app.as_deref() }
    }

    pub(super) fn make_sign_in_app(&mut self) {
        let Some(connect) = &mut self.connect else { return };
        let refresh_token = serde_json::json!({
            "name": Oauth::REFRESH_TOKEN, "label": "Refresh token", "secret": true, "required": false,
        });
        connect.app = Some(Box::new(Manifest {
            slug: self.slug.clone(),
            name: self.name.clone(),
            category: Category::Other,
            purpose: None,
            summary: self.summary.clone(),
            public_ids: None,
            fields: connect.fields.iter().cloned().chain(Field::deserialize(refresh_token).ok()).collect(),
            settings: Vec::new(),
            operations: BTreeMap::new(),
            internal_operations: BTreeMap::new(),
            webhook: None,
            oauth: Some(connect.oauth.clone()),
            connect: None,
            files: None,
            follow_up: None,
            driver: None,
            http: connect.http.clone(),
            check: None,
            errors: Vec::new(),
        }));
    }
}
