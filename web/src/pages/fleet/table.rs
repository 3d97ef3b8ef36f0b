//! An agency's clients: each one's plan, its admin, and what is not working.

use askama::Template;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect};
use fos_catalog::Cause;
use fos_core::storage::variant_name;
use fos_core::{Access, Error, say};
use fos_setup::blueprints::BlueprintRow;
use fos_setup::fleet::{Cell, Column, FleetRow, Invitation, ListFleet};
use fos_setup::modules::ListEntitlements;
use fos_setup::plans::{ListPlans, PlanRow};
use fos_setup::state::Paying;
use fos_setup::state::{Source, Status};
use serde_json::json;

use crate::api::Problem;
use crate::pages::kit::filters::Filters;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

/// The names in the query string that narrow the list.
pub const FILTERS: [&str; 5] = ["search", "filter", "slug", "status", "paying"];
/// For one client. Its own page has the rest.
const MOST_NAMED: usize = 3;

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/fleet", former_address)
}

#[derive(Template)]
#[template(path = "fleet/table.html")]
struct ClientsPage {
    frame: Frame,
    shell: Shell,
    may_manage: bool,
    may_invite: bool,
    query: Filters,
    /// For the filter: the slug and name of each module that the agency holds.
    held: Vec<(String, String)>,
    plans: Vec<PlanRow>,
    blueprints: Vec<BlueprintRow>,
    error: Option<String>,
    modules: Vec<Column>,
    /// The slugs of the modules that have no key.
    keyless: Vec<String>,
    clients: Vec<FleetRow>,
    next_cursor: Option<String>,
}

impl ClientsPage {
    fn may_change(&self) -> bool {
        !self.plans.is_empty() || !self.blueprints.is_empty()
    }

    fn is_sold(&self) -> bool {
        self.plans.iter().any(|row| row.plan.price.is_some()) || self.clients.iter().any(|row| row.paying.is_some())
    }

    fn tone(&self, cell: &Cell) -> String {
        if cell.todo.is_empty() { variant_name(&cell.status) } else { "warn".to_owned() }
    }

    /// "Your key: expired".
    fn note(&self, module: &Column, cell: &Cell) -> String {
        let cause = cell.cause.map(|cause| match cause {
            Cause::BadCredential => say!("it-was-refused"),
            Cause::Expired => say!("it-has-expired"),
            Cause::WrongKind => say!("it-is-of-the-wrong"),
            Cause::WrongId => say!("an-id-is-wrong"),
            Cause::MissingPermission => say!("it-lacks-a-permission"),
            Cause::Billing => say!("a-bill-is-unpaid"),
            Cause::RateLimited => say!("it-was-used-too-often"),
            Cause::Unreachable => say!("the-provider-does-not-answer"),
            Cause::UnexpectedReply => say!("the-providers-answer-made-no-sense"),
        });
        let source = cell.source.filter(|_| !self.keyless.contains(&module.slug));
        let whose = source.map(|source| if source == Source::Shared { say!("your-key") } else { say!("their-key") });
        // Its first sentence says what is missing, and the rest what to do.
        let todo = cell.todo.first().and_then(|todo| todo.message.split_inclusive(". ").next());
        whose.into_iter().chain(cause).chain(todo).collect::<Vec<_>>().join(": ")
    }

    /// The module that was asked for, else those that need attention, the worst first.
    fn notable<'a>(&'a self, client: &'a FleetRow) -> Vec<(&'a Column, &'a Cell)> {
        let cells = self.modules.iter().filter_map(|module| Some((module, client.modules.get(&module.slug)?)));
        let is_notable = |cell: &Cell| !self.query.is("slug", "") || cell.is_unfinished() || !cell.flags.is_empty();
        let mut cells: Vec<_> = cells.filter(|(_, cell)| is_notable(cell)).collect();
        cells.sort_by_key(|(_, cell)| (cell.status != Status::Failing, !cell.is_unfinished(), cell.todo.is_empty()));
        cells
    }

    /// The connected services that need no attention.
    fn working(&self, client: &FleetRow) -> String {
        let notable = self.notable(client);
        let is_quiet = |module: &&Column| {
            client.modules.get(&module.slug).is_some_and(|cell| cell.status == Status::Connected)
                && !self.keyless.contains(&module.slug)
                && notable.iter().all(|(other, _)| other.slug != module.slug)
        };
        fos_core::text::list(self.modules.iter().filter(is_quiet).map(|module| &module.name))
    }

    fn named<'a>(&'a self, client: &'a FleetRow) -> Vec<(&'a Column, &'a Cell)> {
        let cells = self.notable(client).into_iter().enumerate();
        cells
            .filter(|(place, (_, cell))| *place < MOST_NAMED || cell.status == Status::Failing)
            .map(|it| it.1)
            .collect()
    }

    fn unnamed(&self, client: &FleetRow) -> usize {
        self.notable(client).len() - self.named(client).len()
    }
}

pub async fn draw(page: &Page, query: Filters, refusal: Option<Error>) -> Reply {
    let fleet = page.call::<ListFleet>(query.input(&[&FILTERS[..], &["cursor"]].concat())).await?;
    let held = page.call::<ListEntitlements>(json!({})).await?.modules.into_iter();
    let held = held.filter(|module| module.status != Status::Locked).map(|module| (module.slug, module.name)).collect();
    let ((frame, shell), may_manage) = (page.surround("accounts").await?, page.scope.role().has(Access::Manager));
    let (plans, blueprints) = match may_manage {
        true => (page.call::<ListPlans>(json!({})).await?.plans, crate::pages::blueprints::all(page).await?),
        false => Default::default(),
    };
    let keyless = page.browser.web.app.catalog().modules().filter(|it| it.is_keyless());
    let shown = ClientsPage {
        frame,
        shell,
        may_manage,
        may_invite: may_manage && page.scope.impersonator().is_none(),
        query,
        held,
        plans,
        blueprints,
        error: refusal.as_ref().map(Error::without_fields),
        keyless: keyless.map(|it| it.slug.clone()).collect(),
        modules: fleet.modules,
        clients: fleet.clients,
        next_cursor: fleet.next_cursor,
    };
    render(refusal.as_ref().map_or(StatusCode::OK, Problem::status_of), &shown)
}

async fn former_address(page: Page, query: Filters) -> Reply {
    let address = page.path("accounts") + query.at(query.get("cursor")).trim_end_matches('?');
    Ok(Redirect::permanent(&address).into_response())
}
