//! Turns a cookie or a token into a scope, afresh each time.

use serde::{Deserialize, Serialize};

use super::Confinement;
use super::credential::{self, Credential, CredentialKind};
use super::link::{self, Purpose};
use super::person;
use crate::account::{Account, AccountStatus};
use crate::language::Preferences;
use crate::scope::Parts;
use crate::storage::Sql;
use crate::storage::{BypassReason, Mode, Tx};
use crate::{
    AccountId, Actor, App, CredentialId, Error, Person, PrincipalId, PrincipalKind, Result, Role, Scope, Time, english,
    say, sql,
};

/// A claim to act: a credential's hash and the account asked for. It proves nothing until it is authenticated, so it
/// can be kept, as a socket and a queued turn do.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Caller {
    secret_hash: String,
    account: Option<AccountId>,
    /// Set where the secret is a link's.
    #[serde(default)]
    link: Option<Purpose>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    accept_language: Option<String>,
    /// The account from which a model asks for one below it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    above: Option<AccountId>,
}

impl Caller {
    /// With no account, the caller acts at home.
    pub fn new(secret: &str, account: Option<&str>) -> Self {
        Self { secret_hash: credential::hash(secret), account: None, link: None, accept_language: None, above: None }
            .entering(account)
    }

    /// Whoever holds a link. They act for its maker, in its account, confined to the actions that its details name.
    pub fn of_link(purpose: Purpose, secret: &str) -> Self {
        Self { link: Some(purpose), ..Self::new(secret, None) }
    }

    /// With the request's `Accept-Language`, of which the first few choices are kept.
    #[must_use]
    pub fn accepting(self, languages: Option<&str>) -> Self {
        Self { accept_language: languages.map(|header| header.chars().take(100).collect()), ..self }
    }

    /// Tells credentials apart, for counting requests.
    pub fn credential_key(&self) -> &str {
        &self.secret_hash
    }

    #[must_use]
    pub fn entering(&self, account: Option<&str>) -> Self {
        // PostgreSQL cannot be asked about a NUL.
        let account = account.map(|id| AccountId::from(id.replace('\0', "?").as_str()));
        Self { account, above: None, ..self.clone() }
    }

    /// For a model's `forAccount`: as [`Caller::entering`], but only downwards from the account of `scope`.
    #[must_use]
    pub fn for_account(&self, scope: &Scope, account: Option<&AccountId>) -> Self {
        match account.filter(|account| *account != scope.account_id()) {
            Some(account) => Self { above: Some(scope.account_id().clone()), ..self.entering(Some(account.as_str())) },
            None => self.clone(),
        }
    }
}

#[derive(Clone, Deserialize)]
struct Holder {
    credential_id: CredentialId,
    credential_kind: CredentialKind,
    issued_at: Time,
    expires_at: Option<Time>,
    impersonator_id: Option<PrincipalId>,
    impersonator_name: Option<String>,
    #[serde(rename = "holder_id")]
    id: PrincipalId,
    kind: PrincipalKind,
    #[serde(rename = "holder_name")]
    name: String,
    role: Role,
    home: AccountId,
    language: Option<String>,
    business_language: Option<String>,
    business_zone: Option<String>,
    confinement: Option<Confinement>,
    own_inbox: Option<bool>,
    person_id: Option<PrincipalId>,
    reach_id: Option<AccountId>,
}

impl Holder {
    /// With the lineage of `account`, or of the holder's home. It is one query, since every action begins with it.
    async fn find(tx: &mut Tx, caller: &Caller, account: Option<&AccountId>) -> Result<(Self, Vec<Account>)> {
        let query = sql!(
            "SELECT c.id AS credential_id, c.kind AS credential_kind, c.created_at AS issued_at, c.expires_at,
                    c.impersonator_id, i.name AS impersonator_name, p.id AS holder_id, p.kind, p.name AS holder_name,
                    p.role, p.account_id AS home, p.language, c.confinement, p.own_inbox, p.person_id,
                    c.reach_id, bl.value AS business_language, bz.value AS business_zone, a.*
             FROM credentials c
             JOIN principals p ON p.id = c.principal_id
             LEFT JOIN principals i ON i.id = c.impersonator_id
             LEFT JOIN accounts active ON active.id ="
        );
        // Not `COALESCE`: under row-level security, PostgreSQL uses no index for a function of a column.
        let active = account.map_or_else(|| sql!("p.account_id"), |account| sql!("$1", account));
        let query = query.then(active).then(sql!(
            "LEFT JOIN business_values bl ON bl.account_id = active.id AND bl.name = 'language'
             LEFT JOIN business_values bz ON bz.account_id = active.id AND bz.name = 'timeZone'
             LEFT JOIN accounts parent ON parent.id = active.parent_id
             LEFT JOIN accounts a ON a.id IN (active.id, active.parent_id, parent.parent_id)
             WHERE c.secret_hash = $1 AND (c.expires_at IS NULL OR c.expires_at > $2)",
            caller.secret_hash,
            tx.now()
        ));
        let (holder, mut lineage) = tx.bypass(BypassReason::SignIn).joined::<Self, Account>(query, "id").await?;
        lineage.sort_by_key(|account| account.tier);
        let unknown = || Error::Unauthenticated(say!("this-token-or-sign-in-is-unknown").to_owned());
        Ok((holder.ok_or_else(unknown)?, lineage))
    }

    async fn may_enter(&self, tx: &mut Tx, lineage: &[Account]) -> Result<bool> {
        let Some(active) = lineage.last().filter(|_| lineage.iter().any(|account| account.id == self.home)) else {
            return Ok(false);
        };
        if active.id != self.home && self.confinement.as_ref().is_some_and(|confinement| confinement.stays_home) {
            return Ok(false);
        }
        if active.id == self.home || self.role.is_admin() {
            return Ok(true);
        }
        let grant = sql!("SELECT 1 FROM grants WHERE principal_id = $1 AND account_id = $2", self.id, active.id);
        Ok(tx.bypass(BypassReason::SignIn).optional::<i64>(grant).await?.is_some())
    }

    /// Of the users whom this session reaches, the one who may do most in `account`.
    async fn choose_membership(self, tx: &mut Tx, account: &AccountId) -> Result<Self> {
        let lineage = Account::lineage(tx, account).await?;
        let query = sql!(
            "SELECT p.id, p.name, p.role, p.account_id, p.language, p.own_inbox
             FROM principals p JOIN accounts a ON a.id = p.account_id WHERE p.person_id = $1 AND a.id IN",
            self.person_id
        );
        let query = query.then(Sql::list(lineage.iter().map(|above| &above.id)));
        let rows =
            tx.bypass(BypassReason::SignIn).all(query.and(Some(person::in_reach(self.reach_id.as_ref())))).await?;
        let as_holder = |(id, name, role, home, language, own_inbox)| Self {
            id,
            name,
            role,
            home,
            language,
            own_inbox,
            ..self.clone()
        };
        let mut others: Vec<_> = rows.into_iter().map(as_holder).collect();
        others.sort_by_key(|other| {
            (refuse_suspended(&lineage, other.role).is_err(), !other.role.is_admin(), other.role.tier())
        });
        for other in others {
            if other.may_enter(tx, &lineage).await? {
                return Ok(other);
            }
        }
        Ok(self)
    }

    /// Where the holder's home is above the account that the credential is confined to, that account stands in for it.
    async fn confine(mut self, tx: &mut Tx) -> Result<Self> {
        let Some(within) = self.confinement.as_ref().and_then(|confinement| confinement.within.clone()) else {
            return Ok(self);
        };
        if Account::lineage(tx, &self.home).await?.iter().any(|account| account.id == within) {
            return Ok(self);
        }
        let lineage = Account::lineage(tx, &within).await?;
        match lineage.last() {
            Some(account) if self.may_enter(tx, &lineage).await? => {
                (self.role, self.home) = (self.role.within(account.tier), within);
                Ok(self)
            }
            _ => Err(Error::no_such("account")),
        }
    }

    fn into_scope(self, mut lineage: Vec<Account>, caller: &Caller) -> Result<Scope> {
        let account = lineage.pop().ok_or_else(|| Error::no_such("account"))?;
        let actor = Actor { id: self.id, kind: self.kind, name: self.name, role: self.role, home: self.home };
        let impersonator = self.impersonator_id.zip(self.impersonator_name).map(|(id, name)| Person { id, name });
        let credential = Credential {
            id: self.credential_id,
            kind: self.credential_kind,
            created_at: self.issued_at,
            expires_at: self.expires_at,
        };
        let languages = Preferences {
            chosen: self.language,
            accepted: caller.accept_language.clone(),
            business: self.business_language,
            zone: self.business_zone,
        };
        let parts = Parts {
            actor,
            impersonator,
            credential,
            confinement: self.confinement,
            ancestors: lineage,
            account,
            languages,
            above: caller.above.clone(),
            own_inbox: self.own_inbox != Some(false),
            session_reach: self.reach_id,
        };
        Ok(Scope::new(parts))
    }
}

/// A link holds only while its maker is an admin who may enter its account, and nothing there is suspended.
async fn link_scope(tx: &mut Tx, caller: &Caller, purpose: Purpose) -> Result<Scope> {
    let usable = sql!(
        "FROM links l JOIN principals p ON p.id = l.principal_id
         WHERE l.secret_hash = $1 AND l.purpose = $2 AND l.expires_at > $3",
        caller.secret_hash,
        purpose,
        tx.now()
    );
    let account = tx
        .bypass(BypassReason::SignIn)
        .optional(sql!("SELECT l.account_id").then(usable.clone()))
        .await?
        .ok_or_else(link::spent)?;
    let columns = sql!(
        "SELECT l.id AS credential_id, CAST($1 AS TEXT) AS credential_kind, l.created_at AS issued_at, l.expires_at,
                l.details AS confinement, p.id AS holder_id, p.kind, p.name AS holder_name, p.role, p.account_id AS home,
                (SELECT value FROM business_values WHERE account_id = l.account_id AND name = 'language')
                    AS business_language,
                (SELECT value FROM business_values WHERE account_id = l.account_id AND name = 'timeZone')
                    AS business_zone",
        CredentialKind::Link
    );
    let maker: Holder = tx.bypass(BypassReason::SignIn).one(columns.then(usable)).await?;
    let lineage = Account::lineage(tx, &account).await?;
    let is_suspended = lineage.iter().any(|account| account.status == AccountStatus::Suspended);
    if is_suspended || !maker.role.is_admin() || !maker.may_enter(tx, &lineage).await? {
        return Err(link::spent());
    }
    // A link whose details name no action allows none.
    let actions = Some(maker.confinement.and_then(|confinement| confinement.actions).unwrap_or_default());
    let confinement = Some(Confinement { actions, ..Confinement::default() });
    Holder { name: english!("someone-with-a-link-from", maker = maker.name), confinement, ..maker }
        .into_scope(lineage, caller)
}

/// Suspension locks out those whose home is the account or below it. Its ancestors can still enter.
pub(super) fn refuse_suspended(lineage: &[Account], role: Role) -> Result<()> {
    let locks_out = |account: &Account| account.tier <= role.tier() && account.status == AccountStatus::Suspended;
    if lineage.iter().any(locks_out) { Err(Error::Suspended) } else { Ok(()) }
}

/// Works in any transaction, whatever its filter.
pub(crate) async fn authenticate_in(tx: &mut Tx, caller: &Caller) -> Result<Scope> {
    if let Some(purpose) = caller.link {
        return Box::pin(link_scope(tx, caller, purpose)).await;
    }
    let (mut holder, mut lineage) = Holder::find(tx, caller, caller.account.as_ref()).await?;
    if let Some(account) = caller.above.as_ref().or(caller.account.as_ref())
        && holder.person_id.is_some()
        && holder.reach_id.is_some()
    {
        holder = Box::pin(holder.choose_membership(tx, account)).await?;
    }
    if holder.confinement.as_ref().is_some_and(|confinement| confinement.within.is_some()) {
        holder = Box::pin(holder.confine(tx)).await?;
        lineage = Account::lineage(tx, caller.account.as_ref().unwrap_or(&holder.home)).await?;
    }
    if caller.above.is_some() && holder.confinement.as_ref().is_some_and(Confinement::is_for_one_account) {
        return Err(Error::forbidden(say!("this-link-or-token-cannot")));
    }
    let is_beside = caller.above.as_ref().is_some_and(|above| lineage.iter().all(|account| account.id != *above));
    if is_beside || !holder.may_enter(tx, &lineage).await? {
        refuse_suspended(&Account::lineage(tx, &holder.home).await?, holder.role)?;
        return Err(Error::no_such("account"));
    }
    refuse_suspended(&lineage, holder.role)?;
    holder.into_scope(lineage, caller)
}

impl App {
    pub async fn authenticate(&self, caller: &Caller) -> Result<Scope> {
        let mut tx = self.begin_unfiltered(Mode::Read, BypassReason::SignIn).await?;
        tx.plan_once();
        authenticate_in(&mut tx, caller).await
    }

    /// The caller at home, suspended or not: for recording a refusal or a sign-out, never for acting.
    pub(crate) async fn identify(&self, caller: &Caller) -> Result<Scope> {
        let mut tx = self.begin_unfiltered(Mode::Read, BypassReason::SignIn).await?;
        let (holder, lineage) = Holder::find(&mut tx, caller, None).await?;
        holder.into_scope(lineage, caller)
    }
}
