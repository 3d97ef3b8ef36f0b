//! What a provider says later of a message. Receipts come in any order, and more than once.

use fos_core::storage::{Json, Sql, Tx};
use fos_core::{Result, Time, english, sql};
use serde::{Deserialize, Serialize};

use super::failure;
use super::progress::Trouble;
use crate::customers::consent;
use crate::records::thread::announce;
use crate::records::{Delivery, Message, Thread};

const TWILIO_OPTED_OUT: &str = "21610";

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum About {
    /// By the provider's id.
    Message(String),
    /// Every message up to this time, as Messenger reports reading.
    AllUntil(Time),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Receipt {
    pub about: About,
    /// Our own id for the message, where the provider repeats it. It settles a send whose reply was lost.
    pub reference: Option<String>,
    /// Sent, delivered, read or failed.
    pub delivery: Delivery,
    /// For a failure, the provider's code and words.
    pub code: Option<String>,
    pub words: Option<String>,
}

/// One that names no message of the thread is dropped, unless a send is under way that it may belong to.
pub async fn record_receipt(tx: &mut Tx, thread: &Thread, receipt: &Receipt) -> Result<()> {
    tx.lock(&thread.account_id).await?;
    let sending = sql!("SELECT 1 FROM messages WHERE thread_id = $1 AND delivery = 'sending'", thread.id);
    if tx.exists(sending).await? {
        let keep = sql!(
            "INSERT INTO early_receipts (account_id, thread_id, receipt) VALUES ($1, $2, $3)",
            thread.account_id,
            thread.id,
            Json(receipt)
        );
        tx.execute(keep).await?;
    }
    apply(tx, thread, receipt).await
}

/// Call it whenever a send ends, however it ends.
pub(super) async fn apply_early(tx: &mut Tx, thread: &Thread) -> Result<()> {
    let take = sql!("DELETE FROM early_receipts WHERE thread_id = $1 RETURNING receipt", thread.id);
    for text in tx.all::<String>(take).await? {
        apply(tx, thread, &serde_json::from_str(&text)?).await?;
    }
    Ok(())
}

async fn apply(tx: &mut Tx, thread: &Thread, receipt: &Receipt) -> Result<()> {
    // Proof that it arrived beats word that it failed, whichever comes first.
    let overtaken: &[Delivery] = match receipt.delivery {
        Delivery::Failed => &[Delivery::Sent],
        Delivery::Delivered => &[Delivery::Sent, Delivery::Failed],
        Delivery::Read => &[Delivery::Sent, Delivery::Failed, Delivery::Delivered],
        _ => &[],
    };
    let (mut changed, which) = match &receipt.about {
        About::Message(id) => (adopt(tx, thread, id, receipt).await?, sql!("provider_id = $1", id)),
        About::AllUntil(time) => (0, sql!("delivery <> 'failed' AND at <= $1", time)),
    };
    let trouble = (receipt.delivery == Delivery::Failed).then(|| explain(receipt));
    let update = sql!(
        "UPDATE messages SET delivery = $1, cause = $2, problem = $3
         WHERE account_id = $4 AND thread_id = $5 AND delivery IN",
        receipt.delivery,
        trouble.as_ref().map(|trouble| &trouble.cause),
        trouble.as_ref().map(|trouble| &trouble.problem),
        thread.account_id,
        thread.id
    );
    changed += tx.execute(update.then(Sql::list(overtaken)).and(Some(which))).await?;
    if changed == 0 {
        return Ok(());
    }
    if let About::Message(id) = &receipt.about {
        let query = sql!(
            "SELECT * FROM messages WHERE account_id = $1 AND provider_id = $2 AND thread_id = $3",
            thread.account_id,
            id,
            thread.id
        );
        let message: Message = tx.one(query).await?;
        message.update_preview(tx, &thread.account_id).await?;
        if failure::is_stuck(&message) {
            failure::tell(tx, thread, &message).await?;
        }
    }
    if receipt.code.as_deref() == Some(TWILIO_OPTED_OUT) {
        consent::record(tx, thread, true, tx.now()).await?;
    }
    announce(tx, &thread.account_id, &thread.id).await
}

/// The provider did take a message whose outcome was unknown.
async fn adopt(tx: &mut Tx, thread: &Thread, provider_id: &str, receipt: &Receipt) -> Result<u64> {
    let Some(reference) = &receipt.reference else { return Ok(0) };
    let update = sql!(
        "UPDATE messages SET delivery = 'sent', provider_id = $1, cause = NULL, problem = NULL
         WHERE id = $2 AND thread_id = $3 AND delivery = 'unknown'
         AND NOT EXISTS (SELECT 1 FROM messages WHERE account_id = $4 AND provider_id = $1 AND thread_id = $3)",
        provider_id,
        reference,
        thread.id,
        thread.account_id
    );
    tx.execute(update).await
}

/// Meta's codes have six digits, and Twilio's five.
fn explain(receipt: &Receipt) -> Trouble {
    let (cause, problem) = match receipt.code.as_deref() {
        Some(TWILIO_OPTED_OUT) => return Trouble::opted_out(),
        Some("131047") => return Trouble::outside_window("WhatsApp", 24, true),
        Some("131026") => ("undeliverable", english!("whatsapp-cannot-deliver-to-that-number")),
        Some("131042") => ("billing", english!("meta-cannot-charge-this-whatsapp")),
        Some("131049" | "131050") => ("filtered", english!("meta-held-this-back-to-limit")),
        Some("30003") => ("undeliverable", english!("the-phone-is-switched-off")),
        Some("30005" | "30006") => ("undeliverable", english!("that-number-does-not-exist")),
        Some("30004" | "30007") => ("filtered", english!("the-carrier-blocked-this-message")),
        Some("30034") => ("filtered", english!("us-carriers-drop-texts-from")),
        code => {
            let code = code.map(|code| format!(" {}", english!("error-code", code))).unwrap_or_default();
            let words = receipt.words.as_deref().unwrap_or_default().chars().take(300).collect::<String>();
            return Trouble::new("undeliverable", english!("it-was-not-delivered", code, words).trim_end());
        }
    };
    Trouble::new(cause, problem)
}
