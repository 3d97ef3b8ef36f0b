use fos_core::account::{Account, AccountStatus, Tier};
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::signals::Signal;
use fos_core::{Access, AccountId, Result, sql};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::state;
use crate::state::payers;
use crate::state::subscription::Subscription;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SetAccountStatus {
    account_id: AccountId,
    status: AccountStatus,
}

impl Action for SetAccountStatus {
    const SPEC: Spec = Spec::new(
        "setAccountStatus",
        Access::Manager,
        Risk::Confirm,
        "Suspend or resume an agency or a client. Suspending locks its people and tokens out, and deletes nothing.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Suspend or resume an account", Authors::Server);
    type Output = Account;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let account = state::managed_account(call.store.read().await?, &call.scope, &self.account_id).await?;
        let who = match account.tier {
            Tier::Agency => "Its people and API tokens, and those of its clients,",
            _ => "Its people and API tokens",
        };
        let (verb, effect) = match self.status {
            AccountStatus::Suspended => ("Suspend", "are locked out at once. Nothing is deleted."),
            AccountStatus::Active => ("Resume", "can enter again."),
        };
        let tx = call.store.read().await?;
        let (pays, payers) =
            (Subscription::current(tx, &account.id).await?.is_some(), payers::count(tx, &account.id, None).await?);
        let money = [
            pays.then(|| {
                "Its subscription goes on, and it cannot cancel while it is locked out. Pause or cancel it in Stripe."
                    .to_owned()
            }),
            (payers > 0).then(|| format!("{} of its clients pay it through Stripe, and go on paying.", payers)),
        ];
        let money: Vec<_> = money.into_iter().flatten().filter(|_| self.status == AccountStatus::Suspended).collect();
        Ok(Preview::new(format!("{verb} this {}", account.tier.noun()))
            .with("Account", account.name)
            .with("Effect", format!("{who} {effect}"))
            .with("Money", money.join(" ")))
    }

    async fn run(self, call: &mut Call) -> Result<Account> {
        let tx = call.store.write().await?;
        let account =
            Account { status: self.status, ..state::managed_account(tx, &call.scope, &self.account_id).await? };
        tx.execute(sql!("UPDATE accounts SET status = $1 WHERE id = $2", account.status, account.id)).await?;
        tx.signal(Signal::Account(account.id.clone()));
        call.audit_in(&account, if self.status == AccountStatus::Active { "Resumed" } else { "Suspended" });
        Ok(account)
    }
}
