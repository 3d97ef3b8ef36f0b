//! Drafts, summaries, translations and answers from the account's AI module.

mod answer;
mod assist;
mod background;
mod budget;
mod exchange;
mod rehearsal;
mod request;
pub(crate) mod settings;
mod stop;
mod switch;
mod tools;
mod voice;

use std::sync::Arc;

pub(crate) use answer::{is_on, note_inbound, note_unproved_mail, wait_for_person};
pub use assist::{DraftReply, SummariseThread, TranslateText, Written};
pub use budget::Usage;
pub(crate) use budget::is_budget_spent;
use fos_core::action::Registry;
use fos_core::jobs::Handler;
pub use rehearsal::{RehearsalLine, Rehearse, Rehearsed};
pub use settings::{Mode, Task};
pub use switch::{AutoReply, GetAutoReply, Layer, SetAutoReply};

pub(crate) fn register(registry: &mut Registry) {
    registry
        .add::<DraftReply>()
        .add::<SummariseThread>()
        .add::<TranslateText>()
        .add::<GetAutoReply>()
        .add::<SetAutoReply>()
        .add::<Rehearse>();
    registry.provide(Box::new(background::ForTrials) as Box<dyn fos_setup::agents::briefing::Background>);
}

pub(crate) fn job_handlers() -> Vec<Arc<dyn Handler>> {
    vec![Arc::new(answer::Answers)]
}
