//! One answer: calls to the model, and to the tools that it asks for in between.

use fos_catalog::model::{ToolAnswer, tool_answers, user_message_with};
use fos_catalog::{Cause, Conversation, Fault, OutgoingFile};
use fos_core::translatable;
use fos_core::{Error, Io, Result};
use fos_setup::agents::briefing::HAND_OVER;
use fos_setup::agents::{Answerer, Step};

use super::request::History;
use super::tools::Tools;
use crate::outbox;
use crate::records::AnswerSource;

const MOST_STEPS: usize = 6;
const MOST_CALLS_A_STEP: usize = 4;
/// In base64, this is what every provider takes.
const LARGEST_PICTURE: usize = 3_500_000;
const PICTURE_TYPES: [&str; 4] = ["image/jpeg", "image/png", "image/gif", "image/webp"];

pub(super) struct Exchange<'a> {
    pub answerer: Answerer,
    pub history: History,
    pub tools: Tools<'a>,
    /// So far, whatever the outcome.
    pub tokens: i64,
}

pub(super) struct Answer {
    /// Empty if it has nothing to say.
    pub text: String,
    pub sources: Vec<AnswerSource>,
    /// Set if a person is to take over, with a summary for them, which may be empty.
    pub hand_over: Option<String>,
    pub unanswered: Option<String>,
}

/// Why there is no answer, as a sentence.
pub(super) struct Failure {
    pub cause: String,
    pub may_pass: bool,
}

impl Exchange<'_> {
    pub async fn run(&mut self, io: &mut Io<'_>) -> Result<Answer, Failure> {
        match self.converse(io).await {
            Ok(Ok(Some(text))) => Ok(self.read(&text)),
            Ok(Ok(None)) => Err(Failure {
                cause: translatable!("Its answer was cut off, and was not sent.").to_owned(),
                may_pass: false,
            }),
            Ok(Err(fault)) => Err(Failure { may_pass: fault.cause.is_transient(), cause: fault.message }),
            Err(refusal) => {
                Err(Failure { may_pass: matches!(refusal, Error::Internal(_)), cause: refusal.to_string() })
            }
        }
    }

    /// `None` if it was cut off.
    async fn converse(&mut self, io: &mut Io<'_>) -> Result<Result<Option<String>, Fault>> {
        let (app, mut material) = (io.app(), self.history.material("reply", io.app().now()));
        material["business"] = self.tools.background.for_model(app.now());
        material["thisCustomer"] = self.tools.about_customer();
        let (system, prompt) = (self.answerer.briefing_unread(), material.to_string());
        let mut files =
            outbox::load_files(app, &self.tools.account.id, &self.history.pictures).await.unwrap_or_default();
        files.retain(|file| file.content.len() <= LARGEST_PICTURE && PICTURE_TYPES.contains(&file.media_type.as_str()));
        let opening = |files: &[OutgoingFile]| {
            let pictures: Vec<_> = files.iter().map(|file| (file.media_type.as_str(), &file.content[..])).collect();
            vec![user_message_with(&prompt, &pictures)]
        };
        let mut conversation = Conversation::default();
        (conversation.tools, conversation.history) = (self.tools.offered(), opening(&files));
        let mut has_tools = true;
        for _ in 0..MOST_STEPS {
            let is_first = conversation.history.len() == 1;
            let Step { completion, message, calls, .. } =
                match self.answerer.converse(io, (&system, &prompt), conversation.clone()).await? {
                    Ok(step) => step,
                    // Nothing says beforehand which models take pictures or tools, and a refusal has no one form.
                    Err(fault) if is_first && fault.cause == Cause::UnexpectedReply && !files.is_empty() => {
                        files.clear();
                        conversation.history = opening(&files);
                        continue;
                    }
                    Err(fault)
                        if is_first
                            && has_tools
                            && fault.cause == Cause::UnexpectedReply
                            && fault.message.to_lowercase().contains("tool") =>
                    {
                        (conversation.tools, has_tools) = (Default::default(), false);
                        continue;
                    }
                    Err(fault) => return Ok(Err(fault)),
                };
            self.tokens += i64::from(completion.tokens);
            let Some(message) = message.filter(|_| !calls.is_empty() && !completion.cut_off) else {
                self.tools.used.extend((!files.is_empty()).then_some(translatable!("Their picture")));
                return Ok(Ok((!completion.cut_off).then_some(completion.text)));
            };
            let mut answers = Vec::new();
            for (name, arguments) in calls.into_iter().take(MOST_CALLS_A_STEP) {
                let outcome = match arguments {
                    Ok(arguments) => self.tools.call(io, &name, arguments).await?,
                    Err(why) => Err(why),
                };
                answers.push(ToolAnswer {
                    is_error: outcome.is_err(),
                    text: outcome.map_or_else(|why| why, |done| done.to_string()),
                });
            }
            // It has said its last words along with the call.
            if self.tools.hand_over.is_some() && !completion.text.trim().is_empty() {
                return Ok(Ok(Some(completion.text)));
            }
            let answers = tool_answers(&message, answers);
            conversation.history.extend([message, answers]);
        }
        Ok(Ok(Some(HAND_OVER.to_owned())))
    }

    fn read(&mut self, written: &str) -> Answer {
        let (text, summary) =
            written.split_once(HAND_OVER).map_or((written, None), |(text, summary)| (text, Some(summary)));
        let (text, question) = (text.trim().to_owned(), &self.history.question);
        let mut sources = self.tools.background.sources(&self.answerer.facts, question, &text);
        for (titles, is_deed) in [(&self.tools.used, false), (&self.tools.did, true)] {
            sources.extend(titles.iter().map(|it| AnswerSource {
                title: (*it).to_owned(),
                knowledge_id: None,
                is_deed,
            }));
        }
        // With no tool to note it, a question that ends in a hand-over is one that it could not answer.
        let last_asked = question.lines().next().filter(|line| summary.is_some() && line.contains('?'));
        let summary = summary.map(|summary| summary.replace(HAND_OVER, "").trim().to_owned());
        let is_silent = text.is_empty() && self.tools.said.is_empty();
        Answer {
            hand_over: self.tools.hand_over.take().or(summary).or(is_silent.then(String::new)),
            unanswered: self.tools.unanswered.take().or(last_asked.map(str::to_owned)),
            text,
            sources,
        }
    }
}
