//! Finding an action or an answer by everyday words, with no model and no outside service.

mod actions;
mod facts;
mod topics;

use fos_core::action::{Call, Registry};
use fos_core::{Result, text};

pub use actions::{FindActions, FoundAction, FoundActions};
pub use topics::{Answer, Answers, SearchHelp};

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<FindActions>().add::<SearchHelp>().provide(actions::Indexed::default());
    registry.provide(topics::Indexes::default());
}

/// Ways to ask for an action. The file has them under its name in brackets.
pub fn phrases(action: &str) -> impl Iterator<Item = &'static str> {
    let block = include_str!("../../help/phrases.txt").split_once(&format!("[{action}]")).map_or("", |(_, rest)| rest);
    block.lines().skip(1).take_while(|line| !line.is_empty())
}

fn question(typed: &str) -> Result<String> {
    text::prose("query", typed, 8_000)
}

/// A chat is on our own pages, whatever their domain. A widget's user is not signed in to them.
fn link(call: &Call, path: String) -> Option<String> {
    match call.origin.conversation() {
        _ if call.scope.is_confined() => None,
        Some(_) => Some(path),
        None => Some(call.app.url(&path)),
    }
}
