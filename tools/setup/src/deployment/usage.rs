//! How much each client uses a shared credential, and the agency's caps on that.

use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Done, Exposure, Risk, Spec};
use fos_core::{Access, AccountId, Error, Result, english, paging, say, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::state::{self, terms};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SetUsageCap {
    slug: String,
    /// One client. If left out, the cap is for each client that has none of its own.
    account_id: Option<AccountId>,
    /// Leave it empty to remove the cap.
    #[schemars(title = "Uses in a month")]
    monthly_operations: Option<u32>,
}

impl Action for SetUsageCap {
    const SPEC: Spec = Spec::new(
        "setUsageCap",
        Access::Manager,
        Risk::Write,
        "Limit how many times, such as AI replies or messages, a client may use the agency's shared module in a UTC month. It counts no money.",
    );
    const EXPOSURE: Exposure =
        Exposure::runs("Limit a client's use of a shared module", Authors::Server).with_approval();
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        let (agency, tx) = (super::agency(&call.scope)?, call.store.write().await?);
        let account = Account::find(tx, &call.scope, self.account_id.as_ref().unwrap_or(&agency.id)).await?;
        let name = state::manifest(&call.app, &self.slug)?.name.clone();
        tx.execute(sql!("DELETE FROM usage_caps WHERE account_id = $1 AND slug = $2", account.id, self.slug)).await?;
        if let Some(cap) = self.monthly_operations {
            let insert = sql!(
                "INSERT INTO usage_caps (account_id, slug, monthly_operations) VALUES ($1, $2, $3)",
                account.id,
                self.slug,
                i64::from(cap)
            );
            tx.execute(insert).await?;
        }
        let cap = self.monthly_operations.map_or(english!("no-cap").to_owned(), |cap| english!("cap-a-month", cap));
        call.audit_in(&account, format!("{name}: {cap}"));
        Ok(Done {})
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListSharedUsage {
    slug: String,
    /// As in 2026-12. This month if left out.
    month: Option<String>,
    /// Part of a client's name.
    search: Option<String>,
    cursor: Option<String>,
    /// From 1 to 500; 50 if left out.
    limit: Option<usize>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SharedUsage {
    pub month: String,
    /// For each client that has no cap of its own.
    pub default_cap: Option<u32>,
    /// The heaviest users first.
    pub clients: Vec<ClientUsage>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next_cursor: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ClientUsage {
    pub id: AccountId,
    pub name: String,
    pub operations: u64,
    pub own_cap: Option<u32>,
}

impl Action for ListSharedUsage {
    const SPEC: Spec = Spec::new(
        "listSharedUsage",
        Access::Manager,
        Risk::Read,
        "How many operations each client ran on the agency's shared credential in a month, and their caps.",
    );
    const EXPOSURE: Exposure = Exposure::runs("See clients' use of a shared module", Authors::Server);
    type Output = SharedUsage;

    async fn run(self, call: &mut Call) -> Result<SharedUsage> {
        let (agency, size) = (super::agency(&call.scope)?, paging::size(self.limit)?);
        let slug = &state::manifest(&call.app, &self.slug)?.slug;
        let month = self.month.unwrap_or_else(|| call.app.now().month());
        if format!("{month}-01").parse::<jiff::civil::Date>().is_err() {
            return Err(Error::invalid("month", say!("enter-a-year-and-a-month")));
        }
        let skipped =
            self.cursor.map_or(Ok(0), |cursor| cursor.parse::<u32>()).map_err(|_| paging::bad_cursor())? as usize;
        let query = sql!(
            "SELECT a.id, a.name, COALESCE(u.operations, 0) AS operations, c.monthly_operations AS own_cap
             FROM accounts a
             LEFT JOIN shared_usage u ON u.account_id = a.id AND u.slug = $1 AND u.month = $2
             LEFT JOIN usage_caps c ON c.account_id = a.id AND c.slug = $1
             WHERE a.parent_id = $3 AND (u.operations > 0
                 OR EXISTS (SELECT 1 FROM entitlements e WHERE e.account_id = a.id AND e.slug = $1) AND EXISTS
                 (SELECT 1 FROM deployments d WHERE d.account_id = $3 AND d.slug = $1 AND",
            slug,
            month,
            agency.id
        )
        .then(terms::covers())
        .then(sql!("))"))
        .and(state::name_holds(self.search.as_deref())?)
        .then(sql!("ORDER BY 3 DESC, a.name_key, a.id LIMIT $1 OFFSET $2", size + 1, skipped));
        let tx = call.store.read().await?;
        let mut clients: Vec<ClientUsage> = tx.all(query).await?;
        let next_cursor = paging::cut(&mut clients, size, |_| (skipped + size).to_string());
        let default =
            sql!("SELECT monthly_operations FROM usage_caps WHERE account_id = $1 AND slug = $2", agency.id, slug);
        Ok(SharedUsage { month, default_cap: tx.optional(default).await?, clients, next_cursor })
    }
}
