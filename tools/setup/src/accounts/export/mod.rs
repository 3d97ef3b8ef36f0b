//! An account's data, to take elsewhere.

mod draft;
mod row;
mod tables;

use std::collections::BTreeMap;

use self::draft::Draft;
use fos_core::account::{Account, Tier};
use fos_core::action::{Action, Call, Download, Exposure, InJson, Reason, Risk, Spec};
use fos_core::storage::Sql;
use fos_core::{Access, AccountId, Result, Time, english, say, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;
pub use tables::{EXPORTED, Table, WITHHELD};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ExportAccount {
    /// The active account if left out.
    account_id: Option<AccountId>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Export {
    pub account_id: AccountId,
    pub exported_at: Time,
    /// A list of rows for each kind of data: `accounts`, `people`, `modules` and so on. Each of `attachments` has its
    /// `content` in base64.
    #[serde(flatten)]
    pub lists: BTreeMap<String, Vec<Value>>,
}

impl Action for ExportAccount {
    const SPEC: Spec = Spec::new(
        "exportAccount",
        Access::Admin,
        Risk::Read,
        "Export an account and those below it. It holds no secret and no concierge conversation.",
    );
    const EXPOSURE: Exposure = Exposure::page("Export the account", Reason::File, "settings");
    type Output = Export;

    const IS_DOWNLOAD: bool = true;

    async fn run(self, call: &mut Call) -> Result<Export> {
        self.download(call).await?.collect().await
    }

    /// The rows go to a temporary file first, so that no transaction waits for a slow reader.
    async fn download(self, call: &mut Call) -> Result<Download> {
        let (tx, scope) = (call.store.read().await?, &call.scope);
        let account = Account::find(tx, scope, self.account_id.as_ref().unwrap_or(scope.account_id())).await?;
        let (mut draft, mut accounts) = (Draft::start(&account.id, tx.now())?, 0);
        for table in EXPORTED {
            draft = tx.fold(query(table, &account), draft.begin(table)?, Draft::add).await?;
            if table.name == "accounts" {
                accounts = draft.rows_of_table();
            }
        }
        call.store.close();
        call.audit_in(&account, english!("exported-accounts", accounts = say!("count-account", count = accounts)));
        Ok(Download::new("application/json", None, draft.finish(&call.app).await?, InJson::Whole))
    }
}

fn query(table: &Table, account: &Account) -> Sql {
    let id = &account.id;
    let belongs = match (account.tier, table.name) {
        (Tier::Platform, _) => sql!("1 = 1"),
        (_, "accounts") => sql!("id = $1 OR parent_id = $1", id),
        // Audit rows outlive the clients that they name.
        (Tier::Agency, "audit") => sql!("agency_id = $1", id),
        _ => sql!("account_id IN (SELECT id FROM accounts WHERE id = $1 OR parent_id = $1)", id),
    };
    let select = sql!("SELECT").then(sql!(table.columns)).then(sql!("FROM")).then(sql!(table.name));
    select.then(sql!("WHERE")).then(belongs).then(sql!("ORDER BY 1, 2"))
}
