//! Word to a customer about their appointment, and whether it could go.

use fos_core::{Result, say};
use fos_inbox::records::{Delivery, MessageKind};
use fos_inbox::threads::{GetThread, ListThreads};
use serde_json::json;

use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;

pub async fn latest_thread(page: &Page, contact: &str) -> Result<Option<String>> {
    Ok(page
        .call::<ListThreads>(json!({ "contactId": contact, "limit": 1 }))
        .await?
        .threads
        .pop()
        .map(|thread| thread.id))
}

pub fn is_wanted(posted: &Posted) -> bool {
    !posted.get("tellCustomer").is_empty()
}

/// `done`, with a warning if the customer was to be told and could not be.
pub async fn notice(page: &Page, posted: &Posted, contact: &str, done: &str) -> Result<String> {
    if !is_wanted(posted) {
        return Ok(done.to_owned());
    }
    let Some(thread) = latest_thread(page, contact).await? else {
        return Ok(say!("they-have-not-been-told-there", done));
    };
    let messages = page.call::<GetThread>(json!({ "threadId": thread, "limit": 5 })).await?.messages;
    Ok(match messages.into_iter().rfind(|message| message.kind == MessageKind::Outbound) {
        Some(word) if word.delivery == Some(Delivery::Failed) => {
            say!("they-have-not-been-told", done, problem = word.problem.unwrap_or_default())
        }
        _ => done.to_owned(),
    })
}
