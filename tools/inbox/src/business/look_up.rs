//! Finding whom to invite for a business that is no client yet.

use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::{Access, Error, Result, text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::crawl::{self, Visit};

const MOST_ADDRESSES: usize = 5;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LookUpWebsite {
    /// Such as www.example.com.
    url: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct PublishedAddresses {
    /// Those at the site's own domain first.
    pub emails: Vec<String>,
}

impl Action for LookUpWebsite {
    const SPEC: Spec = Spec::new(
        "lookUpWebsite",
        Access::Manager,
        Risk::Read,
        "Find the email addresses that a business's website gives, to invite its owner. It saves nothing.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Find a business's email address", Authors::Others);
    type Output = PublishedAddresses;

    async fn run(self, call: &mut Call) -> Result<PublishedAddresses> {
        let (url, io) = (crawl::address("url", &self.url)?, &mut call.store.io());
        let mut tx = io.write(&call.scope).await?;
        super::read::count_visit(&mut tx, call.scope.account_id()).await?;
        tx.commit().await?;
        let pages = Visit::make(io.engine(), &url, Vec::new()).await.map_err(|why| Error::invalid("url", why))?.pages;

        let mut emails = Vec::new();
        for given in pages.iter().flat_map(|page| &page.markup.emails) {
            let address = text::email("", given.trim_start_matches("mailto:").split('?').next().unwrap_or_default());
            emails.extend(address.ok().filter(|address| !emails.contains(address)));
        }
        let own = format!("@{}", url.host_str().unwrap_or_default().trim_start_matches("www."));
        emails.sort_by_key(|address| !address.ends_with(&own));
        emails.truncate(MOST_ADDRESSES);
        Ok(PublishedAddresses { emails })
    }
}
