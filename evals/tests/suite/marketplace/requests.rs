use anyhow::Result;
use evals::world::{World, assert_fits};
use serde_json::json;

use super::assert_shows;

#[tokio::test]
async fn a_request_reaches_the_agencys_admins_once_and_is_granted_there() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["smtp", "stripe"]).await?;
    agency.install(&world, "smtp").await?;
    let mut ada = world.user(&agency.account_id, "agency_admin", "Ada").await?;
    let client = agency.create_account("Bright Dental", &[]).await?;
    let mut bo = world.user(&client, "subaccount_admin", "Bo").await?;
    let page = bo.pages.get(&format!("/a/{client}/modules")).await?;
    for _ in 0..2 {
        assert_shows(&bo.pages.submit(&page, "stripe/request", &[]).await?, 200, "You have asked for Stripe");
    }
    world.db.drained(&["mail"]).await?;
    let mails = world.providers.deliveries("smtp");
    assert!(mails.len() == 1 && mails[0]["to"].to_string().contains(&ada.email), "{mails:?}");

    let home = format!("/a/{}", agency.account_id);
    assert_shows(&ada.pages.get(&format!("{home}/modules")).await?, 200, "Bright Dental asks for Stripe");
    let page = ada.pages.get(&format!("{home}/requests")).await?;
    assert_shows(&ada.pages.submit(&page, "Grant", &[("answer", "grant")]).await?, 200, "Nothing is waiting");
    bo.api.install(&world, "stripe").await.map(drop)
}

#[tokio::test]
async fn a_request_is_declined_or_overtaken_and_grants_nothing_that_the_agency_lacks() -> Result<()> {
    let world = World::guided().await?;
    let (agency, rival) = (world.agency("Northwind", &["stripe"]).await?, world.agency("Rival", &["calcom"]).await?);
    let client = agency.client("Bright Dental", &[]).await?;
    for slug in ["stripe", "calcom"] {
        client.call("requestModule", json!({ "slug": slug })).await?;
    }
    for (caller, answer, status) in
        [(&rival, "grant", 404), (&agency, "grant", 403), (&agency, "decline", 200), (&agency, "decline", 404)]
    {
        let input = json!({ "accountId": client.account_id, "slug": "calcom", "answer": answer });
        assert_eq!(caller.send("answerModuleRequest", input).await?.status, status);
    }
    assert!(
        client.call("describeModule", json!({ "slug": "calcom" })).await?["state"]["request"]["declinedAt"].is_string()
    );
    assert_fits(&agency.call("listModuleRequests", json!({})).await?, json!({ "requests": [{ "slug": "stripe" }] }));
    agency.call("setEntitlements", json!({ "accountId": client.account_id, "modules": ["stripe"] })).await?;
    assert_eq!(agency.call("listModuleRequests", json!({})).await?, json!({ "requests": [] }));
    Ok(())
}
