//! Taking a lead's details. They overwrite nothing that the business had, and take no other contact's address.

use fos_catalog::EventKind;
use fos_core::storage::Tx;
use fos_core::{Io, Result, english, wording};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Stage, Tools, refusal};
use crate::customers::strangers;
use crate::customers::typed::{self, Stranger, Typed};
use crate::pipeline::Deal;
use crate::records::{Contact, Event, Message, Thread};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Details {
    name: String,
    email: String,
    phone: String,
    wants: String,
}

impl Tools<'_> {
    pub(super) async fn note_details(
        &mut self,
        io: &mut Io<'_>,
        Details { name, email, phone, wants }: Details,
    ) -> Result<Value> {
        let typed = Typed { name, email, phone };
        let stranger = Stranger::read_any(&mut *self.read(io).await?, &self.account.id, &self.locale, &typed).await?;
        let wants = typed::line(&wants).map(|wants| wants.chars().take(100).collect::<String>());
        if stranger.describe().is_empty() && wants.is_none() {
            return Err(refusal("Give what they have told you."));
        }
        if !matches!(self.stage, Stage::Rehearsal) {
            let (mut tx, thread) = self.write(io).await?;
            match strangers::is_chat(&tx, &thread) {
                true => stranger.introduce(&mut tx, &thread).await?,
                false => fill_gaps(&mut tx, &thread, &stranger).await?,
            }
            if let Some(title) = wants {
                let contact = Contact::find(&mut tx, &self.account.id, &thread.contact_id).await?;
                Deal::for_enquiry(&mut tx, &self.account, &contact, title).await?;
            }
            tx.commit().await?;
        }
        self.lacks_details &= stranger.email.is_none() && stranger.phone.is_none();
        self.did.insert(english!("took-their-details"));
        Ok(json!({ "done": true }))
    }
}

async fn fill_gaps(tx: &mut Tx, thread: &Thread, stranger: &Stranger) -> Result<()> {
    let (account, mut contact) = (&thread.account_id, Contact::find(tx, &thread.account_id, &thread.contact_id).await?);
    let before = contact.clone();
    if let Some(name) = stranger.name.as_ref().filter(|_| !contact.is_named()) {
        contact.name.clone_from(name);
    }
    if let Some(email) = stranger.email.as_ref().filter(|_| contact.email.is_none())
        && Contact::by_email(tx, account, email).await?.is_none()
    {
        contact.email = Some(email.clone());
    }
    if let Some(number) = stranger.number.as_ref().filter(|_| contact.phone.is_none())
        && Contact::by_phone(tx, account, &number.e164).await?.is_none()
    {
        contact.add_number(number.clone());
    }
    if contact != before {
        contact.save(tx).await?;
    }
    // An address that they only typed is capped as a visitor's is.
    if contact.email != before.email || contact.phone != before.phone {
        strangers::mark_unproved(tx, &contact).await?;
        Event::in_thread(EventKind::ContactAdded, thread, &contact.id).record(tx).await?;
    }
    if !stranger.describe().is_empty() {
        Message::event(tx, thread, wording!("visitor-details", details = stranger.describe().as_str()))
            .append(tx, thread)
            .await?;
    }
    Ok(())
}
