//! Keeps the website's pages in the knowledge up to date. A page whose prices differ waits for a person.

use std::collections::BTreeSet;
use std::sync::LazyLock;
use std::time::Duration;

use fos_catalog::schedule::Service;
use fos_core::account::{Account, AccountStatus};
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::jobs::{Job, JobLimits, NewJob, Next, Worker};
use fos_core::storage::{BypassReason, Tx};
use fos_core::{Access, AccountId, Error, Io, Result, english, say, sql, text};
use regex::Regex;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use url::Url;

use super::crawl::Visit;
use super::page::{Page, Parsed};
use super::read::count_visit;
use crate::knowledge::{Entry, KnowledgeSource};

const KIND: &str = "refresh_website";
const WEEK: Duration = Duration::from_hours(7 * 24);

/// A figure beside a currency, or on a line that speaks of money.
static PRICE: LazyLock<Regex> = LazyLock::new(|| {
    let words = r"(?i:prices?|costs?|fees?|deposits?|dollars?|euros?|pounds?|reais|pesos|precios?|preços?|kr|zł)";
    Regex::new(&format!(
        r"\p{{Sc}}|\d ?[A-Z]{{3}}\b|\b[A-Z]{{3}} ?\d|\d.*\b{words}\b|\b{words}\b.*\d|\d[.,]\d\d\b|\| \d+$|^\d+$"
    ))
    .expect("the pattern is valid")
});

/// The lines about prices that only the old text has, and those that only the new one has. Each comes with the line
/// before it where it does not say what it is for.
pub fn price_changes(old: &str, new: &str) -> (Vec<String>, Vec<String>) {
    let priced = |text: &str| {
        let before = [""].into_iter().chain(text.lines());
        let lines = before.zip(text.lines()).filter(|(_, line)| PRICE.is_match(line)).map(|(before, line)| {
            let is_bare = line.chars().filter(|c| c.is_alphabetic()).count() < 5;
            if is_bare { format!("{before} {line}").trim().to_owned() } else { line.to_owned() }
        });
        lines.collect::<BTreeSet<_>>()
    };
    let (old, new) = (priced(old), priced(new));
    (old.difference(&new).cloned().collect(), new.difference(&old).cloned().collect())
}

/// Makes a confirmed reading's pages the website's part of the knowledge. With none, it has no part.
pub(super) async fn adopt(tx: &mut Tx, account: &Account, url: &str, pages: Option<Vec<Page>>) -> Result<()> {
    let id = &account.id;
    tx.execute(sql!("DELETE FROM knowledge WHERE account_id = $1 AND source = $2", id, KnowledgeSource::Website))
        .await?;
    let Some(pages) = pages else {
        return tx.execute(sql!("DELETE FROM websites WHERE account_id = $1", id)).await.map(drop);
    };
    let upsert = sql!(
        "INSERT INTO websites (account_id, url, read_at, left_out) VALUES ($1, $2, $3, '[]')
         ON CONFLICT (account_id) DO UPDATE SET url = $2, read_at = $3, problem = NULL RETURNING left_out",
        id,
        url,
        tx.now()
    );
    let left_out: Vec<String> = tx.one(upsert).await?;
    for page in pages.into_iter().filter(|page| !left_out.contains(&page.url)) {
        entry_for(tx, &page).store(tx, id, &page.text).await?;
    }
    let lane = format!("{KIND} {id}");
    NewJob { kind: KIND, account: id, lane: &lane, position: 0, payload: (), run_at: tx.now() + WEEK }.enqueue(tx).await
}

fn entry_for(tx: &Tx, page: &Page) -> Entry {
    Entry { url: Some(page.url.clone()), ..Entry::new(tx, page.title.clone(), KnowledgeSource::Website) }
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Refreshed {
    /// Pages that are new, changed or gone.
    pub changed: usize,
    /// Pages whose prices differ. acceptPrices takes each.
    pub held: usize,
}

/// `None` if the account keeps no website. The inner error says why the site could not be read.
async fn refresh(io: &mut Io<'_>, account: &Account) -> Result<Option<Result<Refreshed, String>>> {
    let site = || sql!("SELECT url, left_out FROM websites WHERE account_id = $1", account.id);
    let mut tx = io.read_as(BypassReason::Jobs, &account.id).await?;
    let start = tx.optional::<(String, Vec<String>)>(site()).await?.and_then(|(url, _)| Url::parse(&url).ok());
    let Some(start) = start else { return Ok(None) };
    let known = Entry::all(&mut tx, account, None)
        .await?
        .into_iter()
        .filter_map(|entry| Url::parse(&entry.url?).ok())
        .collect();
    drop(tx);
    let visit = Visit::make(io.engine(), &start, known).await;
    let read = visit.map(|visit| (visit.pages.iter().filter_map(Parsed::page).collect::<Vec<_>>(), visit.gone));

    let mut tx = io.write_as(BypassReason::Jobs, &account.id).await?;
    tx.lock(&account.id).await?;
    let now: Option<(String, Vec<String>)> = tx.optional(site()).await?;
    let Some((_, left_out)) = now.filter(|(url, _)| url == start.as_str()) else { return Ok(None) };
    let outcome = match read {
        Ok((pages, gone)) => {
            Ok(apply(&mut tx, account, pages.iter().filter(|page| !left_out.contains(&page.url)).collect(), &gone)
                .await?)
        }
        Err(why) => Err(why),
    };
    let update = match &outcome {
        Ok(_) => sql!("UPDATE websites SET read_at = $1, problem = NULL", tx.now()),
        Err(why) => sql!("UPDATE websites SET problem = $1", why),
    };
    tx.execute(update.then(sql!("WHERE account_id = $1", account.id))).await?;
    tx.commit().await.map(|()| Some(outcome))
}

async fn apply(tx: &mut Tx, account: &Account, pages: Vec<&Page>, gone: &[String]) -> Result<Refreshed> {
    let (entries, mut done) = (Entry::all(tx, account, None).await?, Refreshed::default());
    let at = |url: &String| entries.iter().find(|entry| !entry.inherited && entry.url.as_ref() == Some(url)).cloned();
    let emptied: Vec<_> = gone
        .iter()
        .filter_map(at)
        .map(|entry| Page { url: entry.url.unwrap_or_default(), title: entry.title, text: String::new() })
        .collect();
    for page in pages.into_iter().chain(&emptied) {
        let (entry, old) = match at(&page.url) {
            Some(entry) => (entry.clone(), entry.texts(tx).await?.0),
            None => (entry_for(tx, page), String::new()),
        };
        if price_changes(&old, &page.text) != Default::default() {
            let entry = if at(&page.url).is_none() { entry.store(tx, &account.id, "").await? } else { entry };
            tx.execute(sql!("UPDATE knowledge SET held_text = $1 WHERE id = $2", page.text, entry.id)).await?;
            done.held += 1;
        } else if old != page.text || entry.has_held_change {
            done.changed += usize::from(old != page.text);
            take(tx, &account.id, Entry { title: page.title.clone(), ..entry }, &page.text).await?;
        }
    }
    Ok(done)
}

async fn take(tx: &mut Tx, account: &AccountId, entry: Entry, text: &str) -> Result<()> {
    match text.is_empty() {
        true => tx.execute(sql!("DELETE FROM knowledge WHERE id = $1", entry.id)).await.map(drop),
        false => entry.store(tx, account, text).await.map(drop),
    }
}

pub(super) struct Refreshes;

#[async_trait::async_trait]
impl Worker for Refreshes {
    const KIND: &'static str = KIND;
    const LIMITS: JobLimits = JobLimits::new(4, 1).with_attempts(i64::MAX);

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let lineage = Account::lineage(&mut *io.read_for(job).await?, &job.account_id).await?;
        let Some(account) = lineage.last().filter(|_| lineage.iter().all(|it| it.status == AccountStatus::Active))
        else {
            return Ok(Next::Again(WEEK));
        };
        match refresh(io, account).await {
            Ok(None) => Ok(Next::Delete),
            // The knowledge is full, which waiting an hour does not mend.
            Ok(_) | Err(Error::Conflict(_)) => Ok(Next::Again(WEEK)),
            Err(error) => Err(error),
        }
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RefreshWebsite {}

impl Action for RefreshWebsite {
    const SPEC: Spec = Spec::new(
        "refreshWebsite",
        Access::Admin,
        Risk::Write,
        "Read the website's pages again now, for the assistant. A page whose prices differ waits for acceptPrices.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Read the website's pages again", Authors::Others);
    type Output = Refreshed;

    async fn run(self, call: &mut Call) -> Result<Refreshed> {
        let io = &mut call.store.io();
        let mut tx = io.write(&call.scope).await?;
        count_visit(&mut tx, call.scope.account_id()).await?;
        tx.commit().await?;
        let none = || Error::conflict(say!("no-website-has-been-read"));
        let done = refresh(io, call.scope.account()).await?.ok_or_else(none)?.map_err(Error::conflict)?;
        call.audit(english!("changed-changed-held-held", changed = done.changed, held = done.held));
        Ok(done)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct AcceptPrices {
    /// Of a page in the knowledge that has a held change.
    id: String,
}

impl AcceptPrices {
    async fn find(&self, tx: &mut Tx, account: &Account) -> Result<(Entry, String, String)> {
        let entry = Entry::find_own(tx, account, &self.id).await?;
        let (old, held) = entry.texts(tx).await?;
        Ok((entry, old, held.ok_or_else(|| Error::conflict(say!("this-page-has-no-change")))?))
    }
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct PricesAccepted {
    /// Set where a listed service, whose price counts first, is priced otherwise than the page now has it.
    pub warning: Option<String>,
}

async fn warning(tx: &mut Tx, account: &Account, old: &str, new: &str) -> Result<Option<String>> {
    let listed = fos_setup::business::in_use(tx, account).await?.remove("services").unwrap_or_default();
    let changed: Vec<_> = price_changes(old, new).1.iter().map(|line| text::fold(line)).collect();
    let outdated =
        Service::read_all(&listed).unwrap_or_default().into_iter().filter_map(|Service { name, price, .. }| {
            let price = price?.to_string();
            let has_price =
                |line: &str| line.split(&text::fold(&price)).skip(1).any(|rest| !rest.starts_with(char::is_numeric));
            let differs = changed.iter().any(|line| line.contains(&text::fold(&name)) && !has_price(line));
            differs.then(|| say!("name-at-price", name, price))
        });
    let outdated = text::list(outdated);
    Ok((!outdated.is_empty()).then(|| say!("your-list-of-services-still", outdated)))
}

impl Action for AcceptPrices {
    const SPEC: Spec = Spec::new(
        "acceptPrices",
        Access::Admin,
        Risk::Confirm,
        "Let the assistant use a web page whose prices have changed since it was confirmed.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Accept a page's new prices", Authors::Server);
    type Output = PricesAccepted;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (tx, account) = (call.store.read().await?, call.scope.account());
        let (entry, old, new) = self.find(tx, account).await?;
        let warning = warning(tx, account, &old, &new).await?;
        let (was, now) = price_changes(&old, &new);
        Ok(Preview::new(Self::EXPOSURE.title)
            .with(say!("page"), entry.title)
            .with(say!("until-now"), was.join("\n"))
            .with(
                say!("from-now-on"),
                if new.is_empty() { say!("the-page-is-gone").to_owned() } else { now.join("\n") },
            )
            .with(say!("take-care"), warning.unwrap_or_default()))
    }

    async fn run(self, call: &mut Call) -> Result<Self::Output> {
        let (tx, account) = (call.store.write().await?, call.scope.account());
        let (entry, old, new) = self.find(tx, account).await?;
        let warning = warning(tx, account, &old, &new).await?;
        take(tx, &account.id, entry, &new).await?;
        call.audit(self.id);
        Ok(PricesAccepted { warning })
    }
}
