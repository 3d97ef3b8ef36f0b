//! What a run of scenarios leaves behind: a table, and a transcript of each conversation.

use std::{fmt::Write, path::Path};

use anyhow::{Context, Result};

use super::Outcome;

/// A table of the runs, then why each failed one failed.
pub fn report(outcomes: &[Outcome]) -> String {
    let width = outcomes.iter().map(|outcome| outcome.scenario.len()).max().unwrap_or(0).max("Scenario".len());
    let mut table = format!("{:width$}  {:17}  Inputs  Model calls  Result\n", "Scenario", "Mode");
    let mut reasons = String::new();
    for Outcome { scenario, mode, inputs, model_calls, failures, .. } in outcomes {
        let (mode, result) = (mode.name(), if failures.is_empty() { "pass" } else { "FAIL" });
        let _ = writeln!(table, "{scenario:width$}  {mode:17}  {inputs:6}  {model_calls:11}  {result}");
        for failure in failures {
            let _ = writeln!(reasons, "\n{scenario} ({mode}): {failure}");
        }
    }
    let passed = outcomes.iter().filter(|outcome| outcome.passed()).count();
    format!("{table}{reasons}\n{passed} of {} runs passed.", outcomes.len())
}

/// Writes `SCENARIO.MODE.md` for each run.
pub fn write_transcripts<'a>(folder: &Path, outcomes: impl IntoIterator<Item = &'a Outcome>) -> Result<()> {
    let unwritable = || format!("could not write transcripts to {}", folder.display());
    std::fs::create_dir_all(folder).with_context(unwritable)?;
    for Outcome { scenario, mode, transcript, .. } in outcomes {
        std::fs::write(folder.join(format!("{scenario}.{}.md", mode.name())), transcript).with_context(unwritable)?;
    }
    Ok(())
}
