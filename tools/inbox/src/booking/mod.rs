//! The public booking page. A visitor has no scope, so these are not actions.

mod book;
mod manage;
mod operations;
mod page;

pub use book::Request;
pub use manage::{Standing, State, after_payment};
pub use page::{BookingPage, Offer, Search};

pub(crate) fn register(registry: &mut fos_core::action::Registry) {
    registry.provide(Box::new(operations::Operations) as Box<dyn fos_setup::providers::built_in::KeylessWork>);
}
