//! Finds the passages that share the rarest words with a question.

use std::collections::{BTreeSet, HashMap};

use fos_core::account::Account;
use fos_core::storage::{BypassReason, Sql, Tx};
use fos_core::text::search::stems;
use fos_core::{Result, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::entry::visible_to;

/// Up to this many characters, the assistant is given everything.
const SMALL: i64 = 20_000;
pub(crate) const MOST_FOUND: usize = 10;
const MOST_WORDS: usize = 32;
const LONGEST_WORD: usize = 40;
/// The rarest words are looked up until they have brought this many rows, which bounds a search's cost.
const MOST_MATCHES: usize = 3_000;
const COMMON: [&str; 44] = [
    "a", "an", "the", "to", "of", "and", "or", "for", "at", "in", "on", "it", "its", "is", "are", "be", "do", "does",
    "i", "im", "we", "you", "your", "our", "my", "me", "us", "can", "could", "have", "has", "that", "this", "with",
    "what", "how", "if", "there", "hi", "hello", "please", "thanks", "will", "would",
];

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Passage {
    pub id: String,
    pub knowledge_id: String,
    pub title: String,
    pub text: String,
}

/// In scripts that have no spaces, each character counts as a word.
pub(crate) fn words(text: &str) -> BTreeSet<String> {
    let words = stems(text, &COMMON).into_iter().flat_map(|stem| match stem.is_ascii() {
        true => BTreeSet::from([stem]),
        false => crate::records::words::of_text(&stem),
    });
    words.filter(|word| word.len() <= LONGEST_WORD).collect()
}

fn select() -> Sql {
    sql!(
        "SELECT p.id, p.knowledge_id, k.title, p.text FROM knowledge k JOIN knowledge_passages p ON p.knowledge_id = k.id WHERE"
    )
}

/// All of the knowledge where it is small. Else what a search finds, and then the flag is true.
pub(crate) async fn for_question(tx: &mut Tx, account: &Account, question: &str) -> Result<(Vec<Passage>, bool)> {
    let (mut length, visible) = (0, visible_to(tx, account).await?);
    for whose in visible.clone() {
        let sum = sql!("SELECT CAST(COALESCE(SUM(length), 0) AS BIGINT) FROM knowledge k WHERE").then(whose);
        length += tx.bypass(BypassReason::Ancestors).one::<i64>(sum).await?;
    }
    if length > SMALL {
        return Ok((search(tx, account, question).await?, true));
    }
    let mut all = Vec::new();
    for whose in visible.into_iter().filter(|_| length > 0) {
        all.extend(
            tx.bypass(BypassReason::Ancestors)
                .all::<Passage>(select().then(whose).then(sql!("ORDER BY k.id, p.id")))
                .await?,
        );
    }
    Ok((all, false))
}

/// The best first.
pub(crate) async fn search(tx: &mut Tx, account: &Account, question: &str) -> Result<Vec<Passage>> {
    let mut asked = Vec::from_iter(words(question));
    asked.sort_by_key(|word| std::cmp::Reverse(word.len()));
    asked.truncate(MOST_WORDS);
    let among = |whose: Sql, words: &[String]| {
        sql!("FROM knowledge_words k WHERE").then(whose).then(sql!("AND word IN")).then(Sql::list(words))
    };
    let (mut counts, visible) = (HashMap::<String, usize>::new(), visible_to(tx, account).await?);
    for whose in visible.clone() {
        let query = sql!("SELECT word, COUNT(*)").then(among(whose, &asked)).then(sql!("GROUP BY word"));
        for (word, count) in tx.bypass(BypassReason::Ancestors).all::<(String, usize)>(query).await? {
            *counts.entry(word).or_default() += count;
        }
    }
    asked.retain(|word| counts.contains_key(word));
    asked.sort_by_key(|word| counts[word]);
    let mut rows = 0;
    asked.retain(|word| {
        let is_first = rows == 0;
        rows += counts[word];
        is_first || rows <= MOST_MATCHES
    });

    let mut scores = HashMap::<String, f64>::new();
    for whose in visible.clone() {
        let query = sql!("SELECT word, passage_id").then(among(whose, &asked)).then(sql!("LIMIT $1", MOST_MATCHES));
        for (word, passage) in tx.bypass(BypassReason::Ancestors).all::<(String, String)>(query).await? {
            *scores.entry(passage).or_default() += (1.0 + MOST_MATCHES as f64 / counts[&word] as f64).ln();
        }
    }
    let mut best = Vec::from_iter(scores);
    best.sort_by(|one, other| other.1.total_cmp(&one.1).then(one.0.cmp(&other.0)));
    best.truncate(MOST_FOUND);
    let query = select().then(sql!("p.id IN")).then(Sql::list(best.iter().map(|(id, _)| id)));
    let mut found: Vec<Passage> = tx.bypass(BypassReason::Ancestors).all(query).await?;
    found.sort_by_key(|passage| best.iter().position(|(id, _)| *id == passage.id));
    Ok(found)
}
