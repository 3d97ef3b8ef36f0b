//! Contacts, threads and messages as they are stored, with the search words and notices that follow them.

pub(crate) mod absorb;
pub(crate) mod contact;
pub mod contact_addresses;
pub(crate) mod deposit;
pub(crate) mod event;
pub(crate) mod files;
pub(crate) mod follow_up;
mod lead;
mod mail;
pub(crate) mod message;
pub(crate) mod notices;
pub(crate) mod signed;
pub(crate) mod teammate;
pub mod thread;
pub(crate) mod typed;
pub mod words;

pub use contact::Contact;
pub(crate) use event::Event;
pub use lead::{Lead, LeadSource};
pub use mail::Mail;
pub use message::{AnswerSource, Attachment, Delivery, Message, MessageKind};
pub use notices::NoticeKind;
pub(crate) use teammate::Teammate;
pub use thread::{Thread, ThreadStatus};

/// Which new contacts a marketing module is given.
pub(crate) fn takes_contacts(module: &fos_catalog::Manifest) -> Option<fos_catalog::NewContacts> {
    module.operations.get("saveContact")?.new_contacts
}
