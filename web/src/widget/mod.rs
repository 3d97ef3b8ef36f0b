//! The widget's script and frame, which use no cookie.

use std::collections::HashMap;

use askama::Template;
use axum::extract::{Path, Query, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use fos_core::{AccountId, Error, say};
use fos_setup::brand::Colour;
use fos_setup::embed;
use fos_setup::state::Look;

use crate::api::Problem;
use crate::pages::kit::frame::Brand;
use crate::routes::Routes;
use crate::server::Web;
use crate::{assets, guard};

pub fn routes() -> Routes {
    Routes::default().get("/widget.js", script).get("/widget/{id}", frame)
}

async fn script(headers: HeaderMap) -> Response {
    assets::asset(Path("js/widget/loader.js".to_owned()), headers).await
}

#[derive(Template)]
#[template(path = "widget/frame.html")]
struct FramePage<'a> {
    version: &'a str,
    account_id: AccountId,
    /// The only origin that the frame talks to.
    host_origin: &'a str,
    brand: Brand,
    /// The brand's colour and that of text on it, for the bubble.
    colours: Option<(String, String)>,
    refusal: Option<String>,
}

/// The page says which origin it is on only so that it can be told why it is refused. The browser holds it to the list.
async fn frame(
    State(web): State<Web>,
    Path(id): Path<String>,
    Query(query): Query<HashMap<String, String>>,
) -> Result<Response, Problem> {
    let account_id = AccountId::from(if fos_core::is_id(&id) { id.as_str() } else { "" });
    let claimed = query.get("origin").and_then(|origin| url::Url::parse(origin).ok());
    let host_origin = claimed.map_or_else(|| "null".to_owned(), |url| url.origin().ascii_serialization());
    let origins = embed::origins_for(&web.app, &account_id).await?;
    let look = if origins.contains(&host_origin) { Look::of(&web.app, &account_id).await? } else { None };

    // A refusal holds no brand and no chat, so any site may show it.
    let (status, ancestors) = match look {
        Some(_) => (StatusCode::OK, origins.join(" ")),
        None => (StatusCode::FORBIDDEN, "*".to_owned()),
    };
    let refusal = look.is_none().then(|| say!("this-site-is-not-allowed", host_origin));
    let colour = look.as_ref().and_then(|look| look.colour.as_deref()?.parse::<Colour>().ok());
    let page = FramePage {
        version: &assets::VERSION,
        account_id,
        host_origin: &host_origin,
        brand: look.map_or_else(|| Brand::plain(say!("set-up")), Brand::from),
        colours: colour.map(|colour| (colour.to_string(), colour.text_on_it().to_string())),
        refusal,
    };
    let html = page.render().map_err(|error| Error::Internal(error.into()))?;
    Ok((status, [(header::CONTENT_SECURITY_POLICY, guard::policy_framed_by(&ancestors))], Html(html)).into_response())
}
