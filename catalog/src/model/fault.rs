//! Sorts a failed model call by what the caller can do about it.

use std::time::Duration;

use fos_language::english;
use http::HeaderMap;
use rig_core::{ProviderError, http_client};
use secrecy::ExposeSecret;
use serde_json::Value;

use super::Endpoint;

const MAX_MESSAGE_CHARS: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// Worth trying again: a rate limit, an outage, a cut stream, silence or an empty reply.
    Transient,
    /// The model or a content filter declined. Text that was streamed is to be thrown away.
    Refused,
    /// `max_tokens` ran out before anything usable came.
    Truncated,
    /// The request was refused, and a fresh context may cure that.
    BadHistory,
    /// A person has to act: on the key, billing, a spend limit or the model's id.
    Unusable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultCause {
    BadCredential,
    /// The key may not use this model.
    MissingPermission,
    /// The key may use no model.
    ReadOnlyKey,
    Billing,
    UnknownModel,
    RateLimited,
    Unreachable,
    UnexpectedReply,
    BadRequest,
    Refusal,
    TooLong,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct ModelFault {
    pub kind: FaultKind,
    pub cause: FaultCause,
    /// Safe to log: it holds no key. It may quote the provider, so it is untrusted text.
    pub message: String,
    pub retry_after: Option<Duration>,
}

impl ModelFault {
    pub fn new(kind: FaultKind, cause: FaultCause, message: impl Into<String>) -> Self {
        Self { kind, cause, message: message.into(), retry_after: None }
    }

    pub(super) fn unreachable(message: impl Into<String>) -> Self {
        Self::new(FaultKind::Transient, FaultCause::Unreachable, message)
    }

    pub(super) fn unexpected(message: impl Into<String>) -> Self {
        Self::new(FaultKind::Transient, FaultCause::UnexpectedReply, message)
    }

    pub(super) fn bad_history(message: impl Into<String>) -> Self {
        Self::new(FaultKind::BadHistory, FaultCause::BadRequest, message)
    }

    pub(super) fn out_of_room() -> Self {
        Self::new(FaultKind::Truncated, FaultCause::TooLong, english!("the-model-ran-out-of-room"))
    }

    pub(super) fn asks_for_responses(&self) -> bool {
        self.refuses(&["reasoning_effort", "v1/responses"])
    }

    pub(super) fn asks_for_fewer_tokens(&self) -> bool {
        self.refuses(&["max_tokens", "max_completion_tokens", "maximum context length"])
    }

    fn refuses(&self, words: &[&str]) -> bool {
        matches!(self.kind, FaultKind::BadHistory | FaultKind::Unusable)
            && words.iter().any(|word| self.message.contains(word))
    }

    /// Providers echo what they were sent. The cut comes last, so that it cannot leave half a key.
    pub(super) fn without_secrets(mut self, endpoint: &Endpoint) -> Self {
        let headers = endpoint.headers.iter().map(|(_, value)| value.as_str());
        for secret in headers.chain([endpoint.api_key.expose_secret()]).filter(|secret| secret.len() >= 4) {
            self.message = self.message.replace(secret, "[hidden]");
        }
        self.message =
            self.message.chars().take(MAX_MESSAGE_CHARS).map(|c| if c.is_control() { ' ' } else { c }).collect();
        self
    }
}

impl From<ProviderError> for ModelFault {
    fn from(error: ProviderError) -> Self {
        if let Some(response) = error.provider_response() {
            let mut fault = from_response(response.status.map(|status| status.as_u16()), &response.body);
            fault.retry_after = response.headers.as_ref().and_then(retry_after);
            return fault;
        }
        match &error {
            ProviderError::Truncated => Self::unreachable(english!("the-models-reply-was-cut")),
            ProviderError::Http(http) => match &**http {
                http_client::Error::Instance(cause) => Self::unreachable(cause.to_string()),
                http_client::Error::InvalidContentType(_) => Self::new(
                    FaultKind::Unusable,
                    FaultCause::UnexpectedReply,
                    english!("the-server-did-not-answer-with"),
                ),
                http_client::Error::Protocol(_) | http_client::Error::InvalidHeaderValue(_) => unsendable(),
                _ => Self::unreachable(english!("the-connection-to-the-model")),
            },
            ProviderError::Request(cause) if cause.is::<http::Error>() => unsendable(),
            ProviderError::Request(_) | ProviderError::UnsupportedOption(_) => Self::bad_history(error.to_string()),
            _ => Self::unexpected(english!("the-models-reply-could-not-be-read", error)),
        }
    }
}

fn unsendable() -> ModelFault {
    let message = english!("the-key-a-header-or-the-base");
    ModelFault::new(FaultKind::Unusable, FaultCause::BadCredential, message)
}

/// `status` is absent or 200 for an error inside a stream.
fn from_response(status: Option<u16>, body: &str) -> ModelFault {
    use {FaultCause as Cause, FaultKind as Kind};

    let json: Value = serde_json::from_str(body).unwrap_or_default();
    // Gemini wraps its error in a list.
    let json = json.get(0).unwrap_or(&json);
    let said = ["/error/message", "/error", "/message"].iter().find_map(|path| json.pointer(path)?.as_str());
    let error = json.get("error").unwrap_or(json).to_string().to_lowercase();
    let mentions = |words: &[&str]| words.iter().any(|word| error.contains(word));
    // OpenRouter puts the status of a failure inside a stream in `code`.
    let code = json["error"]["code"].as_u64().filter(|code| (400..600).contains(code)).map(|code| code as u16);
    let status = status.filter(|status| *status != 200).or(code).unwrap_or(match () {
        () if mentions(&["rate_limit"]) => 429,
        () if mentions(&["authentication_error"]) => 401,
        () if mentions(&["invalid_request_error", "context_length"]) => 400,
        () => 500,
    });
    let about_money = mentions(&[
        "spend_limit",
        "usage limit",
        "insufficient_quota",
        "credit_balance",
        "credit balance",
        "billing_error",
        "billing_hard_limit",
        "spending cap",
        "credits are depleted",
    ]);
    // As OpenAI, Ollama, vLLM, llama.cpp and OpenRouter say it.
    let lacks_tools =
        mentions(&["reasoning_effort", "does not support tools", "tool-call-parser", "--jinja", "support tool use"]);

    let (kind, cause, sentence) = match status {
        401 | 403 if mentions(&["missing scopes"]) => {
            let message = english!("the-key-is-not-allowed");
            return ModelFault::new(Kind::Unusable, Cause::ReadOnlyKey, message);
        }
        // The provider's words are left out: they can show a part of the key. Gemini says it with a 400.
        _ if status == 401 || status == 400 && mentions(&["api_key_invalid", "api key not valid", "valid api key"]) => {
            return ModelFault::new(
                Kind::Unusable,
                Cause::BadCredential,
                english!("the-models-provider-refused-the-key"),
            );
        }
        // OpenRouter holds back the likely cost of the requests that are running, and then frees it.
        402 if json["error"]["metadata"]["limit_source"] == "openrouter_in_flight_budget"
            || mentions(&["in_flight_budget_exhausted", "current in-flight requests"]) =>
        {
            (Kind::Transient, Cause::RateLimited, english!("too-many-requests-are-running"))
        }
        _ if status == 402 || about_money => {
            (Kind::Unusable, Cause::Billing, english!("the-models-account-cannot-spend"))
        }
        _ if status != 429 && lacks_tools => {
            (Kind::Unusable, Cause::UnknownModel, english!("this-model-cannot-call-tools"))
        }
        403 => (Kind::Unusable, Cause::MissingPermission, english!("the-key-may-not-use")),
        404 => (Kind::Unusable, Cause::UnknownModel, english!("the-model-or-the-base")),
        429 => (Kind::Transient, Cause::RateLimited, english!("the-model-is-rate-limited")),
        408 | 409 | 425 | 500.. => (Kind::Transient, Cause::Unreachable, english!("the-models-provider-is-in-trouble")),
        _ if mentions(&["content_filter", "content_policy"]) => {
            (Kind::Refused, Cause::Refusal, english!("a-filter-declined"))
        }
        _ if mentions(&["model_not_found", "invalid model", "not a valid model"]) => {
            (Kind::Unusable, Cause::UnknownModel, english!("the-model-was-not-found"))
        }
        400 | 413 | 422 => (Kind::BadHistory, Cause::BadRequest, english!("the-models-provider-refused-the-request")),
        _ => (Kind::Unusable, Cause::UnexpectedReply, english!("the-server-did-not-answer")),
    };
    let detail = said.map_or_else(|| ".".to_owned(), |said| format!(": {said}"));
    ModelFault::new(kind, cause, format!("{sentence} ({status}){detail}"))
}

fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let header = |name| headers.get(name)?.to_str().ok().map(str::trim);
    let number = |name| header(name)?.parse::<f64>().ok();
    let until_date = || {
        let date = jiff::fmt::rfc2822::parse(header("retry-after")?).ok()?;
        Some(date.timestamp().duration_since(jiff::Timestamp::now()).as_secs_f64().max(0.0))
    };
    let seconds = number("retry-after-ms").map(|ms| ms / 1000.0).or_else(|| number("retry-after")).or_else(until_date);
    Duration::try_from_secs_f64(seconds?).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_form_of_retry_after() {
        let wait = |name: &'static str, value: &str| {
            retry_after(&HeaderMap::from_iter([(http::HeaderName::from_static(name), value.parse().unwrap())]))
        };
        assert_eq!(wait("retry-after", "1.5"), Some(Duration::from_millis(1500)));
        assert_eq!(wait("retry-after-ms", "250"), Some(Duration::from_millis(250)));
        assert_eq!(wait("retry-after", "Wed, 21 Oct 2015 07:28:00 GMT"), Some(Duration::ZERO));
        for nonsense in ["soon", "-1", "NaN", "1e400"] {
            assert_eq!(wait("retry-after", nonsense), None, "{nonsense}");
        }
    }
}
