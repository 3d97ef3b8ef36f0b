//! What the assistant used of the account's AI module, by UTC day.

use fos_core::account::Account;
use fos_core::storage::Tx;
use fos_core::{AccountId, Result, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::settings::Settings;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, JsonSchema)]
pub struct Usage {
    /// Answers that it wrote by itself, which count against the budget whether or not they were sent.
    pub answers: i64,
    /// Drafts, summaries and translations that people asked for.
    pub assists: i64,
    /// For all of these, as the provider reported them.
    pub tokens: i64,
}

impl Usage {
    pub(super) async fn today(tx: &mut Tx, account: &AccountId) -> Result<Self> {
        let query = sql!("SELECT * FROM assistant_usage WHERE account_id = $1 AND day = $2", account, tx.now().day());
        Ok(tx.optional(query).await?.unwrap_or_default())
    }

    pub(super) async fn add(self, tx: &mut Tx, account: &AccountId, day: i64) -> Result<()> {
        let upsert = sql!(
            "INSERT INTO assistant_usage (account_id, day, answers, assists, tokens) VALUES ($1, $2, $3, $4, $5)
             ON CONFLICT (account_id, day) DO UPDATE SET answers = assistant_usage.answers + $3,
                 assists = assistant_usage.assists + $4, tokens = assistant_usage.tokens + $5",
            account,
            day,
            self.answers,
            self.assists,
            self.tokens
        );
        tx.execute(upsert).await.map(drop)
    }
}

/// Whether the assistant is on, and has stopped until tomorrow.
pub(crate) async fn is_budget_spent(tx: &mut Tx, account: &Account) -> Result<bool> {
    let answers = Usage::today(tx, &account.id).await?.answers;
    if answers == 0 {
        return Ok(false);
    }
    let settings = Settings::of(tx, account).await?;
    Ok(settings.enabled && answers >= settings.daily_budget)
}
