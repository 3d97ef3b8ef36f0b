//! An agent context, as callers see it.

use fos_catalog::Category;
use fos_core::translatable;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::ModuleState;

/// The setting that every AI module has.
pub(crate) const MODEL_SETTING: &str = "model";

pub(crate) const STARTER_NAME: &str = translatable!("Assistant");
pub const STARTER_PROMPT: &str = translatable!(
    "You answer the customers of {{business.name}}. Be friendly, brief and accurate, and reply in the \
                              customer's language. If you do not know something, say so and offer to bring in a person."
);

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Agent {
    pub id: String,
    pub name: String,
    pub system_prompt: String,
    pub model: String,
    /// The slugs of the channels that it answers on.
    pub scope: Vec<String>,
    /// Those of `scope` on which no other context answers in its place.
    #[serde(default)]
    pub answers_on: Vec<String>,
    pub is_default: bool,
    /// The prompt with the account's business profile filled in.
    #[serde(default)]
    pub resolved_prompt: String,
    /// Set on a context that comes from the agency.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inherited: Option<InheritedAgent>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct InheritedAgent {
    /// The fields that this account has changed.
    pub overridden: Vec<String>,
    /// Those of the next four that its blueprint gives.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub from_blueprint: Vec<String>,
    /// These four are the inherited values.
    pub name: String,
    pub system_prompt: String,
    pub model: String,
    pub scope: Vec<String>,
}

pub(crate) fn model_of(module: &ModuleState) -> Option<&str> {
    module.config.get(MODEL_SETTING).filter(|_| module.category == Category::Ai)?.as_str()
}

impl Agent {
    /// Its name, in the reader's language while it is the one that it started with.
    pub fn label(&self) -> String {
        if self.name == STARTER_NAME { fos_core::translate(STARTER_NAME) } else { self.name.clone() }
    }
}
