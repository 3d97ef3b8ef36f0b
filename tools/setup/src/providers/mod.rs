//! Calls to providers with an account's saved credentials.

pub mod built_in;
pub(crate) mod claims;
pub(crate) mod connection;
pub(crate) mod grant;
pub(crate) mod mailer;
pub(crate) mod oauth_apps;
pub(crate) mod operation;
pub mod outgoing;
pub(crate) mod recheck;
pub(crate) mod reservation;
pub mod seller_stripe;
pub(crate) mod usable;

pub use claims::Claim;
pub(crate) use grant::Grant;
pub(crate) use mailer::{MailDeliveries, Mailer};
pub(crate) use oauth_apps::Registered;
pub use operation::OperationResult;
pub(crate) use reservation::Reservation;
pub(crate) use seller_stripe::SellerStripe;
pub use usable::Usable;
