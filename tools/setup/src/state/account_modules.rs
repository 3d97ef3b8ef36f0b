//! Loading the rows that decide the modules of some accounts.

use std::collections::{BTreeSet, HashMap};

use fos_core::account::{Account, Tier};
use fos_core::storage::{BypassReason, Sql, Tx};
use fos_core::{AccountId, App, Result, sql};

use super::{Asked, Awaiting, Identity, Installation, Listings, RequestStatus, Terms};

/// By account, then by slug.
pub(super) struct Rows<T>(HashMap<AccountId, HashMap<String, T>>);

impl<T> Rows<T> {
    fn new() -> Self {
        Self(HashMap::new())
    }

    fn insert(&mut self, account: AccountId, slug: String, row: T) {
        self.0.entry(account).or_default().insert(slug, row);
    }

    pub fn get(&self, account: &AccountId, slug: &str) -> Option<&T> {
        self.0.get(account)?.get(slug)
    }
}

pub(crate) struct AccountModules {
    pub(super) app: App,
    /// True where the grant is direct, and not only by a plan.
    pub(super) grants: Rows<bool>,
    pub(super) installations: Rows<Installation>,
    /// For each client that a rule covers.
    pub(super) terms: Rows<Terms>,
    pub(super) blueprints: HashMap<AccountId, super::Blueprint>,
    pub(super) identities: Rows<Identity>,
    /// By the value's name, not by slug: what settings take their defaults from.
    pub(super) profiles: Rows<String>,
    /// By the request's name, with the reason for a refusal.
    pub(super) requests: Rows<(RequestStatus, String)>,
    /// By agency, where it has proved one.
    pub(super) domains: HashMap<AccountId, String>,
    pub(super) listings: Listings,
    /// These two are by slug, and known only where one account was asked about.
    pub(super) awaited: HashMap<String, Awaiting>,
    pub(super) asked: HashMap<String, Asked>,
}

impl AccountModules {
    pub async fn of(tx: &mut Tx, account: &Account) -> Result<Self> {
        let awaited = Awaiting::all(tx, account).await?;
        let loaded = Self::load(tx, std::slice::from_ref(account)).await?;
        Ok(Self { awaited, asked: Asked::all(tx, account).await?, ..loaded })
    }

    /// For an account above the active one, whose own connections serve those below it.
    pub async fn of_ancestor(tx: &mut Tx, ancestor: &Account) -> Result<Self> {
        let mut account_modules = Self::empty(tx).await?;
        let ids = Sql::list([&ancestor.id].into_iter().chain(ancestor.agency_id()));
        account_modules.add_grants(tx.bypass(BypassReason::Ancestors).all(grants_of(ids.clone())).await?);
        account_modules.add_installations(tx.bypass(BypassReason::Ancestors).all(installations_of(ids)).await?);
        account_modules.with_apps(tx).await
    }

    pub async fn load(tx: &mut Tx, accounts: &[Account]) -> Result<Self> {
        let mut account_modules = Self::without_profiles(tx, accounts).await?;
        let reads_profile = |slug: &String| {
            let settings = account_modules.app.catalog().get(slug).into_iter().flat_map(|manifest| &manifest.settings);
            settings.into_iter().any(|setting| setting.in_profile().is_some())
        };
        let is_follow_up = |slug| account_modules.app.catalog().get(slug).is_some_and(|it| it.follow_up.is_some());
        let layered = || account_modules.blueprints.values().flat_map(|blueprint| blueprint.modules.keys());
        let installed = || account_modules.installations.0.values().flat_map(HashMap::keys).chain(layered());
        let (reads_profile, has_follow_up) =
            (installed().any(reads_profile), installed().map(String::as_str).any(is_follow_up));
        let ids: BTreeSet<_> =
            accounts.iter().flat_map(|account| [&account.id].into_iter().chain(account.agency_id())).collect();
        // Most accounts have no such module, and are spared the queries.
        if has_follow_up {
            let query = sql!("SELECT account_id, name, status, reason FROM provider_requests WHERE account_id IN");
            for (account, name, status, reason) in
                tx.bypass(BypassReason::Deployment).all(query.then(Sql::list(&ids))).await?
            {
                account_modules.requests.insert(account, name, (status, reason));
            }
        }
        if reads_profile {
            let query = sql!("SELECT account_id, domain FROM brands WHERE is_domain_proved = 1 AND account_id IN");
            account_modules
                .domains
                .extend(tx.bypass(BypassReason::Ancestors).all::<(_, _)>(query.then(Sql::list(&ids))).await?);
            let query = sql!(
                "SELECT account_id, name, value FROM business_values
                 WHERE account_id IN"
            );
            for (account, name, value) in tx.bypass(BypassReason::Deployment).all(query.then(Sql::list(ids))).await? {
                account_modules.profiles.insert(account, name, value);
            }
        }
        Ok(account_modules)
    }

    /// The queries that bypass the filter come first, since each change of it costs PostgreSQL a round trip.
    async fn without_profiles(tx: &mut Tx, accounts: &[Account]) -> Result<Self> {
        let (mut loaded, own) = (Self::empty(tx).await?, Sql::list(accounts.iter().map(|account| &account.id)));
        let clients = accounts.iter().filter(|account| account.tier == Tier::Subaccount);
        let agencies: BTreeSet<_> = clients.filter_map(Account::agency_id).collect();
        let mut covering = Vec::new();
        if !agencies.is_empty() {
            loaded.add_grants(tx.bypass(BypassReason::Ancestors).all(grants_of(Sql::list(&agencies))).await?);
            covering = Terms::covering(tx, own.clone()).await?;
            loaded.blueprints.extend(super::Blueprint::of_clients(tx, accounts).await?);
        }
        if !covering.is_empty() {
            let slugs = Sql::list(covering.iter().map(|row| &row.1).collect::<BTreeSet<_>>());
            let deployed = installations_of(Sql::list(agencies)).then(sql!("AND slug IN")).then(slugs);
            loaded.add_installations(tx.bypass(BypassReason::Deployment).all(deployed).await?);
            let identities = sql!("SELECT * FROM client_identities WHERE account_id IN").then(own.clone());
            for identity in tx.all::<Identity>(identities).await? {
                loaded.identities.insert(identity.account_id.clone(), identity.slug.clone(), identity);
            }
        }
        for (client, slug, terms) in covering {
            loaded.terms.insert(client, slug, terms);
        }
        loaded.add_grants(tx.all(grants_of(own.clone())).await?);
        loaded.add_installations(tx.all(installations_of(own)).await?);
        loaded.with_apps(tx).await
    }

    async fn with_apps(mut self, tx: &mut Tx) -> Result<Self> {
        let connections = self.installations.0.values_mut().flat_map(HashMap::values_mut).collect();
        super::SignInApp::attach(tx, connections).await.map(|()| self)
    }

    pub fn blueprint(&self, client: &Account) -> Option<&super::Blueprint> {
        self.blueprints.get(&client.id)
    }

    /// The slugs that were granted to it directly.
    pub fn granted(&self, account: &Account) -> Vec<String> {
        let direct = self.grants.0.get(&account.id).into_iter().flatten().filter(|(_, is_direct)| **is_direct);
        direct.map(|(slug, _)| slug.clone()).collect::<BTreeSet<_>>().into_iter().collect()
    }

    async fn empty(tx: &mut Tx) -> Result<Self> {
        Ok(Self {
            app: tx.app().clone(),
            grants: Rows::new(),
            installations: Rows::new(),
            terms: Rows::new(),
            blueprints: HashMap::new(),
            identities: Rows::new(),
            profiles: Rows::new(),
            requests: Rows::new(),
            domains: HashMap::new(),
            listings: Listings::load(tx).await?,
            awaited: HashMap::new(),
            asked: HashMap::new(),
        })
    }

    fn add_grants(&mut self, grants: Vec<(AccountId, String, bool)>) {
        for (account, slug, is_direct) in grants {
            *self.grants.0.entry(account).or_default().entry(slug).or_default() |= is_direct;
        }
    }

    fn add_installations(&mut self, rows: Vec<Installation>) {
        for row in rows {
            self.installations.insert(row.account_id.clone(), row.slug.clone(), row);
        }
    }
}

fn grants_of(accounts: Sql) -> Sql {
    sql!("SELECT account_id, slug, source = 'direct' FROM entitlements WHERE account_id IN").then(accounts)
}

fn installations_of(accounts: Sql) -> Sql {
    sql!("SELECT * FROM installations WHERE account_id IN").then(accounts)
}
