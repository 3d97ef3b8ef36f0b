//! What a client takes from its agency and what it changed, field by field, with the way back.

use axum::extract::Path;
use fos_core::text;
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

const TITLE: &str = "From your agency";
const AGENCY: &str = "your agency";
const BLUEPRINT: &str = "your blueprint";
const BACK: &str = "Your change is taken back.";

pub fn routes() -> Routes {
    Routes::default()
        .post("/a/{account}/modules/{slug}/settings/reset", reset_setting)
        .post("/a/{account}/modules/{slug}/agents/{agent}/reset", reset_agent)
}

fn panel(inherited: Vec<Inheritance>, may_customize: bool) -> Panel {
    Panel { inherited, ..Panel::new(TITLE) }.saying(match may_customize {
        true => "These follow your agency's values until you change them.",
        false => "Your agency manages these. Ask them if you need a change.",
    })
}

pub fn settings(module: &ModulePage) -> Option<Panel> {
    let (state, from) = (&module.state, module.state.inherited.as_ref()?);
    let manifest = module.page.browser.web.app.catalog().get(&state.slug)?;
    // On its own credential, who is acting is the client's alone.
    let is_lent = state.source == Source::Shared && !manifest.is_keyless();
    let settings = manifest.settings.iter().filter(|setting| !setting.identity || is_lent);
    let shown = |setting: &fos_catalog::Setting, value: Option<&Value>| {
        let choice = setting.choices.iter().find(|choice| value.is_some_and(|value| *value == choice.value));
        choice.map(|choice| choice.label.clone()).or(value.map(readable)).unwrap_or_else(|| "Automatic".to_owned())
    };
    let rows = settings.map(|setting| Inheritance {
        name: setting.name.clone(),
        label: setting.label.clone(),
        value: shown(setting, state.config.get(&setting.name)),
        agency_value: from.overridden.contains(&setting.name).then(|| shown(setting, from.config.get(&setting.name))),
        reset: module.path("/settings/reset"),
        source: match &setting.name {
            name if from.from_profile.contains(name) => "your business details",
            name if from.from_blueprint.contains(name) => BLUEPRINT,
            _ => AGENCY,
        },
    });
    let mut panel = panel(rows.collect(), from.terms.allow_customize);
    panel.fact("Blueprint", from.blueprint.as_ref());
    Some(panel).filter(|panel| !panel.inherited.is_empty())
}

pub fn agent(module: &ModulePage, agent: &Agent, may_customize: bool) -> Option<Panel> {
    let (from, own) = (agent.inherited.as_ref()?, json!(agent));
    let rows = ["name", "systemPrompt", "model", "scope"].map(|name| Inheritance {
        name: name.to_owned(),
        label: if name == "scope" { "Channels".to_owned() } else { text::label(name) },
        value: readable(&own[name]),
        agency_value: from.overridden.iter().any(|field| field == name).then(|| readable(&own["inherited"][name])),
        reset: agents::path(module, &agent.id, "/reset"),
        source: if from.from_blueprint.iter().any(|field| field == name) { BLUEPRINT } else { AGENCY },
    });
    Some(panel(rows.into(), may_customize))
}

async fn reset_setting(module: ModulePage, posted: Posted) -> Reply {
    module.page.call::<ConfigureModule>(json!({ "slug": module.state.slug, "reset": [posted.get("field")] })).await?;
    Ok(module.done(BACK))
}

async fn reset_agent(module: ModulePage, Path(named): Path<Named>, posted: Posted) -> Reply {
    let agent = module.page.call::<ResetAgent>(json!({ "id": named.agent, "fields": [posted.get("field")] })).await?;
    Ok(module.page.browser.redirect(&agents::path(&module, &agent.id, ""), BACK))
}
