use fos_core::say;
use fos_setup::accounts::RenameAccount;
use serde_json::json;

use super::{SettingsPage, saved};
use crate::pages::kit::form::Form;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().post("/a/{account}/settings/name", rename)
}

pub fn form(page: &Page) -> Form {
    let form = page.form::<RenameAccount>(page.path("settings/name"), say!("rename"), &["accountId"]);
    form.filled(&json!({ "name": page.scope.account().name })).editing()
}

async fn rename(page: Page, posted: Posted) -> Reply {
    match page.submit::<RenameAccount>(form(&page), &posted, json!({})).await? {
        Ok(account) => saved(&page, &say!("renamed-to-account", account = account.name)),
        Err(name) => render(name.status, &SettingsPage { name, ..SettingsPage::load(&page).await? }),
    }
}
