use anyhow::Result;
use evals::world::assert_fits;
use serde_json::json;

use super::{Shop, held};

#[tokio::test]
async fn a_plan_reaches_its_accounts_and_leaves_direct_grants() -> Result<()> {
    let Shop { agency, basic, pro, world: _world, .. } = Shop::open().await?;
    let save = |modules: &[&str]| {
        agency.send("savePlan", json!({ "id": basic, "name": "Basic", "modules": modules, "isDefault": true }))
    };
    save(&["calcom", "smtp"]).await?;
    let client = agency.client("Bright Dental", &["smtp"]).await?;
    assert_eq!(held(&client).await?, "calcom smtp");
    assert_eq!(save(&["anthropic"]).await?.status, 403);
    save(&["stripe"]).await?;
    assert_eq!(held(&client).await?, "smtp stripe");
    assert_fits(&client.call("listAccounts", json!({})).await?, json!({ "accounts": [{ "planName": "Basic" }] }));

    agency.call("setAccountPlan", json!({ "accountId": client.account_id, "planId": pro })).await?;
    assert_eq!(held(&client).await?, "calcom smtp whatsapp");
    agency.call("deletePlan", json!({ "id": pro })).await?;
    assert_eq!(held(&client).await?, "smtp");
    let bare = agency.call("createAccount", json!({ "name": "Bare", "planId": "none" })).await?;
    assert_eq!(held(&agency.entering(bare["id"].as_str().unwrap())).await?, "");
    Ok(())
}

#[tokio::test]
async fn the_model_needs_approval_for_the_default_plan() -> Result<()> {
    use fos_core::{Error, action::Origin, identity::Caller};
    let shop = Shop::open().await?;
    shop.agency.call("savePlan", json!({ "name": "Free", "modules": ["smtp"], "isDefault": true })).await?;
    let (app, caller) = (shop.world.app()?, Caller::new(&shop.agency.token, None));
    let create = |origin| app.call::<fos_setup::accounts::CreateAccount>(&caller, origin, json!({ "name": "Luna" }));
    let Err(Error::NeedsApproval(preview)) = create(Origin::Model("cnv".into())).await else { panic!("it ran") };
    assert_fits(&json!(preview), json!({ "details": [{ "label": "Default plan", "value": "*Free*" }] }));
    create(Origin::Approved("cnv".into(), preview)).await?;
    Ok(())
}

#[tokio::test]
async fn a_price_is_verified() -> Result<()> {
    let shop = Shop::open().await?;
    let refusals = [
        ("price_once", "*recurring*"),
        ("price_archived", "*archived*"),
        ("price_x", "*does not know*"),
        ("prod_1", "*product*"),
        ("price_pro", "*already*"),
    ];
    for (price, words) in refusals {
        let answer = shop.agency.send("setPlanPrice", json!({ "planId": shop.basic, "priceId": price })).await?;
        assert_fits(&answer.body, json!({ "status": 422, "detail": words }));
    }
    Ok(())
}

#[tokio::test]
async fn taking_a_module_from_a_plan_in_use_is_previewed() -> Result<()> {
    let shop = Shop::open().await?;
    let plan =
        shop.agency.call("savePlan", json!({ "name": "Both", "modules": ["smtp", "whatsapp"] })).await?["id"].take();
    shop.agency.call("createAccount", json!({ "name": "Elm", "planId": plan })).await?;
    let modules = async || shop.world.db.text("SELECT modules FROM plans WHERE name = 'Both'", &[]).await;
    let mut pages = shop.world.admin_pages().await?;
    let page = pages.get(&format!("/a/{}/plans/{}", shop.agency.account_id, plan.as_str().unwrap())).await?;
    let preview = pages.submit(&page, "Save plan", &[("modules", "smtp")]).await?;
    assert!(["Loses", "WhatsApp", "1 account"].iter().all(|words| preview.html.contains(words)), "{}", preview.html);
    assert!(modules().await?.contains("whatsapp"));
    assert!(pages.submit(&preview, "Save plan", &[]).await?.html.contains("Both is saved"));
    assert!(!modules().await?.contains("whatsapp"));
    Ok(())
}

#[tokio::test]
async fn the_pages_lead_from_a_new_plan_to_stripe() -> Result<()> {
    let shop = Shop::open().await?;
    let client = shop.agency.client("Bright Dental", &[]).await?;
    let mut pages = shop.world.admin_pages().await?;
    let page = pages.get(&format!("/a/{}/plans/new", shop.agency.account_id)).await?;
    let page = pages.submit(&page, "Save plan", &[("name", "Mail"), ("modules", "smtp")]).await?;
    assert!(
        ["Mail is saved", "Bright Dental", "Stripe is ready", &shop.hook].iter().all(|words| page.html.contains(words))
    );

    let page = pages.get(&format!("/a/{}/plan?for=whatsapp", client.account_id)).await?;
    assert!(page.html.contains("49.00 USD a month") && !page.html.contains("19.00"));
    let page = pages.submit(&page, "Choose", &[]).await?;
    assert!(page.html.contains("href=\"https://checkout.stripe.example/"));
    Ok(())
}
