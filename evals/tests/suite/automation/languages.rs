//! A customer gets their own language, else the business's.

use anyhow::Result;
use evals::world::{Visitor, World, assert_fits};
use fos_core::MINUTE;
use reqwest::Method;
use serde_json::json;

use super::{ANA, BOB, Practice, at};

async fn in_spanish(modules: &[&str]) -> Result<Practice> {
    let practice = Practice::with(modules).await?;
    practice.call("setBusinessProfile", json!({ "values": { "language": "es-ES" } })).await?;
    Ok(practice)
}

#[tokio::test]
async fn a_stock_reminder_is_in_each_customers_language_and_a_reworded_one_stays_as_written() -> Result<()> {
    for (text, to_ana, to_bob) in [
        (None, "*cita*miércoles, 27 de marzo*SÍ*", "*quarta-feira, 27 de março*SIM*"),
        (
            Some("Le esperamos el {{appointment.when}}."),
            "*Le esperamos el miércoles*SÍ*",
            "*Le esperamos el miércoles*SÍ*",
        ),
    ] {
        let practice = in_spanish(&[]).await?;
        let line = practice.client.line(&practice.world, "twilio").await?;
        practice.client.install(&practice.world, "reminders").await?;
        // A card sends back what it showed, which is no rewording.
        let shown =
            practice.call("describeModule", json!({ "slug": "reminders" })).await?["settings"][0]["value"].take();
        assert_fits(&shown, json!("*cita*"));
        practice
            .call(
                "configureModule",
                json!({ "slug": "reminders", "config": { "text": text.map_or(shown, Into::into) } }),
            )
            .await?;
        let bob = practice.call("saveContact", json!({ "name": "Bob", "phone": BOB, "language": "pt-BR" })).await?;
        practice.book(&practice.contact("Ana", ANA).await?, "03-27T11:00").await?;
        practice.book(&bob["id"], "03-27T12:00").await?;
        practice.jump_to("03-26T12:01").await?;
        let texts = practice.texts().await?;
        for (to, words) in [(ANA, to_ana), (BOB, to_bob)] {
            let sent = texts.iter().find(|text| text["to"] == to).unwrap()["text"].as_str().unwrap();
            assert!(words.split('*').all(|word| sent.contains(word)), "{sent}");
        }

        line.deliver(&line.text(BOB, "Bob", "Sim, obrigado!")).await?;
        assert_fits(practice.texts().await?.last().unwrap(), json!({ "to": BOB, "text": "*quarta-feira*" }));
    }
    Ok(())
}

#[tokio::test]
async fn whatsapp_approves_one_template_in_the_businesss_language() -> Result<()> {
    let practice = in_spanish(&["reminders"]).await?;
    practice.client.line(&practice.world, "whatsapp").await?;
    practice.wait(16 * MINUTE).await?;
    let ana = practice.call("saveContact", json!({ "name": "Ana", "phone": ANA, "language": "en" })).await?;
    practice.book(&ana["id"], "03-26T12:00").await?;
    practice.jump_to("03-25T12:01").await?;
    let body = json!({ "parameters": [{ "text": "*martes*" }] });
    let template = json!({ "language": { "code": "es" }, "components": [body] });
    assert_fits(&json!(practice.world.providers.deliveries("whatsapp")), json!([{ "to": ANA, "template": template }]));
    Ok(())
}

#[tokio::test]
async fn a_new_contact_keeps_their_browsers_language_and_a_stranger_changes_nobodys() -> Result<()> {
    let practice = in_spanish(&["resend"]).await?;
    practice.call("saveContact", json!({ "name": "Known", "email": "known@example.com" })).await?;
    let visitor = practice.client.passer_by();
    for (email, browser, time, weekday) in [
        ("bia@example.com", "pt-BR,pt;q=0.9", "03-27T11:00", "*quarta-feira*"),
        ("aiko@example.com", "ja", "03-27T12:00", "*miércoles*"),
        ("known@example.com", "en-US", "03-27T13:00", "*miércoles*"),
    ] {
        let booking =
            json!({ "service": "Check-up", "start": at(time), "name": "N", "email": email, "timeZone": super::ZONE });
        let request = visitor.request(Method::POST, &visitor.booking("appointments"));
        let answer = Visitor::answer(request.header("accept-language", browser).json(&booking)).await?;
        assert!(answer.status < 300, "{}", answer.body);
        assert_fits(practice.mails().await?.last().unwrap(), json!({ "to": email, "body": weekday }));
    }
    Ok(())
}

#[tokio::test]
async fn a_whole_message_opts_out_in_any_language_and_part_of_one_does_not() -> Result<()> {
    let practice = Practice::with(&[]).await?;
    let line = practice.client.line(&practice.world, "whatsapp").await?;
    let stops = ["BAJA", "No mas mensajes, por favor.", "nomas mensajes porfavor", "Pare!", "Não quero mais mensagens"];
    for (text, number) in stops.into_iter().chain(["Estoy de baja", "¿Baja?", "Vou sair agora", "por favor"]).zip(10..)
    {
        let thread = line.write(&practice.client, &format!("4477009001{number}"), "Ana", text).await?;
        let messages = practice.call("getThread", json!({ "threadId": thread["id"] })).await?["messages"].take();
        assert_eq!(messages.to_string().contains("opted out"), stops.contains(&text), "{text}");
    }
    Ok(())
}

#[tokio::test]
async fn the_page_of_a_payment_names_the_business_in_the_customers_language() -> Result<()> {
    let practice = in_spanish(&["stripe"]).await?;
    let input = json!({ "contactId": practice.contact("Ana", ANA).await?, "amount": "19.99", "currency": "EUR", "description": "Limpieza" });
    practice.call("requestPayment", input).await?;
    let secret = practice.world.db.text("SELECT secret FROM payment_links", &[]).await?;
    let html = practice.world.pages()?.get(&format!("/thanks/{}/{secret}", practice.client.account_id)).await?.html;
    assert!(
        html.contains("19,99 € (Limpieza)") && html.contains("Bright Dental") && !html.contains("Northwind"),
        "{html}"
    );
    Ok(())
}

#[tokio::test]
async fn a_business_that_gives_no_currency_gets_its_countrys() -> Result<()> {
    let practice = Practice::with(&[]).await?;
    for (given, currency) in [
        (json!({ "country": "ES" }), json!("EUR")),
        (json!({ "country": "US", "currency": "" }), json!("USD")),
        (json!({ "country": "BR", "currency": "USD" }), json!("USD")),
        (json!({ "country": "PA" }), json!(null)),
    ] {
        let client = practice.agency.client("Sol", &[]).await?;
        assert_eq!(client.call("confirmBusiness", given).await?["values"]["currency"], currency);
    }
    Ok(())
}

#[tokio::test]
async fn an_operators_language_brings_its_own_words_for_stopping() -> Result<()> {
    let folder = tempfile::tempdir()?;
    std::fs::create_dir(folder.path().join("de"))?;
    std::fs::write(folder.path().join("de/typed.ftl"), "typed-to-opt-out = abmelden\ntyped-courtesies = bitte")?;
    let world = World::start(None, |settings| settings.locales_dir = Some(folder.path().into())).await?;
    let agency = world.agency("Nordwind", &["whatsapp"]).await?;
    let line = agency.line(&world, "whatsapp").await?;
    for (from, text, has_left) in [("447700900110", "Bitte abmelden!", true), ("447700900111", "Auto abmelden", false)]
    {
        let thread = line.write(&agency, from, "Ana", text).await?;
        let messages = agency.call("getThread", json!({ "threadId": thread["id"] })).await?["messages"].take();
        assert_eq!(messages.to_string().contains("opted out"), has_left, "{text}");
    }
    Ok(())
}

#[tokio::test]
async fn a_currency_can_be_named_in_the_readers_language() -> Result<()> {
    let practice = Practice::with(&[]).await?;
    for (language, text, currency, description) in
        [("pt-BR", "45 reais Limpeza", "BRL", "Limpeza"), ("es", "45 libras Revisión", "GBP", "Revisión")]
    {
        let request = practice.client.request("readPaymentRequest").header("accept-language", language);
        let read: serde_json::Value = request.json(&json!({ "text": text })).send().await?.json().await?;
        assert_eq!(read, json!({ "amount": "45", "currency": currency, "description": description }));
    }
    let english = practice.call("readPaymentRequest", json!({ "text": "45 real flowers" })).await?;
    assert_eq!(english["description"], "real flowers");
    Ok(())
}
