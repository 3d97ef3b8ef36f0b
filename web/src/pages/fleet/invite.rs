//! Inviting or reminding the chosen clients. The table's filters travel in the query string.

use fos_core::{Error, say, spreadsheet};
use fos_setup::fleet::{ClientLink, InviteClients};
use serde_json::{Value, json};

use super::table;
use crate::pages::kit::filters::Filters;
use crate::pages::kit::form::Form;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::{Reply, download};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .post("/a/{account}/fleet/invitations/preview", preview)
        .post("/a/{account}/fleet/invitations", send)
}

fn is_link_only(posted: &Posted) -> bool {
    posted.get("linkOnly") == "true"
}

fn input(query: &Filters, posted: &Posted) -> Value {
    let mut input = match posted.get("all") {
        "true" => json!({ "matching": query.input(&table::FILTERS) }),
        _ => json!({ "accountIds": posted.all("client").collect::<Vec<_>>() }),
    };
    input["linkOnly"] = is_link_only(posted).into();
    input
}

async fn refused(page: &Page, query: Filters, error: Error) -> Reply {
    match error {
        Error::Invalid(_) | Error::Conflict(_) => table::draw(page, query, Some(error)).await,
        other => Err(other.into()),
    }
}

async fn preview(page: Page, query: Filters, posted: Posted) -> Reply {
    let preview = match page.preview::<InviteClients>(input(&query, &posted)).await {
        Ok(preview) => preview,
        Err(error) => return refused(&page, query, error).await,
    };
    let verb = if is_link_only(&posted) { say!("download-links") } else { say!("send-emails") };
    let mut form = Form::new(&page.browser, page.path("fleet/invitations") + &query.at(""), verb, Vec::new());
    for name in ["all", "client", "linkOnly"] {
        form = posted.all(name).fold(form, |form, value| form.hidden(name, value));
    }
    page.confirm(preview, form, "accounts").await
}

async fn send(page: Page, query: Filters, posted: Posted) -> Reply {
    let done = match page.call::<InviteClients>(input(&query, &posted)).await {
        Ok(done) => done,
        Err(error) => return refused(&page, query, error).await,
    };
    if is_link_only(&posted) {
        let heading =
            spreadsheet::heading(&[say!("client"), say!("email"), say!("kind"), say!("link"), say!("works-until")])?;
        let file = [heading, spreadsheet::rows(done.links.into_iter().map(cells))?].concat();
        return Ok(download(page.scope.account(), "links.csv", spreadsheet::MEDIA_TYPE, file));
    }
    let message =
        say!("invited-and-reminded", clients = say!("count-client", count = done.invited), reminded = done.reminded);
    Ok(page.browser.redirect(&(page.path("accounts") + &query.at("")), &message))
}

fn cells(link: ClientLink) -> [String; 5] {
    let kind = if link.expires_at.is_some() { say!("invitation") } else { say!("reminder") };
    [link.name, link.email, kind.to_owned(), link.url, link.expires_at.map(|end| end.local_time()).unwrap_or_default()]
}
