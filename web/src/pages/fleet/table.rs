//! Clients by modules.

use std::cmp::Reverse;

use askama::Template;
use axum::http::StatusCode;
use fos_catalog::Cause;
use fos_core::storage::variant_name;
use fos_core::{Access, Error};
use fos_setup::fleet::{Cell, Column, FleetRow, Invitation, ListFleet};
use fos_setup::modules::ListEntitlements;
use fos_setup::state::{Source, Status};
use serde_json::json;

use crate::api::Problem;
use crate::pages::kit::filters::Filters;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

const MOST_COLUMNS: usize = 5;

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/fleet", show)
}

#[derive(Template)]
#[template(path = "fleet/table.html")]
struct FleetPage {
    frame: Frame,
    shell: Shell,
    may_manage: bool,
    may_invite: bool,
    query: Filters,
    /// For the filter: the slug and name of each module that the agency holds.
    held: Vec<(String, String)>,
    error: Option<String>,
    columns: Vec<Column>,
    /// The slugs of the modules that have no key.
    keyless: Vec<String>,
    /// The modules that share the last column.
    others: Vec<Column>,
    clients: Vec<FleetRow>,
    next_cursor: Option<String>,
}

impl FleetPage {
    fn tone(&self, cell: &Cell) -> String {
        if cell.todo.is_empty() { variant_name(&cell.status) } else { "warn".to_owned() }
    }

    /// "Expired, your key".
    fn note(&self, column: &Column, cell: &Cell) -> String {
        let cause = cell.cause.map(|cause| match cause {
            Cause::BadCredential => "refused",
            Cause::Expired => "expired",
            Cause::WrongKind => "wrong kind",
            Cause::WrongId => "wrong id",
            Cause::MissingPermission => "lacks a permission",
            Cause::Billing => "billing problem",
            Cause::RateLimited => "rate limited",
            Cause::Unreachable => "provider unreachable",
            Cause::UnexpectedReply => "unexpected reply",
        });
        let whose = cell
            .source
            .filter(|_| !self.keyless.contains(&column.slug))
            .map(|source| if source == Source::Shared { "Your key" } else { "Their key" });
        let todo = cell.todo.first().map(|todo| todo.code.replace('_', " "));
        whose.into_iter().chain(cause).chain(todo.as_deref()).collect::<Vec<_>>().join(": ")
    }

    fn others_to_do<'a>(&'a self, client: &'a FleetRow) -> Vec<(&'a Column, &'a Cell)> {
        let cells = self.others.iter().filter_map(|column| Some((column, client.modules.get(&column.slug)?)));
        cells.filter(|(_, cell)| needs_attention(cell)).collect()
    }

    fn others_live(&self, client: &FleetRow) -> usize {
        let cells = self.others.iter().filter_map(|column| client.modules.get(&column.slug));
        cells.filter(|cell| cell.status == Status::Connected && !needs_attention(cell)).count()
    }
}

fn needs_attention(cell: &Cell) -> bool {
    cell.is_unfinished() || !cell.flags.is_empty()
}

/// The modules in most trouble get columns of their own, in their usual order.
fn split(modules: Vec<Column>, clients: &[FleetRow]) -> (Vec<Column>, Vec<Column>) {
    let mut ranked: Vec<String> = modules.iter().map(|column| column.slug.clone()).collect();
    ranked.sort_by_cached_key(|slug| {
        let cells = || clients.iter().filter_map(|client| client.modules.get(slug));
        let failing = cells().filter(|cell| cell.status == Status::Failing).count();
        Reverse((failing, cells().filter(|cell| cell.is_unfinished()).count(), cells().count()))
    });
    if ranked.len() > MOST_COLUMNS {
        ranked.truncate(MOST_COLUMNS - 1);
    }
    modules.into_iter().partition(|column| ranked.contains(&column.slug))
}

pub async fn draw(page: &Page, query: Filters, refusal: Option<Error>) -> Reply {
    let fleet = page.call::<ListFleet>(query.input(&["filter", "slug", "search", "cursor"])).await?;
    let held = page.call::<ListEntitlements>(json!({})).await?.modules.into_iter();
    let held = held.filter(|module| module.status != Status::Locked).map(|module| (module.slug, module.name)).collect();
    let (columns, others) = split(fleet.modules, &fleet.clients);
    let ((frame, shell), may_manage) = (page.surround("fleet").await?, page.scope.role().has(Access::Manager));
    let shown = FleetPage {
        frame,
        shell,
        may_manage,
        may_invite: may_manage && page.scope.impersonator().is_none(),
        query,
        held,
        error: refusal.as_ref().map(Error::to_string),
        keyless: page
            .browser
            .web
            .app
            .catalog()
            .modules()
            .filter(|it| it.is_keyless())
            .map(|it| it.slug.clone())
            .collect(),
        columns,
        others,
        clients: fleet.clients,
        next_cursor: fleet.next_cursor,
    };
    render(refusal.as_ref().map_or(StatusCode::OK, Problem::status_of), &shown)
}

async fn show(page: Page, query: Filters) -> Reply {
    draw(&page, query, None).await
}
