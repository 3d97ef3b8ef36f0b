//! The way to the provider. A link stands for a person in an account, so the browser that opens it needs no session.
//! Opening it makes the `state`: a second link, which only that browser can spend.

use std::time::Duration;

use fos_catalog::SignIn;
use fos_core::action::{Action, Call, Exposure, Reason, Risk, Secret, Spec};
use fos_core::identity::link::{Link, Purpose};
use fos_core::storage::Tx;
use fos_core::{Access, AccountId, App, Error, PrincipalId, Result, Scope, Time, say, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::CompleteOauth;
use crate::providers::{Registered, oauth_apps};
use crate::state::Module;

pub(super) const LIFETIME: Duration = Duration::from_secs(15 * 60);

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct StartOauth {
    slug: String,
    /// The URL is opened in a window of its own, which is to close once the module is live.
    #[serde(default)]
    popup: bool,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct StartLink {
    /// For the person's browser. It needs no cookie.
    pub url: String,
    pub expires_at: Time,
}

impl Action for StartOauth {
    const SPEC: Spec = Spec::new(
        "startOauth",
        Access::Admin,
        Risk::Write,
        "Get the short-lived URL at which a person connects a module by signing in with its provider.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::page("Connect a module by signing in", Reason::SignIn, "modules/{slug}");
    type Output = StartLink;

    async fn run(self, call: &mut Call) -> Result<StartLink> {
        let (app, scope) = (call.app.clone(), call.scope.clone());
        let tx = call.store.write().await?;
        nearest_app(tx, &app, &scope, &self.slug).await?;
        let mut link = Link {
            principal_id: Some(scope.actor().id.clone()),
            subject: self.slug.clone(),
            ..Link::new(tx, Purpose::OauthStart, scope.account_id(), LIFETIME)
        };
        link.details.insert("actions".to_owned(), json!([BeginOauth::SPEC.name]));
        link.details.insert("popup".to_owned(), self.popup.into());
        let url = link.issue(tx).await?;
        call.audit(&super::module(&app, &self.slug)?.0.name);
        Ok(StartLink { url, expires_at: link.expires_at })
    }
}

/// Refuses an account that may not connect the module, or has no app to do it through.
async fn nearest_app(tx: &mut Tx, app: &App, scope: &Scope, slug: &str) -> Result<Registered> {
    let (manifest, oauth) = super::module(app, slug)?;
    Module::entitled(tx, scope.account(), manifest).await?.check_may_connect()?;
    let nearest = Registered::serving(tx, scope.account_id(), slug).await?.into_iter().next();
    nearest.ok_or_else(|| Error::conflict(oauth_apps::no_app(scope, manifest, oauth)))
}

/// The details of a `state`. Its subject is the link that it came from.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Attempt {
    pub actions: [String; 1],
    pub slug: String,
    pub client_id: String,
    /// A digest of the secret of the browser that began it.
    pub browser: String,
    pub popup: bool,
}

pub(super) fn browser_digest(app: &App, browser: &Secret) -> String {
    app.vault().digest("oauth browser", browser.expose())
}

/// Spends the `state` that the caller holds, before anything else, so that it works once whatever comes of it.
pub(super) async fn spend_state(call: &mut Call, browser: &Secret) -> Result<(Link, Attempt)> {
    let io = &mut call.store.io();
    let mut tx = io.write(&call.scope).await?;
    let state = link(&mut tx, call.scope.account_id(), call.scope.credential().id.as_str()).await?;
    state.spend(&mut tx).await?;
    tx.commit().await?;
    let attempt: Attempt = serde_json::from_value(state.details.clone().into())?;
    if attempt.browser != browser_digest(&call.app, browser) {
        return Err(Error::forbidden(say!("this-sign-in-began-in-another")));
    }
    Ok((state, attempt))
}

/// Derived from the vault's key, so that it is never stored.
pub(super) fn verifier(app: &App, state: &Link) -> String {
    app.vault().digest("oauth verifier", &state.id)
}

pub(super) async fn link(tx: &mut Tx, account: &AccountId, id: &str) -> Result<Link> {
    let found = tx.optional(sql!("SELECT * FROM links WHERE account_id = $1 AND id = $2", account, id)).await?;
    found.ok_or_else(|| Error::NotFound(say!("this-sign-in-is-no-longer").to_owned()))
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct BeginOauth {
    /// A secret of the browser, which it has to show again at the end.
    browser: Secret,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Consent {
    /// The provider's page.
    pub url: String,
    pub provider: String,
    /// The module's.
    pub name: String,
    pub account_id: AccountId,
    pub account_name: String,
    /// Who made the link.
    pub maker_id: PrincipalId,
}

impl Action for BeginOauth {
    const SPEC: Spec = Spec::new(
        "beginOauth",
        Access::Admin,
        Risk::Write,
        "Send a browser on to the provider. Only the page of a startOauth or handoff link can call it.",
    );
    const EXPOSURE: Exposure = Exposure::internal("Go to a provider to sign in");
    type Output = Consent;

    async fn run(self, call: &mut Call) -> Result<Consent> {
        let (app, scope) = (call.app.clone(), call.scope.clone());
        let (tx, account) = (call.store.write().await?, scope.account());
        let origin = link(tx, &account.id, scope.credential().id.as_str()).await?;
        let (manifest, oauth) = super::module(&app, &origin.subject)?;
        let registered = nearest_app(tx, &app, &scope, &manifest.slug).await?;
        let attempt = Attempt {
            actions: [CompleteOauth::SPEC.name.to_owned()],
            slug: manifest.slug.clone(),
            client_id: registered.client_id().to_owned(),
            browser: browser_digest(&app, &self.browser),
            popup: origin.details.get("popup") == Some(&true.into()),
        };
        let earlier = sql!(
            "DELETE FROM links WHERE account_id = $1 AND purpose = $2 AND subject = $3",
            account.id,
            Purpose::OauthState,
            origin.id
        );
        tx.execute(earlier).await?;
        let state = Link {
            principal_id: origin.principal_id,
            subject: origin.id,
            details: serde_json::from_value(json!(attempt))?,
            ..Link::new(tx, Purpose::OauthState, &account.id, LIFETIME)
        };
        let secret = state.store(tx).await?;
        let (redirect_url, verifier) = (app.url(super::CALLBACK_PATH), verifier(&app, &state));
        let sign_in = SignIn {
            manifest: super::app_of(manifest),
            app: &registered.values,
            redirect_url: &redirect_url,
            verifier: &verifier,
        };
        let url = app.consent_url(&sign_in, &secret).map_err(|fault| Error::conflict(fault.message))?;
        call.audit(&manifest.name);
        Ok(Consent {
            url: url.into(),
            provider: oauth.provider.clone(),
            name: manifest.name.clone(),
            account_id: account.id.clone(),
            account_name: account.name.clone(),
            maker_id: scope.actor().id.clone(),
        })
    }
}
