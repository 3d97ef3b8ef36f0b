//! A plan's public link: a stranger proves their address, chooses a password, and goes on to pay.

use axum::extract::Path;
use axum::http::header::SET_COOKIE;
use axum::response::{IntoResponse, Redirect};
use fos_catalog::Category;
use fos_catalog::FieldKind;
use fos_core::action::Origin;
use fos_core::identity::Caller;
use fos_core::{Error, say};
use fos_setup::billing::{Newcomer, StartCheckout, Storefront};
use secrecy::ExposeSecret;
use serde_json::json;

use crate::pages::kit::browser::Browser;
use crate::pages::kit::entry::Entry;
use crate::pages::kit::form::{Form, field};
use crate::pages::kit::posted::Posted;
use crate::pages::kit::{Reply, render};
use crate::pages::sign_in::new_password_field;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .get("/join/{plan}", show)
        .post("/join/{plan}", ask)
        .get("/welcome/{secret}", open)
        .post("/welcome/{secret}", finish)
}

fn terms(Storefront { price, .. }: &Storefront) -> String {
    match price.trial_days {
        Some(days) => say!("free-for-then", days = say!("count-day", count = days as usize), shown = price.shown()),
        None => format!("{}.", price.shown()),
    }
}

fn first_form(browser: &Browser, storefront: &Storefront) -> Form {
    let fields = vec![
        field("business", say!("your-businesss-name"), FieldKind::Text),
        field("email", say!("your-email"), FieldKind::Email),
    ];
    let form = Form::new(browser, format!("/join/{}", storefront.plan.id), say!("sign-up"), fields);
    form.autocomplete("business", "organization").autocomplete("email", "email")
}

async fn first_page(browser: &Browser, storefront: &Storefront, form: Form) -> Reply {
    let included = browser.web.app.catalog().modules().filter(|module| storefront.plan.modules.contains(&module.slug));
    let mut included: Vec<_> = included
        .map(|module| {
            match module.category {
                Category::Ai => say!("an-ai-assistant-that-answers").to_owned(),
                // A buyer knows the channels by name, and the rest by what they do.
                Category::Channels => module.label(),
                _ => module.purpose(),
            }
        })
        .collect();
    included.dedup();
    let entry = Entry::of_account(browser, &storefront.seller.id, &storefront.plan.name).await;
    entry.saying(&terms(storefront)).listing(included).linking(say!("i-have-an-account"), "/sign-in").with_form(form)
}

async fn show(browser: Browser, Path(plan): Path<String>) -> Reply {
    let storefront = Storefront::open(&browser.web.app, &plan, browser.visitor()).await?;
    first_page(&browser, &storefront, first_form(&browser, &storefront)).await
}

async fn ask(browser: Browser, Path(plan): Path<String>, posted: Posted) -> Reply {
    let (app, email) = (&browser.web.app, posted.get("email"));
    let storefront = Storefront::open(app, &plan, browser.visitor()).await?;
    let request = async {
        browser.web.limits.mail(browser.address, email)?;
        storefront.request(app, posted.get("business"), email).await
    };
    if let Err(error) = request.await {
        return first_page(&browser, &storefront, first_form(&browser, &storefront).refused(&posted, error)?).await;
    }
    let entry = Entry::of_account(&browser, &storefront.seller.id, say!("check-your-email")).await;
    let entry = entry.saying(&say!("we-have-sent-a-link", email = email.trim()));
    render(
        axum::http::StatusCode::OK,
        &entry.linking(say!("use-another-address"), &format!("/join/{}", storefront.plan.id)),
    )
}

fn second_form(browser: &Browser, secret: &str) -> Form {
    let fields = vec![
        field("name", say!("your-name"), FieldKind::Text),
        new_password_field("password", say!("choose-a-password")),
    ];
    let form = Form::new(browser, format!("/welcome/{secret}"), say!("go-on-to-payment"), fields);
    form.autocomplete("name", "name").autocomplete("password", "new-password")
}

async fn second_page(browser: &Browser, newcomer: &Newcomer, form: Form) -> Reply {
    let (storefront, title) = (&newcomer.storefront, say!("welcome-business", business = newcomer.business));
    let trial = if newcomer.has_had_trial { say!("this-address-has-had-its-free") } else { "" };
    let about = say!(
        "you-will-sign-in-as-with-plan",
        plan = storefront.plan.name,
        storefront = terms(storefront),
        trial,
        email = newcomer.email()
    );
    Entry::of_account(browser, &storefront.seller.id, &title).await.saying(&about).with_form(form)
}

async fn open(browser: Browser, Path(secret): Path<String>) -> Reply {
    let newcomer = match Newcomer::open(&browser.web.app, &secret, browser.visitor()).await {
        // As after Back from the checkout: their home leads on to Billing.
        Err(Error::NotFound(_)) if browser.caller.is_some() => return Ok(Redirect::to("/").into_response()),
        opened => opened?,
    };
    second_page(&browser, &newcomer, second_form(&browser, &secret)).await
}

async fn finish(browser: Browser, Path(secret): Path<String>, posted: Posted) -> Reply {
    let (app, visitor) = (&browser.web.app, browser.visitor());
    let newcomer = Newcomer::open(app, &secret, visitor).await?;
    let (account, session) = match newcomer.finish(app, posted.get("name"), posted.get("password"), visitor).await {
        Ok(made) => made,
        Err(error) => {
            return second_page(&browser, &newcomer, second_form(&browser, &secret).refused(&posted, error)?).await;
        }
    };
    // Where Stripe cannot be reached, Billing lets them try again.
    let to_billing = browser.signed_in(&session, &format!("/a/{account}/plan"));
    let (caller, input) =
        (Caller::new(session.expose_secret(), None), json!({ "planId": newcomer.storefront.plan.id }));
    let Ok(checkout) = app.call::<StartCheckout>(&caller, Origin::Form, input).await else { return Ok(to_billing) };
    let entry = Entry::of_account(&browser, &newcomer.storefront.seller.id, say!("on-to-payment")).await;
    let mut response = entry.moving_on(&browser.way_to(&checkout.url))?;
    for cookie in to_billing.headers().get_all(SET_COOKIE) {
        response.headers_mut().append(SET_COOKIE, cookie.clone());
    }
    Ok(response)
}
