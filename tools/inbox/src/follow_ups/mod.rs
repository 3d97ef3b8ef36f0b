//! The one engine for all follow-ups. Their manifests say when and what; `records::follow_up` keeps what is due.

mod actions;
mod answer;
mod calls;
mod due;
mod unsubscribe;
mod values;
mod ways;

use std::sync::Arc;

pub use actions::{
    DueFollowUp, DueFollowUps, FollowUpCounts, FollowUpPreview, ListFollowUps, PreviewFollowUp, StopFollowUp,
};
pub(crate) use answer::take_answer;
pub use calls::answer_call;
use fos_core::action::Registry;
use fos_core::jobs::Handler;
pub use unsubscribe::Unsubscribing;

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<ListFollowUps>().add::<StopFollowUp>().add::<PreviewFollowUp>();
    registry.name_ids("fol", "follow-up", |tx, scope, id| Box::pin(actions::name_of(tx, scope.account_id(), id)));
}

pub(crate) fn job_handlers() -> Vec<Arc<dyn Handler>> {
    vec![Arc::new(due::DueWork), Arc::new(answer::Answers)]
}
