//! `--live`, as a command whose settings name a mock on loopback.

use std::path::Path;

use anyhow::Result;
use evals::model::{Fault, MOCK_KEY, MockModel, Scripted};
use fos_catalog::model::{Endpoint, Wire};
use serde_json::json;
use tokio::process::Command;

use crate::EVALS;

struct Printed {
    code: Option<i32>,
    out: String,
    err: String,
}

impl Printed {
    /// The cells after a row's name.
    fn row(&self, name: &str) -> Vec<&str> {
        let row = self.out.lines().find_map(|line| line.strip_prefix(name));
        row.unwrap_or_else(|| panic!("{}{}", self.out, self.err)).split_whitespace().collect()
    }
}

async fn live(model: Option<(&MockModel, &str)>, transcripts: &Path, arguments: &[&str]) -> Result<Printed> {
    let mut command = Command::new(EVALS);
    command.env_clear().envs(std::env::var("PATH").map(|path| ("PATH", path)));
    if let Some((model, key)) = model {
        let Endpoint { wire, base_url, model, .. } = model.endpoint();
        let settings =
            [("PROVIDER", wire.as_str()), ("API_KEY", key), ("BASE_URL", base_url.as_str()), ("MODEL", &model)];
        command.envs(settings.map(|(name, value)| (format!("FEEDBACK_OS_LLM_{name}"), value)));
    }
    let output = command.args(["--live", "--transcripts"]).arg(transcripts).args(arguments).output().await?;
    let (out, err) = (String::from_utf8(output.stdout)?, String::from_utf8(output.stderr)?);
    Ok(Printed { code: output.status.code(), out, err })
}

#[tokio::test]
async fn a_good_model_reaches_a_goal_and_its_cost_is_counted() -> Result<()> {
    const KEY: &str = "the-operators-own-key";
    let (server, folder) = (wiremock::MockServer::start().await, tempfile::tempdir()?);
    let model = MockModel::mount(&server, "/proxy", Wire::Anthropic, KEY).await?;
    model.think_with(|_| Some(Scripted { tokens: Some(50), ..Scripted::default() }));
    let printed = live(Some((&model, KEY)), folder.path(), &["-k", "2", "deploy-in-a-sentence"]).await?;

    // The mock reports 100 tokens of input for each call.
    let (calls, tokens) = (format!("{}.0", model.calls() / 2), (model.calls() / 2 * 150).to_string());
    assert_eq!(printed.row("deploy-in-a-sentence"), ["2/2", "1.00", "4.0", &calls, &tokens], "{}", printed.out);
    assert_eq!(printed.code, Some(0));
    let transcript = std::fs::read_to_string(folder.path().join("deploy-in-a-sentence.live-2.anthropic.md"))?;
    assert!(transcript.contains("- Left out: Harbour Dental"), "{transcript}");
    Ok(())
}

#[tokio::test]
async fn failed_trials_lower_pass_hat_k() -> Result<()> {
    let (model, folder) = (MockModel::start(Wire::OpenAiCompatible).await?, tempfile::tempdir()?);
    let mut trial = 0;
    model.think_with(move |shown| {
        trial += usize::from(shown.body["messages"].as_array()?.iter().all(|message| message["role"] != "assistant"));
        let everyone = json!({ "slug": "anthropic", "deployTo": "all" });
        // In the third trial, it leaves nobody out.
        (trial == 3 && !shown.texts.last()?.starts_with("<state>")).then(|| Scripted::call("deployModule", everyone))
    });
    let arguments = ["-k", "2", "--trials", "3", "deploy-in-a-sentence"];
    let printed = live(Some((&model, MOCK_KEY)), folder.path(), &arguments).await?;

    assert_eq!(printed.row("All goals")[..2], ["2/3", "0.33"], "{}", printed.out);
    assert_eq!(printed.code, Some(1));
    let transcript = std::fs::read_to_string(folder.path().join("deploy-in-a-sentence.live-3.openai-compatible.md"))?;
    for expected in ["**Person:** Yes, please go ahead.", "**Card closed:** declined", "gives null"] {
        assert!(transcript.contains(expected), "{expected:?} is not in:\n{transcript}");
    }
    Ok(())
}

#[tokio::test]
async fn a_walk_that_guided_mode_finished_is_no_pass() -> Result<()> {
    let (model, folder) = (MockModel::start(Wire::Anthropic).await?, tempfile::tempdir()?);
    model.play([Scripted::default(), Scripted { forever: true, ..Scripted::fault(Fault::SpendLimit) }]);
    let printed = live(Some((&model, MOCK_KEY)), folder.path(), &["-k", "1", "question-midway"]).await?;
    assert_eq!(printed.row("All goals")[..2], ["0/1", "0.00"]);
    assert!(printed.out.contains("guided mode took over") && !printed.out.contains("stripe is"), "{}", printed.out);
    Ok(())
}

#[tokio::test]
async fn wrong_settings_get_an_error_and_no_score() -> Result<()> {
    let (model, folder) = (MockModel::start(Wire::Anthropic).await?, tempfile::tempdir()?);
    for (settings, arguments, error) in [
        (None, &[][..], "--live needs a model: set FEEDBACK_OS_LLM_PROVIDER"),
        (Some((&model, "a-wrong-key")), &["question-midway"], "the model did not answer: HTTP 401"),
        (Some((&model, MOCK_KEY)), &["-k", "3", "--trials", "2"], "pass^3 takes at least 3 trials"),
        (Some((&model, MOCK_KEY)), &["model-loops"], "none of these scenarios is a goal"),
    ] {
        let printed = live(settings, folder.path(), arguments).await?;
        assert!(printed.err.contains(error) && !printed.err.contains("a-wrong-key"), "{}", printed.err);
        assert_eq!((printed.code, printed.out.as_str()), (Some(1), ""));
    }
    Ok(())
}
