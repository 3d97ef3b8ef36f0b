use anyhow::Result;
use evals::world::{Visitor, assert_fits};
use reqwest::Method;
use serde_json::json;

use super::{Desk, SITE, free, request};

#[tokio::test]
async fn only_listed_sites_show_the_chat_and_the_first_sighting_is_kept() -> Result<()> {
    let desk = Desk::new().await?;
    let visitor = desk.client.passer_by();
    let state =
        async || anyhow::Ok(desk.client.call("describeModule", json!({ "slug": "website" })).await?["state"].take());
    let hello =
        |origin| Visitor::answer(visitor.request(Method::POST, &visitor.site("hello")).header("origin", origin));
    for origin in
        ["https://evil.example", "https://www.bright.example.evil.example", "http://www.bright.example", "null"]
    {
        assert_fits(&hello(origin).await?.body, json!({ "status": 403, "detail": "*may not show this chat*" }));
    }
    assert_eq!(state().await?["firstSeen"], json!(null));
    assert_fits(&hello(SITE).await?.body, json!({ "open": "Chat with Bright Dental" }));
    let first = state().await?["firstSeen"].take();
    assert!(first.to_string().contains(SITE), "{first}");
    assert_eq!(hello("https://bright.example").await?.status, 200);
    assert_eq!(state().await?["firstSeen"], first);

    for path in [format!("/site/{}", visitor.account), format!("/book/{}", visitor.account), visitor.site("form")] {
        let page = visitor.request(Method::GET, &path).send().await?;
        let policy = page.headers()["content-security-policy"].to_str()?;
        assert!(policy.contains(&format!("frame-ancestors {SITE} https://bright.example")), "{policy}");
        assert!(!page.headers().contains_key("set-cookie"));
    }
    Ok(())
}

#[tokio::test]
async fn the_public_pages_go_with_the_module_and_with_a_suspension() -> Result<()> {
    let desk = Desk::new().await?;
    let visitor = desk.client.visitor().await?;
    let statuses = async || {
        let said = visitor.post(&visitor.site("messages"), &json!({ "text": "Hello" })).await?.status;
        anyhow::Ok([said, visitor.get(&format!("/book/{}", visitor.account)).await?.status])
    };
    assert_eq!(statuses().await?, [204, 200]);
    for (status, expected) in [("suspended", [404, 404]), ("active", [204, 200])] {
        desk.agency.call("setAccountStatus", json!({ "accountId": desk.client.account_id, "status": status })).await?;
        assert_eq!(statuses().await?, expected);
    }
    desk.client.call("uninstallModule", json!({ "slug": "website" })).await?;
    assert_eq!(statuses().await?, [404, 200]);
    Ok(())
}

#[tokio::test]
async fn an_agency_deploys_both_and_each_client_keeps_its_own_visitors_and_times() -> Result<()> {
    let desk = Desk::new().await?;
    let mut clients = Vec::new();
    for name in ["Oak Gym", "Luna Bakery"] {
        clients.push(desk.agency.client(name, &["website", "booking"]).await?);
    }
    desk.agency.switch_on("website", json!({ "sites": "agency.example", "greeting": "Welcome!" })).await?;
    desk.agency.switch_on("booking", json!({ "services": "Trial, 240 min", "stepMinutes": 240 })).await?;
    for slug in ["website", "booking"] {
        let ids: Vec<_> = clients.iter().map(|client| &client.account_id).collect();
        let done = desk
            .agency
            .call("deployModule", json!({ "slug": slug, "deployTo": "selected", "subAccounts": ids }))
            .await?;
        assert!(!done.to_string().contains("not theirs"), "{done}");
    }
    let todo = async || {
        anyhow::Ok(clients[0].call("describeModule", json!({ "slug": "booking" })).await?["state"]["todo"].take())
    };
    assert_fits(&todo().await?, json!([{ "code": "missing_zone", "setting": "timeZone" }]));
    clients[0].call("configureModule", json!({ "slug": "booking", "config": { "timeZone": "UTC" } })).await?;
    assert!(todo().await?.as_array().is_none_or(Vec::is_empty));
    let (first, second) = (clients[0].visitor().await?, clients[1].visitor().await?);
    first.say("Hello").await?;
    first.book(request("Ana", "09:00")).await?;
    assert_eq!([free(&first).await?, free(&second).await?], ["13:00", "09:00 13:00"]);
    for (business, count) in [(&clients[0], 2), (&clients[1], 0), (&desk.agency, 0)] {
        assert_eq!(business.call("listThreads", json!({})).await?["threads"].as_array().unwrap().len(), count);
    }
    let page = first.get(&format!("/site/{}", first.account)).await?.body.to_string();
    assert!(page.contains("Welcome!") && page.contains("Oak Gym") && !page.contains("Northwind"), "{page}");
    let hello = first.request(Method::POST, &first.site("hello")).header("origin", "https://agency.example");
    assert_eq!(Visitor::answer(hello).await?.status, 403);
    Ok(())
}

#[tokio::test]
async fn a_setting_that_cannot_be_read_names_its_cause_and_changes_nothing() -> Result<()> {
    let desk = Desk::new().await?;
    for (slug, name, value) in [
        ("booking", "hours", json!("whenever")),
        ("booking", "hours", json!("")),
        ("booking", "staff", json!("Sam: only Perm")),
        ("booking", "services", json!("Check-up")),
        ("booking", "daysOff", json!("31 Feb")),
        ("booking", "stepMinutes", json!(0)),
        ("website", "sites", json!("https://a.example; script-src *")),
        ("website", "colour", json!("red;}")),
    ] {
        let answer = desk.client.send("configureModule", json!({ "slug": slug, "config": { name: value } })).await?;
        assert_fits(&answer.body, json!({ "status": 422, "errors": [{ "field": format!("*{name}*") }] }));
    }
    assert_eq!(free(&desk.client.passer_by()).await?, "09:00 10:00 11:00");
    Ok(())
}

#[tokio::test]
async fn a_day_off_over_a_booking_is_saved_with_a_warning() -> Result<()> {
    let desk = Desk::new().await?;
    desk.client.passer_by().book(request("Ana", "09:00")).await?;
    for (day, warns) in [(super::monday().tomorrow()?, false), (super::monday(), true)] {
        let state =
            desk.client.call("configureModule", json!({ "slug": "booking", "config": { "daysOff": day } })).await?;
        assert_eq!(
            state["warnings"]
                .to_string()
                .contains(&format!("1 appointment, the first on {}", day.strftime("%-d %b %Y"))),
            warns,
            "{state}"
        );
    }
    Ok(())
}
