//! The address at which one client is invited.

use axum::extract::Path;
use fos_core::action::Preview;
use fos_core::{Access, Error, Result, say};
use fos_setup::fleet::{ListFleet, SetClientContact};
use serde_json::json;

use crate::pages::kit::form::Form;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::{Reply, require};
use crate::routes::Routes;

pub fn routes() -> Routes {
    let path = "/a/{account}/fleet/clients/{client}/address";
    Routes::default().get(path, show).post(path, save)
}

async fn load(page: &Page, client: &str) -> Result<(Preview, Form)> {
    require(page, Access::Manager)?;
    let row = page.call::<ListFleet>(json!({ "accountId": client })).await?.clients.pop();
    let row = row.ok_or_else(|| Error::no_such("client"))?;
    let path = page.path(&format!("fleet/clients/{client}/address"));
    let form = page.form::<SetClientContact>(path, say!("save-address"), &["accountId"]);
    Ok((
        Preview::new(say!("whom-to-invite")).with(say!("client"), row.name),
        form.filled(&json!({ "email": row.email })).editing(),
    ))
}

async fn show(page: Page, Path((_, client)): Path<(String, String)>) -> Reply {
    let (heading, form) = load(&page, &client).await?;
    page.confirm(heading, form, "accounts").await
}

async fn save(page: Page, Path((_, client)): Path<(String, String)>, posted: Posted) -> Reply {
    let (heading, form) = load(&page, &client).await?;
    match page.submit::<SetClientContact>(form, &posted, json!({ "accountId": client })).await? {
        Ok(_) => Ok(page.browser.redirect(&page.path("accounts"), say!("the-address-is-saved"))),
        Err(form) => page.confirm(heading, form, "accounts").await,
    }
}
