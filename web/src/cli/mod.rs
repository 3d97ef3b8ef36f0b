//! The `feedback-os` command. Links and JSON go to stdout, logs to stderr.

mod doctor;
mod flags;
mod limits;
mod modules;
mod upkeep;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use fos_core::identity;
use tokio::runtime::Runtime;

pub use self::flags::llm_from_environment;
use self::{flags::Flags, modules::Modules, upkeep::Upkeep};
use crate::monitoring::log::{Format, Log};
use crate::{Server, Settings, open_app};

#[derive(Parser)]
#[command(name = "feedback-os", version, about, after_help = flags::SECRETS_HELP)]
struct Cli {
    #[command(flatten)]
    flags: Flags,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Migrate the database and serve (the default)
    Serve,
    /// Create or recover a platform admin, and print an API token and a sign-in link as JSON
    Admin {
        #[arg(long)]
        email: String,
    },
    /// Check the database, the secret key, the public URL, the clock and the model, and change nothing
    Doctor,
    #[command(flatten)]
    Upkeep(Upkeep),
    /// Tools for writing module manifests
    #[command(subcommand)]
    Modules(Modules),
}

/// Its commands and flags, with their help.
pub fn command() -> clap::Command {
    <Cli as clap::CommandFactory>::command()
}

/// `args` starts with the program's name.
pub fn run(args: impl Iterator<Item = OsString>) -> ExitCode {
    let cli = Cli::parse_from(args);
    let format = cli.flags.log_format();
    let log = Log::start(*format.as_ref().unwrap_or(&Format::Text));
    match format.and_then(|_| execute(cli.command.unwrap_or(Command::Serve), cli.flags)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            log.end_with(&error);
            ExitCode::FAILURE
        }
    }
}

fn execute(command: Command, flags: Flags) -> anyhow::Result<()> {
    match command {
        Command::Serve => Runtime::new()?.block_on(serve(flags.into_settings()?)),
        Command::Admin { email } => Runtime::new()?.block_on(admin(&flags.into_settings()?, &email)),
        Command::Doctor => Runtime::new()?.block_on(doctor::run(&flags.into_settings()?)),
        Command::Upkeep(command) => Runtime::new()?.block_on(command.run(&flags.into_settings()?)),
        Command::Modules(command) => command.run(),
    }
}

async fn serve(settings: Settings) -> anyhow::Result<()> {
    let server = Server::start(settings).await?;
    // Before the greeting, so that whoever waits for it can stop the server gently at once.
    let stop_requested = stop_requested()?;
    let metrics = server.metrics_url().map(|url| format!("Metrics at {url}\n")).unwrap_or_default();
    let mut greeting = format!("{metrics}Listening on {}\n", server.url());
    if let Some(link) = identity::first_admin_link(server.app()).await? {
        greeting.push_str(&format!(
            "\nOpen this link to create the first admin. It works once, for a day:\n\n  {link}\n\n"
        ));
    }
    // Serving does not depend on anyone reading this.
    std::io::stdout().write_all(greeting.as_bytes()).ok();
    stop_requested.await?;
    tracing::info!("stopping");
    server.stop().await;
    Ok(())
}

async fn admin(settings: &Settings, email: &str) -> anyhow::Result<()> {
    let app = open_app(settings).await?;
    let access = identity::recover_admin(&app, email).await;
    app.close().await;
    Ok(writeln!(std::io::stdout(), "{}", serde_json::to_string(&access?)?)?)
}

#[cfg(unix)]
fn stop_requested() -> std::io::Result<impl Future<Output = std::io::Result<()>>> {
    let mut terminate = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate())?;
    Ok(async move {
        tokio::select! {
            interrupted = tokio::signal::ctrl_c() => interrupted,
            _ = terminate.recv() => Ok(()),
        }
    })
}

#[cfg(not(unix))]
fn stop_requested() -> std::io::Result<impl Future<Output = std::io::Result<()>>> {
    Ok(tokio::signal::ctrl_c())
}
