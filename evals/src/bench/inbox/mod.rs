//! Lists, a thread and searches in one large account, which belongs to an agency with 100 other clients.

pub(super) mod fill;

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use self::fill::{Inbox, MESSAGES_A_THREAD, thread_id};
use super::{Timer, seed};
use crate::world::{Api, World};

pub async fn run(world: &World, timer: &mut Timer, threads: usize) -> Result<()> {
    let agency = world.agency("Northwind", &[]).await?;
    let (agency_id, account) = (agency.account_id.as_str(), agency.create_account("Large", &[]).await?);
    let member = world.user(&account, "subaccount_member", "Member").await?;
    let outsider = world.user(agency_id, "agency_member", "Agency member").await?;
    let clients = format!(
        "INSERT INTO accounts (id, parent_id, tier, name, name_key, status, created_at)
         SELECT 'client' || t, '{agency_id}', 'subaccount', 'Client ' || t, 'client ' || t, 'active', 0 FROM numbers"
    );
    seed(world, 100, &clients).await?;
    seed(world, 10, &format!("INSERT INTO grants SELECT '{}', 'client' || t, '{agency_id}' FROM numbers", outsider.id))
        .await?;
    Inbox { agency: agency_id, account: &account, assignee: &member.id, threads }.fill(world).await?;

    for view in ["mine", "unassigned", "all", "snoozed", "done"] {
        list(timer, &format!("List: {view}"), &member.api, json!({ "view": view }), true).await?;
    }
    let late = format!("{}.x", threads / 10 * MESSAGES_A_THREAD);
    list(timer, "List: all, a late page", &member.api, json!({ "view": "all", "cursor": late }), true).await?;
    list(timer, "List: every status", &member.api, json!({}), true).await?;
    list(timer, "List: a label", &member.api, json!({ "view": "all", "label": "VIP" }), true).await?;
    let across = |view| json!({ "view": view, "withClients": true });
    list(timer, "Agency: all", &agency, across("all"), true).await?;
    list(timer, "Agency: unassigned", &agency, across("unassigned"), true).await?;
    list(timer, "Agency: a member with 10 empty clients", &outsider.api, across("all"), false).await?;

    let mut turn = 0;
    let open = async || {
        turn += 7919;
        let page = member.api.call("getThread", json!({ "threadId": thread_id(turn % threads + 1) })).await?;
        ensure!(page["messages"].as_array().map(Vec::len) == Some(MESSAGES_A_THREAD), "the thread is not whole");
        Ok(())
    };
    timer.time("A thread, another each time", open).await?;

    let searches = [
        ("a rare word", "place100042", true),
        ("a word in 1 thread of 55", "topic100042", true),
        ("a word in 1 thread of 6", "item100042", true),
        ("a word in every thread", "thanks", true),
        ("a word in the oldest 5% alone", "christmas", true),
        ("a prefix of 50,000 words", "ref", true),
        ("a prefix of 10 words", "place10004", true),
        ("two common words", "item100007 item100042", true),
        ("a rare and a common word", "thanks place100042", true),
        ("a name", "Chloe Smith100042", true),
        ("a phone number", "+1 555 000 0042", true),
        ("no match", "zebra", false),
    ];
    for (label, search, finds) in searches {
        list(timer, &format!("Search: {label}"), &member.api, json!({ "search": search }), finds).await?;
    }
    for (label, search) in [("a rare word", "place100042"), ("a word in every thread", "thanks")] {
        let input = json!({ "search": search, "withClients": true });
        list(timer, &format!("Agency search: {label}"), &agency, input, true).await?;
    }
    Ok(())
}

async fn list(timer: &mut Timer, label: &str, api: &Api, input: Value, finds: bool) -> Result<()> {
    let request = async || {
        let found = api.call("listThreads", input.clone()).await?["threads"].as_array().map_or(0, Vec::len);
        ensure!((found > 0) == finds, "{input} gave {found} threads");
        Ok(())
    };
    timer.time(label, request).await
}
