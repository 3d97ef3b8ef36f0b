//! Finding an account to enter: JSON for the breadcrumb's search, and a page for browsers with no script.

use std::collections::HashMap;

use askama::Template;
use axum::Json;
use axum::extract::Query;
use axum::http::{HeaderMap, StatusCode};
use axum::response::IntoResponse;
use fos_core::Error;
use fos_setup::accounts::{AccountRow, ListAccounts};
use fos_setup::people::ListMemberships;
use serde_json::json;

use super::kit::browser::wants_json;
use super::kit::frame::Frame;
use super::kit::page::Page;
use super::kit::shell::Shell;
use super::kit::{Reply, render};
use crate::routes::Routes;

const SHOWN: usize = 20;

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/switch", switch)
}

#[derive(Template)]
#[template(path = "switch.html")]
struct SwitchPage {
    frame: Frame,
    shell: Shell,
    search: String,
    accounts: Vec<AccountRow>,
    more: bool,
}

async fn switch(page: Page, headers: HeaderMap, Query(mut query): Query<HashMap<String, String>>) -> Reply {
    let search = query.remove("search").unwrap_or_default();
    let home = &page.scope.actor().home;
    let found = page.call_in::<ListAccounts>(home, json!({ "search": search, "limit": SHOWN })).await?;
    let (mut accounts, mut more) = (found.accounts, found.next_cursor.is_some());
    for other in page.call::<ListMemberships>(json!({})).await?.memberships.iter().filter(|it| it.account_id != *home) {
        let found =
            match page.call_in::<ListAccounts>(&other.account_id, json!({ "search": search, "limit": SHOWN })).await {
                Err(Error::Suspended) => continue,
                found => found?,
            };
        more |= found.next_cursor.is_some();
        for row in found.accounts {
            if accounts.iter().all(|listed| listed.account.id != row.account.id) {
                // One's own accounts come before their clients.
                accounts.insert(if row.account.id == other.account_id { 0 } else { accounts.len() }, row);
            }
        }
    }
    if wants_json(&headers) {
        return Ok(Json(json!({ "accounts": accounts, "more": more })).into_response());
    }
    let (frame, shell) = page.surround("").await?;
    render(StatusCode::OK, &SwitchPage { frame, shell, search, accounts, more })
}
