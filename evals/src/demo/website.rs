//! A client's own website, on another site, with the chat, a form and a link to book.

use axum::{Router, response::Html, routing::get};
use tokio::net::TcpListener;

use crate::world::Api;

/// Serves on `listener` for as long as the runtime lives.
pub(super) fn serve(listener: TcpListener, business: &Api) {
    let page =
        include_str!("website.html").replace("{server}", business.url()).replace("{account}", &business.account_id);
    tokio::spawn(axum::serve(listener, Router::new().route("/", get(Html(page)))).into_future());
}
