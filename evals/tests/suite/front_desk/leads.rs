use anyhow::Result;
use evals::world::{Visitor, assert_fits};
use reqwest::Method;
use serde_json::json;

use super::{Desk, SITE};

#[tokio::test]
async fn a_lead_makes_a_contact_a_thread_and_a_deal_once() -> Result<()> {
    let desk = Desk::new().await?;
    let visitor = desk.client.passer_by();
    let (page, next) = (format!("{SITE}/offer?utm_source=google&gclid=abc"), format!("{SITE}/thanks"));
    let fields = [
        ("first_name", "Zoë"),
        ("last-name", "Silva"),
        ("your-email", " Zoe@Example.com "),
        ("message", "Whitening?"),
        ("preferred_day", "Friday"),
        ("consent", "on"),
        ("_next", &next),
    ];
    for _ in 0..2 {
        let request = visitor.request(Method::POST, &visitor.site("leads")).header("accept", "text/html");
        assert_eq!(request.header("referer", &page).form(&fields).send().await?.headers()["location"], next);
    }
    let [thread] = &desk.threads().await?[..] else { panic!("one thread") };
    assert_eq!(thread["unreadCount"], 1);
    let [deal] = &desk.list("listDeals", "deals").await?[..] else { panic!("one deal") };
    let lead = json!({
        "source": "form", "page": page, "campaign": { "utm_source": "google", "gclid": "abc" },
        "consentText": "You may send me news and offers.", "dealId": deal["id"],
    });
    let contact = json!({ "name": "Zoë Silva", "email": "zoe@example.com", "extra": { "Preferred day": "Friday" } });
    let stored = desk.client.call("getContact", json!({ "contactId": thread["contactId"] })).await?;
    assert_fits(&stored, json!({ "contact": contact, "leads": [lead] }));

    let refused = desk.client.send("sendReply", json!({ "threadId": thread["id"], "text": "Yes" })).await?;
    assert_fits(&refused.body, json!({ "status": 409, "detail": "*email*" }));
    desk.client.install(&desk.world, "resend").await?;
    desk.reply(thread, "Yes, on Friday.").await?;
    assert_fits(&json!(desk.mails().await?), json!([{ "to": "zoe@example.com", "body": "Yes, on Friday." }]));
    Ok(())
}

#[tokio::test]
async fn a_lead_is_the_same_however_it_is_posted() -> Result<()> {
    let desk = Desk::new().await?;
    let visitor = desk.client.passer_by();
    let part =
        |name: &str, value: &str| format!("--b\r\nContent-Disposition: form-data; name=\"{name}\"\r\n\r\n{value}\r\n");
    let bodies = [
        ("application/json", r#"{"contact":{"name":"Zoë","email":"a@example.com"}}"#.to_owned()),
        ("text/plain", "\u{feff} {\"name\":\"Zoë\",\"email\":\"b@example.com\"}".to_owned()),
        ("application/x-www-form-urlencoded", "Name=Zo%C3%AB&E-mail=c%40example.com".to_owned()),
        ("multipart/form-data; boundary=b", part("name", "Zoë") + &part("email", "d@example.com") + "--b--\r\n"),
    ];
    for (kind, body) in bodies {
        let request = visitor.request(Method::POST, &visitor.site("leads")).header("content-type", kind).body(body);
        assert_eq!(Visitor::answer(request).await?.body, json!({ "ok": true }), "{kind}");
    }
    let contacts = desk.list("listContacts", "contacts").await?;
    assert!(
        contacts.len() == 4 && contacts.iter().all(|it| it["name"] == "Zoë" && it["email"].is_string()),
        "{contacts:?}"
    );
    Ok(())
}

#[tokio::test]
async fn the_hosted_form_keeps_what_was_typed_and_leads_nowhere_else() -> Result<()> {
    let desk = Desk::new().await?;
    let (visitor, mut browser) = (desk.client.passer_by(), desk.world.pages()?);
    let form = browser.get(&visitor.site("form?utm_campaign=spring")).await?;
    let post = async |fields: &[(&str, &str)]| {
        visitor.request(Method::POST, &visitor.site("leads")).header("accept", "text/html").form(fields).send().await
    };
    let refused = post(&[("_hosted", "1"), ("email", "ana@"), ("message", "</textarea><b>Hi")]).await?;
    assert_eq!(refused.status(), 422);
    let html = refused.text().await?;
    assert!(
        html.contains("Enter an email address") && html.contains("Hi</textarea>") && !html.contains("<b>"),
        "{html}"
    );
    assert!(post(&[("email", "robot@example.com"), ("_gotcha", "x")]).await?.status().is_redirection());
    assert!(desk.threads().await?.is_empty());

    browser.submit(&form, "", &[("email", "ana@example.com")]).await?;
    assert_fits(&desk.latest().await?, json!([{ "text": "Campaign: campaign: spring" }]));
    let elsewhere = post(&[("email", "bob@example.com"), ("_next", "https://evil.example/")]).await?;
    assert_eq!(elsewhere.headers()["location"], visitor.site("thanks"));
    Ok(())
}
