//! What every page is built from. It knows no subject.

pub(crate) mod browser;
pub(crate) mod confirm;
pub(crate) mod edit;
pub(crate) mod editing;
pub(crate) mod entry;
pub(crate) mod filters;
pub(crate) mod form;
pub(crate) mod frame;
mod menu;
mod module_choices;
pub(crate) mod notices;
pub(crate) mod once;
pub(crate) mod page;
pub(crate) mod posted;
pub(crate) mod shell;

use askama::Template;
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use fos_core::account::Account;
use fos_core::{Access, Error, say};

use self::page::Page;
use crate::api::Problem;

/// A problem is drawn as a page on its way out.
pub(crate) type Reply = Result<Response, Problem>;

pub(crate) fn render(status: StatusCode, template: &impl Template) -> Reply {
    let html = template.render().map_err(|error| Error::Internal(error.into()))?;
    Ok((status, Html(html)).into_response())
}

/// For a page that only holds forms, and so calls no action that would turn the wrong role away.
pub(crate) fn require(page: &Page, access: Access) -> Result<(), Error> {
    if page.scope.role().has(access) {
        Ok(())
    } else {
        Err(Error::forbidden(say!("only-can-do-this", who = access.who())))
    }
}

/// A file to save, named after its account: `bright-dental-audit.csv`.
pub(crate) fn download(account: &Account, ending: &str, media_type: &str, body: impl IntoResponse) -> Response {
    let words = account.name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name = words.chain([ending]).collect::<Vec<_>>().join("-").to_lowercase();
    let disposition = format!("attachment; filename=\"{name}\"");
    ([(header::CONTENT_TYPE, media_type), (header::CONTENT_DISPOSITION, &disposition)], body).into_response()
}

/// The content policy stops a form's redirect to another site, so this is a page that moves on by itself.
pub fn render_moving_on(page: &impl Template, url: &str) -> Reply {
    let mut response = render(StatusCode::OK, page)?;
    let refresh = axum::http::HeaderValue::try_from(format!("0; url={url}")).ok();
    response.headers_mut().extend(refresh.map(|value| (axum::http::header::REFRESH, value)));
    Ok(response)
}
