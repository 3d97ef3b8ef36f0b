//! The pages. Each handler calls actions as the signed-in person, and holds no rule of its own.

mod accounts;
mod alerts;
mod approvals;
mod assistant;
mod attachments;
mod audit;
mod blueprints;
mod brand;
mod chat;
mod contacts;
mod deployment;
mod embed;
mod failed_jobs;
mod fleet;
mod inbox;
pub(crate) mod kit;
mod knowledge;
mod marketplace;
mod oauth;
mod people;
mod plans;
mod results;
mod sign_in;
mod slack;
mod switcher;
mod thanks;

use fos_core::Error;

use crate::api::Problem;
use crate::routes::Routes;

pub(crate) use attachments::file_response;
pub(crate) use brand::colour_stylesheet;

pub fn routes() -> Routes {
    let sections = [
        accounts::routes,
        attachments::routes,
        audit::routes,
        blueprints::routes,
        brand::routes,
        chat::routes,
        marketplace::routes,
        people::routes,
        oauth::routes,
        alerts::routes,
        failed_jobs::routes,
        plans::routes,
        fleet::routes,
        deployment::routes,
        slack::routes,
        embed::routes,
        inbox::routes,
        thanks::routes,
        contacts::routes,
        assistant::routes,
        knowledge::routes,
        results::routes,
        approvals::routes,
    ];
    sections.iter().fold(sign_in::routes().merge(switcher::routes()), |all, section| all.merge(section()))
}

pub async fn not_found() -> Problem {
    Error::no_such("page").into()
}
