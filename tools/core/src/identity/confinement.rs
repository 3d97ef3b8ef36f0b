//! Narrows a credential to less than its holder may do.

use serde::{Deserialize, Serialize};

use crate::AccountId;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Confinement {
    /// The only actions allowed, if any are named.
    pub actions: Option<Vec<String>>,
    /// Reaches this account and its descendants alone, with no more than its admin may do.
    pub within: Option<AccountId>,
    /// Neither enters nor sees the accounts below the holder's home.
    #[serde(default)]
    pub stays_home: bool,
}

impl Confinement {
    pub(crate) fn is_for_one_account(&self) -> bool {
        self.actions.is_some() || self.stays_home
    }

    pub(crate) fn allows(&self, action: &str) -> bool {
        self.actions.as_ref().is_none_or(|actions| actions.iter().any(|name| name == action))
    }
}
