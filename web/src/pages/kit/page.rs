//! A request from someone who is signed in, within the account that its path names.

use axum::extract::{FromRequestParts, RawPathParams};
use axum::http::request::Parts;
use fos_core::action::{Action, Download, Origin, Preview, Request, Risk, form};
use fos_core::identity::{Caller, CredentialKind};
use fos_core::language::Locale;
use fos_core::{AccountId, Error, Result, Scope, say};
use serde_json::Value;

use super::browser::Browser;
use super::edit::Values;
use super::form::Form;
use super::frame::Frame;
use super::menu::Menu;
use super::notices;
use super::posted::Posted;
use super::shell::Shell;
use crate::api::Problem;

pub struct Page {
    pub browser: Browser,
    pub scope: Scope,
    caller: Caller,
}

impl<S: Send + Sync> FromRequestParts<S> for Page {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, Problem> {
        let browser = Browser::from_request_parts(parts, state).await?;
        let path = RawPathParams::from_request_parts(parts, state).await.map_err(|_| Error::no_such("page"))?;
        let account = path.iter().find(|(name, _)| *name == "account").map(|(_, id)| id);
        let caller = browser.caller.as_ref().ok_or_else(|| Error::Unauthenticated(say!("sign-in-first").to_owned()))?;
        let caller = caller.entering(account);
        browser.web.limits.call(&caller)?;
        let scope = browser.web.app.authenticate(&caller).await?;
        if scope.credential().kind == CredentialKind::Embed {
            return Err(Error::Unauthenticated(say!("a-widgets-token-is-no-sign").to_owned()).into());
        }
        Locale::of_person(&browser.web.app, &scope).adopt();
        Ok(Self { scope, browser, caller })
    }
}

impl Page {
    pub async fn call<A: Action>(&self, input: Value) -> Result<A::Output> {
        self.call_as::<A>(&self.caller, Origin::Form, input).await
    }

    async fn call_as<A: Action>(&self, caller: &Caller, origin: Origin, input: Value) -> Result<A::Output> {
        self.browser.sending.note_action(A::SPEC.risk != Risk::Read && input["dryRun"] != true);
        self.browser.web.app.call::<A>(caller, origin, input).await
    }

    /// As [`Page::call`], for what reaches a provider: it is not repeated even after a failure of unknown outcome.
    pub async fn call_once<A: Action>(&self, form_id: &str, input: Value) -> Result<A::Output> {
        let app = &self.browser.web.app;
        let key = (!form_id.is_empty()).then(|| app.vault().digest("form", &format!("{form_id} {input}")));
        Ok(serde_json::from_value(self.dispatch(A::SPEC.name, &input, key.as_deref()).await?)?)
    }

    /// As [`Page::call`], for an action that the page's script names.
    pub async fn dispatch(&self, action: &str, input: &Value, idempotency_key: Option<&str>) -> Result<Value> {
        self.browser.sending.note_action(true);
        let request = Request { action, input, origin: Origin::Form, idempotency_key };
        self.browser.web.app.dispatch(&self.caller, request).await
    }

    /// As [`Page::call`], for an output that may not fit in memory.
    pub async fn download<A: Action>(&self, input: Value) -> Result<Download> {
        self.browser.sending.note_action(false);
        let request = Request { action: A::SPEC.name, input: &input, origin: Origin::Form, idempotency_key: None };
        self.browser.web.app.download(&self.caller, request).await
    }

    /// The person's scope in `account`, checked afresh.
    pub async fn enter(&self, account: &AccountId) -> Result<Scope> {
        self.browser.web.app.authenticate(&self.caller.entering(Some(account.as_str()))).await
    }

    /// As [`Page::call`], with another account active.
    pub async fn call_in<A: Action>(&self, account: &AccountId, input: Value) -> Result<A::Output> {
        self.call_as::<A>(&self.caller.entering(Some(account.as_str())), Origin::Form, input).await
    }

    /// As [`Page::call`], unless the action's preview is no longer this one.
    pub async fn call_approved<A: Action>(&self, input: Value, seen: Preview) -> Result<A::Output> {
        self.call_as::<A>(&self.caller, Origin::FormApproved(Box::new(seen)), input).await
    }

    /// What an action would do. It refuses what the action would refuse, and changes nothing.
    pub async fn preview<A: Action>(&self, input: Value) -> Result<Preview> {
        self.browser.sending.note_action(false);
        match self.browser.web.app.call::<A>(&self.caller, Origin::FormPreview, input).await {
            Err(Error::NeedsApproval(preview)) => Ok(*preview),
            Err(refusal) => Err(refusal),
            Ok(_) => Err(anyhow::anyhow!("{} ran in place of its preview", A::SPEC.name).into()),
        }
    }

    /// A form with the fields of an action's schema, less those that the page supplies itself.
    pub fn form<A: Action>(&self, posts_to: String, submit_label: &str, without: &[&str]) -> Form {
        let app = &self.browser.web.app;
        let action = app.registry().get(A::SPEC.name);
        let mut fields = action.map(|action| form::fields_of(&action.input_schema, app.catalog())).unwrap_or_default();
        fields.retain(|field| !without.contains(&field.name.as_str()));
        Form::new(&self.browser, posts_to, submit_label, fields)
    }

    /// Runs an action with what was posted for `form`, and with `supplied`. A refusal gives the form to show again.
    pub async fn submit<A: Action>(
        &self,
        form: Form,
        posted: &Posted,
        supplied: Value,
    ) -> Result<Result<A::Output, Form>, Problem> {
        let mut input = match form.merged(posted) {
            Ok(values) => form::input_from(&form.fields, &values),
            Err(conflict) => return Ok(Err(form.refused(posted, conflict)?)),
        };
        input.extend(supplied.as_object().cloned().unwrap_or_default());
        match self.call::<A>(input.into()).await {
            Ok(output) => Ok(Ok(output)),
            Err(refusal) => Ok(Err(form.refused(posted, refusal)?)),
        }
    }

    /// Adds to `changes` the saved values that `action` cannot do without.
    pub fn with_required(&self, action: &str, mut changes: Values, saved: &Values) -> Values {
        let action = self.browser.web.app.registry().get(action);
        let required = action.and_then(|action| action.input_schema["required"].as_array());
        for (name, value) in required.into_iter().flatten().filter_map(|name| saved.get_key_value(name.as_str()?)) {
            changes.entry(name).or_insert_with(|| value.clone());
        }
        changes
    }

    /// The person's conversation in the active account.
    pub async fn chat(&self) -> Result<fos_agent::Chat> {
        fos_agent::Chat::open(&self.browser.web.app, self.caller.clone()).await
    }

    /// The path of a page of the active account.
    pub fn path(&self, rest: &str) -> String {
        format!("/a/{}/{rest}", self.scope.account_id())
    }

    /// What `shell.html` needs. `section` is the path of the menu entry to mark.
    pub async fn surround(&self, section: &str) -> Result<(Frame, Shell)> {
        let notices = notices::notices(self).await?;
        let shell =
            Shell { notices, ..Shell::new(&self.browser, &self.scope, section, Menu::of(self, section).await?) };
        Ok((Frame::within(&self.browser, &self.scope).await, shell))
    }
}
