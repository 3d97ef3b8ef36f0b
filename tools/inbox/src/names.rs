//! What a preview calls the things that an input names by id.

use fos_core::action::Registry;
use fos_core::storage::{Sql, Tx};
use fos_core::{Error, Result, Scope, say, sql};

use crate::records::{Contact, Thread};
use crate::{appointments, presets};

pub(crate) fn register(registry: &mut Registry) {
    registry
        .name_ids("con", "contact", |tx, scope, id| {
            Box::pin(async move {
                let Contact { name, phone, email, .. } = Contact::find(tx, scope.account_id(), id).await?;
                let address = phone.or(email).filter(|address| *address != name);
                Ok(address.map_or_else(|| name.clone(), |address| format!("{name} ({address})")))
            })
        })
        .name_ids("thr", "thread", |tx, scope, id| Box::pin(thread(tx, scope, id)))
        .name_ids("apt", "appointment", |tx, scope, id| Box::pin(appointments::name_of(tx, scope, id)))
        .name_ids("pre", "preset", |tx, scope, id| Box::pin(presets::name_of(tx, scope, id)))
        .name_ids("stage", "stage", |tx, scope, id| Box::pin(presets::name_of(tx, scope, id)))
        .name_ids("dea", "deal", |tx, scope, id| {
            Box::pin(of_contact(tx, scope, sql!("x.title FROM deals x"), id, "deal"))
        })
        .name_ids("cnt", "note", |tx, scope, id| {
            Box::pin(of_contact(tx, scope, sql!("x.text FROM contact_notes x"), id, "note"))
        })
        .name_ids("pay", "payment link", |tx, scope, id| {
            let words = sql!("x.amount || ' ' || x.currency || ', ' || x.description FROM payment_links x");
            Box::pin(of_contact(tx, scope, words, id, "payment link"))
        })
        .name_ids("msg", "message", |tx, scope, id| {
            let words = sql!(
                "x.text FROM (SELECT m.id, m.account_id, m.text, t.contact_id
                              FROM messages m JOIN threads t ON t.id = m.thread_id) x"
            );
            Box::pin(of_contact(tx, scope, words, id, "message"))
        });
}

async fn thread(tx: &mut Tx, scope: &Scope, id: &str) -> Result<String> {
    let Thread { contact_name, channel, address, .. } = Thread::find(tx, scope.account_id(), id).await?;
    let channel = tx.app().catalog().label_of(&channel);
    Ok(say!("contact-name-on-channel-address", contact_name, channel, address))
}

/// `words` selects a text from the row `x`, which belongs to a contact.
async fn of_contact(tx: &mut Tx, scope: &Scope, words: Sql, id: &str, noun: &str) -> Result<String> {
    let own =
        sql!("JOIN contacts c ON c.id = x.contact_id WHERE x.account_id = $1 AND x.id = $2", scope.account_id(), id);
    tx.optional(sql!("SELECT c.name || ': ' ||").then(words).then(own)).await?.ok_or_else(|| Error::no_such(noun))
}
