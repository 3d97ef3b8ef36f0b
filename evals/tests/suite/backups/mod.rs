//! `backup`, `restore` and `rotate-key` as real processes, and the databases of past releases.

mod released;
mod restoring;
mod rotating;
mod taking;
mod whole;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use anyhow::{Result, bail, ensure};
use base64::{Engine as _, prelude::BASE64_STANDARD};
use evals::released::{BACKUP_FILE, RECORD_FILE, Record};
use evals::world::{Database, Storage};
use feedback_os::Settings;
use sha2::{Digest, Sha256};
use tempfile::TempDir;
use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::process::{Child, Command};

use crate::EVALS;

const OTHER_KEY: &str = "YS1zZWNvbmQtbWFkZS11cC1rZXktZm9yLXRlc3RzISE=";

/// A data folder and a database, as an operator has them.
struct Site {
    db: Database,
    /// `FEEDBACK_OS_SECRET_KEY`.
    key: Option<String>,
    dir: TempDir,
}

impl Site {
    async fn empty(storage: Storage, key: &str) -> Result<Self> {
        let dir = tempfile::tempdir()?;
        Ok(Self { db: Database::create(storage, dir.path()).await?, key: Some(key.to_owned()), dir })
    }

    /// Restored from the first release's backup.
    async fn populated() -> Result<(Self, Record)> {
        let (backup, record) = first_release()?;
        let site = Self::empty(Storage::from_environment(), &record.secret_key).await?;
        succeeds(site.command("restore").arg(backup)).await?;
        Ok((site, record))
    }

    fn path(&self, name: &str) -> PathBuf {
        self.dir.path().join(name)
    }

    fn command(&self, name: &str) -> Command {
        product(name, self.dir.path(), self.db.postgres_url(), self.key.as_deref())
    }

    fn settings(&self) -> Settings {
        Settings {
            listen: ([127, 0, 0, 1], 0).into(),
            database_url: self.db.postgres_url().map(Into::into),
            secret_key: self.key.as_deref().map(Into::into),
            rate_limits: false,
            ..Settings::in_dir(self.dir.path())
        }
    }

    fn files(&self) -> Result<Vec<String>> {
        std::fs::read_dir(self.dir.path())?.map(|file| Ok(file?.file_name().display().to_string())).collect()
    }

    /// Enough rows to keep a command busy, with no secret in them.
    async fn add_bulk(&self, rows: usize) -> Result<()> {
        let insert = format!(
            "INSERT INTO model_usage (account_id, day, tokens)
             WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {rows})
             SELECT id, -i, i FROM n, accounts WHERE tier = 'platform'"
        );
        self.db.rows(&insert, &[]).await.map(drop)
    }
}

fn product(name: &str, data_dir: &Path, database_url: Option<&str>, key: Option<&str>) -> Command {
    let mut command = Command::new(EVALS);
    command.args(["product", name]).env_clear().stdin(Stdio::null()).kill_on_drop(true);
    command.env("FEEDBACK_OS_DATA_DIR", data_dir).env("FEEDBACK_OS_LISTEN", "127.0.0.1:0");
    command.env("DATABASE_URL", database_url.unwrap_or_default());
    command.env("FEEDBACK_OS_SECRET_KEY", key.unwrap_or_default());
    command
}

fn record_of(folder: &Path) -> Result<Record> {
    Ok(serde_json::from_slice(&std::fs::read(folder.join(RECORD_FILE))?)?)
}

fn first_release() -> Result<(PathBuf, Record)> {
    let folder = evals::released::root().join("0.1.0");
    Ok((folder.join(BACKUP_FILE), record_of(&folder)?))
}

/// Gives stderr and then stdout.
async fn outcome(command: &mut Command) -> Result<(Option<i32>, String)> {
    let output = tokio::time::timeout(3 * evals::PATIENCE, command.output()).await??;
    Ok((output.status.code(), String::from_utf8([output.stderr, output.stdout].concat())?))
}

async fn succeeds(command: &mut Command) -> Result<String> {
    let (code, said) = outcome(command).await?;
    ensure!(code == Some(0), "it failed: {said}");
    Ok(said)
}

async fn refuses(command: &mut Command, cause: &str) -> Result<()> {
    let (code, said) = outcome(command).await?;
    ensure!(code == Some(1) && said.contains(cause), "expected “{cause}”, but it ended with {code:?}: {said}");
    Ok(())
}

/// Starts a command, and reads its progress until some of this stage is done.
async fn under_way(command: &mut Command, stage: &str) -> Result<Child> {
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn()?;
    let (mut lines, mut said) = (BufReader::new(child.stderr.take().unwrap()).lines(), String::new());
    while let Some(line) = tokio::time::timeout(3 * evals::PATIENCE, lines.next_line()).await?? {
        if line.starts_with(stage) && !line.contains(": 0 of ") {
            child.stderr = Some(lines.into_inner().into_inner());
            return Ok(child);
        }
        said += &(line + "\n");
    }
    bail!("it never came to “{stage}”: {said}")
}

/// `kill -9` in the middle of a stage.
async fn kill_during(command: &mut Command, stage: &str) -> Result<()> {
    let mut child = under_way(command, stage).await?;
    child.start_kill()?;
    ensure!(child.wait().await?.code().is_none(), "it ended before it could be killed");
    Ok(())
}

/// Every row, by table and in a fixed order.
async fn rows(db: &Database) -> Result<BTreeMap<String, Vec<String>>> {
    let mut tables = BTreeMap::<_, Vec<_>>::new();
    for (table, row) in db.dump().await? {
        tables.entry(table).or_default().push(row.to_string());
    }
    tables.values_mut().for_each(|rows| rows.sort());
    Ok(tables)
}

async fn assert_same_rows(one: &Database, other: &Database) -> Result<()> {
    let (one, other) = (rows(one).await?, rows(other).await?);
    assert_eq!(Vec::from_iter(one.keys()), Vec::from_iter(other.keys()));
    for (table, rows) in &one {
        assert!(*rows == other[table], "{table} differs");
    }
    Ok(())
}

/// As each ciphertext names it.
fn key_id(key: &str) -> Result<String> {
    let hash = Sha256::new().chain_update("feedback-os key id").chain_update(BASE64_STANDARD.decode(key.trim())?);
    Ok(hex::encode(&hash.finalize()[..4]))
}
