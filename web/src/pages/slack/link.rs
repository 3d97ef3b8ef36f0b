//! Joining and leaving a Slack identity.

use askama::Template;
use axum::extract::Path;
use axum::http::StatusCode;
use fos_core::say;
use fos_setup::slack::{LinkSlack, ListSlackLinks, SlackLinkRow, UnlinkSlack};
use serde_json::json;

use crate::pages::kit::form::Form;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .get("/slack/link/{secret}", confirm)
        .post("/slack/link/{secret}", link)
        .get("/me/slack", list)
        .post("/me/slack/{link}/unlink", unlink)
}

async fn confirm(page: Page, Path(secret): Path<String>) -> Reply {
    let preview = page.preview::<LinkSlack>(json!({ "offer": secret })).await?;
    let form = Form::new(&page.browser, format!("/slack/link/{secret}"), say!("yes-that-is-me"), Vec::new());
    page.confirm(preview, form, "chat").await
}

async fn link(page: Page, Path(secret): Path<String>, _: Posted) -> Reply {
    page.call::<LinkSlack>(json!({ "offer": secret })).await?;
    Ok(page.browser.redirect("/me/slack", say!("it-is-linked-go-back")))
}

#[derive(Template)]
#[template(path = "slack/links.html")]
struct LinksPage {
    frame: Frame,
    shell: Shell,
    links: Vec<SlackLinkRow>,
}

async fn list(page: Page) -> Reply {
    let links = page.call::<ListSlackLinks>(json!({})).await?.links;
    let (frame, shell) = page.surround("").await?;
    render(StatusCode::OK, &LinksPage { frame, shell, links })
}

async fn unlink(page: Page, Path(id): Path<String>, _: Posted) -> Reply {
    page.call::<UnlinkSlack>(json!({ "id": id })).await?;
    Ok(page.browser.redirect("/me/slack", say!("that-slack-identity-no-longer")))
}
