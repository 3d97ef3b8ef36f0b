use std::collections::BTreeSet;
use std::os::unix::fs::MetadataExt;

use anyhow::Result;
use evals::released::populated_world;
use evals::world::{Database, Storage, World, eventually};
use feedback_os::Settings;
use secrecy::ExposeSecret;
use sqlx::Connection;

use super::whole::assert_whole;
use super::{OTHER_KEY, Site, first_release, key_id, kill_during, product, refuses, rows, succeeds, under_way};

const NEW_KEY: &str = "FEEDBACK_OS_NEW_SECRET_KEY";
/// Has rows only while a message is being sent.
const FLEETING_TABLE: &str = "early_receipts";

/// Each `table.column` that holds something sealed with this key.
async fn sealed_with(db: &Database, key: &str) -> Result<BTreeSet<String>> {
    let (mark, mut places) = (format!("v1.{}.", key_id(key)?), BTreeSet::new());
    for (table, row) in db.dump().await? {
        let sealed = row.as_object().unwrap().iter().filter(|(_, cell)| cell.to_string().contains(&mark));
        places.extend(sealed.map(|(column, _)| format!("{table}.{column}")));
    }
    Ok(places)
}

/// A new table or sealed column fails this until the workload fills it, and then until rotation knows of it.
#[tokio::test]
async fn nothing_stays_under_the_old_key_and_everything_works_under_the_new() -> Result<()> {
    let (world, record) = populated_world(Storage::from_environment()).await?;
    let (db, old_key) = (&world.db, record.secret_key.as_str());
    let before = sealed_with(db, old_key).await?;
    let columns = match db.postgres_url() {
        Some(_) => {
            "SELECT table_name::text AS t, column_name::text AS c FROM information_schema.columns
             WHERE table_schema = 'public'"
        }
        None => {
            "SELECT t.name AS t, c.name AS c FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table'"
        }
    };
    for row in db.rows(columns, &[]).await? {
        let (table, column) = (row["t"].as_str().unwrap(), row["c"].as_str().unwrap());
        let may_be_empty = table == FLEETING_TABLE || table.starts_with("_sqlx") || table.starts_with("sqlite_");
        assert!(may_be_empty || record.rows.contains_key(table), "the workload leaves {table} empty");
        let place = format!("{table}.{column}");
        assert!(!column.contains("sealed") || before.contains(&place), "the workload seals nothing in {place}");
    }

    let command = |name, key| product(name, world.data_dir(), db.postgres_url(), Some(key));
    let said = succeeds(command("rotate-key", old_key).env(NEW_KEY, OTHER_KEY)).await?;
    for words in ["Encrypting rows: 0 of", "(100%)", "Set FEEDBACK_OS_SECRET_KEY", "Earlier backups need the old key"] {
        assert!(said.contains(words) && !said.contains(OTHER_KEY) && !said.contains(old_key), "{said}");
    }
    let old_mark = format!("v1.{}.", key_id(old_key)?);
    for (place, text) in db.contents().await? {
        assert!(!text.contains(&old_mark), "{place} still holds something under the old key");
    }
    assert!(sealed_with(db, OTHER_KEY).await?.is_superset(&before));

    refuses(&mut command("serve", old_key), "which rotate-key has replaced").await?;
    refuses(command("rotate-key", OTHER_KEY).env(NEW_KEY, old_key), "was in use before").await?;
    let again = succeeds(command("rotate-key", old_key).env(NEW_KEY, OTHER_KEY)).await?;
    assert!(again.contains("An earlier run moved"), "{again}");
    assert_whole(Settings { secret_key: Some(OTHER_KEY.into()), ..world.settings().clone() }, &record).await
}

/// Enough sealed rows to keep a rotation busy.
async fn add_secrets(site: &Site, count: usize) -> Result<()> {
    let app = feedback_os::open_app(&site.settings()).await?;
    let platform = site.db.text("SELECT id FROM accounts WHERE tier = 'platform'", &[]).await?;
    let sealed = app.vault().seal(&platform.as_str().into(), "name", "{}")?;
    app.close().await;
    let insert = format!(
        "INSERT INTO idempotency_keys (account_id, principal_id, name, fingerprint, sealed_output, expires_at)
         WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {count})
         SELECT $1, CAST(i AS TEXT), 'name', '', $2, 0 FROM n"
    );
    site.db.rows(&insert, &[&platform, &sealed]).await.map(drop)
}

#[tokio::test]
async fn a_key_file_survives_a_kill_at_each_step() -> Result<()> {
    let (mut site, record) = Site::populated().await?;
    let (file, next, first) = (site.path("secret.key"), site.path("secret.key.next"), site.key.take().unwrap());
    let retired = site.path(&format!("secret.key.{}.retired", key_id(&first)?));
    std::fs::write(&file, &first)?;
    add_secrets(&site, 2_000).await?;

    // Before the commit, nothing has changed.
    let before = rows(&site.db).await?;
    kill_during(&mut site.command("rotate-key"), "Encrypting rows").await?;
    feedback_os::open_app(&site.settings()).await?.close().await;
    assert!(rows(&site.db).await? == before && std::fs::read_to_string(&file)? == first);

    // A node that starts meanwhile waits, and seals with the new key.
    let mut rotation = under_way(&mut site.command("rotate-key"), "Encrypting rows").await?;
    let node = feedback_os::open_app(&site.settings()).await?;
    let second = std::fs::read_to_string(&file)?;
    assert!(second != first && node.vault().seal(&"any".into(), "field", "")?.contains(&key_id(&second)?));
    assert!(rotation.wait().await?.success());
    node.close().await;
    assert!(sealed_with(&site.db, &first).await?.is_empty() && !next.exists());
    site.db.rows("DELETE FROM idempotency_keys WHERE expires_at = 0", &[]).await?;

    // After it, the files are as a kill there leaves them: without the old key's copy, and then with it.
    for (finisher, has_copy) in [(&["rotate-key"][..], false), (&["admin", "--email", "eve@example.com"], true)] {
        std::fs::rename(&file, &next)?;
        std::fs::write(&file, &first)?;
        if !has_copy {
            std::fs::remove_file(&retired)?;
        }
        succeeds(site.command(finisher[0]).args(&finisher[1..])).await?;
        assert!(std::fs::read_to_string(&file)? == second && !next.exists());
        assert_eq!(std::fs::read_to_string(&retired)?.trim(), first);
        assert_eq!([file.metadata()?.mode() & 0o777, retired.metadata()?.mode() & 0o777], [0o600; 2]);
    }

    // A second rotation carries the first one's signing key on.
    let said = succeeds(site.command("rotate-key").env(NEW_KEY, OTHER_KEY)).await?;
    assert!(said.contains(&format!("secret.key.{}.retired", key_id(&second)?)) && !said.contains(OTHER_KEY), "{said}");
    assert_eq!(std::fs::read_to_string(&file)?.trim(), OTHER_KEY);
    let earlier = Site::empty(Storage::Sqlite, OTHER_KEY).await?;
    refuses(earlier.command("restore").arg(first_release()?.0), "a backup keeps the key").await?;
    assert_whole(site.settings(), &record).await
}

#[tokio::test]
async fn bad_keys_and_a_damaged_secret_change_nothing() -> Result<()> {
    let (mut site, record) = Site::populated().await?;
    site.db.rows("UPDATE second_factors SET sealed_secret = sealed_secret || 'AAAA'", &[]).await?;
    let before = rows(&site.db).await?;
    let old = record.secret_key.as_str();
    let cases = [
        (old, "", "set FEEDBACK_OS_NEW_SECRET_KEY"),
        (old, "too short", "FEEDBACK_OS_NEW_SECRET_KEY must be 32 bytes"),
        (old, old, "is the key in use"),
        ("AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=", OTHER_KEY, "wrong secret key"),
        ("", OTHER_KEY, "restore that file or set the key"),
        (old, OTHER_KEY, "second_factors.sealed_secret is damaged"),
    ];
    for (key, new_key, cause) in cases {
        site.key = Some(key.to_owned());
        refuses(site.command("rotate-key").env(NEW_KEY, new_key), cause).await?;
    }
    assert!(rows(&site.db).await? == before);
    Ok(())
}

fn rotate(world: &World) -> tokio::process::Command {
    let key = world.settings().secret_key.as_ref().map(ExposeSecret::expose_secret);
    let mut command = product("rotate-key", world.data_dir(), world.db.postgres_url(), key);
    command.env(NEW_KEY, OTHER_KEY);
    command
}

#[tokio::test]
async fn it_is_refused_while_a_node_runs() -> Result<()> {
    let mut world = World::guided().await?;
    refuses(&mut rotate(&world), "stop every node first").await?;
    world.agency("Northwind", &["stripe"]).await?.install(&world, "stripe").await?;
    world.stop_server().await;
    succeeds(&mut rotate(&world)).await.map(drop)
}

#[tokio::test]
#[ignore = "needs PostgreSQL: set FEEDBACK_OS_TEST_POSTGRES"]
async fn a_node_that_was_cut_off_meanwhile_never_writes_again() -> Result<()> {
    let mut world = World::start_on(Storage::postgres()?, None, |_, _| {}).await?;
    world.stop_server().await;
    // It runs no jobs, so it connects again only when it is asked to.
    let node = feedback_os::open_app(world.settings()).await?;
    let mut judge = world.db.connect().await?;
    let cut = "SELECT pg_terminate_backend(pid) FROM pg_locks
               WHERE locktype = 'advisory' AND database = (SELECT oid FROM pg_database WHERE datname = current_database())";
    eventually("the node's connections to end", async || {
        Ok(sqlx::query(cut).fetch_all(&mut judge).await?.is_empty().then_some(()))
    })
    .await?;
    judge.close().await?;
    succeeds(&mut rotate(&world)).await?;

    let before = rows(&world.db).await?;
    assert!(fos_core::identity::recover_admin(&node, "late@example.com").await.is_err());
    assert!(rows(&world.db).await? == before);
    Ok(())
}
