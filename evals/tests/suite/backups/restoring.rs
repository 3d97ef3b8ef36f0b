use anyhow::Result;
use evals::world::Storage;
use sha2::{Digest, Sha256};

use super::{OTHER_KEY, Site, assert_same_rows, first_release, kill_during, refuses, rows, succeeds};

/// With a checksum that holds.
fn signed(body: &str) -> String {
    format!("{body}{{\"sha256\":\"{}\"}}\n", hex::encode(Sha256::digest(body)))
}

#[tokio::test]
async fn a_bad_file_or_key_is_refused_before_anything_is_made() -> Result<()> {
    let (backup, record) = first_release()?;
    let good = std::fs::read_to_string(&backup)?;
    let body = &good[..good.rfind("{\"sha256\"").unwrap()];
    let (mut site, elsewhere) =
        (Site::empty(Storage::from_environment(), &record.secret_key).await?, tempfile::tempdir()?);
    let cases = [
        (Vec::new(), "it is empty"),
        (b"SQLite format 3\0\xff\xfe".repeat(9), "not a file that `feedback-os backup` wrote"),
        (good.as_bytes()[..good.len() / 2].to_vec(), "cut short"),
        (body.into(), "cut short"),
        (good.replacen("Northwind", "Northwine", 1).into(), "checksum does not match"),
        (good.repeat(2).into(), "something follows its checksum"),
        (good.replacen("backup 1", "backup 2", 1).into(), "newer release (format 2)"),
        (
            signed(&body.replacen("\"schemaVersion\":", "\"schemaVersion\":90", 1)).into(),
            "newer release (0.1.0, schema",
        ),
    ];
    let file = elsewhere.path().join("backup");
    refuses(site.command("restore").arg(&file), "No such file").await?;
    for (bytes, cause) in cases {
        std::fs::write(&file, bytes)?;
        refuses(site.command("restore").arg(&file), cause).await?;
    }
    for (key, cause) in [(Some(OTHER_KEY), "wrong secret key"), (None, "it needs secret key")] {
        site.key = key.map(Into::into);
        refuses(site.command("restore").arg(&backup), cause).await?;
    }
    assert_eq!(site.files()?, [""; 0]);
    if site.db.postgres_url().is_some() {
        assert_eq!(site.db.count("SELECT COUNT(*) FROM pg_tables WHERE schemaname = 'public'", &[]).await?, 0);
    }
    Ok(())
}

#[tokio::test]
async fn a_database_that_holds_data_is_left_as_it_is() -> Result<()> {
    let (backup, record) = first_release()?;
    let site = Site::empty(Storage::from_environment(), &record.secret_key).await?;
    succeeds(site.command("admin").args(["--email", "ada@example.com"])).await?;
    let before = rows(&site.db).await?;
    refuses(site.command("restore").arg(&backup), "already holds data").await?;
    assert_eq!(rows(&site.db).await?, before);
    succeeds(site.command("admin").args(["--email", "ada@example.com"])).await.map(drop)
}

#[tokio::test]
async fn a_killed_restore_is_not_served_and_can_be_run_again() -> Result<()> {
    let (source, record) = Site::populated().await?;
    source.add_bulk(20_000).await?;
    let backup = source.path("backup");
    succeeds(source.command("backup").arg(&backup)).await?;

    let site = Site::empty(Storage::from_environment(), &record.secret_key).await?;
    kill_during(site.command("restore").arg(&backup), "Loading rows").await?;
    refuses(&mut site.command("serve"), "run `feedback-os restore FILE` again").await?;
    assert!(rows(&site.db).await?.is_empty());
    succeeds(site.command("restore").arg(&backup)).await?;
    assert_same_rows(&source.db, &site.db).await
}

#[tokio::test]
async fn a_backup_of_an_older_schema_is_loaded_there_and_migrated_on() -> Result<()> {
    let (_, record) = first_release()?;
    let site = Site::empty(Storage::from_environment(), &record.secret_key).await?;
    let key_id = super::key_id(&record.secret_key)?;
    let body = |parent: &str| {
        let lines = [
            "feedback-os backup 1",
            &format!(
                r#"{{"release":"0.0.1","schemaVersion":1,"keyId":"{key_id}","takenAt":"2026-01-01T00:00:00Z","rows":2}}"#
            ),
            r#"{"table":"accounts","columns":["id","parent_id","tier","name","name_key","status","external_id","created_at"]}"#,
            // A child before its parent.
            &format!(r#"["acc_2","{parent}","agency","Old","old","active",null,2]"#),
            r#"["acc_1",null,"platform","Platform","platform","active",null,1]"#,
        ];
        signed(&(lines.join("\n") + "\n"))
    };
    let backup = site.path("backup");
    std::fs::write(&backup, body("acc_gone"))?;
    refuses(site.command("restore").arg(&backup), "the database holds none of it").await?;

    std::fs::write(&backup, body("acc_1"))?;
    succeeds(site.command("restore").arg(&backup)).await?;
    assert_eq!(site.db.text("SELECT name FROM accounts WHERE parent_id = 'acc_1'", &[]).await?, "Old");
    assert_eq!(site.db.count("SELECT COUNT(*) FROM assistant_threads", &[]).await?, 0);
    Ok(())
}
