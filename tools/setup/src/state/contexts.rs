//! An account's agent contexts: its own, and its agency's with its overrides laid over them, field by field.

use std::collections::{BTreeMap, BTreeSet};

use fos_catalog::Category;
use fos_core::account::{Account, Tier};
use fos_core::storage::{BypassReason, Json, Tx};
use fos_core::{Error, Result, say, sql};
use serde::Deserialize;
use serde::Serialize;

use super::Blueprint;
use super::agent::{STARTER_NAME, STARTER_PROMPT};
use super::{AccountModules, Agent, InheritedAgent, Offered, profile};

/// The fields of an inherited context that a client or a blueprint has changed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Override {
    pub agent_id: String,
    pub name: Option<String>,
    pub system_prompt: Option<String>,
    pub model: Option<String>,
    pub scope: Option<Vec<String>>,
    pub is_default: bool,
}

impl Override {
    fn fields(&self) -> Vec<String> {
        let fields = [
            ("name", self.name.is_some()),
            ("systemPrompt", self.system_prompt.is_some()),
            ("model", self.model.is_some()),
            ("scope", self.scope.is_some()),
            ("isDefault", self.is_default),
        ];
        fields.iter().filter(|(_, is_set)| *is_set).map(|(field, _)| (*field).to_owned()).collect()
    }

    pub fn over(self, beneath: Agent) -> Agent {
        Agent {
            name: self.name.unwrap_or(beneath.name),
            system_prompt: self.system_prompt.unwrap_or(beneath.system_prompt),
            model: self.model.unwrap_or(beneath.model),
            scope: self.scope.unwrap_or(beneath.scope),
            ..beneath
        }
    }
}

pub(crate) struct Contexts {
    own: Vec<Agent>,
    /// With the blueprint laid over them, and its own after them.
    agency: Vec<Agent>,
    /// By a context's id, the fields that are the blueprint's.
    by_blueprint: BTreeMap<String, Vec<String>>,
    /// Empty while they are ignored.
    overrides: Vec<Override>,
    may_customize: bool,
    business: BTreeMap<String, String>,
}

impl Contexts {
    pub async fn of(tx: &mut Tx, account: &Account) -> Result<Self> {
        let stored = |id| sql!("SELECT * FROM agents WHERE account_id = $1 AND blueprint_id IS NULL ORDER BY id", id);
        let (own, business) = (tx.all(stored(Some(&account.id))).await?, profile::values_of(tx, account).await?);
        let mut contexts = Self {
            own,
            agency: Vec::new(),
            by_blueprint: BTreeMap::new(),
            overrides: Vec::new(),
            may_customize: true,
            business,
        };
        let account_modules = AccountModules::load(tx, std::slice::from_ref(account)).await?;
        let ai = tx.app().catalog().modules().filter(|manifest| manifest.category == Category::Ai);
        let terms: Vec<_> = ai
            .filter_map(|manifest| {
                Some(account_modules.module(account, manifest).inheritance.filter(|from| from.is_deployed)?.terms)
            })
            .collect();
        if account.tier == Tier::Subaccount && !terms.is_empty() {
            contexts.agency = tx.bypass(BypassReason::Deployment).all(stored(account.agency_id())).await?;
            contexts.may_customize = terms.iter().all(|terms| terms.allow_customize);
        }
        if let Some(blueprint) = account_modules.blueprints.get(&account.id) {
            contexts.lay(blueprint, blueprint.own_contexts(tx).await?);
        }
        if contexts.may_customize && !contexts.agency.is_empty() {
            contexts.overrides =
                tx.all(sql!("SELECT * FROM agent_overrides WHERE account_id = $1", account.id)).await?;
        }
        // What is stored stays, so that a context has its own model back when its provider is.
        let offered = Offered::to(&account_modules, account);
        let stored = contexts.own.iter_mut().chain(&mut contexts.agency).map(|agent| &mut agent.model);
        stored
            .chain(contexts.overrides.iter_mut().filter_map(|row| row.model.as_mut()))
            .for_each(|model| offered.follow(model));
        Ok(contexts)
    }

    fn lay(&mut self, blueprint: &Blueprint, its_own: Vec<Agent>) {
        for change in &blueprint.contexts.changes {
            if let Some(agent) = self.agency.iter_mut().find(|agent| agent.id == change.agent_id) {
                *agent = change.clone().over(agent.clone());
                self.by_blueprint.insert(agent.id.clone(), change.fields());
            }
        }
        let all = || ["name", "systemPrompt", "model", "scope"].map(str::to_owned).into();
        self.by_blueprint.extend(its_own.iter().map(|agent| (agent.id.clone(), all())));
        self.agency.extend(its_own);
        if let Some(id) =
            blueprint.contexts.default_id.as_ref().filter(|id| self.agency.iter().any(|agent| agent.id == **id))
        {
            self.agency.iter_mut().for_each(|agent| agent.is_default = agent.id == *id);
        }
    }

    /// The agency's first. Exactly one is the default: the account's own choice, else its agency's.
    pub fn agents(&self) -> Vec<Agent> {
        let is_starter = |agent: &Agent| agent.name == STARTER_NAME && agent.system_prompt == STARTER_PROMPT;
        let own = self.own.iter().filter(|agent| self.agency.is_empty() || self.may_customize && !is_starter(agent));
        let mut agents: Vec<_> = self.agency.iter().map(|agent| self.inherit(agent)).chain(own.cloned()).collect();
        let claim = |agent: &Agent| match &agent.inherited {
            None if agent.is_default => 0,
            Some(from) if from.overridden.iter().any(|field| field == "isDefault") => 1,
            _ if agent.is_default => 2,
            _ => 3,
        };
        let default = agents.iter().min_by_key(|agent| claim(agent)).map(|agent| agent.id.clone());
        for agent in &mut agents {
            agent.is_default = default.as_ref() == Some(&agent.id);
            agent.resolved_prompt = profile::fill_in(&agent.system_prompt, &self.business);
        }
        // Of those that name a channel, the account's own comes before its agency's, and then the oldest.
        let mut order: Vec<_> = agents.iter_mut().collect();
        order.sort_by_key(|agent| agent.inherited.is_some());
        let mut taken = BTreeSet::new();
        for agent in order {
            agent.answers_on = agent.scope.iter().filter(|slug| taken.insert((*slug).clone())).cloned().collect();
        }
        agents
    }

    pub fn find(&self, id: &str) -> Result<Agent> {
        self.agents().into_iter().find(|agent| agent.id == id).ok_or_else(|| Error::no_such("set of instructions"))
    }

    pub fn has_own(&self) -> bool {
        !self.own.is_empty()
    }

    pub fn check_may_customize(&self) -> Result<()> {
        match self.may_customize {
            true => Ok(()),
            false => Err(Error::forbidden(say!("your-agency-manages-this-accounts"))),
        }
    }

    fn inherit(&self, agency: &Agent) -> Agent {
        let own = self.overrides.iter().find(|row| row.agent_id == agency.id).cloned().unwrap_or_default();
        let (overridden, from_blueprint) =
            (own.fields(), self.by_blueprint.get(&agency.id).cloned().unwrap_or_default());
        let Agent { name, system_prompt, model, scope, .. } = agency.clone();
        let inherited = Some(InheritedAgent { overridden, from_blueprint, name, system_prompt, model, scope });
        own.over(Agent { inherited, ..agency.clone() })
    }

    /// Of an inherited context, only what differs from the agency's is stored.
    pub async fn save(&self, tx: &mut Tx, account: &Account, agent: &Agent) -> Result<()> {
        let agency = self.agency.iter().find(|agency| agency.id == agent.id);
        if agent.is_default {
            tx.execute(sql!("UPDATE agents SET is_default = 0 WHERE account_id = $1", account.id)).await?;
        }
        if agent.is_default && agency.is_some() {
            tx.execute(sql!("UPDATE agent_overrides SET is_default = 0 WHERE account_id = $1", account.id)).await?;
        }
        let upsert = match agency {
            None => sql!(
                "INSERT INTO agents (account_id, id, name, system_prompt, model, scope, is_default)
                 VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT (id)",
                account.id,
                agent.id,
                agent.name,
                agent.system_prompt,
                agent.model,
                Json(&agent.scope),
                agent.is_default
            ),
            Some(agency) => sql!(
                "INSERT INTO agent_overrides (account_id, agent_id, name, system_prompt, model, scope, is_default)
                 VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT (account_id, agent_id)",
                account.id,
                agent.id,
                (agent.name != agency.name).then_some(&agent.name),
                (agent.system_prompt != agency.system_prompt).then_some(&agent.system_prompt),
                (agent.model != agency.model).then_some(&agent.model),
                (agent.scope != agency.scope).then_some(Json(&agent.scope)),
                agent.is_default && !agency.is_default
            ),
        };
        let update = sql!(
            "DO UPDATE SET name = excluded.name, system_prompt = excluded.system_prompt, model = excluded.model,
                 scope = excluded.scope, is_default = excluded.is_default"
        );
        tx.execute(upsert.then(update)).await?;
        let unchanged = sql!(
            "DELETE FROM agent_overrides
             WHERE account_id = $1 AND is_default = 0 AND COALESCE(name, system_prompt, model, scope) IS NULL",
            account.id
        );
        tx.execute(unchanged).await.map(drop)
    }
}
