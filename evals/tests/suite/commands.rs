//! The `feedback-os` command, as an operator runs it.

use std::{path::Path, process::Stdio};

use anyhow::{Context, Result};
use evals::world::{Api, Pages};
use serde_json::{Value, json};
use tokio::{
    io::{AsyncBufReadExt, BufReader},
    process::{Child, Command},
};

use crate::EVALS;

fn product(data_dir: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(EVALS);
    command.arg("product").args(arguments).env_clear().kill_on_drop(true);
    command.env("FEEDBACK_OS_DATA_DIR", data_dir).env("FEEDBACK_OS_LISTEN", "127.0.0.1:0");
    command
}

/// Serves, and returns the first URL printed that holds `marker`.
async fn serve(data_dir: &Path, marker: &str) -> Result<(Child, url::Url)> {
    let mut child = product(data_dir, &[]).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    loop {
        let line = tokio::time::timeout(evals::PATIENCE, lines.next_line()).await??.context("the server stopped")?;
        if let Some(url) = line.split_whitespace().find(|word| word.contains(marker)) {
            return Ok((child, url.parse()?));
        }
    }
}

#[tokio::test]
async fn with_no_settings_a_link_makes_the_first_admin_once() -> Result<()> {
    let dir = tempfile::tempdir()?;
    let (_server, link) = serve(dir.path(), "/first-admin/").await?;
    let mut browser = Pages::new(&link.origin().ascii_serialization())?;
    assert_eq!(browser.get("/healthz").await?.status, 200);

    let page = browser.get(link.as_str()).await?;
    let fields = |password| [("name", "Ada"), ("email", "ada@example.com"), ("password", password)];
    let refused = browser.submit(&page, "Create admin", &fields("short")).await?;
    assert!(refused.status == 422 && refused.html.contains("ada@example.com"));
    let home = browser.submit(&refused, "Create admin", &fields("long enough now")).await?;
    assert!(home.url.path().ends_with("/chat"), "{}", home.url);
    assert_eq!(browser.get(link.as_str()).await?.status, 404);
    Ok(())
}

#[tokio::test]
async fn admin_works_before_the_first_start() -> Result<()> {
    let dir = tempfile::tempdir()?;
    let printed = product(dir.path(), &["admin", "--email", "Ada@Example.com"]).output().await?;
    let access: Value = serde_json::from_slice(&printed.stdout)?;
    assert!(access["signInUrl"].as_str().unwrap().contains("/sign-in/"));
    #[cfg(unix)]
    for file in ["secret.key", "feedback-os.db"] {
        assert_eq!(std::os::unix::fs::MetadataExt::mode(&dir.path().join(file).metadata()?) & 0o777, 0o600, "{file}");
    }

    let (_server, url) = serve(dir.path(), "http://").await?;
    let api = Api::new(&url.origin().ascii_serialization(), access["token"].as_str().unwrap(), "")?;
    assert_eq!(api.call("listAccounts", json!({})).await?["accounts"][0]["tier"], "platform");
    Ok(())
}

#[tokio::test]
async fn a_wrong_key_a_missing_one_and_bad_settings_are_refused_by_name() -> Result<()> {
    let dir = tempfile::tempdir()?;
    assert!(product(dir.path(), &["admin", "--email", "ada@example.com"]).output().await?.status.success());
    std::fs::remove_file(dir.path().join("secret.key"))?;
    let cases = [
        ("FEEDBACK_OS_SECRET_KEY", "", "restore that file"),
        ("FEEDBACK_OS_SECRET_KEY", "AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=", "wrong secret key"),
        ("FEEDBACK_OS_SECRET_KEY", "too short", "32 bytes"),
        ("FEEDBACK_OS_LLM_PROVIDER", "anthropic", "needs FEEDBACK_OS_LLM_API_KEY"),
        ("FEEDBACK_OS_PUBLIC_URL", "example.com", "FEEDBACK_OS_PUBLIC_URL"),
        ("DATABASE_URL", "mysql://localhost", "postgres://"),
    ];
    for (name, value, cause) in cases {
        let output = product(dir.path(), &["serve"]).env(name, value).output().await?;
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && said.contains(cause), "{name}={value}: {said}");
    }
    Ok(())
}
