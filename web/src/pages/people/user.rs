//! One user: their role and clients, removing them, and acting as them.

use std::collections::HashMap;

use askama::Template;
use axum::extract::{Path, Query};
use fos_catalog::Choice;
use fos_core::account::Tier;
use fos_core::action::Preview;
use fos_core::{Error, Result, Role, say};
use fos_setup::people::{
    EndImpersonation, ListPeople, RemoveUser, SetUserGrants, SetUserRole, StartImpersonation, UserRow,
};
use serde_json::json;

use super::fields::{clients, with_field, with_roles};
use crate::pages::kit::form::Form;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/people/users/{user}", show)
        .post("/a/{account}/people/users/{user}/role", set_role)
        .post("/a/{account}/people/users/{user}/grants", set_grants)
        .get("/a/{account}/people/users/{user}/remove", confirm_removal)
        .post("/a/{account}/people/users/{user}/remove", remove)
        .get("/a/{account}/people/users/{user}/impersonate", ask_why)
        .post("/a/{account}/people/users/{user}/impersonate", impersonate)
        .post("/impersonation/end", end_impersonation)
}

type Ids = Path<(String, String)>;

#[derive(Template)]
#[template(path = "people/user.html")]
struct UserPage {
    frame: Frame,
    shell: Shell,
    path: String,
    user: UserRow,
    is_last_admin: bool,
    role: Form,
    /// For an agency member.
    grants: Option<Form>,
    search: String,
    more_clients: bool,
}

pub(super) fn may_impersonate(page: &Page) -> bool {
    page.scope.role() == Role::PlatformAdmin && page.scope.account().tier != Tier::Platform
}

async fn find(page: &Page, id: &str) -> Result<UserRow> {
    let users = page.call::<ListPeople>(json!({})).await?.users;
    users.into_iter().find(|user| user.id.as_str() == id).ok_or_else(|| Error::no_such("user"))
}

fn path(page: &Page, user: &UserRow) -> String {
    page.path(&format!("people/users/{}", user.id))
}

fn role_form(page: &Page, user: &UserRow) -> Form {
    let form = page.form::<SetUserRole>(format!("{}/role", path(page, user)), say!("save-role"), &["userId"]);
    with_roles(form, page, Some(user.role)).editing()
}

/// Every present grant is listed, beside the clients that were `found`.
fn grants_form(page: &Page, user: &UserRow, found: Vec<Choice>) -> Form {
    let mut options: Vec<Choice> =
        user.grants.iter().map(|grant| Choice { value: grant.id.to_string(), label: grant.name.clone() }).collect();
    options
        .extend(found.into_iter().filter(|client| user.grants.iter().all(|grant| grant.id.as_str() != client.value)));
    let form = page.form::<SetUserGrants>(format!("{}/grants", path(page, user)), say!("save-clients"), &["userId"]);
    let form = with_field(form, "grants", |field| {
        let hint =
            if options.is_empty() { say!("there-is-no-client-to-choose") } else { say!("they-can-enter-those-ticked") };
        (field.options, field.hint) = (options, Some(hint.to_owned()));
        field.value = Some(user.grants.iter().map(|grant| grant.id.as_str()).collect());
    });
    with_field(form, "ownInbox", |field| (field.value, field.hint) = (Some(user.own_inbox.into()), None)).editing()
}

async fn draw(page: &Page, user: UserRow, role: Form, search: String) -> Reply {
    let ((found, more_clients), path) = (clients(page, &search).await?, path(page, &user));
    let grants = (user.role == Role::AgencyMember).then(|| grants_form(page, &user, found));
    let is_last_admin = page.call::<ListPeople>(json!({})).await?.is_last_admin(&user);
    let (frame, shell) = page.surround("people").await?;
    render(role.status, &UserPage { frame, shell, path, user, is_last_admin, role, grants, search, more_clients })
}

async fn show(page: Page, Path((_, id)): Ids, Query(mut query): Query<HashMap<String, String>>) -> Reply {
    let user = find(&page, &id).await?;
    let role = role_form(&page, &user);
    draw(&page, user, role, query.remove("search").unwrap_or_default()).await
}

async fn set_role(page: Page, Path((_, id)): Ids, posted: Posted) -> Reply {
    let user = find(&page, &id).await?;
    // Someone who gave up being an admin can no longer see this page.
    let next = if user.id == page.scope.actor().id { "/me".to_owned() } else { path(&page, &user) };
    match page.submit::<SetUserRole>(role_form(&page, &user), &posted, json!({ "userId": id })).await? {
        Ok(_) => Ok(page.browser.redirect(&next, say!("the-role-is-saved"))),
        Err(form) => draw(&page, user, form, String::new()).await,
    }
}

async fn set_grants(page: Page, Path((_, id)): Ids, posted: Posted) -> Reply {
    let user = find(&page, &id).await?;
    let mut input = grants_form(&page, &user, Vec::new()).merged(&posted)?;
    input.insert("userId".to_owned(), id.into());
    page.call::<SetUserGrants>(input.into()).await?;
    Ok(page.browser.redirect(&path(&page, &user), say!("their-access-is-saved")))
}

async fn confirm_removal(page: Page, Path((_, id)): Ids) -> Reply {
    let preview = page.preview::<RemoveUser>(json!({ "userId": id })).await?;
    let mut form =
        page.form::<RemoveUser>(page.path(&format!("people/users/{id}/remove")), say!("remove"), &["userId"]);
    form.danger = true;
    page.confirm(preview, form, "people").await
}

async fn remove(page: Page, Path((_, id)): Ids, _: Posted) -> Reply {
    page.call::<RemoveUser>(json!({ "userId": id })).await?;
    if id == page.scope.actor().id.as_str() {
        return Ok(page.browser.signed_out());
    }
    Ok(page.browser.redirect(&page.path("people"), say!("they-are-removed-and-signed")))
}

fn reason_form(page: &Page, user: &UserRow) -> Form {
    page.form::<StartImpersonation>(format!("{}/impersonate", path(page, user)), say!("start"), &["userId"])
}

async fn reason_page(page: &Page, user: UserRow, form: Form) -> Reply {
    let preview = Preview::new(say!("act-as-user", user = user.name))
        .with(say!("email"), user.email)
        .with(say!("role"), user.role.label())
        .with(say!("lasts"), say!("an-hour-at-most"))
        .with(say!("limits"), say!("you-cannot-read-their-chat"));
    page.confirm(preview, form, "people").await
}

async fn ask_why(page: Page, Path((_, id)): Ids) -> Reply {
    let user = find(&page, &id).await?;
    if !may_impersonate(&page) {
        return Err(Error::forbidden(say!("only-a-platform-admin-can")).into());
    }
    let form = reason_form(&page, &user);
    reason_page(&page, user, form).await
}

async fn impersonate(page: Page, Path((_, id)): Ids, posted: Posted) -> Reply {
    let user = find(&page, &id).await?;
    match page.submit::<StartImpersonation>(reason_form(&page, &user), &posted, json!({ "userId": id })).await? {
        Ok(started) => Ok(page.browser.acting_as(&started.token)),
        Err(form) => reason_page(&page, user, form).await,
    }
}

async fn end_impersonation(page: Page, _: Posted) -> Reply {
    page.call::<EndImpersonation>(json!({})).await?;
    Ok(page.browser.back_to_own_session())
}
