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
