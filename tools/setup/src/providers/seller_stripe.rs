//! A seller's own connection to Stripe.

use fos_catalog::{Cause, Config, Fault, OperationError, Values};
use fos_core::account::Account;
use fos_core::storage::Tx;
use fos_core::{AccountId, Error, Io, Result, new_id};
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::state::{AccountModules, Module, Status, manifest};

pub(crate) struct SellerStripe {
    pub seller: Account,
    /// Why nothing new can be sold. It is for the seller's eyes, as is every fault.
    pub obstacle: Option<&'static str>,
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
            _ if status != Status::Connected => Some("Connect your own Stripe account to sell plans."),
            Some(webhook) if webhook.has_secret(&values) => None,
            _ => Some("Save your webhook signing secret in the Stripe module, so that payments can be heard of."),
        };
        Ok(Self { seller, obstacle, account_modules, values })
    }

    pub fn can_provide(&self, slug: &str) -> bool {
        self.account_modules.is_entitled(&self.seller, slug)
    }

    pub async fn ask<T: DeserializeOwned>(&self, io: &mut Io<'_>, operation: &str, input: Value) -> Result<T, Fault> {
        let unreadable = || Fault::new(Cause::UnexpectedReply, "Stripe's reply could not be read. Try again later.");
        let manifest = io.app().catalog().get(MODULE).ok_or_else(unreadable)?;
        match io.engine().run(manifest, operation, &self.values, &Config::new(), &input, &new_id("req")).await {
            Ok(output) => serde_json::from_value(output).map_err(|_| unreadable()),
            Err(OperationError::Failed { fault, .. }) => Err(fault),
            Err(OperationError::Invalid(problems)) => {
                Err(Fault::new(Cause::WrongId, Error::from(problems).to_string()))
            }
        }
    }
}

/// The module that takes the money.
pub const MODULE: &str = "stripe";
