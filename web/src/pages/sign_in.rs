//! Signing in and out, and the first admin.

use std::collections::HashMap;

use axum::extract::{Path, Query};
use axum::response::{IntoResponse, Redirect};
use fos_catalog::Choice;
use fos_catalog::FieldKind;
use fos_core::action::form::FormField;
use fos_core::identity::Entrance;
use fos_core::identity::link::Purpose;
use fos_core::identity::{self, Admission, password};
use fos_core::{Error, say};
use secrecy::ExposeSecret;
use secrecy::SecretString;

use super::kit::Reply;
use super::kit::browser::Browser;
use super::kit::entry::Entry;
use super::kit::form::{Form, field, password_field};
use super::kit::posted::Posted;
use crate::pages::kit::page::Page;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .get("/sign-in", show)
        .post("/sign-in", submit)
        .get("/sign-in/{secret}", by_link)
        .post("/second-step", submit_code)
        .post("/chosen-account", choose)
        .get("/to-domain/{agency}", cross)
        .get("/arrive/{secret}", arrive)
        .post("/sign-out", sign_out)
        .get("/first-admin/{secret}", show_first_admin)
        .post("/first-admin/{secret}", create_first_admin)
}

/// Only a path of this server, so that a link cannot lead elsewhere.
fn local_path(next: Option<&str>) -> &str {
    let is_local = |path: &&str| {
        path.starts_with('/') && !path.starts_with("//") && path.chars().all(|c| c.is_ascii_graphic() && c != '\\')
    };
    next.filter(is_local).unwrap_or("/")
}

fn sign_in_form(browser: &Browser, next: &str) -> Form {
    let fields = vec![field("email", say!("email"), FieldKind::Email), password_field("password", say!("password"))];
    let form = Form::new(browser, "/sign-in", say!("sign-in"), fields).hidden("next", next);
    form.autocomplete("email", "username").autocomplete("password", "current-password")
}

async fn sign_in_page(browser: &Browser, form: Form) -> Reply {
    let mut entry = Entry::new(browser, say!("sign-in")).await.linking(say!("forgotten-your-password"), "/reset");
    if let Some(agency) = &browser.domain_owner {
        entry = entry
            .linking(say!("i-use-one-sign-in-with-several"), &browser.web.app.url(&format!("/to-domain/{agency}")));
    }
    entry.with_form(form)
}

async fn show(browser: Browser, Query(query): Query<HashMap<String, String>>) -> Reply {
    sign_in_page(&browser, sign_in_form(&browser, local_path(query.get("next").map(String::as_str)))).await
}

async fn submit(browser: Browser, posted: Posted) -> Reply {
    let (email, next) = (posted.get("email"), local_path(Some(posted.get("next"))));
    let attempt = async {
        browser.web.limits.attempt(browser.address, email)?;
        identity::sign_in_to_any(&browser.web.app, email, posted.get("password"), browser.visitor()).await
    };
    match attempt.await {
        Ok(Entrance::One(admission)) => admit(&browser, admission, next).await,
        Ok(Entrance::Several(choices)) => {
            let option =
                |(label, ticket): (String, SecretString)| Choice { value: ticket.expose_secret().to_owned(), label };
            let account = FormField {
                options: choices.into_iter().map(option).collect(),
                ..field("ticket", say!("account"), FieldKind::Choice)
            };
            let form = Form::new(&browser, "/chosen-account", say!("continue"), vec![account]).hidden("next", next);
            let entry = Entry::new(&browser, say!("which-account")).await;
            entry.saying(say!("you-have-several-under-your-profile")).with_form(form)
        }
        Ok(_) => Err(Error::no_such("page").into()),
        Err(error) => sign_in_page(&browser, sign_in_form(&browser, next).refused(&posted, error)?).await,
    }
}

async fn choose(browser: Browser, posted: Posted) -> Reply {
    match identity::sign_in_as_chosen(&browser.web.app, posted.get("ticket"), browser.visitor()).await {
        Err(Error::NotFound(_)) => Ok(browser.redirect("/sign-in", say!("that-sign-in-has-expired"))),
        admission => admit(&browser, admission?, local_path(Some(posted.get("next")))).await,
    }
}

/// A sign-in that spans agencies takes its password only here, and goes on to an agency's domain without it.
async fn cross(page: Page, Path(agency): Path<String>) -> Reply {
    let url = identity::cross_to_domain(&page.browser.web.app, &page.scope, &agency.replace('\0', "?").as_str().into())
        .await?;
    // A form may not be redirected to another site, and the sign-in form leads here.
    match url {
        Some(url) => Entry::new(&page.browser, say!("signing-you-in")).await.moving_on(&url),
        None => Ok(Redirect::to("/").into_response()),
    }
}

async fn arrive(browser: Browser, Path(secret): Path<String>) -> Reply {
    Ok(browser
        .signed_in(&identity::sign_in_from_main_address(&browser.web.app, &secret, browser.visitor()).await?, "/"))
}

/// Goes on to `next`, by way of the second step if there is one.
pub async fn admit(browser: &Browser, admission: Admission, next: &str) -> Reply {
    match admission {
        Admission::Session(session) => Ok(browser.signed_in(&session, next)),
        Admission::NeedsCode(ticket) => code_page(browser, code_form(browser, ticket.expose_secret(), next)).await,
    }
}

fn code_form(browser: &Browser, ticket: &str, next: &str) -> Form {
    let form = Form::new(browser, "/second-step", say!("continue"), vec![field("code", say!("code"), FieldKind::Text)]);
    form.hidden("ticket", ticket).hidden("next", next).autocomplete("code", "one-time-code")
}

async fn code_page(browser: &Browser, form: Form) -> Reply {
    let entry = Entry::new(browser, say!("one-more-step")).await;
    entry.saying(say!("enter-the-code-from-your-authenticator")).with_form(form)
}

async fn submit_code(browser: Browser, posted: Posted) -> Reply {
    let (ticket, next) = (posted.get("ticket"), local_path(Some(posted.get("next"))));
    match identity::sign_in_with_code(&browser.web.app, ticket, posted.get("code"), browser.visitor()).await {
        Ok(session) => Ok(browser.signed_in(&session, next)),
        Err(Error::NotFound(_)) => Ok(browser.redirect("/sign-in", say!("that-sign-in-has-expired"))),
        Err(error) => code_page(&browser, code_form(&browser, ticket, next).refused(&posted, error)?).await,
    }
}

async fn by_link(browser: Browser, Path(secret): Path<String>, Query(query): Query<HashMap<String, String>>) -> Reply {
    let session = identity::sign_in_by_link(&browser.web.app, &secret, &browser.device).await?;
    Ok(browser.signed_in(&session, local_path(query.get("next").map(String::as_str))))
}

async fn sign_out(browser: Browser, _: Posted) -> Reply {
    if let Some(caller) = &browser.own_caller {
        identity::sign_out(&browser.web.app, caller).await?;
    }
    Ok(browser.signed_out())
}

pub fn new_password_field(name: &str, label: &str) -> FormField {
    FormField { hint: Some(say!("at-least-characters", shortest = password::SHORTEST)), ..password_field(name, label) }
}

fn first_admin_form(browser: &Browser, secret: &str) -> Form {
    let fields = vec![
        field("name", say!("your-name"), FieldKind::Text),
        field("email", say!("email"), FieldKind::Email),
        new_password_field("password", say!("password")),
    ];
    let form = Form::new(browser, format!("/first-admin/{secret}"), say!("create-admin"), fields);
    form.autocomplete("name", "name").autocomplete("email", "username").autocomplete("password", "new-password")
}

async fn first_admin_page(browser: &Browser, form: Form) -> Reply {
    Entry::new(browser, say!("welcome")).await.saying(say!("create-the-first-admin-of-this-platform")).with_form(form)
}

async fn show_first_admin(browser: Browser, Path(secret): Path<String>) -> Reply {
    browser.web.app.peek_link(Purpose::FirstAdmin, &secret).await?;
    first_admin_page(&browser, first_admin_form(&browser, &secret)).await
}

async fn create_first_admin(browser: Browser, Path(secret): Path<String>, posted: Posted) -> Reply {
    let (name, email, password) = (posted.get("name"), posted.get("email"), posted.get("password"));
    match identity::create_first_admin(&browser.web.app, &secret, name, email, password, &browser.device).await {
        Ok(session) => Ok(browser.signed_in(&session, "/")),
        Err(error) => first_admin_page(&browser, first_admin_form(&browser, &secret).refused(&posted, error)?).await,
    }
}
