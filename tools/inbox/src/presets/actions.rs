use fos_core::account::Tier;
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::{Access, Error, Result, Scope, english, new_id, say, text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::in_threads;
use super::{Layers, NAME_LIMIT, Preset, PresetKind};
use fos_core::signals::Signal;

const MOST_OF_A_KIND: usize = 200;
const TEXT_LIMIT: usize = 4000;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListPresets {}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct PresetLists {
    pub stages: Vec<Preset>,
    pub labels: Vec<Preset>,
    pub saved_replies: Vec<Preset>,
    /// Those that threads have, and that are not among `labels`.
    #[serde(default)]
    pub other_labels: Vec<String>,
}

impl Action for ListPresets {
    const SPEC: Spec = Spec::new(
        "listPresets",
        Access::Member,
        Risk::Read,
        "List the account's stages, labels and saved replies in order, with those of its agency.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List stages, labels and saved replies", Authors::Admins);
    type Output = PresetLists;

    async fn run(self, call: &mut Call) -> Result<PresetLists> {
        let layers = Layers::of(call.store.read().await?, call.scope.account()).await?;
        let labels = layers.list(PresetKind::Label);
        Ok(PresetLists {
            other_labels: in_threads::other_labels(call.store.read().await?, call.scope.account_id(), &labels).await?,
            stages: layers.list(PresetKind::Stage),
            labels,
            saved_replies: layers.list(PresetKind::SavedReply),
        })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SavePreset {
    /// Left out for a new one.
    id: Option<String>,
    kind: PresetKind,
    name: String,
    /// What a saved reply says. Left out, it stays as it is.
    text: Option<String>,
    /// Its place in its list, from 0. Left out, a new one goes last and another stays where it is.
    position: Option<usize>,
}

impl Action for SavePreset {
    const SPEC: Spec = Spec::new(
        "savePreset",
        Access::Member,
        Risk::Write,
        "Add, change or move a stage, label or saved reply. An agency's reach all its clients, and need an admin.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Save a stage, label or saved reply", Authors::Admins);
    type Output = Preset;

    async fn needs_approval(&self, call: &mut Call) -> Result<bool> {
        Ok(call.scope.account().tier == Tier::Agency)
    }

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        check_may_change(&call.scope)?;
        let reach = if self.needs_approval(call).await? { say!("all-your-clients-get-this-too") } else { "" };
        Ok(call.plain_preview().await?.with(say!("take-care"), reach))
    }

    async fn run(self, call: &mut Call) -> Result<Preset> {
        check_may_change(&call.scope)?;
        let tx = call.store.write().await?;
        let layers = Layers::of(tx, call.scope.account()).await?;
        let mut others = layers.list(self.kind);
        let preset = self.take_from(&mut others)?;
        match self.position {
            None => layers.save(tx, &preset).await?,
            Some(position) => {
                others.insert(position.min(others.len()), preset.clone());
                for (moved, rank) in others.into_iter().zip(0..) {
                    layers.save(tx, &Preset { rank, ..moved }).await?;
                }
            }
        }
        if let Some(old) =
            layers.find(&preset.id).filter(|old| old.kind == PresetKind::Label && old.name != preset.name)
        {
            in_threads::rename(tx, call.scope.account(), &preset, &old.name).await?;
        }
        tx.signal(Signal::Account(call.scope.account_id().clone()));
        call.audit(english!("saved-preset", preset = preset.name));
        Ok(preset)
    }
}

impl SavePreset {
    /// The preset as it is to be, leaving the others of its kind in `list`.
    fn take_from(&self, list: &mut Vec<Preset>) -> Result<Preset> {
        let name = text::line("name", &self.name, NAME_LIMIT)?;
        let before = match &self.id {
            Some(id) => list.remove(
                list.iter()
                    .position(|old| old.id == *id)
                    .ok_or_else(|| Error::no_such("stage, label or saved reply"))?,
            ),
            None if list.len() >= MOST_OF_A_KIND => {
                return Err(Error::conflict(say!("there-are-of-this-kind", most = MOST_OF_A_KIND)));
            }
            None => {
                let rank = list.last().map_or(0, |last| last.rank + 1);
                Preset {
                    id: new_id("pre"),
                    kind: self.kind,
                    name: String::new(),
                    text: None,
                    inherited: false,
                    from_blueprint: false,
                    rank,
                }
            }
        };
        if name != before.name && list.iter().any(|other| text::search_key(&other.name) == text::search_key(&name)) {
            return Err(Error::invalid("name", say!("there-is-already-one-with-this-name")));
        }
        let typed = self.text.as_deref().or(before.text.as_deref()).unwrap_or_default();
        let text = match self.kind {
            PresetKind::SavedReply => Some(text::prose("text", typed, TEXT_LIMIT)?),
            _ if typed.trim().is_empty() => None,
            _ => return Err(Error::invalid("text", say!("only-a-saved-reply-has-a-text"))),
        };
        Ok(Preset { name, text, ..before })
    }
}

/// An agency's presets reach clients that its members may not enter.
pub(super) fn check_may_change(scope: &Scope) -> Result<()> {
    if scope.account().tier == Tier::Agency && !scope.role().is_admin() {
        return Err(Error::forbidden(say!("an-agencys-presets-reach-all")));
    }
    Ok(())
}
