//! What a business's visitors meet: its chat and its lead form. A visitor has no scope, so these are not actions.

pub(crate) mod chat;
mod form;
mod site;
pub(crate) mod visitor;

pub use crate::customers::typed::Typed;
pub use chat::{Chat, ChatAppointment, ChatFile, ChatMessage, LARGEST_FILE, Said};
pub use form::Enquiry;
pub use site::Site;
