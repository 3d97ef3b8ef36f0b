//! What only the holder of a widget token does.

use fos_core::account::Tier;
use fos_core::action::{Action, Call, Exposure, Risk, Spec};
use fos_core::identity::CredentialKind;
use fos_core::identity::link::{Link, Purpose};
use fos_core::{Access, AccountId, Error, MINUTE, PrincipalId, Result, Scope, Time, say};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// When the token ends. Any other kind is refused, so that a host soon notices an API token in its page.
fn token_end(scope: &Scope) -> Result<Time> {
    let credential = scope.credential();
    let end = credential.expires_at.filter(|_| credential.kind == CredentialKind::Embed);
    end.ok_or_else(|| Error::forbidden(say!("this-takes-a-token-from")))
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct DescribeEmbedSession {
    /// The account that the widget was placed for: the token's own, or its agency.
    account_id: AccountId,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct EmbedSessionDescription {
    pub user_id: PrincipalId,
    /// A span, since the browser's clock may be wrong.
    pub seconds_left: u64,
    pub allow_sign_in: bool,
}

impl Action for DescribeEmbedSession {
    const SPEC: Spec = Spec::new(
        "describeEmbedSession",
        Access::Member,
        Risk::Read,
        "Check that the calling widget token fits a widget, and say how long it has left.",
    );
    const EXPOSURE: Exposure = Exposure::INTERNAL;
    type Output = EmbedSessionDescription;

    async fn run(self, call: &mut Call) -> Result<EmbedSessionDescription> {
        let (scope, end) = (&call.scope, token_end(&call.scope)?);
        if !scope.lineage().any(|account| account.id == self.account_id && account.tier != Tier::Platform) {
            return Err(Error::forbidden(say!("this-token-belongs-to-another")));
        }
        Ok(EmbedSessionDescription {
            user_id: scope.actor().id.clone(),
            seconds_left: end.since(call.app.now()).as_secs(),
            allow_sign_in: !scope.is_kept_from(CreateEmbedSignIn::SPEC.name),
        })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CreateEmbedSignIn {}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SignInLink {
    pub url: String,
    pub expires_at: Time,
}

impl Action for CreateEmbedSignIn {
    const SPEC: Spec = Spec::new(
        "createEmbedSignIn",
        Access::Member,
        Risk::Write,
        "Get a single-use link that signs a widget's user in to the workspace. The host must have set allowSignIn.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::INTERNAL;
    type Output = SignInLink;

    async fn run(self, call: &mut Call) -> Result<SignInLink> {
        token_end(&call.scope)?;
        let (tx, scope) = (call.store.write().await?, &call.scope);
        let link = Link {
            principal_id: Some(scope.actor().id.clone()),
            ..Link::new(tx, Purpose::EmbedSignIn, scope.account_id(), 2 * MINUTE)
        };
        Ok(SignInLink { url: link.issue(tx).await?, expires_at: link.expires_at })
    }
}
