//! A file's columns and rows, whatever kind of file it was.

use std::collections::BTreeMap;

use serde::Serialize;

use super::file::{Reading, Source, Wanted};
use super::records::Record;
use super::{Fault, ImportedColumn, Row, cell, header, vcard};
use crate::{Error, Result, say};

const SAMPLES: usize = 3;
const SAMPLE_LENGTH: usize = 60;

#[derive(Default)]
#[non_exhaustive]
pub struct Table {
    pub source: Source,
    /// Those with a heading or a value. None if the file cannot be read.
    pub columns: Vec<Column>,
    /// Less the empty ones, and those in `faults`.
    pub rows: Vec<Row>,
    pub faults: Vec<Fault>,
    /// What was skipped or assumed.
    pub notes: Vec<String>,
}

#[non_exhaustive]
pub struct Column {
    /// A, B, … Z, AA.
    pub letter: String,
    /// "Column C" if it has none.
    pub heading: String,
    pub has_heading: bool,
}

impl Table {
    /// The cells of one column that hold something.
    pub fn values(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.cells[column].as_str()).filter(|cell| !cell::is_blank(cell))
    }

    /// Whether more than half of a column's first values pass `test`.
    pub fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let first: Vec<_> = self.values(column).take(50).collect();
        2 * first.iter().filter(|cell| test(cell)).count() > first.len()
    }

    /// What a person has said of each column. They name one by its heading, or as "Column C".
    pub fn chosen<Field: Copy>(&self, choices: &BTreeMap<String, Field>) -> Result<Vec<Option<Field>>> {
        let mut chosen = vec![None; self.columns.len()];
        for (name, field) in choices.iter().filter(|_| !self.columns.is_empty()) {
            let name = name.trim().to_lowercase();
            let places = |name_of: fn(&Column) -> String| -> Vec<usize> {
                (0..self.columns.len()).filter(|at| name_of(&self.columns[*at]).to_lowercase() == name).collect()
            };
            let by_letter = places(|column| say!("column-letter", letter = column.letter));
            let message = match (&by_letter[..], &places(|column| column.heading.clone())[..]) {
                ([at], _) | (_, [at]) => {
                    chosen[*at] = Some(*field);
                    continue;
                }
                (_, []) => say!("one-of-these-is-no-column"),
                _ => say!("two-columns-share-one-of-these"),
            };
            return Err(Error::invalid("columns", message));
        }
        Ok(chosen)
    }

    /// A column as a report shows it.
    pub fn describe(&self, at: usize, field: impl Serialize, read_as: String) -> ImportedColumn {
        let Column { letter, heading, .. } = &self.columns[at];
        let samples = self.values(at).take(SAMPLES).map(|cell| cell.chars().take(SAMPLE_LENGTH).collect());
        ImportedColumn {
            heading: heading.clone(),
            read_as,
            letter: letter.clone(),
            field: serde_json::json!(field).as_str().unwrap_or_default().to_owned(),
            samples: samples.collect(),
        }
    }

    /// Of the header as a whole, or of the file if it has none.
    pub fn header_fault(&self, message: impl Into<String>) -> Fault {
        Fault { row: self.source.header_row.filter(|row| *row > 0), ..Fault::of_file(message) }
    }

    pub(super) fn fill_from_cards(&mut self, cards: Vec<Record>) -> Result<(), Fault> {
        let headings = vcard::HEADINGS.iter().enumerate().map(|(at, heading)| {
            if cards.iter().any(|card| !card.cells[at].is_empty()) { (*heading).to_owned() } else { String::new() }
        });
        let headings: Vec<_> = headings.collect();
        self.arrange(&headings, cards, headings.len())?;
        if self.columns.is_empty() { Err(Fault::of_file(say!("this-file-has-no-contacts"))) } else { Ok(()) }
    }

    /// `known` is the row that has the headings that the import knows.
    pub(super) fn fill(
        &mut self,
        records: impl Iterator<Item = Result<Record, Fault>> + Clone,
        known: Option<Record>,
        reading: &Reading,
        wanted: &Wanted,
    ) -> Result<(), Fault> {
        // What cannot be read may be the header, and is then the reason that none was found.
        if known.is_none() && reading.header_row.is_none() {
            records.clone().next().transpose()?;
        }
        let header = self.find_header(records.clone().flatten(), known, reading, wanted)?;
        self.source.header_row = Some(header.number);
        let garbled = header.cells.iter().find_map(|heading| cell::garbling(heading));
        self.faults.extend(garbled.map(|what| Fault::of_row(header.number, what)));
        // In a workbook each cell has its place. In text, a separator too many moves the cells that follow it.
        let is_counted = self.source.sheet.is_none() && header.number > 0;
        let headings = &header.cells[..header.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |at| at + 1)];
        let is_above = |record: &Result<Record, Fault>| match record {
            Ok(record) => record.number <= header.number,
            Err(fault) => fault.row <= Some(header.number),
        };
        let (mut body, mut short) = (Vec::new(), Vec::new());
        for record in records.skip_while(is_above) {
            // After a fault, where the next row starts is not known.
            let record = record?;
            if is_empty(&record) || !headings.is_empty() && record.cells.starts_with(headings) {
                continue;
            }
            match misfit(&header, headings.len(), &record).filter(|_| is_counted) {
                Some(fault) => self.faults.push(fault),
                None => {
                    short.extend((is_counted && record.cells.len() < headings.len()).then_some(record.number));
                    body.push(record);
                }
            }
            if body.len() + self.faults.len() > wanted.most_rows {
                return Err(Fault::of_file(say!("this-file-has-more-than", most_rows = wanted.most_rows)));
            }
        }
        if let Some((first, others)) = short.split_first() {
            let others = if others.is_empty() { String::new() } else { say!("like-count-more", count = others.len()) };
            self.notes.push(say!("row-has-fewer-cells-than", first, others));
        }
        if body.is_empty() && self.faults.is_empty() {
            return Err(Fault::of_file(if headings.is_empty() {
                say!("this-file-is-empty")
            } else {
                say!("this-file-has-a-header")
            }));
        }
        self.arrange(headings, body, wanted.most_columns)?;
        if let Some(unnamed) = self.columns.iter().find(|column| !column.has_heading && header.number > 0) {
            self.notes.push(say!("has-values-and-no-heading", heading = unnamed.heading));
        }
        Ok(())
    }

    /// For a file with no header, it is an empty row 0.
    fn find_header(
        &mut self,
        records: impl Iterator<Item = Record>,
        known: Option<Record>,
        reading: &Reading,
        wanted: &Wanted,
    ) -> Result<Record, Fault> {
        let mut records = records.filter(|record| !is_empty(record)).peekable();
        let first = records.peek().map(|record| record.number);
        let header = match (reading.header_row, known) {
            (Some(0), _) => Record::default(),
            (Some(row), _) => records
                .find(|record| record.number == row)
                .ok_or_else(|| Fault::of_file(say!("row-is-empty-so-it-cannot", row)))?,
            (None, Some(header)) => header,
            (None, None) if first.is_none() => return Err(Fault::of_file(say!("this-file-is-empty"))),
            (None, None) => {
                let header = header::likeliest(records).unwrap_or_default();
                if !reading.names_columns {
                    let words = crate::translate(wanted.words);
                    self.faults.push(Fault::of_file(say!("no-header-row-was-found", words)));
                } else if header.number > 0 {
                    self.notes.push(say!("row-is-taken-for-the-header", number = header.number));
                }
                header
            }
        };
        if first.is_some_and(|first| first < header.number) {
            self.notes.push(say!("the-header-is-row-what", number = header.number));
        }
        Ok(header)
    }

    /// Keeps the columns that have a heading or a value, and gives every row one cell for each.
    fn arrange(&mut self, headings: &[String], body: Vec<Record>, most_columns: usize) -> Result<(), Fault> {
        let mut is_used = Vec::new();
        for cells in body.iter().map(|record| &record.cells[..]).chain([headings]) {
            is_used.resize(is_used.len().max(cells.len()), false);
            is_used.iter_mut().zip(cells).for_each(|(is_used, cell)| *is_used |= !cell.is_empty());
        }
        let used: Vec<usize> = (0..is_used.len()).filter(|at| is_used[*at]).collect();
        if used.len() > most_columns {
            return Err(self.header_fault(say!("keep-to-columns-not", most_columns, count = used.len())));
        }
        let columns = used.iter().map(|at| {
            let words = headings.get(*at).into_iter().flat_map(|heading| heading.split_whitespace());
            let (letter, heading) = (letters(*at), words.collect::<Vec<_>>().join(" "));
            let has_heading = !heading.is_empty();
            Column { heading: if has_heading { heading } else { say!("column-letter", letter) }, letter, has_heading }
        });
        self.columns = columns.collect();
        for Record { number, mut cells } in body {
            let cells = used.iter().map(|at| cells.get_mut(*at).map(std::mem::take).unwrap_or_default());
            self.rows.push(Row { number, cells: cells.collect() });
        }
        Ok(())
    }
}

/// A row of dashes is as good as an empty one.
fn is_empty(record: &Record) -> bool {
    record.cells.iter().all(|cell| cell.chars().all(|c| " -–—_=*.:".contains(c)))
}

fn misfit(header: &Record, width: usize, record: &Record) -> Option<Fault> {
    if let [only] = &record.cells[..]
        && width > 1
        && header::separator_in(only).is_some()
    {
        let message = say!("this-row-has-another-separator");
        return Some(Fault::of_row(record.number, message));
    }
    let beyond = (header.cells.len()..record.cells.len()).find(|at| !record.cells[*at].is_empty())?;
    let message = say!("this-row-has-more-cells");
    Some(Fault::of_cell(record.number, &format!("column {}", letters(beyond)), message))
}

fn letters(index: usize) -> String {
    let before = if index < 26 { String::new() } else { letters(index / 26 - 1) };
    before.chars().chain(('A'..='Z').nth(index % 26)).collect()
}
