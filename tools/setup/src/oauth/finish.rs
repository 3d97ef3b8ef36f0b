//! The way back from the provider: from a code, or a refresh token got elsewhere, to a module's state.

use fos_catalog::{Cause, Engine, Fault, Manifest, Oauth, Proof, SignIn, Tokens, Values};
use fos_core::action::{Action, Call, Exposure, Risk, Secret, Spec};
use fos_core::audit::Outcome;
use fos_core::identity::link::Link;
use fos_core::{Access, AccountId, Error, PrincipalId, Result, say};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::choice::{self, Found};
use super::start::{self, Attempt};
use crate::changes::verdict::replace_connection;
use crate::providers::{Grant, Registered, oauth_apps};
use crate::state::{Module, ModuleState};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CompleteOauth {
    /// As given to beginOauth.
    browser: Secret,
    /// From the provider, which sends this or `error`.
    code: Option<Secret>,
    error: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct OauthOutcome {
    pub account_id: AccountId,
    /// Who made the link.
    pub maker_id: PrincipalId,
    pub slug: String,
    pub name: String,
    pub popup: bool,
    /// Set if this sign-in did not make the module live.
    pub cause: Option<Cause>,
    /// What is wrong or, with no cause, whose provider account was connected.
    pub message: String,
    /// Set where nothing is connected yet, since there are several to choose from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub choice: Option<OauthChoice>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct OauthChoice {
    /// The link that calls chooseOauthAccount.
    pub state: String,
    pub options: Vec<String>,
}

impl OauthOutcome {
    pub(super) fn of(
        call: &mut Call,
        manifest: &Manifest,
        attempt: &Attempt,
        outcome: Result<ModuleState, Fault>,
    ) -> Self {
        let (cause, message) = match outcome {
            Ok(state) => (state.cause, state.message.or(state.proof).unwrap_or_default()),
            Err(fault) => {
                call.audit_as(Outcome::Refused, format!("{}: {}", manifest.name, fault.message));
                (Some(fault.cause), fos_core::translate(&fault.message))
            }
        };
        Self {
            account_id: call.scope.account_id().clone(),
            maker_id: call.scope.actor().id.clone(),
            slug: manifest.slug.clone(),
            name: manifest.name.clone(),
            popup: attempt.popup,
            cause,
            message,
            choice: None,
        }
    }
}

impl Action for CompleteOauth {
    const SPEC: Spec = Spec::new(
        "completeOauth",
        Access::Admin,
        Risk::Write,
        "Take the provider's answer to a sign-in, which spends its state. Only the callback page can call it.",
    );
    const EXPOSURE: Exposure = Exposure::internal("Come back from signing in at a provider");
    type Output = OauthOutcome;

    async fn run(self, call: &mut Call) -> Result<OauthOutcome> {
        let (app, account) = (call.app.clone(), call.scope.account_id().clone());
        let (state, attempt) = start::spend_state(call, &self.browser).await?;
        let (manifest, oauth) = super::module(&app, &attempt.slug)?;
        let registered =
            Registered::issuer(call.store.read().await?, &account, &manifest.slug, &attempt.client_id).await?;
        let (redirect_url, verifier) = (app.url(super::CALLBACK_PATH), start::verifier(&app, &state));
        let engine = call.engine();
        let found = async {
            let code = self.code.filter(|_| self.error.is_none());
            let (code, registered) =
                (code.ok_or_else(|| oauth.refusal(self.error.as_deref().unwrap_or_default()))?, registered?);
            let sign_in = SignIn {
                manifest: super::app_of(manifest),
                app: &registered.values,
                redirect_url: &redirect_url,
                verifier: &verifier,
            };
            let (tokens, accounts) = match &manifest.connect {
                Some(connect) => engine.find_accounts(connect, &sign_in, code.expose()).await?,
                None => (engine.redeem_code(&sign_in, code.expose()).await.and_then(sufficient)?, Vec::new()),
            };
            // The app's secret is not copied, so that a new one reaches every connection.
            let mut grant =
                Grant::new(Values::from([(Oauth::CLIENT_ID.to_owned(), attempt.client_id.as_str().into())]));
            grant.take(tokens, app.now());
            Ok(Found { app_id: registered.id.unwrap_or_default(), grant, accounts })
        };
        let outcome = match found.await {
            Ok(found) if found.accounts.len() > 1 => {
                return choice::offer(call, manifest, state, attempt, &found).await;
            }
            Ok(found) if manifest.connect.is_some() => choice::connect(call, manifest, &state, found, 0).await?,
            Ok(Found { grant, .. }) => {
                let verdict = prove(call.engine(), manifest, &grant).await;
                spend_origin(call, &state, verdict.is_ok()).await?;
                Ok(keep(call, manifest, &grant, verdict).await?)
            }
            Err(fault) => Err(fault),
        };
        Ok(OauthOutcome::of(call, manifest, &attempt, outcome))
    }
}

/// A link that was revoked meanwhile connects nothing.
pub(super) async fn spend_origin(call: &mut Call, state: &Link, is_connected: bool) -> Result<()> {
    let tx = call.store.write().await?;
    let origin = start::link(tx, &state.account_id, &state.subject).await?;
    if is_connected { origin.spend(tx).await } else { Ok(()) }
}

/// Connects with an app and a refresh token that the caller got elsewhere.
pub(crate) async fn import(call: &mut Call, manifest: &Manifest, typed: &Values) -> Result<ModuleState> {
    if oauth_apps::value_of(typed, Oauth::REFRESH_TOKEN).trim().is_empty() {
        let message = say!("connects-by-signing-in-press", module = manifest.label());
        return Err(Error::invalid("", message));
    }
    let (app, mut grant) = (call.app.clone(), Grant::new(manifest.prepare(&Values::new(), typed)?));
    let verdict = match call.engine().refresh(manifest, &grant.values).await.and_then(sufficient) {
        Ok(tokens) => {
            grant.take(tokens, app.now());
            prove(call.engine(), manifest, &grant).await
        }
        Err(fault) => Err(fault),
    };
    keep(call, manifest, &grant, verdict).await
}

fn sufficient(mut tokens: Tokens) -> Result<Tokens, Fault> {
    tokens.lacking.take().map_or(Ok(tokens), Err)
}

async fn prove(engine: &Engine, manifest: &Manifest, grant: &Grant) -> Result<Proof, Fault> {
    Ok(grant.dated(engine.check(manifest, &grant.values).await?))
}

async fn keep(
    call: &mut Call,
    manifest: &Manifest,
    grant: &Grant,
    verdict: Result<Proof, Fault>,
) -> Result<ModuleState> {
    let (tx, account) = (call.store.write().await?, call.scope.account());
    let module = Module::entitled(tx, account, manifest).await?;
    module.check_may_connect()?;
    let state = replace_connection(tx, account, module, &Values::new(), verdict).await?;
    if !state.kept_previous {
        grant.save(tx, &account.id, &manifest.slug).await?;
    }
    call.audit(state.outcome(call.app.catalog()));
    Ok(state)
}
