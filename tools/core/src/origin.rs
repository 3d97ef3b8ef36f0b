//! The address at which an account's people and customers reach this server.

use crate::storage::{BypassReason, Tx};
use crate::{AccountId, App, Result, sql};

/// The domain of the account's agency once that is proved, and else the server's own. It has no slash at its end.
pub async fn of(tx: &mut Tx, account: &AccountId) -> Result<String> {
    let query = sql!(
        "SELECT domain FROM brands WHERE is_domain_proved = 1
         AND account_id IN ($1, (SELECT parent_id FROM accounts WHERE id = $1))",
        account
    );
    let domain: Option<String> = tx.bypass(BypassReason::Ancestors).optional(query).await?;
    Ok(at(tx.app(), domain.as_deref()))
}

/// The address of a path, for the people and customers of `account`.
pub async fn url(tx: &mut Tx, account: &AccountId, path: &str) -> Result<String> {
    Ok(of(tx, account).await? + path)
}

/// With the scheme and port of the server's own address.
pub fn at(app: &App, domain: Option<&str>) -> String {
    let mut url = app.options().public_url.clone();
    match domain.is_some() && url.set_host(domain).is_ok() {
        true => url.as_str().trim_end_matches('/').to_owned(),
        false => app.url(""),
    }
}
