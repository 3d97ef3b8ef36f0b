//! A person's own name, password and sign-ins.

use askama::Template;
use axum::extract::Path;
use fos_core::identity::person::Membership;
use fos_core::language::Locale;
use fos_core::{Result, say};
use fos_setup::people::ListMemberships;
use fos_setup::people::{ChangePassword, GetProfile, ListSessions, Profile, RevokeSession, SessionRow, UpdateProfile};
use serde_json::json;

use super::fields::{with_current_password, with_field};
use crate::pages::kit::form::Form;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::pages::sign_in::new_password_field;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .get("/me", show)
        .post("/me", rename)
        .post("/me/password", change_password)
        .post("/me/sessions/{session}/revoke", revoke_session)
}

#[derive(Template)]
#[template(path = "people/profile.html")]
struct ProfilePage {
    frame: Frame,
    shell: Shell,
    profile: Profile,
    sessions: Vec<SessionRow>,
    memberships: Vec<Membership>,
    name: Form,
    password: Form,
}

impl ProfilePage {
    async fn load(page: &Page) -> Result<Self> {
        let profile = page.call::<GetProfile>(json!({})).await?;
        let sessions = page.call::<ListSessions>(json!({})).await?.sessions;
        let name = page
            .form::<UpdateProfile>("/me".to_owned(), say!("save-name-and-language"), &[])
            .autocomplete("name", "name");
        let name = with_field(name, "name", |field| {
            (field.required, field.value) = (true, Some(profile.name.as_str().into()))
        });
        let name = with_field(name, "language", |field| {
            field.value = profile.language.as_deref().map(Into::into);
            *field = field.clone().choosing_language(page.browser.web.app.languages(), say!("as-in-my-browser"));
        })
        .editing();
        let password = page.form::<ChangePassword>("/me/password".to_owned(), say!("change-password"), &[]);
        let password =
            with_field(password, "newPassword", |field| *field = new_password_field(&field.name, &field.label));
        let password = with_current_password(password, profile.recovering).autocomplete("newPassword", "new-password");
        let (frame, shell) = page.surround("").await?;
        let memberships = page.call::<ListMemberships>(json!({})).await?.memberships;
        Ok(Self { frame, shell, profile, sessions, memberships, name, password })
    }

    fn draw(self) -> Reply {
        render(self.name.status.max(self.password.status), &self)
    }
}

async fn show(page: Page) -> Reply {
    ProfilePage::load(&page).await?.draw()
}

async fn rename(page: Page, posted: Posted) -> Reply {
    let shown = ProfilePage::load(&page).await?;
    // A form leaves out what is empty, and the action keeps what is left out.
    let is_cleared =
        shown.name.changes(&posted).is_ok_and(|changes| changes.get("language").is_some_and(|to| to == ""));
    let supplied = if is_cleared { json!({ "language": "" }) } else { json!({}) };
    match page.submit::<UpdateProfile>(shown.name, &posted, supplied).await? {
        Ok(_) => {
            Locale::of_person(&page.browser.web.app, &page.enter(page.scope.account_id()).await?).adopt();
            Ok(page.browser.redirect("/me", say!("your-profile-is-saved")))
        }
        Err(name) => ProfilePage { name, ..shown }.draw(),
    }
}

async fn change_password(page: Page, posted: Posted) -> Reply {
    let shown = ProfilePage::load(&page).await?;
    match page.submit::<ChangePassword>(shown.password, &posted, json!({})).await? {
        Ok(_) => Ok(page.browser.redirect("/me", say!("your-password-is-changed-and-your-other"))),
        Err(password) => ProfilePage { password, ..shown }.draw(),
    }
}

async fn revoke_session(page: Page, Path(id): Path<String>, _: Posted) -> Reply {
    page.call::<RevokeSession>(json!({ "id": id })).await?;
    Ok(page.browser.redirect("/me", say!("that-sign-in-has-ended")))
}
