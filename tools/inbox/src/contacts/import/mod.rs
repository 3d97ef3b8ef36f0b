//! Contacts from a spreadsheet or an address book: all or nothing, and safe to run again.

mod book;
mod columns;
mod headings;
mod row;
mod values;

use std::collections::BTreeMap;

use fos_catalog::FieldProblem;
use fos_catalog::phone::Home;
use fos_core::action::{Action, Call, Exposure, Reason, Risk, Spec};
use fos_core::spreadsheet::{Fault, ImportedColumn, Reading, Source, Table};
use fos_core::{Access, App, Error, Result, english, say};
use fos_setup::state::profile;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use self::book::Book;
use self::row::{Entry, Reader, Remark};
use crate::records::{Contact, typed};

pub use columns::ContactColumn;

const MOST_LISTED: usize = 200;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ImportContacts {
    /// A CSV, .xlsx or vCard file in base64.
    file: String,
    /// What a column holds, by its heading or as "Column C". The others are guessed.
    #[serde(default)]
    columns: BTreeMap<String, ContactColumn>,
    /// Of a text file, such as windows-1252. Left out, it is guessed.
    encoding: Option<String>,
    /// The name of a workbook's sheet. Left out, it is the one with the most known headings.
    sheet: Option<String>,
    /// The row that has the headings, or 0 if there is none.
    header_row: Option<usize>,
    /// For phone numbers that have none, such as +1 or +44. Left empty, it is that of the business's country.
    #[schemars(title = "Country calling code")]
    calling_code: Option<String>,
    /// A phone number, email address or time zone that cannot be read goes among the contact's other details.
    #[serde(default)]
    #[schemars(title = "Set aside what cannot be read")]
    keep_unreadable: bool,
    /// Only say what would happen, and what is wrong.
    #[serde(default)]
    dry_run: bool,
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ContactsReport {
    /// The first 200 that have no fault.
    pub rows: Vec<ImportedContact>,
    pub new: usize,
    pub updated: usize,
    pub unchanged: usize,
    pub columns: Vec<ImportedColumn>,
    /// The first 200. With any, nothing is imported.
    pub faults: Vec<Fault>,
    pub fault_count: usize,
    /// What was skipped or assumed.
    pub notes: Vec<String>,
    #[serde(default)]
    pub source: Source,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct ImportedContact {
    pub row: usize,
    pub outcome: RowOutcome,
    /// As it is after this row. In a dry run, a new one's id is not kept.
    pub contact: Contact,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum RowOutcome {
    New,
    /// It adds to a contact that exists, or to that of an earlier row.
    Updated,
    Unchanged,
}

impl Action for ImportContacts {
    const SPEC: Spec = Spec::new(
        "importContacts",
        Access::Admin,
        Risk::Write,
        "Add the contacts of a CSV, .xlsx or vCard file, all or none. One that exists gains what it lacks, and loses nothing.",
    );
    const EXPOSURE: Exposure = Exposure::page("Import contacts", Reason::File, "contacts/import");
    type Output = ContactsReport;

    fn risk(&self, _: &App) -> Risk {
        if self.dry_run { Risk::Read } else { Risk::Write }
    }

    async fn run(self, call: &mut Call) -> Result<ContactsReport> {
        let (account, now) = (call.scope.account_id().clone(), call.app.now());
        fos_core::quota::refuse_unpaid(call.store.read().await?, &account, fos_core::say!("import-a-file-phrase"))
            .await?;
        let home = match self.calling_code.as_deref().filter(|code| !code.trim().is_empty()) {
            Some(code) => Some(typed::home_of_code(code)?),
            None => typed::home(call.store.read().await?, &account).await?,
        };
        let country = profile::values_of(call.store.read().await?, call.scope.account()).await?.remove("country");
        call.store.close();
        let reading =
            Reading::new(self.encoding.clone(), self.sheet.clone(), self.header_row, !self.columns.is_empty(), country);
        let table = Table::open(&self.file, reading, columns::WANTED, columns::score).await?;
        let fields = columns::fields(&table, &table.chosen(&self.columns)?, home);
        let headings = table.columns.iter().map(|column| column.heading.clone());
        let columns: Vec<_> = headings.zip(fields).collect();
        let mut report = ContactsReport::default();
        let entries = self.read(table, &columns, home, &mut report, || Contact::made_at(now, &account, ""));
        report.faults.sort_by_key(|fault| fault.row);
        report.fault_count = report.faults.len();
        report.faults.truncate(MOST_LISTED);
        if !self.dry_run && report.fault_count > 0 {
            return Err(Error::Invalid(
                report.faults.iter().map(|one| FieldProblem::new(one.place(), &one.message)).collect(),
            ));
        }
        // Writing holds the account, so of two imports at once, the second finds the first one's contacts.
        let tx = if self.dry_run { call.store.read().await? } else { call.store.write().await? };
        let ids = columns.into_iter().filter(|(_, field)| *field == ContactColumn::Id).map(|(heading, _)| heading);
        let id_labels = ids.collect();
        let mut book = Book::new(Contact::all(tx, &account).await?, &entries, id_labels);
        for entry in entries {
            report.add(book.add(entry));
        }
        if !self.dry_run {
            Contact::save_all(tx, &book.changed().collect::<Vec<_>>()).await?;
        }
        let done =
            english!("new-updated-unchanged", new = report.new, updated = report.updated, unchanged = report.unchanged);
        call.audit(if self.dry_run { english!("dry-run-of", thing = done) } else { done });
        Ok(report)
    }
}

impl ImportContacts {
    fn read(
        &self,
        table: Table,
        columns: &[(String, ContactColumn)],
        home: Option<Home>,
        report: &mut ContactsReport,
        blank: impl Fn() -> Contact,
    ) -> Vec<Entry> {
        let fields: Vec<_> = columns.iter().map(|(_, field)| *field).collect();
        let described = fields
            .iter()
            .enumerate()
            .map(|(at, field)| table.describe(at, field, fos_core::translate(field.describe())));
        report.columns = described.collect();
        let unclear = columns::fault(&table, &fields);
        let (gaps, keeps_order) = (columns::gaps(&table, &fields), columns::is_own_export(&table));
        (report.faults, report.notes, report.source) = (table.faults, table.notes, table.source);
        // A fault that stopped the reading, or one of the whole file, is the cause of any other.
        if fields.is_empty() || report.faults.iter().any(|fault| fault.row.is_none()) {
            return Vec::new();
        }
        if let Some(fault) = unclear {
            report.faults.push(fault);
            return Vec::new();
        }
        report.notes.extend(gaps);
        // A phone's own address book holds short codes, and has no cell in which to correct one.
        let is_vcard = report.source.header_row.is_none();
        let keep_unreadable = self.keep_unreadable || is_vcard && home.is_some();
        let reader = Reader { columns, home, keep_unreadable, keeps_order };
        let mut entries = Vec::new();
        for row in &table.rows {
            match reader.read(blank(), row) {
                Ok(entry) => entries.push(entry),
                Err(faults) => report.faults.extend(faults),
            }
        }
        report.note(&entries);
        if !keep_unreadable && report.faults.iter().any(|fault| fault.column.is_some()) {
            report.notes.push(say!("to-import-without-correcting-the-file").to_owned());
        }
        entries.retain(|entry| !entry.is_skipped());
        if entries.is_empty() && report.faults.is_empty() {
            report.faults.push(Fault::of_file(say!("no-row-has-a-name")));
        }
        entries
    }
}

impl ContactsReport {
    fn add(&mut self, row: ImportedContact) {
        *match row.outcome {
            RowOutcome::New => &mut self.new,
            RowOutcome::Updated => &mut self.updated,
            RowOutcome::Unchanged => &mut self.unchanged,
        } += 1;
        if self.rows.len() < MOST_LISTED {
            self.rows.push(row);
        }
    }

    fn note(&mut self, entries: &[Entry]) {
        for (remark, what) in Remark::WORDS {
            let mut entries = entries.iter().filter(|entry| entry.remarks.contains(&remark));
            if let Some(first) = entries.next() {
                let rows = say!("count-row", count = 1 + entries.count());
                self.notes.push(say!(
                    "what-rows-from-row-row",
                    what = fos_core::translate(what),
                    rows,
                    row = first.row
                ));
            }
        }
    }
}
