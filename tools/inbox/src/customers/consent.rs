//! Who has opted out of messages. It is kept for each of their addresses on a channel.

use std::collections::BTreeSet;

use fos_catalog::webhook::Keyword;
use fos_catalog::{AddressKind, OptOut, phone};
use fos_core::storage::{Sql, Tx};
use fos_core::{AccountId, Result, Time, english, sql};

use super::{addresses, keywords};
use crate::records::{Contact, Message, MessageKind, Thread};

/// Whether they are out, and since when. `None` if they have never said.
pub(crate) type Said = Option<(bool, Time)>;

/// Call it once for each inbound message, after appending it.
pub async fn note_inbound(tx: &mut Tx, thread: &Thread, message: &Message) -> Result<()> {
    heed(tx, thread, message, None).await.map(drop)
}

/// As [`note_inbound`], but the provider's `keyword` beats our reading. True if the message wants no answer from us.
pub(crate) async fn heed(tx: &mut Tx, thread: &Thread, message: &Message, keyword: Option<Keyword>) -> Result<bool> {
    let is_sms = is_sms(tx, thread);
    let mut keyword = keyword.or_else(|| keywords::read(tx.app(), &message.text, is_sms));
    if keyword.is_none() && is_sms && keywords::is_yes(&message.text) && is_opted_out(tx, thread).await? {
        keyword = Some(Keyword::Start);
    }
    let is_stop = keyword == Some(Keyword::Stop);
    if is_stop || keyword == Some(Keyword::Start) {
        record(tx, thread, is_stop, message.at).await?;
    }
    // The provider answers each keyword itself.
    Ok(is_stop || is_sms && keyword.is_some())
}

pub(crate) async fn latest(tx: &mut Tx, account: &AccountId, channel: &str, addresses: &[String]) -> Result<Said> {
    let digests = Sql::list(addresses.iter().map(|address| digest(tx, account, channel, address)));
    let query = sql!("SELECT is_out, at FROM opt_outs WHERE account_id = $1 AND address_digest IN", account);
    tx.optional(query.then(digests).then(sql!("ORDER BY at DESC, is_out DESC LIMIT 1"))).await
}

pub(crate) async fn latest_in(tx: &mut Tx, thread: &Thread) -> Result<Said> {
    let addresses = addresses::all_of(tx, thread).await?;
    latest(tx, &thread.account_id, &thread.channel, &addresses).await
}

pub(crate) async fn is_opted_out(tx: &mut Tx, thread: &Thread) -> Result<bool> {
    Ok(latest_in(tx, thread).await?.is_some_and(|(is_out, _)| is_out))
}

/// Whether the contact has opted out on any channel, at any of their addresses.
pub(crate) async fn is_out_anywhere(tx: &mut Tx, contact: &Contact, threads: &[Thread]) -> Result<bool> {
    let (app, mut known) = (tx.app().clone(), Vec::new());
    for module in app.catalog().modules() {
        match module.channel_traits().address {
            AddressKind::Phone => known.extend(contact.phones().map(|number| (&module.slug, number))),
            AddressKind::Email => known.extend(contact.emails().map(|address| (&module.slug, address))),
            _ => {}
        }
    }
    known.extend(threads.iter().map(|thread| (&thread.channel, &thread.address)));
    let forms = known
        .into_iter()
        .flat_map(|(channel, address)| phone::forms(address).into_iter().map(move |form| (channel, form)));
    let digests: BTreeSet<_> = forms.map(|(channel, form)| digest(tx, &contact.account_id, channel, &form)).collect();
    let query =
        sql!("SELECT 1 FROM opt_outs WHERE account_id = $1 AND is_out = 1 AND address_digest IN", contact.account_id);
    tx.exists(query.then(Sql::list(digests))).await
}

/// The latest word stands, in whatever order they are recorded.
pub(crate) async fn record(tx: &mut Tx, thread: &Thread, is_out: bool, at: Time) -> Result<()> {
    let was_out = is_opted_out(tx, thread).await?;
    for address in addresses::all_of(tx, thread).await? {
        extend(tx, thread, &address, Some((is_out, at))).await?;
    }
    if was_out != is_opted_out(tx, thread).await? {
        let name = &thread.contact_name;
        let text = match (is_out, is_sms(tx, thread)) {
            (true, true) => english!("opted-out-of-texts", name),
            (true, false) => english!("opted-out-of-messages", name),
            (false, true) => english!("opted-back-in-to-texts", name),
            (false, false) => english!("opted-back-in-to-messages", name),
        };
        Message::new(tx, thread, MessageKind::Event, text).append(tx, thread).await?;
    }
    Ok(())
}

/// Makes what the thread's customer has said hold for one more address of theirs.
pub(crate) async fn extend(tx: &mut Tx, thread: &Thread, address: &str, said: Said) -> Result<()> {
    let Some((is_out, at)) = said else { return Ok(()) };
    let upsert = sql!(
        "INSERT INTO opt_outs (account_id, address_digest, is_out, at) VALUES ($1, $2, $3, $4)
         ON CONFLICT (account_id, address_digest) DO UPDATE SET is_out = $3, at = $4 WHERE opt_outs.at <= $4",
        thread.account_id,
        digest(tx, &thread.account_id, &thread.channel, address),
        is_out,
        at
    );
    tx.execute(upsert).await.map(drop)
}

/// The same number on the same line goes to another account, which is bound by what it has said.
pub(crate) async fn carry_over(tx: &mut Tx, old: &Thread, new: &Thread) -> Result<()> {
    match latest_in(tx, old).await? {
        Some((is_out, at)) => record(tx, new, is_out, at).await,
        None => Ok(()),
    }
}

/// It outlives the contact's erasure, so it must not hold their number.
fn digest(tx: &Tx, account: &AccountId, channel: &str, address: &str) -> String {
    // An email address is the same one through whichever module it is written to.
    let by_email = super::channel_traits(tx.app(), channel).address == AddressKind::Email;
    let channel = if by_email || super::strangers::is_public_channel(tx, channel) { "@" } else { channel };
    tx.app().vault().digest("opt-out", &format!("{account} {channel} {address}"))
}

fn is_sms(tx: &Tx, thread: &Thread) -> bool {
    super::channel_traits(tx.app(), &thread.channel).opt_out == OptOut::SmsKeywords
}
