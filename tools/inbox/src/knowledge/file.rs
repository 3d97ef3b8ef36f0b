//! A file as knowledge: text, a PDF or a spreadsheet. Only its words are kept.

use base64::{Engine as _, prelude::BASE64_STANDARD};
use fos_core::action::{Action, Call, Exposure, Reason, Risk, Spec};
use fos_core::spreadsheet::{self, LARGEST_FILE};
use fos_core::{Access, Error, Result, say, text};
use schemars::JsonSchema;
use serde::Deserialize;

use super::actions::reaches_clients;
use super::entry::{self, Entry, KnowledgeSource, LONGEST_TEXT, LONGEST_TITLE};
use super::{pdf, sheet};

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
            return Err(refusal(say!("this-file-has-no-text")));
        } else if text.chars().count() > LONGEST_TEXT {
            return Err(refusal(say!("this-file-has-more-than-characters", most = LONGEST_TEXT)));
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
        .map_err(|_| refusal(say!("send-the-file-in-base64")))?;
    if file.len() > LARGEST_FILE {
        return Err(spreadsheet::file_too_large());
    }
    match infer::get(&file).filter(|kind| kind.matcher_type() != infer::MatcherType::Text).map(|kind| kind.extension())
    {
        Some("pdf") => {
            let text = tokio::task::spawn_blocking(move || pdf::text(&file)).await;
            text.unwrap_or(Err(pdf::DAMAGED)).map_err(refusal)
        }
        Some("xlsx") => sheet::text(encoded).await,
        _ if [".csv", ".tsv", ".xlsx", ".xls"].iter().any(|ending| name.ends_with(ending)) => {
            refuse_garbled(&file, sheet::text(encoded).await?)
        }
        Some(_) => Err(refusal(say!("this-kind-of-file-cannot"))),
        None => {
            let text =
                spreadsheet::decode_text(&file, None).ok_or_else(|| refusal(say!("this-file-is-not-plain-text")))?;
            refuse_garbled(&file, text)
        }
    }
}

/// No preview shows what an old encoding gave, and customers would be told it.
fn refuse_garbled(file: &[u8], text: String) -> Result<String> {
    match spreadsheet::garbled(&text).filter(|_| std::str::from_utf8(file).is_err()) {
        Some(garbled) => Err(refusal(say!("this-files-letters-are-garbled", garbled))),
        None => Ok(text),
    }
}
