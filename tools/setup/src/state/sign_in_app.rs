//! The stored app through which a connection was signed in.

use std::collections::BTreeMap;

use fos_catalog::Values;
use fos_core::storage::{BypassReason, Sql, Tx};
use fos_core::{AccountId, App, Result, sql};
use secrecy::ExposeSecret;
use serde::Deserialize;

use super::Installation;

#[derive(Clone, Deserialize)]
pub(crate) struct SignInApp {
    pub id: String,
    /// Its owner.
    pub account_id: AccountId,
    pub slug: String,
    sealed: String,
}

impl SignInApp {
    pub async fn find(tx: &mut Tx, id: &str) -> Result<Option<Self>> {
        tx.bypass(BypassReason::Webhook).optional(sql!("SELECT * FROM oauth_apps WHERE id = $1", id)).await
    }

    /// Gives each signed-in connection its app. Most accounts have none, and are spared the query.
    pub async fn attach(tx: &mut Tx, mut connections: Vec<&mut Installation>) -> Result<()> {
        connections.retain(|connection| connection.is_signed_in());
        if connections.is_empty() {
            return Ok(());
        }
        let ids = Sql::list(
            connections.iter().map(|connection| &connection.app_id).collect::<std::collections::BTreeSet<_>>(),
        );
        let apps: Vec<Self> =
            tx.bypass(BypassReason::Ancestors).all(sql!("SELECT * FROM oauth_apps WHERE id IN").then(ids)).await?;
        for connection in connections {
            connection.app = apps.iter().find(|app| Some(&app.id) == connection.app_id.as_ref()).cloned();
        }
        Ok(())
    }

    pub fn values(&self, app: &App) -> Result<Values> {
        open(app, &self.account_id, &binding(&self.slug), &self.sealed)
    }
}

pub(crate) fn binding(slug: &str) -> String {
    format!("{slug} oauth app")
}

pub(crate) fn seal(app: &App, account: &AccountId, binding: &str, values: &Values) -> Result<String> {
    let plain: BTreeMap<_, _> = values.iter().map(|(name, value)| (name, value.expose_secret())).collect();
    app.vault().seal(account, binding, &serde_json::to_string(&plain)?)
}

pub(crate) fn open(app: &App, account: &AccountId, binding: &str, sealed: &str) -> Result<Values> {
    let plain = app.vault().open(account, binding, sealed)?;
    let plain: BTreeMap<String, String> = serde_json::from_str(plain.expose_secret())?;
    Ok(plain.into_iter().map(|(name, value)| (name, value.into())).collect())
}
