//! The two actions of whoever holds a link. Neither reads what the account has saved.

use std::collections::BTreeMap;

use fos_catalog::{Cause, Field, Manifest, Values};
use fos_core::action::form::FormField;
use fos_core::action::{Action, Call, Exposure, Risk, Secret, Spec};
use fos_core::identity::link::Link;
use fos_core::storage::Tx;
use fos_core::{Access, AccountId, App, Error, Result, Scope, english, say};
use schemars::JsonSchema;
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};

use crate::changes::{slack, verdict};
use crate::oauth::BeginOauth;
use crate::providers::oauth_apps;
use crate::state::awaiting::open_links;
use crate::state::installation::same_values;
use crate::state::{Awaiting, Module, Status, blank_field};

/// The link that the caller came by, and its module.
async fn held<'a>(tx: &mut Tx, app: &'a App, scope: &Scope) -> Result<(Link, Module<'a>)> {
    let gone = || Error::NotFound(say!("this-link-no-longer-works").to_owned());
    let links = open_links(tx, scope.account()).await?;
    let link = links.into_iter().find(|link| link.id == scope.credential().id.as_str()).ok_or_else(gone)?;
    let module = Module::load(tx, scope.account(), app.catalog().get(&link.subject).ok_or_else(gone)?).await?;
    if module.status == Status::Locked || module.check_may_connect().is_err() {
        Err(gone())
    } else {
        Ok((link, module))
    }
}

/// `typed` with the saved values that it leaves out. Nothing if there are none, or if it names another host or number.
fn with_saved(manifest: &Manifest, typed: &Values, saved: &Values) -> Option<Values> {
    let differs = |field: &Field| {
        let [new, old] = [typed, saved].map(|values| values.get(&field.name).map(ExposeSecret::expose_secret));
        new != old && (field.destination || field.identity && new.is_some())
    };
    let mut whole = saved.clone();
    whole.retain(|name, _| manifest.field(name).is_some());
    whole.extend(typed.clone());
    (!manifest.fields.iter().any(differs) && !same_values(&whole, typed)).then_some(whole)
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DescribeHandoff {}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct HandoffCard {
    pub account_id: AccountId,
    /// The module's.
    pub name: String,
    pub fields: Vec<FormField>,
    /// The holder signs in with the provider.
    pub signs_in: bool,
    /// Set where they can type the fields instead: the words on the link that leads to them.
    #[serde(default)]
    pub otherwise: Option<String>,
}

impl Action for DescribeHandoff {
    const SPEC: Spec = Spec::new(
        "describeHandoff",
        Access::Admin,
        Risk::Read,
        "The card that a handoff link opens. Only the link's own page can call it.",
    );
    const EXPOSURE: Exposure = Exposure::INTERNAL;
    type Output = HandoffCard;

    async fn run(self, call: &mut Call) -> Result<HandoffCard> {
        let (link, module) = held(call.store.read().await?, &call.app, &call.scope).await?;
        let manifest = module.manifest;
        let may_sign_in = !call.scope.is_kept_from(BeginOauth::SPEC.name);
        let has_app =
            may_sign_in && oauth_apps::can_connect(call.store.read().await?, &link.account_id, manifest).await?;
        let sells = call.scope.account().tier.below().is_some();
        let fields = manifest.fields.iter().filter(|field| manifest.oauth.is_none() && (sells || !field.for_sellers));
        Ok(HandoffCard {
            account_id: link.account_id,
            name: manifest.label(),
            fields: fields.map(blank_field).collect(),
            signs_in: manifest.oauth.is_some() || has_app,
            otherwise: manifest
                .connect
                .as_ref()
                .filter(|_| has_app)
                .map(|connect| fos_core::translate(&connect.otherwise)),
        })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CompleteHandoff {
    /// By field name. They replace the saved values, once the provider has accepted them. An optional one that is left
    /// empty is kept if the provider account is the same.
    values: BTreeMap<String, Secret>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct HandoffOutcome {
    /// Set if the provider did not accept the values. Nothing was saved, and the link still works.
    pub cause: Option<Cause>,
    /// What is wrong or, with no cause, whose provider account was connected.
    pub message: String,
    pub field: Option<String>,
}

impl Action for CompleteHandoff {
    const SPEC: Spec = Spec::new(
        "completeHandoff",
        Access::Admin,
        Risk::Write,
        "Connect the module of a handoff link, which spends the link. Only the link's own page can call it.",
    );
    const EXPOSURE: Exposure = Exposure::internal("Connect a module for someone else");
    type Output = HandoffOutcome;

    async fn run(self, call: &mut Call) -> Result<HandoffOutcome> {
        let (app, scope) = (call.app.clone(), call.scope.clone());
        let before = held(call.store.read().await?, &app, &scope).await?.1;
        let (manifest, saved) = (before.manifest, before.own.values(&app)?);
        let typed = self.values.into_iter().map(|(name, value)| (name, value.0)).collect();
        // Laid over nothing, so that no saved secret can follow a host that the holder names.
        let mut values = manifest.prepare(&Values::new(), &typed)?;
        let mut verdict = call.engine().check(manifest, &values).await;
        if let Some(whole) = with_saved(manifest, &values, &saved).filter(|_| verdict.is_ok())
            && let Ok(proof) = call.engine().check(manifest, &whole).await
            && before.own.proof.as_ref() == Some(&proof.summary)
        {
            (values, verdict) = (whole, Ok(proof));
        }

        let tx = call.store.write().await?;
        let (link, mut module) = held(tx, &app, &scope).await?;
        let by = english!("by-the-link-for", link = Awaiting::of(&link).name());
        match verdict {
            Ok(proof) => {
                link.spend(tx).await?;
                let is_dropped = |field: &&Field| {
                    field.secret && module.own.has_field(&field.name) && !values.contains_key(&field.name)
                };
                let dropped: Vec<_> =
                    manifest.fields.iter().filter(is_dropped).map(|field| field.name.clone()).collect();
                module.own.todo.dropped.extend(dropped);
                module.own.replace_values(&app, &values)?;
                slack::after_new_values(tx, &scope, &manifest.slug).await?;
                let state = verdict::settle(tx, scope.account(), module, Ok(proof)).await?;
                call.audit(format!("{}, {by}", state.outcome(call.app.catalog())));
                Ok(HandoffOutcome { cause: None, message: state.proof.unwrap_or_default(), field: None })
            }
            Err(fault) => {
                call.audit(english!("values-sent-were-not-accepted", module = manifest.name, by));
                Ok(HandoffOutcome {
                    cause: Some(fault.cause),
                    message: fos_core::translate(&fault.message),
                    field: fault.field,
                })
            }
        }
    }
}
