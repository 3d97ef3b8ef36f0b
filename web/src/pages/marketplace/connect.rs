//! The one card that a handoff link opens, for someone who is not signed in.

use axum::extract::Path;
use axum::extract::RawQuery;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect};
use fos_core::action::{Action, Origin};
use fos_core::identity::link::Purpose;
use fos_core::{Error, Result, say};
use fos_setup::modules::{CompleteHandoff, DescribeHandoff, HandoffCard};
use serde_json::{Value, json};

use super::credentials::{faulted, values};
use crate::pages::kit::browser::Browser;
use crate::pages::kit::entry::Entry;
use crate::pages::kit::form::Form;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::{Reply, render};
use crate::pages::oauth;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().get("/connect/{secret}", show).post("/connect/{secret}", submit)
}

async fn call<A: Action>(browser: &Browser, secret: &str, input: Value) -> Result<A::Output> {
    browser.web.app.call::<A>(&browser.holding(Purpose::Handoff, secret), Origin::Form, input).await
}

async fn open(browser: &Browser, secret: &str) -> Result<(HandoffCard, Form)> {
    let card = call::<DescribeHandoff>(browser, secret, json!({})).await.map_err(|error| match error {
        // The usual words tell them to sign in, which they cannot.
        Error::NotFound(_) => Error::NotFound(say!("this-link-no-longer-works").to_owned()),
        other => other,
    })?;
    let form = Form::new(browser, format!("/connect/{secret}"), say!("connect"), card.fields.clone());
    Ok((card, form))
}

async fn draw(browser: &Browser, secret: &str, card: &HandoffCard, form: Form) -> Reply {
    let entry = Entry::of_account(browser, &card.account_id, &say!("connect-card", card = card.name)).await;
    let scope = browser.web.app.authenticate(&browser.holding(Purpose::Handoff, secret)).await?;
    entry.saying(&say!("whoever-sent-you-this-link", account = scope.account().name)).with_form(form)
}

async fn show(browser: Browser, Path(secret): Path<String>, RawQuery(query): RawQuery) -> Reply {
    let (mut card, form) = open(&browser, &secret).await?;
    card.signs_in &= card.otherwise.is_none() || query.as_deref() != Some("by-hand");
    // The provider sends the browser back to the server's own address, so its cookie has to be set there.
    if card.signs_in && browser.domain_owner.is_some() {
        return Ok(Redirect::to(&browser.web.app.url(&format!("/connect/{secret}"))).into_response());
    } else if card.signs_in {
        let by_hand = card.otherwise.map(|words| (words, format!("/connect/{secret}?by-hand")));
        return oauth::set_out(&browser, &browser.holding(Purpose::Handoff, &secret), by_hand).await;
    }
    draw(&browser, &secret, &card, form).await
}

async fn submit(browser: Browser, Path(secret): Path<String>, posted: Posted) -> Reply {
    let (card, form) = open(&browser, &secret).await?;
    let input = json!({ "values": values(&form, &posted) });
    let attempt = async {
        browser.web.limits.attempt(browser.address, &secret)?;
        call::<CompleteHandoff>(&browser, &secret, input).await
    };
    let form = match attempt.await {
        Ok(outcome) if outcome.cause.is_none() => {
            let entry =
                Entry::of_account(&browser, &card.account_id, &say!("card-is-connected", card = card.name)).await;
            let text = say!("thank-you-it-works-you", text = outcome.message.trim_end_matches('.'));
            return render(StatusCode::OK, &entry.saying(&text));
        }
        Ok(outcome) => faulted(form, &posted, outcome.message, outcome.field.as_deref())?,
        Err(refusal) => form.refused(&posted, refusal)?,
    };
    draw(&browser, &secret, &card, form).await
}
