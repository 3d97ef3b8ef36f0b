//! The one route for what providers send.

use axum::Json;
use axum::body::Body;
use axum::extract::{Path, RawQuery, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use fos_core::App;
use fos_inbox::channels::Arrivals;
use fos_inbox::follow_ups::answer_call;
use fos_setup::billing;
use fos_setup::hooks::{Consumers, Hook};
use fos_setup::providers::seller_stripe;

use crate::api::Problem;
use crate::guard::{BODY_LIMIT, read_body};
use crate::routes::Routes;
use crate::server::Web;
use crate::slack;

pub fn routes() -> Routes {
    Routes::default().post("/hooks/{id}", receive).get("/hooks/{id}", handshake)
}

/// Who takes each module's deliveries.
pub fn consumers(app: &App, pauses: slack::Pauses) -> Consumers {
    let channels = app.catalog().modules().filter(|module| module.channel().is_some());
    channels
        .fold(Consumers::default(), |all, channel| all.with(&channel.slug, Arrivals::on(&channel.slug)))
        .with(seller_stripe::MODULE, billing::Events)
        .with(fos_setup::changes::slack::MODULE, slack::Events(pauses))
}

async fn receive(
    State(web): State<Web>,
    Path(id): Path<String>,
    RawQuery(query): RawQuery,
    headers: HeaderMap,
    body: Body,
) -> Result<Response, Problem> {
    let body = read_body(body, BODY_LIMIT).await?;
    let hook = Hook::find(&web.app, &id).await?;
    let (media_type, stored) = hook.acknowledgement();
    if let Some(call) = hook.call(&web.app, query.as_deref(), &headers, &body)? {
        return Ok(([(header::CONTENT_TYPE, media_type)], answer_call(&web.app, &call).await?).into_response());
    }
    Ok(match hook.receive(&web.app, query.as_deref(), &headers, &body).await? {
        Some(answer) => Json(answer).into_response(),
        None => ([(header::CONTENT_TYPE, media_type)], stored).into_response(),
    })
}

async fn handshake(
    State(web): State<Web>,
    Path(id): Path<String>,
    RawQuery(query): RawQuery,
) -> Result<String, Problem> {
    Hook::find(&web.app, &id).await?.handshake(&web.app, &query.unwrap_or_default())?.ok_or_else(|| {
        Problem::new(StatusCode::METHOD_NOT_ALLOWED, "This address is right. Its provider sends to it by POST.")
    })
}
