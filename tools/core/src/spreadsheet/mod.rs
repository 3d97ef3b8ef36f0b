//! The files that people import (CSV, `.xlsx` and vCard), and the CSV files that they download.

mod cell;
mod decode;
mod file;
mod header;
mod read;
mod records;
mod table;
mod vcard;
mod workbook;
mod write;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Error, say};

pub use cell::{
    bare_address, damage, garbled, is_blank, is_email, is_error, is_long_number, is_total, split_emails, whole_number,
};
pub use decode::{decode_text, encodings};
pub use file::{Reading, Source};
pub use header::{camel_case, heading_key};
pub use read::{Row, Sheet};
pub use table::{Column, Table};
pub use write::{MEDIA_TYPE, heading, rows};

/// What is wrong with a file, and where.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Fault {
    /// As a spreadsheet numbers it.
    pub row: Option<usize>,
    /// Its heading, or its letter if it has none.
    pub column: Option<String>,
    pub message: String,
}

impl Fault {
    pub fn of_file(message: impl Into<String>) -> Self {
        Self { row: None, column: None, message: message.into() }
    }

    pub fn of_row(row: usize, message: impl Into<String>) -> Self {
        Self { row: Some(row), ..Self::of_file(message) }
    }

    pub fn of_cell(row: usize, column: &str, message: impl Into<String>) -> Self {
        Self { column: Some(column.to_owned()), ..Self::of_row(row, message) }
    }

    /// "Row 3, Email".
    pub fn place(&self) -> String {
        match (self.row, &self.column) {
            (Some(row), Some(column)) => say!("row-row-column", row, column),
            (Some(row), None) => say!("row-row", row),
            (None, _) => say!("file").to_owned(),
        }
    }
}

pub const MOST_ROWS: usize = 10_000;
pub const LARGEST_FILE: usize = 5 << 20;

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ImportedColumn {
    pub heading: String,
    pub read_as: String,
    /// As a spreadsheet has it.
    #[serde(default)]
    pub letter: String,
    /// What it holds, as the input `columns` would say it.
    #[serde(default)]
    pub field: String,
    /// Its first values.
    #[serde(default)]
    pub samples: Vec<String>,
}

pub fn file_too_large() -> Error {
    Error::invalid("file", say!("this-file-is-larger-than", most = LARGEST_FILE >> 20))
}
