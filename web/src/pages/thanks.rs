//! What a customer sees of a payment link: the way to the provider, and the way back. Only the provider's own word
//! brings thanks.

use axum::extract::Path;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect};
use fos_core::{AccountId, say};
use fos_inbox::payments::{Standing, Visit};

use super::kit::browser::Browser;
use super::kit::entry::Entry;
use super::kit::{self, Reply};
use crate::public::page::{self, Head, Notice};
use crate::routes::Routes;

type Named = Path<(AccountId, String)>;

/// A problem is drawn without the workspace's brand, which a customer has never seen.
pub fn routes() -> Routes {
    Routes::default()
        .get("/pay/{payee}/{secret}", |browser: Browser, path: Named| async { page::drawn(pay(browser, path).await) })
        .get("/thanks/{payee}/{secret}", |browser: Browser, path: Named| async {
            page::drawn(back(browser, path).await)
        })
        .get("/thanks/{payee}", back_unnamed)
}

async fn pay(browser: Browser, Path((payee, secret)): Named) -> Reply {
    browser.web.limits.attempt(browser.address, &format!("pay {secret}"))?;
    browser.visit(&payee).await?;
    let visit = Visit::to_pay(&browser.web.app, &payee, &secret).await?;
    match &visit.standing {
        Standing::Payable(url) => Ok(Redirect::to(url).into_response()),
        _ => draw(&browser, &payee, &visit).await,
    }
}

async fn back(browser: Browser, Path((payee, secret)): Named) -> Reply {
    browser.web.limits.attempt(browser.address, &format!("thanks {secret}"))?;
    browser.visit(&payee).await?;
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
    browser.visit(&payee).await?;
    let (title, text) = (say!("you-can-close-this-page-label"), say!("if-you-did-not-finish"));
    if let Some(head) = head(&browser, &payee, title).await {
        return page::render(StatusCode::OK, &[], &Notice { head, text: text.to_owned(), link: None });
    }
    kit::render(StatusCode::OK, &Entry::of_account(&browser, &payee, title).await.saying(text))
}

async fn head(browser: &Browser, payee: &AccountId, title: &str) -> Option<Head> {
    Head::of_business(&browser.web.app, payee, browser.languages.as_deref(), title).await
}

async fn draw(browser: &Browser, payee: &AccountId, visit: &Visit) -> Reply {
    let label = &visit.label;
    let (title, text, way_on) = match visit.standing {
        Standing::Paid => (say!("thank-you"), say!("is-paid-you-can-close", label), None),
        Standing::Clearing => (say!("your-payment-is-on-its-way"), say!("the-payment-of-has-not-cleared", label), None),
        Standing::Declined => {
            (say!("your-payment-was-declined"), say!("was-not-paid-you-can", label), Some(say!("try-again")))
        }
        Standing::Payable(_) => (say!("not-paid-yet"), say!("no-payment-of-has-come", label), Some(say!("pay-now"))),
        Standing::Void => (say!("this-link-no-longer-works-label"), say!("the-link-for-has-ended", label), None),
        _ => (say!("please-try-again-in-a-few"), say!("the-payment-service-cannot-be-asked", label), None),
    };
    let status =
        if matches!(visit.standing, Standing::Unknown) { StatusCode::SERVICE_UNAVAILABLE } else { StatusCode::OK };
    if let Some(head) = head(browser, payee, title).await {
        let link = way_on.map(|words| (words.to_owned(), visit.pay_path.clone()));
        return page::render(status, &[], &Notice { head, text, link });
    }
    let mut page = Entry::of_account(browser, payee, title).await.named(&visit.business).saying(&text);
    if let Some(words) = way_on {
        page = page.linking(words, &visit.pay_path);
    }
    kit::render(status, &page)
}
