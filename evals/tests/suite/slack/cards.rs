//! Cards, approvals, secrets and alerts.

use anyhow::Result;
use evals::model::Scripted;
use fos_catalog::model::Wire;
use serde_json::{Value, json};

use super::{Office, Transport, enter};

#[tokio::test]
async fn a_whole_set_up_is_done_from_slack_with_no_secret_passing_through() -> Result<()> {
    let office = Office::open(Transport::Socket, None, &["anthropic", "openai"]).await?;
    let (mut person, mut ada) = office.admin("U01ADA").await?;
    ada.until("33% set up: Northwind").await?;
    let welcome = ada.until("Set everything up").await?;
    ada.click(&welcome, "Set everything up")?;
    let pick = ada.until("Which of these do you use?").await?;
    let label = pick.0["blocks"][2]["label"]["text"].as_str().unwrap();
    ada.fill_in(&pick, &json!({ label: [office.world.app()?.catalog().get("anthropic").unwrap().name] }), "Continue")?;

    let card = ada.until("Open the secure page").await?;
    assert!(!card.says("plain_text_input"));
    let url = card.link("Open the secure page")?;
    assert_eq!(office.world.pages()?.get(&url).await?.url.path(), "/sign-in");
    let mut colleague = office.world.user(&office.owner.account_id, "agency_admin", "Bob").await?;
    assert_eq!(colleague.pages.get(&url).await?.status, 404);

    let (page, bad) = (person.pages.get(&url).await?, json!(office.world.providers.credential("anthropic", "bad")));
    let page = enter(&mut person.pages, &page, "apiKey", &bad).await?;
    assert!(page.status == 422 && page.html.contains("role=\"alert\""), "{}", page.html);
    let page = enter(&mut person.pages, &page, "apiKey", &office.world.good_values("anthropic")).await?;
    assert!(page.html.contains("is live") && page.html.contains("goes on in Slack"), "{}", page.html);

    ada.until("100% set up").await?;
    let settings = ada.until("static_select").await?;
    ada.click(&settings, "Save")?;
    let form = ada.until("Add your first client").await?;
    ada.click(&form, "Create client")?;
    let form = ada.until("⚠️").await?;
    ada.fill_in(&form, &json!({ "Name": "R&D <!channel>" }), "Create client")?;
    let made = ada.until("is added").await?;
    ada.click(&made, "Enter R&amp;D &lt;!channel&gt;")?;
    ada.until("Welcome to *R&amp;D &lt;!channel&gt;*").await?;

    office.settle().await?;
    assert_eq!(office.world.db.module_status(&office.owner.account_id, "openai").await?, "not_needed");
    assert_eq!(ada.count("Open the secure page"), 0, "an answered card loses its buttons");
    let traffic = office.slack.traffic();
    assert!(office.world.secrets().iter().all(|secret| secret.len() < 12 || !traffic.contains(secret)));
    Ok(())
}

#[tokio::test]
async fn an_approval_is_its_owners_and_works_once() -> Result<()> {
    let office = Office::open(Transport::Http, Some(Wire::Anthropic), &["whatsapp"]).await?;
    office.owner.install(&office.world, "whatsapp").await?;
    let ((_, mut ada), (_, mut bob)) = (office.admin("U01ADA").await?, office.admin("U02BOB").await?);
    let send =
        json!({ "slug": "whatsapp", "operation": "sendMessage", "input": { "to": "+15550100", "text": "Hi Zoë" } });
    office.world.model()?.play([Scripted::call("runOperation", send)]);
    ada.write("Greet Zoë");
    let approval = ada.until("Approve").await?;
    assert!(approval.says("Text: Hi Zoë"), "{approval:?}");

    bob.click(&approval, "Approve")?;
    bob.until("That card is not open").await?;
    assert_eq!(office.world.providers.deliveries("whatsapp").len(), 0);
    ada.click(&approval, "Approve")?;
    ada.click(&approval, "Approve")?;
    office.settle().await?;
    assert_eq!(office.world.providers.deliveries("whatsapp").len(), 1);
    assert_eq!((ada.count("· Approved"), ada.count("That card is not open")), (1, 1));
    Ok(())
}

#[tokio::test]
async fn a_pasted_secret_is_kept_from_the_model_and_the_log() -> Result<()> {
    let office = Office::open(Transport::Http, Some(Wire::Anthropic), &["stripe"]).await?;
    let (_, mut ada) = office.admin("U01ADA").await?;
    let key = &office.world.providers.good_values("stripe")["secretKey"];
    let mut unknown = office.slack.member("U02BOB");
    unknown.write(&format!("Here: {key}"));
    unknown.until("please delete the message").await?;
    for text in [format!("Here: `{key}`"), format!("{key} {}", "too long ".repeat(1_000))] {
        ada.write(&text);
        ada.until("please delete the message").await?;
    }
    office.settle().await?;

    let requests = office.world.model()?.requests();
    assert!(requests.len() == 1 && requests[0].body.to_string().contains("Here: `[secret:"));
    assert!(!requests[0].body.to_string().contains(key) && !office.slack.traffic().contains(key));
    assert!(office.world.db.contents().await?.iter().all(|(_, text)| !text.contains(key)));
    let kept = office.world.db.rows("SELECT * FROM hook_deliveries", &[]).await?;
    assert!(!kept.is_empty() && !json!(kept).to_string().contains("v1."), "no content is kept, even sealed");
    Ok(())
}

#[tokio::test]
async fn an_alert_reaches_slack_with_no_browser_open() -> Result<()> {
    let office = Office::open(Transport::Http, None, &["stripe"]).await?;
    office.owner.install(&office.world, "stripe").await?;
    let (mut person, mut ada) = office.admin("U01ADA").await?;
    office.settle().await?;
    office.world.providers.revoke("stripe");
    office.world.app()?.clock().advance(8 * fos_core::HOUR);
    ada.until("Stripe has stopped working").await?;

    let page = person.pages.get(&ada.until("Open the secure page").await?.link("Open the secure page")?).await?;
    enter(&mut person.pages, &page, "secretKey", &json!(office.world.providers.credential("stripe", "second"))).await?;
    ada.until("Stripe is live").await?;
    assert_eq!(ada.count("Stripe has stopped working"), 1);
    Ok(())
}

#[tokio::test]
async fn the_card_and_the_page_offer_a_manifest_for_each_transport() -> Result<()> {
    let office = Office::open(Transport::Http, None, &[]).await?;
    let mut chat = office.owner.chat().await?;
    chat.open("slack").await?;
    let manifest: Value = serde_json::from_str(chat.card()?["fields"][0]["steps"][0]["copy"].as_str().unwrap())?;
    let scopes = ["chat:write", "im:history", "im:write", "users:read", "app_mentions:read"];
    let events = ["message.im", "app_mention", "app_uninstalled"];
    let settings = json!({ "socket_mode_enabled": true, "event_subscriptions": { "bot_events": events } });
    evals::world::assert_fits(
        &manifest,
        json!({ "oauth_config": { "scopes": { "bot": scopes } }, "settings": settings }),
    );

    let path = format!("/a/{}/modules/slack", office.owner.account_id);
    let html = office.world.admin_pages().await?.get(&path).await?.html.replace("&#34;", "\"");
    assert_eq!(html.matches(&format!("\"request_url\":\"{}\"", office.hook)).count(), 2);
    assert!(html.contains("\"socket_mode_enabled\":false") && html.contains("\"socket_mode_enabled\":true"));
    Ok(())
}
