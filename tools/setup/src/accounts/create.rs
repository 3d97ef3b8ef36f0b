use std::collections::BTreeMap;
use std::collections::BTreeSet;

use fos_core::account::{Account, AccountStatus};
use fos_core::action::form::{ID_FORMAT, MODULES_FORMAT};
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::signals::Signal;
use fos_core::storage::variant_name;
use fos_core::{Access, AccountId, App, Error, Result, Role, english, in_english, quota, say, sql, text};
use schemars::JsonSchema;
use serde::Deserialize;

use super::{entitlements, named};
use crate::blueprints::{self, Blueprint};
use crate::people::{InviteUser, invitations};
use crate::plans::{self, Plan};
use crate::providers::Mailer;
use crate::state::{self, names};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct CreateAccount {
    name: String,
    /// The modules that it may set up.
    #[serde(default)]
    #[schemars(title = "Modules", extend("format" = MODULES_FORMAT))]
    entitlements: Vec<String>,
    /// From listPlans, or "none". If left out, the default plan.
    #[schemars(extend("format" = ID_FORMAT))]
    plan_id: Option<String>,
    /// From listBlueprints: how a client is set up.
    #[schemars(extend("format" = ID_FORMAT))]
    blueprint_id: Option<String>,
    /// Its set-up begins by reading it.
    website: Option<String>,
    /// They are invited as its admin.
    #[schemars(title = "Owner's email", extend("format" = "email"))]
    owner_email: Option<String>,
    /// Its id in a system of your own, if it has one.
    #[schemars(title = "External id")]
    external_id: Option<String>,
}

impl CreateAccount {
    async fn plan(&self, call: &mut Call) -> Result<(Account, BTreeSet<String>, Option<Plan>)> {
        let parent = call.scope.account();
        let account = Account {
            id: AccountId::generate(),
            parent_id: Some(parent.id.clone()),
            tier: parent.tier.below().ok_or_else(|| Error::forbidden(say!("a-client-cannot-have-accounts")))?,
            name: text::name("name", &self.name)?,
            status: AccountStatus::Active,
            external_id: self.external_id.as_deref().map(|id| text::line("externalId", id, 255)).transpose()?,
            created_at: call.app.now(),
        };
        let modules = state::known_slugs(&call.app, "entitlements", &self.entitlements)?;
        entitlements::check_grantable(call.store.write().await?, &call.scope, &modules).await?;
        let tx = call.store.write().await?;
        let plan = match self.plan_id.as_deref() {
            None => Plan::owned_by(tx, &parent.id).await?.into_iter().find(|plan| plan.is_default),
            Some("none") => None,
            Some(id) => Some(Plan::find(tx, &parent.id, id).await?),
        };
        Ok((account, modules, plan))
    }
}

/// What a new account gets besides its modules.
struct Start {
    blueprint: Option<Blueprint>,
    values: BTreeMap<String, String>,
    owner: Option<String>,
}

impl Start {
    async fn of(asked: &CreateAccount, call: &mut Call) -> Result<Self> {
        let given = |value: &Option<String>| value.clone().filter(|typed| !["", "none"].contains(&typed.trim()));
        let blueprint = match given(&asked.blueprint_id) {
            Some(id) => Some(Blueprint::find(call.store.write().await?, call.scope.account_id(), &id).await?),
            None => None,
        };
        let website = given(&asked.website).map(|typed| text::line("website", &typed, 500)).transpose()?;
        let owner = given(&asked.owner_email).map(|typed| text::email("ownerEmail", &typed)).transpose()?;
        if owner.is_some() {
            InviteUser::SPEC.authorise(&call.scope)?;
        }
        quota::check_room_for_client(call.store.write().await?, call.scope.account()).await?;
        Ok(Self { blueprint, values: BTreeMap::from_iter(website.map(|url| ("website".to_owned(), url))), owner })
    }

    async fn give(self, call: &mut Call, account: &Account) -> Result<()> {
        let tx = call.store.write().await?;
        if let Some(blueprint) = self.blueprint {
            blueprints::assign(tx, &account.id, Some(&blueprint.id)).await?;
        }
        state::profile::store(tx, &account.id, &self.values).await?;
        let Some(email) = self.owner else { return Ok(()) };
        let role = Role::admin_of(account.tier);
        let whom = InviteUser { email, role, grants: Vec::new(), own_inbox: None, link_only: false };
        invitations::invite(tx, &call.scope, account, &whom).await.map(drop)
    }
}

async fn has_namesake(call: &mut Call, account: &Account) -> Result<bool> {
    let key = text::fold(&account.name);
    let query = sql!("SELECT id FROM accounts WHERE parent_id = $1 AND name_key = $2 LIMIT 1", account.parent_id, key);
    Ok(call.store.read().await?.optional::<AccountId>(query).await?.is_some())
}

impl Action for CreateAccount {
    const SPEC: Spec = Spec::new(
        "createAccount",
        Access::Manager,
        Risk::Confirm,
        "Create an agency under the platform, or a client under an agency. For one like others, pass what listBlueprints gives. lookUpWebsite finds an owner's address.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Create an account", Authors::Server);
    type Output = Account;

    fn risk(&self, _: &App) -> Risk {
        if self.entitlements.is_empty() && self.blueprint_id.is_none() && self.owner_email.is_none() {
            Risk::Write
        } else {
            Risk::Confirm
        }
    }

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (account, modules, plan) = self.plan(call).await?;
        let (is_twin, mut start) = (has_namesake(call, &account).await?, Start::of(self, call).await?);
        let can_mail = Mailer::find(call.store.read().await?, call.scope.account_id()).await?.is_some();
        let is_idle =
            start.blueprint.is_some() && modules.is_empty() && plan.as_ref().is_none_or(|plan| plan.modules.is_empty());
        let how = if can_mail { say!("by-email") } else { say!("by-a-link-from-its-people") };
        Ok(Preview::new(say!("create-a-new-account", tier = variant_name(&account.tier)))
            .with(say!("name"), account.name)
            .with(
                if self.plan_id.is_some() { say!("plan") } else { say!("default-plan") },
                plan.map(|plan| plan.describe(&call.app)).unwrap_or_default(),
            )
            .with(say!("modules"), names(&call.app, &modules))
            .with(say!("blueprint"), start.blueprint.map(|it| it.name).unwrap_or_default())
            .with(say!("website"), start.values.remove("website").unwrap_or_default())
            .with(say!("invited-as-its-admin"), start.owner.map(|email| format!("{email}, {how}")).unwrap_or_default())
            .with(say!("external-id"), account.external_id.unwrap_or_default())
            .with(say!("no-modules-label"), if is_idle { say!("its-blueprint-does-nothing-until") } else { "" })
            .with(say!("take-care"), if is_twin { say!("you-already-have-one-with-this-name") } else { "" }))
    }

    async fn needs_approval(&self, call: &mut Call) -> Result<bool> {
        let (account, _, plan) = self.plan(call).await?;
        Ok(plan.is_some() || has_namesake(call, &account).await?)
    }

    async fn run(self, call: &mut Call) -> Result<Account> {
        let ((account, modules, plan), start) = (self.plan(call).await?, Start::of(&self, call).await?);
        let tx = call.store.write().await?;
        if tx.execute(account.insert()).await? == 0 {
            return Err(Error::conflict(say!("another-account-here-already-has-this-external")));
        }
        if named::is_a_sentence(&account.name) {
            crate::state::note_named_by_others(tx, &account.id, true).await?;
        }
        entitlements::grant(tx, &account.id, &modules).await?;
        if plan.is_some() {
            plans::assign(tx, &account.id, plan.as_ref()).await?;
        }
        tx.signal(Signal::Children(call.scope.account_id().clone()));
        start.give(call, &account).await?;
        let with = in_english(|| match (plan, names(&call.app, &modules)) {
            (None, _) if modules.is_empty() => say!("no-modules").to_owned(),
            (None, direct) => direct,
            (Some(plan), _) if modules.is_empty() => say!("the-plan-plan", plan = plan.name),
            (Some(plan), direct) => say!("the-plan-plus", plan = plan.name, direct),
        });
        call.audit_in(&account, english!("created-with-with", with));
        Ok(account)
    }
}
