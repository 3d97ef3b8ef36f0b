//! The page behind the link in a follow-up's email. A mail program posts to it directly, as RFC 8058 has it.

use askama::Template;
use axum::extract::Path;
use axum::http::{StatusCode, header};
use axum::response::Response;
use fos_core::wording;
use fos_inbox::follow_ups::Unsubscribing;

use super::page::{self, Head, Reply};
use super::request::{Cost, Visit};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().get("/unsubscribe/{account}/{link}", ask).post("/unsubscribe/{account}/{link}", unsubscribe)
}

#[derive(Template)]
#[template(path = "public/unsubscribe.html")]
struct UnsubscribePage {
    head: Head,
    text: String,
    button: Option<String>,
}

async fn ask(visit: Visit, Path((_, link)): Path<(String, String)>) -> Response {
    page::drawn(show(&visit, &link, false).await)
}

async fn unsubscribe(visit: Visit, Path((_, link)): Path<(String, String)>) -> Response {
    page::drawn(show(&visit, &link, true).await)
}

async fn show(visit: &Visit, link: &str, is_sure: bool) -> Reply {
    // A mail provider sends many people's from one address, so it gets the widest limit.
    visit.spend(Cost::Read)?;
    let languages = visit.header(header::ACCEPT_LANGUAGE);
    let Unsubscribing { business, locale, is_done, .. } =
        Unsubscribing::open(&visit.web.app, &visit.account, link, languages, is_sure).await?;
    let text = if is_done { wording!("unsubscribe-done") } else { wording!("unsubscribe-ask") };
    let plain = Head { name: business.clone(), ..Head::plain(&locale, &wording!("unsubscribe-title")) };
    let page = UnsubscribePage {
        text: locale.say(&text.with("business", business.as_str())),
        button: (!is_done).then(|| locale.say(&wording!("unsubscribe-button"))),
        head: Head::of_business(&visit.web.app, &visit.account, languages, &plain.title).await.unwrap_or(plain),
    };
    page::render(StatusCode::OK, &[], &page)
}
