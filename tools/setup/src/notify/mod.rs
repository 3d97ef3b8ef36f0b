//! Queues mail and webhook events. Jobs deliver them once the transaction has committed.

pub mod business;
pub(crate) mod delivery;
pub(crate) mod events;
pub(crate) mod invitation;
pub(crate) mod mail;

pub use delivery::{Delivery, DeliveryStatus};
pub(crate) use events::{Change, Event};
pub use mail::{BRAND, Letter, to_admins as mail_admins, write_to_admins};
