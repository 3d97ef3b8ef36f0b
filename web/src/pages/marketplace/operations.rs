//! Running one of a module's operations, from its input schema.

use axum::extract::Path;
use fos_core::action::form;
use fos_core::{Error, Result, new_id, say, text, translate};
use fos_setup::modules::{ModuleDescription, OperationDescription, RunOperation};
use fos_setup::providers::OperationResult;
use serde::Deserialize;
use serde_json::{Value, json};

use super::module::ModulePage;
use super::panel::{Panel, Row};
use crate::pages::kit::Reply;
use crate::pages::kit::form::Form;
use crate::pages::kit::posted::Posted;
use crate::routes::Routes;

/// Keeps a double click or a reload from sending twice. No input of an operation has this name.
const FORM_ID: &str = "form-id";

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/modules/{slug}/operations/{operation}", show)
        .post("/a/{account}/modules/{slug}/operations/{operation}", run)
}

#[derive(Deserialize)]
struct Named {
    operation: String,
}

fn path(module: &ModulePage, operation: &OperationDescription) -> String {
    module.path(&format!("/operations/{}", operation.name))
}

pub fn panel(module: &ModulePage, description: &ModuleDescription) -> Option<Panel> {
    let row = |operation: &OperationDescription| Row {
        label: translate(&text::label(&operation.name)),
        href: path(module, operation),
        note: operation.summary.clone(),
    };
    let rows: Vec<_> = description.operations.iter().map(row).collect();
    (module.state.can_be_tried() && !rows.is_empty()).then(|| Panel { rows, ..Panel::new(say!("use-it")) })
}

/// What the provider gave, or why it did not.
pub fn outcome(title: &str, result: &OperationResult) -> Panel {
    let mut panel = Panel::new(title);
    if result.ok {
        panel.notices.push(("good", say!("done").to_owned()));
        panel.facts.extend(result.rest.iter().map(|(name, value)| (translate(&text::label(name)), readable(value))));
    } else {
        panel.notices.extend(result.rest.get("message").map(|message| ("bad", readable(message))));
    }
    panel
}

pub fn readable(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Bool(is_so) => if *is_so { say!("yes") } else { say!("no") }.to_owned(),
        Value::Array(items) if items.is_empty() => say!("none").to_owned(),
        Value::Array(items) => items.iter().map(readable).collect::<Vec<_>>().join("\n"),
        other => other.to_string(),
    }
}

fn find<'a>(module: &'a ModulePage, name: &str) -> Result<(&'a OperationDescription, Form)> {
    let operation = module.description()?.operations.iter().find(|operation| operation.name == name);
    let (operation, browser) = (operation.ok_or_else(|| Error::no_such("operation"))?, &module.page.browser);
    let fields = form::fields_of(&operation.input_schema, browser.web.app.catalog());
    let form = Form::new(browser, path(module, operation), &translate(&text::label(name)), fields);
    Ok((operation, form.hidden(FORM_ID, &new_id("form"))))
}

async fn draw(module: &ModulePage, operation: &OperationDescription, form: Form, result: Option<Panel>) -> Reply {
    let details =
        Panel::of_form(say!("details"), form).saying(say!("this-is-real-it-goes", module = module.state.name));
    module
        .draw_below(
            &translate(&text::label(&operation.name)),
            &operation.summary,
            result.into_iter().chain([details]).collect(),
        )
        .await
}

async fn show(module: ModulePage, Path(named): Path<Named>) -> Reply {
    let (operation, form) = find(&module, &named.operation)?;
    draw(&module, operation, form, None).await
}

async fn run(module: ModulePage, Path(named): Path<Named>, posted: Posted) -> Reply {
    let (operation, mut form) = find(&module, &named.operation)?;
    // The operation reads its own numbers, so an amount keeps its digits as they were typed.
    let sent = form.sent(&posted);
    let input = json!({ "slug": module.state.slug, "operation": operation.name, "input": sent });
    match module.page.call_once::<RunOperation>(posted.get(FORM_ID), input).await {
        Ok(result) => {
            if !result.ok {
                form::refill(&mut form.fields, &sent);
            }
            draw(&module, operation, form, Some(outcome(say!("result"), &result))).await
        }
        Err(refusal) => draw(&module, operation, form.refused(&posted, refusal)?, None).await,
    }
}
