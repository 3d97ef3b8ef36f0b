//! The form of the assistant's settings, for the account itself or for an agency's clients.

use fos_catalog::{Choice, FieldKind};
use fos_core::action::form::{self, FormField};
use fos_core::{Result, say};
use fos_inbox::assistant::Layer;
use fos_inbox::assistant::{AutoReply, SetAutoReply};
use fos_inbox::threads::ListTeammates;
use fos_setup::modules::ListEntitlements;
use fos_setup::state::Status;
use serde_json::{Map, json};

use crate::pages::kit::form::Form;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;

/// Begins the name of a channel's field.
const CHANNEL: &str = "on-";
fn modes() -> [(&'static str, &'static str); 3] {
    [
        ("always", say!("at-any-time")),
        ("when_closed", say!("only-outside-opening-hours")),
        ("drafts", say!("only-as-drafts-for-a-person")),
    ]
}

fn tasks() -> [(&'static str, &'static str); 4] {
    [
        ("book", say!("offer-free-times-and-book")),
        ("change_appointments", say!("move-and-cancel-the-customers")),
        ("send_payment_links", say!("send-a-payment-link-for-a-listed")),
        ("take_details", say!("take-a-new-customers-details")),
    ]
}

fn options<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> Vec<Choice> {
    pairs.into_iter().map(|(value, label)| Choice { value: value.to_owned(), label: label.to_owned() }).collect()
}

pub async fn form(page: &Page, state: &AutoReply, for_clients: bool) -> Result<Form> {
    let (path, label) =
        if for_clients { ("assistant/clients", say!("save-for-clients")) } else { ("assistant", say!("save")) };
    let without: &[&str] = if for_clients { &["forClients", "reset", "handOverTo"] } else { &["forClients", "reset"] };
    let mut form = page.form::<SetAutoReply>(page.path(path), label, without);
    let people = page.call::<ListTeammates>(json!({})).await?.people;
    for field in &mut form.fields {
        match field.name.as_str() {
            "mode" => {
                (field.options, field.required) =
                    (options(modes().into_iter().chain([("off", say!("only-on-the-channels-chosen"))])), true)
            }
            "may" => field.options = options(tasks()),
            "handOverTo" => {
                let named = people.iter().map(|person| (person.id.as_str(), person.name.as_str()));
                (field.options, field.kind, field.hint) =
                    (options([("", say!("the-whole-team"))].into_iter().chain(named)), FieldKind::Choice, None);
            }
            _ => {}
        }
    }
    let catalog = page.browser.web.app.catalog();
    let mut modules = page.call::<ListEntitlements>(json!({})).await?.modules;
    modules.retain(|module| {
        let is_used = module.status == Status::Connected
            || for_clients && module.status != Status::Locked
            || state.channels.contains_key(&module.slug);
        is_used
            && catalog
                .get(&module.slug)
                .is_some_and(|it| it.channel().is_some() || ["website", "mailbox"].contains(&it.slug.as_str()))
    });
    let mut saved = json!(state);
    saved["handOverTo"] = json!(state.hand_over_to.as_ref().map_or("", |id| id.as_str()));
    for module in modules {
        let (name, options) = (
            format!("{CHANNEL}{}", module.slug),
            options([("", say!("as-above"))].into_iter().chain(modes()).chain([("off", say!("never"))])),
        );
        saved[&name] = state.channels.get(&module.slug).map_or(json!(""), |mode| json!(mode));
        form.fields.push(FormField {
            options,
            ..FormField::new(&name, &say!("on-module", module = module.name), FieldKind::Choice)
        });
    }
    for field in &mut form.fields {
        let source = match state.sources.get(if field.name.starts_with(CHANNEL) { "channels" } else { &field.name }) {
            Some(Layer::Agency) => say!("from-your-agency"),
            Some(Layer::Blueprint) => say!("from-your-blueprint"),
            Some(_) => say!("changed-here"),
            None => continue,
        };
        field.hint = Some(field.hint.as_ref().map_or(source.to_owned(), |hint| format!("{hint} {source}")));
    }
    Ok(form.filled(&saved).editing())
}

/// Only what was changed, so that a client goes on following its agency in the rest.
pub async fn save(page: &Page, form: &Form, posted: &Posted, for_clients: bool) -> Result<AutoReply> {
    let changes = form.changes(posted)?;
    let mut input = form::input_from(&form.fields, &changes);
    input.retain(|name, _| !name.starts_with(CHANNEL));
    input.extend(changes.get("handOverTo").map(|id| ("handOverTo".to_owned(), id.clone())));
    if changes.keys().any(|name| name.starts_with(CHANNEL)) {
        let all = form.merged(posted)?.into_iter().filter(|(_, mode)| mode != "");
        let channels: Map<_, _> =
            all.filter_map(|(name, mode)| Some((name.strip_prefix(CHANNEL)?.to_owned(), mode))).collect();
        input.insert("channels".to_owned(), channels.into());
    }
    input.insert("forClients".to_owned(), for_clients.into());
    page.call::<SetAutoReply>(input.into()).await
}
