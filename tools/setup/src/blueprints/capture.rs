//! The part of a blueprint that is about modules and agent contexts: taking it from a client, and storing it.

use std::collections::{BTreeMap, BTreeSet};

use fos_catalog::{Config, Manifest, Setting};
use fos_core::account::Account;
use fos_core::storage::{Json, Sql, Tx};
use fos_core::{AccountId, Error, Result, new_id, say, sql, text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Private;
use crate::state::agent::{STARTER_NAME, STARTER_PROMPT};
use crate::state::blueprint::ContextLayer;
use crate::state::contexts::Override;
use crate::state::{self, AccountModules, Agent, Blueprint, Contexts, ModuleLayer, Status, profile};

const PROMPT_LIMIT: usize = 20_000;

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct SetUp {
    /// By slug.
    pub modules: BTreeMap<String, ModuleLayer>,
    pub contexts: Vec<Context>,
}

/// An agent context that a blueprint adds, or one of the agency's as the blueprint has it.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Context {
    pub id: String,
    pub name: String,
    pub system_prompt: String,
    /// Empty for that of the client's AI module.
    pub model: String,
    pub scope: Vec<String>,
    pub is_default: bool,
}

impl From<Agent> for Context {
    fn from(Agent { id, name, system_prompt, model, scope, is_default, .. }: Agent) -> Self {
        Self { id, name, system_prompt, model, scope, is_default }
    }
}

/// Whether a blueprint can hold a setting. Who is acting and where they are is each client's own.
pub fn may_hold(setting: &Setting) -> bool {
    !setting.identity && setting.in_profile().is_none_or(|name| name == "services")
}

async fn agencys_contexts(tx: &mut Tx, agency: &AccountId) -> Result<Vec<Agent>> {
    tx.all(sql!("SELECT * FROM agents WHERE account_id = $1 AND blueprint_id IS NULL ORDER BY id", agency)).await
}

impl SetUp {
    /// How a client is set up, beyond what its agency deploys. No credential is read.
    pub async fn of_client(tx: &mut Tx, agency: &Account, client: &Account, private: &mut Private) -> Result<Self> {
        let (app, loaded) = (tx.app().clone(), AccountModules::load(tx, std::slice::from_ref(client)).await?);
        let mut set_up = Self::default();
        for module in
            app.catalog().modules().map(|manifest| loaded.module(client, manifest)).filter(|it| it.status.counts())
        {
            let manifest = module.manifest;
            let mut config = if manifest.is_keyless() && module.status != Status::Connected {
                Config::new()
            } else {
                module.beyond_agency()
            };
            config.retain(|name, value| {
                let Some(setting) = manifest.setting(name).filter(|setting| may_hold(setting)) else { return false };
                if let Some(text) = value.as_str().filter(|_| manifest.follow_up.is_some()) {
                    *value = private.with_variables(text, |name| ["name", "phone"].contains(&name)).into();
                }
                // A model's id is one of the provider's choices, and often has a date in it.
                let is_text = setting.kind != fos_catalog::FieldKind::Choice;
                value
                    .as_str()
                    .filter(|_| is_text)
                    .is_none_or(|text| private.allows(&format!("{}, “{}”", manifest.name, setting.label), text))
            });
            let layer =
                ModuleLayer { switched_on: manifest.is_keyless() && module.status == Status::Connected, config };
            set_up.modules.extend((layer != ModuleLayer::default()).then(|| (manifest.slug.clone(), layer)));
        }

        let agencys = agencys_contexts(tx, &agency.id).await?;
        for mut agent in Contexts::of(tx, client).await?.agents() {
            agent.system_prompt = private.with_variables(&agent.system_prompt, |_| true);
            let base = agencys.iter().find(|base| base.id == agent.id);
            let is_changed = agent
                .inherited
                .as_ref()
                .is_some_and(|from| !from.overridden.is_empty() || !from.from_blueprint.is_empty());
            let is_usual = match base {
                Some(base) => !is_changed && base.is_default == agent.is_default,
                None => agent.name == STARTER_NAME && agent.system_prompt == STARTER_PROMPT,
            };
            // The agency's own words are no client's.
            let prompt =
                Some(&agent.system_prompt).filter(|prompt| base.is_none_or(|base| base.system_prompt != **prompt));
            if !is_usual
                && private.allows(
                    &say!("the-instructions-agent", agent = agent.name),
                    &format!("{}\n{}", agent.name, prompt.map_or("", |it| it)),
                )
            {
                set_up.contexts.push(agent.into());
            }
        }
        Ok(set_up)
    }

    pub async fn of_blueprint(tx: &mut Tx, agency: &AccountId, blueprint: &Blueprint) -> Result<Self> {
        let layer = &blueprint.contexts;
        let changed = agencys_contexts(tx, agency).await?.into_iter().filter_map(|base| {
            Some(layer.changes.iter().find(|change| change.agent_id == base.id)?.clone().over(base))
        });
        let all = changed.chain(blueprint.own_contexts(tx).await?);
        let contexts =
            all.map(|agent| Context { is_default: layer.default_id.as_ref() == Some(&agent.id), ..agent.into() });
        Ok(Self { modules: blueprint.modules.clone(), contexts: contexts.collect() })
    }

    /// The profile values that its instructions read, and that none of the agency's clients has.
    pub async fn unknown_values(&self, tx: &mut Tx, agency: &AccountId) -> Result<Vec<String>> {
        let names: BTreeSet<_> =
            self.contexts.iter().flat_map(|context| profile::names_in(&context.system_prompt)).collect();
        let mut unknown = Vec::new();
        for name in names.into_iter().filter(|name| profile::STANDARD.iter().all(|(standard, _)| standard != name)) {
            let given = sql!(
                "SELECT 1 FROM business_values v JOIN accounts a ON a.id = v.account_id WHERE a.parent_id = $1 AND v.name = $2",
                agency,
                name
            );
            if !tx.exists(given).await? {
                unknown.push(name);
            }
        }
        Ok(unknown)
    }

    /// Sets some of a module's settings, and takes those in `reset` out.
    pub fn configure(
        &mut self,
        manifest: &Manifest,
        config: &Config,
        reset: &[String],
        switched_on: Option<bool>,
    ) -> Result<()> {
        if let Some(own) = config.keys().filter_map(|name| manifest.setting(name)).find(|setting| !may_hold(setting)) {
            return Err(Error::invalid(&own.name, say!("is-each-clients-own-so-a-blueprint", label = own.label)));
        } else if switched_on == Some(true) && !manifest.is_keyless() {
            return Err(Error::invalid("switchedOn", say!("each-client-connects-or-you", module = manifest.label())));
        }
        let layer = self.modules.entry(manifest.slug.clone()).or_default();
        layer.config.extend(manifest.clean_config(config, &fos_catalog::Choices::new())?);
        layer.config.retain(|name, value| !reset.contains(name) && !value.is_null());
        layer.switched_on = switched_on.unwrap_or(layer.switched_on);
        let mut whole = manifest.default_config(&fos_catalog::Choices::new());
        whole.extend(layer.config.clone());
        let mut problems = manifest.config_problems(&whole);
        problems.retain(|problem| config.contains_key(&problem.field));
        self.modules.retain(|_, layer| *layer != ModuleLayer::default());
        if problems.is_empty() { Ok(()) } else { Err(problems.into()) }
    }

    /// Replaces the instructions of its default context, which it adds if need be. Empty ones remove that context.
    pub fn instruct(&mut self, typed: &str) -> Result<()> {
        let place = self.contexts.iter().position(|context| context.is_default);
        let usual = || Context { name: "Receptionist".to_owned(), is_default: true, ..Context::default() };
        let context = place.map_or_else(usual, |place| self.contexts.remove(place));
        if !typed.trim().is_empty() {
            self.contexts.push(Context { system_prompt: text::prose("instructions", typed, PROMPT_LIMIT)?, ..context });
        }
        Ok(())
    }

    /// A context of the same id or name keeps its id, and so the changes that clients have made to it.
    pub async fn store(&self, tx: &mut Tx, agency: &AccountId, blueprint: &Blueprint) -> Result<()> {
        for slug in self.modules.keys() {
            state::manifest(tx.app(), slug)?;
        }
        let (agencys, mut earlier) = (agencys_contexts(tx, agency).await?, blueprint.own_contexts(tx).await?);
        let mut layer = ContextLayer::default();
        for Context { id, name, system_prompt, model, scope, is_default } in &self.contexts {
            let id = if let Some(base) = agencys.iter().find(|base| base.id == *id) {
                layer.changes.push(Override {
                    agent_id: id.clone(),
                    name: (*name != base.name).then(|| name.clone()),
                    system_prompt: (*system_prompt != base.system_prompt).then(|| system_prompt.clone()),
                    model: (*model != base.model).then(|| model.clone()),
                    scope: (*scope != base.scope).then(|| scope.clone()),
                    is_default: false,
                });
                id.clone()
            } else {
                let kept =
                    earlier.iter().position(|old| old.id == *id).or(earlier.iter().position(|old| old.name == *name));
                let id = kept.map_or_else(|| new_id("agt"), |place| earlier.remove(place).id);
                let upsert =
                    sql!(
                    "INSERT INTO agents (id, account_id, blueprint_id, name, system_prompt, model, scope, is_default)
                     VALUES ($1, $2, $3, $4, $5, $6, $7, 0)
                     ON CONFLICT (id) DO UPDATE SET name = $4, system_prompt = $5, model = $6, scope = $7",
                    id, agency, blueprint.id, name, system_prompt, model, Json(scope)
                );
                tx.execute(upsert).await?;
                id
            };
            layer.default_id = is_default.then_some(id).or(layer.default_id);
        }
        tx.execute(sql!("DELETE FROM agents WHERE id IN").then(Sql::list(earlier.iter().map(|gone| &gone.id)))).await?;
        let update = sql!(
            "UPDATE blueprints SET modules = $1, contexts = $2 WHERE id = $3",
            Json(&self.modules),
            Json(layer),
            blueprint.id
        );
        tx.execute(update).await.map(drop)
    }
}
