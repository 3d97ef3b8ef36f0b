//! A message's files. One is given a type by its first bytes, never by its name or its sender's word.

use anyhow::Context;
use fos_core::files::{self, File};
use fos_core::storage::Tx;
use fos_core::{AccountId, App, DAY, Io, Result, new_id, sql};
use serde::{Deserialize, Serialize};
use tokio::io::AsyncWriteExt;

use super::{Attachment, Message, signed};

const LONGEST_NAME: usize = 150;

/// The types that are listed here are the only ones that a browser is let show. None of them can run a script.
pub(crate) fn media_type(content: &[u8], kind: &str) -> &'static str {
    match infer::get(content).map_or("", |found| found.mime_type()) {
        "audio/m4a" => "audio/mp4",
        "video/mp4" | "video/x-m4v" | "video/quicktime" if kind == "audio" => "audio/mp4",
        "video/mp4" | "video/x-m4v" | "video/quicktime" => "video/mp4",
        "audio/ogg" | "audio/opus" => "audio/ogg",
        "audio/x-wav" => "audio/wav",
        "video/webm" | "video/x-matroska" => "video/webm",
        safe @ ("image/jpeg" | "image/png" | "image/gif" | "image/webp" | "audio/mpeg" | "audio/aac"
        | "application/pdf") => safe,
        _ => "application/octet-stream",
    }
}

/// The type that a provider is told, which may be any.
pub(crate) fn outgoing_type(content: &[u8], name: &str) -> &'static str {
    match infer::get(content).map(|found| found.mime_type()) {
        Some("audio/m4a") => "audio/mp4",
        Some(found) => found,
        None if name.to_lowercase().ends_with(".txt") => "text/plain",
        None => "application/octet-stream",
    }
}

pub(crate) fn path(account: &AccountId, id: &str) -> String {
    format!("/a/{account}/attachments/{id}")
}

/// A path at which someone who is not signed in can fetch an attachment. It stays the same through a UTC day, and
/// works until the end of the next.
pub(crate) fn public_path(app: &App, account: &AccountId, shown: &Attachment) -> Option<String> {
    let id = shown.path.as_ref()?.rsplit('/').next()?;
    let day = (app.now() + DAY).day();
    Some(format!("/files/{account}/{}", signed::sign(app, PUBLIC_LINK, account, &format!("{id}.{day}"))))
}

/// The attachment's id, while the link works.
pub(crate) fn open_public_link<'a>(app: &App, account: &AccountId, link: &'a str) -> Option<&'a str> {
    let (id, day) = signed::verify(app, PUBLIC_LINK, account, link)?.split_once('.')?;
    (app.now().day() <= day.parse().ok()?).then_some(id)
}

const PUBLIC_LINK: &str = "file link";

/// A file in the storage. It is deleted within the hour unless a message takes it.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Stored {
    file_id: String,
    pub name: String,
    media_type: String,
    pub size: usize,
}

impl Stored {
    pub async fn put(io: &mut Io<'_>, name: &str, content: &[u8]) -> Result<Self> {
        let mut scratch = tokio::fs::File::from(files::scratch()?);
        scratch.write_all(content).await.context("could not write a temporary file")?;
        let file = File::put(io, scratch).await?;
        Ok(Self {
            file_id: file.id().to_owned(),
            name: clean_name(name),
            media_type: media_type(content, "").to_owned(),
            size: file.size(),
        })
    }

    /// Adds the files to a message that is not stored yet. Run the statements once it is.
    pub fn attach(files: &[Self], account: &AccountId, message: &mut Message) -> Links {
        let link = |file: &Self| {
            let id = new_id("att");
            let kind = ["image", "audio", "video"].into_iter().find(|kind| file.media_type.starts_with(kind));
            let (kind, label) = (kind.unwrap_or("file").to_owned(), file.name.clone());
            message.attachments.push(Attachment { kind, label, path: Some(path(account, &id)), wording: None });
            sql!(
                "($1, $2, $3, $4, $5, '', $6, $7)",
                id,
                account,
                message.id,
                file.name,
                file.media_type,
                file.file_id,
                file.size
            )
        };
        Links(files.iter().map(link).collect())
    }
}

#[must_use]
pub(crate) struct Links(Vec<fos_core::storage::Sql>);

impl Links {
    pub async fn store(self, tx: &mut Tx) -> Result<()> {
        let into =
            "INSERT INTO attachments (id, account_id, message_id, name, media_type, content, file_id, size) VALUES";
        tx.insert_all(into, self.0).await
    }
}

/// Without folders, or the marks that reverse a text and so hide its real ending. A long one keeps its end.
pub(crate) fn clean_name(name: &str) -> String {
    let is_shown = |c: &char| !c.is_control() && !matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let letters: Vec<char> =
        name.rsplit(['/', '\\']).next().unwrap_or_default().trim().chars().filter(is_shown).collect();
    if letters.is_empty() {
        "file".to_owned()
    } else {
        letters[letters.len().saturating_sub(LONGEST_NAME)..].iter().collect()
    }
}
