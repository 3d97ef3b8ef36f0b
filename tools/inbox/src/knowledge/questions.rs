//! What customers asked that the assistant could not answer.

use fos_core::action::form::LONG_TEXT_FORMAT;
use fos_core::action::{Action, Authors, Call, Done, DrawRows, Exposure, Preview, Reader, Risk, Row, Rows, Spec};
use fos_core::storage::Tx;
use fos_core::{Access, AccountId, Error, Result, Time, new_id, say, sql, text, wording};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::entry::{self, Entry, KnowledgeSource, LONGEST_TITLE};
use crate::records::Thread;

/// For an account, and of those from one thread.
const MOST_OPEN: [i64; 2] = [200, 5];

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Question {
    pub id: String,
    pub text: String,
    pub thread_id: String,
    pub at: Time,
}

impl Question {
    /// One that is listed already is left out, and so is any past the limits.
    pub(crate) async fn note(tx: &mut Tx, thread: &Thread, asked: &str) -> Result<()> {
        let asked: String = asked.replace(char::is_control, " ").trim().chars().take(LONGEST_TITLE).collect();
        let open = Self::all(tx, &thread.account_id).await?;
        let from_here = open.iter().filter(|question| question.thread_id == thread.id).count();
        let is_listed = open.iter().any(|question| text::fold(&question.text) == text::fold(&asked));
        if asked.is_empty() || is_listed || open.len() as i64 >= MOST_OPEN[0] || from_here as i64 >= MOST_OPEN[1] {
            return Ok(());
        }
        let insert = sql!(
            "INSERT INTO questions (id, account_id, contact_id, thread_id, text, at) VALUES ($1, $2, $3, $4, $5, $6)",
            new_id("que"),
            thread.account_id,
            thread.contact_id,
            thread.id,
            asked,
            tx.now()
        );
        tx.execute(insert).await.map(drop)
    }

    async fn all(tx: &mut Tx, account: &AccountId) -> Result<Vec<Self>> {
        tx.all(sql!("SELECT * FROM questions WHERE account_id = $1 ORDER BY id DESC", account)).await
    }

    async fn find(tx: &mut Tx, account: &AccountId, id: &str) -> Result<Self> {
        let query = sql!("SELECT * FROM questions WHERE account_id = $1 AND id = $2", account, id);
        tx.optional(query).await?.ok_or_else(|| Error::no_such("question"))
    }

    async fn take(tx: &mut Tx, account: &AccountId, id: &str) -> Result<Self> {
        let question = Self::find(tx, account, id).await?;
        tx.execute(sql!("DELETE FROM questions WHERE id = $1", id)).await.map(|_| question)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListQuestions {}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Questions {
    /// The latest first.
    pub questions: Vec<Question>,
}

impl Questions {
    fn draw(self, reader: &Reader<'_>) -> Rows {
        let rows = self
            .questions
            .into_iter()
            .map(|it| Row::new(it.text, reader.path("knowledge")).with(reader.locale.time(it.at)));
        Rows::new(reader.locale.say(&wording!("rows-questions")), rows, false, reader.path("knowledge"))
    }
}

impl Action for ListQuestions {
    const SPEC: Spec = Spec::new(
        "listQuestions",
        Access::Member,
        Risk::Read,
        "List customers' questions that the assistant could not answer.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List unanswered questions", Authors::Others);
    const ROWS: Option<DrawRows<Questions>> = Some(Questions::draw);
    type Output = Questions;

    async fn run(self, call: &mut Call) -> Result<Questions> {
        Ok(Questions { questions: Question::all(call.store.read().await?, call.scope.account_id()).await? })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct AnswerQuestion {
    /// From listQuestions.
    id: String,
    /// Other customers may be told it, so leave out anything personal. Left out, it is as it was asked.
    question: Option<String>,
    #[schemars(extend("format" = LONG_TEXT_FORMAT))]
    answer: String,
}

impl Action for AnswerQuestion {
    const SPEC: Spec = Spec::new(
        "answerQuestion",
        Access::Admin,
        Risk::Write,
        "Give the answer to a question that the assistant could not answer, so that it knows from now on. Nothing is sent.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Answer a question for the assistant", Authors::Others);
    type Output = Entry;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let asked = Question::find(call.store.read().await?, call.scope.account_id(), &self.id).await?.text;
        Ok(Preview::new(Self::EXPOSURE.title)
            .with(say!("question"), self.question.clone().unwrap_or(asked))
            .with(say!("answer"), &self.answer))
    }

    async fn run(self, call: &mut Call) -> Result<Entry> {
        let (tx, account) = (call.store.write().await?, call.scope.account_id());
        let asked = Question::take(tx, account, &self.id).await?.text;
        let title = text::line("question", &self.question.unwrap_or(asked), LONGEST_TITLE)?;
        let entry = Entry::new(tx, title, KnowledgeSource::Written)
            .store(tx, account, &entry::clean("answer", &self.answer)?)
            .await?;
        call.audit(&entry.id);
        Ok(entry)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DismissQuestion {
    /// From listQuestions.
    id: String,
}

impl Action for DismissQuestion {
    const SPEC: Spec = Spec::new(
        "dismissQuestion",
        Access::Admin,
        Risk::Write,
        "Take an unanswered question off the list without answering it.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Dismiss a question", Authors::Server);
    type Output = Done;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let asked = Question::find(call.store.read().await?, call.scope.account_id(), &self.id).await?.text;
        Ok(Preview::new(Self::EXPOSURE.title).with(say!("question"), asked))
    }

    async fn run(self, call: &mut Call) -> Result<Done> {
        Question::take(call.store.write().await?, call.scope.account_id(), &self.id).await?;
        call.audit(self.id);
        Ok(Done {})
    }
}
