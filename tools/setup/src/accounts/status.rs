use fos_core::account::{Account, AccountStatus, Tier};
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::signals::Signal;
use fos_core::{Access, AccountId, Result, english, say, sql};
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
            Tier::Agency => say!("its-people-and-api-tokens-and"),
            _ => say!("its-people-and-api-tokens"),
        };
        let (title, effect) = match self.status {
            AccountStatus::Suspended => (say!("suspend-this-account"), say!("are-locked-out-at-once")),
            AccountStatus::Active => (say!("resume-this-account"), say!("can-enter-again")),
        };
        let tx = call.store.read().await?;
        let (pays, payers) =
            (Subscription::current(tx, &account.id).await?.is_some(), payers::count(tx, &account.id, None).await?);
        let money = [
            pays.then(|| say!("its-subscription-goes-on-and-it-cannot").to_owned()),
            (payers > 0).then(|| say!("of-its-clients-pay-it-through", payers)),
        ];
        let money: Vec<_> = money.into_iter().flatten().filter(|_| self.status == AccountStatus::Suspended).collect();
        Ok(Preview::new(title)
            .with(say!("account"), account.name)
            .with(say!("effect"), format!("{who} {effect}"))
            .with(say!("money-label"), money.join(" ")))
    }

    async fn run(self, call: &mut Call) -> Result<Account> {
        let tx = call.store.write().await?;
        let account =
            Account { status: self.status, ..state::managed_account(tx, &call.scope, &self.account_id).await? };
        tx.execute(sql!("UPDATE accounts SET status = $1 WHERE id = $2", account.status, account.id)).await?;
        tx.signal(Signal::Account(account.id.clone()));
        call.audit_in(
            &account,
            if self.status == AccountStatus::Active { english!("resumed") } else { english!("suspended") },
        );
        Ok(account)
    }
}
