use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::storage::{BypassReason, Tx};
use fos_core::{Access, AccountId, Error, Result, english, say, sql, text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Colour, agency, domain};

/// What an agency has chosen. Whatever is null has its default.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Brand {
    pub name: Option<String>,
    pub concierge_name: Option<String>,
    pub colour: Option<String>,
    pub domain: Option<String>,
    /// Links use the domain only once it is proved.
    #[serde(default)]
    pub is_domain_proved: bool,
    /// What to add to the DNS before calling proveDomain.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub domain_record: Option<super::DomainRecord>,
    /// The logo is served at `/brand/logos/{logoId}`.
    pub logo_id: Option<String>,
}

impl Brand {
    pub(super) async fn load(tx: &mut Tx, agency: &AccountId) -> Result<Self> {
        let query = sql!(
            "SELECT name, concierge_name, colour, domain, is_domain_proved, logo_id FROM brands WHERE account_id = $1",
            agency
        );
        let brand: Self = tx.optional(query).await?.unwrap_or_default();
        let unproved = brand.domain.as_ref().filter(|_| !brand.is_domain_proved);
        Ok(Self { domain_record: unproved.map(|domain| super::DomainRecord::new(tx.app(), agency, domain)), ..brand })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GetBrand {}

impl Action for GetBrand {
    const SPEC: Spec = Spec::new(
        "getBrand",
        Access::Manager,
        Risk::Read,
        "The active agency's brand: its name, colour, concierge's name, domain and logo.",
    );
    const EXPOSURE: Exposure = Exposure::runs("See the brand", Authors::Admins);
    type Output = Brand;

    async fn run(self, call: &mut Call) -> Result<Brand> {
        Brand::load(call.store.read().await?, agency(&call.scope)?).await
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SetBrand {
    /// On your clients' pages and emails. If empty, the agency's name is used.
    name: Option<String>,
    /// What the chat's assistant is called.
    #[schemars(title = "Concierge name")]
    concierge_name: Option<String>,
    /// For buttons and highlights, as in #0d6b70.
    colour: Option<String>,
    /// Where your people and clients sign in, as in app.example.com. Once it is saved, Brand shows the two DNS records to add.
    domain: Option<String>,
}

impl Action for SetBrand {
    const SPEC: Spec = Spec::new(
        "setBrand",
        Access::Manager,
        Risk::Write,
        "Change the active agency's brand. A field that is left out keeps its value, and an empty one is cleared.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Change the brand", Authors::Admins).with_approval();
    type Output = Brand;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        agency(&call.scope)?;
        // Links that let people in are sent there.
        if self.domain.is_some() && call.origin.is_model() {
            return Err(Error::invalid("domain", say!("people-sign-in-there-so-only")));
        }
        let colour = self.colour.as_deref().map(str::trim).filter(|typed| !typed.is_empty());
        colour.map(str::parse::<Colour>).transpose()?;
        Ok(call.plain_preview().await?.with(say!("take-care"), say!("all-your-clients-see-this")))
    }

    async fn run(self, call: &mut Call) -> Result<Brand> {
        let (agency, tx) = (agency(&call.scope)?, call.store.write().await?);
        let mut brand = Brand::load(tx, agency).await?;
        let changes = [
            change(english!("name"), &mut brand.name, self.name, |name| text::name("name", name))?,
            change(english!("concierge"), &mut brand.concierge_name, self.concierge_name, |name| {
                text::line("conciergeName", name, 40)
            })?,
            change(english!("colour"), &mut brand.colour, self.colour, |colour| {
                Ok(colour.parse::<Colour>()?.to_string())
            })?,
            change(english!("domain"), &mut brand.domain, self.domain, |typed| domain::read(&call.app, typed))?,
        ];
        if let Some(domain) = &brand.domain {
            claim(tx, agency, domain).await?;
        }
        let upsert = sql!(
            "INSERT INTO brands (account_id, name, concierge_name, colour, domain) VALUES ($1, $2, $3, $4, $5)
             ON CONFLICT (account_id) DO UPDATE SET name = $2, concierge_name = $3, colour = $4, domain = $5,
                 is_domain_proved = CASE WHEN brands.domain = $5 THEN brands.is_domain_proved ELSE 0 END",
            agency,
            brand.name,
            brand.concierge_name,
            brand.colour,
            brand.domain
        );
        tx.execute(upsert).await?;
        let brand = Brand::load(tx, agency).await?;
        call.audit(changes.into_iter().flatten().collect::<Vec<_>>().join("; "));
        Ok(brand)
    }
}

/// Applies what was typed, and says what changed, for the audit log.
fn change(
    label: &str,
    saved: &mut Option<String>,
    typed: Option<String>,
    read: impl Fn(&str) -> Result<String>,
) -> Result<Option<String>> {
    let Some(typed) = typed else { return Ok(None) };
    let value = Some(typed.trim()).filter(|text| !text.is_empty()).map(read).transpose()?;
    let said = (value != *saved).then(|| format!("{label}: {}", value.as_deref().unwrap_or("cleared")));
    *saved = value;
    Ok(said)
}

async fn claim(tx: &mut Tx, agency: &AccountId, domain: &str) -> Result<()> {
    // Two agencies that ask for one domain at once take turns.
    tx.lock_name(domain).await?;
    let other = sql!("SELECT 1 FROM brands WHERE domain = $1 AND account_id <> $2", domain, agency);
    match tx.bypass(BypassReason::SignIn).optional::<i64>(other).await? {
        Some(_) => Err(Error::conflict(say!("is-already-in-use-choose", domain))),
        None => Ok(()),
    }
}
