//! The stand-in's rule for "Add NAME, WEBSITE, like my other dentists, and invite the owner".

use serde_json::{Value, json};

use super::{Entry, Scripted};

/// `typed` is the person's last message, and `since` what followed it.
pub(super) fn reply(typed: &str, since: &[Entry]) -> Option<Scripted> {
    let [name, website, rest] = typed.strip_prefix("Add ")?.splitn(3, ", ").collect::<Vec<_>>()[..] else {
        return None;
    };
    let kind = rest.strip_prefix("like my other ")?.to_lowercase();
    let run = |action: &str, input: Value| Some(Scripted::call("runAction", json!({ "name": action, "input": input })));
    let outputs = since.iter().map(|entry| match entry {
        Entry::ToolResult { text, .. } => Some(Some(serde_json::from_str(text).unwrap_or(Value::Null))),
        Entry::User(_) => None,
        _ => Some(None),
    });
    match &outputs.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect::<Vec<_>>()[..] {
        [] => run("listBlueprints", json!({})),
        [_] => run("lookUpWebsite", json!({ "url": website })),
        [listed, found] => {
            let is_meant =
                |row: &&Value| row["name"].as_str().is_some_and(|name| kind.starts_with(&name.to_lowercase()));
            let Some(like) = listed["blueprints"].as_array()?.iter().find(is_meant) else {
                return Some(Scripted::text("You have no such blueprint yet. Make one from a client that is set up."));
            };
            let input = json!({
                "name": name, "website": website, "ownerEmail": found["emails"][0], "blueprintId": like["id"],
                "planId": like["planId"], "entitlements": like["entitlements"],
            });
            run("createAccount", input)
        }
        _ => None,
    }
}
