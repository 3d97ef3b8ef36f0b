//! A brand's colour and logo. Anyone may load them, since the sign-in page shows them.

use axum::extract::{Path, State};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use fos_core::Error;
use fos_setup::brand::{self, Colour};

use crate::pages::kit::Reply;
use crate::routes::Routes;
use crate::server::Web;

pub fn routes() -> Routes {
    Routes::default().get("/brand/colours/{colour}", stylesheet).get("/brand/logos/{logo}", logo)
}

pub async fn stylesheet(Path(file): Path<String>) -> Reply {
    let colour: Colour = file.trim_end_matches(".css").parse().map_err(|_| Error::no_such("page"))?;
    let rules = format!(":root {{ --brand: {colour}; --on-brand: {}; }}\n", colour.text_on_it());
    Ok(lasting("text/css; charset=utf-8", rules))
}

async fn logo(State(web): State<Web>, Path(id): Path<String>) -> Reply {
    let (media_type, file) = brand::logo(&web.app, &id).await?;
    Ok(lasting(&media_type, file))
}

/// A change of brand changes the URL. It is private because the reply may set a cookie.
fn lasting(media_type: &str, body: impl IntoResponse) -> Response {
    let keep = "private, max-age=31536000, immutable";
    ([(header::CONTENT_TYPE, media_type), (header::CACHE_CONTROL, keep)], body).into_response()
}
