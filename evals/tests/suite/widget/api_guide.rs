//! Runs the API guide's own code blocks.

use anyhow::Result;
use evals::{PATIENCE, world::World};
use secrecy::ExposeSecret;
use tokio::process::Command;

use crate::EVALS;

fn blocks(guide: &str, language: &str) -> String {
    guide.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

#[tokio::test]
async fn the_guide_prints_what_it_shows() -> Result<()> {
    let guide = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/integrate/api-guide.md"))?;
    let world = World::guided().await?;
    let script = format!("feedback-os() {{ \"$EVALS\" product \"$@\"; }}\n{}", blocks(&guide, "sh"));

    let mut bash = Command::new("bash");
    bash.args(["-euo", "pipefail", "-c", &script]).kill_on_drop(true).env_clear();
    bash.env("PATH", std::env::var("PATH")?).env("HOME", world.data_dir()).env("EVALS", EVALS);
    bash.env("FEEDBACK_OS_PUBLIC_URL", world.url()).env("FEEDBACK_OS_DATA_DIR", world.data_dir());
    bash.env("FEEDBACK_OS_SECRET_KEY", world.settings().secret_key.as_ref().unwrap().expose_secret());
    bash.envs(world.db.postgres_url().map(|url| ("DATABASE_URL", url)));
    bash.env("CLAUDE_KEY", world.good_values("anthropic")["apiKey"].as_str().unwrap());
    let output = tokio::time::timeout(PATIENCE, bash.output()).await??;

    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(String::from_utf8(output.stdout)?, blocks(&guide, "json"));
    assert_eq!(world.db.count("SELECT COUNT(*) FROM embed_users", &[]).await?, 1);
    Ok(())
}
