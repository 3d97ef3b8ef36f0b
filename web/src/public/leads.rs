//! The lead form: our own, and the address that any site's form or server can post to.

use askama::Template;
use axum::Json;
use axum::body::Body;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Redirect, Response};
use fos_core::language::Wording;
use fos_core::{Error, say, wording};
use fos_inbox::website::{Enquiry, LARGEST_FILE, Site};
use serde_json::{Value, json};

use super::page::{self, Head, Notice, Reply};
use super::request::{Cost, Visit};
use crate::api::Problem;
use crate::guard::{FormBody, read_body};
use crate::routes::Routes;

const LARGEST_WITHOUT_FILES: usize = 128 << 10;

pub fn routes() -> Routes {
    Routes::default()
        .get("/site/{account}/form", show)
        .get("/site/{account}/thanks", thank)
        .post("/site/{account}/leads", take)
        .options("/site/{account}/leads", allow_any_site)
}

#[derive(Template)]
#[template(path = "public/form.html")]
struct FormPage<'a> {
    head: Head,
    site: &'a Site,
    /// What was sent before, and is shown again.
    fields: Vec<(String, String)>,
    problem: Option<String>,
}

impl FormPage<'_> {
    fn draw(site: &Site, status: StatusCode, fields: Vec<(String, String)>, problem: Option<String>) -> Reply {
        page::render(
            status,
            &site.origins,
            &FormPage { head: Head::of(site, &wording!("site-form-title")), site, fields, problem },
        )
    }

    fn words(&self) -> [String; 6] {
        let labels: [Wording; 6] = [
            wording!("site-form-intro"),
            wording!("site-name"),
            wording!("site-email"),
            wording!("site-phone"),
            wording!("site-message"),
            wording!("site-send"),
        ];
        labels.map(|label| self.site.locale.say(&label))
    }

    fn value(&self, name: &str) -> &str {
        self.fields.iter().find(|(key, _)| key == name).map_or("", |(_, value)| value)
    }
}

async fn show(visit: Visit) -> Response {
    page::drawn(visit.site(Cost::Read).await.map_err(Into::into).and_then(|site| {
        // Its own address carries a campaign's tags.
        let address = visit.web.app.url(&format!("/site/{}/form?{}", visit.account, visit.raw_query()));
        let fields = vec![("page".to_owned(), address.trim_end_matches('?').to_owned())];
        FormPage::draw(&site, StatusCode::OK, fields, None)
    }))
}

async fn thank(visit: Visit) -> Response {
    page::drawn(visit.site(Cost::Read).await.map_err(Into::into).and_then(|site| {
        let text = site.locale.say(&wording!("site-form-thanks", business = site.name.as_str()));
        let link =
            site.has_booking.then(|| (site.locale.say(&wording!("book-title")), format!("/book/{}", visit.account)));
        page::render(
            StatusCode::OK,
            &site.origins,
            &Notice { head: Head::of(&site, &wording!("site-form-thanks-title")), text, link },
        )
    }))
}

async fn allow_any_site() -> Response {
    let headers = [
        (header::ACCESS_CONTROL_ALLOW_ORIGIN, "*"),
        (header::ACCESS_CONTROL_ALLOW_HEADERS, "content-type"),
        (header::ACCESS_CONTROL_MAX_AGE, "86400"),
    ];
    (StatusCode::NO_CONTENT, headers).into_response()
}

/// A browser that submits a form is shown a page. Anything else is answered in JSON.
async fn take(visit: Visit, body: Body) -> Response {
    let is_person = visit.header(header::ACCEPT).is_some_and(|accepted| accepted.contains("text/html"));
    let reply = answer(&visit, body, is_person).await;
    ([(header::ACCESS_CONTROL_ALLOW_ORIGIN, "*")], if is_person { page::drawn(reply) } else { reply.into_response() })
        .into_response()
}

async fn answer(visit: &Visit, body: Body, is_person: bool) -> Reply {
    let site = visit.site(Cost::Enquiry).await?;
    let enquiry = read(visit, body).await?;
    let fields = enquiry.fields.clone();
    let field = |name: &str| fields.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str());
    match site.take_lead(enquiry, &visit.from()).await {
        Ok(()) if !is_person => Ok(Json(json!({ "ok": true })).into_response()),
        Ok(()) => {
            let next = field("_next")
                .and_then(|url| url::Url::parse(url).ok())
                .filter(|url| site.origins.contains(&url.origin().ascii_serialization()));
            Ok(Redirect::to(&next.map_or(format!("/site/{}/thanks", visit.account), String::from)).into_response())
        }
        Err(error @ (Error::Invalid(_) | Error::Conflict(_))) if is_person => {
            let (status, why) = (
                Problem::status_of(&error),
                error.problems().first().map_or(error.to_string(), |it| it.message.clone()),
            );
            if field("_hosted").is_some() {
                return FormPage::draw(&site, status, fields, Some(why));
            }
            let text = site.locale.say(&wording!("site-go-back", why = why.as_str()));
            page::render(
                status,
                &site.origins,
                &Notice { head: Head::of(&site, &wording!("site-form-failed")), text, link: None },
            )
        }
        Err(error) => Err(error.into()),
    }
}

async fn read(visit: &Visit, body: Body) -> Result<Enquiry, Problem> {
    let kind = visit.header(header::CONTENT_TYPE).unwrap_or_default();
    let body =
        read_body(body, LARGEST_WITHOUT_FILES + if kind.starts_with("multipart/") { LARGEST_FILE } else { 0 }).await?;
    let (mut enquiry, text) =
        (Enquiry::default(), body.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&body).trim_ascii_start());
    enquiry.referrer = visit.header(header::REFERER).unwrap_or_default().to_owned();
    // A page's script sends JSON as text/plain unless it is told otherwise.
    if kind.contains("json") || text.starts_with(b"{") {
        let unreadable = |broken| Error::invalid("", say!("the-body-is-not-a-json", broken));
        let object: serde_json::Map<String, Value> = serde_json::from_slice(text).map_err(unreadable)?;
        object.into_iter().for_each(|(name, value)| flatten(name, value, &mut enquiry.fields));
    } else {
        let form = FormBody::read(&visit.headers, body).await?;
        enquiry.fields = form.values;
        // A file field that was left empty is sent all the same.
        enquiry.files = form
            .files
            .into_iter()
            .filter(|file| !file.content.is_empty())
            .map(|file| (file.file_name, file.content.into()))
            .collect();
    }
    Ok(enquiry)
}

/// As a form would have sent it: `contact[email]`.
fn flatten(name: String, value: Value, fields: &mut Vec<(String, String)>) {
    match value {
        Value::Null => {}
        Value::String(text) => fields.push((name, text)),
        Value::Array(items) => items.into_iter().for_each(|item| flatten(name.clone(), item, fields)),
        Value::Object(entries) => entries.into_iter().for_each(|(key, item)| {
            flatten(format!("{}[{key}]", name.chars().take(60).collect::<String>()), item, fields)
        }),
        other => fields.push((name, other.to_string())),
    }
}
