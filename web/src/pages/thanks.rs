//! What a customer sees of a payment link: the way to the provider, and the way back. Only the provider's own word
//! brings thanks.

use axum::extract::Path;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect};
use fos_core::AccountId;
use fos_inbox::payments::{Standing, Visit};

use super::kit::browser::Browser;
use super::kit::entry::Entry;
use super::kit::{self, Reply};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .get("/pay/{payee}/{secret}", pay)
        .get("/thanks/{payee}/{secret}", back)
        .get("/thanks/{payee}", back_unnamed)
}

async fn pay(browser: Browser, Path((payee, secret)): Path<(AccountId, String)>) -> Reply {
    browser.web.limits.attempt(browser.address, &format!("pay {secret}"))?;
    let visit = Visit::to_pay(&browser.web.app, &payee, &secret).await?;
    match &visit.standing {
        Standing::Payable(url) => Ok(Redirect::to(url).into_response()),
        _ => draw(&browser, &payee, &visit).await,
    }
}

async fn back(browser: Browser, Path((payee, secret)): Path<(AccountId, String)>) -> Reply {
    browser.web.limits.attempt(browser.address, &format!("thanks {secret}"))?;
    let visit = Visit::on_return(&browser.web.app, &payee, &secret).await?;
    if matches!(visit.standing, Standing::Paid)
        && let Some(appointment) = fos_inbox::booking::after_payment(&browser.web.app, &payee, &secret).await?
    {
        return Ok(Redirect::to(&appointment).into_response());
    }
    draw(&browser, &payee, &visit).await
}

/// For older links, and providers that cannot be asked. Whether anything was paid is not known here.
async fn back_unnamed(browser: Browser, Path(payee): Path<AccountId>) -> Reply {
    let page = Entry::of_account(&browser, &payee, "You can close this page").await;
    let text = "If you did not finish paying, open the link again or ask for a new one.";
    kit::render(StatusCode::OK, &page.saying(text))
}

async fn draw(browser: &Browser, payee: &AccountId, visit: &Visit) -> Reply {
    let label = &visit.label;
    let (title, text, way_on) = match visit.standing {
        Standing::Paid => ("Thank you", format!("{label} is paid. You can close this page."), None),
        Standing::Clearing => (
            "Your payment is on its way",
            format!("The payment of {label} has not cleared yet, which can take a few days. Please do not pay again."),
            None,
        ),
        Standing::Declined => (
            "Your payment was declined",
            format!("{label} was not paid. You can try again with another card or account."),
            Some("Try again"),
        ),
        Standing::Payable(_) => (
            "Not paid yet",
            format!("No payment of {label} has come in. If you have just paid, reload this page in a moment."),
            Some("Pay now"),
        ),
        Standing::Void => {
            ("This link no longer works", format!("The link for {label} has ended. Please ask whoever sent it."), None)
        }
        _ => (
            "Please try again in a few minutes",
            format!(
                "The payment service cannot be asked about {label} just now. If this goes on, tell whoever sent the link."
            ),
            None,
        ),
    };
    let mut page = Entry::of_account(browser, payee, title).await.saying(&text);
    if let Some(words) = way_on {
        page = page.linking(words, &visit.pay_path);
    }
    let status =
        if matches!(visit.standing, Standing::Unknown) { StatusCode::SERVICE_UNAVAILABLE } else { StatusCode::OK };
    kit::render(status, &page)
}
