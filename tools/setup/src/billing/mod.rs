//! Selling plans through the seller's own Stripe account. An event only says where to look: what Stripe holds now
//! decides, so neither the order of events nor a repeat can matter.

mod cancel;
mod checkout;
mod offers;
mod poll;
mod price;
mod settle;
mod sign_up;
mod storefront;
mod sync;
mod tell;

use fos_core::action::Registry;

pub(crate) use cancel::{Cancellations, cancel_all};
pub use checkout::{CheckPayment, OpenBillingPortal, PaymentPage, StartCheckout};
pub use offers::{Billing, GetBilling, ListOffers, Offer, Offers, Payment};
pub use price::SetPlanPrice;
pub(crate) use sign_up::Abandoned;
pub use sign_up::{DAYS_TO_PAY, LiftTrialLimits, SetPlanSignUp};
pub use storefront::{Newcomer, Storefront};
pub use sync::Events;
pub(crate) use sync::Syncs;

// Former paths, kept for other programs.
pub use crate::plans::Price;
pub use crate::providers::seller_stripe::MODULE;

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<SetPlanPrice>().add::<ListOffers>().add::<GetBilling>();
    registry.add::<StartCheckout>().add::<OpenBillingPortal>().add::<CheckPayment>();
    registry.add::<SetPlanSignUp>().add::<LiftTrialLimits>();
}
