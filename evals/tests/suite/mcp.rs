//! MCP. The access table has who may call what, and a browser test has the official SDK's client.

use anyhow::Result;
use evals::world::{Api, Storage, World, assert_fits};
use serde_json::{Value, json};

async fn name_of(account: &Api) -> Result<Value> {
    Ok(account.call("getBusinessProfile", json!({})).await?["values"]["name"].take())
}

#[tokio::test]
async fn both_revisions_list_the_same_tools_with_honest_annotations() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[]).await?;
    let older = async |method: &str, params: Value| {
        let body = json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params });
        let response = agency.rpc_request("2025-11-25").json(&body).send().await?;
        assert!(!response.headers().contains_key("mcp-session-id"));
        anyhow::Ok(response.json::<Value>().await?["result"].take())
    };
    let hello =
        json!({ "protocolVersion": "2025-11-25", "capabilities": {}, "clientInfo": { "name": "a", "version": "1" } });
    assert_eq!(older("initialize", hello).await?["protocolVersion"], "2025-11-25");
    let discovered = agency.rpc("server/discover", json!({})).await?.body;
    assert_fits(&discovered, json!({ "result": { "supportedVersions": ["2025-11-25", "2026-07-28"] } }));

    let tools = agency.rpc("tools/list", json!({})).await?.body["result"]["tools"].take();
    assert_eq!(older("tools/list", json!({})).await?["tools"], tools);
    let hints = |name, read, destructive, open| json!({ "name": name, "annotations": { "readOnlyHint": read, "destructiveHint": destructive, "openWorldHint": open } });
    let expected = [
        hints("findActions", true, false, false),
        hints("listEntitlements", true, false, false),
        hints("checkModuleStatus", false, false, true),
        hints("setEntitlements", false, true, false),
        hints("runAction", false, true, true),
    ];
    assert_fits(&tools, json!(expected));

    let from_a_page = agency.rpc_request("2025-11-25").header("origin", "https://other.example").json(&json!({}));
    assert_eq!(from_a_page.send().await?.status(), 403);
    let broken = agency.rpc_request("2025-11-25").header("content-type", "application/json").body("{").send().await?;
    assert!(broken.status().is_client_error());
    Ok(())
}

#[tokio::test]
async fn a_write_waits_for_a_signed_in_person_and_is_done_once() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[]).await?;
    let ask = async || {
        anyhow::Ok(agency.mcp("runAction", json!({ "name": "saveContact", "input": { "name": "Ann" } })).await?.body)
    };
    let asked = ask().await?;
    assert_eq!(ask().await?, asked);
    let (id, url) = (json!({ "id": asked["id"] }), asked["url"].as_str().unwrap());
    assert_eq!(agency.mcp("getApproval", id.clone()).await?.body["status"], "waiting");

    let approve = json!({ "id": asked["id"], "approve": true });
    assert_eq!(agency.send("answerApproval", approve.clone()).await?.status, 403);
    assert_fits(&agency.mcp("answerApproval", approve.clone()).await?.body, json!({ "refusal": "*Only a person*" }));
    assert_eq!(world.pages()?.get(url).await?.url.path(), "/sign-in");
    let mut member = world.user(&agency.account_id, "agency_member", "Sam").await?;
    assert_eq!(member.pages.get(url).await?.status, 404);

    let mut ada = world.user(&agency.account_id, "agency_admin", "Ada").await?;
    assert!(ada.pages.get(url).await?.html.contains("Add a contact"));
    assert_eq!(world.db.count("SELECT COUNT(*) FROM contacts", &[]).await?, 0);
    let (one, other) =
        tokio::join!(ada.api.send("answerApproval", approve.clone()), ada.api.send("answerApproval", approve));
    assert_eq!(one?.status + other?.status, 200 + 409);
    assert_eq!(world.db.count("SELECT COUNT(*) FROM contacts", &[]).await?, 1);
    let done = json!({ "status": "approved", "changes": [{ "output": { "name": "Ann" } }] });
    assert_fits(&agency.mcp("getApproval", id).await?.body, done);
    let audit = agency.call("listAudit", json!({})).await?;
    let entries =
        json!([{ "action": "saveContact", "origin": "mcp_approval" }, { "action": "answerApproval", "outcome": "ok" }]);
    assert_fits(&audit["entries"], entries);
    Ok(())
}

#[tokio::test]
async fn an_approval_that_is_declined_late_outdated_or_revoked_does_nothing() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[]).await?;
    let client = agency.create_account("Bright Dental", &[]).await?;
    let ada = world.user(&agency.account_id, "agency_admin", "Ada").await?.api;
    let made = ada.call("createApiToken", json!({ "name": "Cursor", "role": "agency_admin" })).await?;
    let token = Api::new(world.url(), made["token"].as_str().unwrap(), &agency.account_id)?;
    let suspend = json!({ "accountId": client, "status": "suspended" });
    let ask = async || anyhow::Ok(token.mcp("setAccountStatus", suspend.clone()).await?.body["id"].take());
    let answer =
        async |id: Value, approve: bool| ada.send("answerApproval", json!({ "id": id, "approve": approve })).await;

    assert_eq!(answer(ask().await?, false).await?.body["status"], "declined");
    let id = ask().await?;
    world.app()?.clock().advance(fos_core::HOUR);
    assert_eq!(answer(id, true).await?.status, 409);
    let id = ask().await?;
    agency.call("renameAccount", json!({ "accountId": client, "name": "Other" })).await?;
    assert_fits(&answer(id, true).await?.body, json!({ "changes": [{ "refusal": "*have changed*" }] }));
    let id = ask().await?;
    ada.call("revokeApiToken", json!({ "id": made["id"] })).await?;
    assert_eq!(answer(id, true).await?.status, 404);
    assert_eq!(world.db.count("SELECT COUNT(*) FROM accounts WHERE status = 'suspended'", &[]).await?, 0);
    Ok(())
}

#[tokio::test]
async fn a_token_that_may_write_still_asks_for_the_rest_and_takes_no_secret() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    let clients = [agency.create_account("One", &[]).await?, agency.create_account("Two", &[]).await?];
    let made =
        agency.call("createApiToken", json!({ "name": "Cursor", "role": "agency_admin", "mcpWrites": true })).await?;
    let token = Api::new(world.url(), made["token"].as_str().unwrap(), &agency.account_id)?;
    token.mcp("renameAccount", json!({ "name": "Southwind" })).await?;
    assert_eq!(name_of(&agency).await?, "Southwind");

    for (tool, arguments, status) in [
        ("setBrand", json!({ "colour": "#000080" }), "needs_approval"),
        ("inviteUser", json!({ "email": "jo@example.com", "role": "agency_admin" }), "needs_approval"),
        (
            "runAction",
            json!({ "name": "renameAccount", "input": { "name": "X" }, "forAccounts": clients }),
            "needs_approval",
        ),
        ("installModule", json!({ "slug": "stripe", "values": world.good_values("stripe") }), "needs_person"),
        ("createApiToken", json!({ "name": "Mine", "role": "agency_admin" }), "needs_person"),
    ] {
        assert_eq!(token.mcp(tool, arguments).await?.body["status"], status, "{tool}");
    }
    assert_eq!(world.db.count("SELECT COUNT(*) FROM installations", &[]).await?, 0);

    // With no mail module, an invitation is a link, which lets someone in.
    let invite = json!({ "email": "jo@example.com", "role": "agency_admin" });
    let id = token.mcp("inviteUser", invite).await?.body["id"].take();
    let ada = world.user(&agency.account_id, "agency_admin", "Ada").await?.api;
    ada.call("answerApproval", json!({ "id": id, "approve": true })).await?;
    let heard = token.mcp("getApproval", json!({ "id": id })).await?.body;
    assert!(heard["changes"][0]["output"]["id"].is_string() && !heard.to_string().contains("/invitation/"), "{heard}");
    Ok(())
}

#[tokio::test]
#[ignore = "needs PostgreSQL: set FEEDBACK_OS_TEST_POSTGRES"]
async fn any_node_answers_any_step() -> Result<()> {
    let world = World::start_on(Storage::postgres()?, None, |_, _| {}).await?;
    let (agency, node) = (world.agency("Northwind", &[]).await?, world.second_node().await?);
    let id = agency.at(&node.url()).mcp("renameAccount", json!({ "name": "Southwind" })).await?.body["id"].take();
    let ada = world.user(&agency.account_id, "agency_admin", "Ada").await?.api;
    ada.call("answerApproval", json!({ "id": id, "approve": true })).await?;
    assert_eq!(agency.at(&node.url()).mcp("getApproval", json!({ "id": id })).await?.body["status"], "approved");
    assert_eq!(name_of(&agency).await?, "Southwind");
    Ok(())
}

#[tokio::test]
async fn an_approval_that_could_not_be_carried_out_says_so() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[]).await?;
    let rename =
        async |name| agency.mcp("runAction", json!({ "name": "renameAccount", "input": { "name": name } })).await;
    assert_fits(&rename("").await?.body, json!({ "refusal": "*Fill this in*" }));

    let id = rename("Southwind").await?.body["id"].take();
    agency.call("renameAccount", json!({ "name": "Eastwind" })).await?;
    let ada = world.user(&agency.account_id, "agency_admin", "Ada").await?;
    ada.api.call("answerApproval", json!({ "id": id, "approve": true })).await?;
    let failed = json!({ "status": "failed", "changes": [{ "refusal": "*have changed*" }] });
    assert_fits(&agency.mcp("getApproval", json!({ "id": id })).await?.body, failed);
    Ok(())
}
