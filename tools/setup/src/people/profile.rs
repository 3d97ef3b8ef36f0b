//! The caller's own user.

use fos_core::action::{Action, Authors, Call, Done, Exposure, Risk, Spec};
use fos_core::identity::person;
use fos_core::identity::principal::User;
use fos_core::identity::totp;
use fos_core::storage::BypassReason;
use fos_core::{Access, Error, PrincipalId, Result, Role, english, language, say, sql, text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Leaves no transaction open. It works at home alone, so that no client's audit log tells of it.
pub(crate) async fn own_user(call: &mut Call) -> Result<User> {
    let actor = call.scope.actor();
    let user = User::by_id(&mut *call.store.io().read(&call.scope).await?, &actor.id).await?;
    let user = user.ok_or_else(|| Error::forbidden(say!("this-is-for-people-who")))?;
    if actor.home != *call.scope.account_id() {
        return Err(Error::forbidden(say!("do-this-in-your-own")));
    }
    Ok(user)
}

/// As [`own_user`], for whoever holds their password and second factor.
pub(super) async fn own_holder(call: &mut Call) -> Result<User> {
    let user = own_user(call).await?;
    person::own_holder(&mut *call.store.io().read(&call.scope).await?, &call.scope, &user).await
}

pub(super) fn is_recovering(call: &Call) -> bool {
    call.scope.credential().is_recovering(call.app.now())
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GetProfile {}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Profile {
    pub id: PrincipalId,
    pub name: String,
    pub email: String,
    pub role: Role,
    /// Left out if they have not chosen one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub language: Option<String>,
    /// Whether two-step sign-in is on.
    pub totp: bool,
    pub recovery_codes_left: usize,
    /// Whether this is a fresh session from the operator's link, which is asked for no password or code.
    pub recovering: bool,
}

impl Action for GetProfile {
    const SPEC: Spec = Spec::new("getProfile", Access::Member, Risk::Read, "Your own name, address and role.");
    const EXPOSURE: Exposure = Exposure::runs("See your profile", Authors::Server);
    type Output = Profile;

    async fn run(self, call: &mut Call) -> Result<Profile> {
        let user = own_user(call).await?;
        let holder = user.holder(call.store.read().await?).await?;
        let codes = totp::recovery_codes_left(call.store.read().await?, &holder).await?;
        let language = call
            .store
            .read()
            .await?
            .bypass(BypassReason::SignIn)
            .one(sql!("SELECT language FROM principals WHERE id = $1", user.id))
            .await?;
        Ok(Profile {
            language,
            id: user.id,
            name: user.name,
            email: user.email,
            role: user.role,
            totp: codes.is_some(),
            recovery_codes_left: codes.unwrap_or_default(),
            recovering: is_recovering(call),
        })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct UpdateProfile {
    name: Option<String>,
    /// Such as en or pt-BR. Leave it empty for your browser's language.
    language: Option<String>,
}

impl Action for UpdateProfile {
    const SPEC: Spec = Spec::new("updateProfile", Access::Member, Risk::Write, "Change your own name or language.");
    const EXPOSURE: Exposure = Exposure::runs("Change your name or language", Authors::Server);
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        let user = own_user(call).await?;
        let name = text::name("name", self.name.as_ref().unwrap_or(&user.name))?;
        call.store.write().await?.execute(sql!("UPDATE principals SET name = $1 WHERE id = $2", name, user.id)).await?;
        if let Some(typed) = self.language {
            let update = sql!("UPDATE principals SET language = $1 WHERE id = $2", language::choice(&typed)?, user.id);
            call.store.write().await?.execute(update).await?;
        }
        call.audit(if self.name.is_some() {
            english!("now-called-name", name)
        } else {
            english!("language").to_owned()
        });
        Ok(Done {})
    }
}
