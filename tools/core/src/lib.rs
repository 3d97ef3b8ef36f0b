//! What every action stands on: scope, dispatcher, storage, vault, audit, jobs and the conversation log.

pub mod account;
pub mod action;
mod app;
pub mod audit;
pub mod backup;
pub mod conversation;
mod deprecated;
mod error;
pub mod files;
pub mod identity;
mod ids;
mod io;
pub mod jobs;
pub mod language;
pub mod metrics;
pub mod origin;
pub mod paging;
mod progress;
pub mod quota;
pub mod retention;
mod scope;
pub mod signals;
pub mod spreadsheet;
pub mod storage;
pub mod text;
mod time;
pub mod vault;

pub use app::{App, AppConfig, LlmSettings, Options};
pub use error::{Error, Result};
pub use fos_language::{english, in_english, say, translatable, translate, wording};
pub use ids::{AccountId, ConversationId, CredentialId, PrincipalId, is_id, new_id};
pub use io::{Io, OpenTx};
pub use progress::Report;
pub use scope::{Access, Actor, Person, PrincipalKind, Reach, Role, Scope};
pub use storage::session::Site;
pub use time::{Clock, DAY, HOUR, MINUTE, Time};
