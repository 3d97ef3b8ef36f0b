mod inbound;
mod instagram;
mod messenger;
mod meta_sign_in;
mod slack;
mod telegram;
mod twilio;
mod whatsapp;

pub use inbound::{APP_SECRET, media};

pub(super) const SIMULATIONS: &[(&str, super::Simulation)] = &[
    ("whatsapp", whatsapp::answer),
    ("messenger", messenger::answer),
    ("instagram", instagram::answer),
    ("slack", slack::answer),
    ("telegram", telegram::answer),
    ("twilio", twilio::answer),
];
