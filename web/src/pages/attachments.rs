//! A message's file, and an email as it was laid out. Only pictures, sound and video open in the browser, and nothing here can run.

use axum::extract::Path;
use axum::http::header;
use axum::response::{Html, IntoResponse, Response};
use fos_core::action::Download;
use fos_inbox::channels::GetAttachment;
use fos_inbox::mail::GetMailHtml;
use serde_json::json;

use super::kit::Reply;
use super::kit::page::Page;
use crate::api;
use crate::routes::Routes;

const POLICY: &str =
    "default-src 'none'; img-src 'self'; media-src 'self'; frame-ancestors 'none'; sandbox allow-same-origin";

const MAIL_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; form-action 'none'; frame-ancestors 'self'; sandbox allow-popups allow-popups-to-escape-sandbox";

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/attachments/{id}", show).get("/a/{account}/mails/{id}", show_mail)
}

async fn show(page: Page, Path((_, id)): Path<(String, String)>) -> Reply {
    Ok(file_response(page.download::<GetAttachment>(json!({ "id": id })).await?))
}

/// For a frame in the inbox. Whatever the cleaning might miss, the policy lets nothing run or load.
async fn show_mail(page: Page, Path((_, id)): Path<(String, String)>) -> Reply {
    let html = page.call::<GetMailHtml>(json!({ "messageId": id })).await?.html;
    let start = "<!doctype html><html lang=\"\"><title>Email</title><body style=\"font: 14px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; background: #fff\">";
    Ok(([(header::CONTENT_SECURITY_POLICY, MAIL_POLICY)], Html(format!("{start}{html}"))).into_response())
}

pub fn file_response(file: Download) -> Response {
    let how = if file.media_type.starts_with("application/") { "attachment" } else { "inline" };
    let name: String = url::form_urlencoded::byte_serialize(file.name.as_bytes()).collect();
    let disposition = format!("{how}; filename*=UTF-8''{}", name.replace('+', "%20").replace('*', "%2A"));
    let headers = [
        (header::CONTENT_TYPE, file.media_type.as_str()),
        (header::CONTENT_DISPOSITION, &disposition),
        (header::CONTENT_SECURITY_POLICY, POLICY),
    ];
    let length = file.size.map(|size| [(header::CONTENT_LENGTH, size)]);
    (headers, length, api::streamed(file.content)).into_response()
}
