//! The concierge. A surface opens a [`Chat`], hands it what the person does, and draws what its [`Feed`] gives.
//! It names no module and no surface.

mod alerts;
mod business_cards;
mod cards;
mod chat;
mod feed;
mod history;
mod links;
mod progress;
pub mod protocol;
mod redact;
mod state;
mod today;
pub mod toolbox;
mod turn;
mod typed;
mod view;
mod walk;
mod words;

pub use chat::{Chat, MESSAGE_LIMIT};
pub use feed::{Feed, Wake};
pub use redact::holds_secret;
pub use turn::Turns;
pub use view::View;
