//! Whom the assistant answers on the website and by mail, and when it leaves the answer to a person.

use anyhow::Result;
use evals::model::Scripted;
use evals::world::eventually;
use fos_core::MINUTE;
use serde_json::json;

use super::{ANA, Desk};

#[tokio::test]
async fn it_waits_while_someone_types() -> Result<()> {
    for sends in [true, false] {
        let desk = Desk::answering(10).await?;
        desk.model.play([Scripted::text("At eight.")]);
        let (sam, app) =
            (desk.world.user(&desk.client.account_id, "subaccount_member", "Sam").await?, desk.world.app()?);
        let thread = desk.hear(ANA, "When do you open?").await?;
        sam.api.call("showAnswering", json!({ "threadId": thread })).await?;
        desk.pause().await?;
        desk.world.db.settled(app, "kind = 'assistant_answer'").await?;
        assert!(desk.model.requests().is_empty());
        if sends {
            sam.api.call("sendReply", json!({ "threadId": thread, "text": "At eight." })).await?;
        }
        app.clock().advance(2 * MINUTE);
        assert_eq!(desk.sent().await?.len(), 1);
        assert_eq!(desk.model.requests().len(), usize::from(!sends));
    }
    Ok(())
}

#[tokio::test]
async fn it_answers_a_chat_and_a_proved_mail_but_no_list_program_form_or_unproved_mail() -> Result<()> {
    let desk = Desk::answering(10).await?;
    desk.model.play([Scripted::text("At eight."), Scripted::text("At eight.")]);
    let (client, world) = (&desk.client, &desk.world);
    client.switch_on("website", json!({})).await?;
    client.install(world, "mailbox").await?;
    client
        .call("configureModule", json!({ "slug": "mailbox", "config": { "senderChecker": "mx.acme.example" } }))
        .await?;
    let proved = "Authentication-Results: mx.acme.example; spf=pass smtp.mailfrom=example.com";
    let senders = [
        format!("{proved}\nList-Id: <news.example.com>\nFrom: list@example.com"),
        format!("{proved}\nAuto-Submitted: auto-replied\nFrom: away@example.com"),
        format!("{proved}\nFrom: no-reply@example.com"),
        "From: unproved@example.com".to_owned(),
        format!("{proved}\nFrom: ana@example.com"),
    ];
    senders
        .iter()
        .for_each(|headers| world.providers.deliver_mail(&format!("{headers}\nSubject: Hours\n\nWhen do you open?")));
    eventually("the mails", async || {
        Ok((world.db.count("SELECT COUNT(*) FROM seen_mails", &[]).await? == 5).then_some(()))
    })
    .await?;
    let visitor = client.visitor().await?;
    visitor.say("When do you open?").await?;
    visitor
        .call(&visitor.site("leads"), json!({ "email": "form@example.com", "message": "When do you open?" }))
        .await?;
    desk.sent().await?;

    let [mail] = &world.providers.deliveries("mailbox")[..] else {
        panic!("{:?}", world.providers.deliveries("mailbox"))
    };
    assert!(mail["to"] == "ana@example.com" && mail["headers"].to_string().contains("Auto-Submitted: auto-"), "{mail}");
    assert_eq!(visitor.read().await?["messages"][1]["author"], "AI assistant");
    assert_eq!(desk.model.requests().len(), 2);
    Ok(())
}
