//! `cargo run -p evals`: the scenarios, the demo or the benchmarks.

use std::{ffi::OsString, process::ExitCode};

use anyhow::Result;
use clap::{Parser, Subcommand};
use evals::{bench, command, demo, faults, released, requests};

/// The product's own, since the benchmarks run this binary as the product.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Replays the scenarios against the real server, with mock models and simulated providers.
#[derive(Parser)]
#[command(args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(flatten)]
    options: command::Options,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Start the real server with simulated providers and sample accounts, and print a sign-in link
    Demo(demo::Options),
    /// Time requests against a large seeded database; use a release build
    Bench(bench::Options),
    /// Kill the server and drop its database connections under load, then look for what is lost or doubled
    Faults(faults::Options),
    /// Score findActions on requests that it was not tuned on
    Requests,
    /// Write this version's database to evals/released/, for later releases to open
    ReleaseDatabase(released::Options),
    /// The `feedback-os` binary itself, for tests that need it as a process
    #[command(hide = true, disable_help_flag = true)]
    Product {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        args: Vec<OsString>,
    },
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    match cli.command {
        Some(Command::Product { args }) => feedback_os::cli::run(["feedback-os".into()].into_iter().chain(args)),
        Some(Command::Demo(options)) => run(demo::run(options)),
        Some(Command::Faults(options)) => run(faults::run(options)),
        Some(Command::ReleaseDatabase(options)) => run(released::run(options)),
        Some(Command::Bench(options)) => run(bench::run(options)),
        Some(Command::Requests) => run(requests::run()),
        None => run(command::run(cli.options)),
    }
}

#[tokio::main]
async fn run(task: impl Future<Output = Result<()>>) -> ExitCode {
    let filter = tracing_subscriber::EnvFilter::try_from_default_env().unwrap_or_else(|_| "error".into());
    tracing_subscriber::fmt().with_env_filter(filter).with_writer(std::io::stderr).init();
    match task.await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
