use anyhow::Result;
use evals::world::{World, assert_fits};
use serde_json::{Value, json};

use super::names;

/// Pages of one row show a client that SQL lets through wrongly as an empty page, and one that it drops as missing.
#[tokio::test]
async fn the_filters_agree_with_the_resolver_in_every_state() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    agency.install(&world, "stripe").await?;
    agency.create_account("Not entitled", &[]).await?;
    let own = [
        ("connected", "r"),
        ("failing", "r"),
        ("unverified", "r"),
        ("skipped", "r"),
        ("skipped", ""),
        ("not_needed", ""),
        ("needs_setup", ""),
    ];
    let mut named = Vec::new();
    for is_named in [false, true] {
        for row in own.map(Some).into_iter().chain([None]) {
            let id = agency.create_account(&format!("{row:?} {is_named}"), &["stripe"]).await?;
            let insert = "INSERT INTO installations (account_id, slug, status, revision, warnings, fields, choices, defaults, config)
                          VALUES ($1, 'stripe', $2, $3, '[]', '{}', '{}', '{}', '{}')";
            if let Some((status, revision)) = row {
                world.db.rows(insert, &[&id, status, revision]).await?;
            }
            named.extend(is_named.then_some(id));
        }
    }
    let rules = [
        json!({ "slug": "stripe", "deployTo": "all", "except": named, "credentialMode": "shared" }),
        json!({ "slug": "stripe", "deployTo": "selected", "subAccounts": named, "credentialMode": "shared" }),
        json!({ "slug": "stripe", "deployTo": "all", "credentialMode": "byo" }),
    ];
    let filters =
        [("failing", &["failing"][..]), ("not_finished", &["failing", "unverified", "skipped", "needs_setup"])];
    for rule in rules {
        agency.call("deployModule", rule.clone()).await?;
        for (lent, hidden) in [("connected", false), ("failing", false), ("skipped", false), ("connected", true)] {
            world
                .db
                .rows("UPDATE installations SET status = $1 WHERE account_id = $2", &[lent, &agency.account_id])
                .await?;
            world.platform.call("curateModule", json!({ "slug": "stripe", "hidden": hidden })).await?;
            let all = agency.call("listFleet", json!({})).await?;
            for (filter, statuses) in filters {
                let is_wanted =
                    |row: &&Value| statuses.iter().any(|status| row["modules"]["stripe"]["status"] == *status);
                let wanted: Vec<_> = all["clients"].as_array().unwrap().iter().filter(is_wanted).collect();
                let mut cursor = Value::Null;
                for row in &wanted {
                    let page =
                        agency.call("listFleet", json!({ "filter": filter, "limit": 1, "cursor": cursor })).await?;
                    assert_eq!(page["clients"], json!([row]), "{filter}, {lent}, hidden: {hidden}, {rule}");
                    cursor = page["nextCursor"].clone();
                }
                assert!(cursor.is_null() && !wanted.is_empty(), "{filter}, {lent}, hidden: {hidden}, {rule}");
            }
        }
    }
    Ok(())
}

#[tokio::test]
async fn a_member_sees_the_cells_of_granted_clients_and_no_address() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["anthropic", "calcom"]).await?;
    agency.install(&world, "anthropic").await?;
    agency.call("deployModule", json!({ "slug": "anthropic", "deployTo": "all" })).await?;
    agency.create_account("Hidden", &["calcom"]).await?;
    let client = agency.client("Bright <Dental>", &["anthropic", "calcom"]).await?;
    client
        .call("installModule", json!({ "slug": "calcom", "values": world.providers.credential("calcom", "expired") }))
        .await?;
    agency.call("setClientContact", json!({ "accountId": client.account_id, "email": "ada@example.com" })).await?;
    let mut member = world.user(&agency.account_id, "agency_member", "Max").await?;
    agency.call("setUserGrants", json!({ "userId": member.id, "grants": [client.account_id] })).await?;

    let fleet = member.api.call("listFleet", json!({ "filter": "not_finished" })).await?;
    assert_eq!(names(&fleet["clients"]), ["Bright <Dental>"]);
    let cells = json!({
        "anthropic": { "status": "connected", "source": "shared" },
        "calcom": { "status": "failing", "cause": "expired", "source": "own" },
    });
    assert_fits(&fleet["clients"][0], json!({ "live": 1, "total": 2, "email": null, "modules": cells }));
    let html = member.pages.get(&format!("/a/{}/fleet", agency.account_id)).await?.html;
    assert!(
        html.contains("Their key: it has expired")
            && html.contains(&format!("/a/{}/modules/calcom", client.account_id))
    );
    assert!(!html.contains("Hidden") && !html.contains("<Dental>") && !html.contains("ada@"));
    Ok(())
}

#[tokio::test]
async fn the_former_address_leads_to_the_one_list_whose_filters_all_choose_alike() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["calcom"]).await?;
    let plan = agency.call("savePlan", json!({ "name": "Pro", "modules": [] })).await?["id"].take();
    agency.create_account("Done", &[]).await?;
    agency.create_account("Unfinished", &["calcom"]).await?;
    let paused = agency.create_account("Paused", &["calcom"]).await?;
    agency.call("setAccountStatus", json!({ "accountId": paused, "status": "suspended" })).await?;

    let (mut pages, filters) = (world.admin_pages().await?, "?filter=not_finished&status=active");
    let list = pages.get(&format!("/a/{}/fleet{filters}", agency.account_id)).await?;
    assert!(list.url.as_str().ends_with(&format!("/accounts{filters}")), "{}", list.url);
    assert_eq!(
        ["Done", "Unfinished", "Paused"].map(|name| list.html.contains(&format!("Choose {name}"))),
        [false, true, false]
    );
    let (_, mut fields) = list.form("Move the ticked")?;
    fields
        .extend([("all".to_owned(), "true".to_owned()), ("to".to_owned(), format!("plan:{}", plan.as_str().unwrap()))]);
    let fields: Vec<_> = fields.iter().map(|(name, value)| (&**name, &**value)).collect();
    let preview = pages.post(&format!("/a/{}/accounts/change{filters}", agency.account_id), &fields).await?;
    pages.submit(&preview, "Change them", &[]).await?;
    let clients = agency.call("listFleet", json!({})).await?["clients"].take();
    assert_eq!([0, 1, 2].map(|row| clients[row]["planName"].as_str()), [None, None, Some("Pro")]);
    Ok(())
}

#[tokio::test]
async fn the_menu_leaves_out_what_the_account_cannot_use() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["anthropic"]).await?;
    for (modules, has_assistant) in [(&[][..], false), (&["anthropic"][..], true)] {
        let client = agency.create_account("Dental", modules).await?;
        let mut ada = world.user(&client, "subaccount_admin", &format!("Ada{has_assistant}")).await?;
        let html = ada.pages.get(&format!("/a/{client}/settings")).await?.html;
        let offered =
            ["people", "assistant", "plan", "accounts", "brand"].map(|tab| html.contains(&format!("{client}/{tab}\"")));
        assert_eq!(offered, [true, has_assistant, false, false, false]);
    }
    Ok(())
}
