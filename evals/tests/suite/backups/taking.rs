use std::collections::BTreeSet;
use std::os::unix::fs::MetadataExt;

use anyhow::Result;
use evals::world::{Storage, World};
use secrecy::ExposeSecret;
use serde_json::json;

use super::{OTHER_KEY, Site, assert_same_rows, kill_during, product, refuses, succeeds, under_way};

#[tokio::test]
async fn a_backup_under_load_is_one_moment_and_holds_no_secret() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    agency.install(&world, "stripe").await?;
    agency.create_account("Before", &["stripe"]).await?;
    world.db.rows("CREATE TABLE of_another_tool (data BYTEA)", &[]).await?;
    let copy = Site::empty(Storage::from_environment(), world.settings().secret_key.as_ref().unwrap().expose_secret());
    let copy = copy.await?;
    let file = copy.path("backup");

    let mut backup = product("backup", world.data_dir(), world.db.postgres_url(), None);
    let load = async || -> Result<()> {
        loop {
            agency.call("createAccount", json!({ "name": "During", "entitlements": ["stripe"] })).await?;
        }
    };
    let said = tokio::select! {
        said = succeeds(backup.arg(&file)) => said?,
        failure = load() => return failure,
    };
    for words in
        ["Copying rows: 0 of", "(100%)", "The secret key is not in it", "Leaving out the table of_another_tool"]
    {
        assert!(said.contains(words), "{said}");
    }
    assert_eq!(file.metadata()?.mode() & 0o777, 0o600);
    let text = std::fs::read_to_string(&file)?;
    assert!(world.secrets().iter().all(|secret| !text.contains(secret)));
    refuses(&mut backup, "exists already").await?;
    assert!(std::fs::read_to_string(&file)? == text);

    // An account, its entitlement and its audit row commit together, in tables that are copied apart.
    succeeds(copy.command("restore").arg(&file)).await?;
    let mut counts = BTreeSet::new();
    for rows in ["accounts WHERE tier <> 'platform'", "entitlements", "audit WHERE action = 'createAccount'"] {
        counts.insert(copy.db.count(&format!("SELECT COUNT(*) FROM {rows}"), &[]).await?);
    }
    assert!(counts.len() == 1 && counts.first() >= Some(&2), "{counts:?}");
    Ok(())
}

#[tokio::test]
async fn an_interrupted_backup_leaves_nothing_under_its_name() -> Result<()> {
    let (site, _) = Site::populated().await?;
    site.add_bulk(40_000).await?;
    let left =
        || Ok::<_, anyhow::Error>(Vec::from_iter(site.files()?.into_iter().filter(|name| name.starts_with("copy"))));
    let mut backup = site.command("backup");
    backup.arg(site.path("copy"));

    let mut child = under_way(&mut backup, "Copying rows").await?;
    succeeds(tokio::process::Command::new("sh").args(["-c", &format!("kill {}", child.id().unwrap())])).await?;
    assert_eq!(child.wait().await?.code(), Some(1));
    assert_eq!(left()?, [""; 0]);

    kill_during(&mut backup, "Copying rows").await?;
    let [draft] = &left()?[..] else { panic!("{:?}", left()) };
    assert!(draft.ends_with(".partial"), "{draft}");
    refuses(site.command("restore").arg(site.path(draft)), "cannot restore").await
}

#[tokio::test]
async fn with_no_installation_or_nowhere_to_write_it_says_so() -> Result<()> {
    let site = Site::empty(Storage::from_environment(), OTHER_KEY).await?;
    refuses(site.command("backup").arg(site.path("copy")), "check FEEDBACK_OS_DATA_DIR and DATABASE_URL").await?;
    assert_eq!(site.files()?, [""; 0]);
    succeeds(site.command("admin").args(["--email", "ada@example.com"])).await?;
    refuses(site.command("backup").arg(site.path("no/such/folder")), "could not create").await?;
    site.db.rows("UPDATE _sqlx_migrations SET version = 9000 WHERE version = 17", &[]).await?;
    refuses(site.command("backup").arg(site.path("copy")), "newer release").await?;
    assert!(site.files()?.iter().all(|name| !name.starts_with("copy")));
    Ok(())
}

/// Row-level security binds the owner, so this is the role that could miss rows.
#[tokio::test]
#[ignore = "needs PostgreSQL: set FEEDBACK_OS_TEST_POSTGRES"]
async fn data_goes_to_postgresql_and_back_by_a_role_that_only_owns_the_schema() -> Result<()> {
    let (backup, record) = super::first_release()?;
    let first = Site::empty(Storage::Sqlite, &record.secret_key).await?;
    succeeds(first.command("restore").arg(&backup)).await?;

    let moved = Site::empty(Storage::postgres()?, &record.secret_key).await?;
    let role = format!("owner_{:08x}", rand::random::<u32>());
    for statement in ["DROP SCHEMA public CASCADE", "CREATE ROLE {} LOGIN", "CREATE SCHEMA public AUTHORIZATION {}"] {
        moved.db.rows(&statement.replace("{}", &role), &[]).await?;
    }
    let mut url: url::Url = moved.db.postgres_url().unwrap().parse()?;
    url.set_username(&role).unwrap();
    let as_owner = |name| product(name, moved.dir.path(), Some(url.as_str()), moved.key.as_deref());
    succeeds(as_owner("restore").arg(&backup)).await?;
    assert_same_rows(&first.db, &moved.db).await?;

    let fresh = World::start_on(Storage::postgres()?, None, |_, _| {}).await?;
    let constraints = "SELECT conname::text, pg_get_constraintdef(oid) AS rule, convalidated FROM pg_constraint
                       WHERE connamespace = 'public'::regnamespace ORDER BY 1, 2";
    assert_eq!(moved.db.rows(constraints, &[]).await?, fresh.db.rows(constraints, &[]).await?);

    succeeds(as_owner("rotate-key").env("FEEDBACK_OS_NEW_SECRET_KEY", OTHER_KEY)).await?;
    succeeds(as_owner("backup").arg(moved.path("copy"))).await?;
    let back = Site::empty(Storage::Sqlite, OTHER_KEY).await?;
    succeeds(back.command("restore").arg(moved.path("copy"))).await?;
    assert_same_rows(&moved.db, &back.db).await?;
    super::whole::assert_whole(back.settings(), &record).await
}
