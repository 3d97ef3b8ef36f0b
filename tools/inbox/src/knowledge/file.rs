//! A file as knowledge: text, a PDF or a spreadsheet. Only its words are kept.

use base64::{Engine as _, prelude::BASE64_STANDARD};
use fos_core::action::{Action, Call, Exposure, Reason, Risk, Spec};
use fos_core::spreadsheet::{self, LARGEST_FILE, Reading, Table};
use fos_core::{Access, Error, Result, text};
use lopdf::content::Operation;
use lopdf::{Document, LoadOptions};
use schemars::JsonSchema;
use serde::Deserialize;

use super::actions::reaches_clients;
use super::entry::{self, Entry, KnowledgeSource, LONGEST_TEXT, LONGEST_TITLE};

const MOST_PAGES: usize = 200;
/// What one part of a PDF may unpack to.
const LARGEST_STREAM: usize = 4 << 20;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct UploadKnowledge {
    /// The file's. One that was uploaded before under this name is replaced.
    name: String,
    /// Text, a PDF, CSV or .xlsx, in base64.
    file: String,
    /// As for saveKnowledge.
    for_clients: Option<bool>,
}

impl Action for UploadKnowledge {
    const SPEC: Spec = Spec::new(
        "uploadKnowledge",
        Access::Admin,
        Risk::Write,
        "Give the assistant a file to answer from: text, a PDF, or a spreadsheet such as a price list.",
    );
    const EXPOSURE: Exposure = Exposure::page("Upload a file for the assistant", Reason::File, "knowledge");
    type Output = Entry;

    async fn run(self, call: &mut Call) -> Result<Entry> {
        let title = text::line("name", &self.name, LONGEST_TITLE)?;
        call.store.close();
        let text = read(&title.to_lowercase(), &self.file).await?;
        if text.trim().is_empty() {
            return Err(refusal("This file has no text. If it is a scan or a picture, type what it says."));
        } else if text.chars().count() > LONGEST_TEXT {
            return Err(refusal(format!("This file has more than {LONGEST_TEXT} characters. Split it.")));
        }
        let (tx, account) = (call.store.write().await?, call.scope.account());
        let is_earlier = |old: &Entry| old.source == KnowledgeSource::File && old.title == title && !old.inherited;
        let earlier = Entry::all(tx, account, None).await?.into_iter().find(is_earlier);
        let mut entry =
            earlier.unwrap_or_else(|| Entry { for_clients: true, ..Entry::new(tx, title, KnowledgeSource::File) });
        entry.for_clients = reaches_clients(account, self.for_clients, entry.for_clients);
        let entry = entry.store(tx, &account.id, &entry::clean("file", &text)?).await?;
        call.audit(&entry.id);
        Ok(entry)
    }
}

fn refusal(message: impl Into<String>) -> Error {
    Error::invalid("file", message)
}

async fn read(name: &str, encoded: &str) -> Result<String> {
    let file = BASE64_STANDARD
        .decode(encoded.split_whitespace().collect::<String>())
        .map_err(|_| refusal("Send the file in base64."))?;
    if file.len() > LARGEST_FILE {
        return Err(spreadsheet::file_too_large());
    }
    let unknown = || refusal("This kind of file cannot be read. Save it as a PDF, as text, or as .xlsx or CSV.");
    match infer::get(&file).filter(|kind| kind.matcher_type() != infer::MatcherType::Text).map(|kind| kind.extension())
    {
        Some("pdf") => {
            let text = tokio::task::spawn_blocking(move || pdf(&file)).await;
            text.unwrap_or(Err(DAMAGED)).map_err(refusal)
        }
        _ if [".csv", ".tsv", ".xlsx", ".xls"].iter().any(|ending| name.ends_with(ending)) => table(encoded).await,
        Some("xlsx") => table(encoded).await,
        Some(_) => Err(unknown()),
        None => spreadsheet::decode_text(&file, None).ok_or_else(unknown),
    }
}

/// A line for each row, in which each cell has its heading, so that a passage can be read by itself.
async fn table(encoded: &str) -> Result<String> {
    // The header is the first row of several words and no figure.
    let score = |cells: &[String]| {
        let filled = || cells.iter().filter(|cell| !spreadsheet::is_blank(cell));
        let is_figure = |cell: &String| !cell.contains(char::is_alphabetic);
        usize::from(filled().count() > 1 && !filled().any(is_figure))
    };
    let mut table = Table::open(encoded, Reading::default(), "headings, such as Service and Price", score).await?;
    let (first, others) = (table.source.sheet.clone(), table.source.sheets.clone());
    let mut lines = rows(&table)?;
    for sheet in others.into_iter().filter(|sheet| Some(sheet) != first.as_ref()) {
        lines.push(format!("\n{sheet}"));
        table = Table::open(encoded, Reading::new(None, Some(sheet), None, true, None), "headings", score).await?;
        lines.extend(rows(&table)?);
    }
    Ok(lines.join("\n"))
}

fn rows(table: &Table) -> Result<Vec<String>> {
    if let Some(fault) = table.faults.first() {
        let sheet = table.source.sheet.as_ref().map(|name| format!("Sheet “{name}”, ")).unwrap_or_default();
        return Err(refusal(if fault.row.is_some() {
            format!("{sheet}{}: {}", fault.place(), fault.message)
        } else {
            format!("{sheet}{}", fault.message)
        }));
    }
    let line = |row: &spreadsheet::Row| {
        let cells = table.columns.iter().zip(&row.cells).filter(|(_, cell)| !spreadsheet::is_blank(cell));
        let cells = cells.map(
            |(column, cell)| if column.has_heading { format!("{}: {cell}", column.heading) } else { cell.clone() },
        );
        cells.collect::<Vec<_>>().join("; ").replace('\n', " ")
    };
    Ok(table.rows.iter().map(line).collect())
}

const DAMAGED: &str = "This PDF cannot be read. Save it again, or paste its text.";

fn pdf(file: &[u8]) -> Result<String, &'static str> {
    let options = LoadOptions { max_decompressed_size: Some(LARGEST_STREAM), ..LoadOptions::default() };
    let mut document = Document::load_mem_with_options(file, options).map_err(|_| DAMAGED)?;
    let pages = document.get_pages();
    if document.is_encrypted() {
        return Err("This PDF has a password. Save it without one.");
    } else if pages.len() > MOST_PAGES {
        return Err("This PDF has more than 200 pages. Split it.");
    }
    let mut text = String::new();
    for (number, id) in pages {
        let content = document.get_page_content_with_limit(id, LARGEST_STREAM).map_err(|_| DAMAGED)?;
        let mut content = lopdf::content::Content::decode(&content).map_err(|_| DAMAGED)?;
        content.operations = with_breaks(content.operations);
        document.change_page_content(id, content.encode().map_err(|_| DAMAGED)?).map_err(|_| DAMAGED)?;
        text += &document.extract_text_with_limit(&[number], 2 * LARGEST_STREAM).map_err(|_| DAMAGED)?;
        if text.len() > 4 * LONGEST_TEXT {
            break;
        }
    }
    Ok(text)
}

/// The library joins what one block sets in different places, which would make "£4530 min" of two cells.
fn with_breaks(operations: Vec<Operation>) -> Vec<Operation> {
    let (mut all, mut size) = (Vec::new(), 0.0);
    for operation in operations {
        let number =
            |place: usize| operation.operands.get(place).and_then(|it| it.as_float().ok()).unwrap_or_default().abs();
        match operation.operator.as_str() {
            "Tf" => size = number(1),
            "Td" | "TD" if number(1) == 0.0 && number(0) < 1.5 * size => {}
            "Td" | "TD" | "Tm" => all.push(Operation::new("T*", Vec::new())),
            _ => {}
        }
        all.push(operation);
    }
    all
}
