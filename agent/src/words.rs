//! What the concierge says when no model speaks for it.

use fos_core::account::Tier;
use fos_core::action::form::FormField;
use fos_core::{Scope, text};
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
            format!(
                "Hello! Ask me about customers, appointments or anything else here. An admin sets up **{account}**."
            )
        }
        Tier::Platform if checklist.percent < 100 => {
            "Welcome to your platform! Two steps get you going: an AI key, so that I can talk freely, and your first \
             agency."
                .to_owned()
        }
        _ if pending.is_empty() => {
            let sentences = [format!("Welcome to **{account}**!"), standing(checklist)];
            sentences.into_iter().chain(provided(&checklist.modules)).collect::<Vec<_>>().join(" ")
        }
        _ => format!(
            "Welcome to **{account}**! You have {} to connect{}. I can take you through it step by step, and check \
             with each provider that it really works.",
            text::count(pending.len(), "module"),
            if pending.len() <= MOST_NAMED {
                format!(": {}", names(&pending))
            } else {
                ", though you may need only a few, so I'll ask which you use".to_owned()
            },
        ),
    }
}

pub fn standing(checklist: &Checklist) -> String {
    match (checklist.working, checklist.total) {
        (_, 0) => {
            "There is nothing to set up yet. Modules show here once they are part of this account's plan.".to_owned()
        }
        (live, total) if live == total => "Everything is live.".to_owned(),
        (live, total) => {
            format!("So far, {live} of {} {} live.", text::count(total, "module"), if live == 1 { "is" } else { "are" })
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
        false => format!(" The connection to {} needs their attention.", names(&down)),
    };
    let text = format!("Your agency provides {}, so there is nothing for you to connect there.{rest}", names(&shared));
    (!shared.is_empty()).then_some(text)
}

pub fn guided(reason: NoModel) -> &'static str {
    match reason {
        NoModel::NotConfigured => "Guided mode: no AI model is connected, so the concierge follows a fixed checklist.",
        NoModel::Down => "Guided mode: the AI model is not answering. Set-up goes on with the same cards.",
        NoModel::BudgetSpent => {
            "Guided mode: this account has used today's AI allowance. Set-up goes on with the same cards."
        }
    }
}

pub fn introduction(module: &ModuleState, tier: Tier) -> String {
    let name = plain(&module.name);
    match module.status {
        Status::Failing => format!("**{name}** needs attention: its provider refused what is saved."),
        Status::Unverified => format!("**{name}** is saved, but nothing has proved it yet. Let's try it again."),
        _ if tier == Tier::Platform => {
            format!("With a key for **{name}**, I can answer questions here and in every account. It can also wait.")
        }
        _ => format!("**{name}**: {}", plain(&module.summary)),
    }
}

/// One plain line on how a module stands.
pub fn verdict(module: &ModuleState) -> String {
    let name = &module.name;
    match (module.status, &module.proof) {
        _ if module.kept_previous => format!("{name} did not take the change, and goes on as before"),
        (Status::Connected, _) if !module.is_working() => format!("{name} is connected, but not working yet"),
        (Status::Connected, _) if module.source == Source::Shared => format!("{name} is live: your agency provides it"),
        (Status::Connected, _) if let Some(todo) = module.waived.first() => {
            format!("{name} is live, with one step left out: “{}”", todo.waiver_label())
        }
        (Status::Connected, _) if module.public_url.is_some() => format!("{name} is live"),
        (Status::Connected, Some(proof)) => format!("{name} is live: {proof}"),
        (Status::Connected, None) => format!("{name} is live"),
        (Status::Failing, _) => format!("{name} is not connected"),
        (Status::Unverified, _) => format!("{name} is saved, but could not be verified"),
        (Status::Skipped, _) => format!("{name} is put off"),
        (Status::NotNeeded, _) => format!("{name} is not needed here"),
        (Status::NeedsSetup, _) => format!("{name} is not set up"),
        (Status::Locked, _) => format!("{name} is not part of this account's plan"),
    }
}

/// The answer to typed text in guided mode.
pub fn help(card: &Card) -> String {
    let title = plain(&card.title);
    if card.kind != CardKind::Credentials || card.connect_path.is_some() {
        return format!("In guided mode, the card will take you on: **{title}**");
    }
    let steps = |field: &FormField| {
        let lines = field.steps.iter().zip(1..).map(|(step, number)| {
            let link = step.url.as_ref().map(|url| format!(" [Open]({url})")).unwrap_or_default();
            format!("\n{number}. {}{link}", plain(&step.text))
        });
        format!("\n\n**{}**\n{}", plain(&field.label), lines.collect::<String>())
    };
    let found: String =
        card.fields.iter().filter(|field| field.required && !field.steps.is_empty()).map(steps).collect();
    format!("Here is what you need for **{title}**.{found}\n\nThen fill in the card, or skip it for now.")
}

pub fn finish(scope: &Scope, checklist: &Checklist) -> Message {
    let account = plain(&scope.account().name);
    let (awaited, left): (Vec<_>, Vec<_>) =
        checklist.modules.iter().filter(|module| needs_work(module)).partition(|module| module.awaiting.is_some());
    let is_held_up = |module: &&ModuleState| !module.todo.is_empty() && !is_up_to_the_agency(module);
    let held_up: Vec<_> = checklist.modules.iter().filter(is_held_up).collect();
    let text = match scope.account().tier {
        _ if !left.is_empty() => {
            let left = if left.len() <= MOST_NAMED { names(&left) } else { format!("any of the other {}", left.len()) };
            match scope.asked_from() == scope.account_id() {
                true => format!("That's all for now. Pick {left} from the checklist whenever you are ready."),
                false => format!("That's all for now. Write “Set up {account}” when you are ready for {left}."),
            }
        }
        _ if !awaited.is_empty() && scope.asked_from() != scope.account_id() => {
            format!("That's all for now. **{account}** waits for someone to connect {}.", names(&awaited))
        }
        _ if !awaited.is_empty() => {
            format!("That's all for now. I'll go on when someone has connected {}.", names(&awaited))
        }
        _ if !held_up.is_empty() => {
            format!("That's all you can do here. The checklist shows what {} must wait for.", names(&held_up))
        }
        Tier::Platform => "Your platform is ready.".to_owned(),
        _ if checklist.total == 0 => standing(checklist),
        _ if checklist.working < checklist.total && scope.role().tier() < scope.account().tier => {
            format!("That's all for **{account}**. The rest needs mending in the agency's own modules.")
        }
        _ if checklist.working < checklist.total => {
            "That's all you can do here. The rest is up to your agency.".to_owned()
        }
        _ if checklist.modules.iter().any(|module| module.is_working() && module.is_keyless()) => {
            format!("**{account}** is 100% live. Every module was checked.")
        }
        _ => format!("**{account}** is 100% live. Every module was proved with its provider."),
    };
    let live = checklist.modules.iter().filter(|module| module.is_working());
    let proved = live.map(|module| Proved {
        slug: module.slug.clone(),
        name: module.name.clone(),
        proof: match module.source {
            Source::Shared => "Provided by your agency".to_owned(),
            Source::Own => module.proof.clone().unwrap_or_default(),
        },
    });
    Message { proved: proved.collect(), ..Message::new(Speaker::Assistant, text) }
}

fn names(modules: &[&ModuleState]) -> String {
    plain(&text::list(modules.iter().map(|module| &module.name)))
}
