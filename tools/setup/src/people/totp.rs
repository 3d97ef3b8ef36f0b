//! Turning two-step sign-in on and off.

use fos_core::action::{Action, Call, Done, Exposure, Reason, Risk, Secret, Spec};
use fos_core::identity::guesses::Guess;
use fos_core::identity::principal::User;
use fos_core::identity::totp;
use fos_core::{Access, Error, Result, say};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::profile::{is_recovering, own_holder};
use crate::state::look;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct BeginTotp {
    current_password: Option<Secret>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct TotpKey {
    /// In base32, shown this once.
    pub secret: String,
    /// The same as an `otpauth:` address, for a QR code.
    pub uri: String,
}

impl Action for BeginTotp {
    const SPEC: Spec = Spec::new(
        "beginTotp",
        Access::Member,
        Risk::Write,
        "Make a key for your authenticator app. confirmTotp then turns two-step sign-in on.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::page("Turn on two-step sign-in", Reason::SignIn, "/me/totp");
    type Output = TotpKey;

    async fn run(self, call: &mut Call) -> Result<TotpKey> {
        let user = own_holder(call).await?;
        super::password::prove(call, &user, self.current_password.as_ref()).await?;
        let tx = call.store.write().await?;
        let issuer = look::name_for(tx, call.scope.account()).await?;
        let (secret, uri) = totp::begin(tx, &user, &issuer).await?;
        Ok(TotpKey { secret, uri })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ConfirmTotp {
    /// The six digits that your app shows.
    code: Secret,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct RecoveryCodes {
    /// Shown this once. Each stands in for the app one time.
    pub recovery_codes: Vec<String>,
}

impl Action for ConfirmTotp {
    const SPEC: Spec =
        Spec::new("confirmTotp", Access::Member, Risk::Write, "Turn two-step sign-in on, with a first code.")
            .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::INTERNAL;
    type Output = RecoveryCodes;

    async fn run(self, call: &mut Call) -> Result<RecoveryCodes> {
        let user = own_holder(call).await?;
        Guess::Code.count(&call.app, &user).await?;
        Ok(RecoveryCodes { recovery_codes: totp::confirm(call.store.write().await?, &user, self.code.expose()).await? })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DisableTotp {
    /// From your app, or a recovery code.
    code: Option<Secret>,
}

impl Action for DisableTotp {
    const SPEC: Spec =
        Spec::new("disableTotp", Access::Member, Risk::Write, "Turn two-step sign-in off.").changes_sign_in();
    const EXPOSURE: Exposure = Exposure::page("Turn off two-step sign-in", Reason::SignIn, "/me/totp");
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        let user = own_holder(call).await?;
        if !is_recovering(call) {
            prove(call, &user, &self.code.ok_or_else(|| Error::invalid("code", say!("this-is-required")))?).await?;
        }
        totp::turn_off(call.store.write().await?, &user).await?;
        Ok(Done {})
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ReplaceRecoveryCodes {
    /// From your app, or a recovery code.
    code: Secret,
}

impl Action for ReplaceRecoveryCodes {
    const SPEC: Spec = Spec::new(
        "replaceRecoveryCodes",
        Access::Member,
        Risk::Write,
        "Make new recovery codes. The old ones stop working.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::page("Make new recovery codes", Reason::SignIn, "/me/totp");
    type Output = RecoveryCodes;

    async fn run(self, call: &mut Call) -> Result<RecoveryCodes> {
        let user = own_holder(call).await?;
        prove(call, &user, &self.code).await?;
        Ok(RecoveryCodes { recovery_codes: totp::replace_recovery_codes(call.store.write().await?, &user).await? })
    }
}

async fn prove(call: &mut Call, user: &User, code: &Secret) -> Result<()> {
    Guess::Code.count(&call.app, user).await?;
    totp::spend_code(call.store.write().await?, user, code.expose()).await
}
