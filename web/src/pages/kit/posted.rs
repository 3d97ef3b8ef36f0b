//! A form's values. The only way to them is through the CSRF check, and only a form's first copy gets there.

use axum::body::Bytes;
use axum::extract::{FromRequest, FromRequestParts, Request};
use axum::http::{Uri, header};
use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use fos_core::{Error, say};
use serde_json::{Value, json};
use subtle::ConstantTimeEq;

use super::browser::{Browser, wants_json};
use super::edit::{self, SHOWN, Values};
use crate::api::Problem;
use crate::guard::{BODY_LIMIT, FormBody, is_own_origin, read_body};

#[derive(Default)]
pub struct Posted {
    values: Vec<(String, String)>,
    files: Vec<(String, Bytes)>,
    /// Of the first file.
    pub file_name: String,
}

impl<S: Send + Sync> FromRequest<S> for Posted {
    type Rejection = Problem;

    async fn from_request(request: Request, state: &S) -> Result<Self, Problem> {
        Self::read(request, state, BODY_LIMIT).await
    }
}

/// A form that carries a file, and may be `LIMIT` bytes long.
pub struct Large<const LIMIT: usize>(pub Posted);

impl<S: Send + Sync, const LIMIT: usize> FromRequest<S> for Large<LIMIT> {
    type Rejection = Problem;

    async fn from_request(request: Request, state: &S) -> Result<Self, Problem> {
        Posted::read(request, state, LIMIT).await.map(Self)
    }
}

impl Posted {
    async fn read<S: Sync>(request: Request, state: &S, limit: usize) -> Result<Self, Problem> {
        let (mut parts, body) = request.into_parts();
        let browser = Browser::from_request_parts(&mut parts, state).await?;
        let body = read_body(body, limit).await?;
        let FormBody { values, files } = FormBody::read(&parts.headers, body).await?;
        let file_name = files.first().map(|file| file.file_name.clone()).unwrap_or_default();
        let posted =
            Self { values, file_name, files: files.into_iter().map(|file| (file.field, file.content)).collect() };
        let is_foreign = parts.headers.contains_key(header::ORIGIN) && !is_own_origin(&browser.web.app, &parts.headers);
        let (token, page) = match posted.get("csrf").split_once('.') {
            Some((token, page)) => (token, Some(page)),
            None => (posted.get("csrf"), browser.last_page.as_deref()),
        };
        let is_current = bool::from(token.as_bytes().ct_eq(browser.binding.as_bytes()));
        // A script sends many requests from one page, and gives each a key of its own.
        let is_first = match page.filter(|_| !is_foreign && !wants_json(&parts.headers)) {
            Some(page) => browser.is_first_copy(&posted.content(page, &parts.uri), is_current).await?,
            None => true,
        };
        if is_foreign || !is_current || !is_first {
            return Err(Error::forbidden(say!("this-form-is-out-of-date")).into());
        }
        if !posted.get(SHOWN).is_empty() {
            browser.take_turn(&edited(parts.uri.path())).await?;
        }
        Ok(posted)
    }

    /// Not the body itself, since a browser encodes an upload differently each time.
    fn content(&self, page: &str, target: &Uri) -> String {
        let files: Vec<_> = self.files.iter().map(|(name, bytes)| (name, STANDARD.encode(bytes))).collect();
        json!([page, target.to_string(), self.values, files]).to_string()
    }

    /// An upload's bytes. Empty if it was not sent.
    pub fn file(&self, name: &str) -> &[u8] {
        self.files.iter().find(|(key, _)| key == name).map_or(&[], |(_, bytes)| bytes)
    }

    /// Empty if it was not sent.
    pub fn get(&self, name: &str) -> &str {
        self.all(name).next().unwrap_or_default()
    }

    /// As if these had been sent.
    pub fn replace(&mut self, values: &Values) {
        self.values.retain(|(name, _)| !values.contains_key(name));
        for (name, value) in values {
            let items = if let Value::Array(items) = value { items.as_slice() } else { std::slice::from_ref(value) };
            self.values.extend(items.iter().map(|item| (name.clone(), edit::plain(item))));
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.values.iter().map(|(name, _)| name.as_str())
    }

    pub fn all(&self, name: &str) -> impl Iterator<Item = &str> + use<'_> {
        let name = name.to_owned();
        self.values.iter().filter(move |(key, _)| *key == name).map(|(_, value)| value.as_str())
    }
}

/// What a form edits, as far as taking turns goes: its account, since several pages edit the same contact or deal.
/// A module's forms may wait for its provider, so they hold up only that module.
fn edited(path: &str) -> String {
    let segments = if path.contains("/modules/") { 5 } else { 3 };
    path.split('/').take(segments).collect::<Vec<_>>().join("/")
}
