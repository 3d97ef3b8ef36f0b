//! Where a module's provider sends its events, and whether it has been told.

use fos_core::say;
use fos_setup::hooks::RegisterWebhook;

use super::module::ModulePage;
use super::panel::{Button, Panel};
use crate::pages::kit::Reply;
use crate::pages::kit::posted::Posted;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().post("/a/{account}/modules/{slug}/webhook", register)
}

pub fn panel(module: &ModulePage) -> Option<Panel> {
    let state = &module.state;
    let mut panel = Panel { copy: Some(state.webhook_url.clone()?), ..Panel::new(say!("webhook-url")) };
    let Some(receiving) = &state.receiving else {
        return Some(panel.saying(say!("enter-this-at-so-that-its-events", name = state.name)));
    };
    panel.notices.extend(receiving.problem.clone().map(|problem| ("warn", problem)));
    for (step, number) in receiving.steps.iter().zip(1..) {
        panel.fact(&say!("step-number", number), Some(step));
    }
    panel.fact(say!("verify-token"), receiving.verify_token.as_ref());
    panel.fact(say!("first-message"), receiving.since.map(|time| time.local_time()));
    panel.buttons.push(Button::post(say!("register-again"), module.path("/webhook")));
    panel.text = (receiving.registered && receiving.since.is_none())
        .then(|| say!("is-set-to-deliver-here-send", name = state.name));
    Some(panel)
}

async fn register(module: ModulePage, _: Posted) -> Reply {
    let state = module.page.call::<RegisterWebhook>(module.input()).await?;
    let is_registered = state.receiving.is_some_and(|receiving| receiving.registered);
    Ok(module.done(if is_registered {
        say!("the-webhook-is-registered")
    } else {
        say!("the-webhook-could-not-be-registered-sentence")
    }))
}
