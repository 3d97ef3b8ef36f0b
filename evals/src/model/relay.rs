//! Stands between the server and a model that is no mock, so that the judge sees all that the model is sent.
//! The model's key stays here: the server is given a stand-in.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use axum::{
    Router,
    body::{Body, Bytes},
    extract::{DefaultBodyLimit, State},
    http::{HeaderMap, StatusCode, Uri, header},
    response::{IntoResponse, Response},
};
use feedback_os::LlmSettings;
use fos_catalog::model::Wire;
use secrecy::ExposeSecret;
use tokio::{net::TcpListener, task::JoinHandle};
use url::Url;

use super::{MOCK_KEY, Received};

const MOST_QUOTED: usize = 300;

pub struct Relay {
    upstream: Arc<Upstream>,
    url: Url,
    serving: JoinHandle<std::io::Result<()>>,
}

struct Upstream {
    llm: LlmSettings,
    base: String,
    http: reqwest::Client,
    /// Each request, with why it got no reply, if it got none.
    exchanges: Mutex<Vec<(Received, Option<String>)>>,
}

impl Relay {
    pub async fn start(llm: &LlmSettings) -> Result<Relay> {
        let base = match (&llm.base_url, llm.wire) {
            (Some(url), _) => url.as_str().trim_end_matches('/'),
            (None, Wire::Anthropic) => "https://api.anthropic.com",
            (None, Wire::OpenAi | Wire::OpenAiCompatible) => "https://api.openai.com/v1",
        };
        let mut http = reqwest::Client::builder().redirect(reqwest::redirect::Policy::none());
        if matches!(Url::parse(base)?.host_str(), Some("localhost" | "127.0.0.1" | "[::1]")) {
            http = http.no_proxy();
        }
        let (llm, base, http) = (llm.clone(), base.to_owned(), http.build()?);
        let upstream = Arc::new(Upstream { llm, base, http, exchanges: Mutex::default() });
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        // The path cannot be guessed, so no other program on the machine can spend the key.
        let prefix = format!("/{:032x}", rand::random::<u128>());
        let url = format!("http://{}{prefix}", listener.local_addr()?).parse()?;
        let forwarding = Router::new().fallback(forward).layer(DefaultBodyLimit::disable());
        let router = Router::new().nest_service(&prefix, forwarding.with_state::<()>(upstream.clone()));
        Ok(Relay { upstream, url, serving: tokio::spawn(axum::serve(listener, router).into_future()) })
    }

    /// What the server is started with.
    pub fn settings(&self) -> LlmSettings {
        LlmSettings { api_key: MOCK_KEY.into(), base_url: Some(self.url.clone()), ..self.upstream.llm.clone() }
    }

    pub fn requests(&self) -> Vec<Received> {
        self.upstream.exchanges().iter().map(|(request, _)| request.clone()).collect()
    }

    pub fn calls(&self) -> usize {
        self.upstream.exchanges().len()
    }

    /// Why the last request failed, if every one did.
    pub fn silence(&self) -> Option<String> {
        let faults = self.upstream.exchanges().iter().map(|(_, fault)| fault.clone()).collect::<Option<Vec<_>>>();
        faults?.pop()
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        self.serving.abort();
    }
}

impl Upstream {
    fn exchanges(&self) -> MutexGuard<'_, Vec<(Received, Option<String>)>> {
        self.exchanges.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

async fn forward(State(upstream): State<Arc<Upstream>>, uri: Uri, mut headers: HeaderMap, body: Bytes) -> Response {
    let record = |refused, fault| {
        let request = Received { body: serde_json::from_slice(&body).unwrap_or_default(), refused };
        upstream.exchanges().push((request, fault));
    };
    for name in ["host", "content-length", "accept-encoding", "authorization", "x-api-key"] {
        headers.remove(name);
    }
    let key = upstream.llm.api_key.expose_secret();
    let request = upstream.http.post(format!("{}{uri}", upstream.base)).headers(headers).body(body.clone());
    let request = match upstream.llm.wire {
        Wire::Anthropic => request.header("x-api-key", key),
        Wire::OpenAi | Wire::OpenAiCompatible => request.bearer_auth(key),
    };
    let response = match request.send().await {
        Ok(response) => response,
        Err(error) => {
            record(None, Some(format!("{:#}", anyhow::Error::from(error.without_url()))));
            return StatusCode::BAD_GATEWAY.into_response();
        }
    };
    let status = response.status();
    let kept = [header::CONTENT_TYPE, header::RETRY_AFTER].into_iter();
    let kept: HeaderMap = kept.filter_map(|name| Some((name.clone(), response.headers().get(name)?.clone()))).collect();
    if status.is_success() {
        record(None, None);
        return (status, kept, Body::from_stream(response.bytes_stream())).into_response();
    }
    // A refusal may repeat the key and, where it is about the key, a part of it.
    let words = match status {
        StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN => "the key was refused".to_owned(),
        _ => response.text().await.unwrap_or_default().replace(key, "[hidden]"),
    };
    let fault = format!("HTTP {}: {}", status.as_u16(), String::from_iter(words.chars().take(MOST_QUOTED)));
    record((status == StatusCode::BAD_REQUEST).then(|| fault.clone()), Some(fault));
    (status, kept, words).into_response()
}
