//! The cards about the business itself: its website, its details and the rehearsal.

use fos_core::action::form;
use fos_core::{App, Result, say};
use serde_json::{Value, json};

use crate::cards::{self, card};
use crate::protocol::{Card, CardKind, Choice};
use crate::state::{OpenCard, Purpose};

/// The action's own form, with other buttons and words.
fn form_card(
    app: &App,
    action: &str,
    (title, text): (&str, &str),
    submit_label: &str,
    choices: &[(Choice, &str)],
) -> Result<Card> {
    let Card { action, fields, .. } = cards::form(app, action, title, submit_label)?.card;
    Ok(Card { action, fields, text: Some(text.to_owned()), ..card(CardKind::Form, title, Some(submit_label), choices) })
}

pub fn website(app: &App, action: &str, known: Option<&String>) -> Result<OpenCard> {
    let words = (say!("do-you-have-a-website"), say!("i-read-it-for-your-hours"));
    let mut card = form_card(
        app,
        action,
        words,
        say!("read-it"),
        &[(Choice::Manual, say!("i-have-none")), (Choice::Skip, say!("skip-for-now"))],
    )?;
    for field in &mut card.fields {
        (field.value, field.hint, field.required) = (known.map(|url| json!(url)), None, true);
        field.placeholder = Some("www.example.com".to_owned());
    }
    Ok(OpenCard { card, purpose: Purpose::Website })
}

/// `reading` is what `readWebsite` gave.
pub fn business(app: &App, action: &str, reading: &Value) -> Result<OpenCard> {
    let (id, pages) = (reading["readingId"].as_str().map(str::to_owned), reading["pages"].as_u64().unwrap_or_default());
    let opening = match id {
        Some(_) => {
            say!("i-read-correct-what-is-wrong", pages = say!("count-page", count = pages))
        }
        None => say!("your-booking-page-your-chat").to_owned(),
    };
    let notes = reading["notes"].as_array().into_iter().flatten().filter_map(Value::as_str);
    let text = [opening.as_str()].into_iter().chain(notes).collect::<Vec<_>>().join(" ");
    let title = if id.is_some() { say!("is-this-your-business") } else { say!("tell-me-about-your-business") };
    let mut card = form_card(app, action, (title, &text), say!("save"), &[(Choice::Skip, say!("skip-for-now"))])?;
    card.picture = reading["logoPath"].as_str().map(str::to_owned);
    card.fields.retain(|field| {
        (field.name != "useLogo" || card.picture.is_some()) && (field.name != "keepPages" || pages > 0)
    });
    let mut values = reading["values"].as_object().cloned().unwrap_or_default();
    values.extend(["useLogo", "keepPages"].map(|name| (name.to_owned(), json!(true))));
    form::refill(&mut card.fields, &values);
    form::adapt_business(&mut card.fields, app.languages());
    Ok(OpenCard { card, purpose: Purpose::Business { reading: id } })
}

pub fn rehearsal(app: &App, action: &str, lines: Value) -> Result<OpenCard> {
    let words = match lines[0].is_null() {
        true => (say!("try-your-assistant"), say!("play-a-customer-and-see")),
        false => (say!("go-on-or-switch-it-on"), say!("once-it-is-on-it-answers")),
    };
    let mut card = form_card(
        app,
        action,
        words,
        say!("send"),
        &[(Choice::Approve, say!("switch-it-on")), (Choice::Skip, say!("not-now"))],
    )?;
    card.fields.retain(|field| field.name == "message");
    Ok(OpenCard { card, purpose: Purpose::Rehearsal { lines } })
}
