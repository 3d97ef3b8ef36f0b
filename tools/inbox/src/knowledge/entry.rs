//! One text of the knowledge, stored with its passages and their words.

use fos_core::account::{Account, Tier};
use fos_core::storage::{BypassReason, Json, Sql, Tx};
use fos_core::{AccountId, Error, Result, Time, new_id, say, sql, stored_as_text, text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::search;

/// In characters.
pub(crate) const LONGEST_TEXT: usize = 200_000;
pub(crate) const LONGEST_TITLE: usize = 200;
const MOST_IN_ALL: i64 = 10_000_000;
const MOST_ENTRIES: i64 = 2_000;
const PASSAGE_LENGTH: usize = 900;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum KnowledgeSource {
    Written,
    File,
    Website,
}

stored_as_text!(KnowledgeSource);

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Entry {
    pub id: String,
    pub title: String,
    pub source: KnowledgeSource,
    /// Of a page of the website.
    pub url: Option<String>,
    /// An agency's clients get it too.
    pub for_clients: bool,
    /// Set where it is for the clients on one blueprint.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub blueprint_id: Option<String>,
    /// It is the agency's, and only the agency can change it.
    pub inherited: bool,
    /// In characters.
    pub length: i64,
    pub updated_at: Time,
    /// Its page now gives other prices, which wait for a person.
    pub has_held_change: bool,
}

/// The conditions that a row, of the entries or their words, is the account's own, its agency's or its blueprint's.
pub(super) async fn visible_to(tx: &mut Tx, account: &Account) -> Result<Vec<Sql>> {
    let own = sql!("k.account_id = $1", account.id);
    let Some(agency) = account.parent_id.as_ref().filter(|_| account.tier == Tier::Subaccount) else {
        return Ok(vec![own.then(sql!("AND k.blueprint_id IS NULL"))]);
    };
    let on = sql!("SELECT blueprint_id FROM account_blueprints WHERE account_id = $1", account.id);
    let blueprint: Option<String> = tx.bypass(BypassReason::Deployment).optional(on).await?;
    let layer = blueprint.map(|id| sql!("k.account_id = $1 AND k.blueprint_id = $2", agency, id));
    Ok([own, sql!("k.account_id = $1 AND k.for_clients = 1", agency)].into_iter().chain(layer).collect())
}

impl Entry {
    pub(crate) fn new(tx: &Tx, title: String, source: KnowledgeSource) -> Self {
        let (id, updated_at) = (new_id("kno"), tx.now());
        Self {
            id,
            title,
            source,
            url: None,
            for_clients: false,
            blueprint_id: None,
            inherited: false,
            length: 0,
            updated_at,
            has_held_change: false,
        }
    }

    /// The account's own first, each group the oldest first.
    pub(crate) async fn all(tx: &mut Tx, account: &Account, only: Option<&str>) -> Result<Vec<Self>> {
        let (mut all, mut visible) = (Vec::new(), visible_to(tx, account).await?);
        // An agency edits its blueprints' entries, and is not answered from them.
        if only.is_some() {
            visible[0] = sql!("k.account_id = $1", account.id);
        }
        for (whose, inherited) in visible.into_iter().zip([false, true, true]) {
            let query = sql!(
                "SELECT id, title, source, url, for_clients, blueprint_id, length, updated_at, $1 AS inherited,
                        CASE WHEN held_text IS NULL THEN 0 ELSE 1 END AS has_held_change FROM knowledge k WHERE",
                inherited
            );
            let query = query.then(whose).and(only.map(|id| sql!("id = $1", id))).then(sql!("ORDER BY id"));
            all.extend(tx.bypass(BypassReason::Ancestors).all::<Self>(query).await?);
        }
        Ok(all)
    }

    pub(crate) async fn find(tx: &mut Tx, account: &Account, id: &str) -> Result<Self> {
        Self::all(tx, account, Some(id)).await?.pop().ok_or_else(|| Error::no_such("knowledge"))
    }

    pub(crate) async fn find_own(tx: &mut Tx, account: &Account, id: &str) -> Result<Self> {
        let entry = Self::find(tx, account, id).await?;
        if entry.inherited { Err(Error::forbidden(say!("this-is-your-agencys-and-only"))) } else { Ok(entry) }
    }

    /// What it says, and what its page says now if that is held back.
    pub(crate) async fn texts(&self, tx: &mut Tx) -> Result<(String, Option<String>)> {
        tx.bypass(BypassReason::Ancestors)
            .one(sql!("SELECT text, held_text FROM knowledge WHERE id = $1", self.id))
            .await
    }

    /// Hold the account's lock.
    pub(crate) async fn store(mut self, tx: &mut Tx, account: &AccountId, text: &str) -> Result<Self> {
        (self.length, self.updated_at, self.has_held_change) = (text.chars().count() as i64, tx.now(), false);
        let others = sql!(
            "SELECT COUNT(*), CAST(COALESCE(SUM(length), 0) AS BIGINT) FROM knowledge WHERE account_id = $1 AND id <> $2",
            account,
            self.id
        );
        let (count, length): (i64, i64) = tx.one(others).await?;
        if count >= MOST_ENTRIES || length + self.length > MOST_IN_ALL {
            return Err(Error::conflict(say!("the-knowledge-is-full-at-2")));
        }
        self.for_clients &= self.blueprint_id.is_none();
        let upsert = sql!(
"INSERT INTO knowledge (id, account_id, title, source, url, for_clients, length, updated_at, text, blueprint_id)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10) ON CONFLICT (id) DO UPDATE
             SET title = $3, source = $4, url = $5, for_clients = $6, length = $7, updated_at = $8, text = $9, held_text = NULL",
            self.id,
            account,
            self.title,
            self.source,
            self.url,
            self.for_clients,
            self.length,
            self.updated_at,
text,
self.blueprint_id
);
        tx.execute(upsert).await?;
        tx.execute(sql!("DELETE FROM knowledge_passages WHERE knowledge_id = $1", self.id)).await?;
        for passage in passages(text) {
            self.index(tx, account, &passage).await?;
        }
        Ok(self)
    }

    async fn index(&self, tx: &mut Tx, account: &AccountId, passage: &str) -> Result<()> {
        let id = new_id("pas");
        let insert = sql!(
            "INSERT INTO knowledge_passages (id, account_id, knowledge_id, text) VALUES ($1, $2, $3, $4)",
            id,
            account,
            self.id,
            passage
        );
        tx.execute(insert).await?;
        for chunk in Vec::from_iter(search::words(&format!("{}\n{passage}", self.title))).chunks(64) {
            // Repeated up to one of a few counts, since each count is another prepared statement.
            let rows = chunk.iter().cycle().take(chunk.len().next_multiple_of(16)).map(|word| sql!("($1)", word));
            let insert = sql!(
                "INSERT INTO knowledge_words (account_id, for_clients, passage_id, blueprint_id, word)
                 SELECT $1, $2, $3, $4, column1 FROM (VALUES",
                account,
                self.for_clients,
                id,
                self.blueprint_id
            );
            tx.execute(insert.then(Sql::rows(rows)).then(sql!(") AS words WHERE 1 = 1 ON CONFLICT DO NOTHING")))
                .await?;
        }
        Ok(())
    }

    /// Keeps a refresh from bringing back a page that a person has edited or deleted.
    pub(super) async fn leave_out(&self, tx: &mut Tx, account: &AccountId) -> Result<()> {
        let stored =
            tx.optional::<Vec<String>>(sql!("SELECT left_out FROM websites WHERE account_id = $1", account)).await?;
        let Some((mut left_out, url)) = stored.zip(self.url.clone()) else { return Ok(()) };
        left_out.push(url);
        tx.execute(sql!("UPDATE websites SET left_out = $1 WHERE account_id = $2", Json(left_out), account))
            .await
            .map(drop)
    }
}

/// A text with no control characters, within the limit.
pub(super) fn clean(field: &str, typed: &str) -> Result<String> {
    text::prose(
        field,
        &typed.replace("\r\n", "\n").replace(|c: char| c.is_control() && !"\n\t".contains(c), " "),
        LONGEST_TEXT,
    )
}

/// Whole lines where they fit, so that a price stays with what it is for.
fn passages(text: &str) -> Vec<String> {
    let mut all: Vec<String> = Vec::new();
    for line in text.split_inclusive('\n') {
        let pieces: Vec<_> =
            if line.len() > PASSAGE_LENGTH { line.split_inclusive([' ', '。']).collect() } else { vec![line] };
        for mut piece in pieces {
            while !piece.is_empty() {
                let (start, rest) = piece.split_at(piece.floor_char_boundary(PASSAGE_LENGTH));
                match all.last_mut().filter(|last| last.len() + start.len() <= PASSAGE_LENGTH) {
                    Some(last) => last.push_str(start),
                    None => all.push(start.to_owned()),
                }
                piece = rest;
            }
        }
    }
    all
}
