//! Which threads a list is drawn from, as conditions that an index serves in order.

use fos_core::storage::{Sql, Tx};
use fos_core::{AccountId, Reach, Result, Scope, Time, paging, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Up to this many accounts are read one by one, so that a large client out of reach costs nothing.
const FEW_ACCOUNTS: usize = 20;
/// A statement has room for this many ids for each word of a search.
const MOST_NAMED_ACCOUNTS: usize = 1000;

/// Where a thread stands in a list, or a message in a thread: its time, then its id.
pub(super) type Place = (Time, String);

pub(super) fn cursor((at, id): &Place) -> String {
    format!("{}.{id}", at.millis())
}

pub(super) fn read_cursor(cursor: &str) -> Result<Place> {
    let (at, id) = cursor.split_once('.').ok_or_else(paging::bad_cursor)?;
    Ok((Time::from_millis(at.parse().map_err(|_| paging::bad_cursor())?), id.to_owned()))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum View {
    Mine,
    Unassigned,
    /// All that are open.
    All,
    Snoozed,
    Done,
}

pub(super) struct Selection {
    pub scope: Scope,
    pub with_clients: bool,
    pub view: Option<View>,
    pub only_waiting: bool,
    pub before: Option<Place>,
    pub size: usize,
}

impl Selection {
    fn spans_clients(&self) -> bool {
        self.with_clients && matches!(self.scope.reach(), Reach::Children | Reach::Granted)
    }

    /// On the row `t` of `threads`.
    pub fn condition(&self) -> Sql {
        let account = self.scope.account_id();
        self.narrow(match self.scope.reach() {
            _ if !self.spans_clients() => sql!("t.account_id = $1", account),
            Reach::Children => sql!("t.agency_id = $1", account),
            // The `CASE` keeps both databases on the agency's index, which is in order.
            _ => sql!(
                "t.agency_id = $1 AND CASE WHEN t.account_id = $1
                     OR t.account_id IN (SELECT account_id FROM grants WHERE principal_id = $2) THEN 1 ELSE 0 END <> 0",
                account,
                self.scope.actor().id
            ),
        })
    }

    fn narrow(&self, accounts: Sql) -> Sql {
        let view = self.view.map(|view| match view {
            View::Mine => sql!("t.status = 'open' AND t.assignee_key = $1", self.scope.actor().id),
            View::Unassigned => sql!("t.status = 'open' AND t.assignee_key = ''"),
            View::All => sql!("t.status = 'open'"),
            View::Snoozed => sql!("t.status = 'snoozed'"),
            View::Done => sql!("t.status = 'done'"),
        });
        accounts
            .and(view)
            .and(self.only_waiting.then(is_waiting))
            .and(self.before.as_ref().map(|(at, id)| sql!("(t.last_at, t.id) < ($1, $2)", at, id)))
    }

    /// On the row `w` of `thread_words`. Given a sub-select in place of ids, PostgreSQL may read the whole index.
    pub async fn words_in_reach(&self, tx: &mut Tx) -> Result<Sql> {
        if !self.spans_clients() {
            return Ok(sql!("w.account_id = $1", self.scope.account_id()));
        }
        let accounts = match self.accounts_up_to(tx, MOST_NAMED_ACCOUNTS).await? {
            Some(accounts) => Sql::list(accounts),
            None => sql!("(").then(self.accounts()).then(sql!(")")),
        };
        Ok(sql!("w.account_id IN").then(accounts))
    }

    /// `None` if there are more.
    async fn accounts_up_to(&self, tx: &mut Tx, most: usize) -> Result<Option<Vec<AccountId>>> {
        let accounts = tx.all(self.accounts().then(sql!("LIMIT $1", most + 1))).await?;
        Ok((accounts.len() <= most).then_some(accounts))
    }

    fn accounts(&self) -> Sql {
        sql!("SELECT a.id FROM accounts a WHERE").then(self.scope.sees_account())
    }

    /// A query for places, to be followed by a limit.
    pub fn newest(&self, also: Option<Sql>) -> Sql {
        places(self.condition().and(also))
    }

    /// A page, with one to spare.
    pub fn limit(&self) -> Sql {
        sql!("LIMIT $1", self.size + 1)
    }

    pub async fn page(&self, tx: &mut Tx) -> Result<Vec<Place>> {
        if self.spans_clients()
            && self.scope.reach() == Reach::Granted
            && let Some(accounts) = self.accounts_up_to(tx, FEW_ACCOUNTS).await?
        {
            return self.merge(tx, &accounts).await;
        }
        tx.all(self.newest(None).then(self.limit())).await
    }

    async fn merge(&self, tx: &mut Tx, accounts: &[AccountId]) -> Result<Vec<Place>> {
        let mut merged: Vec<Place> = Vec::new();
        for account in accounts {
            let query = places(self.narrow(sql!("t.account_id = $1", account))).then(self.limit());
            merged.extend(tx.all::<Place>(query).await?);
        }
        merged.sort_by(|a, b| b.cmp(a));
        Ok(merged)
    }
}

fn places(condition: Sql) -> Sql {
    sql!("SELECT t.last_at, t.id FROM threads t WHERE").then(condition).then(sql!("ORDER BY t.last_at DESC, t.id DESC"))
}

/// Of the latest open threads in `view`, how many have a customer who waits for an answer.
pub(crate) async fn count_waiting(tx: &mut Tx, scope: &Scope, view: View) -> Result<usize> {
    let selection = Selection {
        scope: scope.clone(),
        with_clients: true,
        view: Some(view),
        only_waiting: false,
        before: None,
        size: 500,
    };
    let latest = Sql::list(selection.page(tx).await?.into_iter().map(|(_, id)| id));
    let waiting = sql!("SELECT COUNT(*) FROM threads t WHERE t.id IN").then(latest).and(Some(is_waiting()));
    tx.one(waiting).await
}

/// The latest message decides, leaving aside follow-ups, a reminder's answer and the thanks for it. A failure or the
/// end of a snooze moves `last_at` past the last message, and then a thread waits until it is read.
fn is_waiting() -> Sql {
    sql!(
        "t.status = 'open' AND (t.last_inbound_at >= t.last_at
         OR t.unread_count > 0 AND NOT EXISTS (
             SELECT 1 FROM messages l WHERE l.thread_id = t.id AND l.at = t.last_at AND l.kind = 'outbound')
         OR 0 < COALESCE((
             SELECT CASE WHEN m.kind = 'inbound' THEN 1
                 WHEN m.sources IS NOT NULL AND EXISTS (
                     SELECT 1 FROM assistant_threads a WHERE a.thread_id = t.id AND a.handed_over_at IS NOT NULL) THEN 1
                 WHEN m.at >= t.last_inbound_at AND (m.sources IS NOT NULL OR m.author_id IS NOT NULL) THEN 0 END
             FROM messages m WHERE m.thread_id = t.id AND (
                 m.kind = 'inbound' AND m.at <= t.last_inbound_at AND NOT EXISTS (
                     SELECT 1 FROM follow_ups f WHERE f.answer IS NOT NULL AND f.message_id = (
                         SELECT p.id FROM messages p WHERE p.thread_id = t.id AND p.kind IN ('inbound', 'outbound')
                         AND (p.at, p.id) < (m.at, m.id) ORDER BY p.at DESC, p.id DESC LIMIT 1))
                 OR m.kind = 'outbound' AND (m.author_id IS NOT NULL OR NOT EXISTS (
                     SELECT 1 FROM follow_ups f JOIN messages r ON r.id = f.message_id
                     WHERE f.contact_id = t.contact_id AND r.author_name = m.author_name)))
             ORDER BY m.at DESC, m.id DESC LIMIT 1), t.unread_count))"
    )
}

/// Up to 1000, so that a large inbox costs no more than a small one.
pub(super) async fn count(tx: &mut Tx, scope: &Scope, view: View, with_clients: bool) -> Result<usize> {
    let selection = Selection {
        scope: scope.clone(),
        with_clients,
        view: Some(view),
        only_waiting: false,
        before: None,
        size: 999,
    };
    Ok(selection.page(tx).await?.len().min(1000))
}
