//! What pages show of a brand. Signing in and error pages come before any scope, so these are not actions.

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use fos_core::storage::{BypassReason, Sql};
use fos_core::{AccountId, App, Error, Io, Result, sql};

use super::domain;

/// The agency whose own domain a `Host` header names. The server's own host takes no query.
pub async fn domain_owner(app: &App, host: &str) -> Result<Option<AccountId>> {
    match domain::of_host(host).filter(|domain| !domain::is_servers_own(app, domain)) {
        Some(domain) => find(app, sql!("SELECT account_id FROM brands WHERE domain = $1", domain)).await,
        None => Ok(None),
    }
}

/// Whether a proxy should get a certificate for this name: it is the server's own, or an agency has proved it.
pub async fn needs_certificate(app: &App, host: &str) -> Result<bool> {
    let Some(domain) = domain::of_host(host) else { return Ok(false) };
    let proved = sql!("SELECT 1 FROM brands WHERE domain = $1 AND is_domain_proved = 1", domain);
    Ok(domain::is_servers_own(app, &domain) || find::<i64>(app, proved).await?.is_some())
}

/// A logo's media type and bytes.
pub async fn logo(app: &App, id: &str) -> Result<(String, Vec<u8>)> {
    let query = sql!("SELECT logo_type, logo FROM brands WHERE logo_id = $1", id.replace('\0', "?"));
    let (media_type, encoded): (String, String) = find(app, query).await?.ok_or_else(|| Error::no_such("logo"))?;
    Ok((media_type, STANDARD.decode(encoded).map_err(anyhow::Error::from)?))
}

#[expect(clippy::disallowed_methods, reason = "an entry point")]
async fn find<T: serde::de::DeserializeOwned>(app: &App, query: Sql) -> Result<Option<T>> {
    Io::new(app).read_unscoped().await?.bypass(BypassReason::SignIn).optional(query).await
}
