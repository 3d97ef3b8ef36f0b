use anyhow::Result;
use evals::providers::media;
use evals::world::{Storage, Visitor, World, assert_fits};
use fos_core::{DAY, MINUTE};
use reqwest::Method;
use serde_json::json;

use super::{Desk, SITE, texts};

#[tokio::test]
async fn a_visitor_is_answered_live_and_sees_no_note() -> Result<()> {
    let desk = Desk::new().await?;
    let (visitor, other) = (desk.client.visitor().await?, desk.client.visitor().await?);
    assert!(desk.threads().await?.is_empty(), "opening the chat stores nothing");
    let said =
        json!({ "key": "first", "text": "Is <b>Friday</b> free?", "page": format!("{SITE}/prices?utm_source=ads") });
    for _ in 0..2 {
        visitor.call(&visitor.site("messages"), said.clone()).await?;
    }
    let [thread] = &desk.threads().await?[..] else { panic!("one thread") };
    assert_fits(thread, json!({ "channel": "website", "unreadCount": 1, "contactName": "*Visitor*" }));
    assert_fits(&desk.messages(thread).await?, json!([{ "text": "*/prices*" }, { "text": "Campaign: source: ads" }]));

    let mut socket = visitor.listen().await?;
    let sam = desk.world.user(&desk.client.account_id, "subaccount_member", "Sam Lee").await?;
    sam.api.call("addNote", json!({ "threadId": thread["id"], "text": "A hard case" })).await?;
    sam.api.call("sendReply", json!({ "threadId": thread["id"], "text": "It is." })).await?;
    socket.until("changed").await?;
    let chat = visitor.read().await?;
    assert_eq!(texts(&chat["messages"]), ["Is <b>Friday</b> free?", "It is."]);
    assert_eq!(chat["messages"][1]["author"], "Sam");
    assert_fits(&desk.messages(thread).await?, json!([{ "text": "It is.", "delivery": "read" }]));
    assert_eq!(other.read().await?["messages"], json!([]));
    Ok(())
}

#[tokio::test]
#[ignore = "needs PostgreSQL: set FEEDBACK_OS_TEST_POSTGRES"]
async fn a_reply_reaches_a_visitor_on_another_node() -> Result<()> {
    let desk = Desk::in_world(World::start_on(Storage::postgres()?, None, |_, _| {}).await?).await?;
    let node = desk.world.second_node().await?;
    let visitor = desk.client.visitor().await?.at(&node.url());
    visitor.say("Hello").await?;
    let mut socket = visitor.listen().await?;
    desk.reply(&desk.threads().await?[0], "Hello to you").await?;
    socket.until("changed").await?;
    assert_eq!(texts(&visitor.read().await?["messages"]), ["Hello", "Hello to you"]);
    Ok(())
}

#[tokio::test]
async fn a_token_opens_one_chat_at_one_business() -> Result<()> {
    let desk = Desk::new().await?;
    let rival = desk.agency.client("Rival", &["website"]).await?;
    rival.switch_on("website", json!({})).await?;
    let visitor = desk.client.visitor().await?;
    visitor.say("Private").await?;
    let address = desk.threads().await?[0]["address"].as_str().unwrap().to_owned();
    for (business, token) in [(&rival, &visitor.token), (&desk.client, &address), (&desk.client, &desk.client.token)] {
        let mut thief = business.passer_by();
        thief.token.clone_from(token);
        assert_eq!(thief.post(&thief.site("read"), &json!({})).await?.status, 401);
    }
    Ok(())
}

#[tokio::test]
async fn bad_messages_are_refused_with_their_cause() -> Result<()> {
    let desk = Desk::new().await?;
    let visitor = desk.client.visitor().await?;
    for (path, body, words) in [
        ("messages", json!({ "text": " \n" }), "*Write a message*"),
        ("messages", json!({ "text": "é".repeat(4001) }), "*4000*"),
        ("messages", json!({ "text": 7 }), "*cannot be read*"),
        ("details", json!({ "email": "ana@gmailcom" }), "*such as name@*"),
        ("details", json!({ "name": "Ana" }), "*email address or a phone*"),
        ("details", json!({ "email": "ana@\r\nBcc: x@example.com" }), "*such as name@*"),
    ] {
        assert_fits(&visitor.post(&visitor.site(path), &body).await?.body, json!({ "status": 422, "detail": words }));
    }
    assert!(desk.threads().await?.is_empty());
    Ok(())
}

#[tokio::test]
async fn files_go_both_ways_and_their_links_end() -> Result<()> {
    let desk = Desk::new().await?;
    let visitor = desk.client.visitor().await?;
    for (name, file) in [("tooth.png", "picture"), ("logo.png", "script")] {
        let request = visitor.request(Method::POST, &visitor.site(&format!("files?name={name}")));
        assert_eq!(Visitor::answer(request.body(media(file).unwrap())).await?.status, 204);
    }
    let files = [super::files::upload(&desk.client, "quote.txt", b"Two crowns").await?];
    desk.client.call("sendReply", json!({ "threadId": desk.threads().await?[0]["id"], "files": files })).await?;
    desk.settle().await?;

    let chat = visitor.read().await?;
    let [picture, script, quote] = [0, 1, 2].map(|place| &chat["messages"][place]["files"][0]);
    assert_eq!([&picture["isPicture"], &script["isPicture"]], [true, false]);
    let served = visitor.request(Method::GET, script["url"].as_str().unwrap()).send().await?;
    assert_eq!(served.headers()["content-type"], "application/octet-stream");
    let link = quote["url"].as_str().unwrap();
    assert_eq!(visitor.get(link).await?.body, "Two crowns");
    desk.world.app()?.clock().advance(2 * DAY);
    assert_eq!(visitor.get(link).await?.status, 404);
    Ok(())
}

#[tokio::test]
async fn only_a_visitor_who_has_left_is_mailed_the_reply_and_only_once() -> Result<()> {
    let desk = Desk::new().await?;
    desk.client.install(&desk.world, "resend").await?;
    for (email, stays) in [("here@example.com", true), ("gone@example.com", false)] {
        let visitor = desk.client.visitor().await?;
        visitor.say("Buy pills at evil.example").await?;
        visitor.call(&visitor.site("details"), json!({ "name": "Visit evil.example", "email": email })).await?;
        let thread = &desk.threads().await?[0];
        desk.reply(thread, "We open at nine.").await?;
        desk.reply(thread, "And close at five.").await?;
        if stays {
            visitor.read().await?;
        }
    }
    assert!(desk.mails().await?.is_empty());
    for _ in 0..2 {
        desk.wait(4 * MINUTE).await?;
    }
    let [mail] = &desk.mails().await?[..] else { panic!("{:?}", desk.mails().await?) };
    assert_fits(mail, json!({ "to": "gone@example.com", "body": "*We open at nine.\n\nAnd close at five.*" }));
    assert!(!mail.to_string().contains("evil"), "{mail}");

    let mut returned = desk.client.passer_by();
    returned.token =
        mail["body"].as_str().unwrap().split(['#', '\n']).find(|part| part.starts_with("vis")).unwrap().into();
    assert_eq!(texts(&returned.read().await?["messages"]).len(), 3);
    Ok(())
}

#[tokio::test]
async fn a_closed_business_says_when_it_opens() -> Result<()> {
    let desk = Desk::new().await?;
    let visitor = desk.client.visitor().await?;
    assert_eq!(visitor.read().await?["opensAt"], json!(null));
    let day = jiff::Timestamp::now().in_tz("Asia/Tokyo")?.date() + jiff::Span::new().days(3);
    desk.configure("website", json!({ "hours": format!("{} 9-5", day.strftime("%a")), "timeZone": "Asia/Tokyo" }))
        .await?;
    let opens: jiff::Timestamp = serde_json::from_value(visitor.read().await?["opensAt"].take())?;
    assert_eq!(opens, day.at(9, 0, 0, 0).in_tz("Asia/Tokyo")?.timestamp());
    Ok(())
}
