//! The one place that works out what a module is for an account.

use fos_catalog::{BuiltIn, Category, Choices, Config, Manifest};
use fos_core::AccountId;
use fos_core::account::{Account, Tier};

use super::Terms;
use super::{
    AccountModules, CredentialMode, Flag, Inheritance, Installation, Module, ModuleState, Receiving, Status, Tally,
    webhook,
};

impl AccountModules {
    /// A client's entitlement counts only while its agency holds it too. The platform holds them all.
    pub fn is_entitled(&self, account: &Account, slug: &str) -> bool {
        let holds = |id| self.grants.get(id, slug).is_some();
        account.agency_id().is_none_or(|agency| holds(agency) && holds(&account.id))
    }

    pub fn module<'a>(&self, account: &Account, manifest: &'a Manifest) -> Module<'a> {
        let (slug, status) = (&manifest.slug, self.status(account, manifest));
        let row = |id| self.installations.get(id, slug).cloned().unwrap_or_else(|| Installation::empty(id, slug));
        let (is_lent, is_switched_on) = (self.lent(account, slug).is_some(), self.is_switched_on(account, manifest));
        let is_shared = is_lent || is_switched_on;
        // A client's own connection owes nothing to a rule that shares the agency's.
        let rule =
            self.terms.get(&account.id, slug).filter(|terms| is_lent || terms.credential_mode == CredentialMode::Byo);
        let layer = self
            .blueprints
            .get(&account.id)
            .and_then(|it| Some((it.name.clone(), it.modules.get(slug)?.config.clone())));
        let agency = account.agency_id().filter(|_| status != Status::Locked && (rule.is_some() || layer.is_some()));
        let inheritance = agency.map(|agency| {
            let credential_mode = if is_shared { CredentialMode::Shared } else { CredentialMode::Byo };
            // What an agency has not deployed reaches nobody, whatever a blueprint adds.
            let stored = if rule.is_some() { row(agency) } else { Installation::empty(agency, slug) };
            Inheritance {
                terms: Terms { credential_mode, allow_customize: rule.is_none_or(|terms| terms.allow_customize) },
                agency: if is_switched_on { stored.switched_on() } else { stored },
                identity: self.identities.get(&account.id, slug).filter(|_| is_lent).cloned(),
                blueprint: layer,
                is_deployed: rule.is_some(),
                is_switched_on,
            }
        });
        let module = Module {
            manifest,
            status,
            flags: Vec::new(),
            is_unavailable: account.tier == Tier::Subaccount
                && account.agency_id().is_some_and(|agency| self.grants.get(agency, slug).is_none()),
            todo: Vec::new(),
            waived: Vec::new(),
            // A shared calendar keeps the agency's hours.
            from_profile: self.profile_config(
                account.agency_id().filter(|_| is_shared && !manifest.is_keyless()).unwrap_or(&account.id),
                manifest,
            ),
            receiving: self
                .installations
                .get(&account.id, slug)
                .and_then(|own| Receiving::of(&self.app, manifest, own)),
            webhook_url: self
                .installations
                .get(&account.id, slug)
                .filter(|own| own.has_values() && !own.is_signed_in() && manifest.webhook.is_some())
                .and_then(|own| Some(webhook::url(&self.app, own.hook_id.as_ref()?))),
            public_url: public_path(manifest, &account.id).filter(|_| status == Status::Connected).map(|path| {
                let domain = account.agency_id().and_then(|agency| self.domains.get(agency));
                fos_core::origin::at(&self.app, domain.map(String::as_str)) + &path
            }),
            own: row(&account.id),
            inheritance,
            listing: self.listings.of(slug),
            awaiting: self.awaited.get(slug).cloned(),
            asked: self.asked.get(slug).cloned(),
            request: None,
        };
        let (request, lacking) = self.follow_up_needs(account, &module);
        let (todo, waived) = module.find_todo(&self.app, lacking);
        let sends_email =
            |other: &Manifest| other.category == Category::Email && self.status(account, other) == Status::Connected;
        let flags = Flag::all_of(&module, &self.app, || self.app.catalog().modules().any(sends_email));
        Module { flags, todo, waived, request, ..module }
    }

    /// A profile may hold free text from before its values had kinds, which gives no default.
    fn profile_config(&self, account: &AccountId, manifest: &Manifest) -> Config {
        let given = manifest.settings.iter().filter_map(|setting| {
            let value = self.profiles.get(account, setting.in_profile()?)?;
            let alone = Config::from_iter([(setting.name.clone(), value.as_str().into())]);
            manifest.clean_config(&alone, &Choices::new()).ok()
        });
        given.flatten().collect()
    }

    pub fn is_working(&self, account: &Account, manifest: &Manifest) -> bool {
        self.status(account, manifest) == Status::Connected && self.module(account, manifest).is_working()
    }

    /// Whether a provider has yet to answer about a webhook, which may turn out to be a todo.
    pub fn awaits_registration(&self, account: &Account) -> bool {
        let mut own =
            self.app.catalog().modules().filter_map(|module| self.installations.get(&account.id, &module.slug));
        own.any(|own| own.received_at.is_none() && webhook::is_due(&self.app, own))
    }

    /// The account's AI modules that are live.
    pub fn live_ai(&self, account: &Account) -> impl Iterator<Item = Module<'_>> {
        let ai = self.app.catalog().modules().filter(|manifest| manifest.category == Category::Ai);
        ai.map(|manifest| self.module(account, manifest)).filter(|module| module.status == Status::Connected)
    }

    /// By category, then in the platform's order.
    pub fn states(&self, account: &Account) -> Vec<ModuleState> {
        let modules = self.app.catalog().modules().map(|manifest| self.module(account, manifest));
        let mut states: Vec<_> = modules.filter(|module| !module.is_withdrawn()).map(|module| module.state()).collect();
        states.sort_by_key(|state| (state.category, state.position));
        states
    }

    pub fn tally(&self, account: &Account) -> Tally {
        let modules = self.app.catalog().modules();
        Tally::count(modules.map(|manifest| (self.status(account, manifest), self.is_working(account, manifest))))
    }

    pub fn status(&self, account: &Account, manifest: &Manifest) -> Status {
        let slug = &manifest.slug;
        let own = self.installations.get(&account.id, slug);
        match (self.lent(account, slug), own) {
            _ if !self.is_entitled(account, slug) => Status::Locked,
            _ if self.is_switched_on(account, manifest) => Status::Connected,
            // While it is down, a client may take a shared module off its checklist.
            (Some(lent), Some(own)) if lent.status != Status::Connected && own.status.is_put_aside() => own.status,
            (Some(lent), _) if lent.lacking(manifest).next().is_some() => Status::Unverified,
            (Some(lent), _) => lent.verdict(),
            _ if self.listings.of(slug).hidden && !own.is_some_and(Installation::has_values) => Status::Locked,
            (None, Some(own)) if !own.status.is_put_aside() && own.lacking(manifest).next().is_some() => {
                Status::NeedsSetup
            }
            (None, Some(own)) => own.status,
            _ if account.tier == Tier::Platform && !self.platform_needs(account, manifest) => Status::NotNeeded,
            _ => Status::NeedsSetup,
        }
    }

    /// By its blueprint, and in no other way. The client can put it aside.
    fn is_switched_on(&self, client: &Account, manifest: &Manifest) -> bool {
        let (slug, blueprint) = (&manifest.slug, self.blueprints.get(&client.id));
        blueprint.and_then(|it| it.modules.get(slug)).is_some_and(|layer| layer.switched_on)
            && manifest.is_keyless()
            && !self.listings.of(slug).hidden
            && self.lent(client, slug).is_none()
            && self
                .installations
                .get(&client.id, slug)
                .is_none_or(|own| !own.has_values() && !own.status.is_put_aside())
    }

    /// The agency's connection, where it is shared with a client that has none of its own.
    fn lent(&self, client: &Account, slug: &str) -> Option<&Installation> {
        self.terms.get(&client.id, slug).filter(|terms| terms.credential_mode == CredentialMode::Shared)?;
        let connection = |id| self.installations.get(id, slug).filter(|row| row.has_values());
        connection(client.agency_id()?).filter(|_| connection(&client.id).is_none())
    }

    /// The platform's checklist asks for one AI module, for the concierge, and nothing else.
    fn platform_needs(&self, platform: &Account, manifest: &Manifest) -> bool {
        let stored = |module: &Manifest| {
            self.installations.get(&platform.id, &module.slug).map(|_| self.status(platform, module))
        };
        let listing = |module: &Manifest| self.listings.of(&module.slug);
        let ai = || self.app.catalog().modules().filter(|module| module.category == Category::Ai);
        !ai().any(|module| stored(module).is_some_and(Status::counts))
            && ai()
                .filter(|module| stored(module).is_none() && !listing(module).hidden)
                .min_by_key(|module| listing(module).position)
                .is_some_and(|first| first.slug == manifest.slug)
    }
}

/// Where a business's visitors meet a module that needs no key.
fn public_path(manifest: &Manifest, account: &AccountId) -> Option<String> {
    match manifest.built_in()? {
        BuiltIn::Website => Some(format!("/site/{account}")),
        BuiltIn::Booking => Some(format!("/book/{account}")),
        _ => None,
    }
}
