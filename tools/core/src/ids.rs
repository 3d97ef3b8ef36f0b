use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::storage::{Param, ToParam};

/// Ids sort by the time they were made, so they double as paging cursors.
pub fn new_id(prefix: &str) -> String {
    format!("{prefix}_{}", uuid::Uuid::now_v7().simple())
}

/// Whether `text` looks like one of our ids, which are long and random but no secret.
pub fn is_id(text: &str) -> bool {
    const PREFIXES: [&str; 20] = [
        "acc", "usr", "agt", "pln", "dep", "thr", "con", "cnt", "msg", "dea", "apt", "pay", "pre", "lnk", "kno", "que",
        "fol", "web", "blu", "mov",
    ];
    text.split_once('_').is_some_and(|(prefix, rest)| {
        PREFIXES.contains(&prefix) && uuid::Uuid::try_parse(rest).is_ok_and(|id| id.get_version_num() == 7)
    })
}

macro_rules! id_type {
    ($name:ident, $prefix:literal) => {
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema)]
        #[serde(transparent)]
        pub struct $name(String);

        impl $name {
            pub fn generate() -> Self {
                Self(new_id($prefix))
            }

            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl From<&str> for $name {
            fn from(id: &str) -> Self {
                Self(id.to_owned())
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.write_str(&self.0)
            }
        }

        impl ToParam for $name {
            fn to_param(&self) -> Param {
                self.0.to_param()
            }
        }
    };
}

id_type!(AccountId, "acc");
id_type!(PrincipalId, "usr");
id_type!(CredentialId, "crd");
id_type!(ConversationId, "cnv");
