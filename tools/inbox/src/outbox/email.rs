//! What is particular to a message that goes as an email: its module, its subject and the mails that it follows.

use fos_catalog::{AddressKind, BuiltIn, Extras, Manifest};
use fos_core::language::Locale;
use fos_core::storage::Tx;
use fos_core::{AccountId, App, Result, sql, wording};
use fos_setup::providers::Usable;
use fos_setup::state::profile;
use serde_json::{Value, json};

use crate::records::{Mail, Message, Thread};

pub(super) const OPERATION: &str = "sendEmail";
const MOST_REFERENCES: usize = 10;

pub(crate) fn is_email(module: &Manifest) -> bool {
    module.channel_traits().address == AddressKind::Email
}

/// The live module that mails an account's visitors. A mailbox comes first, since their answers then come here.
pub(crate) async fn module_for_visitors<'a>(
    tx: &mut Tx,
    app: &'a App,
    account: &AccountId,
) -> Result<Option<Usable<'a>>> {
    let live = Usable::all(tx, app, account, is_email).await?.into_iter().filter(Usable::is_live);
    Ok(live.min_by_key(|module| module.manifest().built_in() != Some(BuiltIn::Mailbox)))
}

pub(crate) async fn business_name(tx: &mut Tx, account: &AccountId) -> Result<String> {
    let account = fos_core::account::Account::lineage(tx, account)
        .await?
        .pop()
        .ok_or_else(|| fos_core::Error::no_such("account"))?;
    Ok(profile::values_of(tx, &account).await?.remove("name").unwrap_or(account.name))
}

/// With no subject of its own, a mail answers the thread's latest.
pub(super) async fn heading(tx: &mut Tx, thread: &Thread, subject: Option<String>) -> Result<Mail> {
    if let Some(subject) = subject {
        return Ok(Mail { subject, ..Mail::default() });
    }
    let latest = sql!(
        "SELECT * FROM messages WHERE thread_id = $1 AND mail IS NOT NULL AND COALESCE(delivery, '') <> 'failed'
         ORDER BY at DESC, id DESC LIMIT 1",
        thread.id
    );
    let Some(Message { mail: Some(parent), provider_id, delivery, .. }) = tx.optional(latest).await? else {
        let (name, locale) = (
            business_name(tx, &thread.account_id).await?,
            Locale::of_contact(tx, &thread.account_id, &thread.contact_id).await?,
        );
        return Ok(Mail {
            subject: locale.say(&wording!("mail-subject", business = name.as_str())),
            ..Mail::default()
        });
    };
    let mut references = parent.references;
    // Only some providers' ids are the mail's Message-ID.
    let own = provider_id.filter(|_| delivery.is_some());
    references.extend(own.as_ref().and_then(|id| id.strip_prefix('<')?.strip_suffix('>')).map(str::to_owned));
    // The first names the conversation, so it stays.
    references.drain(
        references.len().min(1)..references.len().saturating_sub(MOST_REFERENCES - 1).max(references.len().min(1)),
    );
    let is_reply = parent.subject.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("re:"));
    let subject = if is_reply { parent.subject } else { format!("Re: {}", parent.subject).trim_end().to_owned() };
    Ok(Mail { subject, references, ..Mail::default() })
}

/// The input of `sendEmail`, less the recipient, and what goes with it.
pub(super) async fn compose(tx: &mut Tx, thread: &Thread, message: &Message) -> Result<(Value, Extras)> {
    let mail = match message.mail.clone() {
        Some(mail) => mail,
        None => heading(tx, thread, None).await?,
    };
    let names = || message.attachments.iter().map(|file| file.label.as_str()).collect::<Vec<_>>().join("\n");
    let text = if message.text.is_empty() { names() } else { message.text.clone() };
    let mut extras = Extras::default();
    (extras.references, extras.is_automatic) = (mail.references, message.author_id.is_none());
    extras.unsubscribe_url = mail.unsubscribe_url;
    extras.sender_name = Some(business_name(tx, &thread.account_id).await?);
    Ok((json!({ "subject": mail.subject, "text": text }), extras))
}
