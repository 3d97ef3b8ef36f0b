//! Sending a buyer to Stripe's pages.

use std::time::Duration;

use fos_catalog::{Cause, Fault};
use fos_core::action::{Action, Authors, Call, Exposure, Reason, Risk, Spec};
use fos_core::identity::principal::User;
use fos_core::storage::BypassReason;
use fos_core::storage::Tx;
use fos_core::{Access, AccountId, DAY, Error, Io, Result, Scope, english, new_id, say, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::json;

use super::sync::{self, Task};
use super::{Billing, GetBilling, sign_up};
use super::{offers, poll, tell};
use crate::providers::SellerStripe;
use crate::state::subscription::{Status, Subscription};

/// Of a buyer's unfinished checkouts, the newest first.
const MOST_LOOKED_AT: usize = 3;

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
            return Err(Error::conflict(say!("this-account-already-subscribes-to-this-plan")));
        }

        let (id, back, unfinished) =
            (new_id("chk"), way_back(tx, &call.scope).await?, Subscription::unfinished(tx, &buyer.id).await?);
        let trial_days =
            if sign_up::gets_trial(tx, &buyer).await? { price.trial_days.map(|days| days.to_string()) } else { None };
        let email = User::by_id(tx, &call.scope.actor().id)
            .await?
            .filter(|user| user.account_id == buyer.id)
            .map(|user| user.email);
        // One page can be paid only once, so the same purchase goes back to the same page.
        for open in unfinished.iter().take(MOST_LOOKED_AT) {
            let session: Value =
                match stripe.ask(&mut call.store.io(), "readCheckout", json!({ "id": open.session_id })).await {
                    Err(fault) if fault.cause == Cause::WrongId => continue,
                    read => hide_stripe_details(call, &stripe, read).await?,
                };
            if session["subscription"].is_string() {
                look_now(&mut call.store.io(), &stripe.seller.id, std::slice::from_ref(open)).await?;
                return Err(Error::conflict(say!("your-payment-has-just-come")));
            } else if let Some(url) =
                session["url"].as_str().filter(|_| (&open.plan_id, &open.price_id) == (&plan.id, &price.id))
            {
                return Ok(PaymentPage { url: url.to_owned() });
            }
        }
        let mut start = async |customer: Option<String>| {
            let input = json!({
                "price": price.id, "reference": id, "account": buyer.id, "customer": customer, "email": email,
                "trialDays": trial_days,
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
        call.audit(english!("plan-at-label", plan = plan.name, label = price.label));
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
        let (current, seller) = current.ok_or_else(|| Error::conflict(say!("this-account-has-no-subscription")))?;
        let stripe = SellerStripe::of(tx, &seller).await?;
        let input = json!({ "customer": current.customer_id, "returnUrl": way_back(tx, &call.scope).await? });
        let opened = stripe.ask(&mut call.store.io(), "openPortal", input).await;
        hide_stripe_details(call, &stripe, opened).await
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CheckPayment {}

impl Action for CheckPayment {
    const SPEC: Spec = Spec::new(
        "checkPayment",
        Access::Admin,
        Risk::Write,
        "Ask Stripe now whether the active account's checkout was paid, and wait a moment for its plan to change.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Check a payment for your plan", Authors::Server);
    type Output = Billing;

    async fn run(self, call: &mut Call) -> Result<Billing> {
        let buyer = call.scope.account().clone();
        let mut open = Subscription::unfinished(call.store.read().await?, &buyer.id).await?;
        open.truncate(MOST_LOOKED_AT);
        if let Some(seller) = buyer.parent_id.as_ref().filter(|_| !open.is_empty()) {
            let io = &mut call.store.io();
            look_now(io, seller, &open).await?;
            // The reading is a job in the buyer's lane, so that it cannot overtake a newer one.
            let waiting = sql!("SELECT 1 FROM jobs WHERE lane = $1", sync::lane(&buyer.id));
            for _ in 0..50 {
                tokio::time::sleep(Duration::from_millis(100)).await;
                if !io.read_as(BypassReason::Jobs, seller).await?.exists(waiting.clone()).await? {
                    break;
                }
            }
        }
        GetBilling {}.run(call).await
    }
}

async fn look_now(io: &mut Io<'_>, seller: &AccountId, checkouts: &[Subscription]) -> Result<()> {
    let mut tx = io.write_as(BypassReason::Jobs, seller).await?;
    for checkout in checkouts {
        sync::queue(&mut tx, seller, checkout, Task::Look(checkout.id.clone())).await?;
    }
    tx.commit().await
}

/// The Billing page, at the address where the buyer is signed in.
async fn way_back(tx: &mut Tx, scope: &Scope) -> Result<String> {
    let path = format!("/a/{}/plan", scope.account_id());
    match scope.session_reach() {
        Some(reach) => fos_core::origin::url(tx, reach, &path).await,
        None => Ok(tx.app().url(&path)),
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
    let detail = english!("could-not-reach-a-payment", account = call.scope.account().name, reason = fault.message);
    tell::log_fault(&mut tx, &stripe.seller, &detail).await?;
    tx.commit().await?;
    Err(Error::conflict(say!("payments-cannot-be-taken-just")))
}
