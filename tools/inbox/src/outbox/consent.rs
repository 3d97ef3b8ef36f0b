//! Who has opted out of texts.

use fos_core::storage::Tx;
use fos_core::{Result, Time, sql};

use crate::threads::{Message, MessageKind, Thread};

const SMS: &str = "twilio";
/// The words that Twilio acts on, when one is the whole message.
const STOP_WORDS: [&str; 8] = ["STOP", "STOPALL", "UNSUBSCRIBE", "CANCEL", "END", "QUIT", "OPTOUT", "REVOKE"];
const START_WORDS: [&str; 3] = ["START", "UNSTOP", "YES"];

/// Call it once for each inbound message, after appending it.
pub async fn note_inbound(tx: &mut Tx, thread: &Thread, message: &Message) -> Result<()> {
    let word = message.text.trim_matches(|c: char| !c.is_alphanumeric()).replace([' ', '-'], "").to_uppercase();
    let is_stop = STOP_WORDS.contains(&word.as_str());
    if thread.channel == SMS && (is_stop || START_WORDS.contains(&word.as_str())) {
        record(tx, thread, is_stop, message.at).await?;
    }
    Ok(())
}

pub(super) async fn is_opted_out(tx: &mut Tx, thread: &Thread) -> Result<bool> {
    let query = sql!(
        "SELECT 1 FROM opt_outs WHERE account_id = $1 AND address_digest = $2 AND is_out = 1",
        thread.account_id,
        digest(tx, thread)
    );
    tx.exists(query).await
}

/// The latest word stands, in whatever order they are recorded.
pub(super) async fn record(tx: &mut Tx, thread: &Thread, is_out: bool, at: Time) -> Result<()> {
    let was_out = is_opted_out(tx, thread).await?;
    let upsert = sql!(
        "INSERT INTO opt_outs (account_id, address_digest, is_out, at) VALUES ($1, $2, $3, $4)
         ON CONFLICT (account_id, address_digest) DO UPDATE SET is_out = $3, at = $4 WHERE opt_outs.at <= $4",
        thread.account_id,
        digest(tx, thread),
        is_out,
        at
    );
    if tx.execute(upsert).await? == 1 && was_out != is_out {
        let change = if is_out { "out of" } else { "back in to" };
        let text = format!("{} opted {change} texts.", thread.contact_name);
        Message::new(tx, thread, MessageKind::Event, text).append(tx, thread).await?;
    }
    Ok(())
}

/// The same number on the same line goes to another account, which is bound by what it has said.
pub(crate) async fn carry_over(tx: &mut Tx, old: &Thread, new: &Thread) -> Result<()> {
    let said = sql!(
        "SELECT is_out, at FROM opt_outs WHERE account_id = $1 AND address_digest = $2",
        old.account_id,
        digest(tx, old)
    );
    match tx.optional::<(bool, Time)>(said).await? {
        Some((is_out, at)) => record(tx, new, is_out, at).await,
        None => Ok(()),
    }
}

/// It outlives the contact's erasure, so it must not hold their number.
fn digest(tx: &Tx, thread: &Thread) -> String {
    tx.app().vault().digest("opt-out", &format!("{} {} {}", thread.account_id, thread.channel, thread.address))
}
