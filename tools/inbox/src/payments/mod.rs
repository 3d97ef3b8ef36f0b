//! Payment links, made through the payments module.

mod checkout;
mod link;
mod manage;
mod opened;
mod reading;
mod request;
mod typed;
mod visit;
mod watch;

use std::sync::Arc;

use fos_core::action::Registry;
use fos_core::jobs::Handler;
pub use link::{PaymentLink, PaymentStatus};
pub use manage::{CollectPayment, ListPaymentLinks, PaymentLinks, UpdatePaymentLink};
pub(crate) use opened::{OpenedLink, Purpose, module_for_deposits};
pub use request::RequestPayment;
pub use typed::{PaymentRequest, ReadPaymentRequest};
pub use visit::{Standing, Visit};

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<RequestPayment>().add::<ListPaymentLinks>().add::<UpdatePaymentLink>().add::<CollectPayment>();
    registry.add::<ReadPaymentRequest>();
}

pub(crate) fn job_handlers() -> Vec<Arc<dyn Handler>> {
    vec![Arc::new(watch::Watch)]
}
