use fos_catalog::schedule::as_typed;
use fos_catalog::{Cause, Fault, Field, Setting, Values};
use fos_catalog::{Config, FollowUp, Manifest};
use fos_core::action::form::FormField;
use fos_core::action::form::{Control, Variable};
use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::language::Locale;
use fos_core::language::Wording;
use fos_core::{Access, Result, say, translate};
use schemars::JsonSchema;
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::providers::oauth_apps;
use crate::state::{self, Module, ModuleState, Status, blank_field};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DescribeModule {
    slug: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ModuleDescription {
    pub state: ModuleState,
    /// Whether the account has saved values of its own.
    pub installed: bool,
    /// What `installModule` takes, with where to find each. A secret is never given back.
    pub fields: Vec<FormField>,
    /// Set where a person can sign in with the provider, in place of typing fields.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sign_in: Option<SignInDescription>,
    /// What `configureModule` takes.
    pub settings: Vec<FormField>,
    pub operations: Vec<OperationDescription>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SignInDescription {
    pub provider: String,
    /// The page that leads a signed-in person there. Without a session, use `startOauth`.
    pub connect_path: String,
    /// What has to be done first, while no app is registered.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub obstacle: Option<String>,
    /// Set where the fields can be typed instead: the words on the button that leads to them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub otherwise: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct OperationDescription {
    pub name: String,
    pub summary: String,
    pub input_schema: Value,
}

impl Action for DescribeModule {
    const SPEC: Spec = Spec::new(
        "describeModule",
        Access::Admin,
        Risk::Read,
        "One module: its state, where to find its keys, its settings and its operations.",
    )
    .tool();
    const EXPOSURE: Exposure = Exposure::runs("See a module", Authors::Server);
    type Output = ModuleDescription;

    async fn run(self, call: &mut Call) -> Result<ModuleDescription> {
        let app = call.app.clone();
        let manifest = state::manifest(&app, &self.slug)?;
        let module = Module::offered(call.store.read().await?, call.scope.account(), manifest).await?;
        let state = module.state();
        let saved = if module.status == Status::Locked { Values::new() } else { module.own.values(&app)? };
        let operations = manifest.operations.iter().filter(|(_, operation)| operation.shareable || !module.is_shared());
        let operations = operations.map(|(name, operation)| OperationDescription {
            name: name.clone(),
            summary: translate(&operation.summary),
            input_schema: operation.input_schema(),
        });
        let may_connect = module.check_may_connect().is_ok();
        let obstacle = oauth_apps::obstacle(call.store.read().await?, &call.scope, manifest).await?;
        let has_app = oauth_apps::can_connect(call.store.read().await?, call.scope.account_id(), manifest).await?;
        let oauth =
            manifest.sign_in_app().filter(|_| has_app || manifest.oauth.is_some()).and_then(|app| app.oauth.as_ref());
        let sign_in = oauth.filter(|_| may_connect).map(|oauth| SignInDescription {
            otherwise: manifest.connect.as_ref().map(|connect| translate(&connect.otherwise)),
            provider: oauth.provider.clone(),
            connect_path: format!("/a/{}/modules/{}/connect", call.scope.account_id(), manifest.slug),
            obstacle,
        });
        let fields = manifest.fields.iter().filter(|_| may_connect && manifest.oauth.is_none());
        let sells = call.scope.account().tier.below().is_some();
        let fields = fields.filter(|field| sells || !field.for_sellers);
        // A field that the manifest has gained is asked for alone, unless it sends the secrets somewhere new.
        let lacking: Vec<_> = module.own.lacking(manifest).collect();
        let is_asked =
            |field: &&Field| lacking.iter().any(|new| new.name == field.name || new.destination && field.secret);
        let fields = fields.filter(|field| lacking.is_empty() || is_asked(field));
        let settings = manifest.settings.iter().filter(|setting| module.may_set(setting));
        // Customers get these texts, so they are shown in the business's language.
        let (mut config, business) = (state.config.clone(), Locale::of_business(&app, &call.scope));
        manifest.translate_defaults(&mut config, &business);
        let mut description = ModuleDescription {
            sign_in,
            installed: module.own.has_values(),
            fields: fields.map(|field| credential_field(call, &module, field, &saved)).collect(),
            settings: settings.map(|setting| setting_field(&module, &config, setting)).collect(),
            operations: operations.collect(),
            state,
        };
        translate_by_id(&mut description, &call.locale());
        Ok(description)
    }
}

/// An operator's catalogs name the texts of their own manifests as `module-acme-apiKey-step-1` and the like.
fn translate_by_id(description: &mut ModuleDescription, locale: &Locale) {
    let replace = |id: &str, text: &mut String| {
        if let Some(translated) = locale.try_say(&Wording::new(id)) {
            *text = translated;
        }
    };
    let module = format!("module-{}", description.state.slug);
    replace(&format!("{module}-summary"), &mut description.state.summary);
    for field in description.fields.iter_mut().chain(&mut description.settings) {
        let id = format!("{module}-{}", field.name);
        replace(&format!("{id}-label"), &mut field.label);
        field.hint.iter_mut().for_each(|hint| replace(&format!("{id}-hint"), hint));
        for (step, number) in field.steps.iter_mut().zip(1..) {
            replace(&format!("{id}-step-{number}"), &mut step.text);
        }
    }
}

fn credential_field(call: &Call, module: &Module, field: &Field, saved: &Values) -> FormField {
    let mut shown = blank_field(field);
    match saved.get(&field.name).map(ExposeSecret::expose_secret) {
        None => {}
        // There is no use in keeping it, so the form asks for another.
        Some(_) if field.secret && module.own.fault().is_some_and(|fault| is_refused(field, &fault)) => {}
        Some(_) if field.secret && call.origin.is_model() => shown.saved = Some(say!("saved").to_owned()),
        Some(secret) if field.secret => shown.saved = module.own.saved_note(&field.name, secret),
        Some(misplaced) if call.app.catalog().secret_shapes().iter().any(|shape| shape.is_match(misplaced)) => {}
        Some(value) => shown.value = Some(value.into()),
    }
    shown
}

fn is_refused(field: &Field, fault: &Fault) -> bool {
    matches!(fault.cause, Cause::BadCredential | Cause::Expired | Cause::WrongKind)
        && fault.field.as_ref().map_or(field.required, |name| *name == field.name)
}

fn setting_field(module: &Module, config: &Config, setting: &Setting) -> FormField {
    let options = module.choices().get(&setting.name).unwrap_or(&setting.choices).clone();
    let variables = variables_of(module.manifest, setting);
    let value = config
        .get(&setting.name)
        .map(|value| value.as_str().map_or_else(|| value.clone(), |text| as_typed(setting.kind, text).into()));
    FormField { value, variables, ..blank_setting(setting, options) }
}

/// What a follow-up's text can be filled in with.
pub fn variables_of(manifest: &Manifest, setting: &Setting) -> Vec<Variable> {
    let follow_up = manifest.follow_up.as_ref().filter(|_| FollowUp::TEXTS.contains(&setting.name.as_str()));
    let known = follow_up.map(|follow_up| follow_up.labelled_variables(&manifest.settings)).unwrap_or_default();
    known.into_iter().map(|(name, label)| Variable::new(name, label)).collect()
}

/// Until a provider has listed its choices, any value can be typed.
pub fn blank_setting(setting: &Setting, options: Vec<fos_catalog::Choice>) -> FormField {
    let unlisted = options.is_empty() && setting.kind == fos_catalog::FieldKind::Choice;
    let kind = if unlisted { fos_catalog::FieldKind::Text } else { setting.kind.on_a_form() };
    let control = Control::of_kind(setting.kind);
    FormField { hint: setting.hint.clone(), options, control, ..FormField::new(&setting.name, &setting.label, kind) }
        .translated()
}
