//! Email in the inbox: reading a mailbox, and putting each mail in its thread.

mod bounce;
mod cursor;
mod html;
mod parse;
mod quotes;
mod reader;
mod sender;
mod take;

pub use html::{GetMailHtml, MailHtml};
pub use reader::Reader;

pub(crate) fn register(registry: &mut fos_core::action::Registry) {
    registry.add::<GetMailHtml>();
}
