//! The step of both imports where a person says how the file is read. Its form carries the file, so the server keeps
//! nothing between the preview and the import.

use std::collections::BTreeMap;

use askama::Template;
use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use fos_core::spreadsheet::{self, ImportedColumn, Source};
use fos_core::{say, translate};
use serde::Serialize;
use serde_json::{Value, json};
use url::form_urlencoded;

use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;

/// Inputs that make sense only once the file has been seen.
pub const UPLOAD_LEAVES_OUT: [&str; 4] = ["dryRun", "encoding", "sheet", "headerRow"];
const SETTINGS: [&str; 5] = ["encoding", "sheet", "headerRow", "callingCode", "keepUnreadable"];
const COLUMN: &str = "column-";
const HEADER_ROWS_OFFERED: usize = 20;

/// What came with an upload, or with the step's form.
pub struct Answers {
    /// In base64.
    file: String,
    values: BTreeMap<String, String>,
    /// Whether the person has changed an answer since the preview, and so has not seen what it does.
    pub has_changed: bool,
}

impl Answers {
    pub fn of(posted: &Posted) -> Self {
        let shown: BTreeMap<String, String> =
            form_urlencoded::parse(posted.get("shown").as_bytes()).into_owned().collect();
        let mut values = shown.clone();
        for name in shown.keys().map(String::as_str).take(1_000).chain(SETTINGS) {
            values.extend(posted.all(name).next().map(|value| (name.to_owned(), value.to_owned())));
        }
        let differs = |name: &str| shown.get(name).is_some_and(|before| Some(before) != values.get(name));
        let has_changed = shown.keys().any(|name| differs(name));
        // Other headings need other guesses.
        let (is_moved, is_decoded_anew) = (differs("sheet") || differs("headerRow"), differs("encoding"));
        if is_moved || is_decoded_anew {
            values.retain(|name, value| !name.starts_with(COLUMN) || !is_moved && shown.get(name) != Some(&*value));
        }
        let file = match posted.get("file") {
            "" => STANDARD.encode(posted.file("file")),
            carried => carried.to_owned(),
        };
        Self { file, values, has_changed }
    }

    pub fn get(&self, name: &str) -> &str {
        self.values.get(name).map_or("", String::as_str)
    }

    /// The inputs that both actions have.
    pub fn input(&self, dry_run: bool) -> Value {
        let columns = self.values.iter().filter_map(|(name, field)| Some((name.strip_prefix(COLUMN)?, field)));
        let columns: BTreeMap<_, _> = columns.map(|(letter, field)| (say!("column-letter", letter), field)).collect();
        json!({
            "file": self.file,
            "columns": columns,
            "encoding": self.get("encoding"),
            "sheet": self.get("sheet"),
            "headerRow": self.get("headerRow").parse::<usize>().ok(),
            "dryRun": dry_run,
        })
    }
}

#[derive(Template)]
#[template(path = "import_step.html")]
pub struct Step {
    path: String,
    csrf: String,
    answers: Answers,
    /// The words on the button that imports, if anything can be imported.
    verb: Option<String>,
    settings: Vec<Question>,
    columns: Vec<Question>,
}

#[derive(Default)]
struct Question {
    name: String,
    label: String,
    value: String,
    /// Each value with its words. With none, the answer is typed.
    options: Vec<(String, String)>,
    samples: Vec<String>,
    /// What its options do not say of the answer.
    remark: Option<String>,
}

impl Question {
    fn is(&self, value: &str) -> bool {
        self.value == value
    }
}

impl Step {
    /// `path` is that of the import, within the account.
    pub fn new(page: &Page, path: &str, answers: Answers, verb: Option<String>) -> Self {
        let (path, csrf) = (page.path(path), page.browser.csrf.clone());
        Self { path, csrf, answers, verb, settings: Vec::new(), columns: Vec::new() }
    }

    #[must_use]
    pub fn asking(mut self, name: &str, label: &str, options: &[(&str, &str)]) -> Self {
        self.ask(name, label, options.iter().map(|(value, words)| ((*value).to_owned(), translate(words))).collect());
        self
    }

    fn ask(&mut self, name: &str, label: &str, options: Vec<(String, String)>) {
        let (name, label, value) = (name.to_owned(), label.to_owned(), self.answers.get(name).to_owned());
        self.settings.push(Question { name, label, value, options, ..Question::default() });
    }

    /// `None` for a file that no answer can make readable.
    pub fn about<Field: Serialize>(
        mut self,
        source: &Source,
        columns: &[ImportedColumn],
        choices: &[(Field, &str)],
    ) -> Option<Self> {
        if source.encoding.is_none() && source.sheets.is_empty() {
            return None;
        }
        let automatic = |name: &str, found: &str, answers: &Answers| {
            let is_found = answers.get(name).is_empty() && !found.is_empty();
            [(String::new(), if is_found { say!("automatic-found", found) } else { say!("automatic").to_owned() })]
                .into_iter()
        };
        if source.sheets.len() > 1 {
            let first = automatic("sheet", source.sheet.as_deref().unwrap_or_default(), &self.answers);
            self.ask(
                "sheet",
                say!("sheet"),
                first.chain(source.sheets.iter().map(|name| (name.clone(), name.clone()))).collect(),
            );
        }
        if source.header_row.is_some() || !self.answers.get("headerRow").is_empty() {
            let words = |row: usize| {
                if row == 0 { say!("there-are-none").to_owned() } else { say!("row-row", row) }
            };
            let first = automatic("headerRow", &source.header_row.map(words).unwrap_or_default(), &self.answers);
            let rows = (0..=HEADER_ROWS_OFFERED).map(|row| (row.to_string(), words(row)));
            self.ask("headerRow", say!("headings"), first.chain(rows).collect());
        }
        if let Some(encoding) = &source.encoding {
            let found = spreadsheet::encodings().find(|(name, _)| name == encoding).map_or("", |(_, words)| words);
            let all = spreadsheet::encodings().map(|(name, words)| (name.to_owned(), translate(words)));
            let first = automatic("encoding", &translate(found), &self.answers);
            self.ask("encoding", say!("encoding"), first.chain(all).collect());
        }
        let option =
            |(field, words): &(Field, &str)| (json!(field).as_str().unwrap_or_default().to_owned(), translate(words));
        let questions = columns.iter().map(|column| Question {
            name: format!("{COLUMN}{}", column.letter),
            label: column.heading.clone(),
            value: column.field.clone(),
            options: choices.iter().map(option).collect(),
            samples: column.samples.clone(),
            remark: column.read_as.contains("{{").then(|| column.read_as.clone()),
        });
        self.columns = questions.collect();
        Some(self)
    }

    /// Every answer as this page shows it.
    fn shown(&self) -> String {
        let all = self.settings.iter().chain(&self.columns);
        let pairs = all.map(|question| (question.name.as_str(), question.value.as_str()));
        form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish()
    }

    /// Address books export dozens of columns with nothing in them.
    fn empty_columns(&self) -> usize {
        self.columns.iter().filter(|column| column.samples.is_empty()).count()
    }
}
