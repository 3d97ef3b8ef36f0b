//! What the accounts below have asked for, and granting or declining it.

use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Done, Exposure, Risk, Spec};
use fos_core::signals::Signal;
use fos_core::storage::{Sql, Tx};
use fos_core::{Access, AccountId, Error, Result, Time, english, say, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::accounts::entitlements;
use crate::state::{AccountModules, Listings, names};

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ModuleRequest {
    pub account_id: AccountId,
    pub account_name: String,
    pub slug: String,
    /// The module's.
    #[serde(default)]
    pub name: String,
    pub requested_by: String,
    pub requested_at: Time,
    /// The agency has to get the module itself before it can grant it.
    #[serde(default)]
    pub unavailable: bool,
}

/// Oldest first. A request is over once its account is entitled, however that came about, or its module is hidden.
async fn open_requests(tx: &mut Tx, parent: &Account, only: Option<Sql>) -> Result<Vec<ModuleRequest>> {
    let query = sql!(
        "SELECT r.*, a.name AS account_name FROM module_requests r JOIN accounts a ON a.id = r.account_id
         WHERE r.asked_of = $1 AND r.declined_at IS NULL AND NOT (
             EXISTS (SELECT 1 FROM entitlements e WHERE e.account_id = a.id AND e.slug = r.slug)
             AND (a.tier = 'agency'
                  OR EXISTS (SELECT 1 FROM entitlements e WHERE e.account_id = $1 AND e.slug = r.slug)))",
        parent.id
    );
    let requests: Vec<ModuleRequest> = tx.all(query.and(only).then(sql!("ORDER BY r.requested_at, a.id"))).await?;
    if requests.is_empty() {
        return Ok(requests);
    }
    let listings = Listings::load(tx).await?;
    let offered = requests.into_iter().filter(|request| !listings.of(&request.slug).hidden);
    let held = AccountModules::load(tx, std::slice::from_ref(parent)).await?;
    Ok(offered
        .map(|request| ModuleRequest {
            unavailable: !held.is_entitled(parent, &request.slug),
            name: names(tx.app(), [&request.slug]),
            ..request
        })
        .collect())
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListModuleRequests {}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct ModuleRequests {
    pub requests: Vec<ModuleRequest>,
}

impl Action for ListModuleRequests {
    const SPEC: Spec = Spec::new(
        "listModuleRequests",
        Access::Manager,
        Risk::Read,
        "List the modules that the accounts directly below the active one are waiting for.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List requests for modules", Authors::Others);
    type Output = ModuleRequests;

    async fn run(self, call: &mut Call) -> Result<ModuleRequests> {
        Ok(ModuleRequests { requests: open_requests(call.store.read().await?, call.scope.account(), None).await? })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct AnswerModuleRequest {
    account_id: AccountId,
    slug: String,
    answer: Answer,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Answer {
    Grant,
    Decline,
}

impl Action for AnswerModuleRequest {
    const SPEC: Spec = Spec::new(
        "answerModuleRequest",
        Access::Manager,
        Risk::Confirm,
        "Grant or decline a request of an account directly below the active one.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Answer a request for a module", Authors::Server);
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        let (tx, parent) = (call.store.write().await?, call.scope.account());
        let account = Account::find(tx, &call.scope, &self.account_id).await?;
        tx.lock(&account.id).await?;
        let this = sql!("account_id = $1 AND slug = $2", account.id, self.slug);
        let request = open_requests(tx, parent, Some(this.clone())).await?.pop();
        let name = request.ok_or_else(|| Error::no_such("open request"))?.name;
        let verb = match self.answer {
            Answer::Decline => {
                tx.execute(sql!("UPDATE module_requests SET declined_at = $1 WHERE", tx.now()).then(this)).await?;
                english!("declined")
            }
            Answer::Grant => {
                if !AccountModules::of(tx, parent).await?.is_entitled(parent, &self.slug) {
                    return Err(Error::forbidden(say!("this-agency-does-not-have", name)));
                }
                entitlements::grant(tx, &account.id, &[self.slug.clone()].into()).await?;
                english!("granted")
            }
        };
        tx.signal(Signal::Account(account.id.clone()));
        let name = call.app.catalog().get(&self.slug).map_or(name, |manifest| manifest.name.clone());
        call.audit_in(&account, format!("{verb} {name}"));
        Ok(Done {})
    }
}
