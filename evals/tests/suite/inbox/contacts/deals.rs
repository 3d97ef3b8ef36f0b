use anyhow::Result;
use evals::world::assert_fits;
use serde_json::json;

use super::{agency, make};

#[tokio::test]
async fn a_stage_adds_up_each_currency_exactly() -> Result<()> {
    let (_world, api) = agency().await?;
    let ann = make(&api, "saveContact", json!({ "name": "Ann" })).await?;
    let deal = |amount: &str, currency: &str| json!({ "contactId": ann, "title": "Crown", "amount": amount, "currency": currency });
    for (amount, currency) in [("1,250.10", "USD"), ("0.20", "USD"), ("1,500", "JPY")] {
        api.call("saveDeal", deal(amount, currency)).await?;
    }
    for amount in ["1.250", "12,50", "0,250", "1234,567", "-5", "lots"] {
        assert_eq!(api.send("saveDeal", deal(amount, "USD")).await?.status, 422, "{amount}");
    }
    let totals = json!([{ "currency": "JPY", "amount": "1500" }, { "currency": "USD", "amount": "1250.30" }]);
    let board = api.call("listDeals", json!({})).await?;
    assert_fits(&board["stages"][0], json!({ "name": "New", "count": 3, "totals": totals }));
    Ok(())
}

#[tokio::test]
async fn a_deal_moves_and_outlives_its_stage() -> Result<()> {
    let (_world, api) = agency().await?;
    let ann = make(&api, "saveContact", json!({ "name": "Ann" })).await?;
    let stage = make(&api, "savePreset", json!({ "kind": "stage", "name": "Fitting" })).await?;
    let id =
        make(&api, "saveDeal", json!({ "contactId": ann, "title": "Crown", "amount": 90, "currency": "EUR" })).await?;
    assert_eq!(api.send("saveDeal", json!({ "id": id, "stageId": "nowhere" })).await?.status, 422);
    let moved = api.call("saveDeal", json!({ "id": id, "stageId": stage })).await?;
    assert_fits(&moved, json!({ "title": "Crown", "stageId": stage, "amount": "90.00", "currency": "EUR" }));

    api.call("deletePreset", json!({ "id": stage })).await?;
    let board = api.call("listDeals", json!({ "contactId": ann })).await?;
    assert_fits(&board["stages"][0], json!({ "name": "No stage", "count": 1 }));
    api.call("deleteDeal", json!({ "id": id })).await?;
    assert_eq!(api.call("listDeals", json!({})).await?["deals"], json!([]));
    Ok(())
}
