//! The catalog's engine and modules, against the simulated providers.

mod caldav;
mod cases;
mod checks;
mod commerce;
mod guard;
pub mod independent;
mod manifests;
mod messaging;
mod models;
mod operations;
mod replies;
mod typing;

use std::{collections::BTreeMap, sync::LazyLock};

use evals::providers::Providers;
use fos_catalog::{Catalog, Engine, EngineOptions, Fault, Manifest, OperationError, Proof, Values};
use serde_json::Value;
use wiremock::{Mock, ResponseTemplate, matchers::path};

static CATALOG: LazyLock<Catalog> = LazyLock::new(|| Catalog::load(None).unwrap_or_else(|error| panic!("{error}")));

type Typed = BTreeMap<String, String>;

fn module(slug: &str) -> &'static Manifest {
    CATALOG.get(slug).unwrap()
}

fn values(typed: impl IntoIterator<Item = (impl ToString, impl ToString)>) -> Values {
    typed.into_iter().map(|(name, value)| (name.to_string(), value.to_string().into())).collect()
}

fn json_reply(status: u16, body: Value) -> ResponseTemplate {
    ResponseTemplate::new(status).set_body_json(body)
}

struct Bench {
    providers: Providers,
    engine: Engine,
}

impl Bench {
    async fn start() -> Bench {
        Bench::with(|_| {}).await
    }

    async fn with(change: impl FnOnce(&mut EngineOptions)) -> Bench {
        let providers = Providers::start().await;
        let mut options = EngineOptions {
            gateway: Some(providers.gateway()),
            allow_private_hosts: true,
            extra_root_certificates: vec![providers.root_certificate()],
            timeout: evals::PATIENCE,
            ..EngineOptions::default()
        };
        change(&mut options);
        Bench { providers, engine: Engine::new(options).unwrap() }
    }

    async fn check(&self, slug: &str, case: &str) -> Result<Proof, Fault> {
        self.check_typed(slug, self.providers.credential(slug, case)).await
    }

    async fn check_typed(&self, slug: &str, typed: Typed) -> Result<Proof, Fault> {
        let prepared = module(slug).prepare(&Values::new(), &values(typed)).unwrap();
        let outcome = async { self.engine.check(module(slug), &self.signed_in(slug, prepared).await?).await }.await;
        self.assert_no_secret(&format!("{outcome:?}"));
        outcome
    }

    /// With the settings that a check of the good credential leads to.
    async fn run(&self, slug: &str, case: &str, operation: &str, input: Value) -> Result<Value, OperationError> {
        let choices = match module(slug).settings.is_empty() {
            true => Default::default(),
            false => self.check(slug, "good").await.unwrap().choices,
        };
        let (config, values) = (module(slug).default_config(&choices), values(self.providers.credential(slug, case)));
        let values = self.signed_in(slug, values).await?;
        let outcome = self.engine.run(module(slug), operation, &values, &config, &input, "key-1").await;
        self.assert_no_secret(&format!("{outcome:?}"));
        outcome
    }

    /// With an access token, for a module that needs one.
    async fn signed_in(&self, slug: &str, mut values: Values) -> Result<Values, Fault> {
        if module(slug).oauth.is_some() {
            values.extend(self.engine.refresh(module(slug), &values).await?.values);
        }
        Ok(values)
    }

    /// Answers one path of the gateway in the simulation's place.
    async fn stub(&self, at: &str, reply: ResponseTemplate) {
        Mock::given(path(at)).respond_with(reply).with_priority(1).mount(self.providers.server()).await;
    }

    /// Neither a secret, nor the end of one, nor a provider's masked form.
    fn assert_no_secret(&self, text: &str) {
        let tokens = CATALOG.modules().flat_map(|manifest| self.providers.tokens(&manifest.slug));
        for secret in self.providers.secrets().into_iter().chain(tokens) {
            assert!(!text.contains(&secret[secret.len().saturating_sub(12)..]) && !text.contains("***"), "{text}");
        }
    }
}
