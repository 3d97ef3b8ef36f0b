use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Done, Exposure, Preview, Risk, Spec};
use fos_core::language::Wording;
use fos_core::signals::Signal;
use fos_core::storage::Tx;
use fos_core::storage::variant_name;
use fos_core::{Access, AccountId, Error, Result, Scope, english, files, say, sql, text, wording};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::state;
use crate::state::subscription::Subscription;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct DeleteAccount {
    account_id: AccountId,
    /// Type the account's name, to show that you mean this one.
    name: String,
}

impl DeleteAccount {
    /// The account, and what goes with it.
    async fn find(&self, tx: &mut Tx, scope: &Scope) -> Result<(Account, Vec<Wording>)> {
        let account = state::managed_account(tx, scope, &self.account_id).await?;
        if account.id == *scope.account_id() {
            return Err(Error::forbidden(say!("the-active-account-cannot-be-deleted")));
        }
        let counts = sql!(
            "WITH doomed AS (SELECT id FROM accounts WHERE id = $1 OR parent_id = $1)
             SELECT (SELECT COUNT(*) - 1 FROM doomed),
                    (SELECT COUNT(*) FROM principals WHERE kind = 'user' AND account_id IN (SELECT id FROM doomed)),
                    (SELECT COUNT(*) FROM principals WHERE kind = 'token' AND account_id IN (SELECT id FROM doomed))",
            account.id
        );
        let (clients, users, tokens): (i64, i64, i64) = tx.one(counts).await?;
        let parts = [
            (clients, wording!("count-client")),
            (users, wording!("count-user")),
            (tokens, wording!("count-api-token")),
        ];
        let parts = parts.into_iter().filter(|(number, _)| *number > 0);
        Ok((account, parts.map(|(number, counted)| counted.with("count", number)).collect()))
    }
}

fn listed(counts: &[Wording]) -> String {
    text::list(counts.iter().map(Wording::to_string))
}

impl Action for DeleteAccount {
    const SPEC: Spec = Spec::new(
        "deleteAccount",
        Access::Manager,
        Risk::Confirm,
        "Delete an account below the active one for good, with its clients and all their data. Audit rows stay.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Delete an account", Authors::Server);
    type Output = Done;

    /// The name is not checked yet, since it is typed beneath this preview.
    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (account, with) = self.find(call.store.read().await?, &call.scope).await?;
        let paying = Subscription::current(call.store.read().await?, &account.id).await?;
        let tx = call.store.read().await?;
        let (is_buying, payers) = (
            !Subscription::unfinished(tx, &account.id).await?.is_empty(),
            state::payers::count(tx, &account.id, None).await?,
        );
        let orphans = say!("of-them-pay-its-own", payers);
        Ok(Preview::new(say!("delete-this-account", tier = variant_name(&account.tier)))
            .with(say!("account"), account.name)
            .with(say!("goes-with-it"), listed(&with))
            .with(say!("its-subscription"), paying.map_or("", |_| say!("is-cancelled")))
            .with(say!("its-open-payment-page"), if is_buying { say!("is-closed-if-it-was") } else { "" })
            .with(say!("its-clients"), if payers > 0 { orphans } else { String::new() })
            .with(say!("effect"), say!("its-modules-keys-and-conversations")))
    }

    async fn run(self, call: &mut Call) -> Result<Done> {
        let tx = call.store.write().await?;
        let (account, with) = self.find(tx, &call.scope).await?;
        if text::name("name", &self.name)? != account.name {
            return Err(Error::invalid("name", say!("this-is-not-the-accounts")));
        }
        tx.lock(&account.id).await?;
        crate::billing::cancel_all(tx, &account).await?;
        // Foreign keys take its clients, and every row of theirs.
        if tx.execute(sql!("DELETE FROM accounts WHERE id = $1", account.id)).await? == 0 {
            return Err(Error::no_such("account"));
        }
        files::tidy_soon(tx, call.scope.account_id()).await?;
        tx.signal(Signal::Account(account.id.clone()));
        if let Some(parent) = &account.parent_id {
            tx.signal(Signal::Children(parent.clone()));
        }
        call.audit_in(
            &account,
            if with.is_empty() {
                english!("deleted").to_owned()
            } else {
                english!("deleted-with-with", with = listed(&with))
            },
        );
        Ok(Done {})
    }
}
