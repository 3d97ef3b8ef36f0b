//! Who a visitor says that they are, and the thread that they get.

use fos_catalog::{BuiltIn, phone};
use fos_core::language::Wording;
use fos_core::storage::Tx;
use fos_core::{Result, new_id, text, wording};
use serde::Deserialize;

use super::Site;
use crate::customers::strangers;
use crate::records::{Contact, Lead, Message, Thread, typed};

/// In 24 hours, for one account.
const MOST_NEW_THREADS: usize = 1000;

/// As it was typed.
#[derive(Default, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Typed {
    pub name: String,
    pub email: String,
    pub phone: String,
}

pub(crate) struct Stranger {
    pub name: Option<String>,
    pub email: Option<String>,
    number: Option<phone::Number>,
    /// A number that cannot be read is kept as it is, since a person may know how to dial it.
    pub phone: Option<String>,
}

/// One line of what a visitor typed, or `None` if nothing is left of it.
pub(crate) fn line(typed: &str) -> Option<String> {
    Some(typed.replace(char::is_control, " ").split_whitespace().collect::<Vec<_>>().join(" "))
        .filter(|line| !line.is_empty())
}

impl Stranger {
    /// Refuses one who cannot be reached.
    pub async fn read(tx: &mut Tx, site: &Site, typed: &Typed) -> Result<Self> {
        let name = line(&typed.name);
        if name.as_ref().is_some_and(|name| name.chars().count() > text::NAME_LIMIT) {
            return Err(site.invalid("name", wording!("site-too-long", most = text::NAME_LIMIT as i64)));
        }
        // With no dot in its domain, it is a slip such as "gmailcom".
        let read = |email: String| {
            text::email("email", &email)
                .ok()
                .filter(|it| it.rsplit('@').next().is_some_and(|domain| domain.contains('.')))
        };
        let email = line(&typed.email)
            .map(|email| read(email).ok_or_else(|| site.invalid("email", wording!("site-bad-email"))))
            .transpose()?;
        let (typed_phone, home) = (line(&typed.phone), typed::home(tx, site.id()).await?);
        let is_number = |typed: &String| typed.len() <= 40 && typed.chars().filter(|c| c.is_numeric()).count() >= 6;
        match (&email, &typed_phone) {
            (None, None) => return Err(site.invalid("email", wording!("site-no-address"))),
            (None, Some(typed)) if !is_number(typed) => return Err(site.invalid("phone", wording!("site-bad-phone"))),
            _ => {}
        }
        let number = typed_phone.as_ref().and_then(|typed| phone::read(typed, home).ok());
        Ok(Self { name, email, number, phone: typed_phone.map(|typed| typed.chars().take(60).collect()) })
    }

    /// "Ana Silva, ana@example.com, 07700 900123"
    pub fn describe(&self) -> String {
        [&self.name, &self.email, &self.phone].into_iter().flatten().cloned().collect::<Vec<_>>().join(", ")
    }

    /// Only for a contact that is the visitor's own.
    pub fn write_into(&self, contact: &mut Contact) {
        if let Some(name) = &self.name {
            contact.name.clone_from(name);
        }
        contact.email = self.email.clone().or(contact.email.take());
        if let Some(number) = &self.number {
            contact.phone = None;
            contact.add_number(number.clone());
        } else if let Some(typed) = &self.phone {
            contact.extra.insert("Phone, as typed".to_owned(), typed.clone());
        }
        if !contact.ensure_name() {
            contact.name = self.phone.clone().unwrap_or_default();
        }
    }

    /// The thread of someone who filled in a form. No browser can read it, and its replies go only to its own address,
    /// so it may belong to a contact who was there before. `fill` adds to a new one. Hold the account's lock.
    pub async fn thread(&self, tx: &mut Tx, site: &Site, fill: impl FnOnce(&mut Contact)) -> Result<Thread> {
        let (account, channel) = (site.id(), if site.has_chat { BuiltIn::Website } else { BuiltIn::Booking }.slug());
        let number = self.number.as_ref().map(|number| number.e164.clone());
        let address = self
            .email
            .clone()
            .or(number.clone())
            .or(self.phone.as_ref().map(|typed| typed.replace(|c: char| !c.is_numeric(), "")));
        let address = address.unwrap_or_else(|| new_id("led"));
        if let Some(thread) = Thread::at(tx, account, channel, &address).await? {
            return Ok(thread);
        }
        count_thread(tx, site).await?;
        // Never by a number beside another address, or the customer's replies would go to the stranger.
        let known = match (&self.email, number) {
            (Some(email), _) => Contact::by_email(tx, account, email).await?,
            (None, Some(number)) => Contact::by_phone(tx, account, &number).await?,
            (None, None) => None,
        };
        let Some(contact) = known else {
            let mut contact = Contact::new(tx, account, "");
            self.write_into(&mut contact);
            fill(&mut contact);
            strangers::save_new(tx, &contact).await?;
            return Thread::begin(tx, &contact, channel, &address).await;
        };
        let thread = Thread::begin(tx, &contact, channel, &address).await?;
        note(tx, &thread, wording!("visitor-known")).await.map(|()| thread)
    }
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
    match &lead.consent_text {
        Some(words) => note(tx, thread, wording!("visitor-consent", words = words.as_str())).await,
        None => Ok(()),
    }
}
