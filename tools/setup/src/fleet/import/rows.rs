//! From a file's rows to the accounts that they describe.

use std::collections::HashMap;

use fos_core::spreadsheet::{Fault, Row, Table, damage, is_blank, is_error, is_total, split_emails, whole_number};
use fos_core::{Error, Result, say, text};

use super::columns::{self, ClientColumn, Field};
use super::{ImportedAccount, Report};
use crate::plans::Plan;
use crate::state::Blueprint;
use crate::state::profile;

const MOST_VALUES: usize = 50;

pub(super) fn read(table: Table, kinds: &[ClientColumn], (plans, blueprints): (&[Plan], &[Blueprint])) -> Report {
    let fields: Vec<_> = kinds.iter().zip(&table.columns).map(|(kind, column)| kind.field(&column.heading)).collect();
    let columns =
        fields.iter().enumerate().map(|(at, field)| table.describe(at, kinds[at], field.describe())).collect();
    let (unclear, left_out) = (columns::faults(&table, &fields), columns::left_out(&table, &fields));
    let Table { source, rows, faults, notes, .. } = table;
    let mut report = Report { columns, faults, notes, source, ..Report::default() };
    report.notes.extend(left_out);
    // A fault that stopped the reading, or one of the whole file, is the cause of any other.
    if fields.is_empty() || report.faults.iter().any(|fault| fault.row.is_none()) {
        return report;
    }
    if !unclear.is_empty() {
        return Report { faults: unclear, ..report };
    }

    let mut seen = Seen::default();
    for Row { number, cells } in rows {
        let (mut account, faults_before) = (ImportedAccount { row: number, ..Default::default() }, report.faults.len());

        for ((cell, field), column) in cells.iter().zip(&fields).zip(&report.columns) {
            match fill(&mut account, field, cell, (plans, blueprints)) {
                Ok(remark) => report
                    .notes
                    .extend(remark.map(|what| say!("row-number-heading-what", number, heading = column.heading, what))),
                Err(error) => {
                    let message = error.problems().first().map_or_else(|| error.to_string(), |one| one.message.clone());
                    report.faults.push(Fault::of_cell(number, &column.heading, message));
                }
            }
        }
        if account.values.len() > MOST_VALUES {
            let advice = say!("a-clients-profile-holds-values", most = MOST_VALUES);
            report.faults.push(Fault::of_row(number, advice));
        }
        if report.faults.len() == faults_before {
            seen.add(&mut report, &fields, account);
        }
    }
    report.faults.sort_by_key(|fault| fault.row);
    report
}

/// Returns what the person should hear of the cell.
fn fill(
    account: &mut ImportedAccount,
    field: &Field,
    cell: &str,
    (plans, blueprints): (&[Plan], &[Blueprint]),
) -> Result<Option<&'static str>> {
    let is_custom = field.is_custom();
    let whole = whole_number(cell).filter(|_| !is_custom);
    let cell = whole.as_deref().unwrap_or(cell);
    match field {
        Field::Skip => return Ok(None),
        _ if is_custom && is_error(cell) => return Ok(Some(say!("a-formulas-error-is-left"))),
        _ if is_custom => {}
        _ => damage(cell).map_or(Ok(()), |what| Err(Error::invalid("", what)))?,
    }
    match field {
        Field::Name if is_total(cell) => {
            return Err(Error::invalid("", say!("this-looks-like-a-row")));
        }
        Field::Name => account.name = text::name("", cell)?,
        _ if cell.is_empty() => {}
        Field::Plan => {
            let key = text::search_key(&text::name("", cell)?);
            match plans.iter().find(|plan| text::search_key(&plan.name) == key) {
                Some(plan) => account.plan = Some(plan.name.clone()),
                None if is_blank(cell) => {}
                None => return Err(unknown_plan(cell, plans)),
            }
        }
        _ if is_blank(cell) && !is_custom => {}
        Field::Blueprint => {
            let named = blueprints.iter().find(|it| text::search_key(&it.name) == text::search_key(cell.trim()));
            let known = text::list(blueprints.iter().take(10).map(|it| &it.name));
            let unknown = || Error::invalid("", say!("there-is-no-blueprint-called", cell, known));
            account.blueprint = Some(named.ok_or_else(unknown)?.name.clone());
        }
        Field::Email => {
            let addresses = split_emails(cell);
            account.email = addresses.first().map(|first| text::email("", first)).transpose()?;
            return Ok((addresses.len() > 1).then_some(say!("only-the-first-address-is-kept")));
        }
        Field::ExternalId => {
            // Some programs write every number with a decimal point.
            let whole = cell.strip_suffix(".0").filter(|digits| digits.parse::<u64>().is_ok());
            account.external_id = Some(text::line("", whole.unwrap_or(cell), 255)?);
        }
        Field::Value(name) => {
            account.values.extend(profile::clean(name, cell)?.map(|value| (name.clone(), value)));
            let is_unknown = name == "country" && fos_catalog::typed::country(cell).is_err();
            return Ok(is_unknown.then_some(say!("that-country-is-not-known")));
        }
        Field::Skip => {}
    }
    Ok(None)
}

fn unknown_plan(typed: &str, plans: &[Plan]) -> Error {
    let advice = match plans {
        [] => say!("create-it-on-the-plans").to_owned(),
        _ => say!("your-plans-include", plans = text::list(plans.iter().take(10).map(|plan| &plan.name))),
    };
    Error::invalid("", say!("there-is-no-plan-called", typed, advice))
}

/// Where in the report each name and external id first stands.
#[derive(Default)]
struct Seen {
    names: HashMap<String, usize>,
    ids: HashMap<String, usize>,
}

impl Seen {
    /// Two accounts may share a name only if each has an external id of its own.
    fn add(&mut self, report: &mut Report, fields: &[Field], account: ImportedAccount) {
        let name = text::search_key(&account.name);
        let same_id = account.external_id.as_ref().and_then(|id| self.ids.get(id)).map(|at| (*at, Field::ExternalId));
        let is_ambiguous = |at: &&usize| account.external_id.is_none() || report.accounts[**at].external_id.is_none();
        let same_name = self.names.get(&name).filter(is_ambiguous).map(|at| (*at, Field::Name));
        let Some((at, field)) = same_id.or(same_name) else {
            self.names.entry(name).or_insert(report.accounts.len());
            self.ids.extend(account.external_id.clone().map(|id| (id, report.accounts.len())));
            report.accounts.push(account);
            return;
        };
        let (first, row) = (&report.accounts[at], account.row);
        if text::search_key(&first.name) == name
            && *first == (ImportedAccount { row: first.row, name: first.name.clone(), ..account })
        {
            report.notes.push(say!("row-repeats-row-and-is-skipped", row, other_row = first.row));
            return;
        }
        let what = field.describe().to_lowercase();
        let message = say!("row-has-the-same-with-different", row = first.row, what);
        let column = fields.iter().zip(&report.columns).find(|(own, _)| **own == field);
        report
            .faults
            .push(Fault { column: column.map(|(_, column)| column.heading.clone()), ..Fault::of_row(row, message) });
    }
}
