//! Who a Slack identity stands for, and how far it reaches.

use anyhow::Result;
use evals::{model::Scripted, providers::workspace::BOT, world::eventually};
use fos_catalog::model::Wire;
use serde_json::json;

use super::{Office, Transport, offer};

#[tokio::test]
async fn a_link_needs_a_sign_in_and_a_confirmation_and_works_once() -> Result<()> {
    let office = Office::open(Transport::Http, None, &[]).await?;
    let mut person = office.world.user(&office.owner.account_id, "agency_admin", "Ada Park").await?;
    let mut ada = office.slack.member("U01ADA");
    ada.write(&format!("I am <mailto:{0}|{0}>", person.email));
    let url = ada.until("Sign in and link").await?.link("Sign in and link")?;
    assert_eq!(office.world.pages()?.get(&url).await?.url.path(), "/sign-in");
    assert!(office.slack.calls("conversations.open").is_empty(), "the direct message is open already");

    let rival = office.world.agency("Rival", &[]).await?;
    let mut stranger = office.world.user(&rival.account_id, "agency_admin", "Sam").await?;
    let refused = stranger.pages.get(&url).await?;
    assert!(refused.status == 403 && !refused.html.contains("Northwind"));
    let input = json!({ "offer": url.rsplit('/').next() });
    assert_eq!(office.owner.send("linkSlack", input.clone()).await?.status, 403, "an API token is nobody");

    let page = person.pages.get(&url).await?;
    for fact in ["Member U01ADA (U01ADA)", "Acme Ltd (T01ACME)", "Ada Park", "Northwind"] {
        assert!(page.html.contains(fact), "{fact}");
    }
    assert_eq!(office.links().await?, 0);
    person.pages.submit(&page, "that is me", &[]).await?;
    ada.until("You are in Northwind as Ada Park").await?;
    assert_eq!(person.api.send("linkSlack", input).await?.status, 404);
    assert_eq!(office.heard().await?, [""; 0], "nothing of an unknown person's is kept");

    let late = offer(&mut office.slack.member("U02BOB")).await?;
    office.settle().await?;
    office.world.app()?.clock().advance(31 * fos_core::MINUTE);
    assert_eq!(person.pages.get(&late).await?.status, 404);
    Ok(())
}

#[tokio::test]
async fn a_platform_admin_in_a_clients_slack_is_only_that_clients_admin() -> Result<()> {
    let mut office = Office::empty(Some(Wire::Anthropic), true, &["stripe"]).await?;
    let agency = office.owner.clone();
    office.owner = agency.client("Bright Dental", &["slack", "stripe"]).await?;
    office.connect(Transport::Http).await?;
    let mut root = office.world.user(&office.world.platform.account_id, "platform_admin", "Root").await?;
    let mut member = office.link("U01ROOT", &mut root.pages).await?;
    let mut card = member.until("Set everything up").await?;

    let suspend = json!({ "accountId": office.owner.account_id, "status": "suspended" });
    office.world.model()?.play([Scripted::call("setAccountStatus", suspend), Scripted::text("I may not.")]);
    member.write("Suspend this account");
    member.until("I may not.").await?;
    let outcome = "SELECT outcome FROM audit WHERE action = 'setAccountStatus'";
    assert_eq!(office.world.db.text(outcome, &[]).await?, "refused");

    // Whoever holds the app's secret can send any click.
    let real = card.clone();
    let button = json!({ "text": { "text": "Up" }, "action_id": "enter:", "value": agency.account_id });
    card.0["blocks"] = json!([{ "elements": [button] }]);
    member.click(&card, "Up")?;
    member.until("There is no such account").await?;

    member.click(&real, "Set everything up")?;
    let card = member.until("Open the secure page").await?;
    member.click(&card, "Someone else has this")?;
    let card = member.until("Make the link").await?;
    member.click(&card, "Make the link")?;
    member.until("See or revoke the link").await?;
    office.settle().await?;
    assert!(!office.slack.traffic().contains("Northwind") && !office.slack.traffic().contains("/connect/"));
    Ok(())
}

#[tokio::test]
async fn each_reaches_the_accounts_below_with_their_own_role() -> Result<()> {
    let office = Office::open(Transport::Socket, None, &["stripe"]).await?;
    let bright = office.owner.create_account("Bright Dental", &["stripe"]).await?;
    let luna = office.owner.create_account("Luna Bakery", &["stripe"]).await?;
    let (_, mut ada) = office.admin("U01ADA").await?;
    ada.write("switch");
    let menu = ada.until("Which account?").await?;
    ada.click(&menu, "Luna Bakery")?;
    ada.until("Welcome to *Luna Bakery*").await?;

    let mut clerk = office.world.user(&bright, "subaccount_member", "Clerk").await?;
    let mut bob = office.link("U02BOB", &mut clerk.pages).await?;
    bob.until("An admin sets up *Bright Dental*").await?;
    bob.click(&menu, "Luna Bakery")?;
    bob.until("There is no such account").await?;
    bob.write("Cambiar de cuenta");
    bob.until("You are in Bright Dental").await?;
    assert_eq!(bob.count("Luna") + bob.count("Open a module"), 0);

    office.owner.call("deleteAccount", json!({ "accountId": luna, "name": "Luna Bakery" })).await?;
    ada.until("You are in Northwind").await?;
    office.settle().await
}

#[tokio::test]
async fn a_link_ends_from_either_side_and_with_its_user_or_module() -> Result<()> {
    let office = Office::open(Transport::Socket, None, &[]).await?;
    let (_, mut ada) = office.admin("U01ADA").await?;
    let ((mut bob, _), (cy, _), (di, _)) =
        (office.admin("U02BOB").await?, office.admin("U03CY").await?, office.admin("U04DI").await?);
    ada.write("Unlink");
    ada.until("no longer acts as you").await?;
    offer(&mut ada).await?;

    let id = bob.api.call("listSlackLinks", json!({})).await?["links"][0]["id"].take();
    assert_eq!(cy.api.send("unlinkSlack", json!({ "id": id })).await?.status, 404);
    let page = bob.pages.get("/me/slack").await?;
    assert!(bob.pages.submit(&page, "Unlink", &[]).await?.html.contains("None is linked"));
    office.owner.call("removeUser", json!({ "userId": di.id })).await?;
    assert_eq!(office.links().await?, 1);

    office.owner.call("uninstallModule", json!({ "slug": "slack" })).await?;
    assert_eq!(office.links().await?, 0);
    eventually("the socket and its job to end", async || {
        let jobs = office.world.db.count("SELECT COUNT(*) FROM jobs WHERE kind = 'slack'", &[]).await?;
        Ok((jobs == 0 && office.slack.open_sockets() == 0).then_some(()))
    })
    .await
}

#[tokio::test]
async fn removing_the_app_in_slack_ends_its_links_and_fails_the_module() -> Result<()> {
    for transport in [Transport::Socket, Transport::Http] {
        let office = Office::open(transport, None, &[]).await?;
        office.admin("U01ADA").await?;
        office.slack.emit("T02OTHER", json!({ "type": "tokens_revoked", "tokens": { "bot": [BOT] } }));
        office.settle().await?;
        assert_eq!(office.links().await?, 1, "another workspace's leaving is not ours");
        office.slack.uninstall();
        eventually("the module to fail", async || {
            let status = office.world.db.module_status(&office.owner.account_id, "slack").await?;
            Ok((status == "failing" && office.slack.open_sockets() == 0).then_some(()))
        })
        .await?;
        assert_eq!(office.links().await?, 0);
    }
    Ok(())
}
