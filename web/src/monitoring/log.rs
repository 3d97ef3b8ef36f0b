//! The process's log, on stderr.

use std::io::{IsTerminal, Write};

use tracing::Level;
use tracing_appender::non_blocking::{NonBlockingBuilder, WorkerGuard};
use tracing_subscriber::filter::{EnvFilter, filter_fn};
use tracing_subscriber::prelude::*;

/// Past this, lines are dropped: a log that nobody reads must neither stop the server nor grow it.
const MOST_LINES_WAITING: usize = 16_384;
/// They see raw requests and would print secrets, so they never log below a warning, whatever `RUST_LOG` says.
const RAW: [&str; 9] =
    ["tungstenite", "tokio_tungstenite", "hyper", "hyper_util", "h2", "reqwest", "rustls", "lettre", "rig"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
}

/// Dropping it writes out the lines that still wait.
pub struct Log {
    format: Format,
    writer: WorkerGuard,
}

impl Log {
    pub fn start(format: Format) -> Self {
        let wanted = std::env::var("RUST_LOG").ok().filter(|wanted| !wanted.trim().is_empty());
        // A later default level replaces the first, which serves a `RUST_LOG` that names only targets.
        let wanted = wanted.unwrap_or_else(|| "info".to_owned());
        let filter = EnvFilter::new(format!("warn,{wanted},sqlx::postgres::notice=warn,fatal=error"));
        let muted =
            filter_fn(|line| *line.level() <= Level::WARN || !RAW.iter().any(|raw| line.target().starts_with(raw)));
        let (lines, writer) =
            NonBlockingBuilder::default().buffered_lines_limit(MOST_LINES_WAITING).finish(std::io::stderr());
        let logger = tracing_subscriber::fmt().with_env_filter(filter).with_writer(lines);
        // A program that embeds this one may have its own logger.
        match format {
            Format::Text => drop(logger.with_ansi(std::io::stderr().is_terminal()).finish().with(muted).try_init()),
            Format::Json => {
                if logger.json().flatten_event(true).with_span_list(false).finish().with(muted).try_init().is_ok() {
                    std::panic::set_hook(Box::new(|panic| tracing::error!(target: "fatal", "{panic}")));
                }
            }
        }
        Self { format, writer }
    }

    /// Says why the command failed, as the log's last line.
    pub fn end_with(self, error: &anyhow::Error) {
        if self.format == Format::Json {
            tracing::error!(target: "fatal", "{error:#}");
        } else {
            drop(self.writer);
            writeln!(std::io::stderr(), "error: {error:#}").ok();
        }
    }
}
