use fos_catalog::Category;
use fos_core::account::Account;
use fos_core::action::form::LONG_TEXT_FORMAT;
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::storage::Tx;
use fos_core::{Access, App, Error, Result, new_id, say, text};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::state::agent::MODEL_SETTING;
use crate::state::{self, AccountModules, Agent, Contexts, Module};

pub(super) const PROMPT_LIMIT: usize = 20_000;
const MOST_AGENTS: usize = 50;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SaveAgent {
    /// Leave it out to make a new one.
    id: Option<String>,
    name: String,
    /// What the AI is told before it answers a customer. Your business details can be inserted.
    #[schemars(title = "Instructions", extend("format" = LONG_TEXT_FORMAT))]
    system_prompt: String,
    model: String,
    /// The channels that they are for. The usual instructions are for all the others.
    #[schemars(title = "Channels")]
    scope: Option<Vec<String>>,
    #[schemars(title = "These are the usual instructions")]
    is_default: Option<bool>,
}

impl Action for SaveAgent {
    const SPEC: Spec = Spec::new(
        "saveAgent",
        Access::Admin,
        Risk::Write,
        "Create or change an agent context: the prompt and model that answer this account's customers. A prompt can use the business profile, as in {{business.name}}.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Save AI instructions", Authors::Admins);
    type Output = Agent;

    async fn needs_approval(&self, call: &mut Call) -> Result<bool> {
        let ai = call.app.catalog().modules().filter(|module| module.category == Category::Ai);
        let slugs: Vec<_> = ai.map(|module| module.slug.as_str()).collect();
        state::is_deployed(call.store.read().await?, &call.scope, &slugs).await
    }

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        Contexts::of(call.store.read().await?, call.scope.account()).await?.check_may_customize()?;
        Ok(state::reaching_clients(call.plain_preview().await?, self.needs_approval(call).await?))
    }

    async fn run(self, call: &mut Call) -> Result<Agent> {
        let (tx, account) = (call.store.write().await?, call.scope.account());
        let contexts = Contexts::of(tx, account).await?;
        contexts.check_may_customize()?;
        let agents = contexts.agents();
        let before = match &self.id {
            Some(id) => {
                Some(agents.iter().find(|agent| agent.id == *id).ok_or_else(|| Error::no_such("set of instructions"))?)
            }
            None if agents.len() >= MOST_AGENTS => {
                return Err(Error::conflict(say!("an-account-can-have-sets", most = MOST_AGENTS)));
            }
            None => None,
        };
        let was_default = before.is_some_and(|agent| agent.is_default);
        if was_default && self.is_default == Some(false) {
            return Err(Error::invalid("isDefault", say!("one-set-of-instructions-must")));
        }
        let agent = Agent {
            id: self.id.unwrap_or_else(|| new_id("agt")),
            name: text::name("name", &self.name)?,
            system_prompt: text::prose("systemPrompt", &self.system_prompt, PROMPT_LIMIT)?,
            model: text::line("model", &self.model, 200)?,
            scope: match self.scope {
                Some(scope) => channels(&call.app, scope)?,
                None => before.map(|agent| agent.scope.clone()).unwrap_or_default(),
            },
            is_default: agents.is_empty() || self.is_default.unwrap_or(was_default),
            ..Agent::default()
        };
        if before.is_none_or(|before| before.model != agent.model) {
            check_model(tx, account, &agent.model).await?;
        }
        contexts.save(tx, account, &agent).await?;
        let agent = Contexts::of(tx, account).await?.find(&agent.id)?;
        call.audit(agent.name.clone());
        Ok(agent)
    }
}

fn channels(app: &App, mut scope: Vec<String>) -> Result<Vec<String>> {
    let channels =
        app.catalog().modules().filter(|module| matches!(module.category, Category::Channels | Category::Email));
    let known: Vec<&String> = channels.map(|module| &module.slug).collect();
    if !scope.iter().all(|slug| known.contains(&slug)) {
        return Err(Error::invalid("scope", say!("use-the-slugs-of-channels", known = text::list(known))));
    }
    scope.sort();
    scope.dedup();
    Ok(scope)
}

/// Refuses a model that none of the account's live AI modules offers. With none live, it cannot be known.
pub(super) async fn check_model(tx: &mut Tx, account: &Account, model: &str) -> Result<()> {
    let account_modules = AccountModules::of(tx, account).await?;
    let models = |module: Module| module.choices().get(MODEL_SETTING).cloned().unwrap_or_default();
    let lists: Vec<_> = account_modules.live_ai(account).map(models).collect();
    let offered: Vec<&String> = lists.iter().flatten().map(|choice| &choice.value).collect();
    if lists.is_empty() || lists.iter().any(Vec::is_empty) || offered.iter().any(|id| *id == model) {
        return Ok(());
    }
    let examples = text::list(offered.into_iter().take(5));
    Err(Error::invalid("model", say!("this-accounts-ai-provider-does", examples)))
}
