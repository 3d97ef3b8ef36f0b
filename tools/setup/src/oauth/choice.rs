//! The end of a sign-in for a module that can also be pasted: choosing among what the provider listed, and connecting it.

use fos_catalog::{Config, Connect, Fault, Manifest, Oauth, OperationError, ProviderAccount};
use fos_core::action::{Action, Call, Exposure, Risk, Secret, Spec};
use fos_core::identity::link::{Link, Purpose};
use fos_core::{Access, App, Error, Result, new_id, say, sql};
use schemars::JsonSchema;
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::finish::{self, OauthChoice, OauthOutcome};
use super::start::{self, Attempt};
use crate::changes::{sign_ins, verdict};
use crate::hooks::shared;
use crate::providers::{Grant, connection, oauth_apps};
use crate::state::{Installation, Module, ModuleState, SignInApp};

/// Among a `state`'s details. Key rotation knows it.
const SEALED: &str = "sealedChoice";

/// What a code was redeemed for.
#[derive(Serialize, Deserialize)]
pub(super) struct Found {
    pub app_id: String,
    pub grant: Grant,
    pub accounts: Vec<ProviderAccount>,
}

/// The browser gets a new `state` and the names. It answers with a place in the list, so it can name nothing else.
pub(super) async fn offer(
    call: &mut Call,
    manifest: &Manifest,
    spent: Link,
    attempt: Attempt,
    found: &Found,
) -> Result<OauthOutcome> {
    let (app, tx) = (call.app.clone(), call.store.write().await?);
    let attempt = Attempt { actions: [ChooseOauthAccount::SPEC.name.to_owned()], ..attempt };
    let mut state = Link {
        principal_id: spent.principal_id,
        subject: spent.subject,
        details: serde_json::from_value(json!(attempt))?,
        ..Link::new(tx, Purpose::OauthState, &spent.account_id, start::LIFETIME)
    };
    let sealed = app.vault().seal(&state.account_id, &state.id, &serde_json::to_string(found)?)?;
    state.details.insert(SEALED.to_owned(), sealed.into());
    let options = found.accounts.iter().map(|account| account.label.clone()).collect();
    let choice = Some(OauthChoice { state: state.store(tx).await?, options });
    let noun = manifest.connect.as_ref().map_or("", |connect| &connect.noun);
    let question = Fault::new(fos_catalog::Cause::WrongId, say!("which-is-it", noun = fos_core::translate(noun)));
    let outcome = OauthOutcome::of(call, manifest, &attempt, Err(question));
    call.audit(&manifest.name);
    Ok(OauthOutcome { choice, ..outcome })
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ChooseOauthAccount {
    /// As given to beginOauth.
    browser: Secret,
    /// Among the options, from 0.
    place: usize,
}

impl Action for ChooseOauthAccount {
    const SPEC: Spec = Spec::new(
        "chooseOauthAccount",
        Access::Admin,
        Risk::Write,
        "Connect one of the numbers or Pages that a sign-in found. Only the callback page can call it.",
    );
    const EXPOSURE: Exposure = Exposure::internal("Choose which account to connect");
    type Output = OauthOutcome;

    async fn run(self, call: &mut Call) -> Result<OauthOutcome> {
        let (app, (state, attempt)) = (call.app.clone(), start::spend_state(call, &self.browser).await?);
        let sealed =
            state.details.get(SEALED).and_then(|sealed| sealed.as_str()).ok_or_else(|| Error::no_such("choice"))?;
        let found = serde_json::from_str(app.vault().open(&state.account_id, &state.id, sealed)?.expose_secret())?;
        let manifest = super::module(&app, &attempt.slug)?.0;
        let outcome = connect(call, manifest, &state, found, self.place).await?;
        Ok(OauthOutcome::of(call, manifest, &attempt, outcome))
    }
}

/// Only what passes its check is stored, and so claimed.
pub(super) async fn connect(
    call: &mut Call,
    manifest: &Manifest,
    state: &Link,
    Found { app_id, grant, accounts }: Found,
    place: usize,
) -> Result<Result<ModuleState, Fault>> {
    let (app, account) = (call.app.clone(), call.scope.account().clone());
    let unlisted = || Error::invalid("place", say!("that-was-not-on-the-list"));
    let (connect, chosen) = manifest.connect.as_ref().zip(accounts.get(place)).ok_or_else(unlisted)?;
    let sign_in = |own: &mut Installation, lender: Option<SignInApp>| {
        own.replace_values(&app, &chosen.values())?;
        (own.app_id, own.signed_in_as, own.app) = (Some(app_id.clone()), chosen.id.clone(), lender);
        Ok::<_, Error>(own.app.is_some())
    };
    let mut tried = Installation::empty(&account.id, &manifest.slug);
    if !sign_in(&mut tried, SignInApp::find(call.store.read().await?, &app_id).await?)? {
        return Ok(Err(sign_ins::ended(connect)));
    }
    let mut values = tried.provider_values(&app)?;
    values.extend(connect.refreshes().then(|| (Oauth::ACCESS_TOKEN.to_owned(), grant.access_token().into())));

    if manifest.operation(Connect::FINISH).is_some() {
        let input = json!({ "pin": pin(&app, &tried.line) });
        match call.engine().run(manifest, Connect::FINISH, &values, &Config::new(), &input, &new_id("req")).await {
            Ok(_) => {}
            Err(OperationError::Failed { fault, .. }) => return Ok(Err(connection::after_sign_in(connect, fault))),
            Err(OperationError::Invalid(problems)) => return Err(problems.into()),
        }
    }
    let proof = match call.engine().check(manifest, &values).await {
        Ok(proof) if connect.refreshes() => grant.dated(proof),
        Ok(proof) => proof,
        Err(fault) => return Ok(Err(connection::after_sign_in(connect, fault))),
    };
    // A channel's is registered once it is saved, where a refusal becomes a todo. Selling asks again for itself.
    if connect.has_webhook() && manifest.channel().is_none() {
        oauth_apps::register_webhook(&mut call.store.io(), manifest, &app_id).await?.ok();
    }

    finish::spend_origin(call, state, true).await?;
    let tx = call.store.write().await?;
    let mut module = Module::entitled(tx, &account, manifest).await?;
    module.check_may_connect()?;
    if !sign_in(&mut module.own, SignInApp::find(tx, &app_id).await?)? {
        return Ok(Err(sign_ins::ended(connect)));
    }
    if !tried.line.is_empty() {
        // A line delivers to one account, and the provider has just vouched for this one.
        tx.lock_name(&tried.line).await?;
        sign_ins::end(
            tx,
            connect,
            sql!("app_id = $1 AND line = $2 AND account_id <> $3", app_id, tried.line, account.id),
        )
        .await?;
        shared::release(tx, &app_id, &tried.line).await?;
    }

    let state = verdict::settle(tx, &account, module, Ok(proof)).await?;
    if connect.refreshes() {
        grant.save(tx, &account.id, &manifest.slug).await?;
    }
    call.audit(state.outcome(call.app.catalog()));
    Ok(Ok(state))
}

/// The same for a number each time, since a second PIN would be refused.
fn pin(app: &App, line: &str) -> String {
    let digest = app.vault().digest("number pin", line);
    format!("{:06}", digest.bytes().fold(0_u32, |sum, byte| (sum * 257 + u32::from(byte)) % 1_000_000))
}
