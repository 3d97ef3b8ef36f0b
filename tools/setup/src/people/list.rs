use std::collections::HashMap;

use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::identity::link::Purpose;
use fos_core::storage::Tx;
use fos_core::{Access, AccountId, PrincipalId, Result, Role, Time, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Grant;
use crate::providers::Mailer;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListPeople {}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct People {
    pub users: Vec<UserRow>,
    /// Those not accepted yet, expired ones too.
    pub invitations: Vec<InvitationRow>,
    /// Whether an email module is live to carry invitations and password resets.
    pub can_email: bool,
}

impl People {
    /// Whether `removeUser` would refuse, since no other admin could sign in.
    pub fn is_last_admin(&self, user: &UserRow) -> bool {
        let counts = |user: &UserRow| user.role.is_admin() && !user.email.is_empty();
        counts(user) && !self.users.iter().any(|other| other.id != user.id && counts(other))
    }
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct UserRow {
    pub id: PrincipalId,
    pub name: String,
    /// Empty for a user whom a host made without one.
    pub email: String,
    pub role: Role,
    /// The clients that an agency member may enter.
    #[serde(default)]
    pub grants: Vec<Grant>,
    /// Whether an agency member sees the agency's own inbox and contacts.
    #[serde(default)]
    pub own_inbox: bool,
    /// Whether two-step sign-in is on.
    pub totp: bool,
    pub created_at: Time,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct InvitationRow {
    pub id: String,
    pub email: String,
    pub role: Role,
    pub grants: Vec<AccountId>,
    pub expires_at: Time,
    pub expired: bool,
    /// Why its email did not go out. The People page then has its link.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mail_problem: Option<String>,
}

/// What is stored with an invitation's link.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Details {
    role: Role,
    grants: Vec<AccountId>,
    mail_problem: Option<String>,
}

impl Action for ListPeople {
    const SPEC: Spec =
        Spec::new("listPeople", Access::Admin, Risk::Read, "List the active account's users and invitations.");
    const EXPOSURE: Exposure = Exposure::runs("List people and invitations", Authors::Others);
    type Output = People;

    async fn run(self, call: &mut Call) -> Result<People> {
        let (tx, account) = (call.store.read().await?, call.scope.account_id());
        Ok(People {
            users: users(tx, account).await?,
            invitations: invitations(tx, account).await?,
            can_email: Mailer::find(tx, account).await?.is_some(),
        })
    }
}

async fn users(tx: &mut Tx, account: &AccountId) -> Result<Vec<UserRow>> {
    let query = sql!(
        "SELECT p.id, p.name, COALESCE(p.email, '') AS email, p.role, p.created_at, p.own_inbox,
                COALESCE(f.confirmed, 0) AS totp
         FROM principals p LEFT JOIN second_factors f ON f.principal_id IN (p.id, p.person_id)
         WHERE p.account_id = $1 AND p.kind = 'user'",
        account
    );
    let mut users: Vec<UserRow> = tx.bypass(fos_core::storage::BypassReason::SignIn).all(query).await?;
    users.sort_by_cached_key(|user| (fos_core::text::fold(&user.name), user.id.clone()));
    // `CROSS JOIN` keeps SQLite to this order. It would otherwise start from every client.
    let granted = sql!(
        "SELECT g.principal_id, a.id, a.name FROM principals p CROSS JOIN grants g CROSS JOIN accounts a
         WHERE p.account_id = $1 AND g.principal_id = p.id AND a.id = g.account_id AND a.parent_id = $1
         ORDER BY a.name_key, a.id",
        account
    );
    let mut grants: HashMap<PrincipalId, Vec<Grant>> = HashMap::new();
    for (user, id, name) in tx.all::<(PrincipalId, AccountId, String)>(granted).await? {
        grants.entry(user).or_default().push(Grant { id, name });
    }
    Ok(users.into_iter().map(|user| UserRow { grants: grants.remove(&user.id).unwrap_or_default(), ..user }).collect())
}

async fn invitations(tx: &mut Tx, account: &AccountId) -> Result<Vec<InvitationRow>> {
    let query = sql!(
        "SELECT id, subject, details, expires_at FROM links WHERE account_id = $1 AND purpose = $2 ORDER BY subject",
        account,
        Purpose::Invitation
    );
    let rows: Vec<(String, String, Details, Time)> = tx.all(query).await?;
    let clients: Vec<AccountId> = if rows.iter().any(|(_, _, terms, _)| !terms.grants.is_empty()) {
        tx.all(sql!("SELECT id FROM accounts WHERE parent_id = $1", account)).await?
    } else {
        Vec::new()
    };
    let rows = rows.into_iter().map(|(id, email, Details { role, mut grants, mail_problem }, expires_at)| {
        // A client may have been deleted since.
        grants.retain(|client| clients.contains(client));
        InvitationRow { id, email, role, grants, expires_at, expired: expires_at <= tx.now(), mail_problem }
    });
    Ok(rows.collect())
}
