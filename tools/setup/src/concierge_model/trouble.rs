//! Why the concierge's model last let someone down. There is one model for all accounts, so this is one fact.

use fos_catalog::model::{FaultCause, FaultKind, ModelFault};
use fos_core::storage::{Json, Tx};
use fos_core::{Result, Time, english, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const FACT: &str = "concierge_model_trouble";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TroubleKind {
    Failing,
    /// It writes, but calls no tools.
    NoTools,
    /// A card did not wait for it.
    Slow,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Trouble {
    pub kind: TroubleKind,
    pub model: String,
    pub at: Time,
    /// It may quote the provider.
    pub message: String,
    pub fix: String,
}

impl Trouble {
    pub fn of(fault: &ModelFault, model: String, at: Time) -> Self {
        let kind =
            if fault.message.contains("cannot call tools") { TroubleKind::NoTools } else { TroubleKind::Failing };
        let fix = match fault.cause {
            _ if kind == TroubleKind::NoTools => {
                english!("choose-a-model-that-calls")
            }
            FaultCause::BadCredential | FaultCause::ReadOnlyKey | FaultCause::MissingPermission => {
                english!("put-a-key-that-may")
            }
            FaultCause::Billing => english!("add-credit-or-raise-the-spending"),
            FaultCause::UnknownModel => {
                english!("check-feedback-os-llm-model")
            }
            FaultCause::RateLimited => english!("wait-a-little-if-it-goes"),
            FaultCause::Unreachable => {
                english!("check-that-the-models-server")
            }
            _ if fault.kind == FaultKind::BadHistory => {
                english!("check-that-the-model-takes")
            }
            _ => english!("check-that-feedback-os-llm"),
        };
        Self { kind, model, at, message: fault.message.clone(), fix: fix.to_owned() }
    }

    pub(super) fn slow(model: String, at: Time) -> Self {
        let message = english!("the-model-had-not-answered");
        let fix = english!("choose-a-faster-model-or-let");
        Self { kind: TroubleKind::Slow, model, at, message: message.to_owned(), fix: fix.to_owned() }
    }

    /// It may be another model's, which does not count.
    pub(super) async fn stored(tx: &mut Tx) -> Result<Option<Self>> {
        let stored: Option<String> = tx.optional(sql!("SELECT value FROM server_facts WHERE name = $1", FACT)).await?;
        Ok(stored.and_then(|json| serde_json::from_str::<Self>(&json).ok()))
    }

    pub(super) async fn store(tx: &mut Tx, trouble: Option<&Self>) -> Result<()> {
        let change = match trouble {
            Some(trouble) => sql!(
                "INSERT INTO server_facts (name, value) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = $2",
                FACT,
                Json(trouble)
            ),
            None => sql!("DELETE FROM server_facts WHERE name = $1", FACT),
        };
        tx.execute(change).await.map(drop)
    }
}
