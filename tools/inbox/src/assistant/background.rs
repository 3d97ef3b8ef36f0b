//! What the assistant knows of the business besides its profile: its services, its hours and its knowledge.

use std::collections::BTreeSet;

use fos_catalog::BuiltIn;
use fos_catalog::schedule::{Service, WeeklyHours};
use fos_core::account::Account;
use fos_core::storage::Tx;
use fos_core::translatable;
use fos_core::{Result, Time};
use fos_setup::agents::briefing;
use fos_setup::providers::Usable;
use fos_setup::state::profile;
use jiff::tz::TimeZone;
use serde_json::{Value, json};

use crate::appointments::zone::timestamp;
use crate::knowledge::search::{self, Passage};
use crate::records::AnswerSource;

const MOST_SOURCES: usize = 3;

pub(super) struct Business {
    /// Online booking's where that is live, and else the profile's.
    pub services: Vec<Service>,
    pub currency: Option<String>,
    pub zone: TimeZone,
    /// Known only together with the zone.
    pub hours: Option<WeeklyHours>,
    pub has_booking_page: bool,
    /// Where its customers reach this server.
    pub origin: String,
}

impl Business {
    pub async fn load(tx: &mut Tx, account: &Account) -> Result<Self> {
        let (app, profile) = (tx.app().clone(), profile::values_of(tx, account).await?);
        let mut pages = Usable::all(tx, &app, &account.id, |module| module.has_public_page()).await?;
        pages.retain(Usable::is_live);
        pages.sort_by_key(|module| module.manifest().built_in() != Some(BuiltIn::Booking));
        let settings: Vec<_> = pages.iter().map(Usable::settings).collect();
        let set = |name: &'static str| settings.iter().filter_map(move |settings| settings.get(name)?.as_str());
        let given = |name: &str| profile.get(name).map(String::as_str);
        let zone = given("timeZone").into_iter().chain(set("timeZone")).find_map(|name| TimeZone::get(name).ok());
        Ok(Self {
            origin: fos_core::origin::of(tx, &account.id).await?,
            services: set("services")
                .chain(given("services"))
                .find_map(|lines| Service::read_all(lines).ok())
                .unwrap_or_default(),
            currency: set("currency").chain(given("currency")).next().map(str::to_owned),
            hours: given("hours")
                .into_iter()
                .chain(set("hours"))
                .find_map(|hours| hours.parse().ok())
                .filter(|_| zone.is_some()),
            zone: zone.unwrap_or(TimeZone::UTC),
            has_booking_page: pages.iter().any(|module| module.manifest().built_in() == Some(BuiltIn::Booking)),
        })
    }

    /// With no hours it is never closed, so the assistant keeps quiet.
    pub fn is_closed(&self, now: Time) -> bool {
        self.hours.as_ref().is_some_and(|hours| hours.next_open(timestamp(now), &self.zone) != Some(timestamp(now)))
    }

    pub fn zone_name(&self) -> &str {
        self.zone.iana_name().unwrap_or("UTC")
    }
}

pub(super) struct Background {
    pub business: Business,
    pub passages: Vec<Passage>,
    /// There is more than it was given.
    pub is_partial: bool,
}

impl Background {
    pub async fn load(tx: &mut Tx, account: &Account, question: &str) -> Result<Self> {
        let (passages, is_partial) = search::for_question(tx, account, question).await?;
        Ok(Self { business: Business::load(tx, account).await?, passages, is_partial })
    }

    pub fn for_model(&self, now: Time) -> Value {
        let local = timestamp(now).to_zoned(self.business.zone.clone()).strftime("%A %F %H:%M").to_string();
        json!({
            "localTime": format!("{local} ({})", self.business.zone_name()),
            "weeklyHours": self.business.hours.as_ref().map(ToString::to_string),
            "services": self.business.services.iter().map(ToString::to_string).collect::<Vec<_>>(),
            "knowledge": for_model(&self.passages),
        })
    }

    /// Those texts that have the most of the answer's words, leaving out words that only repeat the customer.
    pub fn sources(&self, facts: &str, question: &str, answer: &str) -> Vec<AnswerSource> {
        let (asked, said) = (search::words(question), search::words(answer));
        let services = self.business.services.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n");
        let own =
            [(translatable!("Services and prices"), services.as_str()), (translatable!("Business details"), facts)]
                .map(|(title, text)| (title, None, text));
        let known = self.passages.iter().map(|it| (it.title.as_str(), Some(&it.knowledge_id), it.text.as_str()));
        let scored = own.into_iter().chain(known).filter_map(|(title, id, text)| {
            let shared: BTreeSet<_> = search::words(text).intersection(&said).cloned().collect();
            let source = AnswerSource { title: title.to_owned(), knowledge_id: id.cloned(), is_deed: false };
            (shared.len() > 1 && !shared.is_subset(&asked)).then_some((shared.len(), source))
        });
        let mut scored: Vec<_> = scored.collect();
        scored.sort_by_key(|(score, _)| std::cmp::Reverse(*score));
        let (best, mut sources) = (scored.first().map_or(0, |(score, _)| *score), Vec::new());
        for (_, source) in scored.into_iter().filter(|(score, _)| 3 * score >= 2 * best) {
            if sources.len() < MOST_SOURCES && !sources.contains(&source) {
                sources.push(source);
            }
        }
        sources
    }
}

pub(super) fn for_model(passages: &[Passage]) -> Value {
    let entries = passages.chunk_by(|one, other| one.knowledge_id == other.knowledge_id);
    let text = |entry: &[Passage]| entry.iter().map(|passage| passage.text.trim()).collect::<Vec<_>>().join("\n");
    entries.map(|entry| json!({ "title": entry[0].title, "text": text(entry) })).collect()
}

pub(super) struct ForTrials;

#[async_trait::async_trait]
impl briefing::Background for ForTrials {
    async fn for_question(&self, tx: &mut Tx, account: &Account, question: &str) -> Result<Value> {
        Ok(Background::load(tx, account, question).await?.for_model(tx.now()))
    }
}
