//! Opening and migrating the database.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, bail};
use fos_migrations::Dialect;
use sqlx::any::AnyPoolOptions;
use sqlx::migrate::MigrateError;
use sqlx::{AnyConnection, AnyPool, Connection, Executor};

use super::fence::Fence;
use super::location::{Location, prepare_sqlite};
use super::sqlite::Sqlite;

pub const SQLITE_FILE: &str = "feedback-os.db";

/// Transactions take this role when the URL names one that row-level security does not bind.
pub(super) const RESTRICTED_ROLE: &str = "feedback_os_restricted";

pub(crate) struct Database {
    pub dialect: Dialect,
    /// On SQLite it serves only the start: migrations and the server's facts.
    pub(super) pool: AnyPool,
    pub(super) sqlite: Option<Sqlite>,
    pub(super) needs_restricted_role: bool,
    pub fence: Fence,
}

impl Database {
    pub async fn open(url: Option<&str>, data_dir: &Path) -> anyhow::Result<Self> {
        sqlx::any::install_default_drivers();
        match Location::of(url, data_dir)? {
            Location::Sqlite(path) => Self::sqlite(&path).await,
            Location::Postgres(url) => Self::postgres(url).await,
        }
    }

    async fn sqlite(path: &Path) -> anyhow::Result<Self> {
        let (url, fence) = (prepare_sqlite(path)?, Fence::beside(path).await?);
        let failed = || format!("could not open the SQLite database {}", path.display());
        let pool = AnyPoolOptions::new().max_connections(1).after_connect(|connection, _| {
            let pragmas = "PRAGMA busy_timeout = 15000; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL";
            Box::pin(async move { connection.execute(pragmas).await.map(drop) })
        });
        let pool = pool.connect(&url).await.with_context(failed)?;
        migrate(Dialect::Sqlite, &mut *pool.acquire().await?).await?;
        let sqlite = Some(Sqlite::open(path).with_context(failed)?);
        Ok(Self { dialect: Dialect::Sqlite, pool, sqlite, needs_restricted_role: false, fence })
    }

    async fn postgres(url: &str) -> anyhow::Result<Self> {
        let mut owner = AnyConnection::connect(url).await.context("could not connect to PostgreSQL")?;
        // Held until this connection closes, so that nodes which start together take turns.
        owner.execute("SELECT pg_advisory_lock(7007001); SET fos.reach = 'all'").await?;
        migrate(Dialect::Postgres, &mut owner).await?;
        let needs_restricted_role: bool =
            sqlx::query_scalar("SELECT rolsuper OR rolbypassrls FROM pg_roles WHERE rolname = current_user")
                .fetch_one(&mut owner)
                .await?;
        if needs_restricted_role {
            owner.execute(include_str!("restricted_role.sql")).await.with_context(|| {
                format!(
                    "the role in DATABASE_URL bypasses row-level security, and could not set up the role \
                     {RESTRICTED_ROLE} to use instead; name a role without BYPASSRLS, or give it CREATEROLE"
                )
            })?;
        }
        owner.close().await?;
        let pool = AnyPoolOptions::new().max_connections(16).acquire_timeout(Duration::from_secs(15));
        let fence = Fence::default();
        let pool = fence.around(pool).connect(url).await?;
        Ok(Self { dialect: Dialect::Postgres, pool, sqlite: None, needs_restricted_role, fence })
    }

    pub async fn fact(&self, name: &str) -> sqlx::Result<Option<String>> {
        let query = sqlx::query_scalar("SELECT value FROM server_facts WHERE name = $1").bind(name);
        query.fetch_optional(&self.pool).await
    }

    /// Records `value` unless the fact has one already, and returns the one that stands.
    pub async fn settle_fact(&self, name: &str, value: &str) -> sqlx::Result<String> {
        let insert = sqlx::query("INSERT INTO server_facts (name, value) VALUES ($1, $2) ON CONFLICT DO NOTHING");
        insert.bind(name).bind(value).execute(&self.pool).await?;
        self.fact(name).await?.ok_or(sqlx::Error::RowNotFound)
    }

    /// Tells the other nodes.
    pub async fn notify(&self, channel: &str, payload: &str) -> sqlx::Result<()> {
        let query = sqlx::query("SELECT 1 FROM pg_notify($1, $2)").bind(channel).bind(payload);
        query.execute(&self.pool).await.map(drop)
    }

    pub async fn close(&self) {
        if let Some(sqlite) = &self.sqlite {
            sqlite.close().await;
        }
        self.pool.close().await;
        self.fence.leave();
    }
}

pub(super) async fn migrate(dialect: Dialect, connection: &mut AnyConnection) -> anyhow::Result<()> {
    super::session::refuse_unfinished_restore(dialect, connection).await?;
    match fos_migrations::migrator(dialect).run_direct(None, connection, false).await {
        Err(MigrateError::VersionMissing(version)) => {
            bail!("the database was written by a newer release (schema version {version}); run that release")
        }
        outcome => outcome.context("could not migrate the database"),
    }
}
