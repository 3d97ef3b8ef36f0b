//! The clients that an agency member may enter.

use std::collections::BTreeSet;

use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Done, Exposure, Risk, Spec};
use fos_core::signals::Signal;
use fos_core::storage::{Sql, Tx};
use fos_core::{Access, AccountId, Error, PrincipalId, Result, Role, english, in_english, say, sql, text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const MOST_GRANTS: usize = 10_000;

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
pub struct Grant {
    pub id: AccountId,
    pub name: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SetUserGrants {
    user_id: PrincipalId,
    /// The whole list of the clients that they may enter.
    #[schemars(title = "Clients")]
    grants: Vec<AccountId>,
    /// Left out, it stays as it is.
    #[schemars(title = "They also see the agency's own inbox and contacts")]
    own_inbox: Option<bool>,
}

impl Action for SetUserGrants {
    const SPEC: Spec = Spec::new(
        "setUserGrants",
        Access::Manager,
        Risk::Confirm,
        "Replace the list of clients that an agency member may enter.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::runs("Change which clients someone may enter", Authors::Server);
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        let tx = call.store.write().await?;
        let (user, home) = super::hold_user(tx, &call.scope, &self.user_id).await?;
        let grants = check(tx, &home, user.role, &self.grants).await?;
        user.replace_grants(tx, &self.grants).await?;
        if let Some(is_granted) = self.own_inbox {
            user.set_own_inbox(tx, is_granted).await?;
        }
        tx.signal(Signal::Account(home.id.clone()));
        let clients = in_english(|| if grants.is_empty() { say!("no-clients").to_owned() } else { names(&grants) });
        let own = self.own_inbox.map_or("", |is_granted| {
            if is_granted { english!("and-the-agencys-own-inbox") } else { english!("not-the-agencys-own-inbox") }
        });
        call.audit_in(&home, format!("{}: {clients}{own}", user.handle()));
        Ok(Done {})
    }
}

/// Refuses grants for any role but an agency member's, and for any account but a client of `home`.
pub(super) async fn check(tx: &mut Tx, home: &Account, role: Role, ids: &[AccountId]) -> Result<Vec<Grant>> {
    let ids = BTreeSet::from_iter(ids);
    if role != Role::AgencyMember && !ids.is_empty() {
        return Err(Error::invalid("grants", say!("only-an-agency-member-is-given")));
    }
    if ids.len() > MOST_GRANTS {
        return Err(Error::invalid("grants", say!("name-at-most-clients", most = MOST_GRANTS)));
    }
    let query = sql!("SELECT id, name FROM accounts WHERE parent_id = $1 AND id IN", home.id);
    let grants: Vec<Grant> = tx.all(query.then(Sql::list(&ids)).then(sql!("ORDER BY name_key, id"))).await?;
    if grants.len() == ids.len() { Ok(grants) } else { Err(Error::no_such("client")) }
}

pub(super) fn names(grants: &[Grant]) -> String {
    text::list(grants.iter().map(|grant| &grant.name))
}
