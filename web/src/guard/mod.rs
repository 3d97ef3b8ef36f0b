//! What every request passes: who sent it, how often, how much, and the headers that go back.

mod body;
mod client;
pub mod connection;
mod form;
mod limits;
mod seats;

use axum::extract::{Request, State};
use axum::http::{HeaderName, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
pub use body::{BODY_LIMIT, read_body};
pub use client::{ClientAddress, bearer, header_text, is_own_origin};
pub use form::FormBody;
use fos_core::language::Locale;
use fos_core::say;
pub use limits::{Cost, Limits};
pub use seats::Seat;

use crate::api::Problem;
use crate::server::Web;

const CONTENT_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
                              media-src 'self'; frame-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

const HEADERS: [(HeaderName, &str); 4] = [
    (header::CONTENT_SECURITY_POLICY, CONTENT_POLICY),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    // Some paths hold a link's secret.
    (header::REFERRER_POLICY, "same-origin"),
    (header::CACHE_CONTROL, "no-store"),
];

pub async fn every_request(State(web): State<Web>, mut request: Request, next: Next) -> Response {
    let client = ClientAddress::of(&request, &web.settings.trusted_proxies);
    request.extensions_mut().insert(client);
    let mut response = match web.limits.request(client) {
        Ok(()) if head_size(&request) > connection::BUFFER_LIMIT => {
            let detail = say!("the-address-and-headers-are-larger", most = connection::BUFFER_LIMIT >> 10);
            Problem::new(StatusCode::REQUEST_HEADER_FIELDS_TOO_LARGE, detail).into_response()
        }
        Ok(()) => {
            let locale = Locale::accepting(&web.app, header_text(request.headers(), header::ACCEPT_LANGUAGE));
            locale.scope(next.run(request)).await
        }
        Err(error) => Problem::from(error).into_response(),
    };
    let only_https = (header::STRICT_TRANSPORT_SECURITY, "max-age=31536000");
    // This header cannot name the sites that may frame a page, so a page with a policy of its own goes without.
    if !response.headers().contains_key(header::CONTENT_SECURITY_POLICY) {
        response.headers_mut().insert(header::X_FRAME_OPTIONS, HeaderValue::from_static("DENY"));
    }
    for (name, value) in HEADERS.into_iter().chain(web.is_https().then_some(only_https)) {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

/// hyper stops reading at the limit only roughly, and lets through what came in one piece.
fn head_size(request: &Request) -> usize {
    let headers = request.headers().iter().map(|(name, value)| name.as_str().len() + value.len());
    headers.sum::<usize>() + request.uri().path_and_query().map_or(0, |path| path.as_str().len())
}

/// The usual content policy, but for who may frame the page.
pub fn policy_framed_by(ancestors: &str) -> String {
    CONTENT_POLICY.replace("frame-ancestors 'none'", &format!("frame-ancestors {ancestors}"))
}

impl Web {
    pub fn is_https(&self) -> bool {
        self.app.options().public_url.scheme() == "https"
    }
}
