use anyhow::Result;
use evals::world::{World, assert_fits};
use serde_json::json;

use super::{fill, invitation_link, status, to_copy};

#[tokio::test]
async fn the_last_admin_stays_even_when_two_leave_at_once() -> Result<()> {
    let world = World::guided().await?;
    for _ in 0..5 {
        let agency = world.agency("Northwind", &[]).await?;
        let ada = world.user(&agency.account_id, "agency_admin", "Ada").await?;
        let bo = world.user(&agency.account_id, "agency_admin", "Bo").await?;
        let (removed, demoted) = tokio::try_join!(
            status(&world.platform, "removeUser", json!({ "userId": ada.id })),
            status(&agency, "setUserRole", json!({ "userId": bo.id, "role": "agency_member" })),
        )?;
        assert!(matches!((removed, demoted), (200, 409) | (409, 200)), "{removed} {demoted}");
    }
    Ok(())
}

#[tokio::test]
async fn demotion_takes_what_an_admin_made_and_holds_on_an_open_socket() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    let client = agency.create_account("Bright Dental", &[]).await?;
    world.user(&agency.account_id, "agency_admin", "Bo").await?;
    let ada = world.user(&agency.account_id, "agency_admin", "Ada").await?;
    let in_client = ada.api.entering(&client);
    let grandchild = ada.api.token("agency_admin").await?.entering(&client).token("subaccount_admin").await?;
    let link = invitation_link(&in_client, "a@example.com", "subaccount_admin").await?;
    let (mut own_chat, mut token_chat) = (in_client.chat().await?, grandchild.chat().await?);

    agency.call("setUserRole", json!({ "userId": ada.id, "role": "agency_member" })).await?;
    assert_eq!(own_chat.closed().await?.unwrap().0, 4403);
    assert_eq!(token_chat.closed().await?.unwrap().0, 4401);
    assert_eq!(world.pages()?.get(&link).await?.status, 404);
    assert_eq!(status(&ada.api, "setUserRole", json!({ "userId": ada.id, "role": "agency_admin" })).await?, 403);
    Ok(())
}

#[tokio::test]
async fn withdrawing_a_grant_or_removing_a_user_closes_their_socket() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[]).await?;
    let client = agency.create_account("Bright Dental", &[]).await?;
    let mut admin = world.user(&agency.account_id, "agency_admin", "Bo").await?.pages;
    let ada = world.user(&agency.account_id, "agency_member", "Ada").await?;
    let page = format!("/a/{}/people/users/{}", agency.account_id, ada.id);
    fill(&mut admin, &page, "Save clients", &[("grants", &client)]).await?;
    assert_fits(&agency.call("listPeople", json!({})).await?, json!({ "users": [{ "grants": [{ "id": client }] }] }));
    let (mut in_client, mut at_home) = (ada.pages.chat(&client).await?, ada.pages.chat(&agency.account_id).await?);

    fill(&mut admin, &page, "Save clients", &[]).await?;
    assert_eq!(in_client.closed().await?.unwrap().0, 4403);
    fill(&mut admin, &format!("{page}/remove"), "Remove", &[]).await?;
    assert_eq!(at_home.closed().await?.unwrap().0, 4401);
    Ok(())
}

#[tokio::test]
async fn revoking_a_token_takes_the_tokens_that_it_made() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[]).await?;
    let mut ada = world.user(&agency.account_id, "agency_admin", "Ada").await?;
    let people = format!("/a/{}/people", agency.account_id);
    let shown = fill(&mut ada.pages, &people, "Make token", &[("name", "CRM"), ("role", "agency_admin")]).await?;
    let mut token = agency.clone();
    token.token = to_copy(&shown, "API token")[0].to_owned();
    let mut chat = token.token("agency_member").await?.chat().await?;

    let listed = ada.api.call("listApiTokens", json!({})).await?;
    assert_eq!(listed["tokens"].as_array().unwrap().len(), 3);
    assert_fits(&listed["tokens"][1], json!({ "name": "CRM", "makerName": "Ada" }));
    let id = listed["tokens"][1]["id"].as_str().unwrap();
    fill(&mut ada.pages, &format!("{people}/tokens/{id}/revoke"), "Revoke", &[]).await?;
    assert_eq!(chat.closed().await?.unwrap().0, 4401);
    assert_eq!(status(&token, "listPeople", json!({})).await?, 401);
    Ok(())
}

#[tokio::test]
async fn users_and_tokens_of_other_accounts_look_absent() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[]).await?;
    let ada = world.user(&agency.account_id, "agency_member", "Ada").await?;
    let token = agency.call("listApiTokens", json!({})).await?["tokens"][0]["id"].clone();
    let session = ada.api.call("listSessions", json!({})).await?["sessions"][0]["id"].clone();
    for outsider in [agency.client("Bright Dental", &[]).await?, world.agency("Other", &[]).await?] {
        assert_eq!(status(&outsider, "removeUser", json!({ "userId": ada.id })).await?, 404);
        assert_eq!(status(&outsider, "setUserRole", json!({ "userId": ada.id, "role": "agency_admin" })).await?, 404);
        assert_eq!(status(&outsider, "revokeApiToken", json!({ "id": token })).await?, 404);
    }
    assert_eq!(status(&agency, "revokeApiToken", json!({ "id": ada.id })).await?, 404);
    let colleague = world.user(&agency.account_id, "agency_admin", "Bo").await?;
    assert_eq!(status(&colleague.api, "revokeSession", json!({ "id": session })).await?, 404);
    Ok(())
}

#[tokio::test]
async fn the_last_admin_is_offered_no_removal() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[]).await?;
    let mut ada = world.user(&agency.account_id, "agency_admin", "Ada").await?;
    let path = format!("/a/{}/people/users/{}", agency.account_id, ada.id);
    let alone = ada.pages.get(&path).await?;
    assert!(alone.html.contains("cannot be removed") && !alone.html.contains("/remove"));

    world.user(&agency.account_id, "agency_admin", "Bo").await?;
    let link = ada.pages.get(&path).await?.link("Remove")?;
    assert_eq!(ada.pages.get(link.as_str()).await?.status, 200);
    Ok(())
}
