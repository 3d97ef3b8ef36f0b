//! Making, changing, pricing and deleting a plan.

use askama::Template;
use axum::extract::Path;
use fos_core::{Error, Result, say};
use fos_setup::billing::{SetPlanPrice, SetPlanSignUp};
use fos_setup::modules::ListEntitlements;
use fos_setup::plans::{DeletePlan, ListPlans, Plan, Price, SavePlan};
use fos_setup::state::Status;
use serde_json::{Map, Value, json};

use crate::pages::kit::form::Form;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

type Named = Path<(String, String)>;

/// Carries the input from the preview to the save.
const PREVIEWED: &str = "previewed";

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/plans/{plan}", show)
        .post("/a/{account}/plans/{plan}", save)
        .post("/a/{account}/plans/{plan}/price", set_price)
        .post("/a/{account}/plans/{plan}/sign-up", set_sign_up)
        .get("/a/{account}/plans/{plan}/delete", confirm_delete)
        .post("/a/{account}/plans/{plan}/delete", delete)
}

#[derive(Template)]
#[template(path = "plans/edit.html")]
struct Editor {
    frame: Frame,
    shell: Shell,
    plan: Option<Plan>,
    accounts: usize,
    before_selling: Option<String>,
    details: Form,
    price: Form,
    sign_up: Form,
    sign_up_url: Option<String>,
    sign_up_problem: Option<String>,
}

impl Editor {
    /// `id` is "new" for a plan that is not made yet.
    async fn load(page: &Page, id: &str) -> Result<Self> {
        let listed = page.call::<ListPlans>(json!({})).await?;
        let row = listed.plans.into_iter().find(|row| row.plan.id == id);
        if row.is_none() && id != "new" {
            return Err(Error::no_such("plan"));
        }
        let sign_up_problem = row.as_ref().and_then(|row| row.sign_up_problem.clone());
        let sign_up_url = row.as_ref().and_then(|row| row.sign_up_url.clone());
        let (accounts, plan) = row.map(|row| (row.accounts, Some(row.plan))).unwrap_or_default();
        let held = page.call::<ListEntitlements>(json!({})).await?.modules;
        let is_offered = |slug: &String| {
            held.iter().any(|module| module.slug == *slug && module.status != Status::Locked)
                || plan.as_ref().is_some_and(|plan| plan.modules.contains(slug))
        };
        let saved = json!(plan);
        let mut details =
            page.form::<SavePlan>(page.path(&format!("plans/{id}")), say!("save-plan"), &["id"]).filled(&saved);
        details.fields.iter_mut().for_each(|field| field.options.retain(|option| is_offered(&option.value)));
        let details = if plan.is_some() { details.editing() } else { details };
        let price = price_form(page, id, plan.as_ref().and_then(|plan| plan.price.as_ref()));
        let mut sign_up =
            page.form::<SetPlanSignUp>(page.path(&format!("plans/{id}/sign-up")), say!("save-link"), &["planId"]);
        sign_up.fields.extend(crate::pages::blueprints::blueprint_field(page, saved["blueprintId"].as_str()).await?);
        let sign_up = sign_up.filled(&json!({ "enabled": saved["signUp"] })).editing();
        let (frame, shell) = page.surround("plans").await?;
        Ok(Self {
            frame,
            shell,
            plan,
            accounts,
            before_selling: listed.before_selling,
            details,
            price,
            sign_up,
            sign_up_url,
            sign_up_problem,
        })
    }
}

fn price_form(page: &Page, id: &str, price: Option<&Price>) -> Form {
    let mut saved = match price.and_then(|price| price.typed.as_ref()) {
        Some([amount, currency, interval]) => json!({ "amount": amount, "currency": currency, "interval": interval }),
        None => json!({ "priceId": price.map(|price| &price.id), "interval": "month" }),
    };
    saved["trialDays"] = json!(price.and_then(|price| price.trial_days));
    let mut form = page.form::<SetPlanPrice>(page.path(&format!("plans/{id}/price")), say!("save-price"), &["planId"]);
    for field in &mut form.fields {
        let hint = match field.name.as_str() {
            "amount" => say!("such-as-49-it-is-made"),
            "currency" => say!("such-as-gbp-unless-the-price"),
            "trialDays" => say!("the-card-is-taken-at-once"),
            "priceId" => say!("only-for-a-price-that-you"),
            _ => "",
        };
        field.hint = Some(hint.to_owned()).filter(|hint| !hint.is_empty());
    }
    form.filled(&saved).editing()
}

fn done(page: &Page, message: &str) -> Reply {
    Ok(page.browser.redirect(&page.path("plans"), message))
}

fn stay(page: &Page, id: &str, message: &str) -> Reply {
    Ok(page.browser.redirect(&page.path(&format!("plans/{id}")), message))
}

async fn show(page: Page, Path((_, id)): Named) -> Reply {
    let editor = Editor::load(&page, &id).await?;
    render(editor.details.status, &editor)
}

/// The input, if accounts would lose a module by it. That stops their customers' pages at once, so it is previewed.
fn taking_modules_away(editor: &Editor, posted: &Posted) -> Option<Map<String, Value>> {
    if let Ok(previewed) = serde_json::from_str(posted.get(PREVIEWED)) {
        return Some(previewed);
    }
    let plan = editor.plan.as_ref().filter(|_| editor.accounts > 0)?;
    let input = fos_core::action::form::input_from(&editor.details.fields, &editor.details.merged(posted).ok()?);
    let kept = input.get("modules")?.as_array()?;
    plan.modules.iter().any(|slug| !kept.contains(&slug.as_str().into())).then_some(input)
}

async fn save(page: Page, Path((_, id)): Named, posted: Posted) -> Reply {
    let editor = Editor::load(&page, &id).await?;
    let supplied = json!({ "id": editor.plan.as_ref().map(|plan| &plan.id) });
    if let Some(mut input) = taking_modules_away(&editor, &posted) {
        input.insert("id".to_owned(), id.as_str().into());
        return match page.previewed::<SavePlan>(input.clone().into(), &posted).await {
            Ok(Ok(plan)) => done(&page, &say!("saved-is-saved", saved = plan.name)),
            Ok(Err(unseen)) => {
                let path = format!("plans/{id}");
                let form = Form::new(&page.browser, page.path(&path), say!("save-plan"), Vec::new());
                unseen.show(&page, form.hidden(PREVIEWED, &json!(input).to_string()), &path).await
            }
            Err(refusal) => {
                let details = editor.details.refused(&posted, refusal)?;
                render(details.status, &Editor { details, ..editor })
            }
        };
    }
    match page.submit::<SavePlan>(editor.details, &posted, supplied).await? {
        Ok(plan) => done(&page, &say!("saved-is-saved", saved = plan.name)),
        Err(details) => render(details.status, &Editor { details, ..editor }),
    }
}

async fn set_price(page: Page, Path((_, id)): Named, posted: Posted) -> Reply {
    let editor = Editor::load(&page, &id).await?;
    let is_given = |name| !posted.get(name).trim().is_empty();
    let mut supplied = json!({ "planId": id });
    // To the action, a trial that is left out stays, and one given alone keeps the plan on sale.
    if !is_given("amount") && !is_given("priceId") {
        supplied["trialDays"] = Value::Null;
    } else if !is_given("trialDays") {
        supplied["trialDays"] = 0.into();
    }
    match page.submit::<SetPlanPrice>(editor.price, &posted, supplied).await? {
        Ok(Plan { name, price: Some(price), .. }) => {
            stay(&page, &id, &say!("is-on-sale-at", name, shown = price.shown()))
        }
        Ok(plan) => done(&page, &say!("is-not-on-sale", plan = plan.name)),
        Err(price) => render(price.status, &Editor { price, ..editor }),
    }
}

async fn set_sign_up(page: Page, Path((_, id)): Named, posted: Posted) -> Reply {
    let editor = Editor::load(&page, &id).await?;
    match page.submit::<SetPlanSignUp>(editor.sign_up, &posted, json!({ "planId": id })).await? {
        Ok(row) => stay(
            &page,
            &id,
            if row.plan.sign_up { say!("the-sign-up-link-is-on") } else { say!("the-sign-up-link-is-off") },
        ),
        Err(sign_up) => render(sign_up.status, &Editor { sign_up, ..editor }),
    }
}

async fn confirm_delete(page: Page, Path((_, id)): Named) -> Reply {
    let preview = page.preview::<DeletePlan>(json!({ "id": id })).await?;
    let mut form = Form::new(&page.browser, page.path(&format!("plans/{id}/delete")), say!("delete-plan"), Vec::new());
    form.danger = true;
    page.confirm(preview, form, "plans").await
}

async fn delete(page: Page, Path((_, id)): Named, _: Posted) -> Reply {
    page.call::<DeletePlan>(json!({ "id": id })).await?;
    done(&page, say!("the-plan-is-deleted"))
}
