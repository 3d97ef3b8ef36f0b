//! Changing a password, and asking for a reset.

use fos_core::action::{Action, Call, Done, Exposure, Reason, Risk, Secret, Spec};
use fos_core::identity::guesses::Guess;
use fos_core::identity::principal::User;
use fos_core::identity::reset::{self, Draft};
use fos_core::identity::{password, sessions};
use fos_core::{Access, App, Error, Result};
use schemars::JsonSchema;
use serde::Deserialize;

use super::profile::{is_recovering, own_user};
use crate::notify::Letter;
use crate::providers::Mailer;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ChangePassword {
    current_password: Option<Secret>,
    new_password: Secret,
}

impl Action for ChangePassword {
    const SPEC: Spec = Spec::new(
        "changePassword",
        Access::Member,
        Risk::Write,
        "Change your own password. Your other sign-ins and your reset links end.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::page("Change your password", Reason::SignIn, "/me");
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        let user = own_user(call).await?;
        let hash = password::hash("newPassword", self.new_password.expose()).await?;
        prove(call, &user, self.current_password.as_ref()).await?;
        sessions::replace_password(call.store.write().await?, &user, &hash, Some(&call.scope.credential().id)).await?;
        Ok(Done {})
    }
}

/// Asks for the password again, so that a browser left open is not enough. Call it before writing.
pub(super) async fn prove(call: &mut Call, user: &User, typed: Option<&Secret>) -> Result<()> {
    if is_recovering(call) {
        return Ok(());
    }
    let typed = typed.ok_or_else(|| Error::invalid("currentPassword", "This is required."))?;
    Guess::Password.count(&call.app, user).await?;
    let wrong = || Error::invalid("currentPassword", "That is not your password.");
    if !password::verify(typed.expose(), user.password_hash.as_deref()).await? {
        return Err(wrong());
    }
    let tx = call.store.write().await?;
    // A reset may have replaced it while it was being checked.
    User::by_id(tx, &user.id).await?.filter(|now| now.password_hash == user.password_hash).ok_or_else(wrong)?;
    Guess::Password.was_right(tx, user).await
}

/// Mails a reset link, if the address has a user and mail can reach them. It comes before any scope, so is no action.
pub async fn request_reset(app: &App, email: &str) -> Result<()> {
    let Some(Draft { mut tx, user, url }) = reset::draft(app, email).await? else {
        return Ok(());
    };
    if Mailer::find(&mut tx, &user.account_id).await?.is_none() {
        return Ok(());
    }
    let text = format!(
        "Open this link to choose a new password:\n\n{url}\n\n\
         It works once, for an hour. If you did not ask for it, ignore it: your password stays as it is."
    );
    let letter = Letter { to: user.email, subject: "Reset your {brand} password".to_owned(), text };
    letter.enqueue(None, std::time::Duration::ZERO, &mut tx, &user.account_id).await?;
    tx.commit().await
}
