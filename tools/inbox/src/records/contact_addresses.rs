//! A contact's numbers, email addresses and providers' ids, and finding a contact by one.

use std::collections::BTreeSet;

use fos_catalog::phone::{self, Number};
use fos_core::storage::{Sql, Tx};
use fos_core::{AccountId, Result, sql, text};

use super::Contact;

/// How many numbers can be typed for one contact, and how many email addresses.
pub const MOST_ADDRESSES: usize = 50;
const ROWS_A_STATEMENT: usize = 32;

impl Contact {
    /// The main one first.
    pub fn phones(&self) -> impl Iterator<Item = &String> {
        self.phone.iter().chain(&self.other_phones)
    }

    /// The main one first.
    pub fn emails(&self) -> impl Iterator<Item = &String> {
        self.email.iter().chain(&self.other_emails)
    }

    /// In any of its forms.
    pub fn has_phone(&self, number: &str) -> bool {
        let key = phone::key(number);
        self.phones().any(|own| phone::key(own) == key)
    }

    /// The first becomes the main one. False if the contact has it already.
    pub fn add_phone(&mut self, number: String) -> bool {
        let is_new = !self.has_phone(&number);
        if is_new {
            add(&mut self.phone, &mut self.other_phones, number);
        }
        is_new
    }

    /// As [`Contact::add_phone`]. An extension goes among the other details, with its number.
    pub fn add_number(&mut self, number: Number) -> bool {
        if let Some(extension) = &number.extension {
            self.keep("Extension", format!("{} ext. {extension}", number.e164));
        }
        self.add_phone(number.e164)
    }

    /// The first becomes the main one. False if the contact has it already.
    pub fn add_email(&mut self, address: String) -> bool {
        let is_new = !self.emails().any(|own| *own == address);
        if is_new {
            add(&mut self.email, &mut self.other_emails, address);
        }
        is_new
    }

    /// False if the contact has it already.
    pub fn add_provider_id(&mut self, channel: &str, id: &str) -> bool {
        let id = provider_id(channel, id);
        let is_new = !self.provider_ids.contains(&id);
        self.provider_ids.extend(is_new.then_some(id));
        is_new
    }

    /// What is the same in two records of one person: each number's key, and each email address.
    pub fn address_keys(&self) -> impl Iterator<Item = String> {
        self.phones().map(|number| phone::key(number)).chain(self.emails().cloned())
    }

    /// By any of its numbers, in any form. Of several, the one whose main number is written so, and else the oldest.
    /// One that a visitor made comes last.
    pub async fn by_phone(tx: &mut Tx, account: &AccountId, phone: &str) -> Result<Option<Self>> {
        let exact =
            sql!("SELECT * FROM contacts WHERE account_id = $1 AND phone = $2 AND is_unproved = 0", account, phone);
        match tx.optional(exact.then(sql!("ORDER BY id LIMIT 1"))).await? {
            Some(contact) => Ok(Some(contact)),
            None => Self::by_key(tx, account, &phone::key(phone)).await,
        }
    }

    pub async fn by_email(tx: &mut Tx, account: &AccountId, email: &str) -> Result<Option<Self>> {
        Self::by_key(tx, account, &text::search_key(email)).await
    }

    pub async fn by_provider_id(tx: &mut Tx, account: &AccountId, channel: &str, id: &str) -> Result<Option<Self>> {
        Self::by_key(tx, account, &provider_id(channel, id)).await
    }

    async fn by_key(tx: &mut Tx, account: &AccountId, key: &str) -> Result<Option<Self>> {
        let query = sql!(
            "SELECT * FROM contacts WHERE id =
                 (SELECT a.contact_id FROM contact_addresses a WHERE a.account_id = $1 AND a.address = $2
                  ORDER BY (SELECT is_unproved FROM contacts WHERE id = a.contact_id), a.contact_id LIMIT 1)",
            account,
            key
        );
        tx.optional(query).await
    }

    /// Whether they have asked to be left alone, in this record or in a duplicate that nobody has merged yet. People
    /// do share a number, so a duplicate is one with the same name, or with the number in another form.
    pub async fn is_undisturbed(&self, tx: &mut Tx) -> Result<bool> {
        if self.do_not_disturb {
            return Ok(true);
        }
        let marked = sql!("SELECT * FROM contacts WHERE do_not_disturb = 1 AND").then(looks_like(&self.id));
        let is_duplicate = |other: &Self| {
            let is_other_form = |number: &String| self.has_phone(number) && !self.phones().any(|own| own == number);
            text::fold(&other.name) == text::fold(&self.name) || other.phones().any(is_other_form)
        };
        let marked: Vec<Self> = tx.all(marked).await?;
        // A visitor could type any name beside the address.
        let is_unproved = sql!("SELECT 1 FROM contacts WHERE id = $1 AND is_unproved = 1", self.id);
        Ok(marked.iter().any(is_duplicate) || !marked.is_empty() && tx.exists(is_unproved).await?)
    }

    /// Every form of every address, for a search by part of one.
    pub(crate) fn address_words(&self) -> String {
        let emails = self.emails().map(|email| text::fold(email));
        emails.chain(self.phones().flat_map(|number| phone::forms(number))).collect::<Vec<_>>().join(" ")
    }

    pub(super) async fn index_addresses(tx: &mut Tx, contacts: &[&Self]) -> Result<()> {
        let ids = Sql::list(contacts.iter().map(|contact| &contact.id));
        tx.execute(sql!("DELETE FROM contact_addresses WHERE contact_id IN").then(ids)).await?;
        let mut rows = Vec::new();
        for contact in contacts {
            let keys: BTreeSet<String> = contact.address_keys().chain(contact.provider_ids.iter().cloned()).collect();
            rows.extend(keys.iter().map(|key| sql!("($1, $2, $3)", contact.id, contact.account_id, key)));
        }
        for chunk in rows.chunks(ROWS_A_STATEMENT) {
            let insert = sql!("INSERT INTO contact_addresses (contact_id, account_id, address) VALUES");
            tx.execute(insert.then(Sql::rows(chunk.iter().cloned()))).await?;
        }
        Ok(())
    }
}

fn add(main: &mut Option<String>, others: &mut Vec<String>, address: String) {
    match main {
        Some(_) => others.push(address),
        None => *main = Some(address),
    }
}

fn provider_id(channel: &str, id: &str) -> String {
    format!("{channel}:{id}")
}

/// The condition that a row of `contacts` shares an address with this one.
pub(crate) fn looks_like(contact_id: &str) -> Sql {
    sql!(
        "id IN (SELECT other.contact_id FROM contact_addresses own JOIN contact_addresses other
             ON other.account_id = own.account_id AND other.address = own.address
             WHERE own.contact_id = $1 AND other.contact_id <> $1)",
        contact_id
    )
}

/// The condition that a row of `contacts` shares an address with any other.
pub(crate) fn has_look_alike(account: &AccountId) -> Sql {
    sql!(
        "id IN (SELECT contact_id FROM contact_addresses WHERE account_id = $1 AND address IN
             (SELECT address FROM contact_addresses WHERE account_id = $1 GROUP BY address HAVING COUNT(*) > 1))",
        account
    )
}
