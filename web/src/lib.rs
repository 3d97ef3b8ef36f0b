//! The Feedback OS server: the chat socket, the JSON API and the pages, over one registry of actions.

mod api;
mod assets;
mod chat;
pub mod cli;
mod guard;
mod hooks;
mod mcp;
mod monitoring;
mod pages;
mod public;
mod routes;
mod server;
mod settings;
mod slack;
mod widget;
mod words;

pub use fos_core::LlmSettings;
pub use routes::route_list;
pub use server::{Server, open_app, registry};
pub use settings::{DemoBanner, DemoSample, LlmWaits, Settings};
use words::{date, language, number, say, zone_name};
