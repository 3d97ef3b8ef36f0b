//! Opens a file of any kind that an import takes. What could be read in two ways is a fault or a note, never a silent
//! guess.

use std::cmp::Reverse;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use encoding_rs::Encoding;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::decode::{self, Decoded};
use super::records::{Record, Records};
use super::{Fault, LARGEST_FILE, MOST_ROWS, Table, file_too_large, header, vcard, workbook};
use crate::language::Locale;
use crate::{Error, Result, say, text};

const MOST_COLUMNS: usize = 300;

/// What a person has said about a file. The rest is found out.
#[derive(Default)]
#[non_exhaustive]
pub struct Reading {
    pub encoding: Option<String>,
    pub sheet: Option<String>,
    /// 0 if there is no header.
    pub header_row: Option<usize>,
    /// Whether they have said what any column is, so that no heading needs to be a known one.
    pub names_columns: bool,
    /// The business's, from its profile.
    pub country: Option<String>,
}

impl Reading {
    pub fn new(
        encoding: Option<String>,
        sheet: Option<String>,
        header_row: Option<usize>,
        names_columns: bool,
        country: Option<String>,
    ) -> Self {
        let given = |text: Option<String>| text.filter(|text| !text.trim().is_empty());
        Self { encoding: given(encoding), sheet: given(sheet), header_row, names_columns, country }
    }
}

/// How a file was read.
#[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Source {
    /// Of a text file.
    pub encoding: Option<String>,
    /// Of a workbook: the sheet that was read, and all that could be.
    pub sheet: Option<String>,
    pub sheets: Vec<String>,
    /// 0 if there is no header. Null for vCards, and for a file that cannot be read.
    pub header_row: Option<usize>,
}

/// What an import looks for.
pub(super) struct Wanted<'a> {
    pub most_rows: usize,
    pub most_columns: usize,
    /// What the header must hold, in words.
    pub words: &'a str,
    /// How much a row looks like the header.
    pub score: &'a dyn Fn(&[String]) -> usize,
}

impl Table {
    /// `file` is in base64. The header is the first row with the best `score` above 0, and `wanted` says in words what
    /// it must hold. A file that cannot be read gives a table with that one fault.
    pub async fn open(
        file: &str,
        reading: Reading,
        wanted: &'static str,
        score: fn(&[String]) -> usize,
    ) -> Result<Self> {
        let encoded: String = file.split_whitespace().collect();
        let file = STANDARD.decode(encoded).map_err(|_| Error::invalid("file", say!("send-the-file-in-base64")))?;
        if file.len() > LARGEST_FILE {
            return Err(file_too_large());
        }
        let locale = Locale::current();
        let task = tokio::task::spawn_blocking(move || {
            let wanted = Wanted { most_rows: MOST_ROWS, most_columns: MOST_COLUMNS, words: wanted, score: &score };
            let mut table = Self::default();
            if let Err(fault) = locale.during(|| table.read(&file, &reading, &wanted)) {
                table = Self { source: table.source, faults: vec![fault], ..Self::default() };
            }
            table
        });
        task.await.map_err(|_| Error::invalid("file", say!("this-file-is-damaged-save")))
    }

    pub(super) fn read(&mut self, file: &[u8], reading: &Reading, wanted: &Wanted) -> Result<(), Fault> {
        if infer::archive::is_zip(file) {
            return self.read_workbook(file, reading, wanted);
        }
        // Installers and Office's older files have one container.
        if infer::archive::is_msi(file) {
            let advice = say!("this-is-an-old-excel");
            return Err(Fault::of_file(advice));
        }
        let named = reading.encoding.as_ref().map(|name| {
            Encoding::for_label_no_replacement(name.as_bytes())
                .ok_or_else(|| Fault::of_file(say!("that-encoding-is-not-known")))
        });
        let encoding = named.transpose()?.unwrap_or_else(|| decode::detect(file, reading.country.as_deref()));
        let decoded = Decoded::of(file, encoding);
        self.source.encoding = Some(decoded.encoding.name().to_owned());
        decoded.check(file)?;
        self.notes.extend(decoded.note());
        if vcard::is_vcard(&decoded.text) {
            self.fill_from_cards(vcard::rows(&decoded.text, wanted.most_rows)?)
        } else {
            self.read_csv(&decoded.text, reading, wanted)
        }
    }

    fn read_csv(&mut self, text: &str, reading: &Reading, wanted: &Wanted) -> Result<(), Fault> {
        // A table copied from a chat ends with a code fence. The opening one counts as a title.
        let mut text = text.trim_end().strip_suffix("\n```").unwrap_or(text);
        let declared = header::declared_separator(&mut text).or_else(|| header::has_semicolons(text).then_some(';'));
        let (separator, known) = match header::find(text, declared, wanted.score) {
            Some((separator, header)) => (separator, Some(header)),
            None => (declared.unwrap_or_else(|| header::sniff_separator(text)), None),
        };
        self.fill(Records::new(text, separator), known, reading, wanted)
    }

    fn read_workbook(&mut self, file: &[u8], reading: &Reading, wanted: &Wanted) -> Result<(), Fault> {
        let sheets = workbook::sheets(file)?;
        self.source.sheets = sheets.iter().map(|(name, _)| name.clone()).collect();
        let header_of = |rows: &[Record]| header::best(rows.iter().cloned(), wanted.score);
        let chosen = match &reading.sheet {
            Some(name) => sheets.iter().find(|(own, _)| own == name).ok_or_else(|| {
                Fault::of_file(say!("no-sheet-has-that-name", sheets = text::list(&self.source.sheets)))
            }),
            None => sheets
                .iter()
                .min_by_key(|(_, rows)| Reverse(header_of(rows).map(|(score, _)| score)))
                .ok_or_else(|| Fault::of_file(say!("this-file-is-empty"))),
        };
        let (name, rows) = chosen?;
        self.source.sheet = Some(name.clone());
        if sheets.len() > 1 {
            let others = text::list(self.source.sheets.iter().filter(|other| *other != name));
            self.notes.push(say!("only-the-sheet-is-read", name, others));
        }
        self.fill(rows.iter().cloned().map(Ok), header_of(rows).map(|(_, header)| header), reading, wanted)
    }
}
