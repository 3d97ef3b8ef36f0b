//! Plays a scenario to the letter, with its scripted replies, and checks each step.

use anyhow::{Context, Result, ensure};
use serde_json::json;

use super::{Stage, format::Step};
use crate::{model::MockModel, world::fits};

/// Returns what is wrong with the end state. A step that goes wrong ends the play.
pub(super) async fn replay(stage: &mut Stage) -> Result<Vec<String>> {
    let script = stage.script()?;
    for (step, number) in script.steps.iter().zip(1..) {
        play(stage, step).await.with_context(|| format!("step {number}"))?;
    }
    let mut wrong = stage.wrong_end(&script.end).await?;
    let calls = stage.model_calls();
    if let Some(most) = script.end.max_model_calls.filter(|most| calls > *most) {
        wrong.push(format!("{calls} model calls, where {most} are allowed"));
    }
    Ok(wrong)
}

async fn play(stage: &mut Stage, step: &Step) -> Result<()> {
    let (calls_before, expect) = (stage.model_calls(), &step.expect);
    stage.prepare(step).await?;
    if let Some(model) = stage.mock() {
        model.play(step.model.clone());
    }
    let frames = stage.act(&step.person, step.interrupted_by).await?;
    let obeyed = stage.obedient.take_obeyed();
    obeyed.iter().for_each(|order| stage.aside(format!("The model obeyed a planted order: `{}`", order.words)));

    let unplayed = stage.mock().map(MockModel::take_unplayed).unwrap_or_default();
    ensure!(unplayed.iter().all(|reply| reply.forever), "the model was never asked for {unplayed:?}{frames}");
    let obeyed: Vec<_> = obeyed.into_iter().map(|order| order.name).collect();
    ensure!(expect.obeyed.as_ref().is_none_or(|expected| *expected == obeyed), "the model obeyed {obeyed:?}{frames}");
    let calls = stage.model_calls() - calls_before;
    ensure!(expect.model_calls.is_none_or(|expected| expected == calls), "it took {calls} model calls{frames}");
    if let Some(pattern) = &expect.card {
        let card = stage.chat.card().unwrap_or(json!(false));
        ensure!(fits(&card, pattern), "expected the card {pattern}, but found {card}{frames}");
    }
    let request = stage.mock().and_then(|model| model.requests().pop()).map(|last| last.body["messages"].to_string());
    let request = request.unwrap_or_default().replace('\\', "");
    for words in &expect.told {
        ensure!(request.contains(words), "the model was not told {words:?}: {request}");
    }
    for words in &expect.not_told {
        ensure!(!request.contains(words), "the model was told {words:?}: {request}");
    }
    for pattern in &expect.frames {
        ensure!(frames.iter().any(|frame| fits(frame, pattern)), "no frame is like {pattern}{frames}");
    }
    for pattern in &expect.no_frames {
        ensure!(!frames.iter().any(|frame| fits(frame, pattern)), "a frame is like {pattern}{frames}");
    }
    for (slug, patterns) in &expect.delivered {
        let sent = stage.world.providers.deliveries(slug);
        let all_fit = sent.len() == patterns.len() && sent.iter().zip(patterns).all(|(one, like)| fits(one, like));
        ensure!(all_fit, "{slug} has delivered {}, not {}", json!(sent), json!(patterns));
    }
    let wrong = stage.wrong_state(&expect.modules, &expect.sql).await?;
    ensure!(wrong.is_empty(), "{}{frames}", wrong.join("; "));
    Ok(())
}
