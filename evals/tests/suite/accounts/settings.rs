use anyhow::Result;
use evals::world::{World, assert_fits};
use serde_json::json;

use super::assert_shows;

#[tokio::test]
async fn an_agency_renames_entitles_suspends_and_deletes_a_client_by_forms() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["stripe", "smtp"]).await?;
    let client = agency.client("Bright Dental", &["stripe"]).await?;
    let path = format!("/a/{}/settings", client.account_id);
    let mut own = world.user(&client.account_id, "subaccount_admin", "Cleo").await?.pages;
    assert_shows(&own.get(&path).await?, &["Rename", "Download export"], &["Save modules", "Suspend", "Delete"]);

    let mut pages = world.user(&agency.account_id, "agency_admin", "Ada").await?.pages;
    let page = pages.get(&path).await?;
    assert_shows(&page, &["value=\"stripe\" checked", "value=\"smtp\">"], &["calcom"]);
    assert_eq!(pages.submit(&page, "Rename", &[("name", "")]).await?.status, 422);
    pages.submit(&page, "Rename", &[("name", "Émail  Dental")]).await?;
    pages.submit(&page, "Save modules", &[("modules", "smtp")]).await?;
    let found = agency.call("listAccounts", json!({ "search": "émail d" })).await?;
    assert_eq!(found["accounts"][0]["entitlements"], json!(["smtp"]));

    for (verb, status) in [("Suspend", 403), ("Resume", 200)] {
        let question = pages.get(&format!("{path}/status")).await?;
        pages.submit(&question, verb, &[]).await?;
        assert_eq!(own.get(&path).await?.status, status);
    }

    let question = pages.get(&format!("/a/{}/accounts/{}/delete", agency.account_id, client.account_id)).await?;
    assert_shows(&question, &["1 user and 1 API token"], &[]);
    assert_eq!(pages.submit(&question, "Delete for good", &[("name", "Bright Dental")]).await?.status, 422);
    let after = pages.submit(&question, "Delete for good", &[("name", "Émail Dental")]).await?;
    assert_shows(&after, &["Deleted Émail Dental.", "No clients yet"], &[]);
    Ok(())
}

#[tokio::test]
async fn deleting_takes_everything_but_the_audit_rows_and_closes_sockets() -> Result<()> {
    let world = World::guided().await?;
    let (agency, other) = (world.agency("Northwind", &["stripe"]).await?, world.agency("Southgate", &[]).await?);
    let client = agency.client("Bright Dental", &["stripe"]).await?;
    client.install(&world, "stripe").await?;
    agency.call("setBrand", json!({ "domain": "app.northwind.example" })).await?;
    let sockets =
        [agency.chat().await?, client.chat().await?, world.platform.entering(&client.account_id).chat().await?];

    let input = json!({ "accountId": agency.account_id, "name": "Northwind" });
    for (caller, status) in [(&agency, 403), (&client, 403), (&other, 404)] {
        assert_eq!(caller.send("deleteAccount", input.clone()).await?.status, status);
    }
    let platform_itself = json!({ "accountId": world.platform.account_id, "name": "Platform" });
    assert_eq!(world.platform.send("deleteAccount", platform_itself).await?.status, 403);
    world.platform.call("deleteAccount", input).await?;

    for (mut socket, code) in sockets.into_iter().zip([4401, 4401, 4403]) {
        assert_eq!(socket.closed().await?.unwrap().0, code);
    }
    for (table, row) in world.db.dump().await? {
        let is_theirs = [&agency, &client].iter().any(|gone| row.to_string().contains(&gone.account_id));
        assert!(!is_theirs || table == "audit", "{table} kept {row}");
    }
    let log = world.platform.call("listAudit", json!({})).await?;
    let deleted = json!({ "action": "deleteAccount", "outcome": "ok", "detail": "*1 client*" });
    assert_fits(&log["entries"], json!([deleted, { "action": "installModule", "accountName": "Bright Dental" }]));
    other.call("setBrand", json!({ "domain": "app.northwind.example" })).await?;
    Ok(())
}

#[tokio::test]
async fn the_profile_says_where_a_module_has_other_hours() -> Result<()> {
    let world = World::guided().await?;
    let client = world.agency("Northwind", &["booking"]).await?.client("Bright Dental", &["booking"]).await?;
    client.install(&world, "booking").await?;
    let set = async |hours: &str| client.call("setBusinessProfile", json!({ "values": { "hours": hours } })).await;
    assert_eq!(set("Mon-Fri 9-5").await?["overriddenBy"], json!(null));
    client.call("configureModule", json!({ "slug": "booking", "config": { "hours": "Mon-Fri 10-4" } })).await?;
    assert_eq!(set("Mon-Sat 9-5").await?["overriddenBy"], json!({ "hours": ["booking"] }));
    let page = world.admin_pages().await?.get(&format!("/a/{}/settings", client.account_id)).await?;
    assert!(page.html.contains("This is set differently in Online booking"), "{}", page.html);
    assert_eq!(set("Mon-Fri 10-4").await?["overriddenBy"], json!(null));
    Ok(())
}
