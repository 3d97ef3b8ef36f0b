//! What chats hold of a customer goes when the customer is erased.

use crate::account::Account;
use crate::storage::{BypassReason, Sql, Tx};
use crate::{AccountId, Result, sql};

/// In the chats of `account` and of those above it, drops the model contexts that name the id, and the events that
/// quote other people and name the id or the name. What people typed themselves stays theirs.
pub async fn forget(tx: &mut Tx, account: &AccountId, id: &str, name: &str) -> Result<()> {
    let lineage = Account::lineage(tx, account).await?;
    let chats = sql!("conversation_id IN (SELECT id FROM conversations WHERE account_id IN")
        .then(Sql::list(lineage.iter().map(|account| &account.id)))
        .then(sql!(")"));
    let query = sql!("SELECT DISTINCT conversation_id FROM model_messages WHERE").then(chats.clone());
    let knowing: Vec<String> = tx.bypass(BypassReason::Ancestors).all(query.and(Some(holds(id)))).await?;
    let drop_contexts = sql!("DELETE FROM model_messages WHERE conversation_id IN").then(Sql::list(&knowing));
    tx.bypass(BypassReason::Ancestors).execute(drop_contexts).await?;

    // Above the account, a namesake of another client's is spared where the chat is known not to have met this one.
    let by_name = sql!("(account_id = $1 OR conversation_id IN", account).then(Sql::list(&knowing)).then(sql!(")"));
    let quoted = serde_json::to_string(name)?;
    let by_name = by_name.and(Some(holds(quoted.trim_matches('"'))));
    let names_them = sql!("(").then(holds(id)).then(sql!("OR")).then(by_name).then(sql!(")"));
    let delete = sql!("DELETE FROM conversation_events WHERE").then(chats).and(Some(holds(r#""untrusted":true"#)));
    tx.bypass(BypassReason::Ancestors).execute(delete.and(Some(names_them))).await.map(drop)
}

fn holds(text: &str) -> Sql {
    sql!("REPLACE(body, $1, '') <> body", text)
}
