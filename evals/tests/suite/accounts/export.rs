use std::collections::BTreeSet;

use anyhow::Result;
use evals::world::{World, assert_fits};
use fos_setup::accounts::export::{EXPORTED, WITHHELD};
use serde_json::{Value, json};

#[tokio::test]
async fn every_table_of_account_data_is_exported_or_withheld() -> Result<()> {
    let world = World::guided().await?;
    let tables = world.db.tables_with("account_id").await?;
    let tables: BTreeSet<&str> = tables.iter().map(String::as_str).chain(["accounts"]).collect();
    let listed: BTreeSet<&str> = EXPORTED.iter().map(|table| table.name).chain(WITHHELD.iter().copied()).collect();
    assert_eq!(tables, listed, "list each table in tools/setup/src/accounts/export/tables.rs");
    Ok(())
}

#[tokio::test]
async fn an_export_holds_the_account_and_its_clients_and_no_secret() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["anthropic"]).await?;
    let client = agency.client("Bright Dental", &["anthropic"]).await?;
    world.agency("Southgate", &[]).await?.client("Far Bakery", &[]).await?;
    client.install(&world, "anthropic").await?;
    client.chat().await?.say("a private remark").await?;
    agency.call("setBrand", json!({ "conciergeName": "Nora" })).await?;
    let mut admin = world.user(&agency.account_id, "agency_admin", "Ada").await?;
    fos_core::identity::set_password_by_email(world.app()?, &admin.email, "correct horse battery").await?;

    let settings = admin.pages.get(&format!("/a/{}/settings", agency.account_id)).await?;
    let file = admin.pages.submit(&settings, "Download export", &[]).await?;
    assert_eq!(file.headers["content-disposition"], "attachment; filename=\"northwind-export.json\"");
    let export: Value = serde_json::from_str(&file.html)?;
    let expected = json!({
        "accounts": [{ "name": "Northwind" }, { "name": "Bright Dental", "parentId": agency.account_id }],
        "people": [{ "email": admin.email, "role": "agency_admin" }],
        "entitlements": [{ "accountId": client.account_id, "slug": "anthropic" }],
        "modules": [{ "slug": "anthropic", "status": "connected", "defaults": { "model": "*claude*" }, "provedAt": "*Z*" }],
        "agents": [{ "isDefault": true, "scope": [] }],
        "brands": [{ "conciergeName": "Nora" }],
        "audit": [{ "action": "installModule" }],
    });
    assert_fits(&export, expected);

    let mut never = world.secrets();
    never.extend(["Southgate", "Far Bakery", "a private remark", "argon2", "sealed"].map(str::to_owned));
    let hashes = world.db.rows("SELECT secret_hash FROM credentials", &[]).await?;
    never.extend(hashes.iter().filter_map(|row| row["secret_hash"].as_str().map(str::to_owned)));
    for text in never {
        assert!(!file.html.contains(&text), "the export holds {text}");
    }
    let audited = agency.call("listAudit", json!({ "action": "exportAccount" })).await?;
    assert_fits(&audited["entries"], json!([{ "actorName": "Ada", "detail": "Exported 2 accounts" }]));

    assert!(!client.call("exportAccount", json!({})).await?.to_string().contains("Nora"));
    assert_eq!(client.send("exportAccount", json!({ "accountId": agency.account_id })).await?.status, 404);
    let from_above = world.platform.call("exportAccount", json!({ "accountId": agency.account_id })).await?;
    assert!(!from_above.to_string().contains("Southgate"));
    Ok(())
}
