//! The platform's list of every account. An agency gets its list of clients at the same address.

use askama::Template;
use axum::http::StatusCode;
use fos_core::Error;
use fos_core::account::{AccountStatus, Tier};
use fos_setup::accounts::{AccountRow, ListAccounts};
use fos_setup::plans::{ListPlans, PlanRow};
use fos_setup::state::Paying;
use serde_json::json;

use crate::pages::kit::filters::Filters;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/accounts", list)
}

#[derive(Template)]
#[template(path = "accounts/list.html")]
struct ListPage {
    frame: Frame,
    shell: Shell,
    query: Filters,
    accounts: Vec<AccountRow>,
    plans: Vec<PlanRow>,
    error: Option<String>,
    next_cursor: Option<String>,
}

impl ListPage {
    fn is_sold(&self) -> bool {
        self.plans.iter().any(|row| row.plan.price.is_some()) || self.accounts.iter().any(|row| row.paying.is_some())
    }

    fn is_child(&self, row: &AccountRow) -> bool {
        row.account.parent_id.as_ref() == Some(&self.shell.account_id)
    }
}

async fn list(page: Page, query: Filters) -> Reply {
    draw(&page, query, None).await
}

pub(super) async fn draw(page: &Page, query: Filters, refusal: Option<Error>) -> Reply {
    match page.scope.account().tier {
        Tier::Platform => {}
        Tier::Agency => return crate::pages::fleet::table::draw(page, query, refusal).await,
        Tier::Subaccount => return Err(Error::no_such("page").into()),
    }
    let found = page.call::<ListAccounts>(query.input(&["search", "tier", "status", "paying", "cursor"])).await?;
    let ((frame, shell), plans) = (page.surround("accounts").await?, page.call::<ListPlans>(json!({})).await?.plans);
    let (accounts, next_cursor, error) =
        (found.accounts, found.next_cursor, refusal.as_ref().map(Error::without_fields));
    let status = if error.is_some() { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK };
    render(status, &ListPage { frame, shell, query, accounts, plans, error, next_cursor })
}
