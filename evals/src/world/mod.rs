//! The test harness: a real server, simulated providers and a mock model, in one line.
//!
//! ```ignore
//! let world = World::guided().await?;
//! let agency = world.agency("Northwind", &["stripe"]).await?;
//! agency.install(&world, "stripe").await?;
//! ```

mod api;
mod chat;
mod database;
mod line;
mod mcp;
mod oauth;
mod pages;
mod people;
mod process;
mod template;
mod visitor;

use std::path::Path;

use anyhow::{Context, Result};
use feedback_os::{LlmSettings, Server, Settings};
use fos_catalog::model::{Endpoint, Wire};
use fos_core::App;
use serde_json::{Value, json};
use tempfile::TempDir;

pub use api::{Answer, Api};
pub use chat::{Chat, Frames, assert_fits, fits};
pub use database::{Database, POSTGRES_VARIABLE, Storage};
pub use line::Line;
pub use pages::{Page, Pages};
pub use people::Person;
pub use process::Process;
pub use visitor::{Listener, Visitor};

use crate::{
    model::{MOCK_KEY, MockModel},
    providers::Providers,
};

/// One module of each sort, for tests that need a few.
pub const MODULES: [&str; 5] = ["anthropic", "whatsapp", "smtp", "stripe", "calcom"];
pub const ADMIN_EMAIL: &str = "admin@example.com";

/// A fixed vault key, so that every node of a world can read what another wrote.
const SECRET_KEY: &str = "ZmVlZGJhY2stb3MtZXZhbHMtdmF1bHQta2V5LTAwMDE=";

pub struct World {
    pub providers: Providers,
    /// The platform's admin, at home in the platform account.
    pub platform: Api,
    pub db: Database,
    model: Option<MockModel>,
    server: Option<Server>,
    settings: Settings,
    dir: TempDir,
}

impl World {
    /// A world with no model.
    pub async fn guided() -> Result<World> {
        World::start(None, |_| {}).await
    }

    pub async fn with_model(wire: Wire) -> Result<World> {
        World::start(Some(wire), |_| {}).await
    }

    /// Rate limits are off, and private hosts allowed, unless `adjust` says otherwise.
    pub async fn start(wire: Option<Wire>, adjust: impl FnOnce(&mut Settings)) -> Result<World> {
        World::start_on(Storage::from_environment(), wire, |settings, _| adjust(settings)).await
    }

    pub async fn start_on(
        storage: Storage,
        wire: Option<Wire>,
        adjust: impl FnOnce(&mut Settings, &Providers),
    ) -> Result<World> {
        let dir = tempfile::Builder::new().prefix("feedback-os-").tempdir()?;
        let db = Database::migrated(storage, dir.path()).await?;
        let providers = Providers::start().await;
        let model = match wire {
            Some(wire) => Some(MockModel::start(wire).await?),
            None => None,
        };

        let mut settings = Settings { local_providers: true, ..Settings::in_dir(dir.path()) };
        settings.listen = ([127, 0, 0, 1], 0).into();
        settings.database_url = db.postgres_url().map(Into::into);
        settings.secret_key = Some(SECRET_KEY.into());
        settings.llm = model.as_ref().map(|model| llm_settings(model.endpoint()));
        settings.provider_gateway = Some(providers.gateway());
        settings.extra_root_certificates = vec![providers.root_certificate()];
        settings.allow_private_hosts = true;
        settings.rate_limits = false;
        adjust(&mut settings, &providers);

        let server = Server::start(settings.clone()).await?;
        let access = fos_core::identity::recover_admin(server.app(), ADMIN_EMAIL).await?;
        let platform_id = db.text("SELECT id FROM accounts WHERE tier = 'platform'", &[]).await?;
        let platform = Api::new(&server.url(), &access.token, &platform_id)?;
        Ok(World { providers, platform, db, model, server: Some(server), settings, dir })
    }

    pub fn url(&self) -> &str {
        self.platform.url()
    }

    pub fn app(&self) -> Result<&App> {
        Ok(self.server.as_ref().context("the server is stopped")?.app())
    }

    pub fn model(&self) -> Result<&MockModel> {
        self.model.as_ref().context("this world has no model")
    }

    pub fn data_dir(&self) -> &Path {
        self.dir.path()
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// A new agency entitled to `modules`, as its admin.
    pub async fn agency(&self, name: &str, modules: &[&str]) -> Result<Api> {
        let id = self.platform.create_account(name, modules).await?;
        self.platform.entering(&id).token("agency_admin").await
    }

    /// A browser with no cookies yet.
    pub fn pages(&self) -> Result<Pages> {
        Pages::new(self.url())
    }

    /// A browser that is signed in as the platform's admin.
    pub async fn admin_pages(&self) -> Result<Pages> {
        let access = fos_core::identity::recover_admin(self.app()?, ADMIN_EMAIL).await?;
        let mut pages = self.pages()?;
        pages.follow_sign_in_link(&access.sign_in_url).await?;
        Ok(pages)
    }

    /// Values that the simulated provider accepts. A module with no provider takes none.
    pub fn good_values(&self, slug: &str) -> Value {
        if crate::providers::SHEETS.contains_key(slug) { json!(self.providers.good_values(slug)) } else { json!({}) }
    }

    /// With the optional values too that the module needs to be working.
    pub fn full_values(&self, slug: &str) -> Value {
        let mut values = self.good_values(slug);
        if matches!(slug, "whatsapp" | "messenger" | "instagram") {
            values["appSecret"] = crate::providers::APP_SECRET.into();
        }
        values
    }

    /// Every secret of this world that must never be shown.
    pub fn secrets(&self) -> Vec<String> {
        let mut secrets = self.providers.secrets();
        secrets.extend([MOCK_KEY.to_owned(), SECRET_KEY.to_owned()]);
        secrets
    }

    /// Another server on the same database. Reach it with [`Api::at`].
    pub async fn second_node(&self) -> Result<Server> {
        Server::start(self.settings.clone()).await
    }

    /// Stops the server, and starts another on the same data and a new port.
    pub async fn restart_server(&mut self) -> Result<()> {
        self.stop_server().await;
        let server = self.server.insert(Server::start(self.settings.clone()).await?);
        self.platform = self.platform.at(&server.url());
        Ok(())
    }

    /// As [`World::restart_server`], with other settings and on the same port, so that webhooks keep their addresses.
    pub async fn restart_with(&mut self, adjust: impl FnOnce(&mut Settings)) -> Result<()> {
        self.settings.listen = self.url().trim_start_matches("http://").parse()?;
        adjust(&mut self.settings);
        self.restart_server().await
    }

    /// Stops the server and keeps its data, so that a [`Process`] or a new node can go on from it.
    pub async fn stop_server(&mut self) {
        if let Some(server) = self.server.take() {
            server.stop().await;
        }
    }
}

fn llm_settings(Endpoint { wire, api_key, base_url, model, .. }: Endpoint) -> LlmSettings {
    LlmSettings { wire, api_key, base_url: Some(base_url), model }
}

/// A client for loopback servers: no proxy, no redirects, and no trust store to load.
pub(crate) fn http_client() -> Result<reqwest::Client> {
    let builder = reqwest::Client::builder().no_proxy().redirect(reqwest::redirect::Policy::none());
    Ok(builder.tls_certs_only([]).timeout(crate::PATIENCE).build()?)
}

/// Asks again until there is an answer, for what a background job does with no event to wait on.
pub async fn eventually<T>(what: &str, mut ask: impl AsyncFnMut() -> Result<Option<T>>) -> Result<T> {
    let deadline = tokio::time::Instant::now() + crate::PATIENCE;
    loop {
        if let Some(answer) = ask().await? {
            return Ok(answer);
        }
        anyhow::ensure!(tokio::time::Instant::now() < deadline, "still waiting for {what}");
        tokio::time::sleep(std::time::Duration::from_millis(20)).await;
    }
}
