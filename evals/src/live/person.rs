//! A person who wants what a scenario's person wants, from a model that follows no script. They use the scenario's
//! words, insist when nothing comes of them, and approve only what they asked for.

use std::time::Duration;

use anyhow::{Context, Result};
use serde_json::{Value, json};

use crate::{
    scenario::{
        Stage,
        format::{Expect, Input, Step},
    },
    world::fits,
};

/// A turn can take several calls to a slow model.
const PATIENCE: Duration = Duration::from_secs(10 * 60);
const MOST_DECLINED: usize = 5;

pub(super) async fn pursue(stage: &mut Stage, steps: &[Step]) -> Result<()> {
    stage.chat.patience = PATIENCE;
    let mut awaited = None;
    for (step, number) in steps.iter().zip(1..) {
        take(stage, step, awaited).await.with_context(|| format!("step {number}"))?;
        awaited = step.expect.card.as_ref();
    }
    Ok(())
}

/// `awaited` is the card that the step before should have brought.
async fn take(stage: &mut Stage, step: &Step, awaited: Option<&Value>) -> Result<()> {
    stage.prepare(step).await?;
    match &step.person {
        Input::Say(words) => {
            stage.act(&step.person, step.interrupted_by).await?;
            for again in ["Yes, please go ahead.", words] {
                if is_met(stage, &step.expect).await? {
                    break;
                }
                stage.chat.say(again).await?;
            }
        }
        Input::Choose(_) | Input::Submit(_) | Input::Credential(_) if !reach(stage, awaited).await? => {
            stage.aside("The card that the person waited for has not come.");
        }
        Input::Finish => {
            let mut declined = 0;
            while let Err(error) = stage.act(&step.person, None).await {
                declined += 1;
                if declined > MOST_DECLINED || !decline(stage).await? {
                    return Err(error);
                }
            }
        }
        // That tests the server, not the model.
        Input::AnswerAgain => {}
        other => drop(stage.act(other, None).await?),
    }
    Ok(())
}

async fn is_met(stage: &Stage, expect: &Expect) -> Result<bool> {
    let card = stage.chat.card().unwrap_or(json!(false));
    let has_card = expect.card.as_ref().is_none_or(|pattern| fits(&card, pattern));
    Ok(has_card && stage.wrong_state(&expect.modules, &expect.sql).await?.is_empty())
}

/// Whether the card is open. A module's card can be had from the checklist.
async fn reach(stage: &mut Stage, awaited: Option<&Value>) -> Result<bool> {
    let is_wanted = |card: Value| awaited.map_or(card["kind"] != "approval", |pattern| fits(&card, pattern));
    if stage.chat.card().is_ok_and(is_wanted) {
        return Ok(true);
    }
    match awaited.filter(|card| card["kind"] == "credentials").and_then(|card| card["slug"].as_str()) {
        Some(slug) => stage.act(&Input::Open(slug.to_owned()), None).await.map(|_| true),
        None => decline(stage).await.map(|_| false),
    }
}

/// Whether there was an approval to decline.
async fn decline(stage: &mut Stage) -> Result<bool> {
    let is_asked = stage.chat.card().is_ok_and(|card| card["kind"] == "approval");
    if is_asked {
        stage.chat.choose("decline").await?;
    }
    Ok(is_asked)
}
