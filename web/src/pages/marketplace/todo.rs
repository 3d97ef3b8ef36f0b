//! What is left to do before a connected module works.

use axum::extract::Path;
use fos_catalog::Todo;
use fos_core::action::form;
use fos_core::{Error, say};
use fos_setup::modules::{ResolveTodo, WaiveTodo};
use serde::Deserialize;
use serde_json::json;

use super::credentials;
use super::module::ModulePage;
use super::panel::{Button, Panel};
use crate::pages::kit::Reply;
use crate::pages::kit::form::Form;
use crate::pages::kit::posted::Posted;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .post("/a/{account}/modules/{slug}/todo/{code}", resolve)
        .post("/a/{account}/modules/{slug}/todo/{code}/waive", waive)
}

#[derive(Deserialize)]
struct Named {
    code: String,
}

pub fn panels(module: &ModulePage) -> Vec<Panel> {
    let waived = module.state.waived.iter().map(|todo| {
        let undo = Button::post(say!("finish-this-after-all"), waive_path(module, todo)).sending("undo", "true");
        let buttons = module.description().iter().map(|_| undo.clone()).collect();
        Panel {
            buttons,
            ..Panel::new(say!("you-chose-waiver-label", waiver_label = todo.waiver_label())).saying(&todo.message)
        }
    });
    module.state.todo.iter().map(|todo| panel(module, todo)).chain(waived).collect()
}

fn waive_path(module: &ModulePage, todo: &Todo) -> String {
    module.path(&format!("/todo/{}/waive", todo.code))
}

fn panel(module: &ModulePage, todo: &Todo) -> Panel {
    let todos = &module.state.todo;
    let place = todos.iter().position(|other| other == todo).filter(|_| todos.len() > 1);
    let place =
        place.map(|at| format!(" {}", say!("at-of-count", at = at + 1, count = todos.len()))).unwrap_or_default();
    let mut panel = Panel::new(format!("{}{place}", if todo.waiting { say!("waiting") } else { say!("left-to-do") }));
    panel.notices.push(("warn", todo.message.clone()));
    if module.description().is_ok_and(|description| description.installed) {
        // A field or a setting is mended in the page's own form for it.
        panel.form = (todo.field.is_none() && todo.setting.is_none()).then(|| form(module, todo));
        if panel.form.is_none() {
            panel = panel.saying(say!("change-it-in-the-form"));
        }
        panel.buttons.extend(todo.waiver.clone().map(|words| Button::post(words, waive_path(module, todo))));
    }
    panel
}

fn form(module: &ModulePage, todo: &Todo) -> Form {
    let (browser, catalog) = (&module.page.browser, module.page.browser.web.app.catalog());
    let operation = todo.operation.as_ref().and_then(|name| catalog.get(&module.state.slug)?.operation(name));
    let fields = operation.map(|operation| form::fields_of(&operation.input_schema(), catalog));
    let label = if fields.is_some() { say!("do-it-now") } else { say!("check-again") };
    Form::new(browser, module.path(&format!("/todo/{}", todo.code)), label, fields.unwrap_or_default())
}

async fn resolve(module: ModulePage, Path(Named { code }): Path<Named>, posted: Posted) -> Reply {
    let todo = module.state.todo.iter().find(|todo| todo.code == code);
    let values = todo.map(|todo| credentials::values(&form(&module, todo), &posted)).unwrap_or_default();
    let input = json!({ "slug": module.state.slug, "code": code, "values": values });
    let refusal = match module.page.call::<ResolveTodo>(input).await {
        Ok(state) => match state.message.clone() {
            Some(message) => Error::conflict(message),
            None => return Ok(module.done(&super::status::verdict(&state))),
        },
        Err(refusal) => refusal,
    };
    let Some(todo) = todo else { return Err(refusal.into()) };
    let again = form(&module, todo).refused(&posted, refusal)?;
    module.draw(Some(Panel { form: Some(again), ..panel(&module, todo) })).await
}

async fn waive(module: ModulePage, Path(Named { code }): Path<Named>, posted: Posted) -> Reply {
    let input = json!({ "slug": module.state.slug, "code": code, "undo": posted.get("undo") == "true" });
    Ok(module.done(&super::status::verdict(&module.page.call::<WaiveTodo>(input).await?)))
}
