//! What the assistant puts into a thread.

use fos_catalog::EventKind;
use fos_core::language::Locale;
use fos_core::storage::Tx;
use fos_core::{Error, PrincipalId, Result, english, new_id, sql, wording};

use crate::customers::strangers;
use crate::outbox::{self, email};
use crate::records::message::{ASSISTANT_NAME, PREVIEW_LENGTH};
use crate::records::{AnswerSource, Event, Message, MessageKind, NoticeKind, Teammate, Thread, notices};

/// The inner error is why the thread takes no text. The website's chat marks each message as an AI's. Elsewhere the first
/// one says so, whatever the model wrote.
pub(super) async fn say(
    tx: &mut Tx,
    thread: &Thread,
    mut text: String,
    sources: Vec<AnswerSource>,
) -> Result<Result<Message, Error>> {
    let has_spoken = sql!(
        "SELECT 1 FROM messages WHERE thread_id = $1 AND sources IS NOT NULL AND delivery <> 'failed' LIMIT 1",
        thread.id
    );
    if !strangers::is_chat(tx, thread) && !tx.exists(has_spoken).await? {
        let business = email::business_name(tx, &thread.account_id).await?;
        let line = Locale::of_contact(tx, &thread.account_id, &thread.contact_id)
            .await?
            .say(&wording!("assistant-is-ai", business = business.as_str()));
        text = format!("{text}\n\n{line}");
    }
    match outbox::queue(tx, thread, Message { sources: Some(sources), ..Message::of_assistant(tx, thread, text) }).await
    {
        Err(error @ Error::Internal(_)) => Err(error),
        outcome => Ok(outcome),
    }
}

/// Leaves a private note, and gives the thread to the named person if they still work here, or else to the team.
pub(super) async fn hand_over(tx: &mut Tx, thread: &Thread, summary: &str, to: Option<&PrincipalId>) -> Result<()> {
    if !summary.trim().is_empty() {
        let note = Message::new(tx, thread, MessageKind::Note, summary.trim());
        Message { author_name: Some(ASSISTANT_NAME.to_owned()), ..note }.append(tx, thread).await?;
    }
    // In the list it would look answered.
    let locale = Locale::in_business(tx, &thread.account_id, &[]).await?;
    let preview =
        locale.say(&wording!("needs-a-person", summary = summary.trim())).trim_end_matches([':', ' ']).to_owned();
    let preview: String = preview.replace('\n', " ").chars().take(PREVIEW_LENGTH).collect();
    let mark = "UPDATE threads SET preview = $1, unread_count = CASE WHEN unread_count = 0 THEN 1 ELSE unread_count END WHERE id = $2";
    tx.execute(sql!(mark, preview, thread.id)).await?;
    let details = serde_json::json!({ "summary": summary });
    Event { details, ..Event::in_thread(EventKind::HandedOver, thread, &new_id("han")) }.record(tx).await?;
    let text = english!("the-assistant-handed-over", contact_name = thread.contact_name);
    let Some(person) = Teammate::all(tx, &thread.account_id).await?.into_iter().find(|person| Some(&person.id) == to)
    else {
        return notices::tell_responsible(tx, thread, &text).await;
    };
    tx.execute(sql!(
        "UPDATE threads SET assignee_id = $1, assignee_name = $2 WHERE id = $3",
        person.id,
        person.name,
        thread.id
    ))
    .await?;
    notices::tell(
        tx,
        thread,
        NoticeKind::Assignment,
        &[person.id],
        &english!("the-assistant-handed-over-to-you", contact_name = thread.contact_name),
    )
    .await?;
    thread.record(tx, english!("the-assistant-assigned-this-to", person = person.name)).await.map(drop)
}
