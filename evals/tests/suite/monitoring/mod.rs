//! Metrics, the log, and clients that stall.

mod log;
mod metrics;
mod stalls;

use anyhow::{Context, Result};
use evals::world::{Api, Process, World, eventually};

const ANY_PORT: &str = "127.0.0.1:0";

/// The product as a process on the world's data, with metrics.
async fn process(world: &mut World, settings: &[(&str, &str)]) -> Result<(Process, Scraper)> {
    world.stop_server().await;
    let settings = [settings, &[("FEEDBACK_OS_METRICS_LISTEN", ANY_PORT)]].concat();
    let process = Process::start_with(world, crate::EVALS, &settings).await?;
    let url = process.printed().lines().find_map(|line| line.strip_prefix("Metrics at ")).context("no metrics")?;
    let scraper = Scraper { url: url.to_owned(), api: world.platform.clone() };
    Ok((process, scraper))
}

struct Scraper {
    url: String,
    api: Api,
}

impl Scraper {
    async fn text(&self) -> Result<String> {
        Ok(self.api.http().get(&self.url).send().await?.error_for_status()?.text().await?)
    }

    /// A series that has not begun is at zero.
    async fn value(&self, series: &str) -> Result<f64> {
        let (text, start) = (self.text().await?, format!("feedback_os_{series} "));
        Ok(text.lines().find_map(|line| line.strip_prefix(&start)).unwrap_or("0").parse()?)
    }

    async fn reaches(&self, series: &str, value: u32) -> Result<()> {
        let is_there = async || Ok((self.value(series).await? == f64::from(value)).then_some(()));
        let outcome = eventually(&format!("{series} to be {value}"), is_there).await;
        outcome.context(self.text().await?)
    }
}
