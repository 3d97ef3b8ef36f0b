//! The databases of past releases in `evals/released/`, which every later release must open whole.

mod front_desk;
mod inbox;
mod record;
mod selling;
mod setup;
mod workload;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use fos_core::{Site, storage::SQLITE_FILE};

pub use self::record::{Read, Record, without_ports};
pub use self::workload::{populated_world, totp_code};
use crate::world::Storage;

pub const BACKUP_FILE: &str = "backup.jsonl";
pub const RECORD_FILE: &str = "record.json";

#[derive(clap::Args)]
pub struct Options {
    /// Write over this version's folder. Never do so once the version is released
    #[arg(long)]
    replace: bool,
}

/// Holds one folder for each release.
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("released")
}

pub async fn run(options: Options) -> Result<()> {
    let folder = root().join(env!("CARGO_PKG_VERSION"));
    ensure!(
        options.replace || !folder.exists(),
        "{} exists; raise the version, or pass --replace if this one is not released yet",
        folder.display()
    );
    let (world, record) = populated_world(Storage::Sqlite).await?;
    std::fs::create_dir_all(root())?;
    let draft = tempfile::tempdir_in(root())?;
    let site = Site { data_dir: world.data_dir(), database_url: None, secret_key: None };
    fos_core::backup::take(site, &draft.path().join(BACKUP_FILE), &|_| {}).await?;
    world.db.rows("PRAGMA wal_checkpoint(TRUNCATE)", &[]).await?;
    std::fs::copy(world.data_dir().join(SQLITE_FILE), draft.path().join(SQLITE_FILE))?;
    std::fs::write(draft.path().join(RECORD_FILE), serde_json::to_string_pretty(&record)? + "\n")?;

    std::fs::create_dir_all(&folder)?;
    for name in [SQLITE_FILE, BACKUP_FILE, RECORD_FILE] {
        std::fs::rename(draft.path().join(name), folder.join(name))?;
    }
    println!(
        "Wrote {} rows of {} tables to {}",
        record.rows.values().sum::<usize>(),
        record.rows.len(),
        folder.display()
    );
    Ok(())
}
