//! Finds out whether a model can be the concierge, in two small calls.

use std::time::{Duration, Instant};

use fos_language::english;
use serde_json::json;

use super::{FaultCause, FaultKind, Model, ModelFault, ModelRequest, ToolSpec, Toolset, user_message};

const TOOL: &str = "listEntitlements";
/// Thinking counts against it too.
const MAX_TOKENS: u64 = 2_048;

#[derive(Debug)]
#[non_exhaustive]
pub struct Probe {
    /// How long a short reply took.
    pub reply: Result<Duration, ModelFault>,
    /// `None` if there was no reply, so that this was not tried.
    pub tool_call: Option<Result<(), ModelFault>>,
    /// Seconds that this machine's clock is ahead of the model's server, if that gave its time.
    pub clock_ahead: Option<i64>,
}

impl Model {
    /// Has the model stream a reply, and then call a tool.
    pub async fn probe(&self) -> Probe {
        let model = Model { clock_ahead: Some(Default::default()), ..self.clone() };
        let ask = |text: &str, tools: Toolset| ModelRequest {
            system: "You are checking that a connection works. Do exactly as you are asked.".to_owned(),
            tools,
            history: vec![user_message(text)],
            max_tokens: MAX_TOKENS,
        };
        let began = Instant::now();
        let greeting = model.reply(ask("Say hello in three words.", Toolset::default()), &mut |_| {}).await;
        let reply = greeting.map(|_| began.elapsed());
        let mut tool_call = None;
        if reply.is_ok() {
            let tool = ToolSpec {
                name: TOOL.to_owned(),
                description: "Lists the account's modules.".to_owned(),
                parameters: json!({ "type": "object", "properties": {} }),
            };
            let request = ask(&format!("Call the tool {TOOL} now."), [tool].into_iter().collect());
            tool_call = Some(model.reply(request, &mut |_| {}).await.and_then(|reply| {
                reply.calls.iter().any(|call| call.name == TOOL).then_some(()).ok_or_else(ModelFault::no_tools)
            }));
        }
        Probe { reply, tool_call, clock_ahead: model.clock_ahead.and_then(|seconds| seconds.get().copied()) }
    }
}

impl ModelFault {
    /// The model was told to call a tool, and did not.
    pub fn no_tools() -> Self {
        let message = english!("this-model-cannot-call-tools-it");
        Self::new(FaultKind::Unusable, FaultCause::UnknownModel, message)
    }
}
