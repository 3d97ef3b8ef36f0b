//! To the provider and back. Neither page needs a session: the link, and then the `state`, say who is connecting.

use std::collections::HashMap;

use askama::Template;
use axum::extract::{Path, Query};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect};
use fos_catalog::{Choice, FieldKind};
use fos_core::action::Origin;
use fos_core::action::form::FormField;
use fos_core::identity::Caller;
use fos_core::identity::link::Purpose;
use fos_core::{Error, PrincipalId, say};
use fos_setup::oauth::{BeginOauth, CALLBACK_PATH, CompleteOauth};
use fos_setup::oauth::{ChooseOauthAccount, OauthOutcome};
use serde_json::json;

use crate::pages::kit::browser::Browser;
use crate::pages::kit::entry::Entry;
use crate::pages::kit::form::{Form, field};
use crate::pages::kit::frame::Frame;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().get("/oauth/start/{secret}", start).get(CALLBACK_PATH, callback).post("/oauth/choice", choose)
}

#[derive(Template)]
#[template(path = "oauth/step.html")]
struct Step {
    frame: Frame,
    title: String,
    text: String,
    /// Its label, and where it leads.
    button: Option<(String, String)>,
    other: Option<(String, String)>,
    closes: bool,
}

async fn start(browser: Browser, Path(secret): Path<String>) -> Reply {
    set_out(&browser, &browser.holding(Purpose::OauthStart, &secret), None).await
}

/// Anyone but the link's maker is first told who would get their access: the link may have been sent as a lure.
pub async fn set_out(browser: &Browser, link: &Caller, other: Option<(String, String)>) -> Reply {
    let consent = browser.web.app.call::<BeginOauth>(link, Origin::Form, json!({ "browser": browser.binding })).await?;
    let url = browser.way_to(&consent.url);
    if is_signed_in_as(browser, &consent.maker_id).await {
        return Ok(Redirect::to(&url).into_response());
    }
    let step = Step {
        frame: Frame::of_account(browser, &consent.account_id).await,
        title: say!("connect-card", card = consent.name),
        text: say!("this-lets-use-your-go", account_name = consent.account_name, consent = consent.name),
        button: Some((say!("continue-to-provider", provider = consent.provider), url)),
        other,
        closes: false,
    };
    render(StatusCode::OK, &step)
}

async fn is_signed_in_as(browser: &Browser, person: &PrincipalId) -> bool {
    let Some(caller) = &browser.caller else { return false };
    browser.web.app.authenticate(caller).await.is_ok_and(|scope| scope.actor().id == *person)
}

async fn callback(browser: Browser, Query(query): Query<HashMap<String, String>>) -> Reply {
    let state = browser.holding(Purpose::OauthState, query.get("state").map_or("", String::as_str));
    let input = json!({ "browser": browser.binding, "code": query.get("code"), "error": query.get("error") });
    let outcome = browser.web.app.call::<CompleteOauth>(&state, Origin::Form, input).await.map_err(spent)?;
    let Some(choice) = &outcome.choice else { return end(browser, outcome).await };
    let options = choice
        .options
        .iter()
        .zip(0..)
        .map(|(label, place): (_, usize)| Choice { value: place.to_string(), label: label.clone() });
    let which = FormField { options: options.collect(), ..field("place", &outcome.message, FieldKind::Choice) };
    let form = Form::new(&browser, "/oauth/choice", say!("connect"), vec![which]).hidden("state", &choice.state);
    Entry::of_account(&browser, &outcome.account_id, &say!("connect-card", card = outcome.name)).await.with_form(form)
}

async fn choose(browser: Browser, posted: Posted) -> Reply {
    let state = browser.holding(Purpose::OauthState, posted.get("state"));
    let input = json!({ "browser": browser.binding, "place": posted.get("place").parse::<usize>().ok() });
    let outcome = browser.web.app.call::<ChooseOauthAccount>(&state, Origin::Form, input).await.map_err(spent)?;
    end(browser, outcome).await
}

/// Only this attempt is over. The link that began it may still work.
fn spent(error: Error) -> Error {
    match error {
        Error::NotFound(_) => Error::NotFound(say!("this-attempt-is-over").to_owned()),
        other => other,
    }
}

async fn end(browser: Browser, outcome: OauthOutcome) -> Reply {
    let (name, is_live) = (&outcome.name, outcome.cause.is_none());
    let page = format!("/a/{}/modules/{}", outcome.account_id, outcome.slug);
    let is_maker = is_signed_in_as(&browser, &outcome.maker_id).await;
    if is_live && is_maker && !outcome.popup {
        return Ok(browser.redirect(&page, &say!("name-is-live-proof", name, proof = outcome.message)));
    }
    let (status, title, text) = if is_live {
        let text = say!("you-connected-you-can-close", reason = outcome.message);
        (StatusCode::OK, say!("card-is-connected", card = name), text)
    } else {
        let text = if is_maker { outcome.message } else { say!("open-your-link-again", reason = outcome.message) };
        (StatusCode::UNPROCESSABLE_ENTITY, say!("was-not-connected", name), text)
    };
    let again = if outcome.popup {
        (say!("connect-again"), format!("{page}/connect?popup"))
    } else {
        (say!("back-to-the-module"), page)
    };
    let step = Step {
        frame: Frame::of_account(&browser, &outcome.account_id).await,
        title,
        text,
        button: (is_maker && !is_live).then(|| (again.0.to_owned(), again.1)),
        other: None,
        closes: is_live && outcome.popup,
    };
    render(status, &step)
}
