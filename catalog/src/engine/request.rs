//! Builds and sends one step's request. Checks and operations share it, so both send the same bytes.

use std::collections::BTreeMap;

use base64::{Engine as _, prelude::BASE64_STANDARD};
use fos_language::english;
use http::{HeaderMap, HeaderName, HeaderValue, header};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use reqwest::RequestBuilder;
use reqwest::multipart::{Form, Part};
use serde_json::Value as Json;
use url::Url;

use super::Call;
use crate::{
    Cause, Fault,
    manifest::{Auth, Http, Step},
    outcome::Failure,
    template::Template,
};

pub(super) const PATH_SEGMENT: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~').remove(b':');

const MAX_TEXT_BYTES: usize = 4096;

pub(super) struct Reply {
    pub status: u16,
    pub headers: BTreeMap<String, String>,
    /// Absent when the body is not JSON.
    pub json: Option<Json>,
    /// The start of a body that is not JSON.
    pub text: String,
    pub is_html: bool,
}

impl Call<'_> {
    pub(super) async fn send(&mut self, http: &Http, step: &Step) -> Result<Reply, Failure> {
        let route = match step.base_url.as_deref().and_then(|base| Url::parse(base).ok()) {
            Some(base) => self.network.to_provider(base),
            None => self.route(http)?,
        };
        let mut request =
            route.client.request(step.method.into(), self.url(route.base, step)?).headers(self.headers(http, step)?);
        if let Some(json) = &step.json {
            request = request.json(&json.render(&self.scope));
        } else if let Some(form) = &step.form {
            request = match step.upload.as_ref().filter(|_| !self.extras.files.is_empty()) {
                Some(name) => request.multipart(self.multipart(self.pairs(form), name)?),
                None => request.form(&self.pairs(form)),
            };
        }

        self.receive(request, route.typed).await
    }

    fn multipart(&self, pairs: Vec<(String, String)>, name: &str) -> Result<Form, Fault> {
        let form = pairs.into_iter().fold(Form::new(), |form, (name, value)| form.text(name, value));
        self.extras.files.iter().try_fold(form, |form, file| {
            let part =
                Part::stream_with_length(file.content.clone(), file.content.len() as u64).file_name(file.name.clone());
            let untyped = |_| Fault::new(Cause::WrongKind, english!("a-files-type-cannot-be-sent"));
            Ok(form.part(name.to_owned(), part.mime_str(&file.media_type).map_err(untyped)?))
        })
    }

    /// `typed` says whether a user chose the host.
    pub(super) async fn receive(&self, request: RequestBuilder, typed: bool) -> Result<Reply, Failure> {
        let (status, headers, body) = self.fetch(request, typed).await?;
        let text = |(name, value): (&HeaderName, &HeaderValue)| Some((name.to_string(), value.to_str().ok()?.into()));
        Ok(Reply {
            status,
            headers: headers.iter().filter_map(text).collect(),
            json: serde_json::from_slice(&body).ok(),
            text: String::from_utf8_lossy(&body[..body.len().min(MAX_TEXT_BYTES)]).into_owned(),
            is_html: body.trim_ascii_start().starts_with(b"<"),
        })
    }

    /// For one request, or one stage of a session. Files take a while to send.
    pub(super) fn patience(&self) -> std::time::Duration {
        self.network.options.timeout * if self.extras.files.is_empty() { 1 } else { 12 }
    }

    /// A reply's status, headers and body, within the limits of time and size.
    pub(super) async fn fetch(&self, request: RequestBuilder, typed: bool) -> Result<(u16, HeaderMap, Vec<u8>), Fault> {
        let options = &self.network.options;
        let broken = |error| self.transport_fault(&error, typed);
        let mut response = request.timeout(self.patience()).send().await.map_err(broken)?;
        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(broken)? {
            if body.len() + chunk.len() > options.max_reply_bytes {
                let message = english!("s-reply-was-too-large", module = self.manifest.name);
                return Err(Fault::new(Cause::UnexpectedReply, message));
            }
            body.extend_from_slice(&chunk);
        }
        Ok((response.status().as_u16(), std::mem::take(response.headers_mut()), body))
    }

    fn url(&self, mut url: Url, step: &Step) -> Result<Url, Failure> {
        let mut usable = true;
        let path = step.path.render_with(&self.scope, |value| {
            // No escaping keeps these from changing which resource the path names.
            usable &= !matches!(value.as_str(), "" | "." | "..");
            utf8_percent_encode(&value, PATH_SEGMENT).to_string()
        });
        if !usable {
            let message = english!("an-id-that-needs-is-empty", module = self.manifest.name);
            return Err(Failure { fault: Fault::new(Cause::WrongId, message), request_only: true });
        }
        // People type a base URL with its version (`/v2`) as often as without.
        let base = url.path().trim_end_matches('/');
        let first = path.split('/').nth(1).filter(|first| first.starts_with('v') && first.contains(char::is_numeric));
        let base = first.and_then(|first| base.strip_suffix(&format!("/{first}"))).unwrap_or(base);
        url.set_path(&format!("{base}{path}"));
        let query = self.pairs(&step.query);
        if !query.is_empty() {
            url.query_pairs_mut().extend_pairs(query);
        }
        Ok(url)
    }

    fn headers(&mut self, http: &Http, step: &Step) -> Result<HeaderMap, Failure> {
        let mut pairs = [self.pairs(&http.headers), self.pairs(&step.headers)].concat();
        pairs.extend(self.access_token.map(|token| ("authorization".into(), format!("Bearer {token}"))));
        if let Some(auth) = step.auth.as_ref().or(http.auth.as_ref()) {
            pairs.push(("authorization".into(), self.authorization(auth)));
        }

        let mut headers = HeaderMap::from_iter([(header::ACCEPT, HeaderValue::from_static("application/json"))]);
        for (name, value) in pairs {
            if name.to_lowercase().ends_with("token") {
                self.redactor.add(&value);
            }
            let (Ok(key), Ok(mut value)) = (HeaderName::try_from(&name), HeaderValue::try_from(value)) else {
                let message = english!("the-value-for-has-characters", name);
                return Err(Failure { fault: Fault::new(Cause::WrongKind, message), request_only: true });
            };
            value.set_sensitive(true);
            headers.insert(key, value);
        }
        Ok(headers)
    }

    pub(super) fn authorization(&mut self, auth: &Auth) -> String {
        let (scheme, credential) = match auth {
            Auth::Bearer(token) => ("Bearer", token.render(&self.scope)),
            Auth::Basic { username, password } => {
                let pair = format!("{}:{}", username.render(&self.scope), password.render(&self.scope));
                ("Basic", BASE64_STANDARD.encode(pair))
            }
        };
        // It may be a token from an earlier step, which is no field.
        self.redactor.add(&credential);
        format!("{scheme} {credential}")
    }

    /// Pairs whose value is empty are left out: that is how a manifest says "if given".
    pub(super) fn pairs(&self, templates: &BTreeMap<String, Template>) -> Vec<(String, String)> {
        let rendered = templates.iter().map(|(name, value)| (name.clone(), value.render(&self.scope)));
        rendered.filter(|(_, value)| !value.is_empty()).collect()
    }
}
