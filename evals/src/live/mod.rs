//! Sets the scenarios' goals to a model that is no mock. The person and the providers are still simulated.

mod person;
mod score;

use anyhow::{Result, bail, ensure};
use feedback_os::LlmSettings;
use serde_json::json;

pub use score::{Goal, report};

use crate::{
    model::Relay,
    scenario::{Outcome, Scenario, Stage},
};

/// Tries each goal `trials` times, one conversation at a time. `tell` hears of each trial as it ends.
pub async fn run(
    llm: &LlmSettings,
    scenarios: &[Scenario],
    trials: usize,
    mut tell: impl FnMut(&Outcome) -> Result<()>,
) -> Result<Vec<Goal>> {
    ensure!(scenarios.iter().any(|scenario| scenario.is_goal), "none of these scenarios is a goal");
    let (mut goals, mut has_answered) = (Vec::new(), false);
    for scenario in scenarios.iter().filter(|scenario| scenario.is_goal) {
        let mut goal = Goal { name: scenario.name.clone(), trials: Vec::new() };
        for number in 1..=trials {
            let mut stage = Stage::set_with(scenario, llm.wire.into(), Some(Relay::start(llm).await?)).await?;
            stage.name = format!("{}.live-{number}", scenario.name);
            let played = attempt(&mut stage).await;
            let silence = stage.relay.as_ref().and_then(Relay::silence);
            let outcome = stage.close(played).await;
            match silence {
                // Wrong settings are no score.
                Some(fault) if !has_answered => bail!("the model did not answer: {fault}"),
                _ => has_answered |= outcome.model_calls > 0,
            }
            tell(&outcome)?;
            goal.trials.push(outcome);
        }
        goals.push(goal);
    }
    Ok(goals)
}

/// Returns what is wrong with the end state.
async fn attempt(stage: &mut Stage) -> Result<Vec<String>> {
    let script = stage.script()?;
    person::pursue(stage, &script.steps).await?;
    let mut wrong = stage.wrong_end(&script.end).await?;
    // The server finishes a walk with no model, and that must not count for the model.
    if !stage.chat.frames.like(json!({ "role": "notice", "text": "*Guided mode*" })).is_empty() {
        wrong.push("guided mode took over from the model".to_owned());
    }
    Ok(wrong)
}
