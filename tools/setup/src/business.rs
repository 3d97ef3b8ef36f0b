//! Reading and changing the business profile.

use std::collections::{BTreeMap, BTreeSet};

use fos_catalog::schedule::Service;
use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Registry, Risk, Spec};
use fos_core::signals::Signal;
use fos_core::storage::Tx;
use fos_core::{Access, Result, english, in_english, say, text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::state::profile::{names_in, store};
use crate::state::{Contexts, Module, Status, profile};

// Former paths, kept for other programs.
pub use crate::state::profile::{STANDARD, clean, values_of};

/// There is one list, wherever it is changed.
const SERVICES: &str = "services";

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<GetBusinessProfile>().add::<SetBusinessProfile>();
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct BusinessProfile {
    pub values: BTreeMap<String, String>,
    /// What the account's prompts use and its profile lacks.
    pub missing: BTreeSet<String>,
    /// By a value's name, the modules that have another value of their own, which configureModule changes.
    #[serde(default, rename = "overriddenBy", skip_serializing_if = "BTreeMap::is_empty")]
    pub overridden_by: BTreeMap<String, Vec<String>>,
}

impl BusinessProfile {
    async fn of(tx: &mut Tx, account: &Account) -> Result<Self> {
        let mut values = profile::values_of(tx, account).await?;
        if values.contains_key(SERVICES) {
            values.extend(in_use(tx, account).await?.remove_entry(SERVICES));
        }
        let agents = Contexts::of(tx, account).await?.agents();
        let used = agents.iter().flat_map(|agent| names_in(&agent.system_prompt));
        let missing = used.filter(|name| !values.contains_key(name)).collect();
        Ok(Self { missing, values, overridden_by: overrides(tx, account).await? })
    }
}

/// The slugs of the business's own pages that differ from each value. Services are one list, and sites may be many.
async fn overrides(tx: &mut Tx, account: &Account) -> Result<BTreeMap<String, Vec<String>>> {
    let (app, mut found) = (tx.app().clone(), BTreeMap::<_, Vec<_>>::new());
    for manifest in app.catalog().modules().filter(|manifest| manifest.has_public_page()) {
        let module = Module::load(tx, account, manifest).await?;
        let config = module.config();
        let differing = module.from_profile.iter().filter(|(name, value)| config.get(*name) != Some(value));
        let names = differing.filter_map(|(name, _)| manifest.setting(name)?.in_profile());
        for name in names.filter(|name| module.status == Status::Connected && ![SERVICES, "website"].contains(name)) {
            found.entry(name.to_owned()).or_default().push(manifest.slug.clone());
        }
    }
    Ok(found)
}

/// The profile, with what the business has set on its own pages instead. Services are kept up to date there.
pub async fn in_use(tx: &mut Tx, account: &Account) -> Result<BTreeMap<String, String>> {
    let (app, profile) = (tx.app().clone(), profile::values_of(tx, account).await?);
    let mut values = profile.clone();
    for manifest in app.catalog().modules().filter(|manifest| manifest.has_public_page()) {
        for (name, value) in &Module::load(tx, account, manifest).await?.own.config {
            let name = manifest.setting(name).and_then(|setting| setting.in_profile());
            let name = name.filter(|name| *name == SERVICES || !profile.contains_key(*name));
            values.extend(name.zip(value.as_str()).map(|(name, value)| (name.to_owned(), value.to_owned())));
        }
    }
    Ok(values)
}

/// Saves values that a person has confirmed. The business's own pages take each new one in place of the setting that
/// [`in_use`] gave. One that differs from that, such as booking hours with a break, was not shown, and stays. Hold the account's lock.
pub async fn replace(tx: &mut Tx, account: &Account, values: &BTreeMap<String, String>) -> Result<BusinessProfile> {
    let (app, before) = (tx.app().clone(), in_use(tx, account).await?);
    store(tx, &account.id, values).await?;
    let is_replaced = |name: &str, own: &Value| {
        before
            .get(name)
            .is_some_and(|shown| own == shown && values.get(name).is_some_and(|new| !new.is_empty() && new != shown))
    };
    for manifest in app.catalog().modules().filter(|manifest| manifest.has_public_page()) {
        let mut module = Module::load(tx, account, manifest).await?;
        let count = module.own.config.len();
        // A list of sites may hold more than the one that was read.
        module.own.config.retain(|name, own| {
            name == "sites"
                || !manifest.setting(name).and_then(|it| it.in_profile()).is_some_and(|name| is_replaced(name, own))
        });
        if module.own.config.len() < count {
            crate::changes::save(tx, account, module).await?;
        }
    }
    tx.signal(Signal::Account(account.id.clone()));
    BusinessProfile::of(tx, account).await
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GetBusinessProfile {}

impl Action for GetBusinessProfile {
    const SPEC: Spec = Spec::new(
        "getBusinessProfile",
        Access::Member,
        Risk::Read,
        "The business's details, such as its opening hours, and those that its prompts lack.",
    );
    const EXPOSURE: Exposure = Exposure::runs("See the business's details", Authors::Admins);
    type Output = BusinessProfile;

    async fn run(self, call: &mut Call) -> Result<BusinessProfile> {
        BusinessProfile::of(call.store.read().await?, call.scope.account()).await
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SetBusinessProfile {
    /// name, phone, hours, timeZone, currency, country, language, or a name of your own. An empty value is removed; one left out stays.
    values: BTreeMap<String, String>,
}

impl Action for SetBusinessProfile {
    const SPEC: Spec = Spec::new(
        "setBusinessProfile",
        Access::Admin,
        Risk::Write,
        "Change the business's details, such as its opening hours, phone or time zone. Prompts use them as {{business.name}}.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Change the business's details", Authors::Admins);
    type Output = BusinessProfile;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let before = BusinessProfile::of(call.store.read().await?, call.scope.account()).await?.values;
        let mut preview = call.plain_preview().await?;
        for (name, old) in before.iter().filter(|(name, old)| self.values.get(*name).is_some_and(|new| new != *old)) {
            preview = preview.with(&say!("label-until-now", label = fos_core::translate(&text::label(name))), old);
        }
        Ok(preview)
    }

    async fn run(self, call: &mut Call) -> Result<BusinessProfile> {
        let tx = call.store.write().await?;
        let before = BusinessProfile::of(tx, call.scope.account()).await?.values;
        if let Some(services) = self.values.get(SERVICES).filter(|typed| Service::read_all(typed).is_ok()) {
            tx.lock(call.scope.account_id()).await?;
            replace(tx, call.scope.account(), &BTreeMap::from([(SERVICES.to_owned(), services.clone())])).await?;
        }
        store(tx, call.scope.account_id(), &self.values).await?;
        // Modules' settings take their defaults from it.
        tx.signal(Signal::Account(call.scope.account_id().clone()));
        let profile = BusinessProfile::of(tx, call.scope.account()).await?;
        let changed = self.values.keys().filter(|name| before.get(*name) != profile.values.get(*name));
        // So that a change can be put back.
        let changed = changed.map(|name| before.get(name).map_or(name.clone(), |old| say!("name-was-old", name, old)));
        let changed = in_english(|| text::list(changed));
        call.audit(if changed.is_empty() { english!("no-change").to_owned() } else { changed });
        Ok(profile)
    }
}
