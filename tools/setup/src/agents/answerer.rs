//! The agent context and the AI module that write to an account's customers. The operator's model is never one.

use fos_catalog::model::Message;
use fos_catalog::{Config, Conversation, Extras, Fault};
use fos_core::account::Account;
use fos_core::storage::{BypassReason, Tx};
use fos_core::{AccountId, App, Error, Io, Result, new_id, say};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::providers::Usable;
use crate::state::agent::{MODEL_SETTING, STARTER_PROMPT};
use crate::state::{AccountModules, Agent, Contexts, Offered, profile};

/// Thinking counts against it too.
pub(super) const MOST_TOKENS: u32 = 8_192;
const CALLER: &str = "assistant";

pub struct Answerer {
    /// The AI module's.
    pub slug: String,
    /// The context's, with the business's values filled in.
    pub prompt: String,
    /// The profile's standard values. Any other reaches the model only where a prompt names it.
    pub facts: String,
    account: AccountId,
    pub(super) config: Config,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Completion {
    pub text: String,
    #[serde(default)]
    pub tokens: u32,
    /// The model ran out of room, so the text is not whole.
    #[serde(default)]
    pub cut_off: bool,
}

#[derive(Deserialize)]
#[non_exhaustive]
pub struct Step {
    #[serde(flatten)]
    pub completion: Completion,
    /// What the history takes before the calls' answers.
    pub message: Option<Message>,
    /// Each tool's name, with its arguments or why they cannot be read.
    #[serde(default)]
    pub calls: Vec<(String, Result<Value, String>)>,
}

impl Answerer {
    /// A context that names the channel comes before the default, and the account's own before its agency's.
    /// `None` if no AI module is live.
    pub async fn find(tx: &mut Tx, account: &Account, channel: Option<&str>) -> Result<Option<Self>> {
        let covers = |agent: &Agent| agent.answers_on.iter().any(|slug| Some(slug.as_str()) == channel);
        let agents = Contexts::of(tx, account).await?.agents().into_iter();
        let agent = agents.filter(|agent| covers(agent) || agent.is_default).min_by_key(|agent| !covers(agent));
        Self::with(tx, account, agent).await
    }

    pub(super) async fn with(tx: &mut Tx, account: &Account, agent: Option<Agent>) -> Result<Option<Self>> {
        let values = profile::values_of(tx, account).await?;
        let account_modules = AccountModules::of(tx, account).await?;
        let offered = Offered::to(&account_modules, account);
        let Some((module, model)) = offered.find(agent.as_ref().map(|agent| agent.model.as_str())) else {
            return Ok(None);
        };
        let mut config = module.config();
        config.extend(model.map(|model| (MODEL_SETTING.to_owned(), model.into())));
        let fact = |(name, label): &(&str, &str)| Some(format!("{label}: {}", values.get(*name)?));
        Ok(Some(Self {
            slug: module.manifest.slug.clone(),
            prompt: profile::fill_in(agent.as_ref().map_or(STARTER_PROMPT, |agent| &agent.system_prompt), &values),
            facts: profile::STANDARD
                .iter()
                .chain(&[("website", "Website")])
                .filter_map(fact)
                .collect::<Vec<_>>()
                .join("\n"),
            account: account.id.clone(),
            config,
        }))
    }

    /// Whether its agency deploys an AI module to the account.
    pub async fn is_deployed_to(tx: &mut Tx, account: &Account) -> Result<bool> {
        let modules = AccountModules::load(tx, std::slice::from_ref(account)).await?;
        let mut ai = tx.app().catalog().modules().filter(|manifest| manifest.category == fos_catalog::Category::Ai);
        Ok(ai.any(|manifest| modules.module(account, manifest).inheritance.is_some_and(|from| from.is_deployed)))
    }

    pub fn missing() -> Error {
        Error::conflict(say!("no-ai-module-is-live"))
    }

    #[deprecated(note = "use `Answerer::write`")]
    #[expect(clippy::disallowed_methods, reason = "an entry point")]
    pub async fn complete(&self, app: &App, system: &str, prompt: &str) -> Result<Result<Completion, Fault>> {
        self.write(&mut Io::new(app), system, prompt).await
    }

    /// One call with no tools. The errors are those of [`Usable::call`].
    pub async fn write(&self, io: &mut Io<'_>, system: &str, prompt: &str) -> Result<Result<Completion, Fault>> {
        self.complete_with(io, system, prompt, &Extras::default()).await
    }

    /// One call that may end in calls to tools. A module that is no model driver gets only `prompt`.
    pub async fn converse(
        &self,
        io: &mut Io<'_>,
        (system, prompt): (&str, &str),
        conversation: Conversation,
    ) -> Result<Result<Step, Fault>> {
        let mut extras = Extras::default();
        extras.conversation = Some(conversation);
        self.complete_with(io, system, prompt, &extras).await
    }

    async fn complete_with<T: DeserializeOwned>(
        &self,
        io: &mut Io<'_>,
        system: &str,
        prompt: &str,
        extras: &Extras,
    ) -> Result<Result<T, Fault>> {
        let (app, account) = (io.app(), &self.account);
        let module =
            Usable::find(&mut *io.read_as(BypassReason::Jobs, account).await?, app, account, &self.slug).await?;
        let input = json!({ "system": system, "prompt": prompt, "maxTokens": MOST_TOKENS });
        let call = app.metrics().model_call(CALLER);
        let outcome = module.perform(io, "complete", &self.config, (&input, extras), &new_id("req")).await;
        call.end(matches!(outcome, Ok(Ok(_))));
        let output = match outcome? {
            Ok(output) => output,
            Err(fault) => return Ok(Err(fault)),
        };
        app.metrics().tokens(CALLER, output["tokens"].as_u64().unwrap_or_default());
        Ok(Ok(serde_json::from_value(output)?))
    }
}
