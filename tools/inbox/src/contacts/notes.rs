//! What the team notes about a contact, apart from any thread.

use fos_core::action::{Action, Authors, Call, Done, Exposure, Risk, Spec};
use fos_core::{Access, Error, Result, Time, new_id, sql, text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::TEXT_LIMIT;
use crate::records::Contact;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ContactNote {
    pub id: String,
    pub contact_id: String,
    /// Who last wrote it, and when.
    pub author_name: String,
    pub at: Time,
    pub text: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SaveContactNote {
    /// Left out for a new note.
    id: Option<String>,
    contact_id: String,
    #[schemars(title = "Note", extend("format" = fos_core::action::form::LONG_TEXT_FORMAT))]
    text: String,
}

impl Action for SaveContactNote {
    const SPEC: Spec =
        Spec::new("saveContactNote", Access::Member, Risk::Write, "Write or change a note about a contact.");
    const EXPOSURE: Exposure = Exposure::runs("Save a note about a contact", Authors::Others);
    type Output = ContactNote;

    async fn run(self, call: &mut Call) -> Result<ContactNote> {
        let tx = call.store.write().await?;
        let contact = Contact::find(tx, call.scope.account_id(), &self.contact_id).await?;
        if let Some(id) = &self.id
            && !tx.exists(sql!("SELECT 1 FROM contact_notes WHERE contact_id = $1 AND id = $2", contact.id, id)).await?
        {
            return Err(Error::no_such("note"));
        }
        let note = ContactNote {
            id: self.id.unwrap_or_else(|| new_id("cnt")),
            contact_id: contact.id,
            author_name: call.scope.actor().name.clone(),
            at: tx.now(),
            text: text::prose("text", &self.text, TEXT_LIMIT)?,
        };
        let upsert = sql!(
            "INSERT INTO contact_notes (id, account_id, contact_id, author_name, text, at) VALUES ($1, $2, $3, $4, $5, $6)
             ON CONFLICT (id) DO UPDATE SET author_name = $4, text = $5, at = $6",
            note.id,
            contact.account_id,
            note.contact_id,
            note.author_name,
            note.text,
            note.at
        );
        tx.execute(upsert).await?;
        super::announce_contact(tx, &contact.account_id, &note.contact_id).await?;
        call.audit(&note.id);
        Ok(note)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DeleteContactNote {
    id: String,
}

impl Action for DeleteContactNote {
    const SPEC: Spec = Spec::new("deleteContactNote", Access::Member, Risk::Confirm, "Delete a note about a contact.");
    const EXPOSURE: Exposure = Exposure::runs("Delete a note about a contact", Authors::Server);
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        let (tx, account) = (call.store.write().await?, call.scope.account_id());
        let delete =
            sql!("DELETE FROM contact_notes WHERE account_id = $1 AND id = $2 RETURNING contact_id", account, self.id);
        let contact: String = tx.optional(delete).await?.ok_or_else(|| Error::no_such("note"))?;
        super::announce_contact(tx, account, &contact).await?;
        call.audit(self.id);
        Ok(Done {})
    }
}
