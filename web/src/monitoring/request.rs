//! Gives each request an id, a line in the log and a count. None holds its path or query, where links carry secrets.

use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderName, HeaderValue, Method};
use axum::middleware::Next;
use axum::response::Response;
use fos_core::language::Locale;
use tracing::Instrument;

use crate::guard::header_text;
use crate::server::Web;

const HEADER: HeaderName = HeaderName::from_static("x-request-id");
const LONGEST_ID: usize = 64;
/// By nginx's convention, the client left before it was answered.
const CLIENT_LEFT: u16 = 499;

tokio::task_local! {
    static ID: String;
}

/// The id of the request that this task is answering.
pub fn id() -> Option<String> {
    ID.try_with(String::clone).ok()
}

/// Runs part of a request to its end, even if the client leaves.
pub fn detach<T: Send + 'static>(work: impl Future<Output = T> + Send + 'static) -> tokio::task::JoinHandle<T> {
    tokio::spawn(ID.scope(id().unwrap_or_default(), Locale::current().scope(work)).in_current_span())
}

pub async fn observe(State(web): State<Web>, request: Request, next: Next) -> Response {
    let id = header_text(request.headers(), HEADER).filter(|id| is_sane(id));
    let id = id.map_or_else(|| fos_core::new_id("req"), str::to_owned);
    let header = HeaderValue::from_str(&id);
    // At this level, so that no filter keeps a line and drops its id.
    let span = tracing::error_span!("request", request_id = id);
    let answer = async {
        let (method, route) = (method_name(request.method()), request.extensions().get().cloned());
        let mut record = Record { web, method, route, began: Instant::now(), status: CLIENT_LEFT };
        let response = next.run(request).await;
        record.answered(&response);
        response
    };
    let mut response = ID.scope(id, answer).instrument(span).await;
    response.headers_mut().extend(header.ok().map(|id| (HEADER, id)));
    response
}

fn is_sane(id: &str) -> bool {
    (1..=LONGEST_ID).contains(&id.len())
        && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.:".contains(&byte))
}

/// A client can make up any method, and each would be another series.
fn method_name(method: &Method) -> &'static str {
    ["GET", "POST", "HEAD"].into_iter().find(|name| *name == method.as_str()).unwrap_or("other")
}

/// Written when it is dropped, so that a request which is abandoned leaves a trace too.
struct Record {
    web: Web,
    method: &'static str,
    route: Option<MatchedPath>,
    began: Instant,
    status: u16,
}

impl Record {
    fn answered(&mut self, response: &Response) {
        self.status = response.status().as_u16();
    }
}

impl Drop for Record {
    fn drop(&mut self) {
        let (method, took) = (self.method, self.began.elapsed());
        let status = if std::thread::panicking() { 500 } else { self.status };
        let route = self.route.as_ref().map_or("unmatched", MatchedPath::as_str);
        self.web.app.metrics().request(method, route, status, took);
        let ms = took.as_micros() as f64 / 1000.0;
        tracing::info!(target: "requests", method, route, status, ms, "a request ended");
    }
}
