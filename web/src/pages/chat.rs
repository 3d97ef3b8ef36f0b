//! The chat page, which is an admin's home until set-up is done.

use askama::Template;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect};
use fos_setup::billing::GetBilling;
use fos_setup::modules::ListEntitlements;
use serde_json::json;

use super::kit::frame::Frame;
use super::kit::page::Page;
use super::kit::shell::Shell;
use super::kit::{Reply, render};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().get("/", home).get("/a/{account}", home).get("/a/{account}/chat", chat)
}

async fn home(page: Page) -> Reply {
    let checklist = match page.scope.role().is_admin() {
        true => Some(page.call::<ListEntitlements>(json!({})).await?),
        false => None,
    };
    // Someone who signed up and left before paying has nothing to set up yet.
    if checklist.as_ref().is_some_and(|it| it.total == 0)
        && page.call::<GetBilling>(json!({})).await.is_ok_and(|it| it.is_limited)
    {
        return Ok(Redirect::to(&page.path("plan")).into_response());
    }
    let sets_up = checklist.is_some_and(|it| !it.is_finished());
    Ok(Redirect::to(&page.path(match sets_up {
        true => "chat",
        false if page.scope.lacks_own_inbox() => "accounts",
        false => "inbox",
    }))
    .into_response())
}

#[derive(Template)]
#[template(path = "chat.html")]
struct ChatPage {
    frame: Frame,
    shell: Shell,
}

async fn chat(page: Page) -> Reply {
    let (frame, shell) = page.surround("chat").await?;
    render(StatusCode::OK, &ChatPage { frame, shell })
}
