//! The part of an answer that comes from the account as it stands.

use fos_core::account::Tier;
use fos_core::action::{Action, Call, parse};
use fos_core::{Result, say, text, translate};
use serde_json::json;

use super::Answer;
use crate::billing::ListOffers;
use crate::plans::{ListPlans, Plan};
use crate::state::{ModuleState, Status, names};

/// The modules whose names are in the question.
pub(super) fn named<'a>(modules: &'a [ModuleState], question: &str) -> impl Iterator<Item = &'a ModuleState> {
    let spaced = |words: &str| format!(" {} ", text::fold(words).replace(|c: char| !c.is_alphanumeric(), " "));
    let question = spaced(question);
    modules
        .iter()
        .filter(move |module| [&module.slug, &module.name].iter().any(|name| question.contains(&spaced(name))))
}

fn standing(module: &ModuleState) -> String {
    let todo = module.todo.iter().map(|todo| &todo.message);
    let why: Vec<_> = module.message.iter().chain(todo).map(String::as_str).collect();
    format!("{}: {}. {}", module.name, module.label(), why.join(" ")).trim_end().to_owned()
}

pub(super) fn troubles(modules: &[ModuleState]) -> String {
    let is_troubled = |module: &&ModuleState| module.message.is_some() || !module.todo.is_empty();
    let lines: Vec<_> = modules.iter().filter(is_troubled).map(standing).collect();
    if lines.is_empty() { say!("no-module-here-has-stopped").to_owned() } else { lines.join("\n") }
}

/// How it stands, what it is for and, while it is to be connected, where its keys are.
pub(super) fn about(call: &Call, module: &ModuleState) -> Answer {
    let mut paragraphs = vec![standing(module), module.summary.clone()];
    let is_admin = call.scope.role().is_admin();
    if module.status == Status::Locked {
        paragraphs.push(say!("it-is-not-part-of-this-accounts-plan").to_owned());
    } else if is_admin && module.status != Status::Connected {
        let fields = call.app.catalog().get(&module.slug).into_iter().flat_map(|manifest| &manifest.fields);
        paragraphs.extend(fields.filter(|field| field.required && !field.steps.is_empty()).map(|field| {
            let steps: Vec<_> = field.steps.iter().map(|step| translate(&step.text)).collect();
            format!("{}: {}", translate(&field.label), steps.join(" "))
        }));
    }
    let page = if is_admin { format!("modules/{}", module.slug) } else { "modules".to_owned() };
    let link = super::link(call, format!("/a/{}/{page}", call.scope.account_id()));
    Answer { title: module.name.clone(), text: paragraphs.join("\n\n"), link, action: None, is_guess: false }
}

/// Of the account's own plan, those that it can buy, and those that it sells.
pub(super) async fn prices(call: &mut Call) -> Result<String> {
    let (app, scope, mut lines) = (call.app.clone(), call.scope.clone(), Vec::new());
    let line = |lead: &str, plan: Plan| {
        let price = plan.price.as_ref().map_or(say!("no-price").to_owned(), |price| price.shown());
        format!("{lead} {}: {price}.", plan.describe(&app))
    };
    if scope.role().is_admin() {
        lines.extend(
            Plan::of(call.store.read().await?, scope.account_id()).await?.map(|plan| line(say!("you-are-on"), plan)),
        );
    }
    let offers = parse::<ListOffers>(&json!({}))?.run(call).await?.offers;
    if offers.is_empty() {
        lines.push(say!("no-other-plan-is-on-sale").to_owned());
    }
    for offer in offers {
        lines.push(say!("you-can-buy", offer = offer.name, modules = names(&app, &offer.modules), price = offer.price));
    }
    if scope.account().tier != Tier::Subaccount && ListPlans::SPEC.authorise(&scope).is_ok() {
        let own = parse::<ListPlans>(&json!({}))?.run(call).await?.plans;
        lines.extend(own.into_iter().map(|row| line(say!("you-offer"), row.plan)));
    }
    Ok(lines.join("\n"))
}
