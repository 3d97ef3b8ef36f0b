//! Finds the newest threads that have some words, doing little work whether the words are rare or common.
//!
//! A rare word leads: its few threads are fetched and sorted. Where all the words are common, the newest threads are
//! tried one by one. Each lookup is a scalar sub-select, which neither database can turn into a join of its own choice.

use fos_core::storage::{Sql, Tx};
use fos_core::{Error, Result, Time, say, sql};

use super::selection::{Place, Selection};
use crate::records::words;

const MOST_WORDS: usize = 24;
/// A word with at most this many rows in the index is rare.
const RARE: usize = 2000;
/// How many threads are tried for one page.
const WINDOW: usize = 1000;

/// The words from `first` up to, but without, `end`.
pub(super) struct Term {
    first: String,
    end: String,
}

impl Term {
    /// Each word that was typed stands for all that begin with it.
    pub fn typed(search: &str) -> Result<Vec<Self>> {
        let words = words::of_text(search);
        if words.len() > MOST_WORDS {
            return Err(Error::invalid("search", say!("use-at-most-words", most = MOST_WORDS)));
        }
        Ok(words.into_iter().map(|first| Self { end: format!("{first}{}", char::MAX), first }).collect())
    }

    pub fn label(name: &str) -> Self {
        let first = words::of_label(name);
        Self { end: format!("{first}\u{1}"), first }
    }

    fn range(&self) -> Sql {
        sql!("w.word >= $1 AND w.word < $2", self.first, self.end)
    }

    fn threads(&self, reach: &Sql) -> Sql {
        sql!("SELECT w.thread_id FROM thread_words w WHERE").then(reach.clone()).and(Some(self.range()))
    }

    fn is_in_thread(&self) -> Sql {
        sql!("(SELECT 1 FROM thread_words w WHERE w.thread_id = t.id AND")
            .then(self.range())
            .then(sql!("LIMIT 1) IS NOT NULL"))
    }
}

pub(super) struct Found {
    /// Newest first.
    pub places: Vec<Place>,
    /// Set where the search stopped before the oldest thread.
    pub stopped_at: Option<Place>,
}

pub(super) async fn find(tx: &mut Tx, selection: &Selection, terms: Vec<Term>) -> Result<Found> {
    let reach = selection.words_in_reach(tx).await?;
    let mut counted = Vec::new();
    for term in terms {
        let count = sql!("SELECT COUNT(*) FROM (").then(term.threads(&reach)).then(sql!("LIMIT $1) AS few", RARE + 1));
        counted.push((tx.one::<usize>(count).await?, term));
    }
    counted.sort_by_key(|(count, _)| *count);
    let has_rare = counted.first().is_some_and(|(count, _)| *count <= RARE);
    let terms: Vec<Term> = counted.into_iter().map(|(_, term)| term).collect();
    if let Some((rarest, others)) = terms.split_first().filter(|_| has_rare) {
        let places = among(tx, selection, rarest.threads(&reach), others).await?;
        return Ok(Found { places, stopped_at: None });
    }

    let edge: Option<Place> = tx.optional(selection.newest(None).then(sql!("LIMIT 1 OFFSET $1", WINDOW))).await?;
    let within = edge.as_ref().map(|(at, id)| sql!("(t.last_at, t.id) >= ($1, $2)", at, id));
    let walk = selection.newest(Some(having(sql!("1 = 1").and(within), &terms)));
    let places: Vec<Place> = tx.all(walk.then(selection.limit())).await?;
    if !places.is_empty() || edge.is_none() {
        return Ok(Found { places, stopped_at: edge });
    }

    // Common words that no recent thread has. Their whole lists are read, so that a page is never wrongly empty.
    let shared =
        terms.iter().map(|term| term.threads(&reach)).reduce(|all, more| all.then(sql!("INTERSECT")).then(more));
    let places = match shared {
        Some(shared) => among(tx, selection, shared, &[]).await?,
        None => Vec::new(),
    };
    Ok(Found { places, stopped_at: None })
}

/// The newest of `candidates`, a query for `thread_id`, that are in the selection and have the terms.
pub(super) async fn among(tx: &mut Tx, selection: &Selection, candidates: Sql, terms: &[Term]) -> Result<Vec<Place>> {
    // The `CASE` leaves the id as the only way to the row.
    let query = sql!("SELECT (SELECT t.last_at FROM threads t WHERE t.id = c.thread_id AND CASE WHEN")
        .then(having(selection.condition(), terms))
        .then(sql!("THEN 1 END = 1) AS at, c.thread_id FROM (SELECT DISTINCT thread_id FROM ("))
        .then(candidates)
        .then(sql!(") AS found) AS c ORDER BY 1 DESC NULLS LAST, 2 DESC"))
        .then(selection.limit());
    let rows: Vec<(Option<Time>, String)> = tx.all(query).await?;
    Ok(rows.into_iter().filter_map(|(at, id)| Some((at?, id))).collect())
}

fn having(condition: Sql, terms: &[Term]) -> Sql {
    terms.iter().fold(condition, |condition, term| condition.and(Some(term.is_in_thread())))
}
