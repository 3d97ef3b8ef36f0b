//! Splits text into rows and cells. The `csv` crate would not do: it skips empty lines, which a spreadsheet numbers,
//! misses a quote that follows padding, and lets an unclosed one swallow the rest of the file.

use super::{Fault, cell};
use crate::say;

/// As many as Excel has.
const MOST_CELLS: usize = 16_384;

#[derive(Clone, Default)]
pub(super) struct Record {
    pub number: usize,
    pub cells: Vec<String>,
}

#[derive(Clone)]
pub(super) struct Records<'a> {
    rest: &'a str,
    separator: char,
    number: usize,
}

impl<'a> Records<'a> {
    /// With `\n` as the separator, each line is one cell.
    pub fn new(text: &'a str, separator: char) -> Self {
        Self { rest: text, separator, number: 0 }
    }

    fn record(&mut self) -> Result<Record, Fault> {
        let mut cells = Vec::new();
        while cells.len() < MOST_CELLS {
            cells.push(cell::tidy(&self.cell()?));
            if self.take_one().is_none_or(|end| end == '\n') {
                return Ok(Record { number: self.number, cells });
            }
        }
        Err(Fault::of_row(self.number, say!("this-row-has-more-than", most = MOST_CELLS)))
    }

    fn cell(&mut self) -> Result<String, Fault> {
        let ends = [self.separator, '\n'];
        let is_padding = |c: char| cell::is_padding(c) && !ends.contains(&c);
        let start = self.rest.trim_start_matches(is_padding);
        let (plain, after_plain) = start.split_at(start.find(ends).unwrap_or(start.len()));
        if let Some(inside) = start.strip_prefix('"') {
            let closed =
                closing_quote(inside).map(|at| (&inside[..at], inside[at + 1..].trim_start_matches(is_padding)));
            match closed {
                Some((quoted, after)) if after.is_empty() || after.starts_with(ends) => {
                    self.rest = after;
                    return Ok(quoted.replace("\"\"", "\""));
                }
                // The quotes are part of the text, as in: "Best" Bakery
                Some((quoted, _)) if !quoted.contains(ends) && !plain.trim_end().ends_with('"') => {}
                _ => {
                    let advice = say!("a-quote-opens-a-cell");
                    return Err(Fault::of_row(self.number, advice));
                }
            }
        }
        self.rest = after_plain;
        Ok(plain.to_owned())
    }

    fn take_one(&mut self) -> Option<char> {
        let mut characters = self.rest.chars();
        let first = characters.next();
        self.rest = characters.as_str();
        first
    }
}

/// The first quote that is not doubled.
fn closing_quote(inside: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let at = from + inside[from..].find('"')?;
        if !inside[at + 1..].starts_with('"') {
            return Some(at);
        }
        from = at + 2;
    }
}

impl Iterator for Records<'_> {
    type Item = Result<Record, Fault>;

    /// After a fault, it goes on with the next line.
    fn next(&mut self) -> Option<Self::Item> {
        if self.rest.is_empty() {
            return None;
        }
        self.number += 1;
        Some(self.record().inspect_err(|_| self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest)))
    }
}
