use fos_core::action::form::MODULES_FORMAT;
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::signals::Signal;
use fos_core::storage::Json;
use fos_core::{Access, Error, Result, in_english, new_id, say, sql, text};
use schemars::JsonSchema;
use serde::Deserialize;

use super::Plan;
use crate::changes::finish;
use crate::state::{self, AccountModules, names};

const MOST_PLANS: usize = 100;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SavePlan {
    /// Leave it out to make a new one.
    id: Option<String>,
    name: String,
    /// A module that you take out is locked in the plan's accounts, and keeps its data.
    #[schemars(extend("format" = MODULES_FORMAT))]
    modules: Vec<String>,
    #[schemars(title = "Put new accounts on it")]
    is_default: Option<bool>,
}

impl SavePlan {
    /// The plan before and after. A new one starts empty.
    async fn change(&self, call: &mut Call) -> Result<(Plan, Plan)> {
        let (owner, tx) = (super::owner(&call.scope)?, call.store.write().await?);
        let plans = Plan::owned_by(tx, &owner.id).await?;
        let before = match &self.id {
            Some(id) => Plan::find(tx, &owner.id, id).await?,
            None if plans.len() >= MOST_PLANS => {
                return Err(Error::conflict(say!("an-account-can-have-plans", most = MOST_PLANS)));
            }
            None => Plan {
                id: new_id("pln"),
                name: String::new(),
                modules: [].into(),
                is_default: false,
                price: None,
                sign_up: false,
                blueprint_id: None,
            },
        };
        let after = Plan {
            name: text::name("name", &self.name)?,
            modules: state::known_slugs(&call.app, "modules", &self.modules)?,
            is_default: self.is_default.unwrap_or(before.is_default),
            ..before.clone()
        };
        if plans
            .iter()
            .any(|other| other.id != after.id && text::search_key(&other.name) == text::search_key(&after.name))
        {
            return Err(Error::conflict(say!("another-plan-has-this-name")));
        }
        let account_modules = AccountModules::of(tx, &owner).await?;
        let lacking = names(
            &call.app,
            after.modules.difference(&before.modules).filter(|slug| !account_modules.is_entitled(&owner, slug)),
        );
        if !lacking.is_empty() {
            return Err(Error::forbidden(say!("this-agency-does-not-have-so", lacking)));
        }
        Ok((before, after))
    }
}

impl Action for SavePlan {
    const SPEC: Spec = Spec::new(
        "savePlan",
        Access::Manager,
        Risk::Confirm,
        "Create or change a plan. A change reaches all its accounts at once.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Save a plan", Authors::Server);
    type Output = Plan;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (before, after) = self.change(call).await?;
        let accounts = before.count_accounts(call.store.read().await?).await?;
        let payers = state::payers::count(call.store.read().await?, call.scope.account_id(), Some(&before.id)).await?;
        let money = if payers > 0 && !before.modules.is_subset(&after.modules) {
            say!("will-pay-the-same-for-less", accounts = say!("count-account", count = payers))
        } else {
            String::new()
        };
        Ok(Preview::new(if self.id.is_some() { say!("change-this-plan") } else { say!("create-a-plan") })
            .with(say!("name"), after.name)
            .with(say!("gains"), names(&call.app, after.modules.difference(&before.modules)))
            .with(say!("loses"), names(&call.app, before.modules.difference(&after.modules)))
            .with(say!("reaches"), say!("count-account", count = accounts))
            .with(say!("money-label"), money)
            .with(say!("new-accounts"), if after.is_default { say!("start-on-it") } else { "" }))
    }

    async fn run(self, call: &mut Call) -> Result<Plan> {
        let (before, plan) = self.change(call).await?;
        let (owner, tx) = (call.scope.account_id(), call.store.write().await?);
        if plan.is_default {
            tx.execute(sql!("UPDATE plans SET is_default = 0 WHERE account_id = $1", owner)).await?;
        }
        let upsert =
            sql!(
            "INSERT INTO plans (id, account_id, name, name_key, modules, is_default) VALUES ($1, $2, $3, $4, $5, $6)
             ON CONFLICT (id) DO UPDATE SET name = $3, name_key = $4, modules = $5, is_default = $6",
            plan.id, owner, plan.name, text::search_key(&plan.name), Json(&plan.modules), plan.is_default
        );
        tx.execute(upsert).await?;
        plan.withdraw(tx, &(&before.modules - &plan.modules)).await?;
        for slug in plan.modules.difference(&before.modules) {
            let grant = sql!(
                "INSERT INTO entitlements (account_id, slug, source)
                 SELECT account_id, $1, 'plan' FROM account_plans WHERE plan_id = $2",
                slug,
                plan.id
            );
            tx.execute(grant).await?;
        }
        tx.signal(Signal::Account(owner.clone()));
        finish::may_have_finished(tx, owner).await?;
        call.audit(in_english(|| plan.describe(&call.app)));
        Ok(plan)
    }
}
