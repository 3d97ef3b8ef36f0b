//! Labels as threads carry them: by name, whether or not a preset has it.

use fos_core::account::{Account, Tier};
use fos_core::storage::{Json, Tx};
use fos_core::{AccountId, Result, sql, text};

use super::Preset;
use crate::records::words::{self, Source};

const MOST_LISTED: usize = 200;

/// The labels that the account's threads have and its presets lack. Each costs one look into the index.
pub(super) async fn other_labels(tx: &mut Tx, account: &AccountId, presets: &[Preset]) -> Result<Vec<String>> {
    let (mut found, mut after) = (Vec::new(), words::of_label(""));
    for _ in 0..MOST_LISTED {
        let next = sql!(
            "SELECT w.word, (SELECT labels FROM threads WHERE id = w.thread_id) FROM thread_words w
             WHERE w.account_id = $1 AND w.word > $2 AND w.word < '$' ORDER BY w.word LIMIT 1",
            account,
            after
        );
        let Some((word, labels)) = tx.optional::<(String, Vec<String>)>(next).await? else { break };
        if presets.iter().all(|preset| words::of_label(&preset.name) != word) {
            found.extend(labels.into_iter().find(|label| words::of_label(label) == word));
        }
        after = word;
    }
    Ok(found)
}

/// Gives a label's new name to its threads, also in the clients that have no name of their own for it.
pub(super) async fn rename(tx: &mut Tx, account: &Account, label: &Preset, old: &str) -> Result<()> {
    let labelled = sql!(
        "SELECT t.id, t.account_id, t.labels FROM thread_words w JOIN threads t ON t.id = w.thread_id
         WHERE w.word = $1 AND w.account_id IN (SELECT id FROM accounts a WHERE id = $2 OR parent_id = $2 AND tier = $3
             AND NOT EXISTS (SELECT 1 FROM presets p WHERE p.account_id = a.id AND p.id = $4 AND p.name IS NOT NULL))",
        words::of_label(old),
        account.id,
        Tier::Subaccount,
        label.id
    );
    let is = |name: &str, other: &str| text::search_key(name) == text::search_key(other);
    for (thread, owner, mut labels) in tx.all::<(String, AccountId, Vec<String>)>(labelled).await? {
        let Some(place) = labels.iter().position(|name| is(name, old)) else { continue };
        labels.retain(|name| !is(name, old) && !is(name, &label.name));
        labels.insert(place.min(labels.len()), label.name.clone());
        tx.execute(sql!("UPDATE threads SET labels = $1 WHERE id = $2", Json(&labels), thread)).await?;
        words::replace(tx, &owner, &thread, Source::Label, labels.iter().map(|name| words::of_label(name)).collect())
            .await?;
    }
    Ok(())
}
