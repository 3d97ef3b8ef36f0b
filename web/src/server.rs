//! Puts the registry, the job runner and the routes together.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use fos_catalog::Catalog;
use fos_core::action::{Registry, Way};
use fos_core::jobs::Runner;
use fos_core::storage::ServerLock;
use fos_core::{App, AppConfig, Options};
use tokio::net::TcpListener;
use tokio::task::JoinHandle;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;
use url::Url;

use crate::guard::{Limits, connection};
use crate::{Settings, hooks, monitoring, routes, slack};

/// How long open requests get to finish when the server stops.
const DRAIN: Duration = Duration::from_secs(5);
/// How long chat sockets then get to send their last frames.
const FAREWELL: Duration = Duration::from_secs(2);

/// What every handler shares.
#[derive(Clone)]
pub(crate) struct Web(Arc<Shared>);

pub(crate) struct Shared {
    pub app: App,
    pub settings: Settings,
    pub limits: Limits,
    pub stopping: CancellationToken,
    /// Follows `stopping`, once no turn runs here any more.
    pub drained: CancellationToken,
    pub chat_sockets: TaskTracker,
}

impl std::ops::Deref for Web {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        &self.0
    }
}

pub struct Server {
    address: SocketAddr,
    web: Web,
    jobs: Runner,
    serving: JoinHandle<()>,
    _lock: ServerLock,
}

impl Server {
    pub async fn start(mut settings: Settings) -> anyhow::Result<Self> {
        let listener = bind(&mut settings.listen, "--listen").await?;
        let scrapes = match &mut settings.metrics_listen {
            Some(address) => Some(bind(address, "--metrics-listen").await?),
            None => None,
        };
        let app = open_app(&settings).await?;
        let lock = ServerLock::take(&app).await?;
        upgrade(&app)
            .await
            .map_err(|error| anyhow::anyhow!("could not bring the stored data up to date: {error:?}"))?;
        let (address, limits, stopping) =
            (settings.listen, Limits::new(settings.rate_limits), CancellationToken::new());
        let pauses = slack::Pauses::default();
        let mut handlers = fos_setup::job_handlers();
        handlers.extend(fos_inbox::job_handlers());
        handlers.push(Arc::new(fos_agent::Turns::with_card_wait(settings.llm_waits.card)));
        handlers.push(Arc::new(hooks::consumers(&app, pauses.clone())));
        handlers.push(Arc::new(slack::Service { pauses, stopping: stopping.clone() }));
        handlers.push(Arc::new(fos_inbox::mail::Reader::new(stopping.clone())));
        let jobs = Runner::start(&app, handlers).await?;
        let (drained, chat_sockets) = (CancellationToken::new(), TaskTracker::new());
        let web = Web(Arc::new(Shared { app, settings, limits, stopping: stopping.clone(), drained, chat_sockets }));
        let serving = tokio::spawn(connection::serve(web.clone(), listener, routes::router(&web)));
        if let Some(scrapes) = scrapes {
            tokio::spawn(connection::serve(web.clone(), scrapes, monitoring::metrics_router(&web)));
        }
        Ok(Self { address, web, jobs, serving, _lock: lock })
    }

    /// Where it listens, with no trailing slash.
    pub fn url(&self) -> String {
        local_url(self.address)
    }

    /// Where Prometheus is to scrape, if anywhere.
    pub fn metrics_url(&self) -> Option<String> {
        self.web.settings.metrics_listen.map(|address| format!("{}/metrics", local_url(address)))
    }

    pub fn app(&self) -> &App {
        &self.web.app
    }

    /// Lets requests and turns finish for a few seconds, closes sockets, and hands what is left to the next start.
    pub async fn stop(mut self) {
        self.web.stopping.cancel();
        let (drained, ()) = tokio::join!(tokio::time::timeout(DRAIN, &mut self.serving), self.jobs.stop());
        if drained.is_err() {
            self.serving.abort();
        }
        self.web.drained.cancel();
        self.web.chat_sockets.close();
        tokio::time::timeout(FAREWELL, self.web.chat_sockets.wait()).await.ok();
        self.web.app.close().await;
    }
}

/// What the migrations leave to be done before the first request.
async fn upgrade(app: &App) -> fos_core::Result<()> {
    fos_core::account::upgrade(app).await?;
    fos_inbox::contacts::upgrade(app).await?;
    fos_inbox::channels::schedule_expiry(app).await?;
    fos_inbox::threads::upgrade(app).await
}

/// Every action of the product.
pub fn registry() -> Registry {
    let mut registry = Registry::default();
    fos_setup::register(&mut registry);
    fos_inbox::register(&mut registry);
    for action in registry.actions() {
        assert!(action.exposure.way != Way::Undecided, "{} has to choose its EXPOSURE", action.spec.name);
    }
    registry
}

/// The application with no listener and no job runner, as commands use it.
pub async fn open_app(settings: &Settings) -> anyhow::Result<App> {
    let catalog = Catalog::load(settings.modules_dir.as_deref())?;
    let engine = settings.engine()?;
    let public_url = settings.public_url.clone().map_or_else(|| Url::parse(&local_url(settings.listen)), Ok)?;
    engine.introduce_as(&public_url);
    let options = Options {
        local_providers: settings.local_providers,
        public_url,
        llm: settings.llm.clone(),
        rate_limits: settings.rate_limits,
        token_budget: settings.token_budget,
        quotas: settings.quotas,
        retention: settings.retention,
        files_url: settings.files_url.clone(),
        locales_dir: settings.locales_dir.clone(),
    };
    App::open(AppConfig {
        data_dir: settings.data_dir.clone(),
        database_url: settings.database_url.clone(),
        secret_key: settings.secret_key.clone(),
        options,
        catalog,
        engine,
        registry: registry(),
    })
    .await
}

/// Writes the port that was chosen back into `address`.
async fn bind(address: &mut SocketAddr, flag: &str) -> anyhow::Result<TcpListener> {
    let listener = TcpListener::bind(*address).await;
    let listener = listener.with_context(|| format!("could not listen on {address}; choose another with {flag}"))?;
    *address = listener.local_addr()?;
    Ok(listener)
}

fn local_url(address: SocketAddr) -> String {
    if address.ip().is_unspecified() {
        format!("http://localhost:{}", address.port())
    } else {
        format!("http://{address}")
    }
}
