mod mollie;
mod paypal;
mod square;
mod stripe;
mod stripe_billing;
mod stripe_connect;

use serde_json::Value;
pub(super) use stripe_billing::subscribe;
pub use stripe_billing::{WEBHOOK_SECRET, stripe_signature};

use super::Providers;
use super::exchange::Exchange;

pub(super) const SIMULATIONS: &[(&str, super::Simulation)] =
    &[("mollie", mollie::answer), ("paypal", paypal::answer), ("square", square::answer), ("stripe", stripe::answer)];

impl Providers {
    /// From now on the object with this id has these fields, as after time has passed or a bank has answered.
    /// With null, the provider no longer has it.
    pub fn change(&self, slug: &str, id: &str, fields: Value) {
        self.records.with(slug, |record| record.objects.insert(format!("changes to {id}"), fields));
    }
}

/// An object with its changes, unless it is gone.
fn changed(exchange: &mut Exchange<'_>, id: &str, mut object: Value) -> Option<Value> {
    if let Some(changes) = exchange.objects().get(&format!("changes to {id}")) {
        object.as_object_mut()?.extend(changes.as_object()?.clone());
    }
    Some(object)
}
