//! The active account's settings. Each panel has a file, with its form and its handlers.

mod business;
mod entitlements;
mod export;
mod limits;
mod name;
mod status;

use askama::Template;
use axum::http::StatusCode;
use fos_core::Access;
use fos_core::account::Tier;
use fos_core::account::{Account, AccountStatus};
use fos_setup::billing::GetBilling;
use serde_json::json;

use crate::pages::kit::form::Form;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render, require};
use crate::routes::Routes;

pub fn routes() -> Routes {
    let panels = [name::routes, business::routes, entitlements::routes, export::routes, limits::routes, status::routes];
    panels.iter().fold(Routes::default().get("/a/{account}/settings", show), |all, panel| all.merge(panel()))
}

#[derive(Template)]
#[template(path = "accounts/settings.html")]
struct SettingsPage {
    frame: Frame,
    shell: Shell,
    account: Account,
    is_suspended: bool,
    /// Whether the caller administers it from above.
    is_managed: bool,
    /// It signed up by itself, and has not paid yet.
    is_limited: bool,
    name: Form,
    business: Form,
    entitlements: Option<Form>,
}

impl SettingsPage {
    /// A panel whose form was refused puts that form in place of the fresh one.
    async fn load(page: &Page) -> fos_core::Result<Self> {
        require(page, Access::Admin)?;
        let (frame, shell) = page.surround("settings").await?;
        let account = page.scope.account().clone();
        let is_managed = page.scope.manages(&account);
        let entitlements = if is_managed { Some(entitlements::form(page).await?) } else { None };
        let business = business::form(page, &Posted::default()).await?;
        let is_suspended = account.status == AccountStatus::Suspended;
        let is_limited = is_managed && page.call::<GetBilling>(json!({})).await?.is_limited;
        Ok(Self {
            frame,
            shell,
            account,
            is_suspended,
            is_managed,
            is_limited,
            name: name::form(page),
            business,
            entitlements,
        })
    }
}

async fn show(page: Page) -> Reply {
    render(StatusCode::OK, &SettingsPage::load(&page).await?)
}

fn saved(page: &Page, message: &str) -> Reply {
    Ok(page.browser.redirect(&page.path("settings"), message))
}
