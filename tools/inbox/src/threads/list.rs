use fos_core::action::{Action, Authors, Call, DrawRows, Exposure, Reader, Risk, Row, Rows, Spec};
use fos_core::storage::{Sql, Tx};
use fos_core::{Access, Result, paging, sql, wording};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::search::{self, Found, Term};
use super::selection::{Selection, View, cursor, read_cursor};
use crate::records::Thread;
use crate::records::message::PREVIEW_LENGTH;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ListThreads {
    /// Left out, threads of every status are listed.
    view: Option<View>,
    /// Only open threads whose customer waits for an answer.
    #[serde(default)]
    waiting: bool,
    /// Words, or their beginnings, that must all be in the thread or in its contact's name, email or phone.
    search: Option<String>,
    label: Option<String>,
    contact_id: Option<String>,
    /// In an agency, adds the threads of the clients that the caller may enter.
    #[serde(default)]
    with_clients: bool,
    cursor: Option<String>,
    limit: Option<usize>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ThreadList {
    pub threads: Vec<Thread>,
    /// A search may give a short page that is not the last.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next_cursor: Option<String>,
}

impl ThreadList {
    fn draw(self, reader: &Reader<'_>) -> Rows {
        let rows = self.threads.into_iter().map(|thread| {
            let elsewhere = if thread.account_id == *reader.account { String::new() } else { thread.account_name };
            let is_ours = thread.message_count > 0 && thread.last_inbound_at < Some(thread.last_at);
            let text =
                thread.preview.clone() + if thread.preview.chars().count() < PREVIEW_LENGTH { "" } else { "…" };
            Row::new(thread.contact_name, format!("/a/{}/inbox?thread={}", thread.account_id, thread.id))
                .with(elsewhere)
                .with(reader.locale.time(thread.last_at))
                .with(if is_ours { reader.locale.say(&wording!("row-ours", text = text.as_str())) } else { text })
        });
        Rows::new(reader.locale.say(&wording!("rows-threads")), rows, self.next_cursor.is_some(), reader.path("inbox"))
    }
}

impl Action for ListThreads {
    const SPEC: Spec = Spec::new(
        "listThreads",
        Access::Member,
        Risk::Read,
        "List or search the inbox's threads with customers, the latest message first.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Find conversations", Authors::Others);
    const ROWS: Option<DrawRows<ThreadList>> = Some(ThreadList::draw);
    type Output = ThreadList;

    async fn run(self, call: &mut Call) -> Result<ThreadList> {
        let selection = Selection {
            scope: call.scope.clone(),
            with_clients: self.with_clients,
            view: self.view,
            only_waiting: self.waiting,
            before: self.cursor.as_deref().map(read_cursor).transpose()?,
            size: paging::size(self.limit)?,
        };
        let tx = call.store.read().await?;
        let Found { mut places, stopped_at } = self.find(tx, &selection).await?;
        let next_cursor = paging::cut(&mut places, selection.size, cursor).or(stopped_at.as_ref().map(cursor));
        let query = Thread::select().then(sql!("WHERE t.id IN")).then(Sql::list(places.iter().map(|(_, id)| id)));
        let threads = tx.all(query.then(sql!("ORDER BY t.last_at DESC, t.id DESC"))).await?;
        Ok(ThreadList { threads, next_cursor })
    }
}

impl ListThreads {
    async fn find(&self, tx: &mut Tx, selection: &Selection) -> Result<Found> {
        let typed = self.search.as_deref().unwrap_or_default().trim();
        let mut terms = Term::typed(typed)?;
        let has_no_word = terms.is_empty() && !typed.is_empty();
        terms.extend(self.label.as_deref().filter(|label| !label.trim().is_empty()).map(Term::label));
        let places = match &self.contact_id {
            _ if has_no_word => Vec::new(),
            Some(contact) => {
                let theirs = sql!("SELECT id AS thread_id FROM threads WHERE contact_id = $1", contact);
                search::among(tx, selection, theirs, &terms).await?
            }
            None if terms.is_empty() => selection.page(tx).await?,
            None => return search::find(tx, selection, terms).await,
        };
        Ok(Found { places, stopped_at: None })
    }
}
