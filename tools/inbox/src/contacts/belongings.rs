//! What belongs to a contact: merging moves it, and erasure deletes it.

use fos_core::action::{Action, Authors, Call, Done, Exposure, Preview, Risk, Spec};
use fos_core::language::Wording;
use fos_core::storage::Tx;
use fos_core::{Access, AccountId, Error, Result, english, files, say, sql, text, wording};
use schemars::JsonSchema;
use serde::Deserialize;

use super::announce_threads;
use crate::customers;
use crate::records::Contact;

/// Every table with a `contact_id`, and what people call one of its rows. A test holds the list to the schema.
pub const BELONGINGS: &[(&str, &str)] = &[
    ("threads", "thread"),
    ("contact_notes", "note"),
    ("deals", "deal"),
    ("appointments", "appointment"),
    ("payment_links", "payment link"),
    ("leads", "enquiry record"),
    ("consents", "consent"),
    ("questions", "unanswered question"),
    ("follow_ups", "follow-up"),
    (EVENTS, "event"),
    (ADDRESS_INDEX, "address"),
];
/// It is made anew when its contact is saved, so it is neither counted nor moved.
const ADDRESS_INDEX: &str = "contact_addresses";
/// They only repeat the other records, so people are not told of them.
const EVENTS: &str = "events";

fn records() -> Vec<(&'static str, &'static str)> {
    BELONGINGS.iter().copied().filter(|(table, _)| *table != ADDRESS_INDEX).collect()
}

fn counted(table: &str) -> Wording {
    match table {
        "threads" => wording!("count-thread"),
        "contact_notes" => wording!("count-note"),
        "deals" => wording!("count-deal"),
        "appointments" => wording!("count-appointment"),
        "payment_links" => wording!("count-payment-link"),
        "leads" => wording!("count-enquiry-record"),
        "consents" => wording!("count-consent"),
        "questions" => wording!("count-unanswered-question"),
        "follow_ups" => wording!("count-follow-up"),
        _ => wording!("count-other-record"),
    }
}

/// "2 threads and 1 deal".
async fn describe_belongings(tx: &mut Tx, contact: &Contact) -> Result<String> {
    let mut counts = Vec::new();
    for (table, _) in records().into_iter().filter(|(table, _)| *table != EVENTS) {
        let query = sql!("SELECT COUNT(*) FROM").then(sql!(table)).then(sql!("WHERE contact_id = $1", contact.id));
        let count: usize = tx.one(query).await?;
        counts.extend((count > 0).then(|| counted(table).with("count", count).to_string()));
    }
    Ok(text::list(counts))
}

fn describe(contact: &Contact) -> String {
    let addresses = contact.emails().chain(contact.phones()).filter(|address| **address != contact.name);
    [&contact.name].into_iter().chain(addresses).map(String::as_str).collect::<Vec<_>>().join("\n")
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct MergeContacts {
    /// The one that stays.
    contact_id: String,
    /// The one that becomes part of it.
    duplicate_id: String,
}

impl MergeContacts {
    async fn find(&self, tx: &mut Tx, account: &AccountId) -> Result<(Contact, Contact)> {
        let contact = Contact::find(tx, account, &self.contact_id).await?;
        if self.contact_id == self.duplicate_id {
            return Err(Error::invalid("duplicateId", say!("choose-two-different-contacts")));
        }
        Ok((contact, Contact::find(tx, account, &self.duplicate_id).await?))
    }
}

impl Action for MergeContacts {
    const SPEC: Spec = Spec::new(
        "mergeContacts",
        Access::Member,
        Risk::Confirm,
        "Make two contacts one. The duplicate's details, threads, notes, deals, appointments and payment links are kept.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Merge two contacts", Authors::Others);
    type Output = Contact;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let tx = call.store.read().await?;
        let (contact, duplicate) = self.find(tx, call.scope.account_id()).await?;
        Ok(Preview::new(say!("merge-these-contacts"))
            .with(say!("stays"), describe(&contact))
            .with(say!("becomes-part-of-it"), describe(&duplicate))
            .with(say!("moves-over"), describe_belongings(tx, &duplicate).await?)
            .with(say!("good-to-know"), say!("every-number-and-address-is-kept")))
    }

    async fn run(self, call: &mut Call) -> Result<Contact> {
        let tx = call.store.write().await?;
        let (mut contact, duplicate) = self.find(tx, call.scope.account_id()).await?;
        crate::records::event::merge_leads(tx, &contact, &duplicate).await?;
        for (table, _) in records() {
            let change = sql!("SET contact_id = $1 WHERE contact_id = $2", contact.id, duplicate.id);
            tx.execute(sql!("UPDATE").then(sql!(table)).then(change)).await?;
        }
        tx.execute(sql!("DELETE FROM contacts WHERE id = $1", duplicate.id)).await?;
        contact.merge(duplicate);
        contact.save(tx).await?;
        customers::strangers::vouch_for(tx, &contact).await?;
        announce_threads(tx, &contact).await?;
        call.audit(english!("duplicate-id-into-id", duplicate_id = self.duplicate_id, id = contact.id));
        Ok(contact)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct EraseContact {
    contact_id: String,
}

impl Action for EraseContact {
    const SPEC: Spec = Spec::new(
        "eraseContact",
        Access::Admin,
        Risk::Confirm,
        "Delete a contact for good, with their threads, messages, files, notes, deals, appointments and payment links.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Erase a contact", Authors::Others);
    type Output = Done;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let tx = call.store.read().await?;
        let contact = Contact::find(tx, call.scope.account_id(), &self.contact_id).await?;
        Ok(Preview::new(say!("erase-this-contact-for-good"))
            .with(say!("contact"), describe(&contact))
            .with(say!("erased-too"), describe_belongings(tx, &contact).await?)
            .with(say!("not-erased"), say!("what-your-providers-hold-such")))
    }

    async fn run(self, call: &mut Call) -> Result<Done> {
        let tx = call.store.write().await?;
        let contact = Contact::find(tx, call.scope.account_id(), &self.contact_id).await?;
        announce_threads(tx, &contact).await?;
        customers::release_all(tx, &contact).await?;
        fos_setup::notify::business::forget(tx, call.scope.account(), &contact.id).await?;
        crate::customers::strangers::tell_chats(tx, &contact).await?;
        tx.execute(sql!("DELETE FROM contacts WHERE id = $1", contact.id)).await?;
        fos_core::conversation::forget(tx, &contact.account_id, &contact.id, &contact.name).await?;
        files::tidy_soon(tx, &contact.account_id).await?;
        call.audit(contact.id);
        Ok(Done {})
    }
}
