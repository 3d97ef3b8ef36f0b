//! Who did what, and what was refused. A row holds what its action chose to say, never the raw input.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::account::Account;
use crate::storage::Tx;
use crate::{Person, Result, Scope, new_id, sql, stored_as_text};

const DETAIL_LIMIT: usize = 600;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Ok,
    /// Not allowed, not valid, or turned down by a provider.
    Refused,
    /// The server failed, or a provider could not be used.
    Failed,
}

/// The surface that a request came through.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Surface {
    Api,
    Form,
    /// A person's answer to a card in the chat.
    Card,
    /// The concierge's model, by itself.
    Model,
    /// The concierge's model, with a person's approval.
    Approval,
    Command,
    /// A model that calls over MCP, by itself.
    Mcp,
    /// That model, with a person's approval.
    McpApproval,
}

stored_as_text!(Outcome, Surface);

pub struct Entry<'a> {
    pub account: &'a Account,
    pub actor: Person,
    pub impersonator: Option<&'a Person>,
    pub action: &'a str,
    pub surface: Surface,
    pub outcome: Outcome,
    pub detail: &'a str,
}

impl<'a> Entry<'a> {
    /// A success of `actor`, with no more to say.
    pub fn new(account: &'a Account, actor: Person, action: &'a str, surface: Surface) -> Self {
        Self { account, actor, impersonator: None, action, surface, outcome: Outcome::Ok, detail: "" }
    }

    pub fn by(scope: &'a Scope, action: &'a str, surface: Surface) -> Self {
        let actor = Person { id: scope.actor().id.clone(), name: scope.actor().name.clone() };
        Self { impersonator: scope.impersonator(), ..Self::new(scope.account(), actor, action, surface) }
    }

    pub async fn record(self, tx: &mut Tx) -> Result<()> {
        let insert = sql!(
            "INSERT INTO audit (id, at, account_id, account_name, agency_id, actor_id, actor_name, impersonator_id,
                                impersonator_name, action, origin, outcome, detail)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13)",
            new_id("aud"),
            tx.now(),
            self.account.id,
            self.account.name,
            self.account.agency_id(),
            self.actor.id,
            self.actor.name,
            self.impersonator.map(|person| &person.id),
            self.impersonator.map(|person| &person.name),
            self.action,
            self.surface,
            self.outcome,
            self.detail.chars().filter(|c| *c != '\0').take(DETAIL_LIMIT).collect::<String>()
        );
        tx.execute(insert).await.map(drop)
    }
}
