//! `cargo run -p evals` with no subcommand: the scenarios, the random model, or a live one.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::{Args, value_parser};

use crate::{
    hostile::random,
    live,
    scenario::{self, Outcome, Scenario},
};

#[derive(Args)]
pub struct Options {
    /// Run only the scenarios whose name holds this text
    filter: Option<String>,
    /// Read the scenarios from this folder, in place of the built-in ones
    #[arg(long, value_name = "DIR")]
    scenarios: Option<PathBuf>,
    /// Where the transcripts go [default: target/transcripts]
    #[arg(long, value_name = "DIR")]
    transcripts: Option<PathBuf>,
    /// Hold this many conversations with a model that calls tools at random
    #[arg(long, value_name = "COUNT", value_parser = value_parser!(u32).range(1..))]
    #[arg(conflicts_with_all = ["filter", "scenarios", "live"])]
    random: Option<u32>,
    /// The seed of the first of them
    #[arg(long, env = "FEEDBACK_OS_TEST_SEED", default_value_t = 0)]
    seed: u64,
    /// Set the scenarios' goals to the model that the FEEDBACK_OS_LLM_* settings name. This spends its tokens
    #[arg(long)]
    live: bool,
    /// The k of pass^k: how many tries of a goal must all succeed
    #[arg(short, requires = "live", default_value_t = 3, value_parser = value_parser!(u16).range(1..))]
    k: u16,
    /// How often each goal is tried [default: k]
    #[arg(long, requires = "live", value_name = "COUNT")]
    trials: Option<u16>,
}

pub async fn run(options: Options) -> Result<()> {
    let folder = options.transcripts.clone().map_or_else(default_folder, Ok)?;
    // A folder that cannot be made is found out before the work.
    scenario::write_transcripts(&folder, [])?;
    let (table, passed) = if options.live {
        run_live(&options, &folder).await?
    } else {
        let outcomes = match options.random {
            Some(count) => random::run_all((0..count).map(|index| options.seed.wrapping_add(index.into()))).await,
            None => scenario::run_all(&options.chosen()?).await,
        };
        scenario::write_transcripts(&folder, &outcomes)?;
        (scenario::report(&outcomes), outcomes.iter().all(Outcome::passed))
    };
    println!("{table}\nThe transcripts are in {}.", folder.display());
    ensure!(passed, "some runs failed");
    Ok(())
}

/// Returns the table, and whether every trial passed.
async fn run_live(options: &Options, folder: &Path) -> Result<(String, bool)> {
    let (k, trials) = (options.k, options.trials.unwrap_or(options.k));
    ensure!(trials >= k, "pass^{k} takes at least {k} trials, not {trials}");
    let llm = feedback_os::cli::llm_from_environment()?.context(
        "--live needs a model: set FEEDBACK_OS_LLM_PROVIDER, and with it FEEDBACK_OS_LLM_API_KEY, _BASE_URL or _MODEL",
    )?;
    let scenarios = options.chosen()?;
    let goals = live::run(&llm, &scenarios, trials.into(), |trial| {
        eprintln!("{}: {}", trial.scenario, if trial.passed() { "pass" } else { "FAIL" });
        scenario::write_transcripts(folder, [trial])
    });
    let goals = goals.await?;
    let table = format!("{} on the {} wire\n\n{}", llm.model, llm.wire, live::report(&goals, k.into()));
    Ok((table, goals.iter().all(|goal| goal.passes() == goal.trials.len())))
}

impl Options {
    fn chosen(&self) -> Result<Vec<Scenario>> {
        let mut scenarios = self.scenarios.as_deref().map_or_else(Scenario::all, Scenario::in_folder)?;
        ensure!(!scenarios.is_empty(), "the folder holds no .toml file");
        let filter = self.filter.as_deref().unwrap_or_default();
        scenarios.retain(|scenario| scenario.name.contains(filter));
        ensure!(!scenarios.is_empty(), "no scenario's name holds {filter:?}");
        Ok(scenarios)
    }
}

/// Beside the `debug` or `release` folder that holds this program.
fn default_folder() -> Result<PathBuf> {
    let program = std::env::current_exe()?;
    Ok(program.ancestors().nth(2).context("name a folder with --transcripts")?.join("transcripts"))
}
