use fos_core::action::form::LONG_TEXT_FORMAT;
use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::{Access, Error, Result, text};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};

use super::Answerer;
use super::answerer::MOST_TOKENS;
use super::briefing::{self, HAND_OVER};
use super::save::{PROMPT_LIMIT, check_model};
use crate::providers::OperationResult;
use crate::providers::operation::operate;
use crate::state::{AccountModules, Contexts};

const MESSAGE_LIMIT: usize = 8_000;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct TryAgent {
    id: String,
    /// Write as a customer would. The answer goes to you alone.
    #[schemars(extend("format" = LONG_TEXT_FORMAT))]
    message: String,
    /// To try in place of the saved one. It is not saved.
    #[schemars(extend("format" = LONG_TEXT_FORMAT))]
    system_prompt: Option<String>,
    /// Likewise.
    model: Option<String>,
}

impl Action for TryAgent {
    const SPEC: Spec = Spec::new(
        "tryAgent",
        Access::Admin,
        Risk::Write,
        "Get the answer that a customer would get from an agent context, as `text`.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Try the assistant's answer", Authors::Admins);
    type Output = OperationResult;

    async fn run(self, call: &mut Call) -> Result<OperationResult> {
        let (app, account) = (call.app.clone(), call.scope.account().clone());
        let tx = call.store.read().await?;
        let contexts = Contexts::of(tx, &account).await?;
        let mut agent = contexts.find(&self.id)?;
        let message = text::prose("message", &self.message, MESSAGE_LIMIT)?;
        if let Some(prompt) = self.system_prompt {
            contexts.check_may_customize()?;
            agent.system_prompt = text::prose("systemPrompt", &prompt, PROMPT_LIMIT)?;
        }
        if let Some(model) = self.model.filter(|model| *model != agent.model) {
            contexts.check_may_customize()?;
            agent.model = text::line("model", &model, 200)?;
            check_model(tx, &account, &agent.model).await?;
        }
        let channel = agent.answers_on.first().cloned().unwrap_or_default();
        let answerer = Answerer::with(tx, &account, Some(agent)).await?.ok_or_else(Answerer::missing)?;
        let account_modules = AccountModules::of(tx, &account).await?;
        let module = account_modules
            .module(&account, app.catalog().get(&answerer.slug).ok_or_else(|| Error::no_such("module"))?);

        let now = tx.now().date_and_time();
        let said = json!({ "from": "customer", "at": now, "text": message });
        let mut prompt = briefing::material("reply", &now, &channel, "", &[said]);
        if let Some(background) = app.registry().service::<Box<dyn briefing::Background>>() {
            prompt["business"] = background.for_question(tx, &account, &message).await?;
        }
        let prompt = prompt.to_string();
        let input = json!({ "system": answerer.briefing_unread(), "prompt": prompt, "maxTokens": MOST_TOKENS });
        let mut result = operate(call, &module, "complete", &answerer.config, &input).await?;
        if let Some(Value::String(text)) = result.rest.get_mut("text")
            && text.contains(HAND_OVER)
        {
            *text = text.split(HAND_OVER).next().unwrap_or_default().trim().to_owned();
            result.rest.insert("handsOver".to_owned(), true.into());
        }
        Ok(result)
    }
}
