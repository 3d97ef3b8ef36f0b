//! What a business's visitors use: its chat, its form and its booking page. Nothing here uses a cookie.

mod booking;
mod chat;
mod leads;
mod live;
pub(crate) mod page;
mod request;
mod unsubscribe;
mod words;

use axum::extract::Path;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use fos_inbox::channels::linked_file;

use self::request::{Cost, Visit};
use crate::api::Problem;
use crate::routes::Routes;

pub fn routes() -> Routes {
    let shared = Routes::default()
        .get("/files/{account}/{link}", file)
        .get("/logos/{account}/{id}", logo)
        .get("/colours/{colour}", crate::pages::colour_stylesheet);
    shared.merge(chat::routes()).merge(leads::routes()).merge(booking::routes()).merge(unsubscribe::routes())
}

async fn file(visit: Visit, Path((_, link)): Path<(String, String)>) -> Result<Response, Problem> {
    visit.spend(Cost::Read)?;
    Ok(crate::pages::file_response(linked_file(&visit.web.app, &visit.account, &link).await?))
}

async fn logo(visit: Visit, Path((_, id)): Path<(String, String)>) -> Result<Response, Problem> {
    visit.spend(Cost::Read)?;
    let (media_type, content) = fos_inbox::business::logo(&visit.web.app, &visit.account, &id).await?;
    Ok(([(header::CONTENT_TYPE, media_type), (header::CACHE_CONTROL, "public, max-age=86400")], content)
        .into_response())
}
