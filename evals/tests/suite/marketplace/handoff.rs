use anyhow::Result;
use evals::world::{Api, World};
use fos_catalog::model::Wire;
use fos_core::action::Origin;
use fos_core::identity::{Caller, link::Purpose};
use fos_core::{DAY, Error};
use serde_json::json;

use super::{assert_shows, connect};

async fn link(maker: &Api, slug: &str) -> Result<String> {
    Ok(maker.call("createHandoffLink", json!({ "slug": slug, "who": "Sam" })).await?["url"]
        .as_str()
        .unwrap()
        .to_owned())
}

fn secret_of(url: &str) -> &str {
    url.rsplit('/').next().unwrap()
}

#[tokio::test]
async fn the_chat_hands_a_card_off_moves_on_and_hears_back() -> Result<()> {
    let world = World::with_model(Wire::Anthropic).await?;
    let agency = world.agency("Northwind", &["whatsapp", "stripe"]).await?;
    let mut chat = agency.chat().await?;
    chat.choose("auto").await?;
    chat.choose("hand_off").await?;
    let frames = chat.submit(json!({ "who": "Sam" })).await?;
    assert!(
        !frames
            .like(json!({ "type": "progress", "modules": [{ "slug": "whatsapp", "awaiting": { "who": "Sam" } }] }))
            .is_empty()
    );
    assert_eq!(chat.card()?["slug"], "stripe");
    chat.finish(&world).await?;

    let shown = agency.call("showHandoffLink", json!({ "slug": "whatsapp" })).await?;
    let url = shown["url"].as_str().unwrap();
    assert!(!chat.frames.to_string().contains(secret_of(url)));
    assert!(!format!("{:?}", world.model()?.requests()).contains(secret_of(url)));
    assert!(world.db.contents().await?.iter().all(|(_, text)| !text.contains(secret_of(url))));

    assert_shows(
        &connect(&mut world.pages()?, url, &serde_json::from_value(world.full_values("whatsapp"))?).await?,
        200,
        "is connected",
    );
    let frames = chat.until(json!({ "type": "idle" })).await?;
    assert_eq!(frames.like(json!({ "type": "tool", "slug": "whatsapp", "text": "*is live: *" })).len(), 1, "{frames}");
    assert_eq!(frames.like(json!({ "type": "message", "text": "*100% live*" })).len(), 1, "{frames}");
    Ok(())
}

#[tokio::test]
async fn a_wrong_key_keeps_the_link_and_a_chat_opened_later_hears_of_the_right_one() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    let (url, mut sam) = (link(&agency, "stripe").await?, world.pages()?);
    let seen = agency.chat().await?.frames.last_seq();
    assert_shows(
        &connect(&mut sam, &url, &world.providers.credential("stripe", "wrong_kind")).await?,
        422,
        "publishable",
    );
    assert_eq!(world.db.module_status(&agency.account_id, "stripe").await?, "needs_setup");
    assert_shows(&connect(&mut sam, &url, &world.providers.good_values("stripe")).await?, 200, "is connected");
    assert_eq!(sam.get(&url).await?.status, 404);
    let audited = "SELECT count(*) FROM audit WHERE action = 'completeHandoff' AND detail LIKE '%Sam%'";
    assert_eq!(world.db.count(audited, &[]).await?, 2);

    let (mut chat, news) = (agency.chat_after(seen).await?, json!({ "type": "tool", "text": "*Stripe is live: *" }));
    if chat.frames.like(news.clone()).is_empty() {
        chat.until(news).await?;
    }
    Ok(())
}

#[tokio::test]
async fn a_link_shows_nothing_saved_and_does_nothing_else() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["smtp"]).await?;
    agency.install(&world, "smtp").await?;
    let (url, mut sam, mut values) =
        (link(&agency, "smtp").await?, world.pages()?, world.providers.good_values("smtp"));
    let page = sam.get(&url).await?;
    assert!(!page.html.contains("Saved ") && !page.html.contains(&values["username"]));
    let calls = world.providers.calls("smtp");
    values.remove("password");
    assert_shows(&connect(&mut sam, &url, &values).await?, 422, "is needed");
    assert_eq!(world.providers.calls("smtp"), calls);

    let bearer = Api::new(world.url(), secret_of(&url), &agency.account_id)?;
    assert_eq!(bearer.send("describeHandoff", json!({})).await?.status, 401);
    assert!(bearer.chat().await.is_err());
    let holder = Caller::of_link(Purpose::Handoff, secret_of(&url));
    let input = json!({});
    let request = fos_core::action::Request {
        action: "listEntitlements",
        input: &input,
        origin: Origin::Form,
        idempotency_key: None,
    };
    assert!(matches!(world.app()?.dispatch(&holder, request).await, Err(Error::Forbidden(_))));
    assert_eq!(
        agency.token("agency_admin").await?.send("showHandoffLink", json!({ "slug": "smtp" })).await?.status,
        403
    );
    Ok(())
}

#[tokio::test]
async fn a_link_dies_with_whatever_it_rests_on() -> Result<()> {
    let world = World::guided().await?;
    for end in ["revoked", "replaced", "live", "suspended", "locked", "demoted", "removed", "expired"] {
        let agency = world.agency("Northwind", &["stripe"]).await?;
        let (id, ada) = (&agency.account_id, world.user(&agency.account_id, "agency_admin", "Ada").await?);
        let (url, mut sam) = (link(&ada.api, "stripe").await?, world.pages()?);
        let page = sam.get(&url).await?;
        assert_eq!(page.status, 200);
        match end {
            "revoked" => drop(agency.call("revokeHandoffLink", json!({ "slug": "stripe" })).await?),
            "replaced" => drop(link(&agency, "stripe").await?),
            "live" => drop(agency.install(&world, "stripe").await?),
            "suspended" => {
                drop(world.platform.call("setAccountStatus", json!({ "accountId": id, "status": "suspended" })).await?)
            }
            "locked" => drop(world.platform.call("setEntitlements", json!({ "accountId": id, "modules": [] })).await?),
            "demoted" => {
                drop(world.db.rows("UPDATE principals SET role = 'agency_member' WHERE id = $1", &[&ada.id]).await?)
            }
            "removed" => drop(world.db.rows("DELETE FROM principals WHERE id = $1", &[&ada.id]).await?),
            _ => world.app()?.clock().advance(8 * DAY),
        }
        let key = &world.providers.good_values("stripe")["secretKey"];
        assert_eq!(sam.submit(&page, "Connect", &[("secretKey", key)]).await?.status, 404, "{end}");
    }
    Ok(())
}

#[tokio::test]
async fn attempts_on_a_link_are_throttled() -> Result<()> {
    let world = World::start(None, |settings| settings.rate_limits = true).await?;
    let url = link(&world.agency("Northwind", &["stripe"]).await?, "stripe").await?;
    let (mut sam, mut attempts) = (world.pages()?, 0);
    while connect(&mut sam, &url, &world.providers.credential("stripe", "bad")).await?.status != 429 {
        attempts += 1;
        assert!(attempts < 20, "it was never throttled");
    }
    Ok(())
}

#[tokio::test]
async fn only_a_sellers_helper_is_asked_for_what_selling_needs() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    let client = agency.client("Bright Dental", &["stripe"]).await?;
    for (maker, is_asked) in [(agency, true), (client, false)] {
        let page = world.pages()?.get(&link(&maker, "stripe").await?).await?;
        assert_eq!((page.html.contains("secretKey"), page.html.contains("webhookSecret")), (true, is_asked));
    }
    Ok(())
}

#[tokio::test]
async fn the_chat_asking_after_a_link_that_has_ended_is_no_refusal() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    assert_shows(&world.pages()?.get(&link(&agency, "stripe").await?).await?, 200, "“Northwind” can then use");
    agency.call("revokeHandoffLink", json!({ "slug": "stripe" })).await?;
    let request = agency.http().get(format!("{}/a/{}/modules/stripe/handoff", world.url(), agency.account_id));
    let request =
        request.header("cookie", format!("fos_session={}", agency.token)).header("accept", "application/json");
    assert_eq!(request.send().await?.status(), 404);
    assert_eq!(agency.call("listAudit", json!({ "outcome": "refused" })).await?["entries"], json!([]));
    Ok(())
}
