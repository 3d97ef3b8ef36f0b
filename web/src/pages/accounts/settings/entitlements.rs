use fos_core::{Result, say};
use fos_setup::accounts::{ListAccounts, SetEntitlements};
use fos_setup::plans::{ListPlans, Plan};
use serde_json::json;

use super::{SettingsPage, saved};
use crate::pages::accounts::offer_grantable;
use crate::pages::kit::form::Form;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().post("/a/{account}/settings/entitlements", save)
}

pub async fn form(page: &Page) -> Result<Form> {
    let found = page.call::<ListAccounts>(json!({ "accountId": page.scope.account_id() })).await?.accounts.pop();
    let (granted, plan_id) = found.map(|row| (row.entitlements, row.plan_id)).unwrap_or_default();
    let plan = plan(page, plan_id).await?;
    let by_plan: Vec<String> = plan.iter().flat_map(|plan| plan.modules.clone()).collect();
    let mut form =
        page.form::<SetEntitlements>(page.path("settings/entitlements"), say!("save-modules"), &["accountId"]);
    for field in &mut form.fields {
        field.label = say!("it-may-use").to_owned();
        let from_plan = plan.as_ref().map(|plan| say!("its-plan-is-to-take", plan = plan.name));
        field.hint = Some(say!("a-module-that-you-untick", from_plan = from_plan.unwrap_or_default()));
        for option in field.options.iter_mut().filter(|option| by_plan.contains(&option.value)) {
            option.label.push_str(say!("in-its-plan"));
        }
    }
    let held = [granted.as_slice(), by_plan.as_slice()].concat();
    let form = offer_grantable(page, form.filled(&json!({ "modules": granted })), &held).await?;
    Ok(form.fixing(by_plan).editing())
}

async fn plan(page: &Page, id: Option<String>) -> Result<Option<Plan>> {
    let (Some(id), Some(owner)) = (id, &page.scope.account().parent_id) else { return Ok(None) };
    let plans = page.call_in::<ListPlans>(owner, json!({})).await?.plans;
    Ok(plans.into_iter().map(|row| row.plan).find(|plan| plan.id == id))
}

async fn save(page: Page, posted: Posted) -> Reply {
    let account = json!({ "accountId": page.scope.account_id() });
    match page.submit::<SetEntitlements>(form(&page).await?, &posted, account).await? {
        Ok(_) => saved(&page, say!("the-modules-are-saved")),
        Err(form) => {
            render(form.status, &SettingsPage { entitlements: Some(form), ..SettingsPage::load(&page).await? })
        }
    }
}
