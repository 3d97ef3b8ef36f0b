//! Reading a blueprint, and changing one part of it.

use fos_catalog::Config;
use fos_core::action::form::LONG_TEXT_FORMAT;
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::storage::{Json, Tx};
use fos_core::{Access, AccountId, Error, Result, say, sql, text};
use fos_setup::blueprints::{self, Blueprint, SetUp};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::assistant::settings::Choices;
use crate::presets::layers::Row;

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct BlueprintDetails {
    pub id: String,
    pub name: String,
    #[serde(flatten)]
    pub set_up: SetUp,
    /// getKnowledge, saveKnowledge and deleteKnowledge take these.
    pub knowledge: Vec<Item>,
    /// Stages, labels and saved replies.
    pub presets: Vec<Item>,
    /// What its instructions read as {{business.NAME}}, and no client has: a slip, or values still to be given.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unknown_values: Vec<String>,
    /// Whether its clients' assistants answer by themselves. Null leaves that to the agency's setting.
    pub assistant_enabled: Option<bool>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Item {
    pub id: String,
    pub name: String,
    /// Of a preset: what kind it is, or a saved reply's text.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

async fn inbox_layers(tx: &mut Tx, id: &str) -> Result<(Vec<Row>, Choices)> {
    tx.one(sql!("SELECT presets, assistant FROM blueprints WHERE id = $1", id)).await
}

impl BlueprintDetails {
    async fn of(tx: &mut Tx, agency: &AccountId, id: &str) -> Result<Self> {
        let blueprint = Blueprint::find(tx, agency, id).await?;
        let (presets, assistant) = inbox_layers(tx, id).await?;
        let set_up = SetUp::of_blueprint(tx, agency, &blueprint).await?;
        Ok(Self {
unknown_values: set_up.unknown_values(tx, agency).await?,
set_up,
            knowledge: tx
                .all(sql!("SELECT id, title AS name, CAST(NULL AS TEXT) AS note FROM knowledge WHERE blueprint_id = $1 ORDER BY id", id))
                .await?,
            presets: presets
                .into_iter()
                .filter_map(|row| Some(Item { note: Some(row.describe()), name: row.name.or(row.text)?, id: row.id }))
                .collect(),
            assistant_enabled: assistant.enabled,
            id: blueprint.id,
            name: blueprint.name,
        })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GetBlueprint {
    id: String,
}

impl Action for GetBlueprint {
    const SPEC: Spec = Spec::new("getBlueprint", Access::Manager, Risk::Read, "See what a blueprint holds.");
    const EXPOSURE: Exposure = Exposure::runs("See a blueprint", Authors::Others);
    type Output = BlueprintDetails;

    async fn run(self, call: &mut Call) -> Result<BlueprintDetails> {
        let agency = blueprints::agency(&call.scope)?;
        BlueprintDetails::of(call.store.read().await?, &agency.id, &self.id).await
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ChangeBlueprint {
    id: String,
    /// The module that the next three are about.
    slug: Option<String>,
    /// By setting name. One that is left out stays.
    #[serde(default)]
    config: Config,
    /// Settings that go back to the agency's value.
    #[serde(default)]
    reset: Vec<String>,
    /// For a module that needs no key.
    switched_on: Option<bool>,
    /// What the assistant is told. It can use {{business.name}}. Empty goes back to your agency's.
    #[schemars(extend("format" = LONG_TEXT_FORMAT))]
    instructions: Option<String>,
    #[schemars(title = "The assistant answers by itself")]
    assistant_enabled: Option<bool>,
    /// The ids of presets to take out.
    #[serde(default)]
    remove_presets: Vec<String>,
}

impl ChangeBlueprint {
    async fn plan(&self, call: &mut Call) -> Result<(Blueprint, SetUp)> {
        let (agency, tx) = (blueprints::agency(&call.scope)?, call.store.read().await?);
        let blueprint = Blueprint::find(tx, &agency.id, &self.id).await?;
        let mut set_up = SetUp::of_blueprint(tx, &agency.id, &blueprint).await?;
        if self.slug.is_some() || !self.config.is_empty() || !self.reset.is_empty() || self.switched_on.is_some() {
            let manifest = self.slug.as_ref().and_then(|slug| call.app.catalog().get(slug));
            let manifest = manifest.ok_or_else(|| Error::invalid("slug", say!("name-the-module-by-its-slug")))?;
            set_up.configure(manifest, &self.config, &self.reset, self.switched_on)?;
        }
        self.instructions.iter().try_for_each(|typed| set_up.instruct(typed))?;
        Ok((blueprint, set_up))
    }
}

impl Action for ChangeBlueprint {
    const SPEC: Spec = Spec::new(
        "changeBlueprint",
        Access::Manager,
        Risk::Confirm,
        "Change a blueprint's settings for one module, or its assistant. It reaches all its clients at once. saveKnowledge adds a text to it.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Change a blueprint", Authors::Others);
    type Output = BlueprintDetails;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (blueprint, _) = self.plan(call).await?;
        let clients = blueprints::count_clients(call.store.read().await?, &blueprint.id).await?;
        let stops = match self.switched_on == Some(false) && clients > 0 {
            true => {
                say!("it-stops-at-once-with-any")
            }
            false => "",
        };
        Ok(call
            .plain_preview()
            .await?
            .with(say!("reaches"), say!("count-client", count = clients))
            .with(say!("take-care"), stops))
    }

    async fn run(self, call: &mut Call) -> Result<BlueprintDetails> {
        call.store.write().await?;
        let (blueprint, set_up) = self.plan(call).await?;
        let (agency, tx) = (call.scope.account_id().clone(), call.store.write().await?);
        set_up.store(tx, &agency, &blueprint).await?;
        let (mut presets, mut assistant) = inbox_layers(tx, &self.id).await?;
        presets.retain(|row| !self.remove_presets.contains(&row.id));
        assistant.enabled = self.assistant_enabled.or(assistant.enabled);
        tx.execute(sql!(
            "UPDATE blueprints SET presets = $1, assistant = $2 WHERE id = $3",
            Json(presets),
            Json(assistant),
            self.id
        ))
        .await?;
        blueprints::changed(tx, &agency).await?;
        let details = BlueprintDetails::of(tx, &agency, &self.id).await?;
        call.audit_in_english(|| {
            text::list(
                [blueprint.name].into_iter().chain(self.slug).chain(self.config.into_iter().map(|(name, _)| name)),
            )
        });
        Ok(details)
    }
}
