//! The widget's settings, and the way from the widget into the workspace.

use askama::Template;
use axum::extract::Path;
use fos_catalog::FieldKind;
use fos_core::action::form::FormField;
use fos_core::{Result, identity, say};
use fos_setup::embed::{GetWidgetOrigins, SetWidgetOrigins};
use serde_json::{Value, json};

use super::kit::browser::Browser;
use super::kit::form::Form;
use super::kit::frame::Frame;
use super::kit::page::Page;
use super::kit::posted::Posted;
use super::kit::shell::Shell;
use super::kit::{Reply, edit, render};
use super::sign_in;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/widget", show).post("/a/{account}/widget", save).get("/enter/{secret}", enter)
}

#[derive(Template)]
#[template(path = "widget/settings.html")]
struct WidgetPage {
    frame: Frame,
    shell: Shell,
    /// This server's address, with no trailing slash.
    server: String,
    has_no_site: bool,
    form: Form,
}

impl WidgetPage {
    async fn load(page: &Page) -> Result<Self> {
        let origins = page.call::<GetWidgetOrigins>(json!({})).await?.origins;
        let field = FormField {
            hint: Some(say!("one-a-line-as-in-https").to_owned()),
            value: Some(json!(origins)),
            ..FormField::new("origins", say!("sites"), FieldKind::LongText)
        };
        let form =
            Form::new(&page.browser, page.path("widget"), say!("save-sites"), vec![field]).list("origins").editing();
        let (frame, shell) = page.surround("widget").await?;
        Ok(Self { frame, shell, server: page.browser.web.app.url(""), has_no_site: origins.is_empty(), form })
    }
}

async fn show(page: Page) -> Reply {
    let shown = WidgetPage::load(&page).await?;
    render(shown.form.status, &shown)
}

async fn save(page: Page, posted: Posted) -> Reply {
    let shown = WidgetPage::load(&page).await?;
    let merged = shown.form.merged(&posted)?.remove("origins").unwrap_or_default();
    let origins: Vec<_> =
        edit::items(&merged).iter().filter_map(Value::as_str).flat_map(str::split_whitespace).collect();
    match page.submit::<SetWidgetOrigins>(shown.form, &posted, json!({ "origins": origins })).await? {
        Ok(_) => Ok(page.browser.redirect(&page.path("widget"), say!("the-sites-are-saved"))),
        Err(form) => render(form.status, &WidgetPage { form, ..shown }),
    }
}

async fn enter(browser: Browser, Path(secret): Path<String>) -> Reply {
    let (admission, home) = identity::sign_in_from_widget(&browser.web.app, &secret, browser.visitor()).await?;
    sign_in::admit(&browser, admission, &format!("/a/{home}/modules")).await
}
