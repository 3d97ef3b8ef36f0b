//! Slack can do what the browser's chat can.

use anyhow::Result;
use evals::model::Scripted;
use fos_catalog::model::Wire;
use serde_json::json;

use super::{Office, Transport};

#[tokio::test]
async fn it_lists_and_approves_for_a_client_and_links_to_nobody_else() -> Result<()> {
    let office = Office::open(Transport::Http, Some(Wire::Anthropic), &[]).await?;
    let client = office.owner.client("Bright Dental", &[]).await?;
    let contact = client.call("saveContact", json!({ "name": "Ann <https://theirs.example|Lee>" })).await?;
    let (_, mut ada) = office.admin("U01ADA").await?;
    assert_eq!(ada.count("Which clients are not live yet?"), 1);

    let (id, model) = (&client.account_id, office.world.model()?);
    let reply = format!("See [them](/a/{id}/contacts) or [this](https://theirs.example/x).");
    model.play([Scripted::call("listContacts", json!({ "forAccount": id })), Scripted::text(&reply)]);
    ada.write("Who are the dentist's contacts?");
    let said = ada.until("theirs[.]example").await?;
    assert!(said.says(&format!("<{}/a/{id}/contacts|them>", office.world.url())), "{}", said.0);
    let rows = ada.until("Bright Dental: Contacts").await?;
    assert!(
        rows.says(&format!("/a/{id}/contacts/{}", contact["id"].as_str().unwrap())) && !rows.says("<https://theirs")
    );

    model.play([Scripted::call("saveContact", json!({ "forAccount": id, "id": contact["id"], "name": "Ann Lee" }))]);
    ada.write("Mend her name");
    let card = ada.until("Bright Dental: Change a contact").await?;
    ada.click(&card, "Approve")?;
    ada.until("Bright Dental: Done").await?;
    assert_eq!(client.call("listContacts", json!({})).await?["contacts"][0]["name"], "Ann Lee");

    ada.send(json!({ "type": "message", "subtype": "file_share", "channel_type": "im", "channel": ada.channel(), "text": "" }));
    assert!(ada.until("can't read a file").await?.link("Import contacts")?.ends_with("/contacts/import"));
    office.settle().await?;
    assert!(ada.messages().iter().all(|message| message.0["unfurl_links"] == false));
    Ok(())
}
