//! What a stranger sent is given a type by its first bytes, never by its name or its sender's word.

use fos_core::action::{Action, Call, Download, Exposure, InJson, Reason, Risk, Spec};
use fos_core::{Access, AccountId, Error, Result, files, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

/// The types that are listed here are the only ones that a browser is let show. None of them can run a script.
pub(super) fn media_type(content: &[u8], kind: &str) -> &'static str {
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

pub(super) fn path(account: &AccountId, id: &str) -> String {
    format!("/a/{account}/attachments/{id}")
}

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
    const SPEC: Spec = Spec::new("getAttachment", Access::Member, Risk::Read, "A file that a customer sent.");
    const EXPOSURE: Exposure = Exposure::page("Open a customer's file", Reason::File, "inbox");
    type Output = AttachmentContent;

    const IS_DOWNLOAD: bool = true;

    async fn run(self, call: &mut Call) -> Result<AttachmentContent> {
        self.download(call).await?.collect().await
    }

    async fn download(self, call: &mut Call) -> Result<Download> {
        let query = sql!(
            "SELECT name, media_type FROM attachments WHERE id = $1 AND account_id = $2",
            self.id,
            call.scope.account_id()
        );
        let found: Option<(String, String)> = call.store.read().await?.optional(query).await?;
        let (name, media_type) = found.ok_or_else(|| Error::no_such("attachment"))?;
        let (size, content) = files::of_attachment(call.store.io().app(), &self.id).await?;
        let in_json = InJson::Base64("content", json!({ "name": name, "mediaType": media_type }));
        let mut download = Download::new(&media_type, Some(size), content, in_json);
        download.name = name;
        Ok(download)
    }
}
