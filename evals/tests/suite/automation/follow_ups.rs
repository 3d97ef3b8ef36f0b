//! Each follow-up on an ordinary day.

use anyhow::Result;
use base64::{Engine as _, prelude::BASE64_STANDARD};
use evals::world::{World, assert_fits};
use fos_core::{DAY, HOUR, MINUTE};
use serde_json::json;

use super::{ANA, BOB, Practice, at};

#[tokio::test]
async fn a_reply_to_a_reminder_confirms_or_cancels_and_other_words_do_neither() -> Result<()> {
    for (reply, expected, texts) in [
        ("Yes, thanks!", json!({ "status": "booked", "isConfirmed": true }), 2),
        ("sim 👍", json!({ "status": "booked", "isConfirmed": true }), 2),
        ("Sí, allí estaré. Gracias", json!({ "status": "booked", "isConfirmed": true }), 2),
        ("👍🏽 thanks", json!({ "status": "booked", "isConfirmed": true }), 2),
        ("¿Cancelar?", json!({ "status": "booked" }), 1),
        ("no", json!({ "status": "cancelled" }), 2),
        ("Não vou poder ir 😢", json!({ "status": "cancelled" }), 2),
        ("No idea where you are", json!({ "status": "booked" }), 1),
    ] {
        let practice = Practice::with(&[]).await?;
        let line = practice.client.line(&practice.world, "twilio").await?;
        practice.client.install(&practice.world, "reminders").await?;
        practice.book(&practice.contact("Ana Silva", ANA).await?, "03-27T11:00").await?;
        practice.jump_to("03-26T11:01").await?;
        let text = "*Hello Ana, this is a reminder of your appointment with Bright Dental on Wednesday*";
        assert_fits(&json!(practice.texts().await?), json!([{ "to": ANA, "text": text }]));
        line.deliver(&line.text(ANA, "Ana", reply)).await?;
        assert_eq!(practice.texts().await?.len(), texts, "{reply}");
        assert_fits(&practice.list("listAppointments", "appointments").await?[0], expected);
    }
    Ok(())
}

#[tokio::test]
async fn an_enquiry_is_answered_at_once_and_once_without_the_visitors_words() -> Result<()> {
    let practice = Practice::with(&["resend", "lead-reply"]).await?;
    practice.jump_to("03-26T03:00").await?;
    let visitor = practice.client.passer_by();
    for message in ["Hello", "Hello again"] {
        let lead = json!({ "name": "Cheap Pills", "email": "ana@example.com", "message": message });
        visitor.call(&visitor.site("leads"), lead).await?;
        practice.settle().await?;
    }
    let mails = json!(practice.mails().await?);
    assert_fits(&mails, json!([{ "to": "ana@example.com", "body": "*Hello, thank you for getting in touch*" }]));
    assert!(mails[1].is_null() && !mails.to_string().contains("Cheap"), "{mails}");
    Ok(())
}

#[tokio::test]
async fn a_nudge_goes_once_to_someone_who_agreed_and_went_quiet() -> Result<()> {
    let practice = Practice::with(&[]).await?;
    let line = practice.client.line(&practice.world, "twilio").await?;
    practice.client.install(&practice.world, "nudge").await?;
    for (from, agrees, goes_on) in [(ANA, true, false), (BOB, true, true), ("+15550100789", false, false)] {
        let thread = line.write(&practice.client, from, "", "Do you do braces?").await?;
        if agrees {
            practice.agree(&thread["contactId"]).await?;
        }
        practice.call("sendReply", json!({ "threadId": thread["id"], "text": "We do." })).await?;
        if goes_on {
            line.write(&practice.client, from, "", "Good to know").await?;
        }
    }
    assert_eq!(practice.live_until("03-27T12:00").await?.iter().map(|sent| &sent[12..]).collect::<Vec<_>>(), [ANA]);
    practice.wait(40 * DAY).await?;
    let texts = practice.texts().await?;
    assert!(texts.len() == 4 && texts[3]["text"].as_str().unwrap().ends_with("Reply STOP to opt out."), "{texts:?}");
    Ok(())
}

#[tokio::test]
async fn a_no_show_is_invited_back_unless_the_mark_is_corrected() -> Result<()> {
    let practice = Practice::with(&["twilio", "no-show"]).await?;
    let missed = practice.book(&practice.contact("Ana", ANA).await?, "03-26T11:00").await?;
    let late = practice.book(&practice.contact("Bob", BOB).await?, "03-26T12:00").await?;
    practice.jump_to("03-26T13:00").await?;
    for (id, status) in [(&missed, "no_show"), (&missed, "no_show"), (&late, "no_show"), (&late, "attended")] {
        practice.mark(id, status).await?;
    }
    assert_eq!(practice.live_until("03-26T18:00").await?, [format!("03-26T14:00 {ANA}")]);
    Ok(())
}

#[tokio::test]
async fn only_a_link_that_is_still_unpaid_is_recalled() -> Result<()> {
    let practice = Practice::with(&["twilio", "stripe", "payment-reminder"]).await?;
    let contact = practice.contact("Ana", ANA).await?;
    let mut links = Vec::new();
    for (amount, description) in [("45", "Check-up"), ("70", "Hygienist")] {
        let input = json!({ "contactId": contact, "amount": amount, "currency": "GBP", "description": description });
        links.push(practice.call("requestPayment", input).await?);
    }
    practice.call("updatePaymentLink", json!({ "id": links[0]["id"], "status": "paid" })).await?;
    practice.wait(3 * DAY + MINUTE).await?;
    let texts = practice.texts().await?;
    let text = texts[0]["text"].as_str().unwrap();
    assert!(
        texts.len() == 1
            && text.contains("70.00 GBP for Hygienist")
            && text.ends_with(links[1]["url"].as_str().unwrap())
    );
    Ok(())
}

#[tokio::test]
async fn what_is_due_is_listed_and_can_be_stopped_and_a_preview_counts() -> Result<()> {
    let practice = Practice::with(&["twilio", "reminders"]).await?;
    let (ana, bob) = (practice.contact("Ana", ANA).await?, practice.contact("Bob", BOB).await?);
    practice.book(&ana, "03-27T11:00").await?;
    practice.book(&bob, "03-27T12:00").await?;
    let due = practice.call("listFollowUps", json!({ "contactId": ana })).await?["followUps"][0].take();
    assert_eq!(due["dueAt"].as_str().unwrap().parse::<jiff::Timestamp>()?, at("03-26T11:00"));
    for _ in 0..2 {
        practice.call("stopFollowUp", json!({ "id": due["id"] })).await?;
    }
    assert_eq!(practice.live_until("03-26T14:00").await?, [format!("03-26T12:00 {BOB}")]);
    let expected = json!({ "text": "*Hello Ana*", "due": 0, "last30Days": { "sent": 1 } });
    assert_fits(&practice.call("previewFollowUp", json!({ "slug": "reminders" })).await?, expected);

    let mistake = json!({ "slug": "reminders", "config": { "text": "See you {{appointment.time}}" } });
    assert_fits(
        &practice.client.send("configureModule", mistake).await?.body,
        json!({ "detail": "*{{appointment.when}}*" }),
    );
    Ok(())
}

#[tokio::test]
async fn switching_them_on_and_importing_ten_thousand_contacts_sends_nothing() -> Result<()> {
    let practice = Practice::with(&["twilio", "resend", "hubspot"]).await?;
    let ana = practice.contact("Ana", ANA).await?;
    practice.agree(&ana).await?;
    let past = practice.book(&ana, "03-26T11:00").await?;
    practice.book(&ana, "03-29T11:00").await?;
    practice.jump_to("03-26T12:00").await?;
    practice.mark(&past, "attended").await?;
    for slug in ["lead-reply", "reminders", "nudge", "no-show", "payment-reminder"] {
        practice.client.install(&practice.world, slug).await?;
    }
    practice.client.switch_on("review-request", json!({ "reviewUrl": "https://reviews.example" })).await?;
    let rows: String = (0..10_000).map(|n| format!("Person {n},p{n}@example.com,+1555020{n:04}\n")).collect();
    practice
        .call("importContacts", json!({ "file": BASE64_STANDARD.encode(format!("Name,Email,Phone\n{rows}")) }))
        .await?;
    for _ in 0..6 {
        practice.wait(23 * HOUR).await?;
    }
    assert_eq!(practice.world.db.count("SELECT COUNT(*) FROM contacts", &[]).await?, 10_001);
    for slug in ["twilio", "resend", "hubspot"] {
        assert_eq!(practice.world.providers.deliveries(slug), Vec::<serde_json::Value>::new(), "{slug}");
    }
    Ok(())
}

#[tokio::test]
async fn an_agency_deploys_one_text_and_each_client_sends_it_in_its_own_name() -> Result<()> {
    let practice = Practice::with(&["twilio"]).await?;
    practice.agency.switch_on("reminders", json!({ "text": "See you at {{business.name}}.", "question": "" })).await?;
    let rule = json!({ "slug": "reminders", "deployTo": "all", "credentialMode": "shared", "allowCustomize": false });
    practice.agency.call("deployModule", rule).await?;
    practice.book(&practice.contact("Ana", ANA).await?, "04-03T09:00").await?;
    practice.jump_to("04-02T09:01").await?;
    assert_fits(&json!(practice.texts().await?), json!([{ "text": "*See you at Bright Dental.*" }]));
    Ok(())
}

#[tokio::test]
async fn an_operator_adds_one_with_a_manifest() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let manifest = r#"
        slug = "thank-you"
        name = "Thanks for a deal"
        category = "follow_ups"
        summary = "Thank a customer who has said yes."
        fields = []
        follow_up = { on = "deal.won", at_once = true, useful_hours = 24 }
        settings = [{ name = "text", label = "Message", kind = "long_text", default = "Thank you, {{customer.firstName}}." }]
    "#;
    std::fs::write(folder.path().join("thank-you.toml"), manifest)?;
    let world = World::start(None, |settings| settings.modules_dir = Some(folder.path().to_owned())).await?;
    let client = world.agency("Bright Dental", &["twilio", "thank-you"]).await?;
    client.install(&world, "twilio").await?;
    client.switch_on("thank-you", json!({ "timeZone": "UTC" })).await?;
    let practice = Practice { world, agency: client.clone(), client };
    let stages = practice.list("listPresets", "stages").await?;
    let won = &stages.iter().find(|stage| stage["name"] == "Won").unwrap()["id"];
    let deal = json!({ "contactId": practice.contact("Ana Silva", ANA).await?, "title": "Braces", "stageId": won });
    practice.call("saveDeal", deal).await?;
    assert_fits(&json!(practice.texts().await?), json!([{ "to": ANA, "text": "Thank you, Ana." }]));
    Ok(())
}

#[tokio::test]
async fn a_text_takes_the_businesss_phone_and_currency_and_a_deployment_names_no_credential() -> Result<()> {
    let practice = Practice::with(&["twilio"]).await?;
    let text = "Please pay {{payment.amount}}.\nRing us on {{business.phone}}.";
    practice.client.switch_on("payment-reminder", json!({ "text": text })).await?;
    let preview = async || practice.call("previewFollowUp", json!({ "slug": "payment-reminder" })).await;
    assert_eq!(preview().await?["text"], "Please pay 45 GBP.");
    practice.call("setBusinessProfile", json!({ "values": { "phone": "020 7946 0999" } })).await?;
    assert_eq!(preview().await?["text"], "Please pay 45 GBP.\nRing us on 020 7946 0999.");

    practice.agency.switch_on("reminders", json!({})).await?;
    let rule = json!({ "slug": "reminders", "deployTo": "all", "credentialMode": "shared" });
    practice.agency.call("deployModule", rule).await?;
    let audited = practice.world.db.text("SELECT detail FROM audit WHERE action = 'deployModule'", &[]).await?;
    assert!(audited.contains("All clients, switched on for them"), "{audited}");
    Ok(())
}

#[tokio::test]
async fn a_reminder_and_its_yes_leave_waiting_only_whoever_waited_before() -> Result<()> {
    for is_answered in [true, false] {
        let practice = Practice::with(&["anthropic"]).await?;
        practice.call("setAutoReply", json!({ "enabled": is_answered })).await?;
        let line = practice.client.line(&practice.world, "twilio").await?;
        practice.client.install(&practice.world, "reminders").await?;
        practice.book(&practice.contact("Ana Silva", ANA).await?, "03-27T11:00").await?;
        let thread = line.write(&practice.client, ANA, "Ana", "How much is whitening?").await?;
        practice.wait(MINUTE).await?;
        let waiting = async || {
            practice.settle().await?;
            let found = practice.call("listThreads", json!({ "waiting": true })).await?;
            anyhow::Ok(found["threads"].as_array().unwrap().len())
        };
        let expected = usize::from(!is_answered);
        assert_eq!(waiting().await?, expected);
        practice.jump_to("03-26T11:01").await?;
        assert_eq!(waiting().await?, expected);
        line.deliver(&line.text(ANA, "Ana", "Yes")).await?;
        assert_eq!(waiting().await?, expected);
        practice.call("markThreadRead", json!({ "threadId": thread["id"] })).await?;
        assert_eq!(waiting().await?, expected, "reading is no answer");
        practice.call("sendReply", json!({ "threadId": thread["id"], "text": "See you then." })).await?;
        assert_eq!(waiting().await?, 0);
        assert_eq!(practice.list("listAppointments", "appointments").await?[0]["isConfirmed"], true);
    }
    Ok(())
}

#[tokio::test]
async fn a_reminder_names_the_zone_to_a_customer_who_lives_in_another() -> Result<()> {
    let practice = Practice::with(&[]).await?;
    practice.client.line(&practice.world, "twilio").await?;
    practice.client.install(&practice.world, "reminders").await?;
    let (ana, bob) = (practice.contact("Ana", ANA).await?, practice.contact("Bob", BOB).await?);
    practice.book(&ana, "03-27T11:00").await?;
    practice.book(&bob, "03-27T12:00").await?;
    practice.call("saveContact", json!({ "id": bob, "timeZone": "Europe/Athens" })).await?;
    practice.jump_to("03-26T12:01").await?;
    let texts = practice.texts().await?;
    let is_named = |to: &str| texts.iter().find(|text| text["to"] == to).unwrap().to_string().contains(" time)");
    assert_eq!([is_named(ANA), is_named(BOB)], [false, true]);
    Ok(())
}
