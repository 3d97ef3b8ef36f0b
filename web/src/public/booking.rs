//! The booking page, an appointment's own page, and what they ask for. Opening either changes nothing.

use axum::Json;
use axum::body::Body;
use axum::extract::Path;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use fos_core::{Error, Time, say, wording};
use fos_inbox::booking::Search;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::page::{self, Reply};
use super::request::{Cost, Visit};
use crate::routes::Routes;

type Linked = Path<(String, String)>;

pub fn routes() -> Routes {
    Routes::default()
        .get("/book/{account}", show)
        .get("/book/{account}/qr.svg", qr_code)
        .get("/book/{account}/times", times)
        .post("/book/{account}/appointments", book)
        .get("/book/{account}/appointments/{link}", show_own)
        .get("/book/{account}/appointments/{link}/state", state)
        .get("/book/{account}/appointments/{link}/times", other_times)
        .get("/book/{account}/appointments/{link}/appointment.ics", event)
        .post("/book/{account}/appointments/{link}/move", move_to)
        .post("/book/{account}/appointments/{link}/cancel", cancel)
}

async fn show(visit: Visit) -> Response {
    let drawing = async {
        let booking = visit.booking(Cost::Read).await?;
        page::app(&visit, &booking.site, "booking", &wording!("book-title"), json!({ "offer": booking.offer().await? }))
    };
    page::drawn(drawing.await)
}

async fn qr_code(visit: Visit) -> Reply {
    visit.booking(Cost::Read).await?;
    page::qr_code(&visit.web.app.url(&format!("/book/{}", visit.account)))
}

async fn times(visit: Visit) -> Reply {
    find_times(&visit, None).await
}

async fn other_times(visit: Visit, Path((_, link)): Linked) -> Reply {
    find_times(&visit, Some(&link)).await
}

async fn find_times(visit: &Visit, link: Option<&str>) -> Reply {
    let booking = visit.booking(Cost::Read).await?;
    let query: Map<String, Value> = url::form_urlencoded::parse(visit.raw_query().as_bytes())
        .map(|(name, value)| (name.into(), value.into()))
        .collect();
    let unreadable = |_| Error::invalid("", say!("give-from-and-until-each"));
    let search: Search = serde_json::from_value(query.into()).map_err(unreadable)?;
    Ok(Json(json!({ "times": booking.times(&search, link).await? })).into_response())
}

async fn book(visit: Visit, body: Body) -> Reply {
    let request = visit.json(body).await?;
    Ok(Json(json!({ "path": visit.booking(Cost::Write).await?.book(&request, &visit.from()).await? })).into_response())
}

async fn show_own(visit: Visit, Path((_, link)): Linked) -> Response {
    let drawing = async {
        let booking = visit.booking(Cost::Read).await?;
        let data = json!({ "standing": booking.standing(&link).await?, "offer": booking.offer().await? });
        page::app(&visit, &booking.site, "appointment", &wording!("book-own-title"), data)
    };
    page::drawn(drawing.await)
}

async fn state(visit: Visit, Path((_, link)): Linked) -> Reply {
    Ok(Json(visit.booking(Cost::Read).await?.standing(&link).await?).into_response())
}

async fn event(visit: Visit, Path((_, link)): Linked) -> Reply {
    let headers = [
        (header::CONTENT_TYPE, "text/calendar; charset=utf-8"),
        (header::CONTENT_DISPOSITION, "attachment; filename=\"appointment.ics\""),
    ];
    Ok((headers, visit.booking(Cost::Read).await?.event(&link).await?).into_response())
}

#[derive(Deserialize)]
struct Move {
    start: Time,
    staff: Option<String>,
}

async fn move_to(visit: Visit, Path((_, link)): Linked, body: Body) -> Reply {
    let (Move { start, staff }, booking) = (visit.json(body).await?, visit.booking(Cost::Write).await?);
    booking.move_to(&link, start, staff.as_deref()).await?;
    Ok(Json(booking.standing(&link).await?).into_response())
}

async fn cancel(visit: Visit, Path((_, link)): Linked) -> Reply {
    let booking = visit.booking(Cost::Write).await?;
    booking.cancel(&link).await?;
    Ok(Json(booking.standing(&link).await?).into_response())
}
