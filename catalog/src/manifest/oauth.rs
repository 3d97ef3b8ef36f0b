//! Connecting by signing in with the provider. `docs/integrate/manifests.md` is the reference.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use super::{ErrorRule, HelpStep};
use crate::template::Template;

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Oauth {
    /// Whom people sign in with, such as "Google".
    pub provider: String,
    /// How to register an app there.
    #[serde(default)]
    pub steps: Vec<HelpStep>,
    pub(crate) authorize_url: Template,
    pub(crate) token_url: Template,
    #[serde(default)]
    pub(crate) scopes: Vec<Permission>,
    /// Added to the query of `authorize_url`.
    #[serde(default)]
    pub(crate) query: BTreeMap<String, Template>,
    #[serde(default)]
    pub(crate) client_auth: ClientAuth,
    /// Off for a provider that does not take it.
    #[serde(default = "super::yes")]
    pub(crate) pkce: bool,
    /// Under `[connect]`: the access does not end, so there is no refresh token.
    #[serde(default)]
    pub(crate) lasting: bool,
    /// Rules for a bad reply from `token_url`, tried before the standard ones.
    #[serde(default)]
    pub(crate) errors: Vec<ErrorRule>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Permission {
    pub name: String,
    /// Ends the sentence "You did not allow us to …". Without it, a sign-in that lacks the scope passes.
    pub allows: Option<String>,
}

/// How the app's secret is sent to `token_url`.
#[derive(Clone, Copy, Debug, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ClientAuth {
    #[default]
    Form,
    Basic,
    Bearer,
}

impl Oauth {
    pub const CLIENT_ID: &str = "clientId";
    pub const CLIENT_SECRET: &str = "clientSecret";
    pub const REFRESH_TOKEN: &str = "refreshToken";
    /// No field, but given to the engine among their values.
    pub const ACCESS_TOKEN: &str = "accessToken";
}
