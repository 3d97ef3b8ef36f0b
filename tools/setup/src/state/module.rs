//! A module as one account has it.

use fos_catalog::{Choices, Config, Fault, Manifest, Setting, Todo, Values};
use fos_core::account::Account;
use fos_core::storage::Tx;
use fos_core::{App, Error, Result, Time, say, text, translate};

use super::Sighting;
use super::{
    AccountModules, Asked, Awaiting, CredentialMode, Flag, Identity, Inherited, Installation, Listing, ModuleState,
    Receiving, Source, Status, Terms,
};

pub(crate) struct Module<'a> {
    pub manifest: &'a Manifest,
    pub status: Status,
    pub own: Installation,
    pub inheritance: Option<Inheritance>,
    pub flags: Vec<Flag>,
    /// Its agency lacks it, so it cannot be had.
    pub(super) is_unavailable: bool,
    pub todo: Vec<Todo>,
    pub(crate) waived: Vec<Todo>,
    /// The settings that the business profile gives.
    pub(crate) from_profile: Config,
    pub(super) webhook_url: Option<String>,
    pub(super) public_url: Option<String>,
    pub(crate) receiving: Option<Receiving>,
    pub(crate) listing: Listing,
    pub(crate) awaiting: Option<Awaiting>,
    pub(crate) asked: Option<Asked>,
    /// What a follow-up has to ask of a provider.
    pub(crate) request: Option<super::ProviderRequest>,
}

/// What a client takes from its agency's deployment, and from its blueprint.
pub(crate) struct Inheritance {
    pub terms: Terms,
    pub(crate) agency: Installation,
    pub(crate) identity: Option<Identity>,
    /// Its name, and its settings for this module.
    pub(crate) blueprint: Option<(String, Config)>,
    /// A rule covers the client.
    pub is_deployed: bool,
    /// It is live only because the blueprint says so.
    pub is_switched_on: bool,
}

impl<'a> Module<'a> {
    pub async fn load(tx: &mut Tx, account: &Account, manifest: &'a Manifest) -> Result<Self> {
        Ok(AccountModules::of(tx, account).await?.module(account, manifest))
    }

    /// Hidden by the platform, and not in use here.
    pub(super) fn is_withdrawn(&self) -> bool {
        self.listing.hidden && self.status == Status::Locked
    }

    /// Refuses a module that is withdrawn.
    pub async fn offered(tx: &mut Tx, account: &Account, manifest: &'a Manifest) -> Result<Self> {
        let module = Self::load(tx, account, manifest).await?;
        if module.is_withdrawn() {
            return Err(Error::NotFound(say!("is-not-on-offer-at-present", module = manifest.label())));
        }
        Ok(module)
    }

    /// Refuses a locked module too.
    pub async fn entitled(tx: &mut Tx, account: &Account, manifest: &'a Manifest) -> Result<Self> {
        let module = Self::offered(tx, account, manifest).await?;
        if module.status == Status::Locked {
            return Err(Error::forbidden(say!("is-not-part-of-this-accounts-plan", module = manifest.label())));
        }
        Ok(module)
    }

    pub fn not_installed(&self) -> Error {
        Error::conflict(say!("is-not-connected-yet-connect", module = self.manifest.label()))
    }

    pub fn is_shared(&self) -> bool {
        self.inheritance.as_ref().is_some_and(|from| from.terms.credential_mode == CredentialMode::Shared)
    }

    /// It acts as the agency. A shared module that needs no key is still the client's own in all but its settings.
    pub fn is_lent_credential(&self) -> bool {
        self.is_shared() && !self.manifest.is_keyless()
    }

    pub fn first_seen(&self) -> Option<Sighting> {
        let at = self.own.received_at.filter(|_| self.manifest.is_keyless())?;
        Some(Sighting { site: self.own.registration.clone(), at })
    }

    pub fn may_customize(&self) -> bool {
        self.inheritance.as_ref().is_none_or(|from| from.terms.allow_customize)
    }

    /// Under sharing, a connection of the client's own is a customisation.
    pub fn check_may_connect(&self) -> Result<()> {
        if self.is_shared() && !self.may_customize() {
            return Err(Error::forbidden(say!("your-agency-provides-and-manages", module = self.manifest.label())));
        }
        Ok(())
    }

    /// Who is acting is the agency's to say on its own credential, and the client's on theirs.
    pub fn may_set(&self, setting: &Setting) -> bool {
        if setting.identity { !self.is_lent_credential() } else { self.may_customize() }
    }

    /// The installation whose credential is used.
    pub fn connection(&self) -> &Installation {
        self.inheritance.as_ref().filter(|_| self.is_shared()).map_or(&self.own, |from| &from.agency)
    }

    /// Whether the provider is sent other field values than those of [`Module::connection`].
    pub fn has_own_identity(&self) -> bool {
        self.identity().is_some_and(Identity::has_fields)
    }

    /// For the provider alone: under sharing, these are not the account's to see.
    pub fn values(&self, app: &App) -> Result<Values> {
        let mut values = self.connection().provider_values(app)?;
        values.extend(self.identity().map(|identity| identity.fields(app)).transpose()?.unwrap_or_default());
        Ok(values)
    }

    /// Stands for the number, Page or bot at which the account's customers write.
    pub fn line(&self) -> &str {
        self.given_line().map_or(&self.connection().line, |identity| &identity.line)
    }

    /// When that had its first message.
    pub fn received_at(&self) -> Option<Time> {
        self.given_line().map_or(self.connection().received_at, |identity| identity.received_at)
    }

    fn given_line(&self) -> Option<&Identity> {
        self.identity().filter(|identity| !identity.line.is_empty())
    }

    pub fn choices(&self) -> &Choices {
        &self.connection().choices
    }

    pub fn config(&self) -> Config {
        let mut config = self.base_config();
        config.extend(self.overrides());
        self.manifest.normalise_config(&mut config);
        config
    }

    /// As an operation reads them: one that was emptied is back at the manifest's default.
    pub fn settings(&self) -> Config {
        let mut settings = self.manifest.default_config(self.choices());
        settings.extend(self.config().into_iter().filter(|(_, value)| !value.is_null()));
        settings
    }

    /// The settings before the account's own changes.
    pub fn base_config(&self) -> Config {
        let mut config = self.connection().default_config(self.manifest);
        config.extend(self.from_profile.clone());
        let Some(from) = &self.inheritance else { return config };
        // With no key of its own, an agency has only the manifest's guesses, which should not beat a provider's list.
        let mut defaults = from.agency.defaults.clone();
        // Where the agency is says nothing of where its client is.
        defaults.retain(|name, _| self.manifest.setting(name).is_none_or(|setting| setting.in_profile().is_none()));
        for (name, value) in defaults.into_iter().chain(from.agency.config.clone()) {
            let is_personal = self.manifest.setting(&name).is_none_or(|setting| setting.identity);
            let alone = Config::from_iter([(name, value)]);
            if self.is_lent_credential() || !is_personal && self.manifest.clean_config(&alone, self.choices()).is_ok() {
                config.extend(alone);
            }
        }
        // What the business has said of itself, such as its services, beats what is usual in its trade.
        config.extend(
            self.by_blueprint()
                .map(|(name, value)| (name.clone(), self.from_profile.get(name).unwrap_or(value).clone())),
        );
        config.extend(self.identity().map(|identity| identity.config.clone()).unwrap_or_default());
        config
    }

    /// The blueprint's settings that this account can use.
    fn by_blueprint(&self) -> impl Iterator<Item = (&String, &serde_json::Value)> {
        let layer = self.inheritance.iter().flat_map(|from| &from.blueprint).flat_map(|(_, config)| config);
        layer.filter(|&(name, value)| {
            self.manifest.setting(name).is_some_and(|setting| !setting.identity)
                && self
                    .manifest
                    .clean_config(&Config::from_iter([(name.clone(), value.clone())]), self.choices())
                    .is_ok()
        })
    }

    /// All that a blueprint made from this account would set: what its own blueprint does, and what it chose itself.
    pub(crate) fn beyond_agency(&self) -> Config {
        let layer = self.by_blueprint().map(|(name, value)| (name.clone(), value.clone()));
        layer.chain(self.from_profile.clone()).chain(self.overrides()).collect()
    }

    /// The account's own changes that are in force.
    fn overrides(&self) -> Config {
        let mut overrides = self.own.config.clone();
        overrides.retain(|name, _| self.manifest.setting(name).is_some_and(|setting| self.may_set(setting)));
        overrides
    }

    fn identity(&self) -> Option<&Identity> {
        self.inheritance.as_ref()?.identity.as_ref()
    }

    /// A provider's words about a shared connection can hold its fields, so a client gets only the cause.
    pub fn hide_provider_details(&self, fault: Fault) -> Fault {
        let name = &self.manifest.name;
        let message = match fault.cause.is_transient() {
            _ if !self.is_shared() => return fault,
            true => say!("did-not-answer-as-expected", name),
            false => say!("your-agency-provides-and-its-connection", name),
        };
        Fault { message, field: None, ..fault }
    }

    pub fn state(&self) -> ModuleState {
        let shown = Some(self.connection()).filter(|_| self.status.counts());
        let private = shown.filter(|_| !self.is_shared());
        let fault = shown.and_then(Installation::fault).map(|fault| self.hide_provider_details(fault));
        let lacking =
            text::list(private.iter().flat_map(|row| row.lacking(self.manifest)).map(|field| translate(&field.label)));
        let request = say!("now-also-needs-what-you", module = self.manifest.label(), lacking);
        let fault = fault.filter(|_| lacking.is_empty());
        let inherited =
            self.inheritance.as_ref().map(|from| (from, self.base_config())).map(|(from, base)| Inherited {
                terms: from.terms,
                overridden: self.overrides().into_iter().map(|(name, _)| name).collect(),
                blueprint: from.blueprint.as_ref().map(|(name, _)| name.clone()),
                from_blueprint: self
                    .by_blueprint()
                    .map(|(name, _)| name.clone())
                    .filter(|name| !self.from_profile.contains_key(name))
                    .collect(),
                from_profile: self
                    .from_profile
                    .iter()
                    .filter(|(name, value)| base.get(*name) == Some(value))
                    .map(|(name, _)| name.clone())
                    .collect(),
                switched_on_by_blueprint: from.is_switched_on,
                config: base,
            });
        ModuleState {
            slug: self.manifest.slug.clone(),
            name: self.manifest.label(),
            category: self.manifest.category,
            purpose: self.manifest.purpose(),
            icon: self.manifest.icon().to_owned(),
            summary: translate(&self.manifest.summary),
            status: self.status,
            source: if self.is_shared() { Source::Shared } else { Source::Own },
            cause: fault.as_ref().map(|fault| fault.cause),
            message: fault.as_ref().map(|fault| translate(&fault.message)).or((!lacking.is_empty()).then_some(request)),
            field: fault.and_then(|fault| fault.field),
            warnings: private.iter().flat_map(|row| &row.warnings).map(|warning| translate(warning)).collect(),
            proof: private
                .and_then(|row| row.proof.as_deref().map(translate))
                .filter(|_| self.status == Status::Connected),
            config: if self.status == Status::Locked { Config::new() } else { self.config() },
            webhook_url: private.and(self.webhook_url.clone()),
            needs_no_key: self.manifest.is_keyless(),
            public_url: self.public_url.clone(),
            first_seen: self.first_seen().filter(|_| self.public_url.is_some()),
            receiving: private
                .and(self.receiving.as_ref().map(Receiving::translated))
                .filter(|_| self.status == Status::Connected),
            flags: self.flags.clone(),
            todo: self.todo.iter().map(Todo::translated).collect(),
            waived: self.waived.iter().map(Todo::translated).collect(),
            todo_put_off: !self.todo.is_empty() && self.own.todo.put_off,
            revision: private.filter(|row| row.has_values()).map(|row| row.revision.clone()),
            inherited,
            checked_at: shown.and_then(|row| row.checked_at),
            proved_at: shown.and_then(|row| row.proved_at),
            expires_at: private.and_then(|row| row.expires_at),
            sign_in_id: private
                .filter(|row| row.has_values() && (self.manifest.oauth.is_some() || row.is_signed_in()))
                .map(|row| row.revision.clone()),
            kept_previous: false,
            unavailable: self.is_unavailable,
            featured: self.listing.featured,
            position: self.listing.position,
            awaiting: self.awaiting.clone().filter(|_| self.status != Status::Locked),
            request: self.asked.clone().filter(|_| self.status == Status::Locked),
        }
    }
}
