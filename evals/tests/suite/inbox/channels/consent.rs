//! What counts as asking for no more messages.

use anyhow::Result;
use evals::world::{World, assert_fits};
use serde_json::json;

use super::{ANA, CHANNELS, replying, threads};

#[tokio::test]
async fn a_plain_request_to_stop_opts_out_and_other_uses_of_the_word_do_not() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["twilio"]).await?;
    let line = agency.line(&world, "twilio").await?;
    let out = [
        "Stop. Thanks",
        "STOP please",
        "Please stop texting me!",
        "Hi, could you stop sending me these messages?",
        "stop, wrong number",
        "STOP. Who is this?",
        "I have moved. Unsubscribe me",
        "Don’t text me again",
        "Take me off your list",
        "Opt-out",
        "Por favor, no me escribáis más",
        "Não me mandem mais mensagens. Obrigada",
        "Stop 🙏",
        "cancel",
    ];
    let not_out = [
        "Can I stop by at 3?",
        "Stop by at 3",
        "Cancel?",
        "Stop?",
        "Cancel my appointment please",
        "Cancel. I am ill",
        "The bleeding won't stop",
        "Wait. Stop. I meant Tuesday",
        "Don't stop texting me",
        "How do I unsubscribe?",
        "Stop the order",
        "No me escribas más tarde de las ocho",
    ];
    let mut wrong = Vec::new();
    for (nth, text) in out.into_iter().chain(not_out).enumerate() {
        let thread = line.write(&agency, &format!("155501002{nth:02}"), "", text).await?;
        wrong.extend((replying(&agency, &thread).await?["canSend"] == out.contains(&text)).then_some(text));
    }
    assert_eq!(wrong, [""; 0]);
    Ok(())
}

#[tokio::test]
async fn stop_holds_on_every_channel_but_cancel_only_where_the_carrier_acts_on_it() -> Result<()> {
    let world = World::guided().await?;
    for slug in CHANNELS {
        let agency = world.agency(slug, &[slug]).await?;
        let line = agency.line(&world, slug).await?;
        let is_sms = slug == "twilio";
        for (word, can_send) in [
            ("Cancel", !is_sms),
            ("STOP", false),
            ("Yes", is_sms),
            ("/stop", false),
            ("ALTA", !is_sms),
            ("START", true),
        ] {
            let thread = line.write(&agency, ANA, "Ana", word).await?;
            assert_eq!(replying(&agency, &thread).await?["canSend"], can_send, "{slug} {word}");
        }
    }
    Ok(())
}

#[tokio::test]
async fn twilios_own_word_on_a_keyword_stands() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["twilio"]).await?;
    let line = agency.line(&world, "twilio").await?;
    for (word, kind, can_send) in
        [("ALTO", "STOP", false), ("YES", "HELP", false), ("SIGUE", "START", true), ("END", "HELP", true)]
    {
        line.deliver(&line.message(ANA, "", json!({ "Body": word, "OptOutType": kind }))).await?;
        assert_fits(&replying(&agency, &threads(&world, &agency).await?[0]).await?, json!({ "canSend": can_send }));
    }
    Ok(())
}
