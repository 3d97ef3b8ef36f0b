//! How a visitor got in touch.

use std::collections::BTreeMap;

use fos_core::storage::{Json, Tx};
use fos_core::{Result, Time, new_id, sql, stored_as_text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use url::Url;

use super::Thread;

const LONGEST_PAGE: usize = 1000;
const LONGEST_TAG: usize = 200;
const MOST_TAGS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LeadSource {
    Form,
    Chat,
    Booking,
}

stored_as_text!(LeadSource);

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Lead {
    pub source: LeadSource,
    /// The address of the page that they were on.
    pub page: Option<String>,
    /// Such as `utm_source` and `gclid`.
    pub campaign: BTreeMap<String, String>,
    /// The words that they agreed to, if they did. Anyone can type an address, so it lifts no opt-out.
    pub consent_text: Option<String>,
    pub deal_id: Option<String>,
    pub at: Time,
}

impl Lead {
    /// The campaign's tags come from the page's address.
    pub(crate) fn new(source: LeadSource, page: &str, at: Time) -> Self {
        let url = Url::parse(page).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
        let page = url.as_ref().map(|url| url.as_str().chars().take(LONGEST_PAGE).collect());
        let mut lead = Self { source, page, campaign: BTreeMap::new(), consent_text: None, deal_id: None, at };
        for (name, value) in url.iter().flat_map(Url::query_pairs) {
            lead.tag(&name, &value);
        }
        lead
    }

    /// False if this is no campaign's tag.
    pub(crate) fn tag(&mut self, name: &str, value: &str) -> bool {
        let name = name.to_lowercase();
        let is_plain = name.len() <= 30 && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let is_tag = is_plain
            && (name.starts_with("utm_")
                || ["gclid", "gbraid", "wbraid", "fbclid", "msclkid", "ttclid"].contains(&&*name));
        let value: String = value.trim().chars().filter(|c| !c.is_control()).take(LONGEST_TAG).collect();
        if is_tag && !value.is_empty() && self.campaign.len() < MOST_TAGS {
            self.campaign.insert(name, value);
        }
        is_tag
    }

    pub(crate) async fn insert(&self, tx: &mut Tx, thread: &Thread) -> Result<()> {
        let insert = sql!(
            "INSERT INTO leads (id, account_id, contact_id, deal_id, source, page, campaign, consent_text, at)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)",
            new_id("led"),
            thread.account_id,
            thread.contact_id,
            self.deal_id,
            self.source,
            self.page,
            Json(&self.campaign),
            self.consent_text,
            self.at
        );
        tx.execute(insert).await.map(drop)
    }
}
