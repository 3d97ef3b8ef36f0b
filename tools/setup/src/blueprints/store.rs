//! Making and renaming a blueprint, and what follows any change to one.

use fos_core::account::Account;
use fos_core::signals::Signal;
use fos_core::storage::Tx;
use fos_core::{AccountId, Error, Result, Scope, new_id, say, sql, text};

use crate::changes::{finish, provider_requests};
use crate::state::Blueprint;

const MOST_BLUEPRINTS: usize = 100;

/// The active account, if it is an agency.
pub fn agency(scope: &Scope) -> Result<Account> {
    crate::deployment::agency(scope)
}

/// The id and the name that a blueprint would have. With no `id`, it is a new one.
pub async fn check_name(tx: &mut Tx, agency: &AccountId, id: Option<&str>, typed: &str) -> Result<(String, String)> {
    let (name, all) = (text::name("name", typed)?, Blueprint::owned_by(tx, agency).await?);
    let id = match id {
        Some(id) => Blueprint::find(tx, agency, id).await?.id,
        None if all.len() >= MOST_BLUEPRINTS => {
            return Err(Error::conflict(say!("an-agency-can-have-blueprints", most = MOST_BLUEPRINTS)));
        }
        None => new_id("blu"),
    };
    if all.iter().any(|other| other.id != id && text::search_key(&other.name) == text::search_key(&name)) {
        return Err(Error::conflict(say!("another-blueprint-has-this-name")));
    }
    Ok((id, name))
}

/// Gives a blueprint its name. With no `id` it makes an empty one.
pub async fn name(tx: &mut Tx, agency: &AccountId, id: Option<&str>, typed: &str) -> Result<Blueprint> {
    let (id, name) = check_name(tx, agency, id, typed).await?;
    let upsert = sql!(
        "INSERT INTO blueprints (id, account_id, name, name_key) VALUES ($1, $2, $3, $4)
         ON CONFLICT (id) DO UPDATE SET name = $3, name_key = $4",
        id,
        agency,
        name,
        text::search_key(&name)
    );
    tx.execute(upsert).await?;
    Blueprint::find(tx, agency, &id).await
}

/// It touches no client's rows: they read the blueprint when they are next resolved.
pub async fn changed(tx: &mut Tx, agency: &AccountId) -> Result<()> {
    tx.signal(Signal::Account(agency.clone()));
    finish::may_have_finished(tx, agency).await?;
    provider_requests::ask_later(tx, agency).await
}
