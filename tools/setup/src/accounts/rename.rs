use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::signals::Signal;
use fos_core::{Access, AccountId, Result, english, say, sql, text};
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct RenameAccount {
    /// The active account if left out.
    account_id: Option<AccountId>,
    name: String,
}

impl Action for RenameAccount {
    const SPEC: Spec =
        Spec::new("renameAccount", Access::Admin, Risk::Write, "Rename the active account, or one below it.");
    const EXPOSURE: Exposure = Exposure::runs("Rename an account", Authors::Server);
    type Output = Account;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (tx, scope) = (call.store.read().await?, &call.scope);
        let before = Account::find(tx, scope, self.account_id.as_ref().unwrap_or(scope.account_id())).await?;
        Ok(Preview::new(Self::EXPOSURE.title)
            .with(say!("from"), before.name)
            .with(say!("to"), text::name("name", &self.name)?))
    }

    async fn run(self, call: &mut Call) -> Result<Account> {
        let (tx, scope) = (call.store.write().await?, &call.scope);
        let before = Account::find(tx, scope, self.account_id.as_ref().unwrap_or(scope.account_id())).await?;
        let account = Account { name: text::name("name", &self.name)?, ..before.clone() };
        let (name, key) = (&account.name, text::fold(&account.name));
        tx.execute(sql!("UPDATE accounts SET name = $1, name_key = $2 WHERE id = $3", name, key, account.id)).await?;
        crate::state::note_named_by_others(
            tx,
            &account.id,
            !scope.manages(&account) || super::named::is_a_sentence(name),
        )
        .await?;
        tx.signal(Signal::Account(account.id.clone()));
        call.audit_in(&account, english!("was-before", before = before.name));
        Ok(account)
    }
}
