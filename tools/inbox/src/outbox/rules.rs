//! Whether a thread may be written to. It is asked when a message is queued, and again just before it is sent.

use fos_catalog::EventKind;
use fos_core::account::{Account, AccountStatus};
use fos_core::action::Call;
use fos_core::english;
use fos_core::storage::Tx;
use fos_core::{AccountId, App, Error, Result, Time, quota, say, sql};
use fos_setup::providers::{Claim, Usable};

use super::progress::Trouble;
use super::{email, template};
use crate::customers::{self, addresses, consent, strangers};
use crate::records::{Contact, Thread};

pub(super) fn window_end(app: &App, thread: &Thread) -> Option<Time> {
    Some(thread.last_inbound_at? + customers::channel_traits(app, &thread.channel).window()?)
}

pub(crate) fn is_window_closed(app: &App, thread: &Thread, now: Time) -> bool {
    let has_window = customers::channel_traits(app, &thread.channel).window().is_some();
    has_window && window_end(app, thread).is_none_or(|end| end <= now)
}

/// The contact's wish, and that of whoever has taken this number over from them.
pub(super) async fn is_undisturbed(tx: &mut Tx, contact: &Contact, address: &str) -> Result<bool> {
    let holder = addresses::new_holder(tx, contact, address).await?;
    Ok(holder.is_some_and(|holder| holder.do_not_disturb) || contact.is_undisturbed(tx).await?)
}

/// An account that has paid nothing yet writes only to people who got in touch themselves.
pub(super) async fn cold_message(
    tx: &mut Tx,
    account: &AccountId,
    contact: Option<&Contact>,
) -> Result<Option<Trouble>> {
    let came = sql!(
        "SELECT 1 FROM events WHERE contact_id = $1 AND kind = $2
         UNION ALL SELECT 1 FROM threads WHERE contact_id = $1 AND last_inbound_at IS NOT NULL",
        contact.map(|contact| &contact.id),
        EventKind::Lead
    );
    let is_cold = quota::is_unpaid(tx, account).await? && !tx.exists(came).await?;
    Ok(is_cold.then(|| Trouble::new("refused", quota::unpaid_refusal(say!("write-to-people-who-have")))))
}

/// Someone who filled in a form has no chat to read, and is answered by email.
async fn carrier<'a>(tx: &mut Tx, app: &'a App, thread: &Thread) -> Result<Usable<'a>> {
    if strangers::is_chat(tx, thread) || !strangers::is_public_channel(tx, &thread.channel) {
        return Usable::find(tx, app, &thread.account_id, &thread.channel).await;
    }
    if !thread.address.contains('@') {
        return Err(Error::conflict(say!("they-left-only-a-phone")));
    }
    let none = || Error::conflict(say!("replies-go-by-email-and-no-email", address = thread.address));
    email::module_for_visitors(tx, app, &thread.account_id).await?.ok_or_else(none)
}

/// The module to send through, or what stands in the way. It changes nothing.
pub(super) async fn check_sendable<'a>(
    tx: &mut Tx,
    app: &'a App,
    thread: &Thread,
    is_template: bool,
) -> Result<Result<Usable<'a>, Trouble>> {
    let is_chat = strangers::is_chat(tx, thread);
    let module = match carrier(tx, app, thread).await {
        Ok(module) => module,
        Err(error) => return Trouble::of_refusal(error).map(Err),
    };
    let has_templates = template::is_offered(&module);
    let lineage = Account::lineage(tx, &thread.account_id).await?;
    let contact = Contact::find(tx, &thread.account_id, &thread.contact_id).await?;
    Ok(Err(if lineage.iter().any(|account| account.status == AccountStatus::Suspended) {
        Trouble::new("refused", english!("this-account-is-suspended-so-it-sends"))
    } else if contact.do_not_disturb || !is_chat && is_undisturbed(tx, &contact, &thread.address).await? {
        Trouble::do_not_disturb()
    } else if consent::is_opted_out(tx, thread).await? {
        Trouble::opted_out()
    } else if thread.last_inbound_at.is_none()
        && let Some(cold) = cold_message(tx, &thread.account_id, Some(&contact)).await?
    {
        cold
    } else if is_window_closed(app, thread, tx.now()) && !(is_template && has_templates) {
        Trouble::window_closed(module.manifest(), has_templates)
    } else {
        return Ok(Ok(module));
    }))
}

/// Whether the contact is another client's, on a line that clients share. It closes the call's transaction.
pub(super) async fn rival_claim(call: &mut Call, thread: &Thread) -> Result<Option<Trouble>> {
    let Thread { account_id, channel, address, .. } = thread;
    let is_shared = Claim::of(call.store.read().await?, account_id, channel, address).await?.is_some();
    let io = &mut call.store.io();
    if !is_shared {
        return Ok(None);
    }
    // Tried, and rolled back.
    let mut tx = io.write(&call.scope).await?;
    customers::claim(&mut tx, account_id, channel, address).await.err().map(Trouble::of_refusal).transpose()
}
