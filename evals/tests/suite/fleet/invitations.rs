use anyhow::Result;
use evals::world::{World, assert_fits, eventually};
use fos_core::action::Origin;
use fos_core::identity::Caller;
use fos_core::{ConversationId, DAY};
use serde_json::json;

use super::import;

#[tokio::test]
async fn each_chosen_client_is_invited_reminded_or_skipped_as_previewed() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["smtp", "stripe"]).await?;
    import(&agency, "", "Name,Email\nNew,new@example.com\nSilent,\nTwin,new@example.com").await?;
    let slow = world.user(&agency.create_account("Slow", &["stripe"]).await?, "subaccount_admin", "Sam").await?;
    world.user(&agency.create_account("Ready", &[]).await?, "subaccount_admin", "Rae").await?;
    assert_eq!(agency.send("inviteClients", json!({ "matching": {} })).await?.status, 409);
    agency.install(&world, "smtp").await?;

    let mut browser = world.user(&agency.account_id, "agency_admin", "Ada").await?.pages;
    let fleet = browser.get(&format!("/a/{}/fleet", agency.account_id)).await?;
    assert_eq!(browser.submit(&fleet, "Invite or remind", &[]).await?.status, 422);
    let preview = browser.submit(&fleet, "Invite or remind", &[("all", "true")]).await?;
    for line in [
        "Invited</dt><dd>New (new@",
        "Reminded</dt><dd>Slow",
        "address</dt><dd>Silent",
        "already</dt><dd>Ready",
        "Twin (new@",
    ] {
        assert!(preview.html.contains(line), "{line}");
    }
    assert!(browser.submit(&preview, "Send emails", &[]).await?.html.contains("Invited 2 clients and reminded 1."));
    let mails =
        eventually("three mails", async || Ok(Some(world.providers.deliveries("smtp")).filter(|all| all.len() == 3)))
            .await?;
    assert_fits(
        &json!(mails),
        json!([{ "to": "new@example.com", "body": "*/invitation/*" }, { "to": slow.email, "body": "*not finished*" }]),
    );

    for invitation in ["invited", "expired"] {
        let rows = json!([{ "name": "New", "invitation": invitation }, { "name": "Slow", "invitation": "accepted" }]);
        assert_fits(&agency.call("listFleet", json!({})).await?["clients"], rows);
        world.app()?.clock().advance(8 * DAY);
    }
    Ok(())
}

#[tokio::test]
async fn links_come_as_a_safe_file_never_in_chat_and_end_with_their_address() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[]).await?;
    let made = import(&agency, "", "Name,Email\n=1+1,typo@example.com\nOther,other@example.com").await?.body;
    let mut browser = world.user(&agency.account_id, "agency_admin", "Ada").await?.pages;
    let fleet = browser.get(&format!("/a/{}/fleet?search=1", agency.account_id)).await?;
    let preview = browser.submit(&fleet, "Download links", &[("all", "true"), ("linkOnly", "true")]).await?;
    let file = browser.submit(&preview, "Download links", &[]).await?.html;
    assert!(file.contains("\"'=1+1\",\"typo@example.com\"") && !file.contains("Other"), "{file}");
    let link = file.split('"').find(|cell| cell.starts_with("http")).unwrap();
    assert_eq!(world.pages()?.get(link).await?.status, 200);
    agency
        .call("setClientContact", json!({ "accountId": made["accounts"][0]["id"], "email": "right@example.com" }))
        .await?;
    assert_eq!(world.pages()?.get(link).await?.status, 404);

    let (caller, origin) = (Caller::new(&agency.token, None), Origin::Card(ConversationId::generate()));
    let input = json!({ "matching": {}, "linkOnly": true });
    let refusal = world.app()?.call::<fos_setup::fleet::InviteClients>(&caller, origin, input).await.err().unwrap();
    assert!(refusal.to_string().contains("never shown in chat"));
    Ok(())
}
