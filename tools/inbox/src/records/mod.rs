//! Contacts, threads and messages as they are stored, with the search words and notices that follow them.

pub(crate) mod absorb;
pub(crate) mod contact;
pub mod contact_addresses;
pub(crate) mod deposit;
pub(crate) mod files;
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
pub use lead::{Lead, LeadSource};
pub use mail::Mail;
pub use message::{Attachment, Delivery, Message, MessageKind};
pub use notices::NoticeKind;
pub(crate) use teammate::Teammate;
pub use thread::{Thread, ThreadStatus};
