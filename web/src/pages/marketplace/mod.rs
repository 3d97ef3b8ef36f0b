//! The modules, as plain forms.

mod agents;
mod catalog;
mod concierge;
mod connect;
mod credentials;
mod follow_up;
mod handoff;
mod inherited;
mod list;
mod module;
mod operations;
mod panel;
mod public;
mod requests;
mod settings;
mod status;
mod todo;
mod webhook;

use crate::routes::Routes;

pub use module::ModulePage;
pub use panel::{Button, Panel, Row};

pub fn routes() -> Routes {
    let parts = [
        agents::routes,
        catalog::routes,
        concierge::routes,
        connect::routes,
        credentials::routes,
        handoff::routes,
        inherited::routes,
        module::routes,
        operations::routes,
        requests::routes,
        settings::routes,
        status::routes,
        todo::routes,
        webhook::routes,
    ];
    parts.iter().fold(list::routes(), |all, part| all.merge(part()))
}
