//! The people whom an account serves.

mod belongings;
mod consent;
mod export;
pub mod import;
mod list;
mod notes;
mod save;
mod upgrade;

use fos_core::Result;
use fos_core::action::Registry;
use fos_core::storage::Tx;

use crate::records::thread::announce_contact;

pub use crate::customers::agreement::Consent;
pub use belongings::{BELONGINGS, EraseContact, MergeContacts};
pub use consent::RecordConsent;
pub use export::ExportContacts;
pub use list::{ContactWithNotes, Contacts, GetContact, ListContacts};
pub use notes::{ContactNote, DeleteContactNote, SaveContactNote};
pub use save::SaveContact;
pub use upgrade::upgrade;

// Former paths, kept for other programs.
pub use crate::records::Contact;
pub use crate::records::contact_addresses::MOST_ADDRESSES;

const TEXT_LIMIT: usize = 10_000;

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<ListContacts>().add::<GetContact>().add::<SaveContact>().add::<MergeContacts>();
    registry.add::<EraseContact>().add::<ExportContacts>().add::<import::ImportContacts>();
    registry.add::<SaveContactNote>().add::<DeleteContactNote>().add::<RecordConsent>();
}

async fn announce_threads(tx: &mut Tx, contact: &Contact) -> Result<()> {
    announce_contact(tx, &contact.account_id, &contact.id).await
}
