//! Changing a user's role, and removing a user.

use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Done, Exposure, Preview, Risk, Spec};
use fos_core::identity::link::Purpose;
use fos_core::identity::principal::User;
use fos_core::identity::sessions;
use fos_core::signals::Signal;
use fos_core::storage::{Sql, Tx};
use fos_core::{Access, Error, PrincipalId, Result, Role, english, say, sql};
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SetUserRole {
    user_id: PrincipalId,
    /// An admin who becomes a member loses the API tokens, invitations and links that they made.
    role: Role,
}

impl Action for SetUserRole {
    const SPEC: Spec =
        Spec::new("setUserRole", Access::Admin, Risk::Confirm, "Change a user's role.").changes_sign_in();
    const EXPOSURE: Exposure = Exposure::runs("Change someone's role", Authors::Server);
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        let tx = call.store.write().await?;
        let (user, home) = super::hold_user(tx, &call.scope, &self.user_id).await?;
        super::check_role(self.role, &home)?;
        change_role(tx, &user, self.role).await?;
        call.audit_in(
            &home,
            english!(
                "handle-from-label-to-other",
                handle = user.handle(),
                label = user.role.label(),
                other_label = self.role.label()
            ),
        );
        Ok(Done {})
    }
}

pub(crate) async fn change_role(tx: &mut Tx, user: &User, role: Role) -> Result<()> {
    if !role.is_admin() {
        keep_an_admin(tx, user).await?;
    }
    tx.execute(sql!("UPDATE principals SET role = $1 WHERE id = $2", role, user.id)).await?;
    if role.is_admin() {
        user.replace_grants(tx, &[]).await?;
    } else {
        tx.execute(sql!("DELETE FROM principals WHERE maker_id = $1", user.id)).await?;
        let made = sql!("DELETE FROM links WHERE principal_id = $1 AND purpose NOT IN", user.id);
        tx.execute(made.then(Sql::list(Purpose::ADMITTING.into_iter().chain(Purpose::OF_A_HOLDER)))).await?;
    }
    tx.signal(Signal::Account(user.account_id.clone()));
    Ok(())
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct RemoveUser {
    user_id: PrincipalId,
}

impl RemoveUser {
    async fn plan(&self, call: &mut Call) -> Result<(User, Account)> {
        let tx = call.store.write().await?;
        let (user, home) = super::hold_user(tx, &call.scope, &self.user_id).await?;
        keep_an_admin(tx, &user).await?;
        Ok((user, home))
    }
}

impl Action for RemoveUser {
    const SPEC: Spec = Spec::new(
        "removeUser",
        Access::Admin,
        Risk::Confirm,
        "Remove a user, with their conversations and the tokens, invitations and links that they made.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::runs("Remove someone", Authors::Server);
    type Output = Done;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (user, _) = self.plan(call).await?;
        let made = sql!("SELECT name FROM principals WHERE maker_id = $1 ORDER BY id", user.id);
        let tokens: Vec<String> = call.store.write().await?.all(made).await?;
        Ok(Preview::new(say!("remove-this-person"))
            .with(say!("name"), user.name)
            .with(say!("email"), user.email)
            .with(say!("effect"), say!("they-are-signed-out-at-once"))
            .with(say!("api-tokens-that-stop-working"), tokens.join("\n")))
    }

    async fn run(self, call: &mut Call) -> Result<Done> {
        let (user, home) = self.plan(call).await?;
        let tx = call.store.write().await?;
        sessions::end(tx, &home.id, sql!("principal_id = $1", user.id)).await?;
        tx.execute(sql!("DELETE FROM principals WHERE id = $1", user.id)).await?;
        call.audit_in(&home, format!("{} ({})", user.name, user.handle()));
        Ok(Done {})
    }
}

/// The account must be held, or two admins could each count on the other. Only those with an address count,
/// since neither a token nor a host's user without one can sign in by themselves.
async fn keep_an_admin(tx: &mut Tx, leaving: &User) -> Result<()> {
    let another = sql!(
        "SELECT 1 FROM principals WHERE account_id = $1 AND email IS NOT NULL AND role = $2 AND id <> $3 LIMIT 1",
        leaving.account_id,
        leaving.role,
        leaving.id
    );
    if leaving.role.is_admin() && !leaving.email.is_empty() && !tx.exists(another).await? {
        return Err(Error::conflict(say!("this-is-the-accounts-last")));
    }
    Ok(())
}
