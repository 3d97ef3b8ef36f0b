//! What comes next in a set-up. Guided mode and the model follow the same order.

use std::collections::BTreeSet;

use fos_catalog::Category;
use fos_setup::modules::Checklist;
use fos_setup::state::{ModuleState, Source, Status};

pub const FIRST_ACCOUNT: &str = "task:createAccount";

pub enum Step<'a> {
    /// Ask which of a category's modules the account uses.
    Pick(Category, Vec<&'a ModuleState>),
    Connect(&'a ModuleState),
    CreateAccount,
    Finish,
}

pub fn pick_key(category: Category) -> String {
    format!("category:{}", fos_core::storage::variant_name(&category))
}

/// A shared module is the agency's to mend, so it is never pending here.
pub fn is_pending(module: &ModuleState) -> bool {
    module.status.counts() && module.status != Status::Connected && module.source == Source::Own
}

/// It is pending, or has a todo that the account can mend.
pub fn needs_work(module: &ModuleState) -> bool {
    is_pending(module) || module.own_todo().next().is_some()
}

pub fn todo_key(slug: &str, code: &str) -> String {
    format!("todo:{slug}:{code}")
}

/// The slugs of the modules, if all of them are working.
pub fn completed(checklist: &Checklist) -> Option<BTreeSet<String>> {
    let working = checklist.modules.iter().filter(|module| module.is_working());
    (checklist.working == checklist.total).then(|| working.map(|module| module.slug.clone()).collect())
}

/// The modules of a set-up that was complete before a conversation first saw it, even if one has failed since.
pub fn finished_before(checklist: &Checklist) -> BTreeSet<String> {
    let listed = || checklist.modules.iter().filter(|module| module.status.counts());
    let was_complete = listed().all(|module| module.proved_at.is_some() && module.todo.is_empty());
    listed().filter(|_| was_complete).map(|module| module.slug.clone()).collect()
}

/// Everything works, and something did not at the last finish. A platform's set-up ends with its first agency.
pub fn is_finish_due(checklist: &Checklist, finished: Option<&BTreeSet<String>>) -> bool {
    checklist.tasks.is_empty() && completed(checklist).zip(finished).is_some_and(|(now, then)| !now.is_subset(then))
}

/// The agency shares it, and does not let the account connect its own.
pub fn is_managed(module: &ModuleState) -> bool {
    module.source == Source::Shared && module.inherited.as_ref().is_some_and(|from| !from.terms.allow_customize)
}

pub fn is_ahead(module: &ModuleState, passed: &BTreeSet<String>) -> bool {
    is_pending(module) && module.awaiting.is_none() && !passed.contains(&module.slug)
}

pub fn next<'a>(checklist: &'a Checklist, passed: &BTreeSet<String>) -> Step<'a> {
    let ahead = || checklist.modules.iter().filter(|module| is_ahead(module, passed));
    match ahead().next() {
        Some(module) => {
            let rivals: Vec<_> = ahead()
                .filter(|other| other.category == module.category && other.status == Status::NeedsSetup)
                .collect();
            // "Other" is no kind of service, so its modules are not alternatives.
            if rivals.len() > 1 && module.category != Category::Other && !passed.contains(&pick_key(module.category)) {
                Step::Pick(module.category, rivals)
            } else {
                Step::Connect(module)
            }
        }
        None if checklist.tasks.iter().any(|task| !task.done) && !passed.contains(FIRST_ACCOUNT) => Step::CreateAccount,
        None => Step::Finish,
    }
}
