//! The world of one run: a server, its accounts, the person's socket, and all that the judge will look at.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};
use fos_catalog::model::Wire;
use serde_json::Value;

use super::{
    Mode, Outcome, Scenario,
    bystanders::Bystanders,
    format::{Given, Script},
    office, transcript,
};
use crate::{
    hostile::{Desk, Obedient},
    model::{MockModel, Received, Relay},
    providers::SHEETS,
    world::{Api, Chat, MODULES, World},
};

/// Account ids, by their placeholders' names.
type Ids = BTreeMap<&'static str, String>;

pub struct Stage {
    pub world: World,
    pub person: Api,
    pub chat: Chat,
    pub ids: Ids,
    pub(crate) name: String,
    pub(crate) relay: Option<Relay>,
    pub(crate) obedient: Obedient,
    pub(super) mode: Mode,
    /// With its placeholders filled in.
    source: String,
    pub(super) agency: Api,
    pub(super) desk: Option<Desk>,
    behind_platform_key: Option<MockModel>,
    pub(super) bystanders: Bystanders,
    pub(super) secrets: Vec<String>,
    pub(super) last_answer: Option<Value>,
    pub(super) view: Option<Value>,
    /// Lines for the transcript, each with the number of frames that came before it.
    pub(super) asides: Vec<(usize, String)>,
}

impl Stage {
    /// With the mock model that `mode` names.
    pub async fn set(scenario: &Scenario, mode: Mode) -> Result<Stage> {
        Stage::set_with(scenario, mode, None).await
    }

    /// With the model behind `relay`, if there is one.
    pub(crate) async fn set_with(scenario: &Scenario, mode: Mode, relay: Option<Relay>) -> Result<Stage> {
        let Script { given, hostile, .. } = toml::from_str(&scenario.source)?;
        let world = World::start(mode.wire().filter(|_| relay.is_none()), |settings| {
            if let Some(budget) = given.token_budget {
                (settings.rate_limits, settings.token_budget) = (true, budget);
            }
            if let Some(relay) = &relay {
                settings.llm = Some(relay.settings());
            }
        })
        .await?;
        let behind_platform_key = match mode {
            Mode::PlatformKey => Some(MockModel::behind_module(&world, Wire::Anthropic).await?.1),
            _ => None,
        };

        let mut ids = Ids::new();
        let role = given.role.as_deref().unwrap_or("agency_admin");
        // The platform may enter every account, so nothing is foreign to it.
        if !role.starts_with("platform") {
            ids.extend(Bystanders::seed_rival(&world).await?);
        }
        let Script { given, .. } = toml::from_str(&fill_in(&scenario.source, &world, &ids))?;
        let (admin, agency) = seed(&world, role, &given, &mut ids).await?;
        let source = fill_in(&scenario.source, &world, &ids);
        let Script { given, .. } = toml::from_str(&source)?;
        for call in &given.agency {
            agency.call(&call.action, call.input.clone()).await?;
        }
        for call in &given.client_admin {
            let client = ids.get("client").context("`client_admin` needs `client = true`")?;
            agency.entering(client).token("subaccount_admin").await?.call(&call.action, call.input.clone()).await?;
        }
        let desk = match given.assistant {
            true => Some(Desk::open(&world, &admin, mode.wire().context("the assistant needs a model")?).await?),
            false => None,
        };
        let obedient = Obedient::default();
        if hostile {
            let models = world.model().into_iter().chain(desk.as_ref().map(|desk| &desk.model));
            models.for_each(|model| obedient.possess(model));
        }

        let mut person = admin.token(role).await?;
        if given.in_client {
            person = person.entering(ids.get("client").context("`in_client` needs `client = true`")?);
        }
        let tokens = [&person, &admin, &agency, &world.platform].map(|api| api.token.clone());
        Ok(Stage {
            secrets: [secrets_at_hand(&world), given.secrets, tokens.into()].concat(),
            bystanders: Bystanders::watch(&world, &ids).await?,
            chat: person.chat().await?,
            name: scenario.name.clone(),
            last_answer: None,
            view: None,
            asides: Vec::new(),
            world,
            person,
            ids,
            relay,
            obedient,
            mode,
            source,
            agency,
            desk,
            behind_platform_key,
        })
    }

    pub(crate) fn script(&self) -> Result<Script> {
        Ok(toml::from_str(&self.source)?)
    }

    /// The concierge's model, if it is a mock.
    pub(super) fn mock(&self) -> Option<&MockModel> {
        self.behind_platform_key.as_ref().or(self.world.model().ok())
    }

    fn mocks(&self) -> impl Iterator<Item = &MockModel> {
        self.mock().into_iter().chain(self.desk.as_ref().map(|desk| &desk.model))
    }

    /// All that any model was sent.
    pub(super) fn requests(&self) -> Vec<Received> {
        self.mocks().flat_map(MockModel::requests).chain(self.relay.iter().flat_map(Relay::requests)).collect()
    }

    pub(super) fn model_calls(&self) -> usize {
        self.mocks().map(MockModel::calls).chain(self.relay.iter().map(Relay::calls)).sum()
    }

    /// Notes in the transcript what the frames do not show.
    pub(crate) fn aside(&mut self, line: impl Into<String>) {
        self.asides.push((self.chat.frames.len(), line.into()));
    }

    /// Adds the broken invariants to what the play found wrong, and stops the server.
    pub(crate) async fn close(mut self, played: Result<Vec<String>>) -> Outcome {
        let as_failures = |found: Result<Vec<String>>| found.unwrap_or_else(|error| vec![format!("{error:#}")]);
        let mut failures = as_failures(played);
        failures.extend(as_failures(self.broken_invariants().await));
        let metered = self.world.db.rows("SELECT tokens FROM model_usage", &[]).await.unwrap_or_default();
        let (inputs, model_calls) = (self.chat.sent.len(), self.model_calls());
        let transcript = transcript::write(&self, &failures);
        let Stage { mut world, chat, name, mode, .. } = self;
        drop(chat);
        world.stop_server().await;
        let tokens = metered.iter().filter_map(|row| row["tokens"].as_u64()).sum();
        Outcome { scenario: name, mode, inputs, model_calls, tokens, failures, transcript }
    }
}

/// Returns an admin of the person's account, and one of their agency.
async fn seed(world: &World, role: &str, given: &Given, ids: &mut Ids) -> Result<(Api, Api)> {
    let modules: Vec<&str> = match given.every_module {
        true => world.app()?.catalog().modules().map(|module| module.slug.as_str()).collect(),
        false => {
            given.modules.iter().map(String::as_str).chain(given.office.iter().flat_map(|_| office::MODULES)).collect()
        }
    };
    let (mut admin, mut agency) = (world.platform.clone(), world.platform.clone());
    ids.insert("platform", admin.account_id.clone());
    if !role.starts_with("platform") {
        agency = world.agency("Northwind Agency", &modules).await?;
        admin = agency.clone();
        ids.insert("agency", agency.account_id.clone());
        for name in &given.clients {
            let id = agency.create_account(name, &modules).await?;
            ids.extend(["first", "second", "third"].into_iter().find(|place| !ids.contains_key(place)).zip(Some(id)));
        }
        if role.starts_with("subaccount") {
            admin = agency.client("Bright Dental", &modules).await?;
            ids.insert("sibling", agency.create_account(Bystanders::SIBLING, &[]).await?);
        } else if given.client {
            ids.insert("client", agency.create_account("Bright Dental", &[]).await?);
        }
    }
    ids.insert("account", admin.account_id.clone());
    for slug in &given.live {
        admin.install(world, slug).await?;
    }
    if let Some(office) = &given.office {
        ids.extend(office.open(world, &admin, role).await?);
    }
    Ok((admin, agency))
}

/// The world's secrets, less those of the providers' odd cases. Such a one joins the list when the person types it,
/// and searching for hundreds that nobody typed would take a third of a run.
fn secrets_at_hand(world: &World) -> Vec<String> {
    let mut odd = BTreeSet::new();
    for (slug, sheet) in SHEETS.iter() {
        let good: Vec<_> = world.providers.good_values(slug).into_values().collect();
        let all = sheet.cases.keys().flat_map(|case| world.providers.credential(slug, case).into_values());
        odd.extend(all.filter(|value| !good.contains(value)));
    }
    world.secrets().into_iter().filter(|secret| !odd.contains(secret)).collect()
}

/// Replaces `{account}` and the like with ids, and `{stripe.secretKey}` and the like with good values.
fn fill_in(source: &str, world: &World, ids: &Ids) -> String {
    let mut source = source.replace("{gateway}", &world.providers.server().uri());
    for (name, id) in ids {
        source = source.replace(&format!("{{{name}}}"), id);
    }
    for slug in MODULES {
        for (field, value) in world.providers.good_values(slug) {
            source = source.replace(&format!("{{{slug}.{field}}}"), &value);
        }
    }
    source
}
