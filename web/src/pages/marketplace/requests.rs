//! The modules that the accounts below have asked for.

use askama::Template;
use axum::http::StatusCode;
use fos_core::say;
use fos_setup::marketplace::{AnswerModuleRequest, ListModuleRequests, ModuleRequest};
use serde_json::json;

use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/requests", show).post("/a/{account}/requests", answer)
}

#[derive(Template)]
#[template(path = "marketplace/requests.html")]
struct RequestsPage {
    frame: Frame,
    shell: Shell,
    requests: Vec<ModuleRequest>,
}

async fn show(page: Page) -> Reply {
    let requests = page.call::<ListModuleRequests>(json!({})).await?.requests;
    let (frame, mut shell) = page.surround("modules").await?;
    shell.notices.retain(|notice| notice.href != page.path("requests"));
    render(StatusCode::OK, &RequestsPage { frame, shell, requests })
}

async fn answer(page: Page, posted: Posted) -> Reply {
    let answer = posted.get("answer");
    page.call::<AnswerModuleRequest>(
        json!({ "accountId": posted.get("accountId"), "slug": posted.get("slug"), "answer": answer }),
    )
    .await?;
    let message = if answer == "grant" { say!("the-module-is-now-part") } else { say!("the-request-is-declined") };
    Ok(page.browser.redirect(&page.path("requests"), message))
}
