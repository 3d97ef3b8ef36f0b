//! A form's body, in either of its encodings.

use axum::body::{Body, Bytes};
use axum::extract::{DefaultBodyLimit, FromRequest, Multipart, Request};
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use fos_core::say;

use crate::api::Problem;

#[derive(Default)]
pub struct FormBody {
    pub values: Vec<(String, String)>,
    pub files: Vec<FormFile>,
}

pub struct FormFile {
    pub field: String,
    pub file_name: String,
    pub content: Bytes,
}

impl FormBody {
    pub async fn read(headers: &HeaderMap, body: Vec<u8>) -> Result<Self, Problem> {
        match headers.get(header::CONTENT_TYPE) {
            Some(kind) if kind.as_bytes().starts_with(b"multipart/form-data") => Self::from_multipart(kind, body)
                .await
                .ok_or_else(|| Problem::new(StatusCode::BAD_REQUEST, say!("the-upload-is-incomplete-try"))),
            _ => Ok(Self { values: url::form_urlencoded::parse(&body).into_owned().collect(), files: Vec::new() }),
        }
    }

    async fn from_multipart(content_type: &HeaderValue, body: Vec<u8>) -> Option<Self> {
        let mut request = Request::builder().header(header::CONTENT_TYPE, content_type).body(Body::from(body)).ok()?;
        // The body was measured as it was read.
        DefaultBodyLimit::disable().apply(&mut request);
        let (mut parts, mut form) = (Multipart::from_request(request, &()).await.ok()?, Self::default());
        while let Some(part) = parts.next_field().await.ok()? {
            let field = part.name()?.to_owned();
            match part.file_name().map(str::to_owned) {
                Some(file_name) => form.files.push(FormFile { field, file_name, content: part.bytes().await.ok()? }),
                None => form.values.push((field, part.text().await.ok()?)),
            }
        }
        Some(form)
    }
}
