//! Making a link for someone else who has the credentials. `connect.rs` is the page that it opens.

use axum::Json;
use axum::http::HeaderMap;
use axum::response::{IntoResponse, Redirect};
use fos_core::{Error, say};
use fos_setup::modules::{CreateHandoffLink, RevokeHandoffLink, ShowHandoffLink};

use super::module::ModulePage;
use super::panel::{Button, Panel};
use crate::pages::kit::Reply;
use crate::pages::kit::browser::wants_json;
use crate::pages::kit::form::Form;
use crate::pages::kit::posted::Posted;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/modules/{slug}/handoff", show)
        .post("/a/{account}/modules/{slug}/handoff", create)
        .post("/a/{account}/modules/{slug}/handoff/revoke", revoke)
}

fn form(module: &ModulePage) -> Form {
    module.page.form::<CreateHandoffLink>(module.path("/handoff"), say!("make-the-link"), &["slug"])
}

fn revoke_button(module: &ModulePage) -> Button {
    Button::post(say!("revoke-the-link"), module.path("/handoff/revoke"))
}

pub fn panel(module: &ModulePage) -> Panel {
    let Some(awaiting) = &module.state.awaiting else {
        return Panel::of_form(say!("someone-else-has-this"), form(module)).saying(say!("a-link-lets-them-enter"));
    };
    let buttons = vec![Button::link(say!("see-the-link"), module.path("/handoff")), revoke_button(module)];
    let text = say!("the-link-for-works-until", awaiting = awaiting.name(), when = awaiting.expires_at.local_time());
    Panel { buttons, ..Panel::new(say!("someone-else-has-this")).saying(text) }
}

async fn create(module: ModulePage, posted: Posted) -> Reply {
    match module.page.submit::<CreateHandoffLink>(form(&module), &posted, module.input()).await? {
        Ok(_) => Ok(Redirect::to(&module.path("/handoff")).into_response()),
        Err(form) => module.draw(Some(Panel::of_form(say!("someone-else-has-this"), form))).await,
    }
}

/// The chat asks for JSON.
async fn show(module: ModulePage, headers: HeaderMap) -> Reply {
    // The chat asks about each link that it ever showed, and the history would list each refusal.
    if wants_json(&headers) && module.state.awaiting.is_none() {
        return Err(Error::NotFound(say!("this-link-was-used-or-withdrawn").to_owned()).into());
    }
    let link = module.page.call::<ShowHandoffLink>(module.input()).await?;
    if wants_json(&headers) {
        return Ok(Json(link).into_response());
    }
    let who = module.state.awaiting.as_ref().map_or(say!("them"), |awaiting| awaiting.name());
    let text = say!("whoever-has-it-can-connect", name = module.state.name, when = link.expires_at.local_time());
    let panel = Panel {
        copy: Some(link.url),
        buttons: vec![revoke_button(&module)],
        ..Panel::new(say!("send-this-link-to", who)).saying(text)
    };
    module.draw_below(say!("someone-else-has-this"), say!("a-link-lets-them-enter"), vec![panel]).await
}

async fn revoke(module: ModulePage, _: Posted) -> Reply {
    module.page.call::<RevokeHandoffLink>(module.input()).await?;
    Ok(module.done(say!("the-link-no-longer-works")))
}
