use anyhow::{Context, Result};
use evals::model::{Fault, Scripted};
use evals::scenario::leaks;
use evals::world::{ADMIN_EMAIL, Pages, World, assert_fits, fits};
use fos_catalog::model::Wire;
use serde_json::{Value, json};
use url::Url;

use super::process;

fn parse(log: &str) -> Result<Vec<Value>> {
    log.lines().map(|line| serde_json::from_str(line).with_context(|| format!("not JSON: {line}"))).collect()
}

#[tokio::test]
async fn every_line_is_json_with_its_requests_or_jobs_id_and_none_holds_a_secret() -> Result<()> {
    let mut world = World::with_model(Wire::Anthropic).await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    let link = Url::parse(&fos_core::identity::recover_admin(world.app()?, ADMIN_EMAIL).await?.sign_in_url)?;
    let settings = [("FEEDBACK_OS_LOG_FORMAT", "json"), ("RUST_LOG", "trace,sqlx=info")];
    let (mut process, _) = process(&mut world, &settings).await?;
    let agency = agency.at(&process.url);

    let mut pages = Pages::new(&process.url)?;
    pages.follow_sign_in_link(link.path()).await?;
    assert_eq!(pages.get("/no/such/in-the-path?key=in-the-query").await?.status, 404);
    let install = json!({ "slug": "stripe", "values": world.good_values("stripe") });
    agency.request("installModule").header("x-request-id", "from-proxy.1").json(&install).send().await?;
    world.model()?.play([Scripted::fault(Fault::Refusal)]);
    agency.chat().await?.say("a private remark").await?;

    world.db.rows("ALTER TABLE audit RENAME TO lost", &[]).await?;
    let response = agency.request("listAudit").send().await?;
    let id = response.headers()["x-request-id"].to_str()?.to_owned();
    assert_fits(&response.json().await?, json!({ "status": 500, "requestId": id, "detail": format!("*{id}*") }));
    process.terminate().await?;
    process.ended().await?;

    let log = process.log()?;
    let lines = parse(&log)?;
    let like = |pattern: Value| lines.iter().filter(|line| fits(line, &pattern)).collect::<Vec<_>>();
    let (proxied, failed) = (json!({ "request_id": "from-proxy.1" }), json!({ "request_id": id }));
    for once in [
        json!({ "span": proxied, "method": "POST", "route": "/api/v1/actions/{name}", "status": 200 }),
        json!({ "span": proxied, "action": "installModule", "outcome": "ok" }),
        json!({ "span": failed, "status": 500 }),
        json!({ "span": failed, "level": "ERROR", "message": "a request failed", "error": "*audit*" }),
        json!({ "route": "unmatched", "status": 404 }),
    ] {
        assert_eq!(like(once.clone()).len(), 1, "{once}\n{log}");
    }
    assert!(!like(json!({ "span": proxied, "message": "provider replied" })).is_empty(), "{log}");
    let turn = like(json!({ "conversation": "*cnv_*", "span": { "kind": "turn", "job_id": "*job_*" } }))[0];
    assert_eq!(like(json!({ "message": "a model call failed", "span": turn["span"] })).len(), 1, "{log}");

    let mut secrets = world.secrets();
    let link = link.path().rsplit('/').next().unwrap();
    secrets.extend([link, &agency.token, "in-the-path", "in-the-query", "a private remark"].map(str::to_owned));
    assert_eq!(leaks(&secrets, &[("the log".to_owned(), log.clone())]), [""; 0]);
    Ok(())
}

#[tokio::test]
async fn every_response_has_an_id_and_an_odd_one_is_replaced() -> Result<()> {
    let world = World::guided().await?;
    for (path, sent, is_kept) in [
        ("/healthz", "4bf92f35-77b3-4da6", true),
        ("/nowhere", "a", true),
        ("/api/v1/chat", "two words", false),
        ("/sign-in", "\"}{", false),
        ("/healthz", &"x".repeat(65), false),
        ("/healthz", "", false),
    ] {
        let response = world.platform.http().get(format!("{}{path}", world.url())).header("x-request-id", sent);
        let id = response.send().await?.headers()["x-request-id"].to_str()?.to_owned();
        assert!(if is_kept { id == sent } else { id.starts_with("req_") }, "{sent}: {id}");
    }
    Ok(())
}

#[tokio::test]
async fn a_start_that_fails_says_why_in_the_logs_format() -> Result<()> {
    let dir = tempfile::tempdir()?;
    let refusal = async |flags: &[&str]| {
        let mut command = tokio::process::Command::new(crate::EVALS);
        command.args(["product", "--listen", super::ANY_PORT]).args(flags).env_clear().current_dir(&dir);
        let output = tokio::time::timeout(evals::PATIENCE, command.kill_on_drop(true).output()).await??;
        assert!(!output.status.success());
        anyhow::Ok(String::from_utf8(output.stderr)?)
    };
    let lines = parse(&refusal(&["--log-format", "json", "--client-timeout", "0"]).await?)?;
    assert_fits(&json!(lines), json!([{ "level": "ERROR", "message": "*FEEDBACK_OS_CLIENT_TIMEOUT*" }]));
    assert!(refusal(&["--log-format", "xml"]).await?.contains("expected text or json"));
    Ok(())
}
