//! Finding actions and help by everyday words.

use anyhow::Result;
use evals::world::{World, assert_fits};
use fos_core::action::{Registered, Way};
use serde_json::{Value, json};

#[test]
fn every_action_is_within_reach_or_says_why_not() {
    fn takes_a_secret(schema: &Value) -> bool {
        schema["writeOnly"] == true || schema.as_object().is_some_and(|inner| inner.values().any(takes_a_secret))
    }
    for action @ Registered { spec, exposure, .. } in feedback_os::registry().actions() {
        let name = spec.name;
        assert_ne!(exposure.way, Way::Undecided, "{name}");
        let is_found = exposure.way != Way::Internal && !["findActions", "searchHelp"].contains(&name);
        assert_eq!(fos_setup::help::phrases(name).count() >= 3, is_found, "the phrases of {name}");
        assert!(!is_found || !exposure.title.is_empty() && spec.summary.ends_with('.'), "{name}");
        // `installModule` takes references in their place.
        assert!(!action.model_may_run() || !takes_a_secret(&action.input_schema) || name == "installModule", "{name}");
        let gives = |field| action.output_schema["properties"].get(field).is_some();
        assert!(!action.model_may_run() || !["token", "secret", "codes"].into_iter().any(gives), "{name}");
    }
}

#[tokio::test]
async fn the_right_action_is_in_the_first_five() -> Result<()> {
    let scores = evals::requests::score().await?;
    let english = &scores["en"];
    assert!(english.asked >= 100 && scores.len() >= 4);
    assert!(english.missed.len() * 100 <= english.asked * 5, "{:#?}", english.missed);
    Ok(())
}

#[tokio::test]
async fn a_role_finds_only_what_it_may_do_and_a_link_for_what_no_model_may() -> Result<()> {
    let world = World::guided().await?;
    let admin = world.agency("Northwind", &[]).await?;
    let (member, ask) = (admin.token("agency_member").await?, json!({ "query": "make our logo navy" }));
    let found = admin.call("findActions", ask.clone()).await?;
    let link = format!("{}/a/{}/brand", world.url(), admin.account_id);
    let by_hand = json!({ "name": "setBrandLogo", "link": link, "onlyByHand": "*file*" });
    assert_fits(&found, json!({ "actions": [{ "name": "setBrand", "inputSchema": { "type": "object" } }, by_hand] }));
    assert!(!member.call("findActions", ask).await?.to_string().contains("Brand"));
    assert_eq!(admin.call("findActions", json!({ "query": "savePlan" })).await?["actions"][0]["name"], "savePlan");
    assert_eq!(admin.call("findActions", json!({ "query": "🦷" })).await?["actions"], json!([]));
    for query in [" ".to_owned(), "word ".repeat(2_000)] {
        assert_eq!(admin.send("findActions", json!({ "query": query })).await?.status, 422);
    }
    Ok(())
}

#[tokio::test]
async fn every_link_of_the_help_and_of_an_action_opens() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    let client = agency.create_account("Bright Dental", &["stripe"]).await?;
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../tools/setup/help");
    let mut titles = Vec::new();
    for file in crate::layers::files_in(&folder, "toml") {
        let help: Value = toml::from_str(&std::fs::read_to_string(file)?)?;
        for topic in help["topic"].as_array().unwrap() {
            let mut actions = topic["actions"].as_array().into_iter().flatten();
            assert!(
                actions.all(|name| world.app().unwrap().registry().get(name.as_str().unwrap()).is_some()),
                "{topic}"
            );
            titles.push(topic["title"].as_str().unwrap().to_owned());
        }
    }
    let mut unfound: std::collections::BTreeSet<_> = titles.iter().collect();
    let homes = [&world.platform.account_id, &agency.account_id, &client, &client];
    for (home, role) in
        homes.into_iter().zip(["platform_admin", "agency_admin", "subaccount_admin", "subaccount_member"])
    {
        let (mut person, mut links) = (world.user(home, role, "Ada Park").await?, std::collections::BTreeSet::new());
        for title in &titles {
            let found = person.api.call("searchHelp", json!({ "query": title })).await?;
            unfound.retain(|left| found["topics"][0]["title"] != **left);
            links.extend(
                found["topics"].as_array().unwrap().iter().filter_map(|topic| Some(topic["link"].as_str()?.to_owned())),
            );
        }
        let pages = world.app()?.registry().actions().filter(|_| role == "agency_admin");
        links.extend(pages.filter_map(|action| action.page(world.app().unwrap(), &home.as_str().into(), &Value::Null)));
        for link in links {
            assert_eq!(person.pages.get(&link).await?.status, 200, "{link}, as {role}");
        }
    }
    assert!(unfound.is_empty(), "{unfound:?}");
    Ok(())
}

#[tokio::test]
async fn the_help_says_what_a_plan_costs_and_why_a_module_stopped() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["stripe", "calcom"]).await?;
    let mut values = world.good_values("stripe");
    values["webhookSecret"] = evals::providers::WEBHOOK_SECRET.into();
    agency.call("installModule", json!({ "slug": "stripe", "values": values })).await?;
    let plan = agency.call("savePlan", json!({ "name": "Pro", "modules": ["calcom"] })).await?;
    agency.call("setPlanPrice", json!({ "planId": plan["id"], "priceId": "price_pro" })).await?;
    let client = agency.client("Bright Dental", &["calcom"]).await?;
    client.install(&world, "calcom").await?;
    world.providers.revoke("calcom");
    let why = client.call("checkModuleStatus", json!({ "slug": "calcom" })).await?["message"].take();

    let member = client.token("subaccount_member").await?;
    let answer = async |query: &str| {
        anyhow::Ok(
            member.call("searchHelp", json!({ "query": query })).await?["topics"].get(0).cloned().unwrap_or_default(),
        )
    };
    assert_fits(
        &answer("how much does the Pro plan cost?").await?,
        json!({ "text": "*Pro (Cal.com): 49.00 USD a month*" }),
    );
    assert_fits(&answer("why did Cal.com stop?").await?, json!({ "text": format!("*{}*", why.as_str().unwrap()) }));
    assert_fits(&answer("How do I invite a colleague?").await?, json!({ "text": "*Only an admin*", "link": null }));
    assert_eq!(answer("what can you do").await?["title"], "What can the concierge do?");
    let found = member.call("findActions", json!({ "query": "invite a colleague" })).await?;
    assert_fits(&found, json!({ "notAllowed": "*Only an admin*" }));
    assert_eq!(answer("zebra").await?, Value::Null);
    Ok(())
}

#[tokio::test]
async fn the_help_answers_all_that_guided_mode_suggests() -> Result<()> {
    let world = World::guided().await?;
    let admin = world.agency("Northwind", &[]).await?.client("Bright Dental", &[]).await?;
    let answers = [
        (
            admin.token("subaccount_member").await?,
            ["Nothing needs you", "**Book an appointment", "**Ask a customer to pay"],
        ),
        (admin, ["**Invite a colleague", "**Why has a module stopped", "**Import contacts"]),
    ];
    for (person, expected) in answers {
        let mut chat = person.chat().await?;
        let suggested = chat.frames.last().unwrap()["suggestions"].as_array().unwrap().clone();
        assert_eq!(suggested.len(), expected.len());
        for (question, words) in suggested.iter().zip(expected) {
            let turn = chat.say(question.as_str().unwrap()).await?;
            assert!(turn.to_string().contains(words), "{turn}");
        }
    }
    Ok(())
}
