//! Sending a buyer to Stripe's pages.

use fos_catalog::{Cause, Fault};
use fos_core::action::{Action, Call, Exposure, Reason, Risk, Spec};
use fos_core::storage::BypassReason;
use fos_core::{Access, DAY, Error, Result, new_id, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{offers, poll, tell};
use crate::providers::SellerStripe;
use crate::state::subscription::{Status, Subscription};

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct PaymentPage {
    pub url: String,
}

#[derive(Deserialize)]
struct Session {
    id: String,
    url: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct StartCheckout {
    /// From listOffers.
    plan_id: String,
}

impl Action for StartCheckout {
    const SPEC: Spec = Spec::new(
        "startCheckout",
        Access::Admin,
        Risk::Write,
        "Get the page where the active account pays for a plan. Paying replaces any subscription that it has.",
    );
    const EXPOSURE: Exposure = Exposure::page("Buy a plan", Reason::Credential, "plan");
    type Output = PaymentPage;

    async fn run(self, call: &mut Call) -> Result<PaymentPage> {
        let (app, buyer, tx) = (call.app.clone(), call.scope.account().clone(), call.store.read().await?);
        let unknown = || Error::no_such("offer");
        let (stripe, plans) = offers::on_sale(tx, &buyer).await?.ok_or_else(unknown)?;
        let plan = plans.into_iter().find(|plan| plan.id == self.plan_id).ok_or_else(unknown)?;
        let price = plan.price.ok_or_else(unknown)?;
        let current = Subscription::current(tx, &buyer.id).await?;
        if current.as_ref().and_then(Subscription::bought_plan) == Some(&plan.id) {
            return Err(Error::conflict("This account already subscribes to this plan."));
        }

        let (id, back) = (new_id("chk"), app.url(&format!("/a/{}/plan", buyer.id)));
        let mut start = async |customer: Option<String>| {
            let input = json!({
                "price": price.id, "reference": id, "account": buyer.id, "customer": customer,
                "successUrl": format!("{back}?paid=1"), "cancelUrl": back,
            });
            stripe.ask::<Session>(&mut call.store.io(), "startSubscription", input).await
        };
        let customer = current.and_then(|current| current.customer_id);
        let started = match start(customer.clone()).await {
            // The seller has moved to another Stripe account, or from test mode to live.
            Err(fault) if fault.cause == Cause::WrongId && customer.is_some() => start(None).await,
            outcome => outcome,
        };
        let session = hide_stripe_details(call, &stripe, started).await?;
        let insert = sql!(
            "INSERT INTO subscriptions (id, account_id, plan_id, price_id, session_id, status, expires_at, is_polled)
             VALUES ($1, $2, $3, $4, $5, $6, $7, 1)",
            id,
            buyer.id,
            plan.id,
            price.id,
            session.id,
            Status::Incomplete,
            app.now() + 60 * DAY
        );
        let tx = call.store.write().await?;
        tx.execute(insert).await?;
        tx.rescope(BypassReason::MailToParent, &stripe.seller.id);
        poll::begin(tx, &stripe.seller.id, &id).await?;
        tx.rescope(BypassReason::MailToParent, &buyer.id);
        call.audit(format!("{}, at {}", plan.name, price.label));
        Ok(PaymentPage { url: session.url })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct OpenBillingPortal {}

impl Action for OpenBillingPortal {
    const SPEC: Spec = Spec::new(
        "openBillingPortal",
        Access::Admin,
        Risk::Write,
        "Get the page where the active account changes its card, reads its invoices or cancels.",
    );
    const EXPOSURE: Exposure = Exposure::page("Change the card, read invoices or cancel", Reason::Credential, "plan");
    type Output = PaymentPage;

    async fn run(self, call: &mut Call) -> Result<PaymentPage> {
        let (buyer, tx) = (call.scope.account().clone(), call.store.read().await?);
        let current = Subscription::current(tx, &buyer.id).await?.zip(buyer.parent_id);
        let (current, seller) = current.ok_or_else(|| Error::conflict("This account has no subscription."))?;
        let stripe = SellerStripe::of(tx, &seller).await?;
        let input =
            json!({ "customer": current.customer_id, "returnUrl": call.app.url(&format!("/a/{}/plan", buyer.id)) });
        let opened = stripe.ask(&mut call.store.io(), "openPortal", input).await;
        hide_stripe_details(call, &stripe, opened).await
    }
}

/// Stripe's words go to the seller's audit log, and never to the buyer.
async fn hide_stripe_details<T>(call: &mut Call, stripe: &SellerStripe, outcome: Result<T, Fault>) -> Result<T> {
    let fault = match outcome {
        Ok(output) => return Ok(output),
        Err(fault) => fault,
    };
    let io = &mut call.store.io();
    let mut tx = io.write(&call.scope).await?;
    tx.rescope(BypassReason::MailToParent, &stripe.seller.id);
    let detail = format!("{} could not reach a payment page. {}", call.scope.account().name, fault.message);
    tell::log_fault(&mut tx, &stripe.seller, &detail).await?;
    tx.commit().await?;
    Err(Error::conflict("Payments cannot be taken just now. Try again later, or tell whoever provides this account."))
}
