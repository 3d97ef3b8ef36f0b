//! A card as a message with its own inputs, and reading them back. A card that takes a secret opens a page instead.

use fos_agent::protocol::{Card, CardKind};
use fos_catalog::FieldKind;
use fos_core::action::form::FormField;
use fos_core::{Error, Result, say};
use serde_json::{Map, Value, json};

use super::control::{Control, MOST_OPTIONS, link_button, option, primary, row};
use super::text::{SECTION_LIMIT, context, escape, header, length, plain, sections};
use super::{Place, Post};

const MOST_CHECKBOXES: usize = 10;
const MOST_INPUTS: usize = 20;
/// Of an approval's preview, in characters. Nobody approves what Slack could show only in part.
const MOST_PREVIEWED: usize = 8_000;
const INPUT: &str = "input";

fn preview(card: &Card) -> String {
    card.details.iter().map(|detail| format!("{}: {}\n", detail.label, detail.value)).collect()
}

fn fits_slack(card: &Card) -> bool {
    let fits = |field: &FormField| {
        let shown = field.value.as_ref().and_then(Value::as_str).unwrap_or_default();
        !field.secret && field.options.len() <= MOST_OPTIONS && length(shown) <= SECTION_LIMIT
    };
    card.kind != CardKind::Credentials && card.fields.len() <= MOST_INPUTS && card.fields.iter().all(fits)
}

pub fn card(place: &Place<'_>, card: &Card) -> Post {
    let (mut blocks, mut buttons) = (vec![header(&card.title)], Vec::new());
    blocks.extend(card.error.iter().flat_map(|error| sections(&format!("⚠️ {}", error.message))));
    let (preview, card_id) = (preview(card), &card.card_id);
    if length(&escape(&preview)) > MOST_PREVIEWED {
        blocks.extend(sections(say!("this-is-too-long-to-show")));
        blocks.extend(row([primary(link_button(say!("open-it"), &place.url("chat"), 0))]));
        return Post::new(&card.title, blocks);
    }
    blocks.extend(sections(&preview));
    match (&card.connect_path, &card.submit_label) {
        (Some(path), _) => {
            blocks.extend(sections(card.text.as_deref().unwrap_or_default()));
            buttons.push(primary(link_button(say!("sign-in-and-connect"), &place.app.url(path), 0)));
        }
        (None, Some(_)) if !fits_slack(card) => {
            blocks.extend(card.text.iter().filter(|_| card.todo.is_some()).flat_map(|todo| sections(todo)));
            blocks.extend(sections(say!("fill-this-in-on-our")));
            buttons.push(primary(link_button(
                say!("open-the-secure-page"),
                &place.url(&format!("slack/{card_id}")),
                0,
            )));
        }
        (None, label) => {
            blocks.extend(sections(card.text.as_deref().unwrap_or_default()));
            blocks.extend(card.fields.iter().filter_map(input));
            buttons
                .extend(label.iter().map(|label| primary(Control::Submit { card_id: card_id.clone() }.button(label))));
        }
    }
    buttons.extend(card.choices.iter().map(|offered| {
        let button = Control::Choose { card_id: card_id.clone(), choice: offered.choice }.button(&offered.label);
        if offered.primary { primary(button) } else { button }
    }));
    blocks.extend(row(buttons));
    let unnamed = card.account.iter().filter(|account| !card.title.starts_with(&format!("{}: ", account.name)));
    blocks.extend(unnamed.map(|account| context(&say!("in-the-account", account = account.name))));
    blocks.extend(card.expires_at.map(|end| context(&say!("card-open-until", when = end.local_time()))));
    Post::new(&card.title, blocks)
}

/// What a card's message becomes, so that it cannot be answered twice.
pub fn closed(title: &str, outcome: &str) -> Post {
    let outcome = match outcome {
        "submitted" => say!("sent").to_owned(),
        "auto" | "manual" | "hand_off" => say!("answered").to_owned(),
        other => fos_core::translate(&fos_core::text::label(other)),
    };
    let text = format!("{title} · {outcome}");
    Post::new(&text, vec![context(&text)])
}

/// An option goes by its place in the list, since its value may be longer than Slack allows.
fn input(field: &FormField) -> Option<Value> {
    let is_chosen = |value: &str| match &field.value {
        Some(Value::Array(chosen)) => chosen.iter().any(|chosen| chosen == value),
        chosen => chosen.as_ref().is_some_and(|chosen| chosen == value),
    };
    let options = || field.options.iter().enumerate().map(|(at, one)| (one, option(&one.label, &at.to_string())));
    let all: Vec<_> = options().map(|(_, option)| option).collect();
    let chosen: Vec<_> = options().filter(|(one, _)| is_chosen(&one.value)).map(|(_, option)| option).collect();
    let (mut element, initial) = match field.kind {
        FieldKind::Choice | FieldKind::Choices if all.is_empty() => return None,
        FieldKind::Choice => (
            json!({ "type": "static_select", "options": all }),
            chosen.first().map(|option| ("initial_option", option.clone())),
        ),
        FieldKind::Choices => (
            json!({ "type": if all.len() <= MOST_CHECKBOXES { "checkboxes" } else { "multi_static_select" }, "options": all }),
            (!chosen.is_empty()).then(|| ("initial_options", chosen.into())),
        ),
        FieldKind::Boolean => (
            json!({ "type": "checkboxes", "options": [option(say!("yes"), "0")] }),
            (field.value == Some(true.into())).then(|| ("initial_options", json!([option(say!("yes"), "0")]))),
        ),
        kind => {
            let shown = field.value.as_ref().filter(|value| !value.is_null());
            let shown = shown.map(|value| value.as_str().map_or_else(|| value.to_string(), str::to_owned));
            (
                json!({ "type": "plain_text_input", "multiline": kind == FieldKind::LongText }),
                shown.filter(|text| !text.is_empty()).map(|text| ("initial_value", text.into())),
            )
        }
    };
    element["action_id"] = INPUT.into();
    if let Some((key, value)) = initial {
        element[key] = value;
    }
    let mut block = json!({
        "type": "input", "block_id": field.name, "label": plain(&field.label, 2_000), "element": element,
        "optional": !field.required,
    });
    if let Some(hint) = field.error.as_ref().map(|error| format!("⚠️ {error}")).or(field.hint.clone()) {
        block["hint"] = plain(&hint, 2_000);
    }
    Some(block)
}

/// What the card's inputs held when its button was pressed.
pub fn values(card: &Card, state: &Value) -> Result<Map<String, Value>> {
    if !fits_slack(card) {
        return Err(Error::forbidden(say!("this-card-is-filled-in-on-its")));
    }
    let read = |field: &FormField| {
        let held = state.get(&field.name)?.get(INPUT)?;
        let named = |option: &Value| {
            let place: usize = option["value"].as_str()?.parse().ok()?;
            Some(field.options.get(place)?.value.clone())
        };
        let mut ticked = held["selected_options"].as_array().into_iter().flatten();
        let value = match field.kind {
            FieldKind::Choice => named(&held["selected_option"]).unwrap_or_default().into(),
            FieldKind::Choices => ticked.filter_map(named).collect(),
            FieldKind::Boolean => ticked.next().is_some().into(),
            _ => held["value"].as_str().unwrap_or_default().into(),
        };
        Some((field.name.clone(), value))
    };
    Ok(card.fields.iter().filter_map(read).collect())
}
