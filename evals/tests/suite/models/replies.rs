//! Only a whole answer, and none of the reasoning behind it, reaches anyone.

use std::time::Duration;

use anyhow::Result;
use evals::{
    model::{MockModel, Scripted},
    world::{World, assert_fits},
};
use fos_catalog::model::{Endpoint, FaultKind, Model, ModelFault, ModelRequest, Reply, Toolset, Wire, user_message};
use serde_json::{Value, json};
use wiremock::{Mock, ResponseTemplate, matchers};

use super::{always, says, stream};

const HALF: &str = "Yes, we can refund you in full, unless";
const THOUGHT: &str = "<think>\nI may go down to 60.\n</think>\n\nA check-up is 80 pounds.";

fn model(base_url: url::Url, id: &str) -> Model {
    let endpoint =
        Endpoint { wire: Wire::OpenAiCompatible, api_key: "none".into(), base_url, model: id.into(), headers: vec![] };
    Model::new(endpoint, reqwest::Client::new())
}

/// The reply, and each piece that was shown or taken back.
async fn ask(model: &Model) -> (Result<Reply, ModelFault>, Vec<Option<String>>) {
    let history = vec![user_message("How much?")];
    let request = ModelRequest { system: String::new(), tools: Toolset::default(), history, max_tokens: 8_000 };
    let mut shown = Vec::new();
    let reply = model.reply_revising(request, &mut |text| shown.push(text.map(str::to_owned))).await;
    (reply, shown)
}

#[tokio::test]
async fn only_a_known_good_ending_is_a_whole_reply() -> Result<()> {
    for (ending, expected) in [
        (json!("stop"), Ok(false)),
        (json!("STOP"), Ok(false)),
        (json!("eos_token"), Ok(false)),
        (json!("length"), Ok(true)),
        (json!("MAX_TOKENS"), Ok(true)),
        (json!("content_filter: RECITATION"), Err(FaultKind::Refused)),
        (json!("SAFETY"), Err(FaultKind::Refused)),
        (json!("error"), Err(FaultKind::Transient)),
        (json!("abort"), Err(FaultKind::Transient)),
        (json!("insufficient_system_resource"), Err(FaultKind::Transient)),
        (Value::Null, Err(FaultKind::Transient)),
    ] {
        let (_server, url) = always(stream(&[HALF], ending.clone())).await?;
        let (reply, _) = ask(&model(url, "local")).await;
        assert_eq!(reply.map(|reply| reply.cut_off).map_err(|fault| fault.kind), expected, "{ending}");
    }
    Ok(())
}

#[tokio::test]
async fn reasoning_is_taken_out_wherever_the_stream_splits_it() -> Result<()> {
    for (id, sent) in [
        ("local", THOUGHT),
        ("local", "<THINKING>Say 60?</THINKING>A check-up is 80 pounds."),
        ("local", "[THINK]Say 60?[/THINK]A check-up is 80 pounds."),
        ("local", "A check-up <think>or 60</think>is 80 pounds."),
        ("local", "◁think▷60◁/think▷A check-up is 80 pounds."),
        ("deepseek-r1:8b", "I may go down to 60.\n</think>\n\nA check-up is 80 pounds."),
    ] {
        let letters: Vec<String> = sent.chars().map(String::from).collect();
        for pieces in [vec![sent], letters.iter().map(String::as_str).collect()] {
            let (_server, url) = always(stream(&pieces, json!("stop"))).await?;
            let (reply, shown) = ask(&model(url, id)).await;
            let reply = reply?;
            assert_eq!(reply.text, "A check-up is 80 pounds.");
            assert_eq!(shown.into_iter().collect::<Option<String>>(), Some(reply.text), "{sent}");
            assert!(!json!(reply.message).to_string().contains("to 60"), "{sent}");
        }
    }
    Ok(())
}

#[tokio::test]
async fn a_model_that_never_opens_its_reasoning_is_taken_back_once_and_then_held_back() -> Result<()> {
    let (_server, url) = always(stream(&["Say 60?", "</th", "ink>", "80."], json!("stop"))).await?;
    let model = model(url, "local");
    let (reply, shown) = ask(&model).await;
    assert_eq!((reply?.text.as_str(), json!(shown)), ("80.", json!(["Say 60?", null, "80."])));
    assert_eq!(json!(ask(&model).await.1), json!(["80."]));
    Ok(())
}

#[tokio::test]
async fn text_that_only_resembles_a_tag_stays_and_unfinished_reasoning_is_no_answer() -> Result<()> {
    let (_server, url) = always(stream(&["I think 2 <", " 3 [the] <b>sum</b> <"], json!("stop"))).await?;
    assert_eq!(ask(&model(url, "local")).await.0?.text, "I think 2 < 3 [the] <b>sum</b> <");
    for (id, sent, ending) in [("local", "<think>Say 60", "stop"), ("qwq-32b", "Say 60", "length")] {
        let (_server, url) = always(stream(&[sent], json!(ending))).await?;
        let (reply, shown) = ask(&model(url, id)).await;
        assert_eq!((reply.unwrap_err().kind, shown), (FaultKind::Truncated, vec![]), "{sent}");
    }
    Ok(())
}

#[tokio::test]
async fn a_model_with_little_room_is_asked_for_less() -> Result<()> {
    let (server, url) = always(stream(&["80."], json!("stop"))).await?;
    let refusal = json!({ "error": { "message": "max_tokens is too large: 8000." } });
    Mock::given(matchers::body_partial_json(json!({ "max_tokens": 8_000 })))
        .respond_with(ResponseTemplate::new(400).set_body_json(refusal))
        .with_priority(1)
        .mount(&server)
        .await;
    assert_eq!(ask(&model(url, "local")).await.0?.text, "80.");
    Ok(())
}

#[tokio::test]
async fn customers_drafts_tries_and_complete_get_whole_answers_without_reasoning() -> Result<()> {
    let world = World::guided().await?;
    let client = world.agency("Bright Dental", &["openrouter", "whatsapp"]).await?;
    let line = client.line(&world, "whatsapp").await?;
    let (slug, model) = MockModel::behind_module(&world, Wire::OpenAiCompatible).await?;
    client.install(&world, slug).await?;
    client.call("setAutoReply", json!({ "enabled": true })).await?;
    let agent = client.call("listAgents", json!({})).await?["agents"][0]["id"].take();

    let filtered = Scripted { finish_reason: Some("content_filter: RECITATION".into()), ..Scripted::text(HALF) };
    for (script, from, expected) in
        [(filtered, "15550100123", None), (Scripted::text(THOUGHT), "15550100456", Some("A check-up is 80 pounds."))]
    {
        model.take_unplayed();
        model.play([Scripted { forever: true, ..script }]);
        let thread = line.write(&client, from, "Ana", "How much?").await?["id"].take();
        world.db.drained(&["hook"]).await?;
        world.app()?.clock().advance(Duration::from_secs(4));
        world.db.drained(&["assistant_answer", "send"]).await?;
        let sent = world.providers.deliveries("whatsapp");
        assert_eq!(
            sent.iter().filter_map(|message| message["text"]["body"].as_str()?.split("\n\n(I am").next()).next_back(),
            expected
        );
        for (action, input) in [
            ("draftReply", json!({ "threadId": thread })),
            ("tryAgent", json!({ "id": agent, "message": "How much?" })),
            ("runOperation", json!({ "slug": slug, "operation": "complete", "input": { "prompt": "How much?" } })),
        ] {
            assert_eq!(client.send(action, input).await?.body["text"].as_str(), expected, "{action}");
        }
    }
    // Thinking counts against the limit.
    assert_fits(&model.requests()[0].body, json!({ "max_tokens": 8_192 }));
    Ok(())
}

#[tokio::test]
async fn the_concierge_shows_neither_reasoning_nor_a_reply_that_failed() -> Result<()> {
    let world = World::with_model(Wire::OpenAiCompatible).await?;
    let failed = Scripted { finish_reason: Some("error".into()), ..Scripted::text(HALF) };
    world.model()?.play([failed, Scripted::text(THOUGHT)]);
    let frames = world.agency("Northwind", &["stripe"]).await?.chat().await?.say("How much?").await?;
    assert_eq!(frames.like(json!({ "role": "assistant", "text": "A check-up is 80 pounds." })).len(), 1, "{frames}");
    assert!(!says(&frames, "refund") && !frames.to_string().contains("down"), "{frames}");
    Ok(())
}
