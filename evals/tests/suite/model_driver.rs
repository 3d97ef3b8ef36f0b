//! The model driver against the mock models, on every wire.

use std::time::Duration;

use evals::model::{Fault, MOCK_KEY, MockModel, Scripted};
use fos_catalog::model::{
    Endpoint, FaultCause, FaultKind, Limits, Message, Model, ModelFault, ModelRequest, Reply, ToolAnswer, ToolSpec,
    Wire, assistant_message, tool_answers, user_message,
};
use serde_json::json;
use wiremock::{Mock, MockServer, ResponseTemplate, matchers};

fn request(history: &[Message]) -> ModelRequest {
    let parameters = json!({ "type": "object", "properties": { "slug": { "type": "string" } } });
    let tool = ToolSpec { name: "installModule".into(), description: "Installs a module.".into(), parameters };
    ModelRequest {
        system: "Be brief.".into(),
        tools: [tool].into_iter().collect(),
        history: history.to_vec(),
        max_tokens: 500,
    }
}

async fn send(endpoint: Endpoint, request: ModelRequest) -> Result<Reply, ModelFault> {
    Model::new(endpoint, reqwest::Client::new()).reply(request, &mut |_| {}).await
}

async fn ask(mock: &MockModel, history: &[Message], script: Scripted) -> Result<Reply, ModelFault> {
    mock.play([script]);
    send(mock.endpoint(), request(history)).await
}

fn answered(history: &mut Vec<Message>, reply: &Reply) {
    let answers = reply.calls.iter().map(|call| ToolAnswer { text: String::new(), is_error: call.arguments.is_err() });
    history.extend([reply.message.clone(), tool_answers(&reply.message, answers.collect())]);
}

#[tokio::test]
async fn streams_text_and_replays_a_stored_history_with_its_calls() {
    for wire in Wire::ALL {
        let mock = MockModel::start(wire).await.unwrap();
        mock.play([Scripted::text("Two at once, then.")
            .and_call("installModule", json!({ "slug": "café" }))
            .and_call("installModule", json!(null))]);
        let mut history = vec![user_message("<state>{}</state>"), user_message("Hello")];
        let mut pieces = Vec::new();
        let model = Model::new(mock.endpoint(), reqwest::Client::new());
        let reply = model.reply(request(&history), &mut |text| pieces.push(text.to_owned())).await.unwrap();

        assert_eq!(pieces, ["Two ", "at ", "once, ", "then."], "{wire}");
        assert_eq!((reply.text.as_str(), reply.tokens), ("Two at once, then.", 144), "{wire}");
        let arguments: Vec<_> = reply.calls.iter().map(|call| call.arguments.clone()).collect();
        assert_eq!(arguments, [Ok(json!({ "slug": "café" })), Ok(json!({}))], "{wire}");

        answered(&mut history, &reply);
        history.extend([user_message("And then?"), assistant_message(" "), user_message("")]);
        let stored: Vec<Message> = serde_json::from_str(&serde_json::to_string(&history).unwrap()).unwrap();
        assert_eq!(ask(&mock, &stored, Scripted::text("Done.")).await.unwrap().text, "Done.");

        let sent = &mock.requests()[1].body;
        match wire {
            Wire::Anthropic => {
                assert_eq!(sent["messages"][1]["content"][0]["type"], "thinking");
                assert_eq!(sent["system"][0]["cache_control"]["type"], "ephemeral");
            }
            Wire::OpenAi => assert_eq!(sent["max_completion_tokens"], 500),
            Wire::OpenAiCompatible => {
                assert_eq!((&sent["max_tokens"], sent.get("reasoning_effort")), (&json!(500), None))
            }
        }
    }
}

#[tokio::test]
async fn a_sloppy_reply_is_mended_so_that_the_conversation_goes_on() {
    for wire in Wire::ALL {
        let mock = MockModel::start(wire).await.unwrap();
        let mut sloppy = Scripted::text(" \n")
            .and_call("installModule", json!(r#"{"slug": "stri"#))
            .and_call("installModule", json!([1, 2]))
            .and_call("functions.install module", json!({}))
            .and_call("installModule", json!({ "slug": "smtp" }));
        for (call, id) in sloppy.calls.iter_mut().zip(["", "", "call_0", "call_0"]) {
            call.id = Some(id.to_owned());
        }
        let mut history = vec![user_message("Go")];
        for _ in 0..2 {
            let reply = ask(&mock, &history, sloppy.clone()).await.unwrap();
            let usable: Vec<_> = reply.calls.iter().map(|call| call.arguments.is_ok()).collect();
            assert_eq!((reply.text.as_str(), usable), ("", vec![false, false, true, true]), "{wire}");
            answered(&mut history, &reply);
        }
        ask(&mock, &history, Scripted::text("Fine.")).await.unwrap();
    }
}

#[tokio::test]
async fn faults_are_sorted_by_what_the_caller_can_do() {
    let cases = [
        (Fault::RateLimited, FaultKind::Transient, FaultCause::RateLimited),
        (Fault::Overloaded, FaultKind::Transient, FaultCause::Unreachable),
        (Fault::ServerError, FaultKind::Transient, FaultCause::Unreachable),
        (Fault::ErrorInStream, FaultKind::Transient, FaultCause::Unreachable),
        (Fault::CutStream, FaultKind::Transient, FaultCause::Unreachable),
        (Fault::Empty, FaultKind::Transient, FaultCause::UnexpectedReply),
        (Fault::Refusal, FaultKind::Refused, FaultCause::Refusal),
        (Fault::MaxTokens, FaultKind::Truncated, FaultCause::TooLong),
        (Fault::ContextTooLong, FaultKind::BadHistory, FaultCause::BadRequest),
        (Fault::BadKey, FaultKind::Unusable, FaultCause::BadCredential),
        (Fault::SpendLimit, FaultKind::Unusable, FaultCause::Billing),
        (Fault::UnknownModel, FaultKind::Unusable, FaultCause::UnknownModel),
    ];
    for wire in Wire::ALL {
        let mock = MockModel::start(wire).await.unwrap();
        for (scripted, kind, cause) in cases {
            let script = Scripted::call("installModule", json!({ "slug": "stripe" })).with_fault(scripted);
            let fault = ask(&mock, &[user_message("Go")], script).await.unwrap_err();
            assert_eq!((fault.kind, fault.cause), (kind, cause), "{wire} {scripted:?}: {fault}");
            assert_eq!(fault.retry_after, (scripted == Fault::RateLimited).then_some(Duration::from_millis(50)));
        }
    }
}

#[tokio::test]
async fn a_call_that_was_cut_off_is_dropped_and_the_text_is_kept() {
    for wire in Wire::ALL {
        let mock = MockModel::start(wire).await.unwrap();
        let script = Scripted::text("Opening it.").and_call("installModule", json!(null)).with_fault(Fault::MaxTokens);
        let reply = ask(&mock, &[user_message("Go")], script).await.unwrap();
        assert_eq!((reply.text.as_str(), reply.calls.len()), ("Opening it.", 0), "{wire}");
        ask(&mock, &[user_message("Go"), reply.message, user_message("Well?")], Scripted::text("Ok.")).await.unwrap();
    }
}

#[tokio::test]
async fn tokens_are_estimated_when_the_server_reports_none() {
    for wire in Wire::ALL {
        let mock = MockModel::start(wire).await.unwrap();
        let history = [user_message(&"word ".repeat(800))];
        let reply = ask(&mock, &history, Scripted::text("Ok.").with_fault(Fault::NoUsage)).await.unwrap();
        assert!((1000..1100).contains(&reply.tokens), "{wire}: {}", reply.tokens);
    }
}

#[tokio::test]
async fn a_model_that_rig_does_not_know_works() {
    for (wire, model) in [(Wire::Anthropic, "claude-sonnet-9"), (Wire::OpenAi, "gpt-9.1-nova")] {
        let mock = MockModel::start(wire).await.unwrap();
        send(Endpoint { model: model.into(), ..mock.endpoint() }, request(&[user_message("Go")])).await.unwrap();
        assert_eq!(mock.requests()[0].body["model"], model);
    }
}

#[tokio::test]
async fn silence_and_size_are_capped() {
    let mock = MockModel::start(Wire::Anthropic).await.unwrap();
    let short = Duration::from_millis(50);
    for (limits, script, words) in [
        (Limits { silence: short, ..Limits::default() }, Scripted::silence(), "went silent"),
        (Limits { bytes: 2000, ..Limits::default() }, Scripted::text(&"word ".repeat(500)), "too large"),
    ] {
        mock.take_unplayed();
        mock.play([Scripted { forever: true, ..script }]);
        let model = Model::with_limits(mock.endpoint(), reqwest::Client::new(), limits);
        let fault = model.reply(request(&[user_message("Go")]), &mut |_| {}).await.unwrap_err();
        assert!(fault.kind == FaultKind::Transient && fault.message.contains(words), "{fault:?}");
    }
}

#[tokio::test]
async fn headers_and_a_path_prefix_are_used_and_an_echoed_key_is_hidden() {
    let server = MockServer::start().await;
    let echo = json!({ "error": { "message": format!("{MOCK_KEY} may not use team-4471") } });
    Mock::given(matchers::path("/gateway/v1/chat/completions"))
        .and(matchers::header("x-team", "team-4471"))
        .respond_with(ResponseTemplate::new(403).set_body_json(echo))
        .mount(&server)
        .await;
    let endpoint = Endpoint {
        wire: Wire::OpenAiCompatible,
        api_key: MOCK_KEY.into(),
        base_url: format!("{}/gateway/v1/", server.uri()).parse().unwrap(),
        model: "any".into(),
        headers: vec![("x-team".into(), "team-4471".into())],
    };
    let fault = send(endpoint, request(&[user_message("Go")])).await.unwrap_err();
    assert_eq!(fault.message, "The key may not use this model (403): [hidden] may not use [hidden]");
}

#[tokio::test]
async fn the_mock_refuses_thinking_whose_prefix_has_changed() {
    let mock = MockModel::start(Wire::Anthropic).await.unwrap();
    let reply = ask(&mock, &[user_message("My key is 1234")], Scripted::text("Thanks.")).await.unwrap();
    let edited = [user_message("My key is hidden"), reply.message, user_message("Next")];
    assert_eq!(send(mock.endpoint(), request(&edited)).await.unwrap_err().kind, FaultKind::BadHistory);
    assert_eq!(mock.refusals(), ["a thinking block is bound to a different conversation"]);
}

#[tokio::test]
async fn the_mocks_refuse_what_the_real_apis_refuse() {
    let user = json!({ "role": "user", "content": "Go" });
    let root_choice = json!({ "type": "object", "oneOf": [] });
    for (wire, route, call, tool) in [
        (
            Wire::Anthropic,
            "v1/messages",
            json!({ "role": "assistant", "content": [{ "type": "tool_use", "id": "a", "name": "t", "input": {} }] }),
            json!({ "name": "t", "input_schema": root_choice }),
        ),
        (
            Wire::OpenAiCompatible,
            "v1/chat/completions",
            json!({ "role": "assistant", "tool_calls": [{ "id": "a", "function": { "name": "t", "arguments": "{}" } }] }),
            json!({ "function": { "name": "t", "parameters": root_choice } }),
        ),
    ] {
        let mock = MockModel::start(wire).await.unwrap();
        for (messages, tools, refusal) in [
            (json!([user]), json!([]), None),
            (json!([user, call, user]), json!([]), Some("tool_")),
            (json!([{ "role": "user", "content": " " }]), json!([]), Some("blank")),
            (json!([user, { "role": "assistant", "content": "I" }]), json!([]), Some("prefill")),
            (json!([user]), json!([tool]), Some("oneOf")),
        ] {
            let response = reqwest::Client::new()
                .post(mock.endpoint().base_url.join(&format!("/{route}")).unwrap())
                .bearer_auth(MOCK_KEY)
                .header("anthropic-version", "2023-06-01")
                .json(&json!({ "model": "m", "stream": true, "max_tokens": 9, "messages": messages, "tools": tools }))
                .send()
                .await
                .unwrap();
            assert_eq!(response.status(), if refusal.is_some() { 400 } else { 200 }, "{wire} {refusal:?}");
            assert!(response.text().await.unwrap().contains(refusal.unwrap_or("data:")), "{wire} {refusal:?}");
        }
    }
}
