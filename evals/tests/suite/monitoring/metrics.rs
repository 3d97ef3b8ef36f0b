use std::collections::BTreeSet;

use anyhow::Result;
use evals::model::{Fault, Scripted};
use evals::world::World;
use fos_catalog::model::Wire;
use reqwest::Method;
use serde_json::json;

use super::{Scraper, process};

#[tokio::test]
async fn metrics_count_what_happened_and_hold_nothing_of_an_account() -> Result<()> {
    let mut world = World::with_model(Wire::Anthropic).await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    let (process, scraper) = process(&mut world, &[("RUST_LOG", "warn")]).await?;
    let agency = agency.at(&process.url);
    agency.install(&world, "stripe").await?;
    assert_eq!(agency.send("installModule", json!({})).await?.status, 422);
    world.model()?.play([
        Scripted::fault(Fault::Overloaded),
        Scripted::call("listAgents", json!({})),
        Scripted::text("None yet."),
    ]);
    let mut chat = agency.chat().await?;
    chat.say("Which agents do I have?").await?;

    let api = r#"method="POST",route="/api/v1/actions/{name}""#;
    for (series, value) in [
        (format!(r#"http_requests_total{{{api},status="200"}}"#).as_str(), 1),
        (&format!(r#"http_requests_total{{{api},status="422"}}"#), 1),
        (&format!("http_request_duration_seconds_count{{{api}}}"), 2),
        (r#"actions_total{action="installModule",outcome="ok"}"#, 1),
        (r#"actions_total{action="installModule",outcome="refused"}"#, 1),
        (r#"turns_total{outcome="ok"}"#, 1),
        (r#"job_runs_total{kind="turn",outcome="ok"}"#, 1),
        (r#"model_calls_total{caller="concierge",outcome="ok"}"#, 2),
        (r#"model_calls_total{caller="concierge",outcome="failed"}"#, 1),
        (r#"open_sockets{kind="chat"}"#, 1),
        (r#"queue_jobs{kind="recheck",state="scheduled"}"#, 1),
        (concat!(r#"build_info{version=""#, env!("CARGO_PKG_VERSION"), r#""}"#), 1),
        ("database_up", 1),
    ] {
        scraper.reaches(series, value).await?;
    }
    let charged = world.db.count("SELECT tokens FROM model_usage", &[]).await?;
    scraper.reaches(r#"model_tokens_total{caller="concierge"}"#, charged.try_into()?).await?;
    drop(chat);
    scraper.reaches(r#"open_sockets{kind="chat"}"#, 0).await?;

    let text = scraper.text().await?;
    assert!(["Northwind", "acc_", "usr_", "cnv_", "stripe"].iter().all(|word| !text.contains(word)), "{text}");
    assert_eq!(agency.http().get(format!("{}/metrics", process.url)).send().await?.status(), 404);
    Ok(())
}

async fn served() -> Result<(World, feedback_os::Server, Scraper)> {
    let mut world = World::start(None, |settings| settings.metrics_listen = super::ANY_PORT.parse().ok()).await?;
    world.stop_server().await;
    let server = world.second_node().await?;
    let scraper = Scraper { url: server.metrics_url().unwrap(), api: world.platform.at(&server.url()) };
    Ok((world, server, scraper))
}

#[tokio::test]
async fn made_up_paths_methods_and_actions_add_no_series() -> Result<()> {
    let (_world, server, scraper) = served().await?;
    let mut seen = Vec::new();
    for word in ["ALPHA", "BRAVO"] {
        for (method, path) in [("GET", "/"), ("GET", "/hooks/"), ("POST", "/api/v1/actions/"), (word, "/healthz?")] {
            let request =
                scraper.api.http().request(method.parse::<Method>()?, format!("{}{path}{word}", server.url()));
            request.bearer_auth(&scraper.api.token).send().await?;
        }
        let text = scraper.text().await?;
        let lines = text.lines().filter(|line| line.contains("_http_") || line.contains("_actions_"));
        seen.push(lines.map(|line| line.rsplit_once(' ').unwrap().0.to_owned()).collect::<BTreeSet<_>>());
    }
    assert_eq!(seen[0], seen[1]);
    scraper.reaches(r#"http_requests_total{method="GET",route="unmatched",status="404"}"#, 2).await?;
    scraper.reaches(r#"http_requests_total{method="other",route="/healthz",status="405"}"#, 2).await
}

#[tokio::test]
async fn the_queue_shows_a_job_that_no_node_takes() -> Result<()> {
    let (world, server, scraper) = served().await?;
    let now = server.app().now().millis();
    for (position, due) in [(1, now - 600_000), (2, now - 900_000)] {
        let insert = format!(
            "INSERT INTO jobs (id, account_id, kind, lane, position, sealed_payload, attempt, run_at)
             VALUES ('job_{position}', $1, 'orphan', 'orphans', {position}, '', 0, {due})"
        );
        world.db.rows(&insert, &[&world.platform.account_id]).await?;
    }
    scraper.reaches(r#"queue_jobs{kind="orphan",state="due"}"#, 1).await?;
    scraper.reaches(r#"queue_jobs{kind="orphan",state="behind"}"#, 1).await?;
    let age = scraper.value(r#"queue_oldest_due_seconds{kind="orphan"}"#).await?;
    assert!((600.0..900.0).contains(&age), "{age}");

    server.app().close().await;
    scraper.reaches("database_up", 0).await
}
