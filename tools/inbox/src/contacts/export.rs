use std::collections::BTreeSet;
use std::fs::File;
use std::io::{BufWriter, Write};

use anyhow::Context;
use fos_core::action::{Action, Call, Download, Exposure, InJson, Reason, Risk, Spec};
use fos_core::{Access, Result, files, spreadsheet, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::records::Contact;

const UNWRITTEN: &str = "could not write an export";
const COLUMNS: [&str; 10] = [
    "Name",
    "Email",
    "Phone",
    "Time zone",
    "Tags",
    "Do not disturb",
    "Record id",
    "Other emails",
    "Other phones",
    "Language code",
];

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ExportContacts {}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct ContactsFile {
    pub csv: String,
}

impl Action for ExportContacts {
    const SPEC: Spec = Spec::new(
        "exportContacts",
        Access::Admin,
        Risk::Read,
        "The active account's contacts as a CSV file, which is safe to open in a spreadsheet.",
    );
    const EXPOSURE: Exposure = Exposure::page("Export the contacts", Reason::File, "contacts");
    type Output = ContactsFile;

    const IS_DOWNLOAD: bool = true;

    async fn run(self, call: &mut Call) -> Result<ContactsFile> {
        self.download(call).await?.collect().await
    }

    async fn download(self, call: &mut Call) -> Result<Download> {
        let query = sql!("SELECT * FROM contacts WHERE account_id = $1 ORDER BY name_key, id", call.scope.account_id());
        let tx = call.store.read().await?;
        let labels = tx.fold(query.clone(), BTreeSet::new(), |labels, contact: Contact| {
            labels.extend(contact.other_details().map(|(label, _)| label.clone()));
            Ok(())
        });
        let mut sheet = Sheet { labels: labels.await?, file: BufWriter::new(files::scratch()?), contacts: 0 };
        let headings: Vec<&str> = COLUMNS.into_iter().chain(sheet.labels.iter().map(String::as_str)).collect();
        sheet.write(&spreadsheet::heading(&headings)?)?;
        let Sheet { file, contacts, .. } = tx.fold(query, sheet, Sheet::add).await?;
        call.store.close();
        call.audit(fos_core::english!("exported-contacts", count = contacts));
        let (size, content) = files::read_back(file.into_inner().context(UNWRITTEN)?.into()).await?;
        Ok(Download::new(spreadsheet::MEDIA_TYPE, Some(size), content, InJson::Text("csv")))
    }
}

struct Sheet {
    /// Of the contacts' other details, each of which gets a column.
    labels: BTreeSet<String>,
    file: BufWriter<File>,
    contacts: usize,
}

impl Sheet {
    fn add(&mut self, contact: Contact) -> Result<()> {
        let extra = self.labels.iter().map(|label| contact.extra.get(label).cloned().unwrap_or_default());
        self.contacts += 1;
        self.write(&spreadsheet::rows([cells(&contact).into_iter().chain(extra)])?)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        Ok(self.file.write_all(bytes).context(UNWRITTEN)?)
    }
}

fn cells(contact: &Contact) -> [String; COLUMNS.len()] {
    [
        contact.name.clone(),
        contact.email.clone().unwrap_or_default(),
        contact.phone.clone().unwrap_or_default(),
        contact.time_zone.clone().unwrap_or_default(),
        contact.tags.join(", "),
        if contact.do_not_disturb { "yes" } else { "no" }.to_owned(),
        contact.id.clone(),
        contact.other_emails.join("; "),
        contact.other_phones.join("; "),
        contact.language.clone().unwrap_or_default(),
    ]
}
