//! What a preview calls the things that an input names by id.

use fos_core::account::Account;
use fos_core::action::Registry;
use fos_core::storage::{Sql, Tx};
use fos_core::{Error, Result, Scope, sql};

use crate::state::Contexts;

pub(crate) fn register(registry: &mut Registry) {
    registry
        .name_ids("acc", "account", |tx, scope, id| {
            Box::pin(async move { Ok(Account::find(tx, scope, &id.into()).await?.name) })
        })
        .name_ids("agt", "set of instructions", |tx, scope, id| {
            Box::pin(async move { Ok(Contexts::of(tx, scope.account()).await?.find(id)?.name) })
        })
        .name_ids("usr", "person", |tx, scope, id| {
            let name = sql!("SELECT x.name || COALESCE(' (' || x.email || ')', '') FROM principals x");
            Box::pin(in_sight(tx, scope, name, id, "person"))
        })
        .name_ids("pln", "plan", |tx, scope, id| {
            Box::pin(in_sight(tx, scope, sql!("SELECT x.name FROM plans x"), id, "plan"))
        })
        .name_ids("blu", "blueprint", |tx, scope, id| {
            Box::pin(in_sight(tx, scope, sql!("SELECT x.name FROM blueprints x"), id, "blueprint"))
        })
        .name_ids("lnk", "invitation", |tx, scope, id| {
            let address = sql!("SELECT x.subject FROM (SELECT * FROM links WHERE purpose = 'invitation') x");
            Box::pin(in_sight(tx, scope, address, id, "invitation"))
        })
        .name_ids("job", "job", |tx, scope, id| {
            Box::pin(in_sight(tx, scope, sql!("SELECT x.kind || ' of ' || a.name FROM failed_jobs x"), id, "job"))
        });
}

/// `select` gives a text from the row `x`, which is to be of an account that the scope sees.
async fn in_sight(tx: &mut Tx, scope: &Scope, select: Sql, id: &str, noun: &str) -> Result<String> {
    let query = select.then(sql!("JOIN accounts a ON a.id = x.account_id WHERE x.id = $1", id));
    tx.optional(query.and(Some(scope.sees_account()))).await?.ok_or_else(|| Error::no_such(noun))
}
