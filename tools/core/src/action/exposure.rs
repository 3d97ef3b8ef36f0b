//! How an action meets a model, in the chat or over MCP.

/// Every action of the product chooses one.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Exposure {
    /// What a person calls it, as on an approval card.
    pub title: &'static str,
    pub way: Way,
    /// Who may have written the text in its results and refusals.
    pub authors: Authors,
    /// A model needs approval for it, whatever its risk class.
    pub always_asks: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Way {
    /// A model cannot run it, unless its spec says that it is a tool.
    Undecided,
    Runs,
    /// A person does it on this page: a path under the account, in which `{slug}` is that input, or one from the root.
    Page(Reason, &'static str),
    /// Only a page of ours calls it, as a step of something else.
    Internal,
}

/// Why a model must not run an action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    Credential,
    SignIn,
    File,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Authors {
    Server,
    /// The account's own admins, who are other people to those above it.
    Admins,
    /// Customers, colleagues or anyone else.
    Others,
}

impl Exposure {
    pub const UNDECIDED: Self = Self { title: "", way: Way::Undecided, authors: Authors::Others, always_asks: false };
    pub const INTERNAL: Self = Self { way: Way::Internal, ..Self::UNDECIDED };

    /// As [`Exposure::INTERNAL`], for a write that the history shows by this title.
    pub const fn internal(title: &'static str) -> Self {
        Self { title, ..Self::INTERNAL }
    }

    pub const fn runs(title: &'static str, authors: Authors) -> Self {
        Self { title, way: Way::Runs, authors, always_asks: false }
    }

    pub const fn page(title: &'static str, reason: Reason, path: &'static str) -> Self {
        Self { title, way: Way::Page(reason, path), ..Self::UNDECIDED }
    }

    #[must_use]
    pub const fn with_approval(self) -> Self {
        Self { always_asks: true, ..self }
    }
}

impl Reason {
    pub fn sentence(self) -> &'static str {
        match self {
            Self::Credential => "It takes or gives a secret, so a person does it on its own page.",
            Self::SignIn => "It changes a way to sign in, so a person does it on its own page.",
            Self::File => "It takes or gives a file, so a person does it on its own page.",
        }
    }
}
