//! Scenarios: conversations written as data, replayed over the real websocket, and judged by the
//! database's end state and by invariants.

mod bystanders;
mod consent;
pub(crate) mod format;
mod judge;
mod office;
mod person;
mod replay;
mod report;
mod stage;
mod transcript;

use std::path::Path;

use anyhow::{Context, Result, ensure};
use futures::StreamExt;
use include_dir::{Dir, include_dir};

pub use format::Mode;
pub use judge::leaks;
pub use report::{report, write_transcripts};
pub use stage::Stage;

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/scenarios");

/// Runs mostly wait on the mocks and on back-off, so a few go at once.
pub(crate) const AT_ONCE: usize = 4;

pub struct Scenario {
    pub name: String,
    pub about: String,
    pub modes: Vec<Mode>,
    pub is_goal: bool,
    /// Kept, since its placeholders are filled in for each run.
    pub(crate) source: String,
}

/// One conversation, judged.
pub struct Outcome {
    pub scenario: String,
    pub mode: Mode,
    pub inputs: usize,
    pub model_calls: usize,
    /// Input and output, as the server metered them.
    pub tokens: u64,
    /// Empty when it passed.
    pub failures: Vec<String>,
    /// In Markdown, with no secret.
    pub transcript: String,
}

impl Outcome {
    /// Of a run that could not begin.
    pub(crate) fn unstaged(scenario: &str, mode: Mode, error: &anyhow::Error) -> Outcome {
        let failure = format!("it could not be set up: {error:#}");
        let (scenario, transcript) = (scenario.to_owned(), format!("# {scenario}\n\n**FAIL:** {failure}\n"));
        Outcome { scenario, mode, inputs: 0, model_calls: 0, tokens: 0, failures: vec![failure], transcript }
    }

    pub fn passed(&self) -> bool {
        self.failures.is_empty()
    }
}

impl Scenario {
    pub fn parse(name: &str, source: &str) -> Result<Scenario> {
        let format::Script { about, modes, goal, .. } = toml::from_str(source).with_context(|| format!("in {name}"))?;
        ensure!(!modes.is_empty(), "{name} has no mode to run in");
        Ok(Scenario { name: name.to_owned(), about, modes, is_goal: goal, source: source.to_owned() })
    }

    /// Those of `evals/scenarios/`, by name.
    pub fn all() -> Result<Vec<Scenario>> {
        FILES.files().map(|file| Scenario::of_file(file.path(), file.contents())).collect()
    }

    /// The `.toml` files of a folder, by name.
    pub fn in_folder(folder: &Path) -> Result<Vec<Scenario>> {
        let unreadable = |path: &Path| format!("could not read {}", path.display());
        let entries = std::fs::read_dir(folder).with_context(|| unreadable(folder))?;
        let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "toml"));
        paths.sort();
        let read = |path: &Path| Scenario::of_file(path, &std::fs::read(path).with_context(|| unreadable(path))?);
        paths.iter().map(|path| read(path)).collect()
    }

    fn of_file(path: &Path, contents: &[u8]) -> Result<Scenario> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Scenario::parse(&name, str::from_utf8(contents).with_context(|| format!("{name} is not UTF-8"))?)
    }

    pub async fn run(&self, mode: Mode) -> Outcome {
        let mut stage = match Stage::set(self, mode).await {
            Ok(stage) => stage,
            Err(error) => return Outcome::unstaged(&self.name, mode, &error),
        };
        let failures = replay::replay(&mut stage).await;
        stage.close(failures).await
    }
}

/// Runs each scenario in each of its modes.
pub async fn run_all(scenarios: &[Scenario]) -> Vec<Outcome> {
    let runs = scenarios.iter().flat_map(|scenario| scenario.modes.iter().map(|mode| scenario.run(*mode)));
    futures::stream::iter(runs).buffered(AT_ONCE).collect().await
}
