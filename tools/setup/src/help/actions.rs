use std::sync::OnceLock;

use fos_core::action::{Action, Authors, Call, Exposure, Registered, Registry, Risk, Spec, Way};
use fos_core::text::search::Index;
use fos_core::{Access, Result, say, text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

const MOST_FOUND: usize = 5;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FindActions {
    /// One thing to do, in a few English words.
    query: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct FoundActions {
    /// The best first.
    pub actions: Vec<FoundAction>,
    /// Why one of the two best fits is not among them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub not_allowed: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct FoundAction {
    pub name: String,
    pub summary: String,
    pub input_schema: Value,
    /// Why a model cannot run it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub only_by_hand: Option<String>,
    /// Where a person does it then.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub link: Option<String>,
}

impl Action for FindActions {
    const SPEC: Spec = Spec::new(
        "findActions",
        Access::Member,
        Risk::Read,
        "Find the actions that do or look up something, with their inputs. Try it before you say that it cannot be done.",
    )
    .tool();
    const EXPOSURE: Exposure = Exposure::runs("Find actions", Authors::Server);
    type Output = FoundActions;

    async fn run(self, call: &mut Call) -> Result<FoundActions> {
        let (query, registry) = (super::question(&self.query)?, call.app.registry());
        let indexed = registry.service::<Indexed>().ok_or_else(|| anyhow::anyhow!("there is no index of actions"))?;
        let (names, index) = indexed.0.get_or_init(|| index_of(registry));
        let ranked = index.search(&query).into_iter().map(|hit| names[hit.document]).filter(|name| *name != query);
        let found = [query.as_str()].into_iter().chain(ranked).filter_map(|name| registry.get(name));
        let found = found.filter(|action| is_findable(action));
        let refusal =
            |best: &Registered| Some(format!("{}: {}", best.title(), best.spec.authorise(&call.scope).err()?));
        let not_allowed = found.clone().take(2).find_map(refusal);
        let allowed = found.filter(|action| action.spec.authorise(&call.scope).is_ok());
        Ok(FoundActions {
            actions: allowed.take(MOST_FOUND).map(|action| describe(call, action)).collect(),
            not_allowed,
        })
    }
}

fn describe(call: &Call, action: &Registered) -> FoundAction {
    let (mut input_schema, mut only_by_hand, mut link) = (action.schema_for_model(), None, None);
    if let Way::Page(reason, _) = action.exposure.way {
        only_by_hand = Some(say!("run-it-and-they-are-given", sentence = reason.sentence()));
        link = action.page(&call.app, call.scope.account_id(), &Value::Null).and_then(|path| super::link(call, path));
        // Only the module matters to where they are sent.
        input_schema["properties"]
            .as_object_mut()
            .into_iter()
            .for_each(|inputs| inputs.retain(|name, _| name == "slug"));
        input_schema.as_object_mut().map(|schema| schema.remove("required"));
    }
    FoundAction { name: action.spec.name.into(), summary: action.spec.summary.into(), input_schema, only_by_hand, link }
}

fn is_findable(action: &Registered) -> bool {
    let is_a_search = [FindActions::SPEC.name, super::SearchHelp::SPEC.name].contains(&action.spec.name);
    !is_a_search && (action.model_may_run() || matches!(action.exposure.way, Way::Page(..)))
}

/// Made when it is first needed, since the registry is whole only then.
#[derive(Default)]
pub(super) struct Indexed(OnceLock<(Vec<&'static str>, Index)>);

fn index_of(registry: &Registry) -> (Vec<&'static str>, Index) {
    let (mut names, mut index) = (Vec::new(), Index::default());
    for action in registry.actions().filter(|action| is_findable(action)) {
        let (name, title) = (text::label(action.spec.name), action.title());
        let asked = super::phrases(action.spec.name);
        let own = [(name.as_str(), 1.5), (title.as_str(), 1.5), (action.spec.summary, 1.0)];
        index.add(own.into_iter().chain(asked.map(|phrase| (phrase, 1.0))));
        names.push(action.spec.name);
    }
    (names, index)
}
