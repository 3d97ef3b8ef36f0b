//! Changing a password, and asking for a reset.

use fos_core::account::Account;
use fos_core::action::{Action, Call, Done, Exposure, Reason, Risk, Secret, Spec};
use fos_core::identity::guesses::Guess;
use fos_core::identity::person;
use fos_core::identity::principal::User;
use fos_core::identity::reset::{self};
use fos_core::identity::{password, sessions};
use fos_core::{Access, App, Error, Result, english, say};
use schemars::JsonSchema;
use serde::Deserialize;

use super::profile::{is_recovering, own_holder};
use crate::notify::Letter;
use crate::notify::mail::BRAND;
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
        let user = own_holder(call).await?;
        let hash = person::hash_for(&call.app, &user.email, "newPassword", self.new_password.expose()).await?;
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
    let typed = typed.ok_or_else(|| Error::invalid("currentPassword", say!("this-is-required")))?;
    Guess::Password.count(&call.app, user).await?;
    let wrong = || Error::invalid("currentPassword", say!("that-is-not-your-password"));
    if !password::verify(typed.expose(), user.password_hash.as_deref()).await? {
        return Err(wrong());
    }
    let tx = call.store.write().await?;
    // A reset may have replaced it while it was being checked.
    User::by_id(tx, &user.id).await?.filter(|now| now.password_hash == user.password_hash).ok_or_else(wrong)?;
    Guess::Password.was_right(tx, user).await
}

/// Mails a reset link for each of the address's sign-ins that mail can reach. It comes before any scope, so is no action.
pub async fn request_reset(app: &App, email: &str) -> Result<()> {
    let (mut tx, links) = reset::drafts(app, email).await?;
    let (is_one_of_several, mut is_sent) = (links.len() > 1, false);
    for (holder, url) in links {
        let home = Account::lineage(&mut tx, &holder.account_id).await?.pop();
        let Some(home) = home.zip(Mailer::find(&mut tx, &holder.account_id).await?).map(|(home, _)| home) else {
            continue;
        };
        let opening = match is_one_of_several {
            true => english!("open-this-link-to-choose-a-new", home = home.name),
            false => english!("open-this-link-to-choose-a").to_owned(),
        };
        let ending = english!("it-works-once-for-an-hour");
        let (subject, text) =
            (english!("reset-your-password", brand = BRAND), format!("{opening}\n\n{url}\n\n{ending}"));
        Letter { to: holder.email, subject, text }.enqueue_for_asker(&mut tx, &home.id).await?;
        is_sent = true;
    }
    if is_sent { tx.commit().await } else { Ok(()) }
}
