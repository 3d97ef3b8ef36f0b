//! The JSON API: one route for every action.

mod imports;
mod openapi;
mod problem;

use axum::Json;
use axum::body::Body;
use axum::extract::{Path, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use fos_core::action::{Origin, Request};
use fos_core::files::Chunks;
use fos_core::identity::Caller;
use fos_core::{Error, say};
use futures::TryStreamExt;
pub use problem::Problem;
use serde_json::{Value, json};

use crate::guard::{BODY_LIMIT, bearer, header_text, read_body};
use crate::routes::Routes;
use crate::server::Web;

pub fn routes() -> Routes {
    imports::routes().post("/api/v1/actions/{name}", run_action).get("/api/v1/openapi.json", openapi::document)
}

/// The bearer token, acting in `X-Account-Id`. A cookie is never enough here.
pub fn caller(headers: &HeaderMap) -> Result<Caller, Error> {
    let missing = || Error::Unauthenticated(say!("send-an-api-token-as").to_owned());
    Ok(Caller::new(
        bearer(headers).ok_or_else(missing)?,
        header_text(headers, "x-account-id").filter(|id| !id.is_empty()),
    )
    .accepting(header_text(headers, "accept-language")))
}

fn idempotency_key(headers: &HeaderMap) -> Option<String> {
    headers.get("idempotency-key").map(|key| key.as_bytes().escape_ascii().to_string())
}

async fn run_action(
    State(web): State<Web>,
    Path(action): Path<String>,
    headers: HeaderMap,
    body: Body,
) -> Result<Response, Problem> {
    let body = read_body(body, BODY_LIMIT).await?;
    let caller = caller(&headers)?;
    web.limits.call(&caller)?;
    let text = body.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&body).trim_ascii();
    let parsed = if text.is_empty() { Ok(json!({})) } else { serde_json::from_slice(text) };
    // Broken JSON still goes to the dispatcher, so that a stranger hears 401 first and the refusal is audited.
    let input = parsed.as_ref().unwrap_or(&Value::Null);
    let idempotency_key = idempotency_key(&headers);
    let request = Request { action: &action, input, origin: Origin::Api, idempotency_key: idempotency_key.as_deref() };
    let outcome = match web.app.is_download(&action) {
        true => web.app.download(&caller, request).await.map(|download| {
            ([(header::CONTENT_TYPE, "application/json")], streamed(download.into_json())).into_response()
        }),
        false => web.app.dispatch(&caller, request).await.map(|output| Json(output).into_response()),
    };
    match (outcome, &parsed) {
        (Err(Error::Invalid(_)), Err(broken)) => Err(Error::invalid("", say!("the-body-is-not-valid", broken)).into()),
        (outcome, _) => Ok(outcome?),
    }
}

/// An error breaks the reply off, so that a part cannot pass for the whole.
pub fn streamed(content: Chunks) -> Body {
    Body::from_stream(content.inspect_err(|error| tracing::warn!(error = error.for_log(), "a download broke off")))
}

pub async fn wrong_method() -> Problem {
    Problem::new(StatusCode::METHOD_NOT_ALLOWED, say!("this-path-does-not-take"))
}
