//! All that a blueprint holds.

use fos_core::account::Account;
use fos_core::action::Preview;
use fos_core::storage::{Json, Tx};
use fos_core::{AccountId, App, Result, say, sql, text, translate};
use fos_setup::blueprints::{Blueprint, Private, SetUp};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::assistant::settings::Choices;
use crate::knowledge::{Entry, KnowledgeSource};
use crate::presets::layers::{Layers, Row};

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Starter {
    Clinic,
    Gym,
    HomeService,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Content {
    #[serde(flatten)]
    set_up: SetUp,
    /// Each with its title.
    knowledge: Vec<(String, String)>,
    presets: Vec<Row>,
    assistant: Choices,
}

impl Content {
    /// In the reader's language. An operator's own manifest may have taken a built-in module's slug, so only settings that fit are kept.
    pub fn of_starter(app: &App, starter: Starter) -> Result<Self> {
        let file = match starter {
            Starter::Clinic => include_str!("../../blueprints/clinic.toml"),
            Starter::Gym => include_str!("../../blueprints/gym.toml"),
            Starter::HomeService => include_str!("../../blueprints/home-service.toml"),
        };
        let mut written = toml::Value::Table(file.parse().map_err(anyhow::Error::from)?);
        translate_texts("", &mut written);
        let mut content: Self = written.try_into().map_err(anyhow::Error::from)?;
        for (slug, layer) in std::mem::take(&mut content.set_up.modules) {
            if let Some(manifest) = app.catalog().get(&slug).filter(|manifest| manifest.is_keyless()) {
                content.set_up.configure(manifest, &layer.config, &[], Some(layer.switched_on))?;
            }
        }
        Ok(content)
    }

    /// With what was left out, and why. Pages of the client's website never travel.
    pub async fn of_client(tx: &mut Tx, agency: &Account, client: &Account) -> Result<(Self, Vec<String>)> {
        let customers = tx.all(sql!("SELECT name FROM contacts WHERE account_id = $1", client.id)).await?;
        let mut private = Private::of(tx, client, customers).await?;
        let set_up = SetUp::of_client(tx, agency, client, &mut private).await?;

        let mut knowledge = Vec::new();
        for entry in Entry::all(tx, client, None).await? {
            if entry.source != KnowledgeSource::Website && (!entry.inherited || entry.blueprint_id.is_some()) {
                let text = entry.texts(tx).await?.0;
                let is_new = knowledge.iter().all(|(title, _)| *title != entry.title);
                if is_new
                    && (entry.inherited
                        || private
                            .allows(&say!("the-text-title", title = entry.title), &format!("{}\n{text}", entry.title)))
                {
                    knowledge.push((entry.title, text));
                }
            }
        }
        let mut presets = Layers::beyond_agency(tx, client).await?;
        presets.retain(|Row { name, text, .. }| {
            let (name, text) = (name.as_deref().unwrap_or(say!("a-saved-reply")), text.as_deref().unwrap_or_default());
            private.allows(&format!("“{name}”"), &format!("{name}\n{text}"))
        });
        let beneath = Choices::of_blueprint(tx, &client.id).await?.unwrap_or_default();
        let assistant = Choices { hand_over_to: None, ..Choices::own(tx, &client.id).await?.over(beneath) };
        Ok((Self { set_up, knowledge, presets, assistant }, private.left_out))
    }

    pub fn describe(&self, app: &App, preview: Preview) -> Preview {
        let modules = |is_wanted: fn(&fos_setup::blueprints::ModuleLayer) -> bool| {
            let wanted = self.set_up.modules.iter().filter(|(_, layer)| is_wanted(layer));
            text::list(wanted.filter_map(|(slug, _)| Some(&app.catalog().get(slug)?.name)))
        };
        let services = self.set_up.modules.values().find_map(|layer| layer.config.get("services")?.as_str());
        preview
            .with(say!("switched-on"), modules(|layer| layer.switched_on))
            .with(say!("settings-of"), modules(|layer| !layer.config.is_empty()))
            .with(say!("services"), services.unwrap_or_default())
            .with(say!("instructions"), text::list(self.set_up.contexts.iter().map(|context| &context.name)))
            .with(say!("knowledge"), text::list(self.knowledge.iter().map(|(title, _)| title)))
            .with(
                say!("stages-labels-and-replies"),
                text::list(self.presets.iter().filter_map(|row| row.name.as_ref())),
            )
            .with(
                say!("the-assistant"),
                self.assistant
                    .enabled
                    .map_or("", |is_on| if is_on { say!("answers-by-itself") } else { say!("is-off") }),
            )
    }

    /// In place of all that the blueprint held.
    pub async fn store(&self, tx: &mut Tx, agency: &AccountId, blueprint: &Blueprint) -> Result<()> {
        self.set_up.store(tx, agency, blueprint).await?;
        let update = sql!(
            "UPDATE blueprints SET presets = $1, assistant = $2 WHERE id = $3",
            Json(&self.presets),
            Json(&self.assistant),
            blueprint.id
        );
        tx.execute(update).await?;
        tx.execute(sql!("DELETE FROM knowledge WHERE blueprint_id = $1", blueprint.id)).await?;
        for (title, text) in &self.knowledge {
            let mut entry = Entry::new(tx, title.clone(), KnowledgeSource::Written);
            entry.blueprint_id = Some(blueprint.id.clone());
            entry.store(tx, agency, text).await?;
        }
        Ok(())
    }
}

fn translate_texts(key: &str, value: &mut toml::Value) {
    use toml::Value::{Array, String as Text, Table};
    match (key, value) {
        (_, Table(table)) => table.iter_mut().for_each(|(key, value)| translate_texts(key, value)),
        (_, Array(items)) => items.iter_mut().for_each(|item| translate_texts(key, item)),
        ("name" | "text" | "systemPrompt" | "services", Text(text)) => *text = translate(text),
        _ => {}
    }
}
