//! The cards about the business itself: its website, its details and the rehearsal.

use fos_core::action::form;
use fos_core::{App, Result, text};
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
    let words =
        ("Do you have a website?", "I read it for your hours, services and prices, and you check what I found.");
    let mut card =
        form_card(app, action, words, "Read it", &[(Choice::Manual, "I have none"), (Choice::Skip, "Skip for now")])?;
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
            format!("I read {}. Correct what is wrong, and fill in what is missing.", text::count(pages, "page"))
        }
        None => "Your booking page, your chat and your assistant all use these.".to_owned(),
    };
    let notes = reading["notes"].as_array().into_iter().flatten().filter_map(Value::as_str);
    let text = [opening.as_str()].into_iter().chain(notes).collect::<Vec<_>>().join(" ");
    let title = if id.is_some() { "Is this your business?" } else { "Tell me about your business" };
    let mut card = form_card(app, action, (title, &text), "Save", &[(Choice::Skip, "Skip for now")])?;
    card.picture = reading["logoPath"].as_str().map(str::to_owned);
    card.fields.retain(|field| {
        (field.name != "useLogo" || card.picture.is_some()) && (field.name != "keepPages" || pages > 0)
    });
    let mut values = reading["values"].as_object().cloned().unwrap_or_default();
    values.extend(["useLogo", "keepPages"].map(|name| (name.to_owned(), json!(true))));
    form::refill(&mut card.fields, &values);
    Ok(OpenCard { card, purpose: Purpose::Business { reading: id } })
}

pub fn rehearsal(app: &App, action: &str, lines: Value) -> Result<OpenCard> {
    let words = match lines[0].is_null() {
        true => (
            "Try your assistant",
            "Play a customer, and see what they would get. Nothing is really sent, booked or kept.",
        ),
        false => ("Go on, or switch it on", "Once it is on, it answers customers and books them by itself."),
    };
    let mut card =
        form_card(app, action, words, "Send", &[(Choice::Approve, "Switch it on"), (Choice::Skip, "Not now")])?;
    card.fields.retain(|field| field.name == "message");
    Ok(OpenCard { card, purpose: Purpose::Rehearsal { lines } })
}
