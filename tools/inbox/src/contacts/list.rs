use fos_catalog::phone::{self, Home};
use fos_core::action::{Action, Authors, Call, DrawRows, Exposure, Reader, Risk, Row, Rows, Spec};
use fos_core::storage::Sql;
use fos_core::{Access, Result, paging, sql, text, wording};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::ContactNote;
use crate::customers::agreement::{self, Consent};
use crate::records::{Contact, contact_addresses, typed};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ListContacts {
    /// Parts of a name, an email address or a phone number.
    search: Option<String>,
    tag: Option<String>,
    /// Only those who share a number or an email address with another contact.
    #[serde(default)]
    look_alikes: bool,
    /// Only those who share one with this contact.
    look_alikes_of: Option<String>,
    cursor: Option<String>,
    limit: Option<usize>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Contacts {
    pub contacts: Vec<Contact>,
    pub next_cursor: Option<String>,
}

impl Contacts {
    fn draw(self, reader: &Reader<'_>) -> Rows {
        let rows = self.contacts.into_iter().map(|contact| {
            let row = Row::new(contact.name, reader.path(&format!("contacts/{}", contact.id)));
            contact.phone.into_iter().chain(contact.email).fold(row, Row::with)
        });
        let title = reader.locale.say(&wording!("rows-contacts"));
        Rows::new(title, rows, self.next_cursor.is_some(), reader.path("contacts"))
    }
}

impl Action for ListContacts {
    const SPEC: Spec = Spec::new(
        "listContacts",
        Access::Member,
        Risk::Read,
        "Find contacts by name, email address, phone number or tag, or those that look like duplicates.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Find contacts", Authors::Others);
    const ROWS: Option<DrawRows<Contacts>> = Some(Contacts::draw);
    type Output = Contacts;

    async fn run(self, call: &mut Call) -> Result<Contacts> {
        let size = paging::size(self.limit)?;
        let after = self.cursor.as_deref().map(paging::read_name_cursor).transpose()?;
        let (tx, account) = (call.store.read().await?, call.scope.account_id());
        let search = match self.search.as_deref().filter(|search| !search.trim().is_empty()) {
            Some(search) => Some(matching(search, typed::home(tx, account).await?)?),
            None => None,
        };
        let query = sql!("SELECT * FROM contacts WHERE account_id = $1", account)
            .and(search)
            .and(self.look_alikes.then(|| contact_addresses::has_look_alike(account)))
            .and(self.look_alikes_of.as_deref().map(contact_addresses::looks_like))
            .and(self.tag.as_deref().filter(|tag| !tag.trim().is_empty()).map(tagged))
            .and(after.map(|(name, id)| sql!("(name_key, id) > ($1, $2)", name, id)))
            .then(sql!("ORDER BY name_key, id LIMIT $1", size + 1));
        let mut contacts: Vec<Contact> = tx.all(query).await?;
        let next_cursor = paging::cut(&mut contacts, size, |last| paging::name_cursor(&last.name, &last.id));
        Ok(Contacts { contacts, next_cursor })
    }
}

/// Every word, in any order; or the digits of a number, however they are spaced; or a whole number in any form.
fn matching(search: &str, home: Option<Home>) -> Result<Sql> {
    let search = text::fold(&text::name("search", search)?);
    let has = |word: String| sql!(r"(name_key LIKE $1 ESCAPE '\' OR address_words LIKE $1 ESCAPE '\')", word);
    let words = search.split(' ').fold(sql!("((1 = 1"), |all, word| all.and(Some(has(text::contains_pattern(word)))));
    let digits = search.replace([' ', '+', '-', '.', '/', '(', ')'], "");
    let digits = Some(digits.trim_start_matches('0').to_owned())
        .filter(|digits| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()));
    let numbers = digits.into_iter().chain(phone::read(&search, home).ok().map(|number| number.e164));
    let any = numbers
        .fold(words.then(sql!(")")), |any, number| any.then(sql!("OR address_words LIKE $1", format!("%{number}%"))));
    Ok(any.then(sql!(")")))
}

fn tagged(tag: &str) -> Sql {
    let quoted = serde_json::Value::from(text::fold(tag)).to_string();
    sql!("REPLACE(tag_keys, $1, '') <> tag_keys", quoted)
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct GetContact {
    contact_id: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct ContactWithNotes {
    pub contact: Contact,
    /// The latest first.
    pub notes: Vec<ContactNote>,
    /// The latest times that they got in touch on the website.
    #[serde(default)]
    pub leads: Vec<crate::records::Lead>,
    /// Their latest agreement to news and offers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub consent: Option<Consent>,
    /// They have pressed the link in an automatic email.
    #[serde(default, rename = "hasUnsubscribed", skip_serializing_if = "std::ops::Not::not")]
    pub has_unsubscribed: bool,
}

impl Action for GetContact {
    const SPEC: Spec = Spec::new("getContact", Access::Member, Risk::Read, "A contact, and the notes about them.");
    const EXPOSURE: Exposure = Exposure::runs("Open a contact", Authors::Others);
    type Output = ContactWithNotes;

    async fn run(self, call: &mut Call) -> Result<ContactWithNotes> {
        let tx = call.store.read().await?;
        let contact = Contact::find(tx, call.scope.account_id(), &self.contact_id).await?;
        let notes =
            tx.all(sql!("SELECT * FROM contact_notes WHERE contact_id = $1 ORDER BY id DESC", contact.id)).await?;
        let leads =
            tx.all(sql!("SELECT * FROM leads WHERE contact_id = $1 ORDER BY id DESC LIMIT 20", contact.id)).await?;
        let consent = Consent::all_of(tx, &contact.id).await?.into_iter().next();
        Ok(ContactWithNotes {
            has_unsubscribed: agreement::has_unsubscribed(tx, &contact).await?,
            contact,
            notes,
            leads,
            consent,
        })
    }
}
