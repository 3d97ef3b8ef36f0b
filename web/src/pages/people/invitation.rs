//! Accepting an invitation.

use axum::extract::Path;
use fos_catalog::FieldKind;
use fos_core::identity::invitation::Invitation;
use fos_core::say;

use crate::pages::kit::Reply;
use crate::pages::kit::browser::Browser;
use crate::pages::kit::entry::Entry;
use crate::pages::kit::form::{Form, field};
use crate::pages::kit::posted::Posted;
use crate::pages::sign_in::new_password_field;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().get("/invitation/{secret}", show).post("/invitation/{secret}", accept)
}

fn form(browser: &Browser, secret: &str) -> Form {
    let fields = vec![
        field("name", say!("your-name"), FieldKind::Text),
        new_password_field("password", say!("choose-a-password")),
    ];
    let form = Form::new(browser, format!("/invitation/{secret}"), say!("join"), fields);
    form.autocomplete("name", "name").autocomplete("password", "new-password")
}

async fn draw(browser: &Browser, invitation: &Invitation, form: Form) -> Reply {
    let entry =
        Entry::of_account(browser, &invitation.account.id, &say!("join-account", account = invitation.account.name))
            .await;
    entry.saying(&say!("you-will-sign-in-as", email = invitation.email())).with_form(form)
}

async fn show(browser: Browser, Path(secret): Path<String>) -> Reply {
    let invitation = Invitation::open(&browser.web.app, &secret, browser.visitor()).await?;
    draw(&browser, &invitation, form(&browser, &secret)).await
}

async fn accept(browser: Browser, Path(secret): Path<String>, posted: Posted) -> Reply {
    let (app, visitor) = (&browser.web.app, browser.visitor());
    let invitation = Invitation::open(app, &secret, visitor).await?;
    let concierge = format!("/a/{}/chat", invitation.account.id);
    match invitation.accept(app, posted.get("name"), posted.get("password"), visitor).await {
        Ok(session) => Ok(browser.signed_in(&session, if invitation.terms.role.is_admin() { &concierge } else { "/" })),
        Err(error) => draw(&browser, &invitation, form(&browser, &secret).refused(&posted, error)?).await,
    }
}
