//! Limits guessing at one user's code or password. It is counted in the database, so it holds across nodes.

use std::time::Duration;

use serde::Serialize;

use super::principal::User;
use crate::storage::{BypassReason, Mode, Tx};
use crate::{App, Error, Result, Time, sql, stored_as_text};

const MOST_TRIES: i64 = 5;
const WINDOW: Duration = Duration::from_secs(15 * 60);

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Guess {
    Code,
    /// Typed again by someone who is signed in.
    Password,
}

stored_as_text!(Guess);

impl Guess {
    /// Call it before the check, with no transaction open: it commits its own, which a refusal cannot roll back.
    pub async fn count(self, app: &App, user: &User) -> Result<()> {
        let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::SignIn).await?;
        let now = tx.now();
        tx.execute(sql!("DELETE FROM guesses WHERE principal_id = $1 AND expires_at <= $2", user.id, now)).await?;
        let upsert = sql!(
            "INSERT INTO guesses (principal_id, account_id, kind, tries, expires_at) VALUES ($1, $2, $3, 1, $4)
             ON CONFLICT (principal_id, kind) DO UPDATE SET tries = guesses.tries + 1 RETURNING tries, expires_at",
            user.id,
            user.account_id,
            self,
            now + WINDOW
        );
        let (tries, until): (i64, Time) = tx.one(upsert).await?;
        if tries > MOST_TRIES {
            return Err(Error::TooMany(Duration::from_millis(until.millis().abs_diff(now.millis()))));
        }
        tx.commit().await
    }

    pub async fn was_right(self, tx: &mut Tx, user: &User) -> Result<()> {
        tx.bypass(BypassReason::SignIn)
            .execute(sql!("DELETE FROM guesses WHERE principal_id = $1 AND kind = $2", user.id, self))
            .await
            .map(drop)
    }
}
