use fos_catalog::Config;
use fos_core::account::Tier;
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::{Access, Error, Result, english, in_english, say, text, translate};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::changes::{self, agents};
use crate::providers::built_in;
use crate::state::{self, Module, ModuleState};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ConfigureModule {
    pub(super) slug: String,
    /// By setting name. A setting that is left out keeps its value.
    #[serde(default)]
    pub(super) config: Config,
    /// Settings that go back to the agency's value, or to their default.
    #[serde(default)]
    pub(super) reset: Vec<String>,
}

impl Action for ConfigureModule {
    const SPEC: Spec = Spec::new(
        "configureModule",
        Access::Admin,
        Risk::Write,
        "Change an installed module's settings. describeModule lists them with their choices.",
    )
    .tool();
    const EXPOSURE: Exposure = Exposure::runs("Change a module's settings", Authors::Server);
    type Output = ModuleState;

    async fn needs_approval(&self, call: &mut Call) -> Result<bool> {
        state::is_deployed(call.store.read().await?, &call.scope, &[&self.slug]).await
    }

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let app = call.app.clone();
        let manifest = state::manifest(&app, &self.slug)?;
        Module::entitled(call.store.read().await?, call.scope.account(), manifest).await?;
        let mut preview = call.plain_preview().await?;
        for line in &mut preview.details {
            let setting =
                manifest.settings.iter().find(|setting| fos_core::translate(&text::label(&setting.name)) == line.label);
            line.label = setting.map_or(&line.label, |setting| &setting.label).clone();
        }
        Ok(state::reaching_clients(preview, self.needs_approval(call).await?))
    }

    async fn run(self, call: &mut Call) -> Result<ModuleState> {
        let (app, account) = (call.app.clone(), call.scope.account().clone());
        let manifest = state::manifest(&app, &self.slug)?;
        let tx = call.store.write().await?;
        let mut module = Module::entitled(tx, &account, manifest).await?;
        // An agency needs no credential to choose what its clients inherit.
        if !module.own.has_values() && module.inheritance.is_none() && account.tier != Tier::Agency {
            return Err(module.not_installed());
        }
        let before = module.state();
        // Checked before the values are, since a refusal of those lists the choices.
        for (name, value) in &self.config {
            let is_barred = manifest.setting(name).filter(|setting| !module.may_set(setting));
            if let Some(setting) = is_barred.filter(|_| before.config.get(name) != Some(value)) {
                return Err(Error::forbidden(say!(
                    "your-agency-sets-for",
                    label = translate(&setting.label),
                    module = manifest.label()
                )));
            }
        }
        let mut given = self.config;
        given.retain(|name, _| manifest.setting(name).is_none_or(|setting| module.may_set(setting)));
        let mut changes = manifest.clean_config(&given, module.choices())?;
        // A form sends every setting back; only what differs, or was asked for, is the account's own choice.
        let was_asked =
            |name: &str| name == "timeZone" && before.todo.iter().any(|todo| todo.code == Module::MISSING_ZONE);
        changes.retain(|name, value| before.config.get(name) != Some(value) || was_asked(name));
        if self.reset.iter().any(|name| manifest.setting(name).is_none()) {
            return Err(Error::invalid("reset", say!("name-settings-of", module = manifest.label())));
        }
        let changed = in_english(|| text::list(changes.keys().chain(&self.reset)));
        let changed = if changed.is_empty() { english!("no-change").to_owned() } else { changed };
        let inherited = module.inheritance.as_ref().map(|_| module.base_config()).unwrap_or_default();
        let is_dropped = |name: &String| {
            self.reset.contains(name) || changes.get(name).is_some_and(|value| inherited.get(name) == Some(value))
        };
        module.own.config.extend(changes.clone());
        module.own.config.retain(|name, _| !is_dropped(name));
        let problems = manifest.config_problems(&module.config());
        let is_new = |problem| !manifest.config_problems(&before.config).contains(problem);
        // A problem that was there before must not block another change, and stays a todo.
        if problems.iter().any(|problem| is_new(problem) || changes.contains_key(&problem.field)) {
            return Err(problems.into());
        }
        if manifest.is_keyless() {
            fill_profile(tx, &account, &changes).await?;
        }
        let config = module.config();
        let mut state = changes::save(tx, &account, module).await?;
        state.warnings.extend(built_in::left_behind(tx, &account.id, manifest, Some(&config)).await?);
        agents::follow_model(tx, &account, &before, &state).await?;
        call.audit(format!("{}: {changed}", manifest.name));
        Ok(state)
    }
}

/// The business's pages and its other modules should show the zone and currency that its customers are given.
async fn fill_profile(
    tx: &mut fos_core::storage::Tx,
    account: &fos_core::account::Account,
    changes: &Config,
) -> Result<()> {
    let known = state::profile::values_of(tx, account).await?;
    let lacking = ["timeZone", "currency"].into_iter().filter(|name| !known.contains_key(*name));
    let values = lacking.filter_map(|name| Some((name.to_owned(), changes.get(name)?.as_str()?.to_owned())));
    state::profile::store(tx, &account.id, &values.collect()).await
}
