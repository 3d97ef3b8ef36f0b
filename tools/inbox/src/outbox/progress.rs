//! How far a message has come, and what stopped it.

use fos_catalog::{Fault, Manifest};
use fos_core::storage::{Tx, variant_name};
use fos_core::{AccountId, Error, Result, english, sql};

use super::failure;
use crate::records::thread::announce;
use crate::records::{Delivery, Message, Thread};

/// Why a message is not sent, as a name and as a sentence.
pub(super) struct Trouble {
    pub cause: String,
    pub problem: String,
}

impl Trouble {
    pub fn new(cause: &str, problem: impl Into<String>) -> Self {
        Self { cause: cause.to_owned(), problem: problem.into() }
    }

    pub fn do_not_disturb() -> Self {
        Self::new("do_not_disturb", english!("this-contact-or-a-duplicate"))
    }

    pub fn opted_out() -> Self {
        Self::new("opted_out", english!("this-person-has-opted-out"))
    }

    pub fn window_closed(channel: &Manifest, has_templates: bool) -> Self {
        Self::outside_window(&channel.name, channel.channel_traits().window_hours.map_or(0, u16::from), has_templates)
    }

    pub fn outside_window(name: &str, hours: u16, has_templates: bool) -> Self {
        let allowed =
            if has_templates { english!("only-an-approved-template") } else { english!("no-reply-until-they-write") };
        let problem = english!("this-person-has-not-written", hours, name, allowed);
        Self::new("window_closed", problem)
    }

    pub fn unknown(channel: &str) -> Self {
        let problem = english!("did-not-confirm-this-message", channel);
        Self::new("unconfirmed", problem)
    }

    pub fn of_fault(fault: Fault) -> Self {
        Self::new(&variant_name(&fault.cause), fault.message)
    }

    /// One of the server's own refusals. A failure of the server is passed on.
    pub fn of_refusal(error: Error) -> Result<Self> {
        let problem = match error {
            Error::Internal(_) => return Err(error),
            Error::Invalid(problems) => problems.into_iter().map(|it| it.message).collect::<Vec<_>>().join(" "),
            other => other.to_string(),
        };
        Ok(Self::new("refused", problem))
    }
}

impl From<Trouble> for Error {
    fn from(trouble: Trouble) -> Self {
        Self::Conflict(trouble.problem)
    }
}

pub(super) async fn find(tx: &mut Tx, account: &AccountId, id: &str) -> Result<Option<(Thread, Message)>> {
    let query = sql!("SELECT * FROM messages WHERE account_id = $1 AND id = $2", account, id);
    let Some(message) = tx.optional::<Message>(query).await? else { return Ok(None) };
    Ok(Some((Thread::find(tx, account, &message.thread_id).await?, message)))
}

pub(super) async fn mark(
    tx: &mut Tx,
    thread: &Thread,
    message: &mut Message,
    delivery: Delivery,
    trouble: Option<Trouble>,
) -> Result<()> {
    let was_stuck = failure::is_stuck(message);
    message.delivery = Some(delivery);
    (message.cause, message.problem) = trouble.map(|trouble| (trouble.cause, trouble.problem)).unzip();
    let update = sql!(
        "UPDATE messages SET delivery = $1, cause = $2, problem = $3, provider_id = $4 WHERE id = $5",
        delivery,
        message.cause,
        message.problem,
        message.provider_id,
        message.id
    );
    tx.execute(update).await?;
    if was_stuck || failure::is_stuck(message) {
        crate::records::follow_up::note_delivery(tx, &message.id, delivery == Delivery::Failed).await?;
        message.update_preview(tx, &thread.account_id).await?;
    }
    if failure::is_stuck(message) {
        failure::tell(tx, thread, message).await?;
    }
    announce(tx, &thread.account_id, &thread.id).await
}
