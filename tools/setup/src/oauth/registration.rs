//! Registering an app with a provider, once for an account and all those below it.

use std::collections::BTreeMap;

use fos_catalog::Connect;
use fos_catalog::{Manifest, Oauth, Values};
use fos_core::account::Tier;
use fos_core::action::form::FormField;
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Reason, Risk, Secret, Spec};
use fos_core::identity::credential;
use fos_core::storage::Tx;
use fos_core::{Access, Error, Result, say, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::changes::sign_ins;
use crate::providers::{Registered, oauth_apps};
use crate::state::webhook;
use crate::state::{Module, blank_field};

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct OauthAppDescription {
    pub slug: String,
    /// To enter at the provider, exactly as it is.
    pub redirect_url: String,
    /// What `saveOauthApp` takes, with how to get it. The secret is never given back.
    pub fields: Vec<FormField>,
    /// Whether this account has an app of its own.
    pub registered: bool,
    /// Whether the account above has one, which serves while this one has none.
    pub inherited: bool,
    /// Where the provider delivers for all the app's connections. It is told at the first sign-in, if it allows that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub webhook_url: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub verify_token: Option<String>,
}

/// The account's own app, and whether there is one above.
async fn own(call: &mut Call, manifest: &Manifest) -> Result<(Option<Registered>, bool)> {
    let (tx, account) = (call.store.read().await?, call.scope.account());
    if account.tier == Tier::Subaccount {
        return Err(Error::conflict(say!("a-client-uses-the-app")));
    }
    Module::offered(tx, account, manifest).await?;
    let apps = Registered::serving(tx, &account.id, &manifest.slug).await?;
    let inherited = apps.iter().any(|app| app.account_id != account.id);
    Ok((apps.into_iter().find(|app| app.account_id == account.id), inherited))
}

async fn end_sign_ins(tx: &mut Tx, manifest: &Manifest, app: Option<&str>) -> Result<()> {
    match manifest.connect.as_ref().zip(app) {
        Some((connect, app)) => sign_ins::end(tx, connect, sql!("app_id = $1", app)).await,
        None => Ok(()),
    }
}

async fn describe(call: &mut Call, manifest: &Manifest, oauth: &Oauth) -> Result<OauthAppDescription> {
    let (own, inherited) = own(call, manifest).await?;
    let shapes = call.app.catalog().secret_shapes();
    let fields =
        super::app_of(manifest).fields.iter().filter(|field| field.name != Oauth::REFRESH_TOKEN).map(|field| {
            let mut shown = blank_field(field);
            match own.as_ref().map(|app| (oauth_apps::value_of(&app.values, &field.name), app.saved_at)) {
                Some((_, saved_at)) if field.secret => {
                    shown.saved = Some(say!("saved-on", date = saved_at.local_date()))
                }
                Some((value, _)) if !shapes.iter().any(|shape| shape.is_match(value)) => {
                    shown.value = Some(value.into())
                }
                _ => {}
            }
            if field.name == Oauth::CLIENT_ID {
                shown.steps.clone_from(&oauth.steps);
                shown.steps.iter_mut().for_each(|step| step.text = fos_core::translate(&step.text));
            }
            shown
        });
    let redirect_url = call.app.url(super::CALLBACK_PATH);
    let hook = own.as_ref().and_then(|app| app.id.as_ref()).zip(manifest.webhook.as_ref());
    Ok(OauthAppDescription {
        webhook_url: hook.map(|(id, _)| webhook::url(&call.app, id)),
        verify_token: hook.filter(|(_, webhook)| webhook.has_handshake()).map(|(id, _)| webhook::token(&call.app, id)),
        slug: manifest.slug.clone(),
        redirect_url,
        fields: fields.collect(),
        registered: own.is_some(),
        inherited,
    })
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DescribeOauthApp {
    slug: String,
}

impl Action for DescribeOauthApp {
    const SPEC: Spec = Spec::new(
        "describeOauthApp",
        Access::Manager,
        Risk::Read,
        "How to register the app through which a module signs in, and whether that is done.",
    );
    const EXPOSURE: Exposure = Exposure::runs("See how to register a sign-in app", Authors::Server);
    type Output = OauthAppDescription;

    async fn run(self, call: &mut Call) -> Result<OauthAppDescription> {
        let app = call.app.clone();
        let (manifest, oauth) = super::module(&app, &self.slug)?;
        describe(call, manifest, oauth).await
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SaveOauthApp {
    slug: String,
    /// By field name. A field that is left out keeps its saved value.
    values: BTreeMap<String, Secret>,
}

impl Action for SaveOauthApp {
    const SPEC: Spec = Spec::new(
        "saveOauthApp",
        Access::Manager,
        Risk::Write,
        "Register the app through which this account, and those below it, sign in for a module.",
    );
    const EXPOSURE: Exposure = Exposure::page("Register a sign-in app", Reason::Credential, "modules/{slug}/app");
    type Output = OauthAppDescription;

    async fn run(self, call: &mut Call) -> Result<OauthAppDescription> {
        let app = call.app.clone();
        let (manifest, oauth) = super::module(&app, &self.slug)?;
        if self.values.contains_key(Oauth::REFRESH_TOKEN) {
            return Err(Error::invalid(Oauth::REFRESH_TOKEN, say!("this-belongs-to-one-connection")));
        }
        call.store.write().await?;
        let (saved, id) = own(call, manifest).await?.0.map(|app| (app.values, app.id)).unwrap_or_default();
        let typed: Values = self.values.into_iter().map(|(name, value)| (name, value.0)).collect();
        let mut values = super::app_of(manifest).prepare(&saved, &typed)?;
        if let Some(fault) = super::app_of(manifest).wrong_kind(&values) {
            return Err(Error::invalid(&fault.field.unwrap_or_default(), fault.message));
        }
        let tx = call.store.write().await?;
        let is_same = oauth_apps::value_of(&saved, Oauth::CLIENT_ID) == oauth_apps::value_of(&values, Oauth::CLIENT_ID);
        if is_same {
            // The provider keeps the webhook through a change of the secret.
            values.extend(
                saved
                    .into_iter()
                    .filter(|(name, _)| [oauth_apps::REGISTERED_AT, Connect::WEBHOOK_SECRET].contains(&&**name)),
            );
        } else {
            end_sign_ins(tx, manifest, id.as_deref()).await?;
        }
        let id = manifest.connect.as_ref().map(|_| id.filter(|_| is_same).unwrap_or_else(credential::random_secret));
        Registered { id, account_id: call.scope.account_id().clone(), values, saved_at: tx.now() }
            .save(tx, &manifest.slug)
            .await?;
        call.audit(&manifest.name);
        describe(call, manifest, oauth).await
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RemoveOauthApp {
    slug: String,
}

impl Action for RemoveOauthApp {
    const SPEC: Spec = Spec::new(
        "removeOauthApp",
        Access::Manager,
        Risk::Confirm,
        "Delete this account's app for a module. The connections that were made through it end.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Remove a sign-in app", Authors::Server);
    type Output = OauthAppDescription;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let app = call.app.clone();
        let (manifest, oauth) = super::module(&app, &self.slug)?;
        let id = own(call, manifest).await?.0.ok_or_else(|| Error::no_such("app"))?.id;
        let connected: usize =
            call.store.read().await?.one(sql!("SELECT COUNT(*) FROM installations WHERE app_id = $1", id)).await?;
        let stopped = if connected > 0 { say!("count-account", count = connected) } else { String::new() };
        Ok(Preview::new(say!("remove-the-app", provider = oauth.provider))
            .with(say!("account"), &call.scope.account().name)
            .with(say!("stops-at-once-for"), stopped)
            .with(say!("effect"), say!("everyone-who-connected-through-it-has-to", module = manifest.label())))
    }

    async fn run(self, call: &mut Call) -> Result<OauthAppDescription> {
        let app = call.app.clone();
        let (manifest, oauth) = super::module(&app, &self.slug)?;
        call.store.write().await?;
        let id = own(call, manifest).await?.0.and_then(|app| app.id);
        end_sign_ins(call.store.write().await?, manifest, id.as_deref()).await?;
        let delete =
            sql!("DELETE FROM oauth_apps WHERE account_id = $1 AND slug = $2", call.scope.account_id(), manifest.slug);
        if call.store.write().await?.execute(delete).await? == 0 {
            return Err(Error::no_such("app"));
        }
        call.audit(&manifest.name);
        describe(call, manifest, oauth).await
    }
}
