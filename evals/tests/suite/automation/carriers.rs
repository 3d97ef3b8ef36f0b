//! What follow-ups need of WhatsApp, Twilio and email.

use anyhow::Result;
use evals::world::{Line, assert_fits};
use fos_core::MINUTE;
use serde_json::{Value, json};

use super::{ANA, BOB, Practice, link_in};

async fn todo(practice: &Practice, slug: &str) -> Result<Vec<String>> {
    practice.settle().await?;
    let state = practice.call("describeModule", json!({ "slug": slug })).await?["state"].take();
    Ok(state["todo"].as_array().into_iter().flatten().map(|todo| todo["code"].as_str().unwrap().to_owned()).collect())
}

#[tokio::test]
async fn on_whatsapp_its_template_is_submitted_and_its_review_is_a_todo() -> Result<()> {
    let practice = Practice::with(&["reminders"]).await?;
    assert_eq!(todo(&practice, "reminders").await?, ["no_channel"]);
    practice.world.providers.hold_reviews("whatsapp", true);
    practice.client.line(&practice.world, "whatsapp").await?;
    assert_eq!(todo(&practice, "reminders").await?, ["template_in_review"]);
    practice.world.providers.hold_reviews("whatsapp", false);
    practice.wait(16 * MINUTE).await?;
    assert_eq!(todo(&practice, "reminders").await?, [""; 0]);

    practice.book(&practice.contact("Ana", ANA).await?, "03-26T12:00").await?;
    practice.jump_to("03-25T12:01").await?;
    let body = json!({ "parameters": [{ "text": "Bright Dental" }, { "text": "*Tuesday*" }] });
    let template = json!({ "name": "*reminders_*", "components": [body] });
    assert_fits(&json!(practice.world.providers.deliveries("whatsapp")), json!([{ "to": ANA, "template": template }]));

    practice
        .call("configureModule", json!({ "slug": "reminders", "config": { "text": "Come and win a prize." } }))
        .await?;
    practice.wait(16 * MINUTE).await?;
    assert_eq!(todo(&practice, "reminders").await?, ["template_refused"]);
    Ok(())
}

#[tokio::test]
async fn an_unregistered_us_number_is_a_todo() -> Result<()> {
    let practice = Practice::with(&["reminders"]).await?;
    let values = practice.world.providers.credential("twilio", "unregistered");
    practice.call("installModule", json!({ "slug": "twilio", "values": values })).await?;
    let (own, of_twilio) = (todo(&practice, "reminders").await?, todo(&practice, "twilio").await?);
    assert!(own.len() == 1 && of_twilio.contains(&own[0]), "{own:?} {of_twilio:?}");
    Ok(())
}

/// Twilio's request at one step of a call, and the TwiML that answers it.
async fn ring(line: &Line, query: &str, call: &str, from: &str, ending: Value) -> Result<String> {
    let mut form = json!({ "CallSid": call, "From": from, "To": line.receiver });
    ending.as_object().into_iter().flatten().for_each(|(name, value)| form[name] = value.clone());
    let mut step = line.clone();
    step.url += query;
    Ok(step.request(&form)?.send().await?.error_for_status()?.text().await?)
}

#[tokio::test]
async fn a_call_is_forwarded_and_texted_back_once_if_nobody_takes_it() -> Result<()> {
    let practice = Practice::with(&[]).await?;
    let line = practice.client.line(&practice.world, "twilio").await?;
    practice.client.switch_on("missed-call", json!({ "forwardTo": "+1 555 010 0777" })).await?;
    assert_eq!(todo(&practice, "missed-call").await?, [""; 0]);
    let registered = practice.world.providers.object("twilio", &format!("calls to {}", line.receiver));
    assert_eq!(registered, Some(json!({ "url": line.url })));
    assert!(ring(&line, "", "CA1", ANA, json!({})).await?.contains(">+15550100777</Number></Dial>"));

    let (taken, voicemail) = (("completed", "true"), ("completed", "false"));
    let calls = [
        ("CA1", ANA, voicemail),
        ("CA1", ANA, voicemail),
        ("CA2", ANA, ("no-answer", "false")),
        ("CA3", BOB, taken),
        ("CA4", "+266696687", voicemail),
        ("CA5", "+882135550100", voicemail),
    ];
    for (call, from, (status, is_bridged)) in calls {
        ring(&line, "?call=ended", call, from, json!({ "DialCallStatus": status, "DialBridged": is_bridged })).await?;
        practice.settle().await?;
    }
    let texts = json!(practice.texts().await?);
    assert_fits(&texts, json!([{ "to": ANA, "text": "*missed your call to Bright Dental*" }]));
    assert!(texts[1].is_null(), "{texts}");
    let mut forged = line.clone();
    forged.secret = "guess".to_owned();
    assert!(ring(&forged, "", "CA6", BOB, json!({})).await.is_err());
    Ok(())
}

#[tokio::test]
async fn the_link_in_a_mail_unsubscribes_when_it_is_pressed_and_not_when_it_is_opened() -> Result<()> {
    let practice = Practice::with(&["resend", "reminders"]).await?;
    let ana = practice.call("saveContact", json!({ "name": "Ana", "email": "ana@example.com" })).await?["id"].take();
    for time in ["03-26T12:00", "03-27T12:00", "03-28T12:00"] {
        practice.book(&ana, time).await?;
    }
    let reminders = async |time| {
        practice.jump_to(time).await?;
        anyhow::Ok(Vec::from_iter(practice.mails().await?.into_iter().filter(|mail| mail["unsubscribe"].is_string())))
    };
    let mail = reminders("03-25T12:01").await?.remove(0);
    let link = link_in(mail["body"].as_str().unwrap().lines().last().unwrap());
    assert_eq!(mail["unsubscribe"], format!("<{link}>"));
    let http = practice.client.http();
    assert_eq!(http.get(link).send().await?.status(), 200);
    assert_eq!(http.post(format!("{link}0")).send().await?.status(), 404);
    assert_eq!(reminders("03-26T12:01").await?.len(), 2);
    for _ in 0..2 {
        assert_eq!(http.post(link).form(&[("List-Unsubscribe", "One-Click")]).send().await?.status(), 200);
    }
    assert_eq!(reminders("03-27T12:01").await?.len(), 2);
    Ok(())
}
