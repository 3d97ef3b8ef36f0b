//! What an action is handed.

use fos_catalog::Engine;
use serde_json::Value;

use super::idempotency::Key;
use super::{Origin, Risk};
use crate::account::Account;
use crate::audit::Outcome;
use crate::identity::{Caller, authenticate_in};
use crate::language::Locale;
use crate::storage::{BypassReason, Mode, Tx};
use crate::{App, Io, Result, Scope, new_id};

pub struct Call {
    pub app: App,
    pub scope: Scope,
    pub origin: Origin,
    pub store: Store,
    /// The caller takes a large output as a stream.
    pub(super) wants_download: bool,
    pub(super) key: Option<Key>,
    pub(super) audited: Option<(Account, String, Outcome)>,
    /// The action and its input, while a preview is made.
    pub(super) previewed: Option<(&'static str, Value)>,
}

impl Call {
    /// Says what happened, for the audit row. Never pass a secret. A read is audited only if it says something.
    pub fn audit(&mut self, detail: impl Into<String>) {
        self.audit_in(&self.scope.account().clone(), detail);
    }

    /// As [`Call::audit`], for words that would otherwise come out in the caller's language.
    pub fn audit_in_english(&mut self, detail: impl FnOnce() -> String) {
        self.audit(crate::in_english(detail));
    }

    /// As [`Call::audit`], for an action that changed another account than the active one.
    pub fn audit_in(&mut self, account: &Account, detail: impl Into<String>) {
        self.audited = Some((account.clone(), detail.into(), Outcome::Ok));
    }

    /// As [`Call::audit`], for an action that answers and commits although its work may not have been done.
    pub fn audit_as(&mut self, outcome: Outcome, detail: impl Into<String>) {
        self.audited = Some((self.scope.account().clone(), detail.into(), outcome));
    }

    /// How the caller reads text, numbers and times. The API is in English unless `Accept-Language` asks otherwise.
    pub fn locale(&self) -> Locale {
        match self.origin {
            Origin::Api | Origin::Mcp { .. } => Locale::of_program(&self.app, &self.scope),
            _ => Locale::of_person(&self.app, &self.scope),
        }
    }

    /// The way to a provider. It rolls back any open transaction, so write only afterwards.
    pub fn engine(&mut self) -> &Engine {
        self.store.open = None;
        self.app.provider_engine()
    }

    /// Call this just before asking a provider for something that must not happen twice. A repeat of the request is
    /// then refused, even if this one never finishes. Returns the idempotency key to pass on to the provider.
    pub async fn begin_effect(&mut self) -> Result<String> {
        self.store.open = None;
        match &mut self.key {
            Some(key) => key.claim(&self.app, &self.scope).await,
            None => Ok(new_id("req")),
        }
    }
}

/// The action's transaction, opened when first needed. The dispatcher commits it together with the audit row.
pub struct Store {
    app: App,
    scope: Scope,
    open: Option<(Mode, Tx)>,
}

impl Store {
    /// Authenticates the caller, and keeps that transaction for what is read next.
    pub async fn open(app: &App, caller: &Caller) -> Result<Self> {
        Self::open_for(app, caller, Risk::Read).await
    }

    /// On PostgreSQL the same transaction can go on to write. SQLite has one writer, which a stranger must not hold.
    pub(super) async fn open_for(app: &App, caller: &Caller, risk: Risk) -> Result<Self> {
        let mode = if risk == Risk::Read || app.database().sqlite_file().is_some() { Mode::Read } else { Mode::Write };
        let mut tx = app.begin_unfiltered(mode, BypassReason::SignIn).await?;
        tx.plan_once();
        let scope = authenticate_in(&mut tx, caller).await?;
        let open = tx.continue_as(Mode::Read, scope.tenant_filter()).then_some((Mode::Read, tx));
        Ok(Self { app: app.clone(), scope, open })
    }

    /// Leaves an empty one for the same scope.
    pub(super) fn take(&mut self) -> Self {
        Self { app: self.app.clone(), scope: self.scope.clone(), open: self.open.take() }
    }

    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    pub fn app(&self) -> &App {
        &self.app
    }

    pub async fn read(&mut self) -> Result<&mut Tx> {
        let open = match self.open.take() {
            Some(open) => open,
            None => (Mode::Read, Tx::begin(&self.app, Mode::Read, self.scope.tenant_filter()).await?),
        };
        Ok(&mut self.open.insert(open).1)
    }

    /// Holds the active account against other writers. What was read before this may have changed since.
    pub async fn write(&mut self) -> Result<&mut Tx> {
        let tx = self.take_write().await?;
        Ok(&mut self.open.insert((Mode::Write, tx)).1)
    }

    pub(super) fn is_writing(&self) -> bool {
        matches!(self.open, Some((Mode::Write, _)))
    }

    pub(super) async fn take_write(&mut self) -> Result<Tx> {
        let reused = match self.open.take() {
            Some((Mode::Write, tx)) => return Ok(tx),
            Some((_, mut tx)) => tx.continue_as(Mode::Write, self.scope.tenant_filter()).then_some(tx),
            None => None,
        };
        let mut tx = match reused {
            Some(tx) => tx,
            None => Tx::begin(&self.app, Mode::Write, self.scope.tenant_filter()).await?,
        };
        tx.lock(self.scope.account_id()).await?;
        Ok(tx)
    }

    /// Rolls back any open transaction, for work that calls a provider or commits apart from the action.
    pub fn io(&mut self) -> Io<'_> {
        self.open = None;
        Io(&self.app)
    }

    /// Rolls back any open transaction, before long work that needs none.
    pub fn close(&mut self) {
        self.open = None;
    }
}
