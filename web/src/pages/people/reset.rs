//! A forgotten password.

use std::time::Duration;

use axum::extract::Path;
use fos_catalog::FieldKind;
use fos_core::identity::link::Purpose;
use fos_core::identity::reset;
use fos_core::say;
use fos_setup::people::request_reset;

use crate::pages::kit::Reply;
use crate::pages::kit::browser::Browser;
use crate::pages::kit::entry::Entry;
use crate::pages::kit::form::{Form, field};
use crate::pages::kit::posted::Posted;
use crate::pages::sign_in::{admit, new_password_field};
use crate::routes::Routes;

/// Every request takes at least this long, which hides the work done for an address that has a user.
const LEAST_WAIT: Duration = Duration::from_millis(300);

pub fn routes() -> Routes {
    Routes::default()
        .get("/reset", show)
        .post("/reset", ask)
        .get("/reset/{secret}", open)
        .post("/reset/{secret}", finish)
}

fn email_form(browser: &Browser) -> Form {
    Form::new(browser, "/reset", say!("send-a-link"), vec![field("email", say!("email"), FieldKind::Email)])
        .autocomplete("email", "username")
}

async fn email_page(browser: &Browser, form: Form) -> Reply {
    let entry = Entry::new(browser, say!("reset-your-password-label")).await;
    entry.saying(say!("we-will-email-you-a-link")).linking(say!("back-to-sign-in"), "/sign-in").with_form(form)
}

async fn show(browser: Browser) -> Reply {
    email_page(&browser, email_form(&browser)).await
}

async fn ask(browser: Browser, posted: Posted) -> Reply {
    let request = async {
        browser.web.limits.mail(browser.address, posted.get("email"))?;
        request_reset(&browser.web.app, posted.get("email")).await
    };
    match tokio::join!(request, tokio::time::sleep(LEAST_WAIT)).0 {
        Ok(()) => Ok(browser.redirect("/sign-in", say!("if-that-address-has-a-sign"))),
        Err(error) => email_page(&browser, email_form(&browser).refused(&posted, error)?).await,
    }
}

fn password_form(browser: &Browser, secret: &str) -> Form {
    let fields = vec![new_password_field("password", say!("new-password"))];
    Form::new(browser, format!("/reset/{secret}"), say!("save-password"), fields)
        .autocomplete("password", "new-password")
}

async fn password_page(browser: &Browser, secret: &str, form: Form) -> Reply {
    let link = browser.web.app.peek_link(Purpose::PasswordReset, secret).await?;
    let entry = Entry::of_account(browser, &link.account_id, say!("choose-a-new-password")).await;
    entry.saying(say!("you-will-be-signed-out")).with_form(form)
}

async fn open(browser: Browser, Path(secret): Path<String>) -> Reply {
    password_page(&browser, &secret, password_form(&browser, &secret)).await
}

async fn finish(browser: Browser, Path(secret): Path<String>, posted: Posted) -> Reply {
    match reset::finish(&browser.web.app, &secret, posted.get("password"), browser.visitor()).await {
        Ok(admission) => admit(&browser, admission, "/").await,
        Err(error) => password_page(&browser, &secret, password_form(&browser, &secret).refused(&posted, error)?).await,
    }
}
