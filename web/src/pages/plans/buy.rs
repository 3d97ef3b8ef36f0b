//! An account's own plan, its payments, and what it can buy.

use askama::Template;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Redirect};
use fos_core::say;
use fos_setup::billing::CheckPayment;
use fos_setup::billing::{Billing, GetBilling, ListOffers, Offer, OpenBillingPortal, Payment, StartCheckout};
use fos_setup::modules::ListEntitlements;
use serde_json::json;

use super::module_names;
use crate::pages::kit::filters::Filters;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

/// How often the page reloads itself while a payment is confirmed.
const MOST_LOOKS: u8 = 10;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/plan", show)
        .post("/a/{account}/plan/checkout", checkout)
        .post("/a/{account}/plan/portal", portal)
}

#[derive(Template)]
#[template(path = "plans/buy.html")]
struct BuyPage {
    frame: Frame,
    shell: Shell,
    billing: Billing,
    modules: String,
    /// The name of the module that the buyer came for.
    wanted: Option<String>,
    /// Stripe has yet to confirm the checkout that the buyer came back from.
    is_confirming: bool,
    unavailable: String,
    /// Each with the names of its modules.
    offers: Vec<(String, Offer)>,
}

async fn show(page: Page, query: Filters) -> Reply {
    let has_just_paid = query.is("paid", "1");
    let billing = match has_just_paid {
        true => page.call::<CheckPayment>(json!({})).await?,
        false => page.call::<GetBilling>(json!({})).await?,
    };
    let is_confirming = has_just_paid && billing.has_open_checkout;
    if let Some(plan) =
        billing.plan_name.as_ref().filter(|_| has_just_paid && !is_confirming && billing.payment == Payment::Paid)
    {
        let has_work = billing.is_limited || !page.call::<ListEntitlements>(json!({})).await?.is_finished();
        return Ok(match has_work {
            true => Redirect::to(&page.path("chat")).into_response(),
            false => page.browser.redirect(&page.path("plan"), &say!("thank-you-you-are-on", plan)),
        });
    }
    let wanted = page.browser.web.app.catalog().get(query.get("for"));
    let offers = page.call::<ListOffers>(json!({ "slug": wanted.map(|module| &module.slug) })).await?.offers;
    let offers = offers.into_iter().map(|offer| (module_names(&page, &offer.modules), offer)).collect();
    let (modules, wanted) = (module_names(&page, &billing.modules), wanted.map(|module| module.name.clone()));
    let (frame, shell) = page.surround("plan").await?;
    let unavailable = module_names(&page, &billing.unavailable);
    let mut response = render(
        StatusCode::OK,
        &BuyPage { frame, shell, billing, modules, wanted, is_confirming, unavailable, offers },
    )?;
    let looks: u8 = query.get("looks").parse().unwrap_or(0);
    let again =
        HeaderValue::try_from(format!("3; url={}?paid=1&looks={}", page.path("plan"), looks.saturating_add(1))).ok();
    response
        .headers_mut()
        .extend(again.filter(|_| is_confirming && looks < MOST_LOOKS).map(|value| (header::REFRESH, value)));
    Ok(response)
}

async fn checkout(page: Page, posted: Posted) -> Reply {
    leave(&page, page.call::<StartCheckout>(json!({ "planId": posted.get("planId") })).await?.url).await
}

async fn portal(page: Page, _: Posted) -> Reply {
    leave(&page, page.call::<OpenBillingPortal>(json!({})).await?.url).await
}

#[derive(Template)]
#[template(path = "plans/leave.html")]
struct LeavePage {
    frame: Frame,
    shell: Shell,
    url: String,
}

async fn leave(page: &Page, url: String) -> Reply {
    let (url, (frame, shell)) = (page.browser.way_to(&url), page.surround("plan").await?);
    crate::pages::kit::render_moving_on(&LeavePage { frame, shell, url: url.clone() }, &url)
}
