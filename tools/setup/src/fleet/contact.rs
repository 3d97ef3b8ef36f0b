//! The address at which a client's first admin is invited.

use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Done, Exposure, Risk, Spec};
use fos_core::identity::link::Purpose;
use fos_core::storage::Tx;
use fos_core::{Access, AccountId, Error, Result, english, sql, text};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::deployment;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SetClientContact {
    account_id: AccountId,
    /// No mail is sent yet. An invitation to the address that this replaces stops working.
    #[schemars(title = "Admin's email", extend("format" = "email"))]
    email: Option<String>,
}

impl Action for SetClientContact {
    const SPEC: Spec = Spec::new(
        "setClientContact",
        Access::Manager,
        Risk::Write,
        "Set the address at which inviteClients invites a client's first admin. Leave it out to remove it.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure =
        Exposure::runs("Change whom a client's invitation goes to", Authors::Server).with_approval();
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        let (agency, tx) = (deployment::agency(&call.scope)?, call.store.write().await?);
        let client = Some(Account::find(tx, &call.scope, &self.account_id).await?).filter(|one| one.id != agency.id);
        let client = client.ok_or_else(|| Error::no_such("client"))?;
        let email = self.email.filter(|typed| !typed.trim().is_empty());
        let email = email.map(|typed| text::email("email", &typed)).transpose()?;
        let removed = sql!("DELETE FROM client_contacts WHERE account_id = $1 RETURNING email", client.id);
        if let Some(former) = tx.optional::<String>(removed).await?.filter(|former| Some(former) != email.as_ref()) {
            let withdraw = sql!(
                "DELETE FROM links WHERE account_id = $1 AND purpose = $2 AND subject = $3",
                client.id,
                Purpose::Invitation,
                former
            );
            tx.execute(withdraw).await?;
        }
        if let Some(email) = &email {
            add(tx, &client.id, email).await?;
        }
        call.audit_in(&client, email.unwrap_or_else(|| english!("removed").to_owned()));
        Ok(Done {})
    }
}

pub(super) async fn add(tx: &mut Tx, client: &AccountId, email: &str) -> Result<()> {
    tx.execute(sql!("INSERT INTO client_contacts (account_id, email) VALUES ($1, $2)", client, email)).await.map(drop)
}
