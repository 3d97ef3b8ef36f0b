use askama::Template;
use fos_core::account::Tier;
use fos_core::{Access, Error, Result, say};
use fos_setup::accounts::CreateAccount;
use fos_setup::modules::ListEntitlements;
use fos_setup::people::ListPeople;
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
    title: &'static str,
    form: Form,
}

/// The page's title, and its button.
fn words(page: &Page) -> Result<(&'static str, &'static str)> {
    Ok(match page.scope.account().tier.below().ok_or_else(|| Error::no_such("page"))? {
        Tier::Agency => (say!("new-agency"), say!("create-agency")),
        _ => (say!("new-client"), say!("create-client")),
    })
}

async fn form(page: &Page) -> Result<Form> {
    let form = page.form::<CreateAccount>(page.path("accounts/new"), words(page)?.1, &[]);
    let mut form = super::offer_grantable(page, form, &[]).await?;
    // The long list of modules comes last, so that it hides nothing.
    form.fields.sort_by_key(|field| !field.options.is_empty());
    form.fields.splice(1..1, crate::pages::blueprints::blueprint_field(page, None).await?);
    let plans = page.call::<ListPlans>(json!({})).await?.plans;
    if !plans.is_empty() {
        let default = plans.iter().find(|row| row.plan.is_default).map(|row| row.plan.id.as_str());
        form.fields.insert(1, crate::pages::plans::plan_field(&plans, default));
        form.modules_under = Some(say!("give-modules-beyond-the-plan"));
    }
    Ok(form)
}

async fn draw(page: &Page, form: Form) -> Reply {
    let (frame, shell) = page.surround("accounts").await?;
    render(form.status, &NewPage { frame, shell, title: words(page)?.0, form })
}

async fn show(page: Page) -> Reply {
    require(&page, Access::Manager)?;
    draw(&page, form(&page).await?).await
}

async fn create(page: Page, posted: Posted) -> Reply {
    match page.submit::<CreateAccount>(form(&page).await?, &posted, json!({})).await? {
        Ok(account) => {
            let next = match posted.get("ownerEmail").trim() {
                "" => say!("invite-its-first-admin"),
                email if page.call_in::<ListPeople>(&account.id, json!({})).await?.can_email => {
                    &say!("an-invitation-is-on-its-way", email)
                }
                _ => say!("send-its-owner-a-link"),
            };
            let is_idle = page.call_in::<ListEntitlements>(&account.id, json!({})).await?.total == 0;
            let message = match is_idle && !["", "none"].contains(&posted.get("blueprintId")) {
                true => say!("has-no-modules-so-its-blueprint", account = account.name),
                false => say!("account-is-ready-next", account = account.name, next),
            };
            Ok(page.browser.redirect(&format!("/a/{}/people", account.id), &message))
        }
        Err(form) => draw(&page, form).await,
    }
}
