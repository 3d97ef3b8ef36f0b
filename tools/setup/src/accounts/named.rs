//! Which accounts have a name that nobody above them chose. To a model, such a name is other people's words.

use fos_core::account::Tier;
use fos_core::action::Store;
use fos_core::{Result, sql};

/// A program may pass on what a stranger typed into a form of its own, and no business has a name this long.
pub(super) fn is_a_sentence(name: &str) -> bool {
    name.split_whitespace().count() > 6 || name.chars().count() > 60
}

/// Whether `json` holds such a name, of an account below the caller's home.
pub async fn holds_name_by_others(store: &mut Store, json: &str) -> Result<bool> {
    let scope = store.scope().clone();
    if scope.role().tier() == Tier::Subaccount {
        return Ok(false);
    }
    let query = sql!("SELECT a.name FROM accounts a WHERE a.named_by_others = 1 AND a.id <> $1", scope.actor().home);
    let names: Vec<String> = store.read().await?.all(query.and(Some(scope.sees_account()))).await?;
    let is_held =
        |name: &String| serde_json::to_string(name).is_ok_and(|quoted| json.contains(quoted.trim_matches('"')));
    Ok(names.iter().any(is_held))
}
