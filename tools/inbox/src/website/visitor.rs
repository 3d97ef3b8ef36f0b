//! The thread that a visitor gets, and the record of how they came.

use fos_catalog::BuiltIn;
use fos_core::language::Wording;
use fos_core::storage::{Tx, variant_name};
use fos_core::{Result, new_id, wording};

use super::Site;
use crate::customers::agreement::Consent;
use crate::customers::strangers;
use crate::customers::typed::Stranger;
use crate::records::{Contact, Event, Lead, LeadSource, Message, Thread};

/// In 24 hours, for one account.
const MOST_NEW_THREADS: usize = 1000;

/// The thread of someone who filled in a form. No browser can read it, and its replies go only to its own address,
/// so it may belong to a contact who was there before. `fill` adds to a new one. Hold the account's lock.
pub(crate) async fn thread_for(
    stranger: &Stranger,
    tx: &mut Tx,
    site: &Site,
    source: LeadSource,
    fill: impl FnOnce(&mut Contact),
) -> Result<Thread> {
    let (account, channel) = (site.id(), if site.has_chat { BuiltIn::Website } else { BuiltIn::Booking }.slug());
    let number = stranger.number.as_ref().map(|number| number.e164.clone());
    let address = stranger
        .email
        .clone()
        .or(number.clone())
        .or(stranger.phone.as_ref().map(|typed| typed.replace(|c: char| !c.is_numeric(), "")));
    let address = address.unwrap_or_else(|| new_id("led"));
    if let Some(thread) = Thread::at(tx, account, channel, &address).await? {
        return Ok(thread);
    }
    count_thread(tx, site).await?;
    // Never by a number beside another address, or the customer's replies would go to the stranger.
    let known = match (&stranger.email, number) {
        (Some(email), _) => Contact::by_email(tx, account, email).await?,
        (None, Some(number)) => Contact::by_phone(tx, account, &number).await?,
        (None, None) => None,
    };
    let Some(contact) = known else {
        let mut contact = Contact { language: site.own_language.clone(), ..Contact::new(tx, account, "") };
        stranger.write_into(&mut contact);
        fill(&mut contact);
        strangers::save_new(tx, &contact).await?;
        let thread = Thread::begin(tx, &contact, channel, &address).await?;
        return Event::lead(&thread, &variant_name(&source)).record(tx).await.map(|_| thread);
    };
    let thread = Thread::begin(tx, &contact, channel, &address).await?;
    note(tx, &thread, wording!("visitor-known")).await.map(|()| thread)
}

pub(super) async fn count_thread(tx: &mut Tx, site: &Site) -> Result<()> {
    match strangers::count(tx, &format!("threads of {}", site.id()), 1, MOST_NEW_THREADS).await? {
        true => Ok(()),
        false => Err(site.refusal(wording!("site-too-busy"))),
    }
}

pub(crate) async fn note(tx: &mut Tx, thread: &Thread, line: Wording) -> Result<()> {
    Message::event(tx, thread, line).append(tx, thread).await.map(drop)
}

/// Stores the lead, and tells the thread where it came from.
pub(crate) async fn record(tx: &mut Tx, thread: &Thread, lead: &Lead) -> Result<()> {
    lead.insert(tx, thread).await?;
    if let Some(page) = &lead.page {
        note(tx, thread, wording!("visitor-page", page = page.split(['?', '#']).next().unwrap_or(page))).await?;
    }
    if !lead.campaign.is_empty() {
        let tags: Vec<_> =
            lead.campaign.iter().map(|(name, value)| format!("{}: {value}", name.trim_start_matches("utm_"))).collect();
        note(tx, thread, wording!("visitor-campaign", tags = tags.join(", ").as_str())).await?;
    }
    let Some(words) = &lead.consent_text else { return Ok(()) };
    let address = (!strangers::owns_contact(tx, thread).await?).then_some(thread.address.as_str());
    Consent::record(tx, &thread.account_id, &thread.contact_id, address, words).await?;
    note(tx, thread, wording!("visitor-consent", words = words.as_str())).await
}
