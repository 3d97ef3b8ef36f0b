//! The prompt and the tools that fit a role.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use fos_catalog::model::Toolset;
use fos_core::action::Action;
use fos_core::{App, Scope};
use fos_setup::modules::InstallModule;
use serde_json::json;

use crate::toolbox;

pub(super) const START_SET_UP: &str = "startSetUp";

#[derive(Clone)]
pub(super) struct Offer {
    pub prompt: Arc<str>,
    pub tools: Toolset,
}

/// The core's names, whether the caller has clients, and whether they are confined.
type Kind = (Vec<&'static str>, bool, bool);

/// Each offer that was made.
#[derive(Default)]
pub(super) struct Offers(Mutex<HashMap<Kind, Offer>>);

impl Offers {
    pub fn to(&self, app: &App, scope: &Scope) -> Offer {
        let names = toolbox::core(app, scope).map(|action| action.spec.name).collect();
        let mut made = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let kind = (names, toolbox::has_clients(scope), scope.is_confined());
        made.entry(kind).or_insert_with(|| Offer { prompt: prompt(scope).into(), tools: tools(app, scope) }).clone()
    }
}

fn prompt(scope: &Scope) -> String {
    let parts = [
        (true, include_str!("prompt/everyone.md")),
        (!scope.is_confined(), include_str!("prompt/desk.md")),
        (scope.role().is_admin(), include_str!("prompt/set-up.md")),
        (toolbox::has_clients(scope), include_str!("prompt/clients.md")),
    ];
    parts.iter().filter(|(fits, _)| *fits).map(|(_, part)| *part).collect::<Vec<_>>().join("\n")
}

fn tools(app: &App, scope: &Scope) -> Toolset {
    let mut tools = toolbox::tools(app, scope);
    for install in tools.iter_mut().filter(|tool| tool.name == InstallModule::SPEC.name) {
        install.description.push_str(" With empty values, it opens the secure card.");
    }
    let (schema, about) =
        (json!({ "type": "object", "properties": {} }), "Take the person through the whole checklist.");
    tools.extend(
        scope.role().is_admin().then(|| toolbox::tool(START_SET_UP, about, schema, toolbox::has_clients(scope))),
    );
    tools.into_iter().collect()
}
