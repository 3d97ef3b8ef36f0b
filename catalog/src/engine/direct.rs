//! A request that Rust code words itself, for work that a manifest's steps cannot describe.

use std::time::Duration;

use fos_language::english;
use serde_json::Value as Json;

use super::{Call, Engine};
use crate::{Cause, Fault, Manifest, Values};

pub struct DirectRequest<'a> {
    /// The field that holds the bearer token.
    pub token: &'a str,
    /// Below the manifest's base URL.
    pub path: &'a str,
    pub content: Content<'a>,
}

#[derive(Clone, Copy)]
pub enum Content<'a> {
    /// Makes it a GET.
    Query(&'a [(&'a str, &'a str)]),
    /// Makes it a POST.
    Json(&'a Json),
}

pub struct DirectReply {
    pub status: u16,
    pub retry_after: Option<Duration>,
    /// Null if the body is not JSON. Unlike a step's reply, nothing has been redacted from it.
    pub json: Json,
}

impl Engine {
    /// Takes the same route as the module's steps, within the same limits. Only a failure on the way is a fault.
    pub async fn request(
        &self,
        manifest: &Manifest,
        values: &Values,
        request: &DirectRequest<'_>,
    ) -> Result<DirectReply, Fault> {
        let call = Call::new(self, manifest, values)?;
        let no_api = || Fault::new(Cause::WrongKind, english!("takes-no-http-requests", module = manifest.name));
        let route = call.route(manifest.http.as_ref().ok_or_else(no_api)?)?;
        let url = format!("{}/{}", route.base.as_str().trim_end_matches('/'), request.path);
        let built = match request.content {
            Content::Query(query) => route.client.get(url).query(query),
            Content::Json(json) => route.client.post(url).json(json),
        };
        let reply = call.receive(built.bearer_auth(call.field(request.token)), route.typed).await;
        let reply = reply.map_err(|failure| failure.fault)?;
        let retry_after = reply.headers.get("retry-after").and_then(|seconds| seconds.trim().parse().ok());
        Ok(DirectReply {
            status: reply.status,
            retry_after: retry_after.map(Duration::from_secs),
            json: reply.json.unwrap_or_default(),
        })
    }
}
