use anyhow::Result;
use evals::world::Person;
use fos_core::MINUTE;
use serde_json::json;

use super::{accounts, column, grant, hear};

async fn kinds(person: &Person) -> Result<Vec<String>> {
    Ok(column(&person.api.call("listNotices", json!({})).await?["notices"], "kind"))
}

#[tokio::test]
async fn those_responsible_are_told_until_they_read() -> Result<()> {
    let (world, agency, client) = accounts().await?;
    let admin = world.user(&agency.account_id, "agency_admin", "Admin").await?;
    let id = hear(&world, &client, "Ann", "Hello").await?;
    assert_eq!(kinds(&admin).await?, ["message"], "the client has nobody else");
    client.call("markThreadRead", json!({ "threadId": id })).await?;

    let mia = world.user(&client.account_id, "subaccount_member", "Mia").await?;
    let max = world.user(&agency.account_id, "agency_member", "Max").await?;
    grant(&agency, &max.id, &[&client]).await?;
    for text in ["Hello?", "Anyone?"] {
        hear(&world, &client, "Ann", text).await?;
    }
    assert_eq!([kinds(&mia).await?, kinds(&max).await?], [["message"], ["message"]]);
    assert!(kinds(&admin).await?.is_empty());
    mia.api.call("markThreadRead", json!({ "threadId": id })).await?;
    assert!(kinds(&max).await?.is_empty());

    mia.api.call("assignThread", json!({ "threadId": id, "assigneeId": max.id })).await?;
    mia.api.call("addNote", json!({ "threadId": id, "text": "Yours", "mentions": [max.id, mia.id] })).await?;
    hear(&world, &client, "Ann", "Well?").await?;
    assert!(kinds(&mia).await?.is_empty());
    mia.api.call("markThreadRead", json!({ "threadId": id })).await?;
    assert_eq!(kinds(&max).await?, ["message", "mention", "assignment"]);
    grant(&agency, &max.id, &[]).await?;
    assert!(kinds(&max).await?.is_empty());
    Ok(())
}

#[tokio::test]
async fn what_is_left_unread_is_mailed_once_in_one_letter() -> Result<()> {
    let (world, agency, client) = accounts().await?;
    agency.install(&world, "smtp").await?;
    let max = world.user(&agency.account_id, "agency_member", "Max").await?;
    let gone = world.user(&agency.account_id, "agency_member", "Gone").await?;
    for person in [&max, &gone] {
        grant(&agency, &person.id, &[&client]).await?;
    }
    let ann = hear(&world, &client, "Ann", "My diagnosis").await?;
    hear(&world, &client, "Bob", "Hello").await?;
    client.call("markThreadRead", json!({ "threadId": hear(&world, &client, "Cy", "Hello").await? })).await?;
    grant(&agency, &gone.id, &[]).await?;

    let letters_later = async || -> Result<Vec<_>> {
        world.app()?.clock().advance(MINUTE * 16);
        world.db.drained(&["mail", "mail_notices"]).await?;
        Ok(world.providers.deliveries("smtp"))
    };
    let letters = letters_later().await?;
    assert_eq!(column(&json!(letters), "to"), [max.email.as_str()]);
    assert_eq!(letters[0]["subject"], "2 unread notices in the inbox of Acme");
    let body = letters[0]["body"].as_str().unwrap_or_default().replace("=\n", "");
    assert!(body.contains("New message from Ann") && body.contains(&ann) && !body.contains("diagnosis"), "{body}");

    hear(&world, &client, "Ann", "Still there?").await?;
    assert_eq!(letters_later().await?.len(), 1);
    Ok(())
}
