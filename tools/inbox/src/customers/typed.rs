//! Who a stranger says that they are.

use fos_catalog::{EventKind, phone};
use fos_core::language::{Locale, Wording};
use fos_core::signals::Signal;
use fos_core::storage::Tx;
use fos_core::{AccountId, Error, Result, text, wording};
use serde::Deserialize;

use super::strangers;
use crate::records::typed::home;
use crate::records::{Contact, Event, Message, Thread};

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
    pub number: Option<phone::Number>,
    /// A number that cannot be read is kept as it is, since a person may know how to dial it.
    pub phone: Option<String>,
    /// What the team calls a number that could not be read.
    typed_phone_label: String,
}

/// One line of what a visitor typed, or `None` if nothing is left of it.
pub(crate) fn line(typed: &str) -> Option<String> {
    Some(typed.replace(char::is_control, " ").split_whitespace().collect::<Vec<_>>().join(" "))
        .filter(|line| !line.is_empty())
}

impl Stranger {
    /// Refuses one who cannot be reached.
    pub async fn read(tx: &mut Tx, account: &AccountId, locale: &Locale, typed: &Typed) -> Result<Self> {
        if line(&typed.email).is_none() && line(&typed.phone).is_none() {
            return Err(Error::invalid("email", locale.say(&wording!("site-no-address"))));
        }
        Self::read_any(tx, account, locale, typed).await
    }

    /// As [`Stranger::read`], where they may have given no address yet.
    pub async fn read_any(tx: &mut Tx, account: &AccountId, locale: &Locale, typed: &Typed) -> Result<Self> {
        let invalid = |field: &str, wording: Wording| Error::invalid(field, locale.say(&wording));
        let name = line(&typed.name);
        if name.as_ref().is_some_and(|name| name.chars().count() > text::NAME_LIMIT) {
            return Err(invalid("name", wording!("site-too-long", most = text::NAME_LIMIT as i64)));
        }
        // With no dot in its domain, it is a slip such as "gmailcom".
        let read = |email: String| {
            text::email("email", &email)
                .ok()
                .filter(|it| it.rsplit('@').next().is_some_and(|domain| domain.contains('.')))
        };
        let email = line(&typed.email)
            .map(|email| read(email).ok_or_else(|| invalid("email", wording!("site-bad-email"))))
            .transpose()?;
        let (typed_phone, home) = (line(&typed.phone), home(tx, account).await?);
        let is_number = |typed: &String| typed.len() <= 40 && typed.chars().filter(|c| c.is_numeric()).count() >= 6;
        if email.is_none() && typed_phone.as_ref().is_some_and(|typed| !is_number(typed)) {
            return Err(invalid("phone", wording!("site-bad-phone")));
        }
        let number = typed_phone.as_ref().and_then(|typed| phone::read(typed, home).ok());
        let typed_phone_label = Locale::in_business(tx, account, &[]).await?.say(&wording!("phone-as-typed"));
        Ok(Self {
            name,
            email,
            number,
            typed_phone_label,
            phone: typed_phone.map(|typed| typed.chars().take(60).collect()),
        })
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
            contact.extra.insert(self.typed_phone_label.clone(), typed.clone());
        }
        if !contact.ensure_name() {
            contact.name = self.phone.clone().unwrap_or_default();
        }
    }

    /// In a chat. The team always sees what was typed. The contact takes it only while it is the visitor's own.
    pub async fn introduce(&self, tx: &mut Tx, thread: &Thread) -> Result<()> {
        let mut contact = Contact::find(tx, &thread.account_id, &thread.contact_id).await?;
        let before = contact.clone();
        self.write_into(&mut contact);
        if contact == before {
            return Ok(());
        }
        if strangers::owns_contact(tx, thread).await? {
            contact.save(tx).await?;
            Event::in_thread(EventKind::ContactAdded, thread, &contact.id).record(tx).await?;
        }
        tx.signal(Signal::Visitor(thread.address.clone()));
        let line = wording!("visitor-details", details = self.describe().as_str());
        Message::event(tx, thread, line).append(tx, thread).await.map(drop)
    }
}
