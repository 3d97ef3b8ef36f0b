//! A business's hours, services, staff and days off. Each is a setting, read as people type it and stored in the form
//! that it prints in.

mod days_off;
mod hours;
mod services;
mod staff;
mod vocabulary;

pub use self::{
    days_off::DaysOff,
    hours::WeeklyHours,
    services::{Price, Service},
    staff::Staff,
    vocabulary::as_typed,
};
use fos_language::say;

use crate::{Config, FieldProblem};

const MOST_LINES: usize = 100;
const LONGEST_NAME: usize = 80;

/// Reads each line that is not empty. An error names its line.
fn read_lines<T>(text: &str, read: impl Fn(&str) -> Result<T, String>) -> Result<Vec<T>, String> {
    let lines: Vec<_> = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()).collect();
    if lines.len() > MOST_LINES {
        return Err(say!("keep-to-lines", most = MOST_LINES));
    }
    let read = |(line, number): (&str, usize)| {
        let line = line.trim().trim_start_matches(['-', '•', '*', ' ']).replace('\t', ", ");
        let line = line.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
        read(&line.collect::<Vec<_>>().join(" ")).map_err(|why| say!("line-number-why", number, why))
    };
    lines.into_iter().map(read).collect()
}

pub(crate) fn write_lines<T: ToString>(items: &[T]) -> String {
    items.iter().map(T::to_string).collect::<Vec<_>>().join("\n")
}

fn read_name(typed: &str) -> Result<String, String> {
    match typed.trim_matches([' ', ',', ';', ':', '-', '–', '—', '|', '(']) {
        "" => Err(say!("begin-with-a-name").to_owned()),
        name if name.chars().count() > LONGEST_NAME => Err(say!("keep-the-name-to-characters", most = LONGEST_NAME)),
        name => Ok(name.to_owned()),
    }
}

pub fn is_same_name(one: &str, other: &str) -> bool {
    one.trim().to_lowercase() == other.trim().to_lowercase()
}

fn refuse_twins<'a>(names: impl Iterator<Item = &'a str>) -> Result<(), String> {
    let names: Vec<_> = names.collect();
    match names.iter().enumerate().find(|(at, name)| names[..*at].iter().any(|other| is_same_name(name, other))) {
        Some((_, name)) => Err(say!("is-there-twice-give-each", name)),
        None => Ok(()),
    }
}

/// Where the booking module's settings disagree with each other.
pub(crate) fn problems(config: &Config) -> Vec<FieldProblem> {
    let text = |name: &str| config.get(name).and_then(|value| value.as_str());
    let services = Service::read_all(text("services").unwrap_or_default()).unwrap_or_default();
    let staff = Staff::read_all(text("staff").unwrap_or_default()).unwrap_or_default();
    let days_off = DaysOff::read_all(text("daysOff").unwrap_or_default()).unwrap_or_default();
    let emptied =
        ["services", "hours"].into_iter().filter(|name| config.get(*name).is_some_and(|value| value.is_null()));
    let mut found: Vec<_> =
        emptied.map(|name| FieldProblem::new(name, say!("nothing-can-be-booked-without"))).collect();

    let is_listed = |name: &&String| services.iter().any(|service| is_same_name(&service.name, name));
    if let Some(name) = staff.iter().flat_map(|person| &person.services).find(|name| !is_listed(name)) {
        found.push(FieldProblem::new("staff", say!("is-not-one-of-the-services", name)));
    } else if let Some(service) =
        services.iter().find(|it| !staff.is_empty() && !staff.iter().any(|person| person.does(&it.name)))
    {
        found.push(FieldProblem::new("staff", say!("nobody-does-give-it-to-someone", service = service.name)));
    }
    let works_here = |name: &&String| staff.iter().any(|person| is_same_name(&person.name, name));
    if let Some(name) = days_off.iter().filter_map(|days| days.staff.as_ref()).find(|name| !works_here(name)) {
        let message = say!("is-not-one-of-the-staff", name);
        found.push(FieldProblem::new("daysOff", message));
    }
    let mut deposits = services.iter().filter_map(|service| service.deposit.as_ref());
    if deposits.any(|deposit| deposit.in_money(text("currency")).is_none()) {
        found.push(FieldProblem::new("currency", say!("enter-the-currency-of-the-deposits")));
    }
    found
}
