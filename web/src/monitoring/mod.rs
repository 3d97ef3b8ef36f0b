//! What an operator sees of a running server: its log and its metrics.

pub mod log;
pub mod request;

use axum::Router;
use axum::extract::State;
use axum::http::header;
use axum::response::IntoResponse;
use axum::routing::get;

use crate::api::Problem;
use crate::server::Web;

/// Served on an address of its own, since it asks for no credential.
pub fn metrics_router(web: &Web) -> Router {
    Router::new().route("/metrics", get(scrape)).with_state(web.clone())
}

async fn scrape(State(web): State<Web>) -> Result<impl IntoResponse, Problem> {
    let text = fos_core::metrics::scrape(&web.app).await?;
    Ok(([(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], text))
}
