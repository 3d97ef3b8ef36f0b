//! An agency with a blueprint and a public link, a client that bought another plan, and one that signed up.

use anyhow::{Context, Result};
use serde_json::json;

use super::workload::{Cast, run};
use crate::world::{Api, eventually};

pub(super) async fn work(cast: &mut Cast) -> Result<Api> {
    let world = &cast.world;
    let agency = world.agency("Summit", &["stripe", "resend", "booking", "calendly"]).await?;
    for slug in ["stripe", "resend", "booking"] {
        agency.install(world, slug).await?;
    }
    let client = agency.client("Harbour Dental", &["booking", "calendly"]).await?;
    agency.register_app(world, "calendly").await?;
    client.sign_in(world, "calendly", "good").await?;
    let id = async |action, input| agency.call(action, input).await.map(|mut made| made["id"].take());
    let blueprint = id("saveBlueprint", json!({ "name": "Dentist", "starter": "clinic" })).await?;
    let given = id("savePlan", json!({ "name": "Free", "modules": [] })).await?;
    let sold = id("savePlan", json!({ "name": "Pro", "modules": ["booking"] })).await?;
    let chosen = [&client.account_id];
    let steps = [
        ("applyBlueprint", json!({ "blueprintId": blueprint, "accountIds": chosen })),
        (
            "deployModule",
            json!({ "slug": "booking", "deployTo": "all", "credentialMode": "shared", "customizeFor": chosen }),
        ),
        ("setAccountPlans", json!({ "planId": given, "accountIds": chosen })),
        ("setPlanPrice", json!({ "planId": sold, "amount": "£49" })),
        ("setPlanSignUp", json!({ "planId": sold, "enabled": true, "blueprintId": blueprint })),
    ];
    run(&agency, steps).await?;
    let checkout = client.call("startCheckout", json!({ "planId": sold })).await?;
    checkout["url"].as_str().and_then(|url| world.providers.pay(url)).context("there is no such checkout")?;
    client.call("checkPayment", json!({})).await?;

    let mut browser = world.pages()?;
    let form = browser.get(&format!("/join/{}", sold.as_str().unwrap_or_default())).await?;
    browser.submit(&form, "Sign up", &[("business", "Elm Dental"), ("email", "elm@example.com")]).await?;
    let mailed = eventually("the link", async || {
        let mails = world.providers.deliveries("resend");
        let mut lines = mails.iter().filter_map(|mail| mail["body"].as_str()).flat_map(str::lines);
        Ok(lines.find(|line| line.contains("/welcome/")).map(str::to_owned))
    });
    let form = browser.get(&mailed.await?).await?;
    browser.submit(&form, "payment", &[("name", "Eli"), ("password", "correct horse battery")]).await?;

    cast.will_read("seller", &["listBlueprints", "listAccounts", "listPlans"], json!({}));
    cast.will_read("seller", &["getBlueprint"], json!({ "id": blueprint }));
    Ok(agency)
}
