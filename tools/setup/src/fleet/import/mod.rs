//! Creating many accounts from a spreadsheet: all or nothing, and safe to run again.

mod columns;
mod rows;
mod store;

use std::collections::BTreeMap;

use fos_catalog::FieldProblem;
use fos_core::action::{Action, Call, Exposure, Reason, Risk, Spec};
use fos_core::spreadsheet::{Fault, Reading, Source, Table};
use fos_core::{Access, AccountId, App, Error, Result, english, say, spreadsheet};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::plans::Plan;
use crate::state::Blueprint;
use crate::state::profile;

pub use columns::ClientColumn;

// Former paths, kept for other programs.
pub use fos_core::spreadsheet::{ImportedColumn, LARGEST_FILE, MOST_ROWS, file_too_large};

const MOST_LISTED: usize = 200;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ImportAccounts {
    /// A CSV or .xlsx file in base64. `POST /api/v1/imports/accounts` takes it as it is.
    file: String,
    /// What a column holds, by its heading or as "Column C". The others are guessed.
    #[serde(default)]
    columns: BTreeMap<String, ClientColumn>,
    /// Of a text file, such as windows-1252. Left out, it is guessed.
    encoding: Option<String>,
    /// The name of a workbook's sheet. Left out, it is the one with the most known headings.
    sheet: Option<String>,
    /// The row that has the headings, or 0 if there is none.
    header_row: Option<usize>,
    /// Also put the accounts that exist on the plan and blueprint that their rows name.
    #[serde(default)]
    update_existing: bool,
    /// Only say what would happen, and what is wrong.
    #[serde(default)]
    dry_run: bool,
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Report {
    /// In the file's order, less the rows with a fault.
    pub accounts: Vec<ImportedAccount>,
    pub new: usize,
    pub existing: usize,
    /// Of those, how many get another plan or blueprint.
    #[serde(default)]
    pub updated: usize,
    pub columns: Vec<spreadsheet::ImportedColumn>,
    /// The first 200. With any, nothing is imported.
    pub faults: Vec<Fault>,
    pub fault_count: usize,
    /// What was skipped or assumed: the first 200.
    pub notes: Vec<String>,
    #[serde(default)]
    pub source: Source,
}

#[derive(Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ImportedAccount {
    pub row: usize,
    pub name: String,
    /// It was there already. Only a `plan` or `blueprint` that is given here changes.
    pub exists: bool,
    /// In a dry run, only one that exists has it.
    pub id: Option<AccountId>,
    pub email: Option<String>,
    pub plan: Option<String>,
    #[serde(default)]
    pub blueprint: Option<String>,
    pub external_id: Option<String>,
    /// For its business profile.
    pub values: BTreeMap<String, String>,
}

impl Action for ImportAccounts {
    const SPEC: Spec = Spec::new(
        "importAccounts",
        Access::Manager,
        Risk::Confirm,
        "Create the accounts of a CSV or .xlsx file below the active one, all or none. It sends no mail, and skips those that exist.",
    );
    const EXPOSURE: Exposure = Exposure::page("Import clients", Reason::File, "fleet/import");
    type Output = Report;

    fn risk(&self, _: &App) -> Risk {
        if self.dry_run { Risk::Read } else { Risk::Confirm }
    }

    async fn run(self, call: &mut Call) -> Result<Report> {
        let parent = call.scope.account().clone();
        let tier = parent.tier.below().ok_or_else(|| Error::forbidden(say!("a-client-cannot-have-accounts")))?;
        fos_core::quota::refuse_unpaid(call.store.read().await?, &parent.id, fos_core::say!("import-a-file-phrase"))
            .await?;
        let country = profile::values_of(call.store.read().await?, &parent).await?.remove("country");
        call.store.close();
        let reading = Reading::new(self.encoding, self.sheet, self.header_row, !self.columns.is_empty(), country);
        let table = Table::open(&self.file, reading, columns::WANTED, columns::score).await?;
        let mut kinds = columns::kinds(&table, table.chosen(&self.columns)?);
        // Writing holds the parent, so of two imports at once, the second finds the first one's accounts.
        let tx = if self.dry_run { call.store.read().await? } else { call.store.write().await? };
        let plans = Plan::owned_by(tx, &parent.id).await?;
        let blueprints = Blueprint::owned_by(tx, &parent.id).await?;
        // Where there are none, a column of that name is someone's own.
        kinds
            .iter_mut()
            .filter(|kind| **kind == ClientColumn::Blueprint && blueprints.is_empty())
            .for_each(|kind| *kind = ClientColumn::Other);
        let mut report = rows::read(table, &kinds, (&plans, &blueprints));
        store::mark_existing(tx, &parent.id, &mut report).await?;
        store::keep_changes(tx, &parent.id, &plans, self.update_existing, &mut report).await?;
        report.fault_count = report.faults.len();
        report.faults.truncate(MOST_LISTED);
        report.notes.truncate(MOST_LISTED);
        if self.dry_run {
            call.audit(english!(
                "dry-run-new",
                report = report.new,
                faults = say!("count-fault", count = report.fault_count)
            ));
            return Ok(report);
        }
        if report.fault_count > 0 {
            return Err(Error::Invalid(
                report.faults.iter().map(|one| FieldProblem::new(one.place(), &one.message)).collect(),
            ));
        }
        store::create(tx, &parent.id, tier, &mut report).await?;
        store::assign(tx, &parent.id, (&plans, &blueprints), &report).await?;
        call.audit(english!("new-there-already", report = report.new, existing = report.existing));
        Ok(report)
    }
}
