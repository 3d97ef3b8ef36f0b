//! Drafts, summaries, translations and answers from the account's AI module.

mod answer;
mod assist;
mod budget;
mod request;
mod settings;
mod stop;

use std::sync::Arc;

pub(crate) use answer::{is_on, note_inbound, note_unproved_mail, wait_for_person};
pub use assist::{DraftReply, SummariseThread, TranslateText, Written};
pub use budget::Usage;
use fos_core::action::Registry;
use fos_core::jobs::Handler;
pub use settings::{AutoReply, GetAutoReply, SetAutoReply};

pub(crate) fn register(registry: &mut Registry) {
    registry
        .add::<DraftReply>()
        .add::<SummariseThread>()
        .add::<TranslateText>()
        .add::<GetAutoReply>()
        .add::<SetAutoReply>();
}

pub(crate) fn job_handlers() -> Vec<Arc<dyn Handler>> {
    vec![Arc::new(answer::Answers)]
}
