//! Contacts, the pipeline, appointments and presets.

mod appointment;
mod appointments;
mod choose;
mod clock;
mod edit;
mod editor;
mod follow_ups;
mod import;
mod list;
mod person;
mod pipeline;
mod presets;
mod telling;
mod times;
mod week;
mod write;

use crate::routes::Routes;

pub fn routes() -> Routes {
    let parts = [
        appointments::routes,
        choose::routes,
        times::routes,
        edit::routes,
        import::routes,
        follow_ups::routes,
        person::routes,
        pipeline::routes,
        presets::routes,
        write::routes,
    ];
    parts.iter().fold(list::routes(), |all, part| all.merge(part()))
}
