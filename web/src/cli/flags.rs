//! Settings from flags and the environment. An empty value counts as none.

use std::net::{IpAddr, ToSocketAddrs};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, anyhow, bail};
use clap::Args;
use fos_catalog::model::Wire;
use fos_core::LlmSettings;
use ipnet::IpNet;
use secrecy::SecretString;
use url::Url;

use super::limits::LimitFlags;
use crate::monitoring::log::Format;
use crate::{LlmWaits, Settings};

const DEFAULT_CLAUDE: &str = "claude-sonnet-5-5";

pub const SECRETS_HELP: &str = "Secrets are read from the environment alone:
  FEEDBACK_OS_SECRET_KEY   32 bytes in base64 [default: made once, in the data folder]
  FEEDBACK_OS_LLM_API_KEY  The key of the concierge's model
  FEEDBACK_OS_NEW_SECRET_KEY  The key that rotate-key changes to

A setting in SECONDS takes 1 to 3600.";

#[derive(Args)]
pub struct Flags {
    /// The address to serve on [default: 127.0.0.1:8080]
    #[arg(long, global = true, env = "FEEDBACK_OS_LISTEN", value_name = "HOST:PORT")]
    listen: Option<String>,
    /// Where people reach this server [default: from the listen address]
    #[arg(long, global = true, env = "FEEDBACK_OS_PUBLIC_URL", value_name = "URL")]
    public_url: Option<String>,
    /// Holds the SQLite database and the secret key [default: ./feedback-os-data]
    #[arg(long, global = true, env = "FEEDBACK_OS_DATA_DIR", value_name = "DIR")]
    data_dir: Option<String>,
    /// postgres://… or sqlite:PATH; use the variable if it holds a password [default: SQLite in the data folder]
    #[arg(long, global = true, env = "DATABASE_URL", hide_env_values = true, value_name = "URL")]
    database_url: Option<String>,
    /// The concierge's model: anthropic, openai or openai-compatible [default: the platform's own AI module]
    #[arg(long, global = true, env = "FEEDBACK_OS_LLM_PROVIDER", value_name = "NAME")]
    llm_provider: Option<String>,
    /// Anthropic's without /v1, the others' with it
    #[arg(long, global = true, env = "FEEDBACK_OS_LLM_BASE_URL", value_name = "URL")]
    llm_base_url: Option<String>,
    /// The model's id [default for anthropic: claude-sonnet-5-5]
    #[arg(long, global = true, env = "FEEDBACK_OS_LLM_MODEL", value_name = "ID")]
    llm_model: Option<String>,
    /// How long a model may be silent, before or within a reply [default: 60]
    #[arg(long, global = true, env = "FEEDBACK_OS_LLM_TIMEOUT", value_name = "SECONDS")]
    llm_timeout: Option<String>,
    /// How long a model may take over a whole reply [default: three times the silence, and at least 180]
    #[arg(long, global = true, env = "FEEDBACK_OS_LLM_TOTAL_TIMEOUT", value_name = "SECONDS")]
    llm_total_timeout: Option<String>,
    /// How long the next card of a set-up waits for the model [default: 3]
    #[arg(long, global = true, env = "FEEDBACK_OS_LLM_CARD_WAIT", value_name = "SECONDS")]
    llm_card_wait: Option<String>,
    /// Tokens that the concierge may spend for one account in a UTC day [default: 2000000]
    #[arg(long, global = true, env = "FEEDBACK_OS_TOKEN_BUDGET", value_name = "TOKENS")]
    token_budget: Option<String>,
    #[command(flatten)]
    limits: LimitFlags,
    /// Where files are kept: s3://BUCKET/PREFIX or file:///FOLDER [default: the data folder; on PostgreSQL, the database]
    #[arg(long, global = true, env = "FEEDBACK_OS_FILES_URL", hide_env_values = true, value_name = "URL")]
    files_url: Option<String>,
    /// A folder of further languages, each a folder of Fluent files
    #[arg(long, global = true, env = "FEEDBACK_OS_LOCALES_DIR", value_name = "DIR")]
    locales_dir: Option<String>,
    /// A folder of further module manifests
    #[arg(long, global = true, env = "FEEDBACK_OS_MODULES_DIR", value_name = "DIR")]
    modules_dir: Option<String>,
    /// Let hosts that users type be private or loopback addresses [default: false]
    #[arg(long, global = true, env = "FEEDBACK_OS_ALLOW_PRIVATE_HOSTS", value_name = "BOOL")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    allow_private_hosts: Option<String>,
    /// off lifts rate limits, token budgets and quotas [default: on]
    #[arg(long, global = true, env = "FEEDBACK_OS_RATE_LIMITS", value_name = "on|off")]
    rate_limits: Option<String>,
    /// Send requests for providers' own hosts to {gateway}/{host}/…
    #[arg(long, global = true, env = "FEEDBACK_OS_PROVIDER_GATEWAY", value_name = "URL")]
    provider_gateway: Option<String>,
    /// The DNS server that is asked for the proof of an agency's domain [default: the system's]
    #[arg(long, global = true, env = "FEEDBACK_OS_DNS_SERVER", value_name = "ADDR")]
    dns_server: Option<String>,
    /// Addresses or ranges, with commas, whose X-Forwarded-For is believed
    #[arg(long, global = true, env = "FEEDBACK_OS_TRUSTED_PROXIES", value_name = "LIST")]
    trusted_proxies: Option<String>,
    /// A PEM file of further root certificates for calls to providers
    #[arg(long, global = true, env = "FEEDBACK_OS_ROOT_CERTIFICATES", value_name = "FILE")]
    root_certificates: Option<String>,
    /// An address of its own for Prometheus's /metrics, which asks for no credential [default: none]
    #[arg(long, global = true, env = "FEEDBACK_OS_METRICS_LISTEN", value_name = "HOST:PORT")]
    metrics_listen: Option<String>,
    /// How the log on stderr is written [default: text]
    #[arg(long, global = true, env = "FEEDBACK_OS_LOG_FORMAT", value_name = "text|json")]
    log_format: Option<String>,
    /// How long a client may idle, take over its headers, or not read [default: 30]
    #[arg(long, global = true, env = "FEEDBACK_OS_CLIENT_TIMEOUT", value_name = "SECONDS")]
    client_timeout: Option<String>,
}

impl Flags {
    pub fn log_format(&self) -> anyhow::Result<Format> {
        let format = read("LOG_FORMAT", self.log_format.clone(), |name| match name.to_lowercase().as_str() {
            "text" => Ok(Format::Text),
            "json" => Ok(Format::Json),
            _ => bail!("expected text or json"),
        });
        Ok(format?.unwrap_or(Format::Text))
    }

    pub fn into_settings(self) -> anyhow::Result<Settings> {
        let defaults = Settings::in_dir(&given(self.data_dir).map_or("feedback-os-data".into(), PathBuf::from));
        let address = |text: &str| text.to_socket_addrs()?.next().context("the host has no address");
        let certificates = |path: &str| Ok(vec![std::fs::read_to_string(path)?]);
        let silence = read("LLM_TIMEOUT", self.llm_timeout, seconds)?.unwrap_or(defaults.llm_waits.silence);
        let total = read("LLM_TOTAL_TIMEOUT", self.llm_total_timeout, seconds)?;
        let llm_waits = LlmWaits {
            silence,
            total: total.unwrap_or(defaults.llm_waits.total.max(silence * 3)),
            card: read("LLM_CARD_WAIT", self.llm_card_wait, seconds)?.unwrap_or(defaults.llm_waits.card),
        };
        Ok(Settings {
            llm_waits,
            quotas: self.limits.quotas()?,
            retention: self.limits.retention()?,
            files_url: given(self.files_url).map(SecretString::from),
            locales_dir: given(self.locales_dir).map(PathBuf::from),
            listen: read("LISTEN", self.listen, address)?.unwrap_or(defaults.listen),
            metrics_listen: read("METRICS_LISTEN", self.metrics_listen, address)?,
            client_timeout: read("CLIENT_TIMEOUT", self.client_timeout, seconds)?.unwrap_or(defaults.client_timeout),
            public_url: read("PUBLIC_URL", self.public_url, origin)?,
            database_url: given(self.database_url).map(SecretString::from),
            secret_key: secret("SECRET_KEY"),
            llm: llm(self.llm_provider, self.llm_base_url, self.llm_model)?,
            modules_dir: given(self.modules_dir).map(PathBuf::from),
            allow_private_hosts: read("ALLOW_PRIVATE_HOSTS", self.allow_private_hosts, switch)?.unwrap_or(false),
            rate_limits: read("RATE_LIMITS", self.rate_limits, switch)?.unwrap_or(true),
            token_budget: read("TOKEN_BUDGET", self.token_budget, |text| {
                text.parse().ok().context("expected a number of tokens, in digits only")
            })?
            .unwrap_or(defaults.token_budget),
            provider_gateway: read("PROVIDER_GATEWAY", self.provider_gateway, web_url)?,
            dns_server: read("DNS_SERVER", self.dns_server, |typed| Ok(typed.parse()?))?,
            trusted_proxies: read("TRUSTED_PROXIES", self.trusted_proxies, networks)?.unwrap_or_default(),
            extra_root_certificates: read("ROOT_CERTIFICATES", self.root_certificates, certificates)?
                .unwrap_or_default(),
            ..defaults
        })
    }
}

/// The model that the `FEEDBACK_OS_LLM_*` variables name, for a program that embeds the server.
pub fn llm_from_environment() -> anyhow::Result<Option<LlmSettings>> {
    let variable = |name: &str| std::env::var(format!("FEEDBACK_OS_LLM_{name}")).ok();
    llm(variable("PROVIDER"), variable("BASE_URL"), variable("MODEL"))
}

fn llm(
    provider: Option<String>,
    base_url: Option<String>,
    model: Option<String>,
) -> anyhow::Result<Option<LlmSettings>> {
    let wire = read("LLM_PROVIDER", provider, |name| Ok(name.parse::<Wire>()?))?;
    let (api_key, base_url, model) = (secret("LLM_API_KEY"), read("LLM_BASE_URL", base_url, web_url)?, given(model));
    let Some(wire) = wire else {
        // Guessing the provider could send a key to the wrong one.
        if api_key.is_some() || base_url.is_some() || model.is_some() {
            bail!("set FEEDBACK_OS_LLM_PROVIDER too: anthropic, openai or openai-compatible");
        }
        return Ok(None);
    };
    let needs = |setting: &str| anyhow!("FEEDBACK_OS_LLM_PROVIDER={wire} needs FEEDBACK_OS_LLM_{setting}");
    let is_compatible = wire == Wire::OpenAiCompatible;
    if is_compatible && base_url.is_none() {
        return Err(needs("BASE_URL"));
    }
    // Local servers take any key.
    let api_key = api_key.or_else(|| is_compatible.then(|| "none".into())).ok_or_else(|| needs("API_KEY"))?;
    let model =
        model.or_else(|| (wire == Wire::Anthropic).then(|| DEFAULT_CLAUDE.to_owned())).ok_or_else(|| needs("MODEL"))?;
    Ok(Some(LlmSettings { wire, api_key, base_url, model }))
}

fn given(value: Option<String>) -> Option<String> {
    value.map(|text| text.trim().to_owned()).filter(|text| !text.is_empty())
}

pub(super) fn secret(name: &str) -> Option<SecretString> {
    given(std::env::var(format!("FEEDBACK_OS_{name}")).ok()).map(SecretString::from)
}

pub(super) fn read<T>(
    name: &str,
    value: Option<String>,
    parse: impl Fn(&str) -> anyhow::Result<T>,
) -> anyhow::Result<Option<T>> {
    let flag = name.to_lowercase().replace('_', "-");
    given(value)
        .map(|text| parse(&text))
        .transpose()
        .with_context(|| format!("cannot use FEEDBACK_OS_{name} (--{flag})"))
}

fn switch(text: &str) -> anyhow::Result<bool> {
    match text.to_lowercase().as_str() {
        "on" | "true" | "yes" | "1" => Ok(true),
        "off" | "false" | "no" | "0" => Ok(false),
        _ => bail!("expected on, off, true or false"),
    }
}

fn seconds(text: &str) -> anyhow::Result<Duration> {
    let seconds = text.parse().ok().filter(|seconds| (1..=3_600).contains(seconds));
    seconds.map(Duration::from_secs).context("expected a number of seconds from 1 to 3600")
}

fn web_url(text: &str) -> anyhow::Result<Url> {
    let url = Url::parse(text).ok().filter(|url| ["http", "https"].contains(&url.scheme()));
    url.context("expected a URL that starts with http:// or https://")
}

fn origin(text: &str) -> anyhow::Result<Url> {
    let url = web_url(text)?;
    if url.as_str() != format!("{}/", url.origin().ascii_serialization()) {
        bail!("expected a scheme, a host and perhaps a port: the server cannot live under a path");
    }
    Ok(url)
}

fn networks(list: &str) -> anyhow::Result<Vec<IpNet>> {
    let network = |text: &str| text.parse().or_else(|_| text.parse::<IpAddr>().map(IpNet::from));
    let items = list.split(',').map(str::trim).filter(|item| !item.is_empty());
    items.map(|item| network(item).with_context(|| format!("{item} is no address or range"))).collect()
}
