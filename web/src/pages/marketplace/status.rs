//! How a module stands, and the buttons that change that.

use fos_core::say;
use fos_setup::marketplace::RequestModule;
use fos_setup::modules::{CheckModuleStatus, SkipModule, UninstallModule};
use fos_setup::state::{ModuleState, Source, Status};
use serde_json::json;

use super::module::ModulePage;
use super::panel::{Button, Panel};
use crate::pages::kit::Reply;
use crate::pages::kit::form::Form;
use crate::pages::kit::posted::Posted;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .post("/a/{account}/modules/{slug}/check", check)
        .post("/a/{account}/modules/{slug}/skip", skip)
        .post("/a/{account}/modules/{slug}/request", request)
        .get("/a/{account}/modules/{slug}/uninstall", confirm_uninstall)
        .post("/a/{account}/modules/{slug}/uninstall", uninstall)
}

/// Whose key is used, where there is one.
pub fn credential(state: &ModuleState) -> Option<&'static str> {
    match state.source {
        Source::Shared => Some(say!("provided-for-you")),
        Source::Own => state.checked_at.filter(|_| !state.is_keyless()).map(|_| say!("your-own-key")),
    }
}

/// Of a module that its provider has just accepted.
pub fn verdict(state: &ModuleState) -> String {
    match state.todo.first() {
        None => say!("name-works", name = state.name),
        Some(_) => say!("is-connected-but-not-working-yet", name = state.name),
    }
}

pub fn is_requested(state: &ModuleState) -> bool {
    state.request.as_ref().is_some_and(|request| request.declined_at.is_none())
}

pub fn panel(module: &ModulePage) -> Panel {
    let (state, mut panel) = (&module.state, Panel::new(say!("status")));
    panel.notices.extend(state.warnings.iter().map(|warning| ("warn", warning.clone())));
    panel.fact(say!("status"), Some(state.label()));
    panel.notices.extend(state.flags.iter().map(|flag| ("warn", format!("{}.", flag.label()))));
    panel.fact(say!("connected-to"), state.proof.as_ref().filter(|_| !state.is_keyless()));
    panel.fact(say!("uses"), credential(state));
    panel.fact(say!("last-checked"), state.proved_at.map(|time| time.local_time()));
    panel.fact(say!("expires"), state.expires_at.map(|time| time.local_time()));
    panel.fact(say!("waiting-for"), state.awaiting.as_ref().map(|awaiting| awaiting.name()));
    panel.fact(say!("requested"), state.request.as_ref().map(|request| request.requested_at.local_date()));
    panel.fact(say!("declined"), state.request.as_ref().and_then(|request| Some(request.declined_at?.local_date())));
    let Ok(description) = module.description() else {
        panel.fact(say!("problem"), state.message.as_ref());
        return panel.saying(say!("an-admin-of-this-account"));
    };
    let mark = |label, status| Button::post(label, module.path("/skip")).sending("status", status);
    let is_shared = state.source == Source::Shared;
    panel.fact(say!("problem"), state.message.as_ref().filter(|_| is_shared));
    if (description.installed || is_shared) && state.status != Status::Locked {
        panel.buttons.push(Button::post(say!("check-now"), module.path("/check")));
    }
    match state.status {
        Status::Locked if state.unavailable => panel.text = Some(say!("your-agency-does-not-offer").to_owned()),
        Status::Locked => {
            panel.text = Some(say!("it-is-not-part-of-this-accounts-plan-yet").to_owned());
            panel
                .buttons
                .extend((!is_requested(state)).then(|| Button::post(say!("request"), module.path("/request"))));
        }
        Status::Connected if state.own_todo().next().is_some() && !state.todo_put_off => {
            panel.buttons.push(mark(say!("skip-for-now"), "skipped"));
        }
        Status::Connected => {}
        Status::NotNeeded => panel.buttons.push(mark(say!("add-to-the-checklist"), "needs_setup")),
        Status::Skipped => panel
            .buttons
            .extend([mark(say!("take-it-up-again"), "needs_setup"), mark(say!("not-needed"), "not_needed")]),
        _ => panel.buttons.extend([mark(say!("skip-for-now"), "skipped"), mark(say!("not-needed"), "not_needed")]),
    }
    let by_blueprint =
        state.inherited.as_ref().filter(|from| from.switched_on_by_blueprint && state.status == Status::Connected);
    panel.fact(
        say!("switched-on-by"),
        by_blueprint.and_then(|from| Some(say!("your-blueprint-blueprint", blueprint = from.blueprint.as_ref()?))),
    );
    if description.installed || by_blueprint.is_some_and(|from| from.terms.allow_customize) {
        let label = if state.is_keyless() { say!("switch-it-off") } else { say!("disconnect") };
        panel.buttons.push(Button::link(label, module.path("/uninstall")));
    }
    panel
}

async fn check(module: ModulePage, _: Posted) -> Reply {
    let state = module.page.call::<CheckModuleStatus>(module.input()).await?;
    if state.status == Status::Connected && state.cause.is_none() {
        return Ok(module.done(&verdict(&state)));
    }
    let module = ModulePage::load(module.page, &state.slug).await?;
    let mut checked = panel(&module);
    // An outage leaves what is stored alone, so only this reply tells of it.
    checked.notices.extend(
        state.message.filter(|message| Some(message) != module.state.message.as_ref()).map(|message| ("warn", message)),
    );
    module.draw(Some(checked)).await
}

async fn skip(module: ModulePage, posted: Posted) -> Reply {
    let state =
        module.page.call::<SkipModule>(json!({ "slug": module.state.slug, "status": posted.get("status") })).await?;
    Ok(module.done(&format!("{}: {}.", state.name, state.label().to_lowercase())))
}

async fn request(module: ModulePage, _: Posted) -> Reply {
    let state = module.page.call::<RequestModule>(module.input()).await?;
    Ok(module.done(&say!("you-have-asked-for-it-joins", name = state.name)))
}

async fn confirm_uninstall(module: ModulePage) -> Reply {
    let preview = module.page.preview::<UninstallModule>(module.input()).await?;
    let mut form = Form::new(&module.page.browser, module.path("/uninstall"), say!("disconnect"), Vec::new());
    form.danger = true;
    module.page.confirm(preview, form, &format!("modules/{}", module.state.slug)).await
}

async fn uninstall(ModulePage { page, state, .. }: ModulePage, _: Posted) -> Reply {
    page.call::<UninstallModule>(json!({ "slug": state.slug })).await?;
    Ok(page.browser.redirect(&page.path("modules"), &say!("name-is-disconnected", name = state.name)))
}
