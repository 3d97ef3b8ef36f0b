//! Gives a channel's provider the webhook's address. Meta tests it at once, so this follows the saving of a module.

use fos_catalog::{Channel, Config, Manifest, OperationError, Values};
use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::jobs::{Job, Next, Worker};
use fos_core::storage::{BypassReason, Tx};
use fos_core::{Access, AccountId, Error, Io, Result, english, new_id, sql};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::json;

use crate::changes;
use crate::changes::registration::{KIND, register_later};
use crate::providers::oauth_apps;
use crate::state::webhook::{self, is_ready, stamp};
use crate::state::{self, Identity, Installation, Module, ModuleState};

/// With the queue's back-off, about an hour.
const MOST_ATTEMPTS: i64 = 13;

struct Refusal {
    words: String,
    may_pass: bool,
}

async fn ask(io: &mut Io<'_>, manifest: &Manifest, own: &Installation, values: &Values) -> Result<Option<Refusal>> {
    let app = io.app();
    if let Some(id) = &own.app_id {
        let fault = oauth_apps::register_webhook(io, manifest, id).await?.err();
        return Ok(fault.map(|fault| Refusal {
            words: english!("tell-whoever-provides-this-service", reason = fault.message),
            may_pass: fault.cause.is_transient(),
        }));
    }
    let Some((webhook, hook)) = manifest.webhook.as_ref().zip(own.hook_id.as_ref()) else { return Ok(None) };
    let token = webhook.token(values, &webhook::token(app, hook));
    let input = json!({ "url": webhook::url(app, hook), "token": token });
    let refusal =
        io.engine().run(manifest, Channel::REGISTER, values, &Config::new(), &input, &new_id("req")).await.err();
    Ok(refusal.map(|refusal| match refusal {
        OperationError::Failed { fault, .. } => {
            Refusal { words: fault.message.replace(&token, "…"), may_pass: fault.cause.is_transient() }
        }
        invalid => Refusal { words: invalid.to_string(), may_pass: false },
    }))
}

async fn record(tx: &mut Tx, own: &Installation, refusal: Option<&Refusal>) -> Result<()> {
    let problem = refusal.map(|refusal| english!("the-webhook-could-not-be-registered", refusal = refusal.words));
    let update = sql!(
        "UPDATE installations SET registration = $1, registration_problem = $2
         WHERE account_id = $3 AND slug = $4 AND revision = $5",
        stamp(tx.app(), own),
        problem,
        own.account_id,
        own.slug,
        own.revision
    );
    tx.execute(update).await?;
    changes::changed(tx, &own.account_id, &own.slug).await?;
    if refusal.is_none() {
        let numbered = sql!(
            "SELECT i.account_id FROM client_identities i JOIN accounts a ON a.id = i.account_id
             WHERE a.parent_id = $1 AND i.slug = $2 AND i.line <> ''",
            own.account_id,
            own.slug
        );
        for client in tx.all::<AccountId>(numbered).await? {
            register_later(tx, own, Some(&client)).await?;
        }
    }
    Ok(())
}

pub(crate) struct Registrations;

#[async_trait::async_trait]
impl Worker for Registrations {
    const KIND: &'static str = KIND;

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let app = io.app();
        let (slug, client): (String, Option<AccountId>) = job.payload(app)?;
        let mut tx = io.read_as(BypassReason::Jobs, &job.account_id).await?;
        let owner = Account::lineage(&mut tx, &job.account_id).await?.pop();
        let Some((owner, manifest)) = owner.zip(app.catalog().get(&slug)) else { return Ok(Next::Delete) };
        let own = Module::load(&mut tx, &owner, manifest).await?.own;
        let query = sql!("SELECT * FROM client_identities WHERE account_id = $1 AND slug = $2", client, slug);
        let identity: Option<Identity> = tx.optional(query).await?;
        drop(tx);

        let is_told = own.registration == stamp(app, &own) && own.registration_problem.is_none();
        if !is_ready(app, manifest, &own) || client.is_none() && is_told {
            return Ok(Next::Delete);
        }
        let mut values = own.values(app)?;
        values.extend(identity.map(|identity| identity.fields(app)).transpose()?.unwrap_or_default());
        let refusal = ask(io, manifest, &own, &values).await?;
        if client.is_none() {
            let mut tx = io.write_as(BypassReason::Jobs, &owner.id).await?;
            tx.lock(&owner.id).await?;
            record(&mut tx, &own, refusal.as_ref()).await?;
            tx.commit().await?;
        }
        match refusal {
            Some(refusal) if refusal.may_pass && job.attempt < MOST_ATTEMPTS => Err(Error::conflict(refusal.words)),
            _ => Ok(Next::Delete),
        }
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RegisterWebhook {
    pub(crate) slug: String,
}

impl Action for RegisterWebhook {
    const SPEC: Spec = Spec::new(
        "registerWebhook",
        Access::Admin,
        Risk::Write,
        "Tell a channel's provider now where to deliver messages. Connecting a channel does this too, in the background.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Tell a provider where to deliver messages", Authors::Server);
    type Output = ModuleState;

    async fn run(self, call: &mut Call) -> Result<ModuleState> {
        let (app, account) = (call.app.clone(), call.scope.account().clone());
        let manifest = state::manifest(&app, &self.slug)?;
        let module = Module::entitled(call.store.read().await?, &account, manifest).await?;
        if manifest.channel().is_none() {
            return Err(Error::invalid("slug", english!("takes-no-messages-from-customers", module = manifest.name)));
        } else if module.is_shared() {
            return Err(Error::forbidden(english!("your-agency-provides-and-its-webhook", module = manifest.name)));
        } else if !module.own.has_values() {
            return Err(module.not_installed());
        }
        call.audit(&manifest.name);
        if is_ready(&app, manifest, &module.own) {
            let refusal = ask(&mut call.store.io(), manifest, &module.own, &module.own.values(&app)?).await?;
            record(call.store.write().await?, &module.own, refusal.as_ref()).await?;
        }
        Ok(Module::load(call.store.read().await?, &account, manifest).await?.state())
    }
}
