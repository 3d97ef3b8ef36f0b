//! A world's own database, and direct SQL on it, so that a judge need not trust the server.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};
use fos_core::storage::SQLITE_FILE;
use serde_json::{Map, Value};
use sqlx::{AnyConnection, AssertSqlSafe, Column, Connection, Row, any::AnyRow};
use url::Url;

use super::{eventually, template};

/// Names a PostgreSQL superuser URL. `DATABASE_URL` is never read, since it may name real data.
pub const POSTGRES_VARIABLE: &str = "FEEDBACK_OS_TEST_POSTGRES";

pub enum Storage {
    Sqlite,
    /// A superuser's URL, with which a fresh database is made and later dropped.
    Postgres(String),
}

impl Storage {
    pub fn from_environment() -> Storage {
        Storage::postgres().unwrap_or(Storage::Sqlite)
    }

    /// For tests that mean nothing on SQLite.
    pub fn postgres() -> Result<Storage> {
        let url = std::env::var(POSTGRES_VARIABLE).ok().filter(|url| !url.is_empty());
        Ok(Storage::Postgres(url.with_context(|| format!("set {POSTGRES_VARIABLE} to a superuser's URL"))?))
    }
}

pub struct Database {
    url: String,
    data_dir: PathBuf,
    /// The superuser's URL, and the name of the database to drop.
    postgres: Option<(String, String)>,
    /// Kept between statements on PostgreSQL, where a new connection costs far more than one of them.
    idle: Mutex<Option<AnyConnection>>,
}

impl Database {
    /// With no tables.
    pub async fn create(storage: Storage, data_dir: &Path) -> Result<Database> {
        Database::copy(storage, data_dir, "template1").await
    }

    /// With the tables of today's schema, and no rows.
    pub async fn migrated(storage: Storage, data_dir: &Path) -> Result<Database> {
        sqlx::any::install_default_drivers();
        if let Storage::Postgres(server) = &storage {
            let template = template::postgres(server).await?;
            return Database::copy(storage, data_dir, template).await;
        }
        std::fs::write(data_dir.join(SQLITE_FILE), template::sqlite().await?)?;
        Database::create(storage, data_dir).await
    }

    async fn copy(storage: Storage, data_dir: &Path, postgres_template: &str) -> Result<Database> {
        sqlx::any::install_default_drivers();
        let (url, postgres) = match storage {
            Storage::Sqlite => (format!("sqlite://{}", data_dir.join(SQLITE_FILE).display()), None),
            Storage::Postgres(server) => {
                let name = format!("feedback_os_test_{:016x}", rand::random::<u64>());
                run(&server, format!("CREATE DATABASE {name} TEMPLATE {postgres_template}"))
                    .await
                    .context("could not make a test database")?;
                let mut url = Url::parse(&server)?;
                url.set_path(&name);
                (url.into(), Some((server, name)))
            }
        };
        Ok(Database { url, data_dir: data_dir.to_owned(), postgres, idle: Mutex::default() })
    }

    pub fn postgres_url(&self) -> Option<&str> {
        self.postgres.as_ref().map(|_| self.url.as_str())
    }

    /// A connection that sees every account's rows.
    pub async fn connect(&self) -> Result<AnyConnection> {
        Ok(AnyConnection::connect(&self.url).await?)
    }

    /// Runs one statement with `$1`, `$2`… and returns its rows as objects. Bytes come back as hex.
    pub async fn rows(&self, sql: &str, parameters: &[&str]) -> Result<Vec<Value>> {
        let mut connection = self.take_connection().await?;
        let rows = fetch(&mut connection, sql, parameters).await;
        self.put_back(connection).await.and(rows)
    }

    async fn take_connection(&self) -> Result<AnyConnection> {
        let idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner).take();
        // A test may have cut every connection.
        if let Some(mut idle) = idle
            && idle.ping().await.is_ok()
        {
            return Ok(idle);
        }
        self.connect().await
    }

    async fn put_back(&self, connection: AnyConnection) -> Result<()> {
        if self.postgres.is_none() {
            return Ok(connection.close().await?);
        }
        *self.idle.lock().unwrap_or_else(PoisonError::into_inner) = Some(connection);
        Ok(())
    }

    /// The first column of the first row, or null.
    pub async fn value(&self, sql: &str, parameters: &[&str]) -> Result<Value> {
        let rows = self.rows(sql, parameters).await?;
        Ok(rows.first().and_then(|row| row.as_object()?.values().next().cloned()).unwrap_or_default())
    }

    pub async fn text(&self, sql: &str, parameters: &[&str]) -> Result<String> {
        let value = self.value(sql, parameters).await?;
        Ok(value.as_str().with_context(|| format!("{sql} gave {value}, not text"))?.to_owned())
    }

    pub async fn count(&self, sql: &str, parameters: &[&str]) -> Result<i64> {
        let value = self.value(sql, parameters).await?;
        value.as_i64().with_context(|| format!("{sql} gave {value}, not a number"))
    }

    /// Waits until no job `j` that meets `condition` is running or due.
    pub async fn settled(&self, app: &fos_core::App, condition: &str) -> Result<()> {
        let next =
            format!("SELECT MIN(CASE WHEN leased_by IS NULL THEN run_at ELSE 0 END) FROM jobs j WHERE {condition}");
        eventually("the jobs to finish", async || {
            // The clock is read after the queue, or a job that was queued in between would look like a later one.
            let next = self.value(&next, &[]).await?.as_i64();
            Ok(next.is_none_or(|at| at > app.now().millis()).then_some(()))
        })
        .await
    }

    /// Waits until the queue holds no job of these kinds.
    pub async fn drained(&self, kinds: &[&str]) -> Result<()> {
        let left = format!("SELECT count(*) FROM jobs WHERE kind IN ('{}')", kinds.join("', '"));
        let what = format!("the jobs {kinds:?}");
        eventually(&what, async || Ok((self.count(&left, &[]).await? == 0).then_some(()))).await
    }

    /// A module's stored status. With no row, it is `needs_setup`.
    pub async fn module_status(&self, account_id: &str, slug: &str) -> Result<String> {
        let sql = "SELECT status FROM installations WHERE account_id = $1 AND slug = $2";
        Ok(self.value(sql, &[account_id, slug]).await?.as_str().unwrap_or("needs_setup").to_owned())
    }

    /// Every row of every table, each with its table's name.
    pub async fn dump(&self) -> Result<Vec<(String, Value)>> {
        let tables = match self.postgres {
            Some(_) => "SELECT tablename::text AS name FROM pg_tables WHERE schemaname = 'public'",
            None => "SELECT name FROM sqlite_master WHERE type = 'table'",
        };
        self.read_tables(self.names(tables, &[]).await?, "", &[]).await
    }

    /// The tables that have this column.
    pub async fn tables_with(&self, column: &str) -> Result<BTreeSet<String>> {
        let tables = match self.postgres {
            Some(_) => {
                "SELECT attrelid::regclass::text AS name FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
                 WHERE attname::text = $1 AND relkind = 'r'"
            }
            None => {
                "SELECT t.name FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table' AND c.name = $1"
            }
        };
        self.names(tables, &[column]).await
    }

    async fn names(&self, sql: &str, parameters: &[&str]) -> Result<BTreeSet<String>> {
        Ok(self.rows(sql, parameters).await?.iter().filter_map(|row| row["name"].as_str().map(Into::into)).collect())
    }

    /// One account's rows, in a fixed order, less the audit log and the job queue.
    pub async fn rows_of(&self, account_id: &str) -> Result<Vec<String>> {
        let tables = self.tables_with("account_id").await?;
        let mut rows = self.read_tables(tables, "WHERE account_id = $1", &[account_id]).await?;
        rows.retain(|(table, _)| table != "audit" && table != "jobs");
        let own = self.rows("SELECT * FROM accounts WHERE id = $1 OR parent_id = $1", &[account_id]).await?;
        rows.extend(own.into_iter().map(|row| ("accounts".to_owned(), row)));
        let mut rows: Vec<_> = rows.iter().map(|(table, row)| format!("{table} {row}")).collect();
        rows.sort();
        Ok(rows)
    }

    async fn read_tables(
        &self,
        tables: BTreeSet<String>,
        filter: &str,
        parameters: &[&str],
    ) -> Result<Vec<(String, Value)>> {
        let mut connection = self.take_connection().await?;
        let mut dump = Vec::new();
        // The migrator's own table has column types that cannot be read this way.
        for name in tables.iter().filter(|name| !name.starts_with("_sqlx")) {
            let rows = fetch(&mut connection, &format!(r#"SELECT * FROM "{name}" {filter}"#), parameters).await?;
            dump.extend(rows.into_iter().map(|row| (name.to_owned(), row)));
        }
        self.put_back(connection).await.map(|()| dump)
    }

    /// All that is stored, as named texts to search: each row, and each file of the data folder.
    pub async fn contents(&self) -> Result<Vec<(String, String)>> {
        let rows = self.dump().await?.into_iter().map(|(table, row)| (table, row.to_string()));
        Ok(rows.chain(self.files().await?).collect())
    }

    /// Each file of the data folder, by its path.
    pub async fn files(&self) -> Result<Vec<(String, String)>> {
        let mut contents = Vec::new();
        let stored = std::fs::read_dir(self.data_dir.join("files")).into_iter().flatten();
        for file in std::fs::read_dir(&self.data_dir)?.chain(stored) {
            let path = file?.path();
            if path.is_file() {
                contents.push((path.display().to_string(), read_from_outside(&path).await?));
            }
        }
        Ok(contents)
    }
}

/// Closing a file drops every POSIX lock that this process holds on it, SQLite's among them, so
/// another process does the reading.
async fn read_from_outside(path: &Path) -> Result<String> {
    let output = tokio::process::Command::new("cat").arg(path).output().await?;
    anyhow::ensure!(output.status.success() || !path.exists(), "could not read {}", path.display());
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

impl Drop for Database {
    fn drop(&mut self) {
        let Some((server, name)) = self.postgres.take() else { return };
        // A runtime of its own, since the test's may be shutting down. A failure only leaves litter.
        let _ = std::thread::spawn(move || {
            let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
            runtime.block_on(async {
                tokio::time::timeout(DROP_PATIENCE, run(&server, format!("DROP DATABASE {name} WITH (FORCE)"))).await?
            })
        })
        .join();
    }
}

/// A connection that the stopped runtime left half made holds up the drop.
const DROP_PATIENCE: std::time::Duration = std::time::Duration::from_secs(2);

async fn run(url: &str, sql: String) -> Result<()> {
    let mut connection = AnyConnection::connect(url).await?;
    sqlx::raw_sql(AssertSqlSafe(sql)).execute(&mut connection).await?;
    Ok(connection.close().await?)
}

async fn fetch(connection: &mut AnyConnection, sql: &str, parameters: &[&str]) -> Result<Vec<Value>> {
    let query = parameters.iter().fold(sqlx::query(AssertSqlSafe(sql.to_owned())), |query, text| query.bind(*text));
    // Not kept prepared, since a test may change the tables.
    Ok(query
        .persistent(false)
        .fetch_all(connection)
        .await
        .with_context(|| sql.to_owned())?
        .iter()
        .map(object)
        .collect())
}

fn object(row: &AnyRow) -> Value {
    let cell = |index: usize| {
        let text = row.try_get::<String, _>(index).map(Value::from);
        text.or_else(|_| row.try_get::<i64, _>(index).map(Value::from))
            .or_else(|_| row.try_get::<bool, _>(index).map(Value::from))
            .or_else(|_| row.try_get::<f64, _>(index).map(Value::from))
            .or_else(|_| row.try_get::<Vec<u8>, _>(index).map(|bytes| hex::encode(bytes).into()))
            .unwrap_or_default()
    };
    Value::Object(
        row.columns().iter().map(|column| (column.name().into(), cell(column.ordinal()))).collect::<Map<_, _>>(),
    )
}
