//! The modules that an account may install, as those above it decide.

use std::collections::BTreeSet;

use fos_core::account::{Account, Tier};
use fos_core::action::form::MODULES_FORMAT;
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::signals::Signal;
use fos_core::storage::variant_name;
use fos_core::storage::{Sql, Tx};
use fos_core::{Access, AccountId, Error, Result, Scope, in_english, say, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::changes::finish;
use crate::state::{self, AccountModules, known_slugs, names};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SetEntitlements {
    account_id: AccountId,
    /// The whole list, besides those of its plan. A module that it loses is locked, and keeps its data.
    #[schemars(extend("format" = MODULES_FORMAT))]
    modules: Vec<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct EntitlementChange {
    added: BTreeSet<String>,
    removed: BTreeSet<String>,
}

impl EntitlementChange {
    /// Of the grants that are removed, those that the account loses, and those that its plan still gives.
    async fn lost_and_kept(&self, tx: &mut Tx, account: &AccountId) -> Result<(BTreeSet<String>, BTreeSet<String>)> {
        let by_plan = sql!("SELECT slug FROM entitlements WHERE account_id = $1 AND source = 'plan'", account);
        let by_plan = BTreeSet::from_iter(tx.all::<String>(by_plan).await?);
        Ok((&self.removed - &by_plan, &self.removed & &by_plan))
    }
}

impl SetEntitlements {
    async fn plan(&self, call: &mut Call) -> Result<(Account, EntitlementChange)> {
        let tx = call.store.write().await?;
        let account = state::managed_account(tx, &call.scope, &self.account_id).await?;
        tx.lock(&account.id).await?;
        let wanted = known_slugs(&call.app, "modules", &self.modules)?;
        let direct = sql!("SELECT slug FROM entitlements WHERE account_id = $1 AND source = 'direct'", account.id);
        let held = BTreeSet::from_iter(tx.all::<String>(direct).await?);
        let change = EntitlementChange { added: &wanted - &held, removed: &held - &wanted };
        check_grantable(tx, &call.scope, &change.added).await?;
        Ok((account, change))
    }
}

impl Action for SetEntitlements {
    const SPEC: Spec = Spec::new(
        "setEntitlements",
        Access::Manager,
        Risk::Confirm,
        "Replace the modules granted to an agency or a client. listAccounts has the present list.",
    )
    .tool();
    const EXPOSURE: Exposure = Exposure::runs("Change an account's modules", Authors::Server);
    type Output = EntitlementChange;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (account, change) = self.plan(call).await?;
        let (lost, kept) = change.lost_and_kept(call.store.read().await?, &account.id).await?;
        let money = crate::plans::paid_for_by_clients(call.store.read().await?, &account.id, &lost).await?;
        let unchanged = change.added.is_empty() && change.removed.is_empty();
        Ok(Preview::new(say!("change-modules-of-account", tier = variant_name(&account.tier)))
            .with(say!("account"), account.name)
            .with(say!("gains"), names(&call.app, &change.added))
            .with(say!("loses"), names(&call.app, &lost))
            .with(say!("keeps-by-its-plan"), names(&call.app, &kept))
            .with(say!("money-label"), money)
            .with(say!("changes"), if unchanged { say!("none") } else { "" }))
    }

    async fn run(self, call: &mut Call) -> Result<EntitlementChange> {
        let (account, change) = self.plan(call).await?;
        let tx = call.store.write().await?;
        let withdraw =
            sql!("DELETE FROM entitlements WHERE account_id = $1 AND source = 'direct' AND slug IN", account.id);
        tx.execute(withdraw.then(Sql::list(&change.removed))).await?;
        grant(tx, &account.id, &change.added).await?;
        tx.signal(Signal::Account(account.id.clone()));
        let (lost, kept) = change.lost_and_kept(tx, &account.id).await?;
        let detail: Vec<_> = in_english(|| {
            let parts =
                [(say!("added"), &change.added), (say!("removed"), &lost), (say!("now-has-only-by-its-plan"), &kept)];
            let parts = parts.iter().filter(|(_, slugs)| !slugs.is_empty());
            parts.map(|(verb, slugs)| format!("{verb} {}.", names(&call.app, *slugs))).collect()
        });
        call.audit_in(&account, detail.join(" "));
        Ok(change)
    }
}

/// Nobody grants more than they have.
pub(crate) async fn check_grantable(tx: &mut Tx, scope: &Scope, slugs: &BTreeSet<String>) -> Result<()> {
    let home = scope.lineage().find(|account| account.tier == scope.role().tier());
    let Some(agency) = home.filter(|home| home.tier != Tier::Platform) else {
        return Ok(());
    };
    let account_modules = AccountModules::of(tx, scope.account()).await?;
    let missing: Vec<_> = slugs.iter().filter(|slug| !account_modules.is_entitled(agency, slug)).collect();
    if missing.is_empty() {
        return Ok(());
    }
    Err(Error::forbidden(say!("your-agency-does-not-have", missing = names(tx.app(), missing))))
}

pub(crate) async fn grant(tx: &mut Tx, account: &AccountId, slugs: &BTreeSet<String>) -> Result<()> {
    for slug in slugs {
        let insert =
            sql!("INSERT INTO entitlements (account_id, slug) VALUES ($1, $2) ON CONFLICT DO NOTHING", account, slug);
        tx.execute(insert).await?;
    }
    finish::may_have_finished(tx, account).await?;
    let answered = sql!("DELETE FROM module_requests WHERE account_id = $1 AND slug IN", account);
    tx.execute(answered.then(Sql::list(slugs))).await.map(drop)
}
