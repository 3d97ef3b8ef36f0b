//! Stages, labels and saved replies, which an agency's clients inherit.

mod actions;
mod delete;
mod in_threads;
pub(crate) mod layers;

pub use actions::{ListPresets, PresetLists, SavePreset};
pub use delete::DeletePreset;

use fos_core::account::Account;
use fos_core::action::Registry;
use fos_core::storage::Tx;
use fos_core::{Error, Result, Scope, stored_as_text};
use layers::Layers;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub(crate) const NAME_LIMIT: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum PresetKind {
    Stage,
    Label,
    SavedReply,
}

stored_as_text!(PresetKind);

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Preset {
    pub id: String,
    pub kind: PresetKind,
    pub name: String,
    /// What a saved reply says.
    pub text: Option<String>,
    /// Whether it is the agency's. A client can change it for itself, but not delete it.
    pub inherited: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub from_blueprint: bool,
    #[serde(skip)]
    rank: i64,
}

impl Preset {
    /// The usual stage for it, whatever it is called now, or one of the account's own with that name.
    pub(crate) fn is_won(&self) -> bool {
        self.id == "stage_won" || self.name.eq_ignore_ascii_case("won")
    }
}

/// The account's stages in order. There is always one.
pub async fn stages(tx: &mut Tx, account: &Account) -> Result<Vec<Preset>> {
    Ok(Layers::of(tx, account).await?.list(PresetKind::Stage))
}

pub(crate) async fn labels(tx: &mut Tx, account: &Account) -> Result<Vec<Preset>> {
    Ok(Layers::of(tx, account).await?.list(PresetKind::Label))
}

pub(crate) async fn name_of(tx: &mut Tx, scope: &Scope, id: &str) -> Result<String> {
    let layers = Layers::of(tx, scope.account()).await?;
    Ok(layers.find(id).ok_or_else(|| Error::no_such("stage, label or saved reply"))?.name.clone())
}

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<ListPresets>().add::<SavePreset>().add::<DeletePreset>();
}
