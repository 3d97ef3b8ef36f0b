use anyhow::Result;
use evals::world::{MODULES, Person, World};
use serde_json::json;

use super::{assert_shows, connect};

/// An agency's admin, and the path of its marketplace.
async fn admin(world: &World, modules: &[&str]) -> Result<(Person, String)> {
    let id = world.platform.create_account("Northwind", modules).await?;
    Ok((world.user(&id, "agency_admin", "Ada").await?, format!("/a/{id}/modules")))
}

#[tokio::test]
async fn forms_alone_reach_all_live_and_an_open_chat_follows() -> Result<()> {
    let world = World::guided().await?;
    let (mut ada, modules) = admin(&world, &MODULES).await?;
    let mut chat = ada.pages.chat(&ada.api.account_id).await?;
    for (slug, live) in MODULES.into_iter().zip(1..) {
        let values = serde_json::from_value(world.full_values(slug))?;
        let page = connect(&mut ada.pages, &format!("{modules}/{slug}"), &values).await?;
        assert_shows(&page, 200, "is live");
        assert!(world.secrets().iter().all(|secret| !page.html.contains(secret)));
        chat.until(json!({ "type": "progress", "live": live })).await?;
    }
    assert_shows(&ada.pages.get(&modules).await?, 200, "100%");
    Ok(())
}

#[tokio::test]
async fn a_refused_form_keeps_what_was_typed_but_no_secret() -> Result<()> {
    let world = World::guided().await?;
    let (mut ada, modules) = admin(&world, &["smtp"]).await?;
    let (path, bad) = (format!("{modules}/smtp"), world.providers.credential("smtp", "bad"));
    let mut incomplete = bad.clone();
    incomplete.insert("from".into(), "no address".into());
    assert_shows(&connect(&mut ada.pages, &path, &incomplete).await?, 422, r#"value="no address""#);

    ada.api.install(&world, "smtp").await?;
    let page = connect(&mut ada.pages, &path, &bad).await?;
    assert_shows(&page, 422, "still in use");
    assert!(page.html.contains(&bad["username"]) && !page.html.contains(&bad["password"]));
    assert_eq!(world.db.module_status(&ada.api.account_id, "smtp").await?, "connected");
    Ok(())
}

#[tokio::test]
async fn a_module_is_put_off_checked_used_and_uninstalled() -> Result<()> {
    let world = World::guided().await?;
    let (mut ada, modules) = admin(&world, &["smtp"]).await?;
    let path = format!("{modules}/smtp");
    let page = ada.pages.get(&path).await?;
    ada.pages.submit(&page, "Not needed", &[]).await?;
    assert_eq!(world.db.module_status(&ada.api.account_id, "smtp").await?, "not_needed");

    let page = connect(&mut ada.pages, &path, &world.providers.good_values("smtp")).await?;
    assert_shows(&ada.pages.submit(&page, "Check now", &[]).await?, 200, "works.");
    let page = ada.pages.get(&format!("{path}/operations/sendEmail")).await?;
    for (to, status, words) in [("nobody", 422, "See you soon"), ("sam@example.com", 200, "Done.")] {
        let fields = [("to", to), ("subject", "Hello"), ("text", "See you soon"), ("replyTo", "")];
        assert_shows(&ada.pages.submit(&page, "Send email", &fields).await?, status, words);
    }
    assert_eq!(world.providers.deliveries("smtp").len(), 1);

    let page = ada.pages.get(&format!("{path}/uninstall")).await?;
    assert_eq!(world.db.count("SELECT count(*) FROM installations", &[]).await?, 1);
    assert_shows(&ada.pages.submit(&page, "Disconnect", &[]).await?, 200, "0 of 1 live");
    assert_eq!(world.db.count("SELECT count(*) FROM installations", &[]).await?, 0);
    Ok(())
}

#[tokio::test]
async fn agent_contexts_are_made_tried_made_default_and_deleted() -> Result<()> {
    let world = World::guided().await?;
    let (mut ada, modules) = admin(&world, &["anthropic"]).await?;
    let state = ada.api.install(&world, "anthropic").await?;
    let model = state["config"]["model"].as_str().unwrap();
    let page = ada.pages.get(&format!("{modules}/anthropic")).await?;
    assert_shows(&ada.pages.submit(&page, "Save settings", &[("model", "none such")]).await?, 422, "Choose one of");
    assert_shows(&ada.pages.submit(&page, "Save settings", &[("model", model)]).await?, 200, "are saved");

    let first = world.db.text("SELECT id FROM agents", &[]).await?;
    assert_eq!(ada.api.send("deleteAgent", json!({ "id": first })).await?.status, 409);
    let page = ada.pages.get(&format!("{modules}/anthropic/agents")).await?;
    let fields = [
        ("name", "<img src=x>"),
        ("systemPrompt", "Sell."),
        ("model", model),
        ("scope", "smtp"),
        ("isDefault", "true"),
    ];
    let page = ada.pages.submit(&page, "Save instructions", &fields).await?;
    assert_shows(&page, 200, "Usual instructions");
    assert!(!page.html.contains("<img src=x>"));
    assert_shows(&ada.pages.submit(&page, "Try it", &[("message", "Are you open?")]).await?, 200, "<dt>Text</dt>");

    let page = ada.pages.get(&format!("{modules}/anthropic/agents/{first}/delete")).await?;
    ada.pages.submit(&page, "Delete", &[]).await?;
    assert_eq!(world.db.rows("SELECT scope FROM agents", &[]).await?, [json!({ "scope": r#"["smtp"]"# })]);
    Ok(())
}

#[tokio::test]
async fn a_member_reads_and_filters_but_changes_nothing() -> Result<()> {
    let world = World::guided().await?;
    let (ada, modules) = admin(&world, &["stripe"]).await?;
    ada.api.install(&world, "stripe").await?;
    let mut member = world.user(&ada.api.account_id, "agency_member", "Mo").await?.pages;
    for query in ["search=STRI", "category=payments", "status=connected"] {
        let page = member.get(&format!("{modules}?{query}")).await?;
        assert_shows(&page, 200, "Your own key");
        assert!(!page.html.contains("/modules/calcom"), "{query}");
    }
    let page = member.get(&format!("{modules}/stripe")).await?;
    assert_shows(&page, 200, "Last checked");
    assert!(!page.html.contains("secretKey"));
    assert_eq!(member.get(&format!("{modules}/stripe/uninstall")).await?.status, 403);
    Ok(())
}
