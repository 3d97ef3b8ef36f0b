//! The inbox. Its script draws it, from the same actions as the API's.

mod edits;
mod live;

use std::sync::LazyLock;

use askama::Template;
use axum::Json;
use axum::extract::Path;
use axum::http::{HeaderMap, StatusCode};
use axum::response::IntoResponse;
use fos_core::account::Tier;
use fos_core::action::Registry;
use fos_core::{Error, PrincipalId, say};
use fos_setup::business::GetBusinessProfile;
use fos_setup::modules::ListEntitlements;

use super::kit::frame::Frame;
use super::kit::page::Page;
use super::kit::posted::Posted;
use super::kit::shell::Shell;
use super::kit::{Reply, render};
use crate::guard::BODY_LIMIT;
use crate::guard::header_text;
use crate::pages::kit::posted::Large;
use crate::routes::Routes;
use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use fos_catalog::Category;
use fos_inbox::outbox::{LARGEST_UPLOAD, UploadFile};
use serde_json::json;

/// What the script may call. Other pages' actions stay behind their own forms and confirmations.
static ACTIONS: LazyLock<Registry> = LazyLock::new(|| {
    let mut registry = Registry::default();
    fos_inbox::register(&mut registry);
    registry.add::<GetBusinessProfile>().add::<ListEntitlements>();
    registry
});

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/inbox", show)
        .get("/a/{account}/inbox/live", live::upgrade)
        .post("/a/{account}/inbox/actions/{name}", act)
        .post("/a/{account}/inbox/uploads", upload)
}

#[derive(Template)]
#[template(path = "inbox/page.html")]
struct InboxPage {
    frame: Frame,
    shell: Shell,
    user_id: PrincipalId,
    has_clients: bool,
    is_admin: bool,
    /// The name of each module, by slug, as JSON.
    channels: String,
}

async fn show(page: Page) -> Reply {
    if page.scope.lacks_own_inbox() {
        return Ok(axum::response::Redirect::to(&page.path("accounts")).into_response());
    }
    let (frame, shell) = page.surround("inbox").await?;
    let (user_id, is_admin) = (page.scope.actor().id.clone(), page.scope.role().is_admin());
    let has_clients = page.scope.account().tier == Tier::Agency;
    let modules = page
        .browser
        .web
        .app
        .catalog()
        .modules()
        .filter(|it| matches!(it.category, Category::Channels | Category::Email) || it.has_public_page());
    let channels =
        modules.map(|it| (it.slug.as_str(), if it.category == Category::Email { say!("email") } else { &it.name }));
    let channels = channels.collect::<serde_json::Value>().to_string();
    render(StatusCode::OK, &InboxPage { frame, shell, user_id, has_clients, is_admin, channels })
}

/// A form, so that it passes the one CSRF check. Its field `input` holds the action's JSON.
async fn act(page: Page, Path((_, name)): Path<(String, String)>, headers: HeaderMap, posted: Posted) -> Reply {
    ACTIONS.get(&name).ok_or_else(|| Error::no_such("action"))?;
    let mut input = serde_json::from_str(posted.get("input"))
        .map_err(|broken| Error::invalid("input", say!("this-is-not-valid-json", broken)))?;
    if let Some(conflict) = edits::merge(&page, &name, &mut input, &posted).await? {
        return Ok(conflict);
    }
    Ok(Json(page.dispatch(&name, &input, header_text(&headers, "idempotency-key")).await?).into_response())
}

async fn upload(page: Page, Large(posted): Large<{ LARGEST_UPLOAD + BODY_LIMIT }>) -> Reply {
    let input = json!({ "name": posted.get("name"), "content": STANDARD.encode(posted.file("file")) });
    Ok(Json(page.call::<UploadFile>(input).await?).into_response())
}
