//! Who acts, and where. Only authentication makes a [`Scope`].

use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::account::{Account, Tier};
use crate::identity::{Confinement, Credential};
use crate::language::Preferences;
use crate::storage::{Sql, TenantFilter};
use crate::{AccountId, PrincipalId, say, sql, stored_as_text};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    PlatformAdmin,
    AgencyAdmin,
    AgencyMember,
    SubaccountAdmin,
    SubaccountMember,
}

impl Role {
    pub const ALL: [Self; 5] =
        [Self::PlatformAdmin, Self::AgencyAdmin, Self::AgencyMember, Self::SubaccountAdmin, Self::SubaccountMember];

    /// The tier of the home account of whoever has this role.
    pub fn tier(self) -> Tier {
        match self {
            Self::PlatformAdmin => Tier::Platform,
            Self::AgencyAdmin | Self::AgencyMember => Tier::Agency,
            Self::SubaccountAdmin | Self::SubaccountMember => Tier::Subaccount,
        }
    }

    pub fn admin_of(tier: Tier) -> Self {
        match tier {
            Tier::Platform => Self::PlatformAdmin,
            Tier::Agency => Self::AgencyAdmin,
            Tier::Subaccount => Self::SubaccountAdmin,
        }
    }

    /// What is left of this role inside an account of `tier`, for someone who may have no more than its admin.
    pub(crate) fn within(self, tier: Tier) -> Self {
        match (tier, self.is_admin()) {
            _ if self.tier() >= tier => self,
            (Tier::Subaccount, true) => Self::SubaccountAdmin,
            (Tier::Subaccount, false) => Self::SubaccountMember,
            _ => Self::AgencyAdmin,
        }
    }

    pub fn is_admin(self) -> bool {
        matches!(self, Self::PlatformAdmin | Self::AgencyAdmin | Self::SubaccountAdmin)
    }

    pub fn has(self, access: Access) -> bool {
        match access {
            Access::Member => true,
            Access::Admin => self.is_admin(),
            Access::Manager => matches!(self, Self::PlatformAdmin | Self::AgencyAdmin),
            Access::Platform => self == Self::PlatformAdmin,
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::PlatformAdmin => say!("platform-admin"),
            Self::AgencyAdmin => say!("agency-admin"),
            Self::AgencyMember => say!("agency-member"),
            Self::SubaccountAdmin => say!("admin"),
            Self::SubaccountMember => say!("member"),
        }
    }
}

/// The least role that an action needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Access {
    /// Anyone who may enter the active account.
    Member,
    Admin,
    /// An admin of an account that has accounts below it.
    Manager,
    Platform,
}

impl Access {
    pub fn who(self) -> &'static str {
        match self {
            Self::Member => say!("a-member"),
            Self::Admin => say!("an-admin"),
            Self::Manager => say!("an-agency-or-platform-admin"),
            Self::Platform => say!("a-platform-admin"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum PrincipalKind {
    User,
    Token,
}

/// How far below the active account a scope sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Reach {
    Own,
    Granted,
    Children,
    All,
}

stored_as_text!(Role, PrincipalKind, Reach);

impl Reach {
    /// As the row-level policies know it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Own => "own",
            Self::Granted => "granted",
            Self::Children => "children",
            Self::All => "all",
        }
    }
}

#[derive(Clone, Debug, Deserialize)]
pub struct Actor {
    pub id: PrincipalId,
    pub kind: PrincipalKind,
    pub name: String,
    pub role: Role,
    pub home: AccountId,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Person {
    pub id: PrincipalId,
    pub name: String,
}

/// All that a member may do in their agency's account with no grant of it. None reads its customers.
const WITHOUT_OWN_INBOX: [&str; 22] = [
    "listAccounts",
    "listFleet",
    "listEntitlements",
    "getBusinessProfile",
    "findActions",
    "searchHelp",
    "listMemberships",
    "requestJoin",
    "getProfile",
    "updateProfile",
    "changePassword",
    "listSessions",
    "revokeSession",
    "beginTotp",
    "confirmTotp",
    "disableTotp",
    "replaceRecoveryCodes",
    "endImpersonation",
    "linkSlack",
    "listSlackLinks",
    "unlinkSlack",
    "listOffers",
];

#[derive(Clone, Debug)]
pub struct Scope(Arc<Parts>);

#[derive(Debug)]
pub(crate) struct Parts {
    pub actor: Actor,
    pub impersonator: Option<Person>,
    pub credential: Credential,
    pub confinement: Option<Confinement>,
    pub ancestors: Vec<Account>,
    pub account: Account,
    pub languages: Preferences,
    /// The account from which a model asked for this one.
    pub above: Option<AccountId>,
    pub own_inbox: bool,
    pub session_reach: Option<AccountId>,
}

impl Scope {
    pub(crate) fn new(parts: Parts) -> Self {
        Self(Arc::new(parts))
    }

    pub fn actor(&self) -> &Actor {
        &self.0.actor
    }

    pub fn role(&self) -> Role {
        self.0.actor.role
    }

    /// Who really acts, under impersonation.
    pub fn impersonator(&self) -> Option<&Person> {
        self.0.impersonator.as_ref()
    }

    pub(crate) fn languages(&self) -> &Preferences {
        &self.0.languages
    }

    pub fn credential(&self) -> &Credential {
        &self.0.credential
    }

    /// Whether the credential, or a missing grant, confines the caller to other actions than this one.
    pub fn is_kept_from(&self, action: &str) -> bool {
        self.0.confinement.as_ref().is_some_and(|confinement| !confinement.allows(action))
            || self.lacks_own_inbox() && !WITHOUT_OWN_INBOX.contains(&action)
    }

    /// The caller is a member in their agency's account, and was granted only clients.
    pub fn lacks_own_inbox(&self) -> bool {
        !self.0.own_inbox && self.role() == Role::AgencyMember && self.account().tier == Tier::Agency
    }

    /// The account within which this session also enters its person's other accounts.
    pub fn session_reach(&self) -> Option<&AccountId> {
        self.0.session_reach.as_ref()
    }

    /// Whether the credential is good for some actions in one account only, as a widget's is.
    pub fn is_confined(&self) -> bool {
        self.0.confinement.as_ref().is_some_and(Confinement::is_for_one_account)
    }

    /// The account whose chat asked: the active one or, under `forAccount`, one above it.
    pub fn asked_from(&self) -> &AccountId {
        self.0.above.as_ref().unwrap_or(self.account_id())
    }

    /// The active account.
    pub fn account(&self) -> &Account {
        &self.0.account
    }

    pub fn account_id(&self) -> &AccountId {
        &self.0.account.id
    }

    /// From the platform down to the active account.
    pub fn lineage(&self) -> impl DoubleEndedIterator<Item = &Account> {
        self.0.ancestors.iter().chain([&self.0.account])
    }

    /// Whether the caller administers an account above `account`, which must be one that this scope sees.
    pub fn manages(&self, account: &Account) -> bool {
        self.role().is_admin() && self.role().tier() < account.tier
    }

    pub fn reach(&self) -> Reach {
        match self.account().tier {
            _ if self.0.confinement.as_ref().is_some_and(|confinement| confinement.stays_home) => Reach::Own,
            Tier::Platform => Reach::All,
            Tier::Agency if self.role().is_admin() => Reach::Children,
            Tier::Agency => Reach::Granted,
            Tier::Subaccount => Reach::Own,
        }
    }

    /// The condition that the row `a` of `accounts` is one that this scope sees.
    pub fn sees_account(&self) -> Sql {
        let active = self.account_id();
        match self.reach() {
            Reach::All => sql!("1 = 1"),
            Reach::Children => sql!("(a.id = $1 OR a.parent_id = $1)", active),
            Reach::Granted => sql!(
                "(a.id = $1 OR a.parent_id = $1 AND a.id IN (SELECT account_id FROM grants WHERE principal_id = $2))",
                active,
                self.actor().id
            ),
            Reach::Own => sql!("a.id = $1", active),
        }
    }

    /// The condition that the row `a` of `accounts` is a child of the active account, and one that this scope sees.
    pub fn sees_child(&self) -> Sql {
        // Only where it narrows: told the parent twice, PostgreSQL expects one child, and sorts them all.
        let narrower = matches!(self.reach(), Reach::Granted | Reach::Own).then(|| self.sees_account());
        sql!("a.parent_id = $1", self.account_id()).and(narrower)
    }

    pub(crate) fn tenant_filter(&self) -> TenantFilter {
        TenantFilter {
            account: self.account_id().to_string(),
            principal: self.actor().id.to_string(),
            reach: self.reach(),
        }
    }
}
