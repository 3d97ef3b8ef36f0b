//! What the concierge says when no model speaks for it.

use fos_core::account::Tier;
use fos_core::action::form::FormField;
use fos_core::{Scope, say, text};
use fos_setup::modules::Checklist;
use fos_setup::state::{ModuleState, Source, Status};

use crate::protocol::{Card, CardKind, Message, Proved, Speaker};
use crate::state::NoModel;
use crate::walk::needs_work;

const MOST_NAMED: usize = 6;

/// Keeps a name or a provider's words from being read as Markdown.
pub fn plain(text: &str) -> String {
    text.chars().flat_map(|c| "\\`*_[]<>#~|".contains(c).then_some('\\').into_iter().chain([c])).collect()
}

/// A Markdown link to an address that a provider gave.
pub fn link(label: &str, url: &str) -> String {
    let url = url.replace('(', "%28").replace(')', "%29").replace(char::is_whitespace, "%20");
    format!("[{label}]({url})")
}

pub fn greeting(scope: &Scope, checklist: &Checklist) -> String {
    let account = plain(&scope.account().name);
    let mut pending: Vec<_> = checklist.modules.iter().filter(|module| needs_work(module)).collect();
    // What is provided needs no connecting, and its todos often go with the others'.
    if pending.iter().any(|module| module.source == Source::Own) {
        pending.retain(|module| module.source == Source::Own);
    }
    match scope.account().tier {
        _ if !scope.role().is_admin() => {
            say!("hello-ask-me-about-customers", account)
        }
        Tier::Platform if checklist.percent < 100 => say!("welcome-to-your-platform-two").to_owned(),
        _ if pending.is_empty() => {
            let sentences = [say!("welcome-to-account", account), standing(checklist)];
            sentences.into_iter().chain(provided(&checklist.modules)).collect::<Vec<_>>().join(" ")
        }
        _ if pending.len() <= MOST_NAMED => {
            say!("greeting-with-modules", account, count = pending.len(), modules = names(&pending))
        }
        _ => say!("greeting-with-many-modules", account, count = pending.len()),
    }
}

pub fn standing(checklist: &Checklist) -> String {
    match (checklist.working, checklist.total) {
        (_, 0) => say!("there-is-nothing-to-set").to_owned(),
        (live, total) if live == total => say!("everything-is-live").to_owned(),
        (live, total) => {
            say!("live-so-far", count = live, total = say!("count-module", count = total))
        }
    }
}

/// One that needs no key may be waiting for the account itself, or for a provider's review.
fn is_up_to_the_agency(module: &ModuleState) -> bool {
    let lacks_setting = module.todo.iter().any(|todo| todo.waiting && todo.code == "missing_setting");
    let is_theirs = !module.is_keyless() || module.status != Status::Connected || lacks_setting;
    module.source == Source::Shared && !module.is_working() && is_theirs
}

/// What the agency shares among these modules, if anything.
pub fn provided(modules: &[ModuleState]) -> Option<String> {
    let shared: Vec<_> = modules.iter().filter(|module| module.source == Source::Shared).collect();
    let down: Vec<_> = shared.iter().copied().filter(|module| is_up_to_the_agency(module)).collect();
    let rest = match down.is_empty() {
        true => String::new(),
        false => format!(" {}", say!("the-connection-to-needs-their", down = names(&down))),
    };
    let text = say!("your-agency-provides-so-there", shared = names(&shared), rest);
    (!shared.is_empty()).then_some(text)
}

pub fn guided(reason: NoModel) -> &'static str {
    match reason {
        NoModel::NotConfigured => say!("guided-mode-no-ai-model"),
        NoModel::Down => say!("guided-mode-the-ai-model"),
        NoModel::BudgetSpent => {
            say!("guided-mode-this-account-has-used")
        }
    }
}

pub fn introduction(module: &ModuleState, tier: Tier) -> String {
    let name = plain(&module.name);
    match module.status {
        Status::Failing => say!("needs-attention-its-provider-refused", name),
        Status::Unverified => say!("is-saved-but-nothing-has-proved", name),
        _ if tier == Tier::Platform => {
            say!("with-a-key-for-i", name)
        }
        _ => format!("**{name}**: {}", plain(&module.summary)),
    }
}

/// One plain line on how a module stands.
pub fn verdict(module: &ModuleState) -> String {
    let name = &module.name;
    match (module.status, &module.proof) {
        _ if module.kept_previous => say!("did-not-take-the-change", name),
        (Status::Connected, _) if !module.is_working() => say!("is-connected-but-not-working", name),
        (Status::Connected, _) if module.source == Source::Shared => say!("is-live-your-agency-provides", name),
        (Status::Connected, _) if let Some(todo) = module.waived.first() => {
            say!("is-live-with-one-step", name, waiver_label = todo.waiver_label())
        }
        (Status::Connected, _) if module.public_url.is_some() => say!("name-is-live", name),
        (Status::Connected, Some(proof)) => say!("name-is-live-proof", name, proof),
        (Status::Connected, None) => say!("name-is-live", name),
        (Status::Failing, _) => say!("is-not-connected", name),
        (Status::Unverified, _) => say!("is-saved-but-could-not-be-verified", name),
        (Status::Skipped, _) => say!("is-put-off", name),
        (Status::NotNeeded, _) => say!("is-not-needed-here", name),
        (Status::NeedsSetup, _) => say!("is-not-set-up", name),
        (Status::Locked, _) => say!("is-not-part-of-this-accounts", name),
    }
}

/// The answer to typed text in guided mode.
pub fn help(card: &Card) -> String {
    let title = plain(&card.title);
    if card.kind != CardKind::Credentials || card.connect_path.is_some() || card.fields.is_empty() {
        return say!("in-guided-mode-the-card", title);
    }
    let steps = |field: &FormField| {
        let lines = field.steps.iter().zip(1..).map(|(step, number)| {
            let link = step.url.as_ref().map(|url| format!(" {}", link(say!("open"), url))).unwrap_or_default();
            format!("\n{number}. {}{link}", plain(&step.text))
        });
        format!("\n\n**{}**\n{}", plain(&field.label), lines.collect::<String>())
    };
    let found: String =
        card.fields.iter().filter(|field| field.required && !field.steps.is_empty()).map(steps).collect();
    say!("here-is-what-you-need", title, found)
}

pub fn finish(scope: &Scope, checklist: &Checklist) -> Message {
    let account = plain(&scope.account().name);
    let (awaited, left): (Vec<_>, Vec<_>) =
        checklist.modules.iter().filter(|module| needs_work(module)).partition(|module| module.awaiting.is_some());
    let is_held_up = |module: &&ModuleState| !module.todo.is_empty() && !is_up_to_the_agency(module);
    let held_up: Vec<_> = checklist.modules.iter().filter(is_held_up).collect();
    let text = match scope.account().tier {
        _ if !left.is_empty() => {
            let left =
                if left.len() <= MOST_NAMED { names(&left) } else { say!("any-of-the-other", count = left.len()) };
            match scope.asked_from() == scope.account_id() {
                true => say!("thats-all-for-now-pick", left),
                false => say!("thats-all-for-now-write", account, left),
            }
        }
        _ if !awaited.is_empty() && scope.asked_from() != scope.account_id() => {
            say!("thats-all-for-now-waits", account, awaited = names(&awaited))
        }
        _ if !awaited.is_empty() => {
            say!("thats-all-for-now-ill", awaited = names(&awaited))
        }
        _ if !held_up.is_empty() => {
            say!("thats-all-you-can-do-here", held_up = names(&held_up))
        }
        Tier::Platform => say!("your-platform-is-ready").to_owned(),
        _ if checklist.total == 0 => standing(checklist),
        _ if checklist.working < checklist.total && scope.role().tier() < scope.account().tier => {
            say!("thats-all-for-the-rest", account)
        }
        _ if checklist.working < checklist.total => say!("thats-all-you-can-do").to_owned(),
        _ if checklist.modules.iter().any(|module| module.is_working() && module.is_keyless()) => {
            say!("is-100-live-every-module-was", account)
        }
        _ => say!("is-100-live-every-module", account),
    };
    let live = checklist.modules.iter().filter(|module| module.is_working());
    let proved = live.map(|module| Proved {
        slug: module.slug.clone(),
        name: module.name.clone(),
        proof: match module.source {
            Source::Shared => say!("provided-by-your-agency").to_owned(),
            Source::Own => module.proof.clone().unwrap_or_default(),
        },
    });
    Message { proved: proved.collect(), ..Message::new(Speaker::Assistant, text) }
}

fn names(modules: &[&ModuleState]) -> String {
    plain(&text::list(modules.iter().map(|module| &module.name)))
}
