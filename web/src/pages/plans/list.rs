//! An owner's plans, and putting accounts on them.

use askama::Template;
use axum::extract::Path;
use axum::http::StatusCode;
use fos_core::{Error, say};
use fos_setup::accounts::{AccountRow, ListAccounts};
use fos_setup::modules::ListEntitlements;
use fos_setup::plans::{ListPlans, PlanRow, SetAccountPlan};
use fos_setup::providers::seller_stripe;
use serde_json::json;

use crate::pages::kit::filters::Filters;
use crate::pages::kit::form::Form;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

pub fn routes() -> Routes {
    let place = "/a/{account}/accounts/{child}/plan";
    Routes::default().get("/a/{account}/plans", show).get(place, ask).post(place, assign)
}

#[derive(Template)]
#[template(path = "plans/list.html")]
struct PlansPage {
    frame: Frame,
    shell: Shell,
    /// Each with the names of its modules.
    plans: Vec<(PlanRow, String)>,
    before_selling: Option<String>,
    webhook_url: Option<String>,
    query: Filters,
    accounts: Vec<AccountRow>,
    next_cursor: Option<String>,
}

impl PlansPage {
    fn is_on(&self, account: &AccountRow, row: &PlanRow) -> bool {
        account.plan_id.as_ref() == Some(&row.plan.id)
    }
}

async fn show(page: Page, query: Filters) -> Reply {
    let listed = page.call::<ListPlans>(json!({})).await?;
    let mut input = query.input(&["search", "cursor"]);
    input["tier"] = json!(page.scope.account().tier.below().ok_or_else(|| Error::no_such("page"))?);
    let found = page.call::<ListAccounts>(input).await?;
    let modules = page.call::<ListEntitlements>(json!({})).await?.modules;
    let webhook_url =
        modules.into_iter().find(|module| module.slug == seller_stripe::MODULE).and_then(|module| module.webhook_url);
    let named = |row: PlanRow| {
        let names = super::module_names(&page, &row.plan.modules);
        (row, names)
    };
    let (plans, before_selling) = (listed.plans.into_iter().map(named).collect(), listed.before_selling);
    let (accounts, next_cursor) = (found.accounts, found.next_cursor);
    let (frame, shell) = page.surround("plans").await?;
    render(
        StatusCode::OK,
        &PlansPage { frame, shell, plans, before_selling, webhook_url, query, accounts, next_cursor },
    )
}

async fn ask(page: Page, Path((_, child)): Path<(String, String)>, query: Filters) -> Reply {
    let preview = page.preview::<SetAccountPlan>(json!({ "accountId": child, "planId": query.get("planId") })).await?;
    let form = Form::new(&page.browser, page.path(&format!("accounts/{child}/plan")), say!("change-plan"), Vec::new());
    page.confirm(preview, form.hidden("planId", query.get("planId")), "plans").await
}

async fn assign(page: Page, Path((_, child)): Path<(String, String)>, posted: Posted) -> Reply {
    page.call::<SetAccountPlan>(json!({ "accountId": child, "planId": posted.get("planId") })).await?;
    Ok(page.browser.redirect(&page.path("plans"), say!("the-accounts-plan-is-changed")))
}
