//! What a client takes from its agency and what it changed, field by field, with the way back.

use axum::extract::Path;
use fos_core::{say, translate};
use fos_setup::agents::ResetAgent;
use fos_setup::modules::ConfigureModule;
use fos_setup::state::{Agent, Source};
use serde_json::{Value, json};

use super::agents::{self, Named};
use super::module::ModulePage;
use super::operations::readable;
use super::panel::{Inheritance, Panel};
use crate::pages::kit::Reply;
use crate::pages::kit::posted::Posted;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .post("/a/{account}/modules/{slug}/settings/reset", reset_setting)
        .post("/a/{account}/modules/{slug}/agents/{agent}/reset", reset_agent)
}

fn panel(inherited: Vec<Inheritance>, may_customize: bool) -> Panel {
    Panel { inherited, ..Panel::new(say!("from-your-agency-label-2")) }.saying(match may_customize {
        true => say!("these-follow-your-agencys-values"),
        false => say!("your-agency-manages-these-ask"),
    })
}

pub fn settings(module: &ModulePage) -> Option<Panel> {
    let (state, from) = (&module.state, module.state.inherited.as_ref()?);
    let manifest = module.page.browser.web.app.catalog().get(&state.slug)?;
    // On its own credential, who is acting is the client's alone.
    let is_lent = state.source == Source::Shared && !manifest.is_keyless();
    let settings = manifest.settings.iter().filter(|setting| !setting.identity || is_lent);
    // The form beside it shows the rest, which are the product's own defaults.
    let is_set = |setting: &&fos_catalog::Setting| {
        let given = from.config.get(&setting.name).filter(|value| !value.is_null());
        from.overridden.contains(&setting.name)
            || !from.terms.allow_customize
            || given.is_some() && given != setting.default.as_ref() && !from.from_profile.contains(&setting.name)
    };
    let settings = settings.filter(is_set);
    let shown = |setting: &fos_catalog::Setting, value: Option<&Value>| {
        let choice = setting.choices.iter().find(|choice| value.is_some_and(|value| *value == choice.value));
        let stock = value.filter(|value| Some(*value) == setting.default.as_ref()).and_then(Value::as_str);
        choice
            .map(|choice| choice.label.as_str())
            .or(stock)
            .map(translate)
            .or(value.map(readable))
            .unwrap_or_else(|| say!("automatic").to_owned())
    };
    let rows = settings.map(|setting| Inheritance {
        name: setting.name.clone(),
        label: translate(&setting.label),
        value: shown(setting, state.config.get(&setting.name)),
        agency_value: from.overridden.contains(&setting.name).then(|| shown(setting, from.config.get(&setting.name))),
        reset: module.path("/settings/reset"),
        source: match &setting.name {
            name if from.from_profile.contains(name) => say!("from-your-business-details"),
            name if from.from_blueprint.contains(name) => say!("from-your-blueprint-label-2"),
            _ => say!("from-your-agency-label-2"),
        },
    });
    let mut panel = panel(rows.collect(), from.terms.allow_customize);
    panel.fact(say!("blueprint"), from.blueprint.as_ref());
    Some(panel).filter(|panel| !panel.inherited.is_empty())
}

pub fn agent(module: &ModulePage, agent: &Agent, may_customize: bool) -> Option<Panel> {
    let (from, own) = (agent.inherited.as_ref()?, json!(agent));
    let rows = ["name", "systemPrompt", "model", "scope"].map(|name| Inheritance {
        name: name.to_owned(),
        label: match name {
            "name" => say!("name"),
            "systemPrompt" => say!("instructions"),
            "model" => say!("ai-model"),
            _ => say!("channels"),
        }
        .to_owned(),
        value: readable(&own[name]),
        agency_value: from.overridden.iter().any(|field| field == name).then(|| readable(&own["inherited"][name])),
        reset: agents::path(module, &agent.id, "/reset"),
        source: if from.from_blueprint.iter().any(|field| field == name) {
            say!("from-your-blueprint-label-2")
        } else {
            say!("from-your-agency-label-2")
        },
    });
    Some(panel(rows.into(), may_customize))
}

async fn reset_setting(module: ModulePage, posted: Posted) -> Reply {
    module.page.call::<ConfigureModule>(json!({ "slug": module.state.slug, "reset": [posted.get("field")] })).await?;
    Ok(module.done(say!("your-change-is-taken-back")))
}

async fn reset_agent(module: ModulePage, Path(named): Path<Named>, posted: Posted) -> Reply {
    let agent = module.page.call::<ResetAgent>(json!({ "id": named.agent, "fields": [posted.get("field")] })).await?;
    Ok(module.page.browser.redirect(&agents::path(&module, &agent.id, ""), say!("your-change-is-taken-back")))
}
