//! Who a client acts as through a shared credential: its sender, number, calendar or location. Only its agency says.

use std::collections::BTreeMap;

use fos_catalog::Values;
use fos_core::account::Account;
use fos_core::action::form::FormField;
use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::signals::Signal;
use fos_core::storage::{Json, Tx};
use fos_core::{Access, AccountId, App, Error, Result, say, sql, text};
use schemars::JsonSchema;
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::changes::registration;
use crate::state::identity::binding;
use crate::state::{self, Identity, Module, webhook};

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct ClientIdentity {
    /// The fields and settings that say who is acting. Where one has no value, the client uses the agency's.
    pub fields: Vec<FormField>,
}

/// The agency's own module, and one of its clients.
async fn find<'a>(call: &mut Call, app: &'a App, slug: &str, client: &AccountId) -> Result<(Module<'a>, Account)> {
    let (agency, tx) = (super::agency(&call.scope)?, call.store.read().await?);
    let client = Some(Account::find(tx, &call.scope, client).await?).filter(|client| client.id != agency.id);
    let client = client.ok_or_else(|| Error::no_such("client"))?;
    Ok((Module::entitled(tx, &agency, state::manifest(app, slug)?).await?, client))
}

async fn describe(tx: &mut Tx, module: &Module<'_>, client: &Account) -> Result<ClientIdentity> {
    let manifest = module.manifest;
    let query = sql!("SELECT * FROM client_identities WHERE account_id = $1 AND slug = $2", client.id, manifest.slug);
    let (values, config) = match tx.optional::<Identity>(query).await? {
        Some(identity) => (identity.fields(tx.app())?, identity.config),
        None => Default::default(),
    };
    let fields = manifest.fields.iter().filter(|field| field.identity).map(|field| FormField {
        value: values.get(&field.name).map(|value| value.expose_secret().into()),
        ..FormField::new(&field.name, &field.label, field.kind)
    });
    let settings = manifest.settings.iter().filter(|setting| setting.identity).map(|setting| FormField {
        value: config.get(&setting.name).cloned(),
        options: setting.offered(&module.own.choices).to_vec(),
        ..FormField::new(&setting.name, &setting.label, setting.kind.on_a_form())
    });
    Ok(ClientIdentity { fields: fields.chain(settings).collect() })
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct GetClientIdentity {
    slug: String,
    account_id: AccountId,
}

impl Action for GetClientIdentity {
    const SPEC: Spec = Spec::new(
        "getClientIdentity",
        Access::Manager,
        Risk::Read,
        "The sender, number, calendar or location that one client uses with the agency's shared credential.",
    );
    const EXPOSURE: Exposure = Exposure::runs("See a client's sender or number", Authors::Server);
    type Output = ClientIdentity;

    async fn run(self, call: &mut Call) -> Result<ClientIdentity> {
        let app = call.app.clone();
        let (module, client) = find(call, &app, &self.slug, &self.account_id).await?;
        describe(call.store.read().await?, &module, &client).await
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SetClientIdentity {
    slug: String,
    account_id: AccountId,
    /// By the names that getClientIdentity gives. For one that is empty or left out, the client uses the agency's.
    values: BTreeMap<String, String>,
}

impl Action for SetClientIdentity {
    const SPEC: Spec = Spec::new(
        "setClientIdentity",
        Access::Manager,
        Risk::Write,
        "Give one client its own sender, number, calendar or location on the agency's shared credential.",
    );
    const EXPOSURE: Exposure =
        Exposure::runs("Give a client its own sender or number", Authors::Server).with_approval();
    type Output = ClientIdentity;

    async fn run(mut self, call: &mut Call) -> Result<ClientIdentity> {
        let app = call.app.clone();
        let (module, client) = find(call, &app, &self.slug, &self.account_id).await?;
        let manifest = module.manifest;
        if !module.own.has_values() {
            return Err(module.not_installed());
        }
        let known = describe(call.store.read().await?, &module, &client).await?.fields;
        if !self.values.keys().all(|name| known.iter().any(|field| field.name == *name)) {
            let names = text::list(known.iter().map(|field| &field.name));
            let names = if names.is_empty() { "nothing" } else { &names };
            return Err(Error::invalid("values", say!("for-a-client-can-be-given", module = manifest.label(), names)));
        }
        self.values.retain(|_, value| !value.trim().is_empty());
        let (typed, chosen): (BTreeMap<_, _>, _) =
            self.values.into_iter().partition(|(name, _)| manifest.field(name).is_some());
        let chosen = chosen.into_iter().map(|(name, value)| (name, Value::from(value))).collect();
        let config = manifest.clean_config(&chosen, &module.own.choices)?;

        let (mut sealed_fields, mut line) = (None, String::new());
        if !typed.is_empty() && module.own.is_signed_in() {
            return Err(Error::conflict(say!("you-connected-by-signing-in-which", module = manifest.label())));
        } else if !typed.is_empty() {
            let typed: Values = typed.into_iter().map(|(name, value)| (name, value.into())).collect();
            let values = manifest.prepare(&module.own.values(&app)?, &typed)?;
            if let Err(fault) = call.engine().check(manifest, &values).await {
                return Err(Error::invalid(fault.field.as_deref().unwrap_or_default(), fault.message));
            }
            let own: Values = values.into_iter().filter(|(name, _)| typed.contains_key(name)).collect();
            line = webhook::line_of(&app, &self.slug, &own);
            let own: BTreeMap<_, _> = own.iter().map(|(name, value)| (name, value.expose_secret())).collect();
            sealed_fields = Some(app.vault().seal(&client.id, &binding(&self.slug), &serde_json::to_string(&own)?)?);
        }

        let tx = call.store.write().await?;
        let upsert = sql!(
            "INSERT INTO client_identities (account_id, slug, sealed_fields, config, line) VALUES ($1, $2, $3, $4, $5)
             ON CONFLICT (account_id, slug) DO UPDATE SET sealed_fields = $3, config = $4, line = $5,
                 received_at = CASE WHEN client_identities.line = $5 THEN client_identities.received_at END",
            client.id,
            self.slug,
            sealed_fields,
            Json(config),
            line
        );
        tx.execute(upsert).await?;
        if !line.is_empty() {
            registration::register_later(tx, &module.own, Some(&client.id)).await?;
        }
        tx.signal(Signal::Account(client.id.clone()));
        let identity = describe(tx, &module, &client).await?;
        call.audit_in(&client, manifest.name.clone());
        Ok(identity)
    }
}
