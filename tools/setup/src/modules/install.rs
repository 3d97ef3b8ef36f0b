use std::collections::BTreeMap;

use fos_catalog::{Cause, Fault, Manifest, Proof, Values};
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Secret, Spec};
use fos_core::{Access, Error, Result, conversation, say};
use schemars::JsonSchema;
use secrecy::ExposeSecret;
use serde::Deserialize;

use super::ConfigureModule;
use crate::changes::slack;
use crate::changes::verdict::{self, replace_connection};
use crate::oauth;
use crate::providers::recheck;
use crate::state::installation::same_values;
use crate::state::{self, Module, ModuleState, Status};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct InstallModule {
    slug: String,
    /// By field name. A field that is left out keeps its saved value.
    #[serde(default)]
    values: BTreeMap<String, Secret>,
}

impl Action for InstallModule {
    const SPEC: Spec = Spec::new(
        "installModule",
        Access::Admin,
        Risk::Write,
        "Connect a module, or change its credentials, and verify it with the provider.",
    )
    .tool();
    const EXPOSURE: Exposure = Exposure::runs("Connect a module", Authors::Server);
    type Output = ModuleState;

    async fn needs_approval(&self, call: &mut Call) -> Result<bool> {
        let (app, tx) = (call.app.clone(), call.store.read().await?);
        let module = Module::entitled(tx, call.scope.account(), state::manifest(&app, &self.slug)?).await?;
        let may_be_working = module.connection().has_values() && module.status != Status::Failing;
        Ok(may_be_working || state::is_deployed(tx, &call.scope, &[&self.slug]).await?)
    }

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (app, account) = (call.app.clone(), call.scope.account().clone());
        let manifest = state::manifest(&app, &self.slug)?;
        let module = Module::entitled(call.store.read().await?, &account, manifest).await?;
        module.check_may_connect()?;
        let typed = self.typed(call, manifest).await?;
        let is_replaced = module.connection().has_values();
        let title = if is_replaced { say!("replace-the-connection-to") } else { say!("connect") };
        let now = match module.is_shared() {
            true => Some(say!("provided-by-the-agency").to_owned()),
            false => module.state().proof,
        };
        let mut preview = Preview::new(format!("{title} {}", manifest.label()))
            .with(say!("account"), &account.name)
            .with(say!("in-use-now"), now.unwrap_or_default());
        for (name, value) in &typed {
            let field = manifest.fields.iter().find(|field| field.name == *name);
            let is_secret = field.is_some_and(|field| field.secret);
            let shown = if is_secret { say!("the-one-from-your-message") } else { value.expose_secret() };
            preview = preview.with(field.map_or(name, |field| &field.label), shown);
        }
        let is_inherited = state::is_deployed(call.store.read().await?, &call.scope, &[&self.slug]).await?;
        Ok(state::reaching_clients(preview, is_inherited))
    }

    async fn run(self, call: &mut Call) -> Result<ModuleState> {
        let (app, account) = (call.app.clone(), call.scope.account().clone());
        let manifest = state::manifest(&app, &self.slug)?;
        let before = Module::entitled(call.store.read().await?, &account, manifest).await?;
        before.check_may_connect()?;
        let typed = self.typed(call, manifest).await?;
        if manifest.oauth.is_some() {
            return import(call, manifest, typed).await;
        }
        let values = manifest.prepare(&before.own.values(&app)?, &typed)?;
        let mut verdict = call.engine().check(manifest, &values).await;
        if before.own.has_values() && same_values(&before.own.values(&app)?, &values) {
            verdict = recheck::unless_work_fails(&mut call.store.io(), &before, verdict).await?;
        }

        if let Ok(proof) = &verdict
            && let Some(fault) = spoiled_field(&before, &before.own.values(&app)?, &values, proof)
        {
            verdict = Err(fault);
        }

        let tx = call.store.write().await?;
        let module = Module::entitled(tx, &account, manifest).await?;
        module.check_may_connect()?;
        let saved = module.own.values(&app)?;
        if !manifest.prepare(&saved, &typed).is_ok_and(|now| same_values(&now, &values)) {
            return Err(Error::conflict(say!("was-changed-while-it-was", module = manifest.label())));
        }
        let is_edit = !module.own.has_values() || !same_values(&saved, &values);
        let state = if is_edit {
            replace_connection(tx, &account, module, &values, verdict).await?
        } else {
            verdict::settle(tx, &account, module, verdict).await?
        };
        if is_edit && !state.kept_previous {
            slack::after_new_values(tx, &call.scope, &manifest.slug).await?;
        }
        call.audit(state.outcome(call.app.catalog()));
        Ok(state)
    }
}

/// A new value that brings a todo does not take the place of one that had none.
fn spoiled_field(before: &Module<'_>, saved: &Values, values: &Values, proof: &Proof) -> Option<Fault> {
    let mut new = proof.todo.iter().filter(|todo| before.own.todo.found.iter().all(|old| old.code != todo.code));
    new.find_map(|todo| {
        let name = todo.field.as_ref().filter(|_| before.status == Status::Connected)?;
        let is_replaced = saved.get(name)?.expose_secret() != values.get(name)?.expose_secret();
        is_replaced.then(|| Fault { field: Some(name.clone()), ..Fault::new(Cause::BadCredential, &todo.message) })
    })
}

/// An OAuth module's fields are its app's, which clients inherit. So what is the account's own, such as the calendar,
/// is a setting, and may come along with them.
async fn import(call: &mut Call, manifest: &Manifest, typed: Values) -> Result<ModuleState> {
    let (settings, fields): (Values, Values) =
        typed.into_iter().partition(|(name, _)| manifest.setting(name).is_some());
    let state = oauth::import(call, manifest, &fields).await?;
    if settings.is_empty() || state.kept_previous {
        return Ok(state);
    }
    let config = settings.into_iter().map(|(name, value)| (name, value.expose_secret().into())).collect();
    let state = ConfigureModule { slug: manifest.slug.clone(), config, reset: Vec::new() }.run(call).await?;
    call.audit(state.outcome(call.app.catalog()));
    Ok(state)
}

impl InstallModule {
    /// The values with references resolved, once the model's limits are enforced.
    async fn typed(&self, call: &mut Call, manifest: &Manifest) -> Result<Values> {
        let mut typed = Values::new();
        for (name, value) in &self.values {
            let field = manifest.fields.iter().find(|field| field.name == *name);
            let is_secret = field.is_some_and(|field| field.secret);
            if call.origin.is_model() && field.is_some_and(|field| field.destination) {
                return Err(Error::invalid(name, say!("this-decides-where-a-secret")));
            }
            let reference = Some(value.expose().trim()).filter(|text| conversation::is_reference(text));
            let value = match (reference, call.origin.conversation()) {
                (Some(_), _) if !is_secret => {
                    return Err(Error::invalid(name, say!("a-secret-cannot-go-in-this-field")));
                }
                (Some(reference), Some(conversation)) => {
                    let tx = call.store.read().await?;
                    let revealed = conversation::reveal(tx, call.scope.asked_from(), conversation, reference).await?;
                    revealed.ok_or_else(|| Error::invalid(name, say!("this-reference-is-unknown-or-has-expired")))?
                }
                (Some(_), None) => return Err(Error::invalid(name, say!("a-reference-holds-only-in-its-own"))),
                (None, _) if is_secret && call.origin.is_model() => {
                    return Err(Error::invalid(name, say!("pass-a-secret-reference-or-leave")));
                }
                (None, _) => value.0.clone(),
            };
            typed.insert(name.clone(), value);
        }
        Ok(typed)
    }
}
