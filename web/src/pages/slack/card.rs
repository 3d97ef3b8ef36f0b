//! The page on which a card that takes a secret is filled in, for a conversation that is held in Slack.

use std::time::Duration;

use axum::extract::Path;
use axum::http::StatusCode;
use fos_agent::Chat;
use fos_agent::protocol::{Card, ClientFrame};
use fos_core::{Error, Result, new_id, say};
use serde_json::Value;

use crate::pages::kit::entry::Entry;
use crate::pages::kit::form::Form;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

/// For the provider's verdict. One that takes longer is seen in Slack.
const PATIENCE: Duration = Duration::from_secs(25);

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/slack/{card}", show).post("/a/{account}/slack/{card}", submit)
}

/// A conversation is its owner's alone, so someone else who has the address finds no such card.
async fn open(page: &Page, card_id: &str) -> Result<(Chat, Card)> {
    let chat = page.chat().await?;
    let card = chat.open_card().await?.filter(|card| card.card_id == card_id && card.submit_label.is_some());
    let gone = say!("this-card-was-answered-or-replaced");
    Ok((chat, card.ok_or_else(|| Error::NotFound(gone.to_owned()))?))
}

fn form(page: &Page, card: &Card) -> Form {
    let (target, label) = (page.path(&format!("slack/{}", card.card_id)), card.submit_label.as_deref());
    let mut form = Form::new(&page.browser, target, label.unwrap_or_default(), card.fields.clone());
    form.error = card.error.as_ref().map(|error| error.message.clone());
    form
}

async fn draw(page: &Page, card: &Card, form: Form) -> Reply {
    let entry = Entry::of_account(&page.browser, page.scope.account_id(), &card.title).await;
    let text =
        say!("for-account-card", account = page.scope.account().name, card = card.text.as_deref().unwrap_or_default());
    entry.saying(&text).with_form(form)
}

async fn show(page: Page, Path((_, card_id)): Path<(String, String)>) -> Reply {
    let (_, card) = open(&page, &card_id).await?;
    draw(&page, &card, form(&page, &card)).await
}

async fn submit(page: Page, Path((_, card_id)): Path<(String, String)>, posted: Posted) -> Reply {
    let (chat, card) = open(&page, &card_id).await?;
    let (id, mut values) = (new_id("page"), form(&page, &card).sent(&posted));
    // A saved secret that is left empty stays as it is.
    values.retain(|name, value| *value != "" || !card.fields.iter().any(|field| field.name == *name && field.secret));
    let mut feed = chat.feed(i64::MAX).await?;
    chat.take(ClientFrame::Submit { id: id.clone(), card_id, values: Some(values), choice: None }).await?;
    let verdict = async {
        loop {
            let wake = feed.wake().await;
            for frame in feed.frames(wake).await? {
                let event: Value = serde_json::from_str(&frame)?;
                match event["text"].as_str() {
                    Some(text) if event["type"] == "tool" && event["outcome"] == "ok" => {
                        return Ok(Some(text.to_owned()));
                    }
                    _ if event["type"] == "turnEnd" && event["id"] == id => return Ok::<_, Error>(None),
                    _ => {}
                }
            }
        }
    };
    let verdict = tokio::time::timeout(PATIENCE, Box::pin(verdict)).await.unwrap_or(Ok(None))?;
    let is_retry = |next: &Card| verdict.is_none() && next.slug == card.slug && next.kind == card.kind;
    if let Some(again) = chat.open_card().await?.filter(is_retry) {
        let mut form = form(&page, &again);
        form.status = StatusCode::UNPROCESSABLE_ENTITY;
        return draw(&page, &again, form).await;
    }
    let entry =
        Entry::of_account(&page.browser, page.scope.account_id(), verdict.as_deref().unwrap_or(say!("sent"))).await;
    render(StatusCode::OK, &entry.saying(say!("you-can-close-this-page")))
}
