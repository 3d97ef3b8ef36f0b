//! The owner plays a customer. The model, the knowledge and the free times are the real ones, and nothing is kept.

use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::{Access, Error, Result, say, text};
use fos_setup::agents::Answerer;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::Usage;
use super::exchange::Exchange;
use super::request::History;
use super::settings::Settings;
use super::tools::{Stage, Tools};
use crate::records::AnswerSource;

const MOST_LINES: usize = 40;
const LONGEST_LINE: usize = 4_000;

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct RehearsalLine {
    pub is_customers: bool,
    pub text: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Rehearse {
    /// Ask a price, or ask for an appointment.
    #[schemars(title = "Write as a customer would")]
    message: String,
    /// The last result's `lines`, to go on from there.
    #[serde(default)]
    earlier: Vec<RehearsalLine>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Rehearsed {
    /// What the customer would get now, in order. A booking's confirmation comes before the assistant's own words.
    pub replies: Vec<String>,
    /// What it drew on and did.
    pub sources: Vec<AnswerSource>,
    pub hands_over: bool,
    /// Those two, as sentences.
    pub remarks: Vec<String>,
    /// The whole conversation so far.
    pub lines: Vec<RehearsalLine>,
}

impl Action for Rehearse {
    const SPEC: Spec = Spec::new(
        "rehearse",
        Access::Admin,
        Risk::Write,
        "Play a customer, and see what the assistant would answer and book. Nothing is sent or kept.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Rehearse with the assistant", Authors::Others);
    type Output = Rehearsed;

    async fn run(self, call: &mut Call) -> Result<Rehearsed> {
        let (app, account) = (call.app.clone(), call.scope.account().clone());
        let message = text::prose("message", &self.message, LONGEST_LINE)?;
        let mut lines = self.earlier;
        lines.drain(..lines.len().saturating_sub(MOST_LINES));
        lines.iter_mut().for_each(|line| line.text.truncate(line.text.floor_char_boundary(LONGEST_LINE)));
        lines.push(RehearsalLine { is_customers: true, text: message.clone() });
        let entry = |line: &RehearsalLine| json!({ "from": if line.is_customers { "customer" } else { "business" }, "text": line.text });
        let history = History {
            channel: "website".to_owned(),
            customer: String::new(),
            entries: lines.iter().map(entry).collect(),
            question: message,
            pictures: Vec::new(),
            is_repeating: false,
        };
        let tx = call.store.read().await?;
        let answerer = Answerer::find(tx, &account, Some(&history.channel)).await?.ok_or_else(Answerer::missing)?;
        let may = Settings::of(tx, &account).await?.may;
        let mut tools = Tools::load(tx, &app, &account, Stage::Rehearsal, &may, &history.question).await?;
        let [asked, told] = [true, false].map(|is_customers| {
            let earlier = lines[..lines.len() - 1].iter().filter(|line| line.is_customers == is_customers);
            earlier.map(|line| line.text.as_str()).collect::<Vec<_>>()
        });
        tools.resume(&asked, &told);
        let mut exchange = Exchange { answerer, history, tools, tokens: 0 };
        let answer =
            Box::pin(exchange.run(&mut call.store.io())).await.map_err(|failure| Error::conflict(failure.cause))?;

        Usage { assists: 1, tokens: exchange.tokens, answers: 0 }
            .add(call.store.write().await?, &account.id, app.now().day())
            .await?;
        let replies: Vec<_> =
            exchange.tools.said.into_iter().chain([answer.text]).filter(|text| !text.is_empty()).collect();
        lines.extend(replies.iter().map(|text| RehearsalLine { is_customers: false, text: text.clone() }));
        let (sources, hands_over) = (answer.sources, answer.hand_over.is_some());
        Ok(Rehearsed { replies, remarks: remarks(&sources, hands_over), sources, hands_over, lines })
    }
}

fn remarks(sources: &[AnswerSource], hands_over: bool) -> Vec<String> {
    let titles = |is_deed| text::list(sources.iter().filter(|it| it.is_deed == is_deed).map(|it| &it.title));
    let (read, done) = (titles(false), titles(true).to_lowercase());
    let all = [
        (!read.is_empty()).then(|| say!("it-drew-on", read)),
        (!done.is_empty()).then(|| say!("in-this-rehearsal-only-it", done)),
        hands_over.then(|| say!("it-would-hand-over-to-your-team").to_owned()),
    ];
    all.into_iter().flatten().collect()
}
