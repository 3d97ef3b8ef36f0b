//! Learning about a business from its website. Nothing that is read takes effect until a person confirms it.

mod confirm;
mod crawl;
mod details;
mod look_up;
mod markup;
mod page;
mod read;
mod refresh;

use std::sync::Arc;

pub use confirm::{ConfirmBusiness, logo};
use fos_core::action::Registry;
use fos_core::jobs::Handler;
pub use look_up::{LookUpWebsite, PublishedAddresses};
pub use read::{ReadWebsite, WebsiteReading};
pub use refresh::{AcceptPrices, PricesAccepted, RefreshWebsite, Refreshed, price_changes};

pub(crate) fn register(registry: &mut Registry) {
    registry
        .add::<ReadWebsite>()
        .add::<ConfirmBusiness>()
        .add::<LookUpWebsite>()
        .add::<RefreshWebsite>()
        .add::<AcceptPrices>();
}

pub(crate) fn job_handlers() -> Vec<Arc<dyn Handler>> {
    vec![Arc::new(refresh::Refreshes)]
}
