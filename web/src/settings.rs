use std::net::{Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};
use std::time::Duration;

use fos_catalog::model::Limits;
use fos_catalog::{Engine, EngineError, EngineOptions};
use fos_core::LlmSettings;
use fos_core::quota::Quotas;
use fos_core::retention::Retention;
use ipnet::IpNet;
use secrecy::SecretString;
use url::Url;

pub const DEFAULT_LISTEN: SocketAddr = SocketAddr::new(std::net::IpAddr::V4(Ipv4Addr::LOCALHOST), 8080);
pub const DEFAULT_TOKEN_BUDGET: u64 = 2_000_000;

/// Everything that a server is started with. `docs/reference/settings.md` explains each.
#[derive(Clone, Debug)]
pub struct Settings {
    pub listen: SocketAddr,
    pub metrics_listen: Option<SocketAddr>,
    /// How long a client may take over a request's headers, or go without reading what is sent to it.
    pub client_timeout: Duration,
    pub public_url: Option<Url>,
    pub data_dir: PathBuf,
    pub database_url: Option<SecretString>,
    pub secret_key: Option<SecretString>,
    pub llm: Option<LlmSettings>,
    pub llm_waits: LlmWaits,
    pub modules_dir: Option<PathBuf>,
    pub allow_private_hosts: bool,
    pub rate_limits: bool,
    pub token_budget: u64,
    pub quotas: Quotas,
    pub retention: Retention,
    pub files_url: Option<SecretString>,
    pub locales_dir: Option<PathBuf>,
    pub provider_gateway: Option<Url>,
    /// For proving domains. Left out, it is the system's.
    pub dns_server: Option<SocketAddr>,
    pub trusted_proxies: Vec<IpNet>,
    /// PEM, trusted besides the system's roots.
    pub extra_root_certificates: Vec<String>,
    /// For the demo and tests, whose simulated providers can reach a public URL on this machine.
    pub local_providers: bool,
    /// Set only by a program that embeds the server to show it off.
    pub demo: Option<DemoBanner>,
}

impl Settings {
    /// The defaults, with the data in `data_dir`.
    pub fn in_dir(data_dir: &Path) -> Self {
        Self {
            listen: DEFAULT_LISTEN,
            metrics_listen: None,
            client_timeout: Duration::from_secs(30),
            public_url: None,
            data_dir: data_dir.to_owned(),
            database_url: None,
            secret_key: None,
            llm: None,
            llm_waits: LlmWaits::default(),
            modules_dir: None,
            allow_private_hosts: false,
            rate_limits: true,
            token_budget: DEFAULT_TOKEN_BUDGET,
            quotas: Quotas::default(),
            retention: Retention::default(),
            files_url: None,
            locales_dir: None,
            provider_gateway: None,
            dns_server: None,
            trusted_proxies: Vec::new(),
            extra_root_certificates: Vec::new(),
            local_providers: false,
            demo: None,
        }
    }

    pub(crate) fn engine(&self) -> Result<Engine, EngineError> {
        let engine = Engine::new(EngineOptions {
            gateway: self.provider_gateway.clone(),
            allow_private_hosts: self.allow_private_hosts,
            extra_root_certificates: self.extra_root_certificates.clone(),
            ..EngineOptions::default()
        })?;
        let LlmWaits { silence, total, .. } = self.llm_waits;
        Ok(engine.with_dns_server(self.dns_server).with_model_limits(Limits { silence, total, ..Limits::default() }))
    }
}

/// How long a model is waited for, be it the concierge's or an account's.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct LlmWaits {
    /// For its next bytes.
    pub silence: Duration,
    /// For a whole reply.
    pub total: Duration,
    /// By the next card of a set-up.
    pub card: Duration,
}

impl Default for LlmWaits {
    fn default() -> Self {
        let Limits { silence, total, .. } = Limits::default();
        Self { silence, total, card: fos_agent::Turns::CARD_WAIT }
    }
}

#[derive(Clone, Debug)]
pub struct DemoBanner {
    pub samples: Vec<DemoSample>,
    /// Where a visitor can play a customer.
    pub customer_url: String,
}

/// Values to copy into a module's card.
#[derive(Clone, Debug)]
pub struct DemoSample {
    pub module: String,
    pub label: String,
    pub good: bool,
    pub values: Vec<(String, String)>,
}
