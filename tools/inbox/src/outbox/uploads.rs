//! Files to send. One is uploaded first, and a message then names it.

use base64::Engine as _;
use base64::prelude::{BASE64_STANDARD, BASE64_URL_SAFE_NO_PAD};
use fos_catalog::{Engine, FileRules, Manifest, OutgoingFile};
use fos_core::action::{Action, Call, Exposure, Reason, Risk, Spec};
use fos_core::quota::Resource;
use fos_core::{Access, AccountId, App, Error, MINUTE, Result, Time, say};
use futures::TryStreamExt;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::records::files::{self, Stored};
use crate::records::{Attachment, signed};

/// In bytes, on any channel.
pub const LARGEST_UPLOAD: usize = 20 * FileRules::MEGABYTE;
const MOST_IN_A_MESSAGE: usize = 10;
const PURPOSE: &str = "upload";

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct UploadFile {
    /// What the customer sees it as, such as quote.pdf.
    name: String,
    /// In base64. For a large file, post it as it is to /api/v1/uploads.
    content: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Uploaded {
    /// For the `files` of sendReply or startThread, within 45 minutes.
    pub id: String,
    pub name: String,
    /// Found from the content.
    pub media_type: String,
    pub size: usize,
}

/// What an upload's id holds, so that nothing else has to be stored or cleared away.
#[derive(Serialize, Deserialize)]
pub(super) struct Upload {
    pub file: Stored,
    outgoing_type: String,
    expires_at: Time,
}

impl Action for UploadFile {
    const SPEC: Spec = Spec::new(
        "uploadFile",
        Access::Member,
        Risk::Write,
        "Upload a file to send to a customer. Nothing is sent yet.",
    );
    const EXPOSURE: Exposure = Exposure::page("Send a file to a customer", Reason::File, "inbox");
    type Output = Uploaded;

    async fn run(self, call: &mut Call) -> Result<Uploaded> {
        let content =
            BASE64_STANDARD.decode(&self.content).map_err(|_| Error::invalid("content", say!("this-is-not-base64")))?;
        if content.is_empty() || content.len() > LARGEST_UPLOAD {
            let why = if content.is_empty() { say!("is-empty") } else { say!("is-larger-than-20-mb") };
            return Err(Error::invalid("content", say!("this-file-why", why)));
        }
        if Resource::Storage.spent(call.store.read().await?, call.scope.account()).await?.is_some() {
            return Err(Error::conflict(say!("the-storage-for-files-is-full")));
        }
        let file = Stored::put(&mut call.store.io(), &self.name, &content).await?;
        let outgoing_type = files::outgoing_type(&content, &file.name).to_owned();
        let upload = Upload { file, outgoing_type, expires_at: call.app.now() + 45 * MINUTE };
        let described = BASE64_URL_SAFE_NO_PAD.encode(serde_json::to_vec(&upload)?);
        let id = signed::sign(&call.app, PURPOSE, call.scope.account_id(), &described);
        Ok(Uploaded { id, name: upload.file.name, media_type: upload.outgoing_type, size: upload.file.size })
    }
}

impl Upload {
    pub fn find_all(app: &App, account: &AccountId, ids: &[String]) -> Result<Vec<Self>> {
        if ids.len() > MOST_IN_A_MESSAGE {
            return Err(Error::invalid("files", say!("send-at-most-files-at-once", most = MOST_IN_A_MESSAGE)));
        }
        let find = |id: &String| {
            let described = BASE64_URL_SAFE_NO_PAD.decode(signed::verify(app, PURPOSE, account, id)?).ok()?;
            serde_json::from_slice(&described).ok().filter(|upload: &Self| app.now() < upload.expires_at)
        };
        let gone = || Error::invalid("files", say!("a-file-is-unknown-here"));
        ids.iter().map(|id| find(id).ok_or_else(gone)).collect()
    }
}

/// What the module takes, or a sentence on why it takes no files.
pub(super) fn rules_of<'a>(app: &App, module: &'a Manifest) -> Result<&'a FileRules, String> {
    let rules = module.files.as_ref().ok_or_else(|| say!("takes-no-files", module = module.name))?;
    if rules.fetched && !Engine::is_public(&app.options().public_url) && !app.has_gateway() {
        return Err(say!("fetches-a-file-from-this-server", module = module.name));
    }
    Ok(rules)
}

/// Refuses what the module does not take. True if the files go in one message with the text.
pub(super) fn check(app: &App, module: &Manifest, uploads: &[Upload]) -> Result<bool> {
    if uploads.is_empty() {
        return Ok(true);
    }
    let rules = rules_of(app, module).map_err(|why| Error::invalid("files", why))?;
    let total: usize = uploads.iter().map(|upload| upload.file.size).sum();
    let problem = match uploads.iter().find(|upload| !rules.takes(&upload.outgoing_type, upload.file.size)) {
        Some(upload) => say!("cannot-be-sent-going-by-its-size", file = upload.file.name),
        None if rules.together.is_some_and(|most| total > most.saturating_mul(FileRules::MEGABYTE)) => {
            say!("these-files-are-too-large").to_owned()
        }
        None => return Ok(rules.together.is_some()),
    };
    Err(Error::invalid("files", format!("{problem} {}", rules.sentence(&module.name))))
}

/// Reads a message's files, to give them to a provider.
pub(crate) async fn load(app: &App, account: &AccountId, attachments: &[Attachment]) -> Result<Vec<OutgoingFile>> {
    let mut loaded = Vec::new();
    for shown in attachments {
        let gone = || Error::conflict(say!("is-no-longer-kept-here", label = shown.label));
        let (path, link) = shown.path.as_ref().zip(files::public_path(app, account, shown)).ok_or_else(gone)?;
        let (_, chunks) = fos_core::files::of_attachment(app, path.rsplit('/').next().unwrap_or_default()).await?;
        let content: Vec<u8> = chunks.map_ok(Vec::from).try_concat().await?;
        let media_type = files::outgoing_type(&content, &shown.label).to_owned();
        loaded.push(OutgoingFile::new(shown.label.clone(), media_type, content.into(), app.url(&link)));
    }
    Ok(loaded)
}
