//! A conversation belongs to one person in one account, and is an append-only log of numbered events.
//! What the events and the state mean is the concierge's business.

mod erasure;
mod secrets;
mod writer;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub use erasure::forget;
pub use secrets::{is_reference, new_reference, reveal};
pub use writer::Writer;

use crate::storage::{Mode, TenantFilter, Tx};
use crate::{AccountId, App, ConversationId, Result, Scope, sql};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Conversation {
    id: ConversationId,
    account_id: AccountId,
}

/// A stored event, as the JSON frame that surfaces draw.
#[derive(Debug, Deserialize)]
pub struct StoredEvent {
    pub seq: i64,
    pub body: String,
}

/// Where a conversation stands.
pub struct Snapshot<S> {
    pub state: S,
    pub last_seq: i64,
    /// Whether a turn is running or waiting.
    pub busy: bool,
}

impl Conversation {
    /// The caller's own conversation in the active account, made if new. Impersonation has a separate one.
    pub async fn of(app: &App, scope: &Scope) -> Result<Self> {
        let (account, principal) = (scope.account_id(), &scope.actor().id);
        let impersonator = scope.impersonator().map_or("", |person| person.id.as_str());
        let find = sql!(
            "SELECT id, account_id FROM conversations WHERE account_id = $1 AND principal_id = $2 AND impersonator_id = $3",
            account,
            principal,
            impersonator
        );
        let existing = Tx::begin(app, Mode::Read, scope.tenant_filter()).await?.optional(find.clone()).await?;
        if let Some(conversation) = existing {
            return Ok(conversation);
        }
        let mut tx = Tx::begin(app, Mode::BriefWrite, scope.tenant_filter()).await?;
        let insert = sql!(
            "INSERT INTO conversations (id, account_id, principal_id, impersonator_id, last_seq, last_input, state)
             VALUES ($1, $2, $3, $4, 0, 0, '{}') ON CONFLICT DO NOTHING",
            ConversationId::generate(),
            account,
            principal,
            impersonator
        );
        tx.execute(insert).await?;
        let conversation = tx.one(find).await?;
        tx.commit().await?;
        Ok(conversation)
    }

    pub fn id(&self) -> &ConversationId {
        &self.id
    }

    /// At most `limit` events, from after `after` up to and including `until`.
    pub async fn events(&self, app: &App, after: i64, until: i64, limit: usize) -> Result<Vec<StoredEvent>> {
        self.events_in(&mut self.begin(app, Mode::Read).await?, after, until, limit).await
    }

    pub async fn events_in(&self, tx: &mut Tx, after: i64, until: i64, limit: usize) -> Result<Vec<StoredEvent>> {
        let query = sql!(
            "SELECT seq, body FROM conversation_events WHERE conversation_id = $1 AND seq > $2 AND seq <= $3
             ORDER BY seq LIMIT $4",
            self.id,
            after,
            until,
            limit
        );
        tx.all(query).await
    }

    pub async fn snapshot<S: DeserializeOwned>(&self, app: &App) -> Result<Snapshot<S>> {
        self.snapshot_in(&mut self.begin(app, Mode::Read).await?).await
    }

    pub async fn snapshot_in<S: DeserializeOwned>(&self, tx: &mut Tx) -> Result<Snapshot<S>> {
        let query = sql!(
            "SELECT state, last_seq, EXISTS (SELECT 1 FROM jobs WHERE lane = $1) FROM conversations WHERE id = $1",
            self.id
        );
        let row: Option<(String, i64, bool)> = tx.optional(query).await?;
        let (state, last_seq, busy) = row.ok_or_else(|| crate::Error::no_such("conversation"))?;
        Ok(Snapshot { state: serde_json::from_str(&state)?, last_seq, busy })
    }

    /// The messages of the current model context, oldest first, as JSON.
    pub async fn model_context(&self, app: &App) -> Result<Vec<String>> {
        self.model_context_in(&mut self.begin(app, Mode::Read).await?).await
    }

    pub async fn model_context_in(&self, tx: &mut Tx) -> Result<Vec<String>> {
        let query = sql!("SELECT body FROM model_messages WHERE conversation_id = $1 ORDER BY position", self.id);
        tx.all(query).await
    }

    async fn begin(&self, app: &App, mode: Mode) -> Result<Tx> {
        Tx::begin(app, mode, TenantFilter::of(&self.account_id)).await
    }
}
