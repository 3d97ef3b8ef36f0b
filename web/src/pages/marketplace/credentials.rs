//! Connecting a module, and changing its credentials.

use axum::http::StatusCode;
use fos_core::{Error, say};
use fos_setup::modules::{InstallModule, ModuleDescription};
use fos_setup::state::{Source, Status};
use serde_json::{Map, Value, json};

use super::module::ModulePage;
use super::panel::Panel;
use crate::api::Problem;
use crate::pages::kit::Reply;
use crate::pages::kit::form::Form;
use crate::pages::kit::posted::Posted;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().post("/a/{account}/modules/{slug}", install)
}

fn form(module: &ModulePage, description: &ModuleDescription) -> Form {
    Form::new(&module.page.browser, module.path(""), say!("connect"), description.fields.clone()).editing()
}

pub fn panel(module: &ModulePage, description: &ModuleDescription) -> Panel {
    let mut form = form(module, description);
    if description.fields.is_empty() {
        let form = Form::new(&module.page.browser, module.path(""), say!("switch-on"), Vec::new());
        return Panel::of_form(say!("switch-it-on"), form).saying(say!("it-needs-no-key-and-no-account"));
    }
    if module.state.source == Source::Shared {
        return Panel::of_form(say!("connection"), form).saying(say!("your-agency-provides-this-connect"));
    }
    form.error =
        module.state.message.clone().filter(|_| module.state.sign_in_id.is_none() || description.sign_in.is_none());
    Panel::of_form(say!("connection"), form).saying(match module.state.status {
        Status::Connected => say!("a-change-is-checked-with-the-provider"),
        _ => say!("what-you-enter-is-checked"),
    })
}

/// Every value as text. An empty one is kept, since it clears an optional field.
pub fn values(form: &Form, posted: &Posted) -> Map<String, Value> {
    as_text(form.sent(posted))
}

fn as_text(values: Map<String, Value>) -> Map<String, Value> {
    let text = |value: Value| if value.is_string() { value } else { value.to_string().into() };
    values.into_iter().map(|(name, value)| (name, text(value))).collect()
}

/// The form again, with what the provider said and the field at fault.
pub fn faulted(form: Form, posted: &Posted, message: String, field: Option<&str>) -> Result<Form, Problem> {
    let mut form = form.refused(posted, Error::conflict(message))?;
    form.status = StatusCode::UNPROCESSABLE_ENTITY;
    for own in &mut form.fields {
        own.error = (Some(own.name.as_str()) == field).then(|| say!("check-this-one").to_owned());
    }
    Ok(form)
}

async fn install(module: ModulePage, posted: Posted) -> Reply {
    let sent = form(&module, module.description()?);
    let installing = async {
        let input = json!({ "slug": module.state.slug, "values": as_text(sent.merged(&posted)?) });
        module.page.call::<InstallModule>(input).await
    };
    let state = match installing.await {
        Ok(state) => state,
        Err(refusal) => {
            return module.draw(Some(Panel::of_form(say!("connection"), sent.refused(&posted, refusal)?))).await;
        }
    };
    if !state.todo.is_empty() && state.message.is_none() {
        return Ok(module.done(&super::status::verdict(&state)));
    }
    let Some(mut message) = state.message else {
        return Ok(module.done(&say!(
            "name-is-live-proof",
            name = state.name,
            proof = state.proof.unwrap_or_default()
        )));
    };
    if state.kept_previous {
        message.push_str(say!("nothing-was-changed-what-worked"));
    }
    let module = ModulePage::load(module.page, &state.slug).await?;
    let again = faulted(form(&module, module.description()?), &posted, message, state.field.as_deref())?;
    module.draw(Some(Panel::of_form(say!("connection"), again))).await
}
