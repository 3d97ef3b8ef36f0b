//! Moving the database to a new key. One transaction seals everything anew and records the new key's id, so the
//! database is always wholly under one key, and that key is on the disk or in the operator's hands before the commit.

use std::path::PathBuf;

use anyhow::{Context, bail, ensure};
use fos_migrations::Dialect;
use secrecy::{ExposeSecret, SecretString};
use sqlx::{AnyConnection, Connection, Executor};

use super::key::{self, KEY_SETTING, Key};
use super::key_file::KeyFile;
use super::{KEY_FACT, RETIRED_FACT, SIGNING_FACT, sealed};
use crate::Site;
use crate::progress::Report;
use crate::storage::session::{Session, fact};

const NEW_KEY_SETTING: &str = "FEEDBACK_OS_NEW_SECRET_KEY";

pub struct Rotation {
    pub old_key_id: String,
    pub new_key_id: String,
    /// `None` if an earlier run had done that part.
    pub rows: Option<u64>,
    /// Where the new key and the old one now are, unless the key is a setting.
    pub files: Option<(PathBuf, PathBuf)>,
}

/// With a key file, `wanted` may be left out for a random key.
pub async fn rotate(site: Site<'_>, wanted: Option<&SecretString>, report: Report<'_>) -> anyhow::Result<Rotation> {
    let wanted = wanted.map(|text| Key::decode(text.expose_secret(), NEW_KEY_SETTING)).transpose()?;
    let (file, is_in_file) = (KeyFile::in_dir(site.data_dir), site.secret_key.is_none());
    ensure!(
        is_in_file || wanted.is_some(),
        "the key is in {KEY_SETTING}, so set {NEW_KEY_SETTING} to its successor, from `openssl rand -base64 32`, and \
         keep a copy of that first"
    );
    let mut session = Session::of_installation(site).await?;
    session.exclude_nodes(site).await?;
    let key_id = fact(&mut session.connection, KEY_FACT).await?.context("no server has started on this database")?;
    let retired = fact(&mut session.connection, RETIRED_FACT).await?.unwrap_or_default();

    let was_interrupted = is_in_file && file.catch_up(&key_id)?;
    let is_done = wanted.as_ref().map_or(was_interrupted, |wanted| wanted.id() == key_id);
    let current = Key::find(site.secret_key, &file)?.with_context(|| key::missing(&key_id, &file))?;
    let (old_key_id, new_key_id, rows) = if is_done {
        if is_in_file {
            current.check(&key_id, &retired)?;
        }
        let previous = retired.split_whitespace().last();
        (previous.with_context(|| format!("{NEW_KEY_SETTING} is the key in use"))?.to_owned(), key_id, None)
    } else {
        current.check(&key_id, &retired)?;
        let next = wanted.unwrap_or_else(Key::random);
        if retired.split(' ').any(|old| old == next.id()) {
            bail!("{NEW_KEY_SETTING} holds key {}, which was in use before; make a new one", next.id());
        }
        session.migrate().await?;
        if is_in_file {
            file.prepare(&next)?;
        }
        let rows = change_key(&mut session.connection, &current, &next, &retired, report).await?;
        if is_in_file {
            file.catch_up(&next.id())?;
        }
        (key_id, next.id(), Some(rows))
    };

    if session.dialect == Dialect::Sqlite {
        report("Rewriting the file, so that its free pages keep nothing under the old key");
        if let Err(error) = session.connection.execute("VACUUM; PRAGMA wal_checkpoint(TRUNCATE)").await {
            report(&format!("The key is changed, but the file was not rewritten: {error}"));
        }
    }
    session.close().await;
    let files = is_in_file.then(|| (file.path.clone(), file.retired_path(&old_key_id)));
    Ok(Rotation { old_key_id, new_key_id, rows, files })
}

async fn change_key(
    connection: &mut AnyConnection,
    current: &Key,
    next: &Key,
    retired: &str,
    report: Report<'_>,
) -> anyhow::Result<u64> {
    let mut tx = connection.begin().await?;
    let (old, new) = (current.vault().with_sealed_signing_key(fact(&mut tx, SIGNING_FACT).await?)?, next.vault());
    let rows = sealed::reseal_all(&mut tx, &old, &new, report).await.context("the key was not changed")?;
    let facts = [
        (KEY_FACT, next.id()),
        (SIGNING_FACT, old.signing_key_sealed_by(&new)?),
        (RETIRED_FACT, format!("{retired} {}", current.id()).trim().to_owned()),
    ];
    for (name, value) in facts {
        let upsert =
            "INSERT INTO server_facts (name, value) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = $2";
        sqlx::query(upsert).bind(name).bind(value).execute(&mut *tx).await?;
    }
    tx.commit().await.context("the change may or may not have been committed; run rotate-key again to finish it")?;
    Ok(rows)
}
