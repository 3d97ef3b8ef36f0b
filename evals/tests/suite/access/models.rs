//! A row that is a model's call. Its status is that of the connection if that is refused, and otherwise 200 for done,
//! 202 for an approval, 303 for a card or a link to do it by hand, and 403 or 404 for a refusal.

use anyhow::{Context, Result};
use evals::model::Scripted;
use evals::world::{Api, World};
use fos_catalog::model::Wire;
use fos_core::identity::Caller;
use serde_json::{Value, json};

/// Its model makes the call that the person's message spells out, and then repeats the result.
pub async fn world() -> Result<World> {
    let world = World::with_model(Wire::Anthropic).await?;
    world.model()?.think_with(|shown| {
        let last = shown.texts.last()?;
        Some(match last.strip_prefix("Call ").and_then(|call| call.split_once(' ')) {
            Some((tool, arguments)) => Scripted::call(tool, arguments.into()),
            None => Scripted::text(last),
        })
    });
    Ok(world)
}

fn refused(why: &str) -> &'static str {
    if why.contains("no such") { "404" } else { "403" }
}

pub async fn in_chat(caller: &Api, tool: &str, arguments: Value) -> Result<(String, String)> {
    let entry = caller.send("listEntitlements", json!({})).await?;
    if entry.status != 200 {
        return Ok((entry.status.to_string(), entry.body.to_string()));
    }
    let turn = caller.chat().await?.say(&format!("Call {tool} {arguments}")).await?;
    let has = |pattern| !turn.like(pattern).is_empty();
    let status = match () {
        () if has(json!({ "kind": "approval" })) => "202",
        () if has(json!({ "type": "card" })) || has(json!({ "wording": { "id": "chat-by-hand" } })) => "303",
        () if has(json!({ "type": "tool", "outcome": "ok" })) => "200",
        () => refused(&turn.to_string()),
    };
    Ok((status.to_owned(), turn.to_string()))
}

/// As a token that has the caller's role and grants. One that is impersonating cannot make a token, and has none.
pub async fn over_mcp(world: &World, caller: &Api, tool: &str, arguments: Value) -> Result<(String, String)> {
    let mut caller = caller.clone();
    if let Ok(scope) = world.app()?.authenticate(&Caller::new(&caller.token, None)).await
        && scope.impersonator().is_none()
    {
        let (person, home) = (scope.actor(), world.platform.entering(scope.account_id().as_str()));
        let made = home.call("createApiToken", json!({ "name": "MCP", "role": person.role })).await?;
        let grants = "INSERT INTO grants (principal_id, account_id, agency_id)
                      SELECT CAST($1 AS TEXT), account_id, agency_id FROM grants WHERE principal_id = $2";
        world.db.rows(grants, &[made["id"].as_str().context("no id")?, person.id.as_str()]).await?;
        caller.token = made["token"].as_str().context("no token came back")?.to_owned();
    }
    let answer = caller.mcp(tool, arguments).await?;
    let status = match (answer.body["status"].as_str(), answer.body["refusal"].as_str()) {
        _ if answer.status != 200 => return Ok((answer.status.to_string(), answer.body.to_string())),
        (Some("needs_approval"), _) => "202",
        (Some("needs_person"), _) => "303",
        (_, Some(why)) => refused(why),
        _ => "200",
    };
    Ok((status.to_owned(), answer.body.to_string()))
}
