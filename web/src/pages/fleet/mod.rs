//! An agency's list of clients, and inviting and importing them.

mod contact;
mod import;
pub(super) mod import_step;
mod invite;
mod moving;
pub(super) mod table;

use crate::routes::Routes;

pub fn routes() -> Routes {
    table::routes().merge(invite::routes()).merge(contact::routes()).merge(import::routes()).merge(moving::routes())
}
