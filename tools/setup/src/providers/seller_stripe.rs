//! A seller's own connection to Stripe.

use fos_catalog::{Cause, Config, Fault, OperationError, Values};
use fos_core::account::Account;
use fos_core::storage::BypassReason;
use fos_core::storage::Tx;
use fos_core::{AccountId, Error, Io, Result, new_id, say};
use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_json::json;

use crate::state::{AccountModules, Module, Status, manifest};
use crate::state::{Installation, webhook};

pub(crate) struct SellerStripe {
    pub seller: Account,
    /// Why nothing new can be sold. It is for the seller's eyes, as is every fault.
    pub obstacle: Option<&'static str>,
    pub is_connected: bool,
    own: Installation,
    account_modules: AccountModules,
    values: Values,
}

impl SellerStripe {
    pub async fn of(tx: &mut Tx, seller: &AccountId) -> Result<Self> {
        let app = tx.app().clone();
        let seller = Account::lineage(tx, seller).await?.pop().ok_or_else(|| Error::no_such("account"))?;
        let account_modules = AccountModules::of_ancestor(tx, &seller).await?;
        let Module { manifest, status, own, .. } = account_modules.module(&seller, manifest(&app, MODULE)?);
        let values = own.provider_values(&app)?;
        let obstacle = match &manifest.webhook {
            _ if status != Status::Connected => Some(say!("connect-your-own-stripe-account")),
            Some(webhook) if webhook.has_secret(&values) => None,
            _ if own.is_signed_in() => Some(say!("stripe-could-not-be-told")),
            _ => Some(say!("save-your-webhook-signing-secret")),
        };
        Ok(Self { seller, obstacle, is_connected: status == Status::Connected, own, account_modules, values })
    }

    /// Has Stripe make the webhook, if it is missing. Where it will not, the obstacle stays, and says what to do.
    pub async fn with_webhook(self, io: &mut Io<'_>) -> Result<Self> {
        let (app, seller) = (io.app(), &self.seller);
        let (manifest, hook) = (manifest(app, MODULE)?, self.own.hook_id.as_deref().unwrap_or_default());
        let is_reachable = app.has_gateway() || webhook::unreachable_url(app, manifest).is_none();
        if self.obstacle.is_none() || !self.is_connected || !is_reachable {
            return Ok(self);
        }
        if let Some(id) = &self.own.app_id {
            super::oauth_apps::register_webhook(io, manifest, id).await?.ok();
        } else {
            let (input, key) = (json!({ "url": webhook::url(app, hook) }), webhook::stamp(app, &self.own));
            let made = self.ask_once::<Value>(io, "createWebhook", input, &key).await.unwrap_or_default();
            let mut tx = io.write_as(BypassReason::Jobs, &seller.id).await?;
            tx.lock(&seller.id).await?;
            let mut module = Module::load(&mut tx, seller, manifest).await?;
            let field = manifest.webhook.as_ref().filter(|_| module.own.revision == self.own.revision);
            if let Some((webhook, secret)) = field.zip(made["secret"].as_str()) {
                module.own.add_value(app, &webhook.secret, secret)?;
                crate::changes::save(&mut tx, seller, module).await?;
                tx.commit().await?;
            }
        }
        Self::of(&mut *io.read_as(BypassReason::Jobs, &seller.id).await?, &seller.id).await
    }

    pub fn can_provide(&self, slug: &str) -> bool {
        self.account_modules.is_entitled(&self.seller, slug)
    }

    pub async fn ask<T: DeserializeOwned>(&self, io: &mut Io<'_>, operation: &str, input: Value) -> Result<T, Fault> {
        self.ask_once(io, operation, input, &new_id("req")).await
    }

    /// Stripe answers a repeat of `key` with its first answer.
    pub async fn ask_once<T: DeserializeOwned>(
        &self,
        io: &mut Io<'_>,
        operation: &str,
        input: Value,
        key: &str,
    ) -> Result<T, Fault> {
        let unreadable = || Fault::new(Cause::UnexpectedReply, say!("stripes-reply-could-not-be-read"));
        let manifest = io.app().catalog().get(MODULE).ok_or_else(unreadable)?;
        match io.engine().run(manifest, operation, &self.values, &Config::new(), &input, key).await {
            Ok(output) => serde_json::from_value(output).map_err(|_| unreadable()),
            Err(OperationError::Failed { fault, .. }) => {
                Err(match manifest.connect.as_ref().filter(|_| self.own.is_signed_in()) {
                    Some(connect) => super::connection::after_sign_in(connect, fault),
                    None => fault,
                })
            }
            Err(OperationError::Invalid(problems)) => {
                Err(Fault::new(Cause::WrongId, Error::from(problems).to_string()))
            }
        }
    }
}

/// The module that takes the money.
pub const MODULE: &str = "stripe";
