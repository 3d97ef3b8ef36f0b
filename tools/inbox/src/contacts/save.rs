use fos_catalog::EventKind;
use fos_catalog::phone::{self, Home};
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::{Access, Error, Result, say, text};
use fos_setup::state::profile;
use schemars::JsonSchema;
use serde::Deserialize;

use super::announce_threads;
use crate::records::contact_addresses::MOST_ADDRESSES;
use crate::records::{Contact, Event, typed};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SaveContact {
    /// Left out for a new contact.
    id: Option<String>,
    name: Option<String>,
    #[schemars(extend("format" = "email"))]
    email: Option<String>,
    /// Such as +1 555 010 0123. A number in your business's own country needs no calling code.
    phone: Option<String>,
    other_emails: Option<Vec<String>>,
    other_phones: Option<Vec<String>>,
    /// Such as Europe/London.
    time_zone: Option<String>,
    /// Such as en or pt-BR. Left empty, they get your business's language.
    language: Option<String>,
    tags: Option<Vec<String>>,
    /// It blocks every message, staff's replies too, so send any last one first.
    do_not_disturb: Option<bool>,
    /// Values to set among the other details. An empty one is removed.
    #[serde(default)]
    extra: std::collections::BTreeMap<String, String>,
}

impl Action for SaveContact {
    const SPEC: Spec = Spec::new(
        "saveContact",
        Access::Member,
        Risk::Write,
        "Create or change a contact. A field that is left out keeps its value, and an empty one is cleared.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Save a contact", Authors::Others);
    type Output = Contact;

    /// Lifting do-not-disturb lets messages reach someone who asked for none.
    async fn needs_approval(&self, _: &mut Call) -> Result<bool> {
        Ok(self.id.is_some() && self.do_not_disturb == Some(false))
    }

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let title = if self.id.is_some() { say!("change-a-contact") } else { say!("add-a-contact") };
        Ok(Preview { title: title.to_owned(), ..call.plain_preview().await? })
    }

    async fn run(self, call: &mut Call) -> Result<Contact> {
        let (tx, account) = (call.store.write().await?, call.scope.account_id());
        let mut contact = match &self.id {
            Some(id) => Contact::find(tx, account, id).await?,
            None => Contact::new(tx, account, ""),
        };
        let is_new = self.id.is_none();
        self.apply(&mut contact, typed::home(tx, account).await?)?;
        contact.save(tx).await?;
        crate::customers::strangers::vouch_for(tx, &contact).await?;
        if is_new {
            Event::new(EventKind::ContactAdded, account, &contact.id, &contact.id).record(tx).await?;
        }
        announce_threads(tx, &contact).await?;
        call.audit(&contact.id);
        Ok(contact)
    }
}

impl SaveContact {
    fn apply(self, contact: &mut Contact, home: Option<Home>) -> Result<()> {
        if let Some(name) = self.name.filter(|name| *name != contact.name) {
            contact.name = unless_empty(&name, |name| text::name("name", name))?.unwrap_or_default();
        } else if !contact.is_named() {
            // It goes by its address, which may be about to change.
            contact.name.clear();
        }
        // What only repeats an address must not outlive it.
        let details = contact.other_details().map(|(label, value)| (label.clone(), value.clone())).collect();
        let noted = std::mem::replace(&mut contact.extra, details);
        set_emails(contact, self.email, self.other_emails)?;
        set_phones(contact, self.phone, self.other_phones, home)?;
        for (label, value) in noted {
            if contact.emails().chain(contact.phones()).any(|address| *address == value) {
                contact.extra.insert(label, value);
            }
        }
        if let Some(zone) = self.time_zone {
            contact.time_zone = profile::clean("timeZone", &zone)?;
        }
        if let Some(typed) = self.language {
            contact.language = fos_core::language::choice(&typed)?;
        }
        if let Some(tags) = self.tags {
            contact.tags.clear();
            tags.iter().try_for_each(|tag| typed::add_tags(&mut contact.tags, tag))?;
        }
        contact.do_not_disturb = self.do_not_disturb.unwrap_or(contact.do_not_disturb);
        for (label, value) in self.extra {
            match unless_empty(&value, |value| text::prose("extra", value, super::TEXT_LIMIT))? {
                Some(value) => contact.extra.insert(text::name("extra", &label)?, value),
                None => contact.extra.remove(&label),
            };
        }
        if contact.ensure_name() { Ok(()) } else { Err(Error::invalid("name", say!("give-a-name-an-email"))) }
    }
}

fn set_emails(contact: &mut Contact, main: Option<String>, others: Option<Vec<String>>) -> Result<()> {
    let (stored, stored_others) = (contact.email.take(), std::mem::take(&mut contact.other_emails));
    for (field, typed) in addresses(("email", main.or(stored)), ("otherEmails", others), stored_others)? {
        contact.add_email(text::email(field, &typed)?);
    }
    Ok(())
}

/// A number that the contact has already is not read again, so that it never blocks another change.
fn set_phones(
    contact: &mut Contact,
    main: Option<String>,
    others: Option<Vec<String>>,
    home: Option<Home>,
) -> Result<()> {
    let known: Vec<String> = contact.phones().cloned().collect();
    let (stored, stored_others) = (contact.phone.take(), std::mem::take(&mut contact.other_phones));
    for (field, typed) in addresses(("phone", main.or(stored)), ("otherPhones", others), stored_others)? {
        if known.contains(&typed) {
            contact.add_phone(typed);
        } else {
            contact.add_number(phone::read(&typed, home).map_err(|why| Error::invalid(field, why.to_string()))?);
        }
    }
    Ok(())
}

/// The main address and then the others, each with its field. With no main one, the next takes its place.
fn addresses(
    (main_field, main): (&'static str, Option<String>),
    (field, others): (&'static str, Option<Vec<String>>),
    stored: Vec<String>,
) -> Result<Vec<(&'static str, String)>> {
    if others.as_ref().is_some_and(|others| others.len() >= MOST_ADDRESSES && others.len() > stored.len()) {
        return Err(Error::invalid(field, say!("keep-to-in-all", most = MOST_ADDRESSES)));
    }
    let others = others.unwrap_or(stored).into_iter().map(|other| (field, other));
    Ok(main
        .map(|main| (main_field, main))
        .into_iter()
        .chain(others)
        .filter(|(_, typed)| !typed.trim().is_empty())
        .collect())
}

fn unless_empty(typed: &str, read: impl Fn(&str) -> Result<String>) -> Result<Option<String>> {
    (!typed.trim().is_empty()).then(|| read(typed)).transpose()
}
