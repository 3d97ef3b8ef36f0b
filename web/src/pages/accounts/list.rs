use askama::Template;
use axum::http::StatusCode;
use fos_core::account::{AccountStatus, Tier};
use fos_core::storage::variant_name;
use fos_core::{Access, Error};
use fos_setup::accounts::{AccountRow, ListAccounts};
use fos_setup::blueprints::BlueprintRow;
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
    is_platform: bool,
    may_manage: bool,
    /// What the accounts directly below are called.
    noun: &'static str,
    query: Filters,
    accounts: Vec<AccountRow>,
    plans: Vec<PlanRow>,
    blueprints: Vec<BlueprintRow>,
    problem: Option<String>,
    next_cursor: Option<String>,
}

impl ListPage {
    fn may_change(&self) -> bool {
        !self.plans.is_empty() || !self.blueprints.is_empty()
    }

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

pub(super) async fn draw(page: &Page, query: Filters, problem: Option<String>) -> Reply {
    let below = page.scope.account().tier.below().ok_or_else(|| Error::no_such("page"))?;
    let is_platform = below == Tier::Agency;
    let mut input = query.input(&["search", "tier", "status", "paying", "cursor"]);
    if !is_platform {
        input["tier"] = variant_name(&below).into();
    }
    let found = page.call::<ListAccounts>(input).await?;
    let (frame, shell) = page.surround("accounts").await?;
    let (accounts, next_cursor) = (found.accounts, found.next_cursor);
    let (may_manage, noun) = (page.scope.role().has(Access::Manager), below.noun());
    let (plans, blueprints) = match may_manage {
        true => (page.call::<ListPlans>(json!({})).await?.plans, crate::pages::blueprints::all(page).await?),
        false => Default::default(),
    };
    let status = if problem.is_some() { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK };
    render(
        status,
        &ListPage {
            frame,
            shell,
            is_platform,
            may_manage,
            noun,
            query,
            accounts,
            plans,
            blueprints,
            problem,
            next_cursor,
        },
    )
}
