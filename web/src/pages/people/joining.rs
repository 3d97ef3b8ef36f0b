//! Joining an address's sign-ins into one.

use axum::extract::Path;
use fos_catalog::FieldKind;
use fos_core::action::form::FormField;
use fos_core::identity::joining::{self, Proofs};
use fos_core::identity::link::Purpose;
use fos_core::{Error, say};
use fos_setup::people::RequestJoin;
use serde_json::json;

use crate::pages::kit::Reply;
use crate::pages::kit::browser::Browser;
use crate::pages::kit::entry::Entry;
use crate::pages::kit::form::{Form, password_field};
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::sign_in::new_password_field;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().post("/me/join", ask).get("/one-sign-in/{secret}", show).post("/one-sign-in/{secret}", finish)
}

async fn ask(page: Page, _: Posted) -> Reply {
    match page.call::<RequestJoin>(json!({})).await {
        Err(Error::Conflict(why)) => Ok(page.browser.redirect("/me", &why)),
        sent => Ok(sent.map(|_| page.browser.redirect("/me", say!("a-link-is-on-its-way")))?),
    }
}

fn form(browser: &Browser, secret: &str) -> Form {
    let hint = say!("only-with-two-step-sign");
    let fields = vec![
        password_field("password", say!("the-password-that-you-last")),
        password_field("otherPassword", say!("password-of-your-other-account")),
        FormField { hint: Some(hint.to_owned()), ..FormField::new("codes", say!("codes"), FieldKind::Text) },
        new_password_field("newPassword", say!("new-password-for-both")),
    ];
    Form::new(browser, format!("/one-sign-in/{secret}"), say!("join-them"), fields)
        .autocomplete("password", "current-password")
        .autocomplete("otherPassword", "current-password")
        .autocomplete("newPassword", "new-password")
}

async fn draw(browser: &Browser, secret: &str, form: Form) -> Reply {
    let link = browser.web.app.peek_link(Purpose::Join, secret).await?;
    let entry = Entry::of_account(browser, &link.account_id, say!("one-sign-in-for-your-accounts")).await;
    entry.saying(say!("you-keep-your-role-in-each")).with_form(form)
}

async fn show(browser: Browser, Path(secret): Path<String>) -> Reply {
    draw(&browser, &secret, form(&browser, &secret)).await
}

async fn finish(browser: Browser, Path(secret): Path<String>, posted: Posted) -> Reply {
    let proofs = Proofs::new(
        [posted.get("password"), posted.get("otherPassword")],
        posted.get("codes"),
        posted.get("newPassword"),
    );
    let attempt = async {
        browser.web.limits.attempt(browser.address, &secret)?;
        joining::finish(&browser.web.app, &secret, proofs, browser.visitor()).await
    };
    match attempt.await {
        Ok(session) => Ok(browser.signed_in(&session, "/me")),
        Err(error) => draw(&browser, &secret, form(&browser, &secret).refused(&posted, error)?).await,
    }
}
