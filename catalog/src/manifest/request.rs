//! Requests, and the rules that read their replies.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use crate::{
    Cause,
    template::{Expr, JsonTemplate, Template},
};

/// What all of a module's requests share.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Http {
    pub base_url: Template,
    /// The provider's own hosts, where `base_url` is built from a field. `*.example.com` covers subdomains.
    #[serde(default)]
    pub hosts: Vec<String>,
    pub auth: Option<Auth>,
    #[serde(default)]
    pub headers: BTreeMap<String, Template>,
    /// The provider's own words in a refusal, quoted when no rule explains it.
    pub error_text: Option<Expr>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Auth {
    Bearer(Template),
    Basic { username: Template, password: Template },
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Check {
    /// Values that are wrong together, which need no call.
    #[serde(default)]
    pub refuse: Vec<ErrorRule>,
    pub steps: Vec<Step>,
    pub proof: Template,
    /// Unix seconds; zero or absent means never.
    pub expires_at: Option<Expr>,
    /// Holds where the connection is a sandbox or a trial, which does not serve real customers.
    pub test_mode: Option<Expr>,
    #[serde(default)]
    pub warnings: Vec<Warning>,
    #[serde(default)]
    pub todo: Vec<TodoRule>,
}

/// The provider accepted the credential, but the module cannot do its job yet.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct TodoRule {
    pub when: Expr,
    pub code: String,
    pub message: Template,
    /// The field that mends it.
    pub field: Option<String>,
    /// The setting that mends it.
    pub setting: Option<String>,
    /// The internal operation that mends it.
    pub operation: Option<String>,
    /// It is up to someone else, such as the provider.
    #[serde(default)]
    pub waiting: bool,
    /// The words on the button that waives it.
    pub waiver: Option<String>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Warning {
    pub when: Expr,
    pub message: Template,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Step {
    /// The name under which later expressions read a good reply.
    pub id: String,
    pub when: Option<Expr>,
    /// A list. The step is tried with each of the first 20 as `item` until a reply is good, and is skipped if none is.
    pub first_of: Option<Expr>,
    /// A list. The step is run with each of the first 20 as `item`, and the lists that it keeps are joined. Each of
    /// their objects gains its item as `of`.
    pub each_of: Option<Expr>,
    /// Another fixed https address of the provider's, in place of the one in `[http]`.
    pub base_url: Option<String>,
    #[serde(default)]
    pub method: Method,
    pub path: Template,
    #[serde(default)]
    pub query: BTreeMap<String, Template>,
    pub auth: Option<Auth>,
    #[serde(default)]
    pub headers: BTreeMap<String, Template>,
    pub json: Option<JsonTemplate>,
    pub form: Option<BTreeMap<String, Template>>,
    /// Where there are files to send, the form is multipart, and has each under this name.
    pub upload: Option<String>,
    /// What a good reply holds, beyond a 2xx status.
    pub expect: Expr,
    /// What later expressions read under `id`, where that is not the JSON reply.
    pub keep: Option<Expr>,
    /// A refusal that only a valid credential gets, which so counts as a good reply.
    pub accept: Option<Expr>,
    /// A bad reply that is no failure: the next step takes over.
    pub pass_over: Option<Expr>,
    /// Only the step's own `errors` can fail the check.
    #[serde(default)]
    pub auxiliary: bool,
    /// Tried on every reply, before anything else.
    #[serde(default)]
    pub errors: Vec<ErrorRule>,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "UPPERCASE")]
pub(crate) enum Method {
    #[default]
    Get,
    Post,
    Put,
    Patch,
    Delete,
}

impl From<Method> for http::Method {
    fn from(method: Method) -> Self {
        match method {
            Method::Get => Self::GET,
            Method::Post => Self::POST,
            Method::Put => Self::PUT,
            Method::Patch => Self::PATCH,
            Method::Delete => Self::DELETE,
        }
    }
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ErrorRule {
    pub when: Expr,
    pub cause: Cause,
    pub message: Template,
    pub field: Option<String>,
    /// The connection is sound: only this request was refused.
    #[serde(default)]
    pub request_only: bool,
    /// The recipient has told the provider to stop messages.
    #[serde(default)]
    pub opted_out: bool,
}
