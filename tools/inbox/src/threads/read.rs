//! Opening a thread.

use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::storage::Tx;
use fos_core::{Access, Result, paging, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::selection::{cursor, read_cursor};
use crate::records::{Message, Thread, notices};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct GetThread {
    thread_id: String,
    cursor: Option<String>,
    limit: Option<usize>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ThreadPage {
    pub thread: Thread,
    /// Oldest first.
    pub messages: Vec<Message>,
    /// What the assistant has written for a person to send.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub draft: Option<String>,
    /// Leads to earlier messages.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next_cursor: Option<String>,
}

impl Action for GetThread {
    const SPEC: Spec =
        Spec::new("getThread", Access::Member, Risk::Read, "Get a thread with its latest messages, notes and events.");
    const EXPOSURE: Exposure = Exposure::runs("Read a conversation", Authors::Others);
    type Output = ThreadPage;

    async fn run(self, call: &mut Call) -> Result<ThreadPage> {
        let (size, before) = (paging::size(self.limit)?, self.cursor.as_deref().map(read_cursor).transpose()?);
        let tx = call.store.read().await?;
        let thread = Thread::find(tx, call.scope.account_id(), &self.thread_id).await?;
        let query = sql!("SELECT * FROM messages WHERE thread_id = $1", thread.id)
            .and(before.map(|(at, id)| sql!("(at, id) < ($1, $2)", at, id)))
            .then(sql!("ORDER BY at DESC, id DESC LIMIT $1", size + 1));
        let mut messages: Vec<Message> = tx.all(query).await?;
        let next_cursor = paging::cut(&mut messages, size, |message| cursor(&(message.at, message.id.clone())));
        messages.reverse();
        let draft = tx
            .optional(sql!("SELECT draft FROM assistant_threads WHERE thread_id = $1 AND draft IS NOT NULL", thread.id))
            .await?;
        let locale = call.locale();
        messages.iter_mut().for_each(|message| message.draw_for(&locale));
        Ok(ThreadPage { thread, messages, draft, next_cursor })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct MarkThreadRead {
    thread_id: String,
}

impl Action for MarkThreadRead {
    const SPEC: Spec = Spec::new(
        "markThreadRead",
        Access::Member,
        Risk::Write,
        "Mark a thread, and its notices to the caller, as read.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Mark a conversation as read", Authors::Others);
    type Output = Thread;

    async fn run(self, call: &mut Call) -> Result<Thread> {
        let tx = call.store.write().await?;
        let thread = Thread::find(tx, call.scope.account_id(), &self.thread_id).await?;
        let cleared = notices::read(tx, &thread, &call.scope.actor().id).await?;
        // A signal for nothing would make an open page, which marks what it shows, go round for ever.
        if thread.unread_count == 0 && cleared == 0 {
            return Ok(thread);
        }
        clear_unread(tx, &thread).await?;
        thread.changed(tx).await
    }
}

pub(super) async fn clear_unread(tx: &mut Tx, thread: &Thread) -> Result<()> {
    tx.execute(sql!("UPDATE threads SET unread_count = 0 WHERE id = $1", thread.id)).await.map(drop)
}
