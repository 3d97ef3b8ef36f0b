use std::collections::BTreeSet;

use anyhow::{Context, Result};
use evals::world::{Api, World, assert_fits};
use fos_inbox::contacts::BELONGINGS;
use serde_json::json;

use super::{agency, everyone, make, names};

/// A contact with one of everything. Returns its id and its thread's.
async fn regular(world: &World, api: &Api) -> Result<(String, String)> {
    let thread = api.line(world, "whatsapp").await?.write(api, "15550100123", "Quilla", "My molar aches").await?;
    let id = thread["contactId"].as_str().context("no contact")?;
    api.install(world, "stripe").await?;
    api.install(world, "calcom").await?;
    let details = json!({
        "id": id, "email": "quilla@example.com", "tags": ["vip", "Recall"], "doNotDisturb": true,
        "extra": { "City": "Lima" },
    });
    for (action, input) in [
        ("installModule", json!({ "slug": "reminders", "values": {} })),
        ("recordConsent", json!({ "contactId": id, "agrees": true, "how": "Quilla said so" })),
        ("saveContact", details),
        ("saveContactNote", json!({ "contactId": id, "text": "Fears the drill" })),
        ("saveDeal", json!({ "contactId": id, "title": "Porcelain crown" })),
        ("requestPayment", json!({ "contactId": id, "amount": "20", "currency": "USD", "description": "Deposit" })),
        ("bookAppointment", json!({ "contactId": id, "start": "2140-07-04T09:00", "timeZone": "UTC" })),
    ] {
        api.call(action, input).await?;
    }
    let question = "INSERT INTO questions VALUES ('que_1', $1, $2, 'thr_1', 'Can a molar be saved?', 0)";
    world.db.rows(question, &[&api.account_id, id]).await?;
    api.switch_on("website", json!({})).await?;
    let visitor = api.passer_by();
    visitor
        .call(&visitor.site("leads"), json!({ "email": "quilla@example.com", "page": "https://example.com/molar" }))
        .await?;
    Ok((id.to_owned(), thread["id"].as_str().context("no thread")?.to_owned()))
}

async fn tables_naming(world: &World, contact: &str) -> Result<BTreeSet<String>> {
    let rows = world.db.dump().await?.into_iter();
    Ok(rows.filter(|(_, row)| row["contact_id"] == contact).map(|(table, _)| table).collect())
}

#[tokio::test]
async fn merging_and_erasure_know_every_table_with_a_contact() -> Result<()> {
    let world = World::guided().await?;
    let listed: BTreeSet<String> = BELONGINGS.iter().map(|(table, _)| (*table).to_owned()).collect();
    assert_eq!(world.db.tables_with("contact_id").await?, listed);
    Ok(())
}

#[tokio::test]
async fn a_merge_loses_nothing() -> Result<()> {
    let (world, api) = agency().await?;
    let (duplicate, thread) = regular(&world, &api).await?;
    let kept = json!({ "name": "Q. Mamani", "email": "q@work.example", "tags": ["VIP"], "extra": { "City": "Cusco" } });
    let kept = make(&api, "saveContact", kept).await?;
    assert_eq!(api.send("mergeContacts", json!({ "contactId": kept, "duplicateId": kept })).await?.status, 422);

    let merged = api.call("mergeContacts", json!({ "contactId": kept, "duplicateId": duplicate })).await?;
    assert_fits(
        &merged,
        json!({ "name": "Q. Mamani", "email": "q@work.example", "phone": "+15550100123", "doNotDisturb": true }),
    );
    assert_eq!(merged["tags"], json!(["VIP", "Recall"]));
    let spare =
        json!({ "City": "Cusco", "City 2": "Lima", "Other name": "Quilla", "Other email": "quilla@example.com" });
    assert_eq!(merged["extra"], spare);
    assert_eq!(everyone(&api).await?, [merged]);
    assert_eq!(tables_naming(&world, &kept).await?.len(), BELONGINGS.len());
    let found = api.call("listThreads", json!({ "search": "mamani" })).await?;
    assert_fits(&found, json!({ "threads": [{ "id": thread, "contactId": kept }] }));
    Ok(())
}

#[tokio::test]
async fn erasure_leaves_no_row_about_the_person() -> Result<()> {
    let (world, api) = agency().await?;
    let (id, _) = regular(&world, &api).await?;
    api.call("saveContact", json!({ "name": "Bystander" })).await?;
    assert_eq!(tables_naming(&world, &id).await?.len(), BELONGINGS.len());

    api.call("eraseContact", json!({ "contactId": id })).await?;
    assert_eq!(names(&api, json!({})).await?, ["Bystander"]);
    let mut left = world.db.dump().await?;
    left.retain(|(_, row)| {
        let row = row.to_string().to_lowercase();
        ["quilla", "15550100123", "molar", "the drill", "porcelain"].iter().any(|trace| row.contains(trace))
    });
    assert!(left.is_empty(), "{left:?}");
    assert!(tables_naming(&world, &id).await?.is_empty());
    Ok(())
}
