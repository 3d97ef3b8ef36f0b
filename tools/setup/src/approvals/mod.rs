//! Approvals for a model that has no chat of ours. It gets a link, at which a signed-in person answers.

mod actions;

use std::time::Duration;

use fos_core::action::{Proposal, Registry, Store};
use fos_core::identity::Caller;
use fos_core::storage::{BypassReason, Tx};
use fos_core::{AccountId, App, DAY, Error, HOUR, PrincipalId, Result, Role, Time, new_id, say, sql, stored_as_text};
use schemars::JsonSchema;
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub use actions::{AnswerApproval, Approval, Change, GetApproval};

const OPEN_FOR: Duration = HOUR;
/// For one token.
const MOST_OPEN: usize = 50;

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<GetApproval>().add::<AnswerApproval>();
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ApprovalStatus {
    Waiting,
    /// Approved, and being done. If it stays so, its outcome is unknown.
    Running,
    Approved,
    /// Approved, but not all of it was done. Each change says why.
    Failed,
    Declined,
    Expired,
}

stored_as_text!(ApprovalStatus);

#[derive(Deserialize)]
struct Row {
    id: String,
    account_id: AccountId,
    principal_id: PrincipalId,
    status: ApprovalStatus,
    sealed: String,
    open_until: Time,
}

/// Sealed, since it may hold what is said to a customer.
#[derive(Serialize, Deserialize)]
struct Asked {
    caller: Caller,
    token_name: String,
    role: Role,
    proposals: Vec<Proposal>,
    /// For each proposal that was tried, its output or why it was refused.
    outcomes: Vec<Result<Value, String>>,
}

impl Row {
    async fn find(tx: &mut Tx, account: &AccountId, id: &str) -> Result<(Self, Asked)> {
        let query = sql!("SELECT * FROM approvals WHERE account_id = $1 AND id = $2", account, id);
        let mut row: Self = tx.optional(query).await?.ok_or_else(|| Error::no_such("approval"))?;
        if row.status == ApprovalStatus::Waiting && row.open_until <= tx.now() {
            row.status = ApprovalStatus::Expired;
        }
        let asked = tx.app().vault().open(account, id, &row.sealed)?;
        Ok((row, serde_json::from_str(asked.expose_secret())?))
    }
}

impl Asked {
    fn seal(&self, app: &App, account: &AccountId, id: &str) -> Result<String> {
        app.vault().seal(account, id, &serde_json::to_string(self)?)
    }
}

/// Whether the token's maker lets a model write with it, where the risk class asks for no approval.
pub async fn writes_freely(store: &mut Store) -> Result<bool> {
    let query = sql!("SELECT mcp_writes FROM principals WHERE id = $1", store.scope().actor().id);
    store.read().await?.bypass(BypassReason::SignIn).one(query).await
}

/// Gives the approval's id. Asking again for the same, while it is open, gives the same.
pub async fn ask(app: &App, caller: &Caller, proposals: Vec<Proposal>) -> Result<String> {
    let mut store = Store::open(app, caller).await?;
    let (scope, subject) = (store.scope().clone(), app.vault().digest("approval", &serde_json::to_string(&proposals)?));
    let (account, actor, mut io) = (scope.account_id(), scope.actor(), store.io());
    let mut tx = io.write(&scope).await?;
    tx.lock(account).await?;
    let open = sql!(
        "SELECT id, subject FROM approvals
         WHERE principal_id = $1 AND account_id = $2 AND status = 'waiting' AND open_until > $3",
        actor.id,
        account,
        app.now()
    );
    let open: Vec<(String, String)> = tx.all(open).await?;
    if let Some((id, _)) = open.iter().find(|(_, asked)| *asked == subject) {
        return Ok(id.clone());
    }
    if open.len() >= MOST_OPEN {
        return Err(Error::conflict(say!("approvals-are-waiting-already-have", most = MOST_OPEN)));
    }
    let (id, token_name) = (new_id("apr"), actor.name.clone());
    let asked = Asked { caller: caller.clone(), token_name, role: actor.role, proposals, outcomes: Vec::new() };
    let insert = sql!(
        "INSERT INTO approvals (id, account_id, principal_id, subject, status, sealed, open_until, expires_at)
         VALUES ($1, $2, $3, $4, 'waiting', $5, $6, $7)",
        id,
        account,
        actor.id,
        subject,
        asked.seal(app, account, &id)?,
        app.now() + OPEN_FOR,
        app.now() + DAY
    );
    tx.execute(insert).await?;
    tx.commit().await.map(|()| id)
}
