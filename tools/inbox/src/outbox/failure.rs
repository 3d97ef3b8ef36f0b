//! Brings a message that did not go to somebody's notice.

use fos_core::storage::Tx;
use fos_core::{Result, english, sql};

use crate::records::{Delivery, Message, MessageKind, NoticeKind, Teammate, Thread, notices};

pub(super) fn is_stuck(message: &Message) -> bool {
    matches!(message.delivery, Some(Delivery::Failed | Delivery::Unknown))
}

/// Opens a thread that was put away, and tells the sender. For the assistant or a token, it tells those responsible.
pub(super) async fn tell(tx: &mut Tx, thread: &Thread, message: &Message) -> Result<()> {
    let fate = if message.delivery == Some(Delivery::Failed) {
        english!("was-not-sent")
    } else {
        english!("may-not-have-been-sent")
    };
    let reopen = sql!(
        "UPDATE threads SET status = 'open', snoozed_until = NULL, unread_count = 1, last_at = $1
         WHERE id = $2 AND status <> 'open'",
        tx.now(),
        thread.id
    );
    if tx.execute(reopen).await? == 1 {
        let event = english!("opened-again-because-a-message", fate);
        Message::new(tx, thread, MessageKind::Event, event).append(tx, thread).await?;
    }
    let text = english!("a-message-to", contact_name = thread.contact_name, fate);
    let team = Teammate::all(tx, &thread.account_id).await?;
    match team.into_iter().find(|teammate| message.author_id.as_ref() == Some(&teammate.id)) {
        Some(sender) => notices::tell(tx, thread, NoticeKind::Message, &[sender.id], &text).await,
        None => notices::tell_responsible(tx, thread, &text).await,
    }
}
