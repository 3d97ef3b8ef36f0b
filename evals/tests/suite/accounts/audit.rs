use anyhow::Result;
use evals::world::World;
use fos_core::spreadsheet;
use serde_json::json;

use super::{MARKUP, assert_shows};

#[tokio::test]
async fn each_filter_narrows_the_log() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[]).await?;
    // Noon on 2, 3 and 4 January 2020.
    let rows = "INSERT INTO audit (id, at, account_id, account_name, agency_id, actor_id, actor_name, impersonator_id,
                                   impersonator_name, action, origin, outcome, detail) VALUES
        ('aud_003', 1578139200000, 'c2', 'Bakery', $1, 'u2', 'Bob', 'u9', 'Pat', 'saveAgent', 'form', 'ok', 'c'),
        ('aud_002', 1578052800000, 'c1', '100% Dental', $1, 'u2', 'Bob', NULL, NULL, 'saveAgent', 'api', 'refused', 'b'),
        ('aud_001', 1577966400000, 'c1', '100% Dental', $1, 'u1', 'Émile', NULL, NULL, 'signIn', 'form', 'ok', 'a'),
        ('aud_000', 1577966400000, 'c3', 'Far Dental', 'x', 'u3', 'Bob', NULL, NULL, 'signIn', 'form', 'ok', 'x')";
    world.db.rows(rows, &[&agency.account_id]).await?;
    let cases = [
        (json!({ "account": "dental" }), "ba"),
        (json!({ "account": "%" }), "ba"),
        (json!({ "account": "c2" }), "c"),
        (json!({ "account": "c3" }), ""),
        (json!({ "person": "Émile" }), "a"),
        (json!({ "person": "u2" }), "cb"),
        (json!({ "person": "PAT" }), "c"),
        (json!({ "action": "Save agent", "outcome": "ok" }), "c"),
        (json!({ "outcome": "refused" }), "b"),
        (json!({ "except": "saveAgent", "to": "2020-01-04" }), "a"),
        (json!({ "from": "2020-01-03", "to": "2020-01-03" }), "b"),
        (json!({ "to": "2020-01-03T12:59:00+01:00" }), "a"),
        (json!({ "impersonated": true }), "c"),
    ];
    for (filters, expected) in cases {
        let found = agency.call("listAudit", filters.clone()).await?;
        let details = found["entries"].as_array().unwrap().iter().filter_map(|entry| entry["detail"].as_str());
        assert_eq!(details.collect::<String>(), expected, "{filters}");
    }

    let (mut pages, path) = (world.admin_pages().await?, format!("/a/{}/audit", agency.account_id));
    let page = pages.get(&format!("{path}?impersonated=true&outcome=&from=")).await?;
    assert_shows(&page, &["Pat", "acting as", "Bob", "audit.csv?impersonated=true"], &["Dental"]);
    for query in ["?from=soon", "?from=2020-01-04&to=2020-01-03", ".csv?to=2020-02-30"] {
        assert_eq!(pages.get(&format!("{path}{query}")).await?.status, 422, "{query}");
    }
    Ok(())
}

#[tokio::test]
async fn the_csv_is_complete_and_names_stay_text() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[]).await?;
    let names = ["=1+1", "O'Brien, \"🦷\"", MARKUP];
    for name in names {
        agency.create_account(name, &[]).await?;
    }
    let many = "WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 1201)
        INSERT INTO audit (id, at, account_id, account_name, agency_id, actor_id, actor_name, action, origin, outcome, detail)
        SELECT 'aud_00' || n, 0, $1, 'Northwind', $1, 'u1', 'Bob', 'saveAgent', 'api', 'ok', CAST(n AS TEXT) FROM numbers";
    world.db.rows(many, &[&agency.account_id]).await?;
    let (mut pages, path) = (world.admin_pages().await?, format!("/a/{}/audit", agency.account_id));
    assert_shows(&pages.get(&path).await?, &["onerror", "Next page"], &[MARKUP]);

    let mut column = async |query: &str, index: usize| -> Result<Vec<String>> {
        let file = pages.get(&format!("{path}.csv?{query}")).await?;
        csv::Reader::from_reader(file.html.as_bytes()).records().map(|row| Ok(row?[index].to_owned())).collect()
    };
    let mut numbers: Vec<usize> = column("person=bob", 6).await?.iter().map(|n| n.parse().unwrap()).collect();
    numbers.sort_unstable();
    assert_eq!(numbers, Vec::from_iter(1..=1201));
    assert_eq!(column("action=createAccount", 1).await?, [MARKUP, names[1], "'=1+1", "Northwind"]);
    Ok(())
}

#[test]
fn no_cell_can_start_a_formula() -> Result<()> {
    assert_eq!(spreadsheet::heading(&["A"])?, b"\xEF\xBB\xBF\"A\"\r\n");
    for cell in ["=1", "+1", "-1", "@A", "\t1", "\r1", " =1"] {
        assert_eq!(spreadsheet::rows([[cell, "a=b"]])?, format!("\"'{cell}\",\"a=b\"\r\n").as_bytes());
    }
    Ok(())
}

#[tokio::test]
async fn the_page_leaves_out_each_reading_of_a_thread_until_it_is_asked_for() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["whatsapp"]).await?;
    let thread = agency.line(&world, "whatsapp").await?.write(&agency, "447700900123", "Ana", "Hello").await?;
    let ines = world.user(&agency.account_id, "agency_admin", "Inés").await?;
    ines.api.call("markThreadRead", json!({ "threadId": thread["id"] })).await?;
    let mut pages = world.admin_pages().await?;
    for (query, lines) in [("?", 0), ("?action=Mark+thread+read&", 1)] {
        let page = pages.get(&format!("/a/{}/audit{query}person={}&outcome=ok", agency.account_id, ines.id)).await?;
        assert_eq!(page.html.matches("<th scope=\"row\">Mark a conversation as read").count(), lines, "{}", page.html);
    }
    Ok(())
}
