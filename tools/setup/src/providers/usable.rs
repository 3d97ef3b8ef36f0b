//! A module put to work by another crate, which never sees its credential.

use fos_catalog::{Category, Config, Engine, Extras, Fault, MailSession, Manifest, OperationError};
use fos_core::account::Account;
use fos_core::storage::{BypassReason, Tx};
use fos_core::{AccountId, App, Error, Io, Result, say};
use secrecy::ExposeSecret;
use serde_json::Value;

use super::connection::Attempts;
use super::operation;
use crate::changes::verdict;
use crate::state::ModuleState;
use crate::state::{self, AccountModules, Module, Status};

/// An account's effective module: entitled, and with a credential of its own or its agency's.
pub struct Usable<'a> {
    app: &'a App,
    account: Account,
    module: Module<'a>,
}

impl<'a> Usable<'a> {
    /// Refuses, in words for the account's people, a module that is locked or not connected.
    pub async fn find(tx: &mut Tx, app: &'a App, account: &AccountId, slug: &str) -> Result<Self> {
        let account = load(tx, account).await?;
        let module = Module::entitled(tx, &account, state::manifest(app, slug)?).await?;
        if !module.connection().has_values() {
            let name = module.manifest.label();
            return Err(Error::conflict(say!("is-not-connected-ask-an-admin", name)));
        }
        Ok(Self { app, account, module })
    }

    /// The first in the platform's order that has this operation, a live one before any other.
    pub async fn offering(
        tx: &mut Tx,
        app: &'a App,
        account: &AccountId,
        category: Category,
        operation: &str,
    ) -> Result<Self> {
        let first = Self::all_offering(tx, app, account, category, operation).await?.into_iter().next();
        first.ok_or_else(|| Self::none_of(category))
    }

    /// In the order of [`Usable::offering`].
    pub async fn all_offering(
        tx: &mut Tx,
        app: &'a App,
        account: &AccountId,
        category: Category,
        operation: &str,
    ) -> Result<Vec<Self>> {
        let mut all =
            Self::all(tx, app, account, |it| it.category == category && it.operation(operation).is_some()).await?;
        all.sort_by_key(|usable| (!usable.is_live(), usable.module.listing.position));
        Ok(all)
    }

    /// The connected modules among those `wanted`, live or not.
    pub async fn all(
        tx: &mut Tx,
        app: &'a App,
        account: &AccountId,
        wanted: impl Fn(&Manifest) -> bool,
    ) -> Result<Vec<Self>> {
        let account = load(tx, account).await?;
        let account_modules = AccountModules::load(tx, std::slice::from_ref(&account)).await?;
        let is_connected = |manifest: &&Manifest| {
            matches!(
                account_modules.status(&account, manifest),
                Status::Connected | Status::Unverified | Status::Failing
            )
        };
        let manifests = app.catalog().modules().filter(|manifest| wanted(manifest)).filter(is_connected);
        let modules = manifests.map(|manifest| account_modules.module(&account, manifest));
        let modules = modules.filter(|module| module.connection().has_values());
        Ok(modules.map(|module| Self { app, account: account.clone(), module }).collect())
    }

    /// The refusal where an account has no module of a category.
    pub fn none_of(category: Category) -> Error {
        Error::conflict(say!("no-module-is-connected-ask", label = category.label().to_lowercase()))
    }

    pub fn is_live(&self) -> bool {
        self.module.status == Status::Connected
    }

    pub fn state(&self) -> ModuleState {
        self.module.state()
    }

    /// As an operation reads them: one that was emptied is back at the manifest's default.
    pub fn settings(&self) -> Config {
        self.module.settings()
    }

    /// Live, and its provider has named nothing that keeps messages from arriving.
    pub fn can_send(&self) -> bool {
        self.is_live() && self.module.sending_todo().is_none()
    }

    /// The country of the number that a channel sends from.
    pub fn home(&self) -> Option<fos_catalog::phone::Home> {
        let number = self.module.manifest.webhook.as_ref()?.receiver(&self.module.values(self.app).ok()?)?;
        fos_catalog::phone::Home::of_number(&number)
    }

    /// What a follow-up has to ask of a provider, and how that stands.
    pub fn provider_request(&self) -> Option<&state::ProviderRequest> {
        self.module.request.as_ref()
    }

    /// A mailbox module's address, and a digest that is the same for as long as it reads the same mailbox.
    pub fn mailbox(&self) -> Result<(String, String)> {
        let values = self.module.values(self.app)?;
        let from = values.get("from").map_or("", ExposeSecret::expose_secret).trim_end_matches('>');
        let address = from.rsplit('<').next().unwrap_or(from).to_lowercase();
        Ok((address, self.app.vault().digest("mailbox", &Engine::mailbox_name(&values))))
    }

    /// A refusal of the credential takes the module down.
    pub async fn open_mailbox(&self, io: &mut Io<'_>) -> Result<Result<MailSession, Fault>> {
        let mut attempts = Attempts::on(&self.module);
        let opened = loop {
            let opened = match attempts.values(io).await? {
                Ok(values) => io.engine().open_mailbox(self.module.manifest, values).await,
                Err(fault) => break Err(fault),
            };
            if !opened.as_ref().is_err_and(|fault| attempts.tries_again(fault)) {
                break opened.map_err(|fault| attempts.explain(fault));
            }
        };
        if let Some(fault) = opened.as_ref().err().filter(|fault| !fault.cause.is_transient()).cloned() {
            self.take_down(io, fault).await?;
        }
        Ok(opened)
    }

    async fn take_down(&self, io: &mut Io<'_>, fault: Fault) -> Result<()> {
        let mut tx = io.write_as(BypassReason::Deployment, &self.account.id).await?;
        tx.lock(&self.account.id).await?;
        verdict::conclude(&mut tx, &self.account, &self.module, Err(fault)).await?;
        tx.commit().await
    }

    pub fn manifest(&self) -> &'a Manifest {
        self.module.manifest
    }

    pub fn config(&self) -> Config {
        self.module.config()
    }

    /// Runs an operation once. The outer error is a refusal before the provider was asked:
    /// bad input, a cap or a rule of sharing. A refusal of the credential takes the module down.
    pub async fn call(
        &self,
        io: &mut Io<'_>,
        operation: &str,
        input: &Value,
        key: &str,
    ) -> Result<Result<Value, Fault>> {
        self.send(io, operation, (input, &Extras::default()), key).await
    }

    #[deprecated(note = "use `Usable::call`")]
    #[expect(clippy::disallowed_methods, reason = "an entry point")]
    pub async fn run(&self, operation: &str, input: &Value, key: &str) -> Result<Result<Value, Fault>> {
        self.call(&mut Io::new(self.app), operation, input, key).await
    }

    /// Fetches what a customer attached.
    pub async fn download_to(
        &self,
        io: &mut Io<'_>,
        reference: &str,
        file: &mut tokio::fs::File,
    ) -> Result<Result<(), Fault>> {
        let values = self.module.values(self.app)?;
        Ok(io.engine().download_to(self.module.manifest, &values, reference, file).await)
    }

    #[deprecated(note = "use `Usable::download_to`")]
    #[expect(clippy::disallowed_methods, reason = "an entry point")]
    pub async fn download(&self, reference: &str) -> Result<Result<Vec<u8>, Fault>> {
        let values = self.module.values(self.app)?;
        Ok(Io::new(self.app).engine().download(self.module.manifest, &values, reference).await)
    }

    /// As [`Usable::call`], for a message that has more to it than its input.
    pub async fn send(
        &self,
        io: &mut Io<'_>,
        operation: &str,
        input: (&Value, &Extras),
        key: &str,
    ) -> Result<Result<Value, Fault>> {
        self.perform(io, operation, &self.config(), input, key).await
    }

    pub(crate) async fn perform(
        &self,
        io: &mut Io<'_>,
        operation: &str,
        config: &Config,
        input: (&Value, &Extras),
        key: &str,
    ) -> Result<Result<Value, Fault>> {
        let Self { account, module, .. } = self;
        match operation::work(io, account, module, operation, config, input, key).await? {
            Ok(output) => Ok(Ok(output)),
            Err(OperationError::Invalid(problems)) => Err(problems.into()),
            Err(OperationError::Failed { fault, blames_connection: true }) => {
                self.take_down(io, fault.clone()).await?;
                Ok(Err(module.hide_provider_details(fault)))
            }
            Err(OperationError::Failed { fault, .. }) if fault.cause.is_transient() => {
                Ok(Err(module.hide_provider_details(fault)))
            }
            Err(OperationError::Failed { fault, .. }) => Ok(Err(fault)),
        }
    }
}

async fn load(tx: &mut Tx, account: &AccountId) -> Result<Account> {
    Account::lineage(tx, account).await?.pop().ok_or_else(|| Error::no_such("account"))
}
