//! The ways in which a follow-up can reach a contact, the best first.

use fos_catalog::{AddressKind, BuiltIn, Config, EventKind, FollowUp, phone};
use fos_core::storage::Tx;
use fos_core::{Result, sql};
use fos_setup::providers::Usable;

use super::values::Business;
use crate::customers::{addresses, strangers};
use crate::outbox::{self, email, letter};
use crate::records::follow_up::Due;
use crate::records::{Contact, Thread, ThreadStatus, typed};

/// In 24 hours, to addresses that nobody has proved: texts to one number from all accounts, and all from one account.
const MOST_TO_A_NUMBER: usize = 5;
const MOST_FROM_AN_ACCOUNT: usize = 600;

pub(super) struct Way<'b, 'a> {
    pub module: &'b Usable<'a>,
    pub address: String,
    /// The contact's, where they have one for this address.
    thread: Option<Thread>,
    /// They have written from it, or a colleague has entered it.
    pub is_proved: bool,
}

/// `threads` are the contact's, the latest first. `is_vouched` is false while only a visitor's word stands behind them.
pub(super) fn all<'b, 'a>(
    business: &'b Business<'a>,
    (spec, settings, due): (&FollowUp, &Config, &Due),
    (contact, is_vouched): (&Contact, bool),
    threads: &[Thread],
) -> Vec<Way<'b, 'a>> {
    let origin = threads.iter().find(|thread| Some(&thread.id) == due.thread_id.as_ref());
    let in_thread = |thread: &Thread, is_proved| {
        let module = business.carriers().find(|module| module.manifest().slug == thread.channel)?;
        Some(Way { module, address: thread.address.clone(), thread: Some(thread.clone()), is_proved })
    };
    // A caller's number can be made up.
    if spec.on == EventKind::CallMissed {
        return origin.and_then(|thread| in_thread(thread, false)).into_iter().collect();
    }
    let is_own = |thread: &&Thread| match thread.address.contains('@') {
        true => contact.emails().any(|address| *address == thread.address),
        false => !addresses::is_number(&thread.address) || contact.has_phone(&thread.address),
    };
    let written = origin.into_iter().chain(threads.iter().filter(|thread| thread.last_inbound_at.is_some()));
    let mut ways: Vec<_> = written
        .filter(is_own)
        .filter_map(|thread| in_thread(thread, is_vouched || !thread.address.contains('@')))
        .collect();

    let typed = origin.map(|thread| &thread.address);
    let mailers = business.carriers().filter(|module| email::is_email(module.manifest()));
    let mailer = mailers.min_by_key(|module| module.manifest().built_in() != Some(BuiltIn::Mailbox));
    let address = contact.emails().find(|address| Some(*address) == typed).or(contact.email.as_ref());
    let by_mail = mailer.zip(address).map(|(module, address)| {
        // A form's thread is answered by email, and so keeps the whole exchange together.
        let is_form =
            |thread: &&Thread| business.module(&thread.channel).is_some_and(|it| it.manifest().has_public_page());
        let thread =
            origin.into_iter().chain(threads).filter(is_form).find(|thread| thread.address == *address).cloned();
        Way { module, address: address.clone(), thread, is_proved: is_vouched }
    });
    let texters = business.carriers().filter(|module| module.manifest().channel_traits().address == AddressKind::Phone);
    let by_phone = texters.filter_map(|module| {
        Some(Way { module, address: contact.phone.clone()?, thread: None, is_proved: is_vouched })
    });
    // Not every number is on WhatsApp, and that shows only after sending.
    let (by_template, by_text): (Vec<_>, Vec<_>) =
        by_phone.partition(|way| way.module.manifest().channel_traits().window().is_some());
    if settings.get("prefer").is_some_and(|way| way == "email") {
        ways.extend(by_mail.into_iter().chain(by_text));
    } else {
        ways.extend(by_text.into_iter().chain(by_mail));
    }
    ways.extend(by_template);
    ways
}

impl Way<'_, '_> {
    pub fn is_email(&self) -> bool {
        email::is_email(self.module.manifest())
    }

    pub fn needs_template(&self, business: &Business<'_>) -> bool {
        let has_window = self.module.manifest().channel_traits().window().is_some();
        self.thread
            .as_ref()
            .map_or(has_window, |thread| outbox::is_window_closed(business.app, thread, business.app.now()))
    }

    /// Counts it against what strangers can make us send. False past that, or for a number abroad.
    pub async fn admit(&self, tx: &mut Tx, business: &Business<'_>, settings: &Config) -> Result<bool> {
        if self.is_proved {
            return Ok(true);
        }
        let is_within_cap = if self.is_email() {
            letter::count_recipient(tx, &self.address).await?
        } else {
            let home = typed::home(tx, business.id).await?.or_else(|| self.module.home());
            let may_text = settings.get("textAbroad").is_some_and(|may| may == true)
                || home.is_some_and(|it| it.has(&self.address));
            may_text
                && strangers::count(tx, &format!("texts to {}", phone::key(&self.address)), 1, MOST_TO_A_NUMBER).await?
        };
        Ok(is_within_cap
            && strangers::count(tx, &format!("follow-ups of {}", business.id), 1, MOST_FROM_AN_ACCOUNT).await?)
    }

    /// True if it is new. An address has one thread on a channel, even where two contacts share the address.
    pub async fn thread(&self, tx: &mut Tx, contact: &Contact) -> Result<(Thread, bool)> {
        let channel = &self.module.manifest().slug;
        let known = match &self.thread {
            Some(thread) => Some(thread.clone()),
            None => addresses::find_thread(tx, &contact.account_id, channel, &self.address).await?,
        };
        if let Some(thread) = known {
            return Ok((thread, false));
        }
        // It needs nobody's attention until they answer.
        let thread = Thread::begin(tx, contact, channel, &self.address).await?;
        tx.execute(sql!("UPDATE threads SET status = $1 WHERE id = $2", ThreadStatus::Done, thread.id)).await?;
        Ok((thread, true))
    }
}
