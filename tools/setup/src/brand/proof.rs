//! Proving that an agency owns its domain, by a record in its DNS.

use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::storage::BypassReason;
use fos_core::{Access, AccountId, App, Error, Result, say, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Brand, agency, domain};

/// The TXT record that proves a domain.
#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct DomainRecord {
    pub name: String,
    pub value: String,
}

impl DomainRecord {
    pub(super) fn new(app: &App, agency: &AccountId, domain: &str) -> Self {
        let value = app.vault().digest("domain proof", &format!("{agency} {domain}")).chars().take(32).collect();
        Self { name: format!("_site-proof.{domain}"), value }
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ProveDomain {
    /// Only for a domain of yours that another agency has entered. Left out, it is the brand's.
    domain: Option<String>,
}

impl Action for ProveDomain {
    const SPEC: Spec = Spec::new(
        "proveDomain",
        Access::Manager,
        Risk::Write,
        "Look for the DNS record that proves the agency's domain. Once it is found, links use the domain. getBrand has the record.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::runs("Prove your domain", Authors::Server).with_approval();
    type Output = Brand;

    async fn run(self, call: &mut Call) -> Result<Brand> {
        let (app, agency) = (call.app.clone(), agency(&call.scope)?.clone());
        let domain = match self.domain.filter(|typed| !typed.trim().is_empty()) {
            Some(typed) => domain::read(&app, typed.trim())?,
            None => {
                let entered = Brand::load(call.store.read().await?, &agency).await?.domain;
                entered.ok_or_else(|| Error::conflict(say!("enter-your-domain-under-brand")))?
            }
        };
        let DomainRecord { name, value } = DomainRecord::new(&app, &agency, &domain);
        let found = call.engine().txt_records(&name).await.map_err(|fault| Error::conflict(fault.message))?;
        if !found.iter().any(|text| text.trim().trim_matches('"') == value) {
            let what = if found.is_empty() { say!("no-txt-record-yet") } else { say!("a-txt-record-with-another") };
            return Err(Error::conflict(say!("has-give-it-the-value", name, what, value)));
        }

        let tx = call.store.write().await?;
        tx.lock_name(&domain).await?;
        let take = sql!("UPDATE brands SET domain = NULL, is_domain_proved = 0 WHERE domain = $1", domain);
        tx.bypass(BypassReason::SignIn).execute(take).await?;
        let upsert = sql!(
            "INSERT INTO brands (account_id, domain, is_domain_proved) VALUES ($1, $2, 1)
             ON CONFLICT (account_id) DO UPDATE SET domain = $2, is_domain_proved = 1",
            agency,
            domain
        );
        tx.execute(upsert).await?;
        let brand = Brand::load(tx, &agency).await?;
        call.audit(domain);
        Ok(brand)
    }
}
