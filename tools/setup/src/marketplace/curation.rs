//! The platform hides, features and orders modules.

use fos_catalog::Category;
use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::signals::Signal;
use fos_core::{Access, App, Error, Result, english, say, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::state::{Listing, Listings, manifest};

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct CuratedCatalog {
    pub modules: Vec<CatalogEntry>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct CatalogEntry {
    pub slug: String,
    pub name: String,
    pub category: Category,
    #[serde(flatten)]
    pub listing: Listing,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListCatalog {}

impl Action for ListCatalog {
    const SPEC: Spec = Spec::new(
        "listCatalog",
        Access::Platform,
        Risk::Read,
        "List every module in the platform's order, hidden ones too.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List the catalog", Authors::Server);
    type Output = CuratedCatalog;

    async fn run(self, call: &mut Call) -> Result<CuratedCatalog> {
        Ok(described(Listings::load(call.store.read().await?).await?, &call.app))
    }
}

/// What is left out stays as it is.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CurateModule {
    slug: String,
    /// Stops new installs. Where it is installed, it goes on working.
    hidden: Option<bool>,
    featured: Option<bool>,
    /// Moves it to this place, from 1.
    position: Option<usize>,
}

impl Action for CurateModule {
    const SPEC: Spec =
        Spec::new("curateModule", Access::Platform, Risk::Write, "Hide, feature or move a module, for every account.");
    const EXPOSURE: Exposure = Exposure::runs("Hide, feature or move a module", Authors::Server).with_approval();
    type Output = CuratedCatalog;

    async fn run(self, call: &mut Call) -> Result<CuratedCatalog> {
        let app = call.app.clone();
        let name = &manifest(&app, &self.slug)?.name;
        let tx = call.store.write().await?;
        let platform = Account::platform(tx).await?;
        if platform.id != *call.scope.account_id() {
            return Err(Error::forbidden(say!("the-catalog-is-curated-in-the-platforms")));
        }
        let listings = Listings::load(tx).await?;
        let (before, Listings(mut order)) = (listings.of(&self.slug), listings);
        let after = Listing {
            hidden: self.hidden.unwrap_or(before.hidden),
            featured: self.featured.unwrap_or(before.featured),
            position: self.position.unwrap_or(before.position),
        };
        if !(1..=order.len()).contains(&after.position) {
            return Err(Error::invalid("position", say!("use-a-number-from-1", most = order.len())));
        }
        order.retain(|(slug, _)| *slug != self.slug);
        order.insert(after.position - 1, (self.slug, after));
        let listings = Listings::numbered(order);
        for (slug, listing) in &listings.0 {
            let upsert = sql!(
                "INSERT INTO listings (account_id, slug, hidden, featured, position) VALUES ($1, $2, $3, $4, $5)
                 ON CONFLICT (slug) DO UPDATE SET hidden = $3, featured = $4, position = $5",
                platform.id,
                slug,
                listing.hidden,
                listing.featured,
                listing.position
            );
            tx.execute(upsert).await?;
        }
        tx.signal(Signal::Account(platform.id));
        let (shown, featured) =
            (if after.hidden { "hidden" } else { "listed" }, if after.featured { english!("featured") } else { "" });
        call.audit(english!("name-shown-featured-in-place", name, shown, featured, position = after.position));
        Ok(described(listings, &app))
    }
}

fn described(listings: Listings, app: &App) -> CuratedCatalog {
    let entry = |(slug, listing): (String, Listing)| {
        let manifest = app.catalog().get(&slug)?;
        Some(CatalogEntry { name: manifest.label(), category: manifest.category, slug, listing })
    };
    CuratedCatalog { modules: listings.0.into_iter().filter_map(entry).collect() }
}
