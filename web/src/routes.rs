//! Every route is added through [`Routes`], which keeps a list of them for the access test.

use std::collections::HashMap;

use axum::Router;
use axum::extract::Query;
use axum::extract::State;
use axum::handler::Handler;
use axum::middleware::from_fn_with_state;
use axum::routing::{get, post};

use crate::api::{self, Problem};
use crate::pages::kit::browser::browser;
use crate::server::Web;
use crate::{assets, chat, guard, hooks, mcp, monitoring, pages, widget};

#[derive(Default)]
pub(crate) struct Routes {
    router: Router<Web>,
    list: Vec<(&'static str, &'static str)>,
}

impl Routes {
    pub fn get<T: 'static>(mut self, path: &'static str, handler: impl Handler<T, Web>) -> Self {
        self.list.push(("GET", path));
        Self { router: self.router.route(path, get(handler)), ..self }
    }

    pub fn post<T: 'static>(mut self, path: &'static str, handler: impl Handler<T, Web>) -> Self {
        self.list.push(("POST", path));
        Self { router: self.router.route(path, post(handler)), ..self }
    }

    pub fn options<T: 'static>(mut self, path: &'static str, handler: impl Handler<T, Web>) -> Self {
        self.list.push(("OPTIONS", path));
        Self { router: self.router.route(path, axum::routing::options(handler)), ..self }
    }

    pub fn merge(mut self, other: Self) -> Self {
        self.list.extend(other.list);
        Self { router: self.router.merge(other.router), ..self }
    }
}

/// Those that use no cookie.
fn machine_routes() -> Routes {
    Routes::default()
        .get("/healthz", health)
        .get("/domains/allowed", allows_certificate)
        .merge(api::routes())
        .merge(chat::routes())
        .merge(assets::routes())
        .merge(crate::words::routes())
        .merge(hooks::routes())
        .merge(mcp::routes())
        .merge(widget::routes())
        .merge(crate::public::routes())
}

/// Each route's method and path.
pub fn route_list() -> Vec<(&'static str, &'static str)> {
    machine_routes().merge(pages::routes()).list
}

pub(crate) fn router(web: &Web) -> Router {
    let machines = machine_routes().router.method_not_allowed_fallback(api::wrong_method);
    let people = pages::routes().router.fallback(pages::not_found).layer(from_fn_with_state(web.clone(), browser));
    machines
        .merge(people)
        .layer(from_fn_with_state(web.clone(), guard::every_request))
        .layer(from_fn_with_state(web.clone(), monitoring::request::observe))
        .with_state(web.clone())
}

async fn health(State(web): State<Web>) -> Result<&'static str, Problem> {
    match web.app.check_health().await {
        Ok(()) => Ok("ok\n"),
        Err(error) => Err(Problem::from(error).with_status(axum::http::StatusCode::SERVICE_UNAVAILABLE)),
    }
}

/// Answers a proxy that asks before it gets a certificate, as Caddy's `on_demand_tls` does.
async fn allows_certificate(
    State(web): State<Web>,
    Query(query): Query<HashMap<String, String>>,
) -> Result<&'static str, Problem> {
    match fos_setup::brand::needs_certificate(&web.app, query.get("domain").map_or("", String::as_str)).await? {
        true => Ok("ok\n"),
        false => Err(fos_core::Error::no_such("proved domain").into()),
    }
}
