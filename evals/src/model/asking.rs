//! The stand-in's rules for what an empty chat suggests, so that the demo can answer it.

use jiff::{ToSpan, civil::Date};
use serde_json::{Value, json};

use super::{Entry, Scripted, brain::State};

/// `is_note` tells the server's messages from the person's.
pub(super) fn reply(conversation: &[Entry], state: &State, is_note: impl Fn(&str) -> bool) -> Option<Scripted> {
    let (at, typed) = conversation.iter().enumerate().rev().find_map(|(at, entry)| match entry {
        Entry::User(text) if !is_note(text) => Some((at, text)),
        _ => None,
    })?;
    if let Some(reply) = super::adding::reply(typed, &conversation[at + 1..]) {
        return Some(reply);
    }
    let (action, input) = call_for(typed, state)?;
    match conversation.last()? {
        _ if at + 1 == conversation.len() => {
            let account = &state.viewing["forAccount"];
            Some(Scripted::call("runAction", json!({ "name": action, "input": input, "forAccount": account })))
        }
        Entry::ToolResult { text, is_error: true } => Some(Scripted::text(text)),
        Entry::ToolResult { text, .. } => Some(Scripted::text(&told(&serde_json::from_str(text).ok()?))),
        _ => None,
    }
}

fn call_for(typed: &str, state: &State) -> Option<(&'static str, Value)> {
    let said = typed.to_lowercase();
    let has = |words: &str| said.contains(words);
    let today: Date = state.now.split([' ', 'T']).find_map(|part| part.parse().ok())?;
    let day = |later: i32| today.saturating_add(later.days());
    let after = |words: &str| typed.split_once(words).map(|(_, rest)| rest.trim());
    Some(match (after("Reply:"), after(" called ")) {
        (Some(text), _) => ("sendReply", json!({ "threadId": state.viewing["threadId"], "text": text })),
        (_, Some(name)) if has("new client") || has("new agency") => ("createAccount", json!({ "name": name })),
        _ if has("needs me") => ("listToday", json!({})),
        _ if has("is waiting") => ("listThreads", json!({ "waiting": true, "withClients": true })),
        _ if has("is booked") => ("listAppointments", json!({ "from": format!("{}T00:00:00Z", day(1)) })),
        _ if has("are free") => ("listFreeSlots", json!({ "start": day(0), "end": day(7) })),
        _ if has("which clients") => ("listFleet", json!({ "filter": "not_finished" })),
        _ if has("client asked") => ("listModuleRequests", json!({})),
        _ if has("which plans") => ("listPlans", json!({})),
        _ if has("job failed") => ("listFailedJobs", json!({})),
        _ if has("navy") => ("setBrand", json!({ "colour": "#000080" })),
        _ if state.is_about_set_up(&said) => return None,
        _ if ["how do i", "what does", "invite a", "add a new"].iter().any(|start| said.starts_with(start)) => {
            ("searchHelp", json!({ "query": typed }))
        }
        _ => return None,
    })
}

fn told(output: &Value) -> String {
    let best = &output["topics"][0];
    if let Some(text) = best["text"].as_str() {
        return format!(
            "{text}{}",
            best["link"].as_str().map(|link| format!(" [Open it]({link})")).unwrap_or_default()
        );
    }
    let lists = ["needs", "threads", "appointments", "slots", "clients", "requests", "plans", "jobs"];
    match lists.iter().find_map(|name| output[name].as_array()).map(Vec::len) {
        Some(0) => "There is nothing at present.".to_owned(),
        Some(count) => format!("I found {count}."),
        None => "Done.".to_owned(),
    }
}
