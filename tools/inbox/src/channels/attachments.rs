//! Giving a message's file back.

use fos_core::action::{Action, Call, Download, Exposure, InJson, Reason, Risk, Spec};
use fos_core::storage::{BypassReason, Tx};
use fos_core::{Access, AccountId, App, Error, Io, Result, files, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GetAttachment {
    /// The end of an attachment's `path`.
    id: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct AttachmentContent {
    pub name: String,
    /// Found from the content: a common type of picture, sound or video, PDF, or else `application/octet-stream`.
    pub media_type: String,
    /// In base64.
    pub content: String,
}

impl Action for GetAttachment {
    const SPEC: Spec =
        Spec::new("getAttachment", Access::Member, Risk::Read, "A file that a customer sent, or was sent.");
    const EXPOSURE: Exposure = Exposure::page("Open a customer's file", Reason::File, "inbox");
    type Output = AttachmentContent;

    const IS_DOWNLOAD: bool = true;

    async fn run(self, call: &mut Call) -> Result<AttachmentContent> {
        self.download(call).await?.collect().await
    }

    async fn download(self, call: &mut Call) -> Result<Download> {
        let found = describe(call.store.read().await?, call.scope.account_id(), &self.id).await?;
        read(call.store.io().app(), &self.id, found).await
    }
}

/// The file behind a link that a visitor or a provider was given.
#[expect(clippy::disallowed_methods, reason = "an entry point")]
pub async fn linked_file(app: &App, account: &AccountId, link: &str) -> Result<Download> {
    let id = crate::records::files::open_public_link(app, account, link).ok_or_else(|| Error::no_such("file"))?;
    let found = describe(&mut *Io::new(app).read_as(BypassReason::Visitor, account).await?, account, id).await?;
    read(app, id, found).await
}

async fn describe(tx: &mut Tx, account: &AccountId, id: &str) -> Result<(String, String)> {
    let query = sql!("SELECT name, media_type FROM attachments WHERE id = $1 AND account_id = $2", id, account);
    tx.optional(query).await?.ok_or_else(|| Error::no_such("attachment"))
}

async fn read(app: &App, id: &str, (name, media_type): (String, String)) -> Result<Download> {
    let (size, content) = files::of_attachment(app, id).await?;
    let in_json = InJson::Base64("content", json!({ "name": name, "mediaType": media_type }));
    let mut download = Download::new(&media_type, Some(size), content, in_json);
    download.name = name;
    Ok(download)
}
