//! What the assistant answers from: texts that the account wrote, uploaded or had read from its website.

mod actions;
pub(crate) mod entry;
mod file;
mod pdf;
pub(crate) mod questions;
pub(crate) mod search;
mod sheet;

pub use actions::{
    DeleteKnowledge, FoundPassages, GetKnowledge, Knowledge, KnowledgeText, ListKnowledge, SaveKnowledge,
    SearchKnowledge, Website,
};
pub use entry::{Entry, KnowledgeSource};
pub use file::UploadKnowledge;
use fos_core::action::Registry;
pub use questions::{AnswerQuestion, DismissQuestion, ListQuestions, Question, Questions};
pub use search::Passage;

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<ListKnowledge>().add::<GetKnowledge>().add::<SaveKnowledge>().add::<UploadKnowledge>();
    registry.add::<DeleteKnowledge>().add::<SearchKnowledge>();
    registry.add::<ListQuestions>().add::<AnswerQuestion>().add::<DismissQuestion>();
    registry.name_ids("kno", "knowledge", |tx, scope, id| {
        Box::pin(async move { Ok(Entry::find(tx, scope.account(), id).await?.title) })
    });
}
