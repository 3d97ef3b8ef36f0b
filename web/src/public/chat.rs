//! The chat: its script for a business's own site, its page, and what that page asks for.

use axum::Json;
use axum::body::Body;
use axum::extract::Path;
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use fos_core::{Error, wording};
use fos_inbox::website::{LARGEST_FILE, Said, Typed};
use fos_setup::brand::Colour;
use serde::Deserialize;
use serde_json::json;

use super::live;
use super::page::{self, Reply};
use super::request::{Cost, Visit};
use crate::assets;
use crate::guard::read_body;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .get("/site/{account}", show)
        .get("/site/{account}/chat.js", script)
        .get("/site/{account}/qr.svg", qr_code)
        .post("/site/{account}/hello", hello)
        .post("/site/{account}/visitors", admit)
        .post("/site/{account}/messages", say)
        .post("/site/{account}/files", attach)
        .post("/site/{account}/details", introduce)
        .post("/site/{account}/read", read)
        .get("/site/{account}/live", live::upgrade)
}

async fn show(visit: Visit) -> Response {
    page::drawn(visit.site(Cost::Read).await.map_err(Into::into).and_then(|site| {
        let data = json!({ "greeting": site.greeting, "opensAt": site.opens_at, "largestFile": LARGEST_FILE });
        page::app(&visit, &site, "chat", &wording!("site-chat"), data)
    }))
}

/// The same for every business, so it costs no query.
async fn script(headers: HeaderMap) -> Response {
    let mut response = assets::asset(Path("js/public/loader.js".to_owned()), headers).await;
    response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("public, max-age=300"));
    response
}

async fn qr_code(visit: Visit) -> Reply {
    visit.site(Cost::Read).await?;
    page::qr_code(&visit.web.app.url(&format!("/site/{}", visit.account)))
}

/// What the script needs for its button. Any site may read the answer, so that one that is not listed can be told so.
async fn hello(visit: Visit) -> Response {
    let answer: Reply = async {
        let (site, origin) = (visit.site(Cost::Read).await?, visit.header(header::ORIGIN).unwrap_or_default());
        if !site.origins.iter().any(|listed| listed == origin) {
            return Err(Error::forbidden(site.locale.say(&wording!("site-not-listed", site = origin))).into());
        }
        site.note_seen(origin).await?;
        let on_colour = site.colour.parse::<Colour>()?.text_on_it().to_string();
        let (open, close) = (wording!("site-open", business = site.name.as_str()), wording!("site-close"));
        Ok(Json(json!({ "colour": site.colour, "onColour": on_colour, "open": site.locale.say(&open), "close": site.locale.say(&close) })).into_response())
    }
    .await;
    ([(header::ACCESS_CONTROL_ALLOW_ORIGIN, "*")], answer).into_response()
}

async fn admit(visit: Visit) -> Reply {
    Ok(Json(json!({ "token": visit.site(Cost::Enquiry).await?.admit() })).into_response())
}

async fn say(visit: Visit, body: Body) -> Reply {
    let (visitor, said) = (visit.visitor()?, visit.json::<Said>(body).await?);
    visit.site(Cost::Write).await?.hear(visitor, said, &visit.from()).await?;
    Ok(StatusCode::NO_CONTENT.into_response())
}

/// The body is the file itself.
async fn attach(visit: Visit, body: Body) -> Reply {
    let (visitor, site, mut said) = (visit.visitor()?, visit.site(Cost::Write).await?, Said::default());
    (said.key, said.page) = (visit.query("key"), visit.query("page"));
    said.file = Some((visit.query("name"), read_body(body, LARGEST_FILE).await?));
    site.hear(visitor, said, &visit.from()).await?;
    Ok(StatusCode::NO_CONTENT.into_response())
}

#[derive(Deserialize)]
struct Introduction {
    #[serde(flatten)]
    typed: Typed,
    #[serde(default)]
    page: String,
}

async fn introduce(visit: Visit, body: Body) -> Reply {
    let (visitor, Introduction { typed, page }) = (visit.visitor()?, visit.json(body).await?);
    visit.site(Cost::Write).await?.take_details(visitor, &typed, &page).await?;
    Ok(StatusCode::NO_CONTENT.into_response())
}

/// A POST, since it marks replies as read.
async fn read(visit: Visit) -> Reply {
    let (visitor, is_looking) = (visit.visitor()?, visit.query("looking") == "true");
    Ok(Json(visit.site(Cost::Read).await?.chat(visitor, is_looking).await?).into_response())
}
