//! Spanish and Portuguese beside English, for one thing that several people read.

use anyhow::Result;
use evals::providers::SHEETS;
use evals::world::{World, assert_fits, eventually};
use fos_core::language::{Locale, Wording};
use serde_json::{Value, json};

use super::asking;

fn has_english(text: &Value) -> bool {
    [" the ", " is ", " your ", " and "].iter().any(|word| text.as_str().unwrap().contains(word))
}

#[tokio::test]
async fn every_providers_refusal_is_stored_once_and_read_in_each_language() -> Result<()> {
    let world = World::guided().await?;
    let slugs: Vec<_> = SHEETS.keys().map(String::as_str).collect();
    let (agency, mut refusals, mut untranslated) = (world.agency("Norte", &slugs).await?, 0, Vec::new());
    for (slug, sheet) in SHEETS.iter() {
        for name in sheet
            .cases
            .iter()
            .filter(|(_, case)| case.cause.is_some_and(|cause| !cause.is_transient()))
            .map(|(name, _)| name)
        {
            let input = json!({ "slug": slug, "values": world.providers.credential(slug, name) });
            let tried = asking(&agency, "es", "installModule", input).await?;
            if !tried["message"].is_string() || tried["keptPrevious"] == true {
                continue;
            }
            let read = async |language| {
                Ok::<_, anyhow::Error>(
                    asking(&agency, language, "describeModule", json!({ "slug": slug })).await?["state"]["message"]
                        .take(),
                )
            };
            let (english, spanish, portuguese) = (read("").await?, read("es").await?, read("pt-BR").await?);
            assert_eq!(tried["message"], spanish, "{slug}, {name}");
            if english == spanish || spanish == portuguese || has_english(&spanish) || has_english(&portuguese) {
                untranslated.push(spanish);
            }
            refusals += 1;
        }
    }
    assert!(untranslated.is_empty() && refusals > 60, "of {refusals}: {untranslated:#?}");
    let log = agency.call("listAudit", json!({ "action": "installModule" })).await?;
    assert!(
        log["entries"].as_array().unwrap().iter().all(|entry| entry["detail"].as_str().unwrap().is_ascii()),
        "{log}"
    );
    Ok(())
}

#[tokio::test]
async fn a_mail_is_in_its_readers_language_else_the_businesss_else_the_senders() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Norte", &["smtp"]).await?;
    agency.install(&world, "smtp").await?;
    let mail_to =
        async |address: &str| eventually("the mail", async || Ok(world.providers.mails_to(address).pop())).await;
    for (business, sender, to, word) in [
        ("", "", "a@example.com", "password"),
        ("", "es", "b@example.com", "contraseña"),
        ("pt-BR", "es", "c@example.com", "senha"),
    ] {
        let client = agency.client(to, &[]).await?;
        client.call("setBusinessProfile", json!({ "values": { "language": business } })).await?;
        asking(&client, sender, "inviteUser", json!({ "email": to, "role": "subaccount_admin" })).await?;
        let mail = mail_to(to).await?;
        assert!(mail.contains(word) && mail.contains("/invit"), "{mail}");
    }

    let ana = world.user(&agency.account_id, "agency_admin", "Ana").await?;
    ana.api.call("updateProfile", json!({ "language": "es" })).await?;
    let mut stranger = world.pages()?;
    let form = stranger.get("/reset").await?;
    stranger.submit(&form, "Send a link", &[("email", &ana.email)]).await?;
    eventually("the reset", async || {
        Ok(world.providers.mails_to(&ana.email).into_iter().find(|mail| mail.contains("contraseña")))
    })
    .await?;
    Ok(())
}

#[tokio::test]
async fn the_help_answers_what_the_chat_suggests_in_each_language() -> Result<()> {
    let world = World::guided().await?;
    let client = world.agency("Norte", &[]).await?.client("Sol", &[]).await?;
    for id in ["suggest-guided-admin", "suggest-guided-member"] {
        let lines =
            |tag| Ok::<_, anyhow::Error>(Locale::first_of(world.app()?, [Some(tag)], None).say(&Wording::new(id)));
        for tag in ["es", "pt-BR"] {
            for (english, question) in lines("en")?.lines().zip(lines(tag)?.lines()) {
                let expected = client.call("searchHelp", json!({ "query": english })).await?["topics"][0].take();
                // A model may ask in English for the same reader.
                for query in [question, english] {
                    let found =
                        asking(&client, tag, "searchHelp", json!({ "query": query })).await?["topics"][0].take();
                    let title = Locale::first_of(world.app()?, [Some(tag)], None)
                        .translate(expected["title"].as_str().unwrap());
                    assert_fits(&found, json!({ "title": title, "action": expected["action"] }));
                    assert!(!has_english(&found["text"]), "{found}");
                }
            }
        }
    }
    Ok(())
}

#[tokio::test]
async fn a_threads_lines_are_read_in_each_language_and_what_people_wrote_is_not_touched() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Norte", &["twilio"]).await?;
    let line = agency.line(&world, "twilio").await?;
    let thread = json!({ "threadId": line.write(&agency, "447700900123", "Ana", "Save").await?["id"] });
    asking(&agency, "es", "setThreadStatus", json!({ "threadId": thread["threadId"], "status": "done" })).await?;
    let mut lines = Vec::new();
    for language in ["", "es", "pt-BR"] {
        let messages = asking(&agency, language, "getThread", thread.clone()).await?["messages"].take();
        assert_eq!(messages[0]["text"], "Save");
        lines.push(messages[1]["text"].as_str().unwrap().to_owned());
    }
    assert!(lines[0].ends_with("marked this as done") && lines[1] != lines[0] && lines[2] != lines[1], "{lines:?}");
    Ok(())
}

#[tokio::test]
async fn our_words_in_a_customers_message_are_in_the_businesss_language() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Norte", &["whatsapp"]).await?;
    agency.call("setBusinessProfile", json!({ "values": { "language": "es" } })).await?;
    let line = agency.line(&world, "whatsapp").await?;
    let forwarded = json!({ "type": "text", "text": { "body": "Order" }, "context": { "forwarded": true } });
    line.deliver(&line.message("447700900123", "Ana", forwarded)).await?;
    world.db.drained(&["hook"]).await?;
    assert_eq!(agency.call("listThreads", json!({})).await?["threads"][0]["preview"], "(reenviado) Order");
    Ok(())
}

#[tokio::test]
async fn a_ready_made_blueprint_is_made_in_its_makers_language() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Norte", &["booking"]).await?;
    for (language, starter, words) in [
        ("es", "clinic", ["Revisión, 30 min", "Paciente nuevo", "Atiendes la recepción de {{business.name}}, una"]),
        ("pt-BR", "gym", ["Aula experimental, 60 min", "Quer cancelar", "na recepção de {{business.name}}, uma"]),
        (
            "es",
            "home_service",
            ["Reparación, 120 min", "Ya vamos de camino.", "los mensajes de {{business.name}}, que"],
        ),
    ] {
        asking(&agency, language, "saveBlueprint", json!({ "name": starter, "starter": starter })).await?;
        let stored = format!("{:?}", world.db.rows_of(&agency.account_id).await?);
        assert!(words.iter().all(|words| stored.contains(words)), "{starter}: {stored}");
    }
    Ok(())
}

#[tokio::test]
async fn a_merges_labels_are_translated_and_peoples_own_are_not() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Norte", &[]).await?;
    let mut ana = world.user(&agency.account_id, "agency_admin", "Ana").await?;
    ana.api.call("updateProfile", json!({ "language": "es" })).await?;
    let extra = json!({ "Other name 2": "Bob", "Save": "yes" });
    let id = agency.call("saveContact", json!({ "name": "Bo", "extra": extra })).await?["id"].take();
    let page = ana.pages.get(&format!("/a/{}/contacts/{}", agency.account_id, id.as_str().unwrap())).await?;
    assert!(page.html.contains("<dt>Otro nombre 2</dt>") && page.html.contains("<dt>Save</dt>"), "{}", page.html);
    Ok(())
}
