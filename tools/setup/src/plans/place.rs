use std::collections::BTreeSet;
use std::collections::HashMap;

use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Done, Exposure, Preview, Risk, Spec};
use fos_core::storage::variant_name;
use fos_core::storage::{Sql, Tx};
use fos_core::{Access, AccountId, Error, Result, in_english, say, sql};
use schemars::JsonSchema;
use serde::Deserialize;

use super::Plan;
use crate::state::{self, AccountModules, names};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SetAccountPlan {
    account_id: AccountId,
    /// From listPlans, or "none".
    plan_id: String,
}

impl SetAccountPlan {
    async fn find(&self, call: &mut Call) -> Result<(Account, Option<Plan>)> {
        let tx = call.store.write().await?;
        let account = state::managed_account(tx, &call.scope, &self.account_id).await?;
        let parent = account.parent_id.as_ref().filter(|_| account.id != *call.scope.account_id());
        let parent = parent.ok_or_else(|| Error::forbidden(say!("a-plan-is-set-from")))?;
        tx.lock(parent).await?;
        let plan = match self.plan_id.as_str() {
            "none" => None,
            id => Some(Plan::find(tx, parent, id).await?),
        };
        Ok((account, plan))
    }
}

fn name(plan: Option<&Plan>) -> &str {
    plan.map_or(say!("no-plan"), |plan| &plan.name)
}

/// What those that pay go on paying for, since moving an account changes no subscription.
async fn money(tx: &mut Tx, accounts: &[Account], to: Option<&Plan>) -> Result<String> {
    let query = sql!(
        "SELECT s.account_id, p.name FROM subscriptions s JOIN plans p ON p.id = s.granted_plan_id WHERE s.account_id IN"
    );
    let query = query
        .then(Sql::list(accounts.iter().map(|account| &account.id)))
        .and(to.map(|plan| sql!("p.id <> $1", plan.id)));
    let paid: HashMap<AccountId, String> = tx.all(query).await?.into_iter().collect();
    let line = |plan: &String| {
        let payers = state::account_names(accounts.iter().filter(|account| paid.get(&account.id) == Some(plan)));
        say!("will-go-on-paying-for-and-no", payers, plan)
    };
    Ok(paid.values().collect::<BTreeSet<_>>().into_iter().map(line).collect::<Vec<_>>().join("\n"))
}

impl Action for SetAccountPlan {
    const SPEC: Spec = Spec::new(
        "setAccountPlan",
        Access::Manager,
        Risk::Confirm,
        "Put an agency or a client on a plan, or on none. Its direct grants stay, and nobody is charged.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Change an account's plan", Authors::Server);
    type Output = Done;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (account, after) = self.find(call).await?;
        let tx = call.store.read().await?;
        let (before, direct) =
            (Plan::of(tx, &account.id).await?, AccountModules::of(tx, &account).await?.granted(&account));
        let held = |plan: &Option<Plan>| -> BTreeSet<String> {
            plan.iter().flat_map(|plan| &plan.modules).chain(&direct).cloned().collect()
        };
        let money = money(tx, std::slice::from_ref(&account), after.as_ref()).await?;
        let theirs = super::paid_for_by_clients(tx, &account.id, &(&held(&before) - &held(&after))).await?;
        Ok(Preview::new(say!("change-plan-of-account", tier = variant_name(&account.tier)))
            .with(say!("account"), &account.name)
            .with(say!("from"), name(before.as_ref()))
            .with(say!("to"), name(after.as_ref()))
            .with(say!("gains"), names(&call.app, &(&held(&after) - &held(&before))))
            .with(say!("loses"), names(&call.app, &(&held(&before) - &held(&after))))
            .with(say!("money-label"), money)
            .with(say!("its-clients"), theirs))
    }

    async fn run(self, call: &mut Call) -> Result<Done> {
        let (account, plan) = self.find(call).await?;
        super::assign(call.store.write().await?, &account.id, plan.as_ref()).await?;
        call.audit_in(&account, in_english(|| name(plan.as_ref())));
        Ok(Done {})
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SetAccountPlans {
    account_ids: BTreeSet<AccountId>,
    /// From listPlans, or "none".
    plan_id: String,
}

impl SetAccountPlans {
    async fn find(&self, call: &mut Call) -> Result<(Vec<Account>, Option<Plan>)> {
        let (owner, tx) = (super::owner(&call.scope)?, call.store.write().await?);
        let plan = match self.plan_id.as_str() {
            "none" => None,
            id => Some(Plan::find(tx, &owner.id, id).await?),
        };
        Ok((state::chosen_children(tx, &call.scope, &self.account_ids).await?, plan))
    }
}

impl Action for SetAccountPlans {
    const SPEC: Spec = Spec::new(
        "setAccountPlans",
        Access::Manager,
        Risk::Confirm,
        "Put many agencies or clients on one plan at once. Their direct grants stay, and nobody is charged.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Change several accounts' plans", Authors::Server);
    type Output = Done;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (accounts, plan) = self.find(call).await?;
        let (app, tx) = (call.app.clone(), call.store.read().await?);
        let present = super::of_accounts(tx, accounts.iter().map(|account| &account.id).collect()).await?;
        let mut preview = Preview::new(say!("change-the-plan-of-these"))
            .with(say!("accounts"), state::account_names(&accounts))
            .with(say!("to"), plan.as_ref().map_or(say!("no-plan").to_owned(), |plan| plan.describe(&app)));
        for left in Plan::owned_by(tx, call.scope.account_id()).await? {
            let lost = names(
                &app,
                left.modules.iter().filter(|slug| plan.as_ref().is_none_or(|plan| !plan.modules.contains(*slug))),
            );
            let leaving = accounts
                .iter()
                .filter(|account| !lost.is_empty() && present.get(&account.id).is_some_and(|(id, _)| *id == left.id));
            preview = preview.with(&say!("now-on-and-lose", left = left.name, lost), state::account_names(leaving));
        }
        Ok(preview.with(
            say!("money-label"),
            Some(money(tx, &accounts, plan.as_ref()).await?)
                .filter(|it| !it.is_empty())
                .unwrap_or(say!("nobody-is-charged").to_owned()),
        ))
    }

    async fn run(self, call: &mut Call) -> Result<Done> {
        let (accounts, plan) = self.find(call).await?;
        for account in &accounts {
            super::assign(call.store.write().await?, &account.id, plan.as_ref()).await?;
        }
        call.audit_in_english(|| format!("{}: {}", state::account_names(&accounts), name(plan.as_ref())));
        Ok(Done {})
    }
}
