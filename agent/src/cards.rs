//! Every card is drawn here, by the server, from a manifest or an action's schema.

use std::collections::BTreeMap;
use std::time::Duration;

use fos_catalog::{Category, FieldKind, Todo};
use fos_core::account::Tier;
use fos_core::action::form::{self, FormField};
use fos_core::action::{Action, Detail, Proposal};
use fos_core::{App, Error, Result, Time, new_id, say};
use fos_setup::accounts::{AccountPage, CreateAccount};
use fos_setup::deployment::{DeployModule, Rule};
use fos_setup::modules::{Checklist, CreateHandoffLink, ModuleDescription, RunOperation};
use fos_setup::state::{ModuleState, Status};
use serde_json::{Map, Value, json};

use crate::protocol::{Button, Card, CardError, CardKind, Change, Choice, Named};
use crate::redact;
use crate::state::{OpenCard, Purpose};

const APPROVAL_LIFETIME: Duration = Duration::from_secs(15 * 60);
/// Of more alternatives than these, an account uses few, so ticking is less work than unticking.
const MOST_TICKED: usize = 2;
pub const PICK_FIELD: &str = "modules";

pub(crate) fn card(
    kind: CardKind,
    title: impl Into<String>,
    submit_label: Option<&str>,
    choices: &[(Choice, &str)],
) -> Card {
    let button = |(index, (choice, label)): (usize, &(Choice, &str))| Button {
        choice: *choice,
        label: (*label).to_owned(),
        primary: index == 0 && submit_label.is_none(),
    };
    Card {
        card_id: new_id("card"),
        kind,
        slug: None,
        action: None,
        todo: None,
        account: None,
        for_client: false,
        title: title.into(),
        text: None,
        picture: None,
        fields: Vec::new(),
        details: Vec::new(),
        changes: Vec::new(),
        error: None,
        submit_label: submit_label.map(str::to_owned),
        choices: choices.iter().enumerate().map(button).collect(),
        connect_path: None,
        expires_at: None,
    }
}

fn module_options(modules: &[&ModuleState]) -> (Vec<fos_catalog::Choice>, Option<Value>) {
    let option = |module: &&ModuleState| fos_catalog::Choice { value: module.slug.clone(), label: module.name.clone() };
    (modules.iter().map(option).collect(), Some(modules.iter().map(|module| module.slug.as_str()).collect()))
}

pub fn welcome(checklist: &Checklist) -> OpenCard {
    let choices = match checklist.percent {
        100 => [(Choice::Auto, say!("show-me-how-it-stands")), (Choice::Manual, say!("ill-look-around-myself"))],
        _ => [(Choice::Auto, say!("set-everything-up")), (Choice::Manual, say!("ill-do-it-myself"))],
    };
    OpenCard {
        card: card(CardKind::Choice, say!("how-would-you-like-to-start"), None, &choices),
        purpose: Purpose::Welcome,
    }
}

pub fn pick(app: &App, category: Category, modules: &[&ModuleState]) -> OpenCard {
    let (mut options, all) = module_options(modules);
    // The one follow-up that nearly every business wants.
    let asks_to_confirm =
        |slug: &&str| app.catalog().get(slug).is_some_and(|it| it.setting(fos_catalog::FollowUp::QUESTION).is_some());
    let is_follow_ups = category == Category::FollowUps;
    // Nobody uses one yet, so its name alone says too little.
    for (option, module) in options.iter_mut().zip(modules).filter(|_| is_follow_ups) {
        option.label = format!("{}: {}", module.name, module.summary);
    }
    let (value, text) = match modules.len() {
        _ if is_follow_ups => (
            Some(modules.iter().map(|it| it.slug.as_str()).filter(asks_to_confirm).collect()),
            say!("tick-the-messages-to-send"),
        ),
        ..=MOST_TICKED => (all, say!("untick-what-you-do-not-use")),
        _ => (Some(json!([])), say!("tick-each-one-that-you")),
    };
    let field = FormField { options, value, ..FormField::new(PICK_FIELD, category.label(), FieldKind::Choices) };
    let card = Card {
        text: Some(text.to_owned()),
        fields: vec![field],
        ..card(CardKind::Form, say!("which-of-these-do-you"), Some(say!("continue")), &[])
    };
    OpenCard { card, purpose: Purpose::Pick { category } }
}

pub fn credentials(module: &ModuleDescription, tier: Tier, references: BTreeMap<String, String>) -> OpenCard {
    let state = &module.state;
    let was_live = state.status == Status::Connected;
    let hand_off = (Choice::HandOff, say!("someone-else-has-this"));
    let is_keyless = module.fields.is_empty() && module.sign_in.is_none();
    let (verb, choices): (_, &[_]) = match tier {
        _ if was_live => (say!("change"), &[hand_off, (Choice::Skip, say!("leave-it-as-it-is"))]),
        _ if is_keyless => {
            (say!("switch-on"), &[(Choice::Skip, say!("skip-for-now")), (Choice::NotNeeded, say!("i-dont-use-this"))])
        }
        Tier::Platform => (say!("connect"), &[hand_off, (Choice::Skip, say!("no-key-yet"))]),
        _ => (
            say!("connect"),
            &[hand_off, (Choice::Skip, say!("skip-for-now")), (Choice::NotNeeded, say!("i-dont-use-this"))],
        ),
    };
    // A secret from the chat is for the fields.
    let sign_in = module.sign_in.as_ref().filter(|sign_in| sign_in.otherwise.is_none() || references.is_empty());
    let by_hand = sign_in.and_then(|sign_in| Some((Choice::Manual, sign_in.otherwise.as_deref()?)));
    let choices: Vec<_> = by_hand.into_iter().chain(choices.iter().copied()).collect();
    let text = match sign_in {
        Some(sign_in) => {
            sign_in.obstacle.clone().unwrap_or_else(|| say!("sign-in-at-and-allow", provider = sign_in.provider))
        }
        None => state.summary.clone(),
    };
    let mut fields = if sign_in.is_some() { Vec::new() } else { module.fields.clone() };
    for field in fields.iter_mut().filter(|field| references.contains_key(&field.name)) {
        field.saved = Some(say!("taken-from-your-message").to_owned());
    }
    let card = Card {
        slug: Some(state.slug.clone()),
        text: Some(text),
        connect_path: sign_in.map(|sign_in| sign_in.connect_path.clone()),
        fields,
        ..card(
            CardKind::Credentials,
            format!("{verb} {}", state.name),
            Some(if is_keyless { say!("switch-on") } else { say!("connect") }),
            &choices,
        )
    };
    OpenCard {
        card,
        purpose: Purpose::Credentials {
            slug: state.slug.clone(),
            was_live,
            references,
            sign_in_id: state.sign_in_id.clone(),
            todo: None,
        },
    }
    .with_fault(state)
}

/// Asks for the field, the setting or the operation's inputs that mend a todo, or else offers another check.
pub fn todo(app: &App, module: &ModuleDescription, todo: &Todo) -> OpenCard {
    let (slug, code) = (module.state.slug.clone(), todo.code.clone());
    let named = |fields: &[FormField], name: &Option<String>| {
        let field = fields.iter().find(|field| Some(&field.name) == name.as_ref());
        field.map(|field| FormField { required: true, ..field.clone() })
    };
    let operation = todo.operation.as_ref().and_then(|name| app.catalog().get(&slug)?.operation(name));
    let (kind, submit_label, fields) = match (named(&module.fields, &todo.field), operation) {
        (Some(empty), _) if empty.saved.is_none() && empty.value.is_none() => {
            (CardKind::Credentials, say!("save"), vec![empty])
        }
        // A value that is there and does not do may be wrong together with another.
        (Some(_), _) => (CardKind::Credentials, say!("save"), module.fields.clone()),
        (None, Some(operation)) => {
            (CardKind::Form, say!("do-it-now"), form::fields_of(&operation.input_schema(), app.catalog()))
        }
        (None, None)
            if module.state.category == Category::FollowUps
                && let Some(one) = named(&module.settings, &todo.setting) =>
        {
            (CardKind::Settings, say!("save"), vec![one])
        }
        (None, None) if todo.setting.is_some() => (CardKind::Settings, say!("save"), module.settings.clone()),
        (None, None) => (CardKind::Form, say!("check-again"), Vec::new()),
    };
    let waiver = todo.waiver.as_deref().map(|words| (Choice::NotNeeded, words));
    let change = (!module.state.is_keyless()).then_some((Choice::Manual, say!("change-the-connection")));
    let choices = [Some((Choice::Skip, say!("skip-for-now"))), waiver, change];
    let choices: Vec<_> = choices.into_iter().flatten().collect();
    let card = Card {
        slug: Some(slug.clone()),
        todo: Some(code.clone()),
        text: Some(todo.message.clone()),
        fields,
        ..card(kind, say!("finish-setting-up", name = module.state.name), Some(submit_label), &choices)
    };
    let (references, sign_in_id) = (BTreeMap::new(), module.state.sign_in_id.clone());
    let purpose = match kind {
        CardKind::Credentials => {
            Purpose::Credentials { slug, was_live: true, references, sign_in_id, todo: Some(code) }
        }
        _ => Purpose::Todo { slug, code },
    };
    OpenCard { card, purpose }
}

pub fn settings(module: &ModuleDescription) -> OpenCard {
    let slug = module.state.slug.clone();
    let card = Card {
        slug: Some(slug.clone()),
        text: Some(say!("these-are-filled-in-for-you").to_owned()),
        fields: module.settings.clone(),
        ..card(CardKind::Settings, say!("name-settings", name = module.state.name), Some(say!("save")), &[])
    };
    OpenCard { card, purpose: Purpose::Settings { slug } }
}

/// A card for any action, from its schema.
pub fn form(app: &App, action: &str, title: &str, submit_label: &str) -> Result<OpenCard> {
    let schema = &app.registry().get(action).ok_or_else(|| Error::no_such("action"))?.input_schema;
    let card = Card {
        action: Some(action.to_owned()),
        fields: form::fields_of(schema, app.catalog()),
        ..card(CardKind::Form, title, Some(submit_label), &[(Choice::Skip, say!("not-now"))])
    };
    Ok(OpenCard { card, purpose: Purpose::Form { action: action.to_owned() } })
}

pub fn handoff(app: &App, slug: &str) -> Result<OpenCard> {
    let name = app.catalog().label_of(slug);
    let mut card =
        form(app, CreateHandoffLink::SPEC.name, &say!("ask-someone-else-to-connect", name), say!("make-the-link"))?
            .card;
    card.fields.retain(|field| field.name != "slug");
    card.slug = Some(slug.to_owned());
    card.text = Some(say!("you-get-a-link-to-send").to_owned());
    Ok(OpenCard { card, purpose: Purpose::Handoff { slug: slug.to_owned() } })
}

/// Asks for a name, and offers every module that the parent can pass on.
pub fn first_account(app: &App, tier: Tier, checklist: &Checklist) -> Result<OpenCard> {
    let (title, button) = if tier == Tier::Agency {
        (say!("add-your-first-agency"), say!("create-agency"))
    } else {
        (say!("add-your-first-client"), say!("create-client"))
    };
    let mut open = form(app, CreateAccount::SPEC.name, title, button)?;
    let held: Vec<_> = checklist.modules.iter().filter(|module| module.status != Status::Locked).collect();
    open.card.fields.retain(|field| field.required || field.kind == FieldKind::Choices && !held.is_empty());
    for field in open.card.fields.iter_mut().filter(|field| field.kind == FieldKind::Choices) {
        field.options = module_options(&held).0;
        // What needs a key is a chore on their checklist, so it is given only on purpose.
        field.value = Some(
            held.iter()
                .filter(|module| module.is_keyless() || module.status == Status::Connected)
                .map(|module| module.slug.as_str())
                .collect(),
        );
    }
    Ok(open)
}

/// `rule` gives the defaults. Clients can be left out where they all fit on the card.
pub fn deployment(module: &ModuleState, rule: &Rule, clients: &AccountPage) -> OpenCard {
    let option = |value: &str, label: &str| fos_catalog::Choice { value: value.to_owned(), label: label.to_owned() };
    let mut fields = vec![FormField {
        required: true,
        value: Some(json!(rule.credential_mode)),
        options: vec![
            option("shared", say!("yours-which-they-can-never")),
            option("byo", say!("each-client-connects-its-own")),
        ],
        ..FormField::new("credentialMode", say!("whose-key"), FieldKind::Choice)
    }];
    // With no credential there is nothing to choose: it is switched on for them.
    fields.retain(|_| !module.is_keyless());
    let mut text = say!("future-clients-get-it-too").to_owned();
    if clients.next_cursor.is_some() {
        text.push_str(say!("to-choose-among-your-clients"));
    } else if clients.accounts.len() > 1 {
        let options = clients.accounts.iter().map(|row| option(row.account.id.as_str(), &row.account.name)).collect();
        fields.push(FormField { options, ..FormField::new("except", say!("leave-out"), FieldKind::Choices) });
    }
    fields.push(FormField::new("allowCustomize", say!("let-them-change-its-settings"), FieldKind::Boolean));
    fields.push(FormField::new("entitle", say!("also-give-it-to-those"), FieldKind::Boolean));
    let title = say!("deploy-to-your-clients", module = module.name);
    let card = Card {
        slug: Some(module.slug.clone()),
        action: Some(DeployModule::SPEC.name.to_owned()),
        text: Some(text),
        fields,
        ..card(CardKind::Form, title, Some(say!("preview")), &[(Choice::Skip, say!("not-now"))])
    };
    OpenCard { card, purpose: Purpose::Deploy { slug: module.slug.clone() } }
}

pub fn trial(module: &ModuleState, title: &str, submit_label: &str, fields: Vec<FormField>) -> Card {
    Card {
        slug: Some(module.slug.clone()),
        action: Some(RunOperation::SPEC.name.to_owned()),
        text: Some(say!("this-is-real-it-goes", module = module.name)),
        fields,
        ..card(CardKind::Form, title, Some(submit_label), &[(Choice::Skip, say!("not-now"))])
    }
}

/// One card for all the proposals, each with the account that it is for where that is a client. `title` is for several.
pub fn approval(asked: Vec<(Proposal, Option<Named>)>, title: String, now: Time) -> OpenCard {
    let change = |(Proposal { action, preview, .. }, client): &(Proposal, Option<Named>)| Change {
        action: action.clone(),
        title: client.as_ref().map_or(preview.title.clone(), |client| format!("{}: {}", client.name, preview.title)),
        details: preview.details.clone(),
    };
    let mut changes: Vec<_> = asked.iter().map(change).collect();
    let mut card = card(
        CardKind::Approval,
        title,
        None,
        &[(Choice::Approve, say!("approve")), (Choice::Decline, say!("decline"))],
    );
    card.expires_at = Some(now + APPROVAL_LIFETIME);
    if let Some((first, client)) = asked.first() {
        card.action = asked.iter().all(|(other, _)| other.action == first.action).then(|| first.action.clone());
        card.account = client.clone().filter(|_| asked.iter().all(|(_, other)| other == client));
        card.for_client = card.account.is_some();
        card.slug = first.input["slug"].as_str().filter(|_| asked.len() == 1).map(str::to_owned);
    }
    if let Some(only) = changes.pop_if(|_| asked.len() == 1) {
        (card.title, card.details) = (only.title, only.details);
    }
    for (change, number) in changes.iter().zip(1..) {
        card.details.push(Detail { label: say!("change-number", number), value: change.title.clone() });
        card.details.extend(change.details.clone());
    }
    let proposals = asked.into_iter().map(|(proposal, _)| proposal).collect();
    OpenCard { card: Card { changes, ..card }, purpose: Purpose::Approvals { proposals } }
}

impl OpenCard {
    /// What was sent, and what the card showed for the rest.
    pub fn answered(&self, sent: Map<String, Value>) -> Map<String, Value> {
        let shown = self.card.fields.iter().filter_map(|field| Some((field.name.clone(), field.value.clone()?)));
        shown.chain(sent).collect()
    }

    /// What was sent, with secrets from the chat in the fields that were left empty.
    pub fn with_references(&self, sent: &Map<String, Value>) -> Map<String, Value> {
        let mut values = sent.clone();
        if let Purpose::Credentials { references, .. } = &self.purpose {
            let is_empty = |name: &&String| sent.get(*name).is_none_or(|value| value == "");
            let taken = references.iter().filter(|(name, _)| is_empty(name));
            values.extend(taken.map(|(name, reference)| (name.clone(), reference.as_str().into())));
        }
        values
    }

    /// Shows the provider's refusal, and marks the field at fault.
    #[must_use]
    pub fn with_fault(mut self, state: &ModuleState) -> Self {
        self.card.error = state.message.clone().map(|message| CardError { cause: state.cause, message });
        for field in &mut self.card.fields {
            field.error = (state.field.as_ref() == Some(&field.name)).then(|| say!("check-this-one").to_owned());
        }
        self
    }

    /// Puts back what was typed, but nothing that looks like a secret: cards are stored.
    #[must_use]
    pub fn refilled(mut self, app: &App, sent: &Map<String, Value>) -> Self {
        let mut plain = sent.clone();
        plain.retain(|_, value| !redact::holds_secret(app.catalog(), &value.to_string()));
        form::refill(&mut self.card.fields, &plain);
        self
    }

    /// A new copy of the card that says why its values were not taken.
    #[must_use]
    pub fn again(mut self, error: &Error) -> Self {
        self.card.card_id = new_id("card");
        self.card.fields.iter_mut().for_each(|field| field.error = None);
        let message = match error.problems() {
            [] => Some(error.to_string()),
            problems => form::attach(&mut self.card.fields, problems),
        };
        self.card.error = message.map(|message| CardError { cause: None, message });
        self
    }
}
