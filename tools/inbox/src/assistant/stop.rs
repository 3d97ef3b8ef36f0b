//! Why the assistant does not answer in a thread by itself.

use fos_core::storage::Tx;
use fos_core::{DAY, Result, Time, english, sql};
use serde::Deserialize;

use crate::records::{Message, MessageKind, Thread};

/// So that one customer, or another robot, cannot spend the whole budget.
const MOST_IN_A_THREAD: i64 = 20;
const MOST_WITH_NO_PERSON: i64 = 150;

#[derive(Deserialize)]
pub(super) struct Standing {
    pub heard: i64,
    day: i64,
    answers: i64,
    handed_over_at: Option<Time>,
}

impl Standing {
    pub async fn of(tx: &mut Tx, thread: &str) -> Result<Option<Self>> {
        tx.optional(sql!("SELECT * FROM assistant_threads WHERE thread_id = $1", thread)).await
    }

    /// One that is dropped counts too, or a customer who never pauses could spend without end.
    pub async fn count_answer(tx: &mut Tx, thread: &str) -> Result<()> {
        let update = sql!(
            "UPDATE assistant_threads SET answers = CASE WHEN day = $2 THEN answers + 1 ELSE 1 END, day = $2
             WHERE thread_id = $1",
            thread,
            tx.now().day()
        );
        tx.execute(update).await.map(drop)
    }

    /// A program that answers slowly, and differently each time, would keep within the daily limit for ever.
    pub async fn has_gone_on_too_long(tx: &mut Tx, thread: &Thread) -> Result<bool> {
        let count = sql!(
            "SELECT COUNT(*) FROM messages WHERE thread_id = $1 AND sources IS NOT NULL
             AND at > COALESCE((SELECT MAX(at) FROM messages WHERE thread_id = $1 AND author_id IS NOT NULL), 0)",
            thread.id
        );
        Ok(tx.one::<i64>(count).await? >= MOST_WITH_NO_PERSON)
    }

    pub fn has_handed_over(&self, now: Time) -> bool {
        self.handed_over_at.is_some_and(|at| now.since(at) < DAY)
    }

    pub fn has_said_enough(&self, now: Time) -> bool {
        self.day == now.day() && self.answers >= MOST_IN_A_THREAD
    }
}

pub(super) enum Stop {
    Assigned,
    PersonReplied,
    HandedOver,
    BudgetSpent,
    SaidEnough,
    /// With the cause, as a sentence.
    Unable(String),
}

impl Stop {
    pub async fn for_a_person(tx: &mut Tx, thread: &Thread) -> Result<Option<Self>> {
        if thread.assignee_id.is_some() {
            return Ok(Some(Self::Assigned));
        }
        let replied = sql!(
            "SELECT 1 FROM messages WHERE thread_id = $1 AND at > $2 AND kind = $3 AND author_id IS NOT NULL LIMIT 1",
            thread.id,
            tx.now() - DAY,
            MessageKind::Outbound
        );
        Ok(tx.exists(replied).await?.then_some(Self::PersonReplied))
    }

    /// Says it in the thread, unless it was the last thing said and no answer has been sent since.
    pub async fn tell(self, tx: &mut Tx, thread: &Thread) -> Result<()> {
        let why = match self {
            Self::Assigned => english!("this-thread-is-assigned-to-a-person").to_owned(),
            Self::PersonReplied => english!("a-person-has-joined-this-thread").to_owned(),
            Self::HandedOver => english!("it-has-handed-this-thread").to_owned(),
            Self::BudgetSpent => english!("todays-budget-of-answers-is-spent").to_owned(),
            Self::SaidEnough => english!("it-has-answered-times-in-this-thread", most = MOST_IN_A_THREAD),
            Self::Unable(cause) => cause,
        };
        let remember = sql!(
            "UPDATE assistant_threads SET stopped_because = $2
             WHERE thread_id = $1 AND COALESCE(stopped_because, '') <> $2",
            thread.id,
            why
        );
        if tx.execute(remember).await? > 0 {
            let event = Message::new(tx, thread, MessageKind::Event, english!("the-assistant-stopped", why));
            event.append(tx, thread).await?;
        }
        Ok(())
    }
}
