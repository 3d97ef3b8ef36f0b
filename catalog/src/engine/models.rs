//! Hands out language models that go through the engine's routes, and does `complete`.

use fos_language::english;
use secrecy::SecretString;
use serde_json::{Map, Value as Json, json};
use url::Url;

use super::{Call, Conversation, Engine};
use crate::{
    Cause, Config, Fault, Manifest, Values,
    manifest::Driver,
    model::{Endpoint, FaultCause, KnownHabits, Limits, Model, ModelFault, ModelRequest, Toolset, Wire, user_message},
    outcome::Failure,
};

/// What all of an engine's models share.
#[derive(Clone, Debug, Default)]
pub(super) struct Models {
    limits: Limits,
    habits: KnownHabits,
}

impl Models {
    fn at(&self, endpoint: Endpoint, client: &reqwest::Client) -> Model {
        Model::with_limits(endpoint, client.clone(), self.limits).knowing(&self.habits)
    }
}

impl Engine {
    /// Caps every call to a model, the operator's and the modules' alike.
    #[must_use]
    pub fn with_model_limits(mut self, limits: Limits) -> Engine {
        self.models.limits = limits;
        self
    }

    /// The operator's own endpoint, which is not guarded. With no base URL it is the wire's own host,
    /// through the gateway if there is one.
    pub fn operator_model(&self, wire: Wire, api_key: SecretString, base_url: Option<&Url>, model: &str) -> Model {
        let own_host = match wire {
            Wire::Anthropic => "https://api.anthropic.com",
            Wire::OpenAi | Wire::OpenAiCompatible => "https://api.openai.com/v1",
        };
        let route = match base_url {
            Some(url) => self.network.direct(url.clone()),
            None => self.network.to_provider(own_host.parse().expect("the URLs above are valid")),
        };
        let endpoint = Endpoint { wire, api_key, base_url: route.base, model: model.to_owned(), headers: Vec::new() };
        self.models.at(endpoint, route.client)
    }

    /// `None` unless the manifest names the model driver, and for values that the check refuses without a call.
    pub fn module_model(&self, manifest: &Manifest, values: &Values, model: &str) -> Option<Model> {
        Call::new(self, manifest, values).ok()?.model(model).ok()
    }
}

impl Call<'_> {
    fn model(&self, model: &str) -> Result<Model, Fault> {
        let (Some(Driver::Model { wire, path, headers }), Some(http)) = (&self.manifest.driver, &self.manifest.http)
        else {
            return Err(Fault::new(Cause::WrongKind, english!("has-no-language-model", module = self.manifest.name)));
        };
        let route = self.route(http)?;
        let mut base_url = route.base;
        base_url.set_path(&format!("{}{path}", base_url.path().trim_end_matches('/')));
        let endpoint = Endpoint {
            wire: if route.typed { wire.elsewhere(model) } else { *wire },
            api_key: self.field("apiKey").into(),
            base_url,
            model: model.to_owned(),
            headers: self.pairs(headers),
        };
        Ok(self.models.at(endpoint, route.client))
    }

    pub(super) async fn complete(&mut self, input: &Map<String, Json>, settings: &Config) -> Result<Json, Failure> {
        let text = |name: &str| input.get(name).and_then(Json::as_str).unwrap_or_default();
        let Some(model) = settings.get("model").and_then(Json::as_str) else {
            let message = english!("choose-a-model-in-s", module = self.manifest.name);
            return Err(Failure { fault: Fault::new(Cause::WrongId, message), request_only: true });
        };
        let conversation = self.extras.conversation.take();
        let is_conversation = conversation.is_some();
        let Conversation { tools, history } = conversation
            .unwrap_or_else(|| Conversation { tools: Toolset::default(), history: vec![user_message(text("prompt"))] });
        let request = ModelRequest {
            system: text("system").to_owned(),
            tools,
            history,
            max_tokens: input.get("maxTokens").and_then(Json::as_u64).unwrap_or(1024),
        };
        match self.model(model)?.reply(request, &mut |_| {}).await {
            Ok(reply) => {
                let mut output = json!({ "text": reply.text, "model": model, "tokens": reply.tokens });
                if reply.cut_off {
                    output["cutOff"] = true.into();
                }
                if is_conversation {
                    output["message"] = json!(reply.message);
                    output["calls"] = reply.calls.iter().map(|call| json!([call.name, call.arguments])).collect();
                }
                Ok(output)
            }
            Err(fault) => Err(self.explain_model_fault(fault).await),
        }
    }

    async fn explain_model_fault(&mut self, fault: ModelFault) -> Failure {
        let cause = match fault.cause {
            FaultCause::BadCredential => Cause::BadCredential,
            FaultCause::MissingPermission | FaultCause::ReadOnlyKey => Cause::MissingPermission,
            FaultCause::Billing => Cause::Billing,
            FaultCause::UnknownModel => Cause::WrongId,
            FaultCause::RateLimited => Cause::RateLimited,
            FaultCause::Unreachable => Cause::Unreachable,
            _ => Cause::UnexpectedReply,
        };
        // The driver knows no provider's traps. If the connection is at fault, the check says how to mend it.
        if (!cause.is_transient() || fault.cause == FaultCause::BadRequest)
            && let Some(check) = &self.manifest.check
            && let Err(found) = self.check(check).await
            && !found.cause.is_transient()
        {
            return found.into();
        }
        let request_only = matches!(fault.cause, FaultCause::UnknownModel | FaultCause::MissingPermission);
        Failure { fault: Fault::new(cause, self.redactor.quote(&fault.message)), request_only }
    }
}
