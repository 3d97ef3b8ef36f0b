use askama::Template;
use fos_core::{Access, Error, Result};
use fos_setup::accounts::CreateAccount;
use fos_setup::modules::ListEntitlements;
use fos_setup::plans::ListPlans;
use serde_json::json;

use crate::pages::kit::form::Form;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render, require};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/accounts/new", show).post("/a/{account}/accounts/new", create)
}

#[derive(Template)]
#[template(path = "accounts/new.html")]
struct NewPage {
    frame: Frame,
    shell: Shell,
    noun: &'static str,
    form: Form,
}

fn noun(page: &Page) -> Result<&'static str> {
    Ok(page.scope.account().tier.below().ok_or_else(|| Error::no_such("page"))?.noun())
}

async fn form(page: &Page) -> Result<Form> {
    let form = page.form::<CreateAccount>(page.path("accounts/new"), &format!("Create {}", noun(page)?), &[]);
    let mut form = super::offer_grantable(page, form, &[]).await?;
    // The long list of modules comes last, so that it hides nothing.
    form.fields.sort_by_key(|field| !field.options.is_empty());
    form.fields.splice(1..1, crate::pages::blueprints::blueprint_field(page, None).await?);
    let plans = page.call::<ListPlans>(json!({})).await?.plans;
    if !plans.is_empty() {
        let default = plans.iter().find(|row| row.plan.is_default).map(|row| row.plan.id.as_str());
        form.fields.insert(1, crate::pages::plans::plan_field(&plans, default));
    }
    Ok(form)
}

async fn draw(page: &Page, form: Form) -> Reply {
    let (frame, shell) = page.surround("accounts").await?;
    render(form.status, &NewPage { frame, shell, noun: noun(page)?, form })
}

async fn show(page: Page) -> Reply {
    require(&page, Access::Manager)?;
    draw(&page, form(&page).await?).await
}

async fn create(page: Page, posted: Posted) -> Reply {
    match page.submit::<CreateAccount>(form(&page).await?, &posted, json!({})).await? {
        Ok(account) => {
            let next = match posted.get("ownerEmail").trim() {
                "" => "Invite its first admin.",
                _ => "Its owner is invited. If no email module is live, send them a link from here.",
            };
            let is_idle = page.call_in::<ListEntitlements>(&account.id, json!({})).await?.total == 0;
            let message = match is_idle && !["", "none"].contains(&posted.get("blueprintId")) {
                true => format!(
                    "{} has no modules, so its blueprint does nothing yet. Put it on a plan in the list of clients.",
                    account.name
                ),
                false => format!("{} is ready. {next}", account.name),
            };
            Ok(page.browser.redirect(&format!("/a/{}/people", account.id), &message))
        }
        Err(form) => draw(&page, form).await,
    }
}
