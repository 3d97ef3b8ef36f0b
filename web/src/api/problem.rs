//! RFC 9457 problem documents, and the one place where an error gets its status.

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use fos_catalog::FieldProblem;
use fos_core::language::Locale;
use fos_core::{Error, say};
use serde_json::json;

use crate::monitoring::request;

#[derive(Clone, Debug)]
pub struct Problem {
    pub status: StatusCode,
    pub detail: String,
    errors: Vec<FieldProblem>,
    retry_after: Option<u64>,
}

impl Problem {
    pub fn new(status: StatusCode, detail: impl Into<String>) -> Self {
        Self { status, detail: detail.into(), errors: Vec::new(), retry_after: None }
    }

    #[must_use]
    pub fn with_status(self, status: StatusCode) -> Self {
        Self { status, ..self }
    }

    pub fn status_of(error: &Error) -> StatusCode {
        match error {
            Error::Unauthenticated(_) => StatusCode::UNAUTHORIZED,
            Error::Suspended | Error::Forbidden(_) | Error::NeedsApproval(_) => StatusCode::FORBIDDEN,
            Error::NotFound(_) => StatusCode::NOT_FOUND,
            Error::Conflict(_) => StatusCode::CONFLICT,
            Error::Invalid(_) => StatusCode::UNPROCESSABLE_ENTITY,
            Error::TooMany(_) => StatusCode::TOO_MANY_REQUESTS,
            Error::Worded(refusal) => Self::status_of(&refusal.said_in(&Locale::english())),
            Error::Internal(_) => StatusCode::INTERNAL_SERVER_ERROR,
        }
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        let mut problem =
            Self { errors: error.problems().to_vec(), ..Self::new(Self::status_of(&error), error.to_string()) };
        match &error {
            Error::TooMany(wait) => problem.retry_after = Some(wait.as_secs() + 1),
            Error::Internal(_) => {
                let reference = request::id().unwrap_or_else(|| fos_core::new_id("err"));
                tracing::error!(reference, error = error.for_log(), "a request failed");
                problem.detail = say!("the-log-has-more-under", error, reference);
            }
            _ => {}
        }
        problem
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let (status, title) = (self.status.as_u16(), self.status.canonical_reason());
        let mut document = json!({ "type": "about:blank", "title": title, "status": status, "detail": self.detail });
        if !self.errors.is_empty() {
            document["errors"] = json!(self.errors);
        }
        if let Some(id) = request::id().filter(|_| self.status.is_server_error()) {
            document["requestId"] = id.into();
        }
        let mut response =
            (self.status, [(header::CONTENT_TYPE, "application/problem+json")], document.to_string()).into_response();
        if let Some(seconds) = self.retry_after {
            response.headers_mut().insert(header::RETRY_AFTER, seconds.into());
        }
        if self.status == StatusCode::UNAUTHORIZED {
            response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        // A page's route draws it for people instead.
        response.extensions_mut().insert(self);
        response
    }
}
