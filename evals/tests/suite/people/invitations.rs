use anyhow::Result;
use evals::model::Scripted;
use evals::world::{Page, World, assert_fits, eventually};
use fos_catalog::model::Wire;
use serde_json::json;

use super::{PASSWORD, fill, invitation_link, mailed_link, sign_in, status, to_copy, user_with_password};

async fn join(world: &World, link: &str, name: &str, password: &str) -> Result<Page> {
    fill(&mut world.pages()?, link, "Join", &[("name", name), ("password", password)]).await
}

#[tokio::test]
async fn a_copied_link_makes_one_admin_who_lands_in_the_concierge() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[]).await?;
    let (mut admin, people) = (world.admin_pages().await?, format!("/a/{}/people", agency.account_id));
    let shown =
        fill(&mut admin, &people, "Invite<", &[("email", " Zoe@Example.com"), ("role", "agency_admin")]).await?;
    let link = to_copy(&shown, "invitation link")[0];

    assert_eq!(join(&world, link, "Zoe", "short").await?.status, 422);
    let landed = join(&world, link, "<img src=x onerror=alert(1)>", PASSWORD).await?;
    assert_eq!(landed.url.path(), format!("/a/{}/chat", agency.account_id));
    assert_eq!(world.pages()?.get(link).await?.status, 404);
    assert_eq!(sign_in(&mut world.pages()?, "zoe@example.com", PASSWORD).await?.url, landed.url);

    let list = admin.get(&people).await?.html;
    assert!(list.contains("img src=x") && !list.contains("<img src=x") && !list.contains("Invitations"));
    assert_eq!(
        status(&agency, "inviteUser", json!({ "email": "zoe@example.com", "role": "agency_admin" })).await?,
        409
    );
    Ok(())
}

#[tokio::test]
async fn mail_goes_through_the_home_or_an_ancestor_and_never_a_client() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["smtp"]).await?;
    let client = agency.client("Bright Dental", &["smtp"]).await?;
    client.install(&world, "smtp").await?;
    let invited = agency.call("inviteUser", json!({ "email": "a@example.com", "role": "agency_admin" })).await?;
    assert_eq!(invited["emailed"], false);

    agency.install(&world, "smtp").await?;
    let other = agency.client("Cosy Cafe", &[]).await?;
    let invited = other.call("inviteUser", json!({ "email": "b@example.com", "role": "subaccount_member" })).await?;
    assert_fits(&invited, json!({ "emailed": true, "url": null }));
    let (to, link) = mailed_link(&world, 0).await?;
    assert_eq!(to, "b@example.com");
    assert_eq!(join(&world, &link, "Bo", PASSWORD).await?.status, 200);
    assert_fits(&other.call("listPeople", json!({})).await?, json!({ "users": [{ "name": "Bo" }] }));
    Ok(())
}

#[tokio::test]
async fn a_link_is_replaced_withdrawn_or_expires_and_then_stays_listed() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[]).await?;
    let replaced = invitation_link(&agency, "a@example.com", "agency_admin").await?;
    let expiring = invitation_link(&agency, "a@example.com", "agency_member").await?;
    let withdrawn = agency.call("inviteUser", json!({ "email": "b@example.com", "role": "agency_admin" })).await?;
    let foreign = world.agency("Other", &[]).await?;
    assert_eq!(status(&foreign, "revokeInvitation", json!({ "id": withdrawn["id"] })).await?, 404);
    agency.call("revokeInvitation", json!({ "id": withdrawn["id"] })).await?;
    for (link, status) in [(&*replaced, 404), (withdrawn["url"].as_str().unwrap(), 404), (&expiring, 200)] {
        assert_eq!(world.pages()?.get(link).await?.status, status);
    }

    world.app()?.clock().advance(8 * fos_core::DAY);
    let others = "SELECT count(*) FROM links WHERE purpose <> 'invitation'";
    eventually("the sweep", async || Ok((world.db.count(others, &[]).await? == 0).then_some(()))).await?;
    assert_eq!(world.pages()?.get(&expiring).await?.status, 404);
    let people = agency.call("listPeople", json!({})).await?;
    assert_eq!(people["invitations"].as_array().unwrap().len(), 1);
    assert_fits(
        &people["invitations"][0],
        json!({ "email": "a@example.com", "role": "agency_member", "expired": true }),
    );
    Ok(())
}

#[tokio::test]
async fn inviting_another_accounts_user_names_nothing_and_changes_nothing() -> Result<()> {
    let world = World::guided().await?;
    let (agency, other) = (world.agency("Northwind", &[]).await?, world.agency("Southgate", &[]).await?);
    let ada = user_with_password(&world, &other.account_id, "agency_admin").await?;
    let link = invitation_link(&agency, &ada.email, "agency_member").await?;
    let joined = join(&world, &link, "Someone else", "another password").await?;
    assert!(joined.url.path().contains(&agency.account_id) && !joined.html.contains("Southgate"));
    let home = sign_in(&mut world.pages()?, &ada.email, PASSWORD).await?;
    assert!(home.url.path().contains(&other.account_id));

    let foreign_client = other.create_account("Bright Dental", &[]).await?;
    let with_grant = json!({ "email": "b@example.com", "role": "agency_member", "grants": [foreign_client] });
    assert_eq!(status(&agency, "inviteUser", with_grant).await?, 404);
    assert_eq!(
        status(&agency, "inviteUser", json!({ "email": "b@example.com", "role": "platform_admin" })).await?,
        422
    );
    Ok(())
}

#[tokio::test]
async fn a_member_joins_with_the_clients_that_the_invitation_names() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[]).await?;
    let (granted, other) = (agency.create_account("Bright", &[]).await?, agency.create_account("Cosy", &[]).await?);
    let input = json!({ "email": "a@example.com", "role": "agency_member", "grants": [granted] });
    let (invited, mut browser) = (agency.call("inviteUser", input).await?, world.pages()?);
    fill(&mut browser, invited["url"].as_str().unwrap(), "Join", &[("name", "Ada"), ("password", PASSWORD)]).await?;
    assert_eq!(browser.get(&format!("/a/{granted}/chat")).await?.status, 200);
    assert_eq!(browser.get(&format!("/a/{other}/chat")).await?.status, 404);
    Ok(())
}

#[tokio::test]
async fn the_model_invites_only_with_approval_and_never_sees_the_link() -> Result<()> {
    let world = World::with_model(Wire::Anthropic).await?;
    let agency = world.agency("Northwind", &[]).await?;
    let invitations = "SELECT count(*) FROM links WHERE purpose = 'invitation'";
    world.model()?.play([Scripted::call("inviteUser", json!({ "email": "a@example.com", "role": "agency_admin" }))]);
    let mut chat = agency.chat().await?;
    chat.say("Invite Ada.").await?;
    assert_eq!(world.db.count(invitations, &[]).await?, 0);
    chat.choose("approve").await?;
    assert_eq!(world.db.count(invitations, &[]).await?, 1);
    chat.say("Did that work?").await?;
    let context = json!(world.db.rows("SELECT body FROM model_messages", &[]).await?).to_string();
    assert!(context.contains("People page") && !context.contains("/invitation/"), "{context}");
    Ok(())
}
