//! The platform hides, features and orders modules.

use askama::Template;
use axum::extract::Path;
use axum::http::StatusCode;
use fos_core::say;
use fos_setup::marketplace::{CatalogEntry, CurateModule, ListCatalog};
use serde_json::{Value, json};

use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/catalog", show).post("/a/{account}/catalog/{slug}", curate)
}

#[derive(Template)]
#[template(path = "marketplace/catalog.html")]
struct CatalogPage {
    frame: Frame,
    shell: Shell,
    modules: Vec<CatalogEntry>,
}

async fn show(page: Page) -> Reply {
    let modules = page.call::<ListCatalog>(json!({})).await?.modules;
    let (frame, shell) = page.surround("catalog").await?;
    render(StatusCode::OK, &CatalogPage { frame, shell, modules })
}

async fn curate(page: Page, Path((_, slug)): Path<(String, String)>, posted: Posted) -> Reply {
    let sent = |name| posted.all(name).next().map(|text| text.parse::<Value>().unwrap_or_else(|_| text.into()));
    let input =
        json!({ "slug": slug, "hidden": sent("hidden"), "featured": sent("featured"), "position": sent("position") });
    page.call::<CurateModule>(input).await?;
    Ok(page.browser.redirect(&page.path("catalog"), say!("the-catalog-is-changed-for-every")))
}
