use std::time::Duration;

use fos_catalog::FieldProblem;

use crate::action::Preview;
use crate::language::{Language, Locale, Refusal, Wording};
use crate::{say, translate};

/// More would not fit in a line of the history.
const MOST_LOGGED_PROBLEMS: usize = 30;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something was not done. Every text is safe to show to the caller; an internal cause goes to the log alone.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Unauthenticated(String),
    #[error("{}", say!("error-suspended"))]
    Suspended,
    #[error("{0}")]
    Forbidden(String),
    #[error("{0}")]
    NotFound(String),
    #[error("{0}")]
    Conflict(String),
    #[error("{}", describe(.0))]
    Invalid(Vec<FieldProblem>),
    #[error("{}", too_many(.0))]
    TooMany(Duration),
    /// The model asked for something that a person has to approve.
    #[error("This needs a person's approval.")]
    NeedsApproval(Box<Preview>),
    /// Made by [`Error::worded`]. It never leaves the dispatcher.
    #[error("{}", .0.said_in(&Locale::current()))]
    Worded(Box<Refusal>),
    #[error("{}", say!("error-internal"))]
    Internal(#[from] anyhow::Error),
}

impl Error {
    /// An error of this `kind`, such as `Error::Conflict`, which the dispatcher puts in the caller's language.
    pub fn worded(kind: fn(String) -> Self, wording: Wording) -> Self {
        Self::Worded(Box::new(Refusal { kind, wording }))
    }

    pub fn invalid(field: &str, message: impl Into<String>) -> Self {
        Self::Invalid(vec![FieldProblem { field: field.to_owned(), message: message.into() }])
    }

    pub fn forbidden(message: impl Into<String>) -> Self {
        Self::Forbidden(message.into())
    }

    pub fn conflict(message: impl Into<String>) -> Self {
        Self::Conflict(message.into())
    }

    /// The same words for what does not exist and what the caller may not see.
    pub fn no_such(thing: &str) -> Self {
        Self::NotFound(translate(&format!("There is no such {thing}.")))
    }

    pub fn problems(&self) -> &[FieldProblem] {
        match self {
            Self::Invalid(problems) => problems,
            _ => &[],
        }
    }

    /// For the current reader, where its text is English of ours.
    #[must_use]
    pub fn translated(self) -> Self {
        match self {
            Self::Forbidden(text) => Self::Forbidden(translate(&text)),
            Self::NotFound(text) => Self::NotFound(translate(&text)),
            Self::Conflict(text) => Self::Conflict(translate(&text)),
            Self::Invalid(problems) => Self::Invalid(
                problems.into_iter().map(|it| FieldProblem { message: translate(&it.message), ..it }).collect(),
            ),
            other => other,
        }
    }

    /// As it displays, less the names of the fields at fault, which mean nothing away from their form.
    pub fn without_fields(&self) -> String {
        match self.problems() {
            [] => self.to_string(),
            problems => problems.iter().map(|problem| problem.message.as_str()).collect::<Vec<_>>().join(" "),
        }
    }

    /// For the history, which people of other languages read too. It was made for a reader of `language`.
    pub(crate) fn in_english(&self, language: &Language) -> String {
        let back = |it: &FieldProblem| FieldProblem {
            field: it.field.clone(),
            message: language.back_to_english(&it.message),
        };
        crate::in_english(|| match self {
            Self::Invalid(problems) => describe(&Vec::from_iter(problems.iter().take(MOST_LOGGED_PROBLEMS).map(back))),
            other => language.back_to_english(&other.to_string()),
        })
    }

    /// The whole chain of causes, for the log.
    pub fn for_log(&self) -> String {
        match self {
            Self::Internal(cause) => format!("{cause:#}"),
            other => other.to_string(),
        }
    }
}

fn too_many(wait: &Duration) -> String {
    say!("error-too-many", count = wait.as_secs() + 1)
}

fn describe(problems: &[FieldProblem]) -> String {
    let line = |problem: &FieldProblem| match problem.field.as_str() {
        "" => problem.message.clone(),
        field => format!("{field}: {}", problem.message),
    };
    problems.iter().map(line).collect::<Vec<_>>().join(" ")
}

impl From<Vec<FieldProblem>> for Error {
    fn from(problems: Vec<FieldProblem>) -> Self {
        Self::Invalid(problems)
    }
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        Self::Internal(anyhow::Error::new(error).context("the database failed"))
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        // serde's own message quotes the value, which may be a secret.
        Self::Internal(anyhow::anyhow!("JSON of the server's own did not fit its type ({:?})", error.classify()))
    }
}
