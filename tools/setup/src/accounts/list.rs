use std::collections::{BTreeSet, HashMap};

use fos_core::account::{Account, AccountStatus, Tier};
use fos_core::action::{Action, Authors, Call, DrawRows, Exposure, Reader, Risk, Row, Rows, Spec};
use fos_core::storage::{Sql, Tx};
use fos_core::{Access, AccountId, Result, Scope, paging, sql, wording};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::state;
use crate::state::Paying;
use crate::state::{AccountModules, Tally};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ListAccounts {
    /// Part of a name, in any case.
    search: Option<String>,
    /// Finds the accounts below the active one that have this external id.
    external_id: Option<String>,
    /// Only this account.
    account_id: Option<AccountId>,
    tier: Option<Tier>,
    status: Option<AccountStatus>,

    paying: Option<Paying>,
    cursor: Option<String>,
    /// From 1 to 500; 50 if left out.
    limit: Option<usize>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct AccountPage {
    pub accounts: Vec<AccountRow>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next_cursor: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct AccountRow {
    #[serde(flatten)]
    pub account: Account,
    /// Left out where the parent is above the active account.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parent_name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub plan_id: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub plan_name: Option<String>,
    /// Left out where nothing was bought, and for a member.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub paying: Option<Paying>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub blueprint_name: Option<String>,
    /// The modules granted to it directly.
    pub entitlements: Vec<String>,
    #[serde(flatten)]
    pub tally: Tally,
}

impl AccountPage {
    fn draw(self, reader: &Reader<'_>) -> Rows {
        let say = |wording| reader.locale.say(&wording);
        let below = self.accounts.into_iter().filter(|row| row.account.id != *reader.account);
        let rows = below.map(|AccountRow { account, plan_name, tally, paying, .. }| {
            let is_suspended = account.status == AccountStatus::Suspended;
            Row::new(account.name, format!("/a/{}", account.id))
                .with(say(if is_suspended { wording!("row-suspended") } else { tally.wording() }))
                .with(plan_name.unwrap_or_default())
                .with(paying.map_or("", Paying::label))
        });
        Rows::new(say(wording!("rows-accounts")), rows, self.next_cursor.is_some(), reader.path("accounts"))
    }
}

impl Action for ListAccounts {
    const SPEC: Spec = Spec::new(
        "listAccounts",
        Access::Member,
        Risk::Read,
        "Find clients or agencies by name, with their ids, plans and modules.",
    )
    .tool();
    const EXPOSURE: Exposure = Exposure::runs("List accounts", Authors::Server);
    const ROWS: Option<DrawRows<AccountPage>> = Some(AccountPage::draw);
    type Output = AccountPage;

    async fn run(self, call: &mut Call) -> Result<AccountPage> {
        let size = paging::size(self.limit)?;
        let active = call.scope.account_id();
        let matching = sql!("SELECT a.* FROM accounts a WHERE 1 = 1")
            .and(state::name_holds(self.search.as_deref())?)
            .and(self.external_id.map(|id| sql!("a.external_id = $1 AND a.id <> $2", id.trim(), active)))
            .and(self.account_id.map(|id| sql!("a.id = $1", id)))
            .and(self.tier.map(|tier| sql!("a.tier = $1", tier)))
            .and(self.status.map(|status| sql!("a.status = $1", status)))
            .and(self.paying.filter(|_| call.scope.role().is_admin()).map(Paying::holds))
            .and(self.cursor.as_deref().map(paging::after_account).transpose()?);
        let seen = matching.clone().and(Some(call.scope.sees_account()));
        let first = |query: Sql| query.then(sql!("ORDER BY a.name_key, a.id LIMIT $1", size + 1));
        // Asked for apart from their parent, children come in order from an index, however many there are.
        let query = if call.scope.account().tier == Tier::Platform && self.tier != Some(Tier::Agency) {
            first(seen)
        } else {
            let children = first(matching.and(Some(call.scope.sees_child())));
            let both = seen.then(sql!("AND a.id = $1 UNION ALL SELECT * FROM (", active)).then(children);
            first(sql!("SELECT * FROM (").then(both).then(sql!(") children) a")))
        };
        let tx = call.store.read().await?;
        let mut accounts: Vec<Account> = tx.all(query).await?;
        let next_cursor = paging::cut(&mut accounts, size, paging::account_cursor);
        Ok(AccountPage { accounts: rows(tx, &call.scope, accounts).await?, next_cursor })
    }
}

async fn rows(tx: &mut Tx, scope: &Scope, accounts: Vec<Account>) -> Result<Vec<AccountRow>> {
    let account_modules = AccountModules::load(tx, &accounts).await?;
    let parents = Sql::list(accounts.iter().filter_map(|account| account.parent_id.as_ref()).collect::<BTreeSet<_>>());
    let query = sql!("SELECT a.id, a.name FROM accounts a WHERE a.id IN").then(parents).and(Some(scope.sees_account()));
    let names: HashMap<AccountId, String> = tx.all(query).await?.into_iter().collect();
    let plans = crate::plans::of_accounts(tx, accounts.iter().map(|account| &account.id).collect()).await?;
    let ids = accounts.iter().map(|account| &account.id).filter(|_| scope.role().is_admin());
    let paying = Paying::of(tx, ids.collect()).await?;
    let row = |account: Account| AccountRow {
        paying: paying.get(&account.id).copied(),
        blueprint_name: account_modules.blueprint(&account).map(|it| it.name.clone()),
        parent_name: account.parent_id.as_ref().and_then(|parent| names.get(parent)).cloned(),
        plan_id: plans.get(&account.id).map(|(id, _)| id.clone()),
        plan_name: plans.get(&account.id).map(|(_, name)| name.clone()),
        entitlements: account_modules.granted(&account),
        tally: account_modules.tally(&account),
        account,
    };
    Ok(accounts.into_iter().map(row).collect())
}
