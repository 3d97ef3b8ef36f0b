use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use crate::world::Person;

/// Fills connection pools and caches. Not counted.
pub const WARM_UP: u32 = 5;

/// Times requests, and prints them as a Markdown table.
pub struct Timer {
    runs: u32,
    /// Each request's times, shortest first.
    rows: Vec<(String, Vec<Duration>)>,
}

impl Timer {
    pub(super) fn new(runs: u32) -> Timer {
        Timer { runs, rows: Vec::new() }
    }

    /// `request` must check its reply, or an error page could pass for a quick one.
    pub async fn time(&mut self, label: &str, mut request: impl AsyncFnMut() -> Result<()>) -> Result<()> {
        let mut times = Vec::new();
        for run in 0..self.runs.saturating_add(WARM_UP) {
            let start = Instant::now();
            request().await.with_context(|| label.to_owned())?;
            times.extend((run >= WARM_UP).then(|| start.elapsed()));
        }
        times.sort();
        self.rows.push((label.to_owned(), times));
        Ok(())
    }

    /// Each page is a label, what follows `root` under the person's home, and words that it must show.
    pub async fn visit(
        &mut self,
        who: &str,
        person: &mut Person,
        root: &str,
        pages: &[(&str, &str, &str)],
    ) -> Result<()> {
        for (label, rest, words) in pages {
            let path = format!("/a/{}/{root}{rest}", person.api.account_id);
            let request = async || {
                let page = person.pages.get(&path).await?;
                ensure!(
                    page.status == 200 && page.html.contains(words),
                    "{path} gave {} without {words:?}",
                    page.status
                );
                Ok(())
            };
            self.time(&format!("{who}: {label}"), request).await?;
        }
        Ok(())
    }
}

/// By nearest rank, in milliseconds.
pub fn percentile(sorted: &[Duration], percent: usize) -> f64 {
    sorted[(sorted.len() * percent).div_ceil(100) - 1].as_secs_f64() * 1000.0
}

impl std::fmt::Display for Timer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let width = self.rows.iter().map(|(label, _)| label.len()).max().unwrap_or_default();
        writeln!(f, "| {:width$} | Median ms |  p99 ms |", "Request")?;
        writeln!(f, "|-{:-<width$}-|----------:|--------:|", "")?;
        self.rows.iter().try_for_each(|(label, times)| {
            writeln!(f, "| {label:width$} | {:9.1} | {:7.1} |", percentile(times, 50), percentile(times, 99))
        })
    }
}
