//! Who pays, as a seller sees it.

use std::collections::HashMap;

use fos_core::storage::{BypassReason, Sql, Tx};
use fos_core::{AccountId, Result, say, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::subscription::Status;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Paying {
    Pays,
    OnTrial,
    // A payment has failed.
    Late,
    // It signed up by itself, and has no subscription.
    NotPaid,
}

impl Paying {
    const ALL: [Self; 4] = [Self::Pays, Self::OnTrial, Self::Late, Self::NotPaid];

    pub fn label(self) -> &'static str {
        match self {
            Self::Pays => say!("pays"),
            Self::OnTrial => say!("on-trial"),
            Self::Late => say!("late"),
            Self::NotPaid => say!("signed-up-not-paying"),
        }
    }

    /// The condition that it is so of the row `a` of `accounts`.
    pub(crate) fn holds(self) -> Sql {
        let late = [Status::PastDue, Status::Unpaid, Status::Paused, Status::FirstPaymentFailed];
        let has = |statuses: &[Status]| {
            sql!(
                "EXISTS (SELECT 1 FROM subscriptions s WHERE s.account_id = a.id AND s.is_replaced = 0 AND s.status IN"
            )
            .then(Sql::list(statuses))
            .then(sql!(")"))
        };
        match self {
            Self::Pays => has(&[Status::Active]),
            Self::OnTrial => has(&[Status::Trialing]),
            Self::Late => has(&late),
            Self::NotPaid => {
                sql!("EXISTS (SELECT 1 FROM sign_ups u WHERE u.account_id = a.id) AND NOT").then(has(&Status::RUNNING))
            }
        }
    }

    /// An account that was given its plan is not among them.
    pub(crate) async fn of(tx: &mut Tx, accounts: Vec<&AccountId>) -> Result<HashMap<AccountId, Self>> {
        let cases = Self::ALL.into_iter().fold(sql!("SELECT a.id, CASE"), |query, paying| {
            query.then(sql!("WHEN")).then(paying.holds()).then(sql!("THEN $1", paying))
        });
        let query = cases.then(sql!("END FROM accounts a WHERE a.id IN")).then(Sql::list(accounts));
        let rows: Vec<(AccountId, Option<Self>)> = tx.bypass(BypassReason::Deployment).all(query).await?;
        Ok(rows.into_iter().filter_map(|(id, paying)| Some((id, paying?))).collect())
    }
}

fos_core::stored_as_text!(Paying);

/// How many of a seller's accounts have a running subscription: to this plan, or else to any.
pub(crate) async fn count(tx: &mut Tx, seller: &AccountId, plan: Option<&str>) -> Result<usize> {
    let query = sql!(
        "SELECT COUNT(DISTINCT s.account_id) FROM subscriptions s JOIN accounts a ON a.id = s.account_id
         WHERE a.parent_id = $1 AND s.is_replaced = 0 AND s.status IN",
        seller
    );
    tx.bypass(BypassReason::Deployment)
        .one(query.then(Sql::list(Status::RUNNING)).and(plan.map(|id| sql!("s.plan_id = $1", id))))
        .await
}

/// To a model, a name that nobody above the account chose is other people's words.
pub(crate) async fn note_named_by_others(tx: &mut Tx, account: &AccountId, is_so: bool) -> Result<()> {
    tx.execute(sql!("UPDATE accounts SET named_by_others = $1 WHERE id = $2", is_so, account)).await.map(drop)
}
