//! Fetches a few pages of one site, as its `robots.txt` allows.

use std::collections::HashSet;
use std::time::Duration;

use fos_catalog::{Engine, Fetched};
use fos_core::spreadsheet::decode_text;
use fos_core::{Error, Result, say};
use texting_robots::Robot;
use tokio::time::{Instant, timeout_at};
use url::Url;

use super::page::{self, Parsed};

const MOST_PAGES: usize = 20;
const MOST_TRIES: usize = 30;
const MOST_REDIRECTS: usize = 5;
const LARGEST_PAGE: usize = 1_500_000;
const LARGEST_ROBOTS: usize = 500_000;
const LONGEST_VISIT: Duration = Duration::from_secs(20);
/// Pages with these in their address are read first.
const TELLING: [&str; 14] = [
    "pric", "fee", "cost", "preci", "preco", "tarif", "servi", "treat", "contact", "hour", "about", "faq", "class",
    "member",
];

pub(super) struct Visit<'e> {
    engine: &'e Engine,
    start: Url,
    robot: Option<Robot>,
    deadline: Instant,
    /// The first is the one that was asked for.
    pub pages: Vec<Parsed>,
    /// Addresses at which the site says that there is no page.
    pub gone: Vec<String>,
}

pub(super) fn address(field: &str, typed: &str) -> Result<Url> {
    let typed = typed.trim();
    let url = Url::parse(&if typed.contains("://") { typed.to_owned() } else { format!("https://{typed}") }).ok();
    let is_site = |url: &Url| {
        let has_host = url.host_str().is_some_and(|host| host.contains(['.', ':']) || host == "localhost");
        matches!(url.scheme(), "http" | "https") && url.username().is_empty() && has_host && url.as_str().len() <= 500
    };
    url.filter(is_site).ok_or_else(|| Error::invalid(field, say!("enter-your-websites-address-such")))
}

impl<'e> Visit<'e> {
    /// `known` are read before any that are newly found. The error is a sentence on why nothing could be read.
    pub async fn make(engine: &'e Engine, start: &Url, known: Vec<Url>) -> Result<Self, String> {
        let deadline = Instant::now() + LONGEST_VISIT;
        let mut visit =
            Self { engine, start: start.clone(), robot: None, deadline, pages: Vec::new(), gone: Vec::new() };
        let opening = async {
            visit.robot = visit.robots().await?;
            visit.page(start).await
        };
        let first = opening.await.map_err(|why| say!("that-website-could-not-be-read", why))?;
        let mut seen = HashSet::from([key(start), key(&first.url)]);
        let mut ahead: Vec<_> = known.into_iter().filter(|url| seen.insert(key(url))).map(|url| (0, url)).collect();
        let mut latest = Some(first);
        for _ in 0..MOST_TRIES {
            if let Some(page) = latest.take().filter(|page| visit.pages.iter().all(|old| old.text != page.text)) {
                let links =
                    page.links.iter().filter(|url| visit.is_own(url) && visit.is_allowed(url) && seen.insert(key(url)));
                ahead.extend(links.map(|url| (rank(url), url.clone())));
                ahead.sort_by_key(|(rank, _)| *rank);
                visit.pages.push(page);
            }
            if ahead.is_empty() || visit.pages.len() >= MOST_PAGES {
                break;
            }
            latest = visit.page(&ahead.remove(0).1).await.ok();
        }
        Ok(visit)
    }

    /// A file that is whole within `most_bytes`.
    pub async fn file(&self, url: &Url, most_bytes: usize) -> Option<Vec<u8>> {
        // A slow site has spent its time on the pages.
        let visit = Self {
            deadline: Instant::now() + LONGEST_VISIT / 4,
            robot: None,
            pages: Vec::new(),
            gone: Vec::new(),
            start: self.start.clone(),
            engine: self.engine,
        };
        let allows = |url: &Url| self.is_allowed(url);
        let (_, file) = visit.fetch(url, most_bytes, allows).await.ok()?;
        (file.status == 200 && file.is_whole).then_some(file.body)
    }

    fn is_own(&self, url: &Url) -> bool {
        let site = |url: &Url| (url.host_str().map(|host| host.trim_start_matches("www.").to_owned()), url.port());
        matches!(url.scheme(), "http" | "https") && url.username().is_empty() && site(url) == site(&self.start)
    }

    fn is_allowed(&self, url: &Url) -> bool {
        self.robot.as_ref().is_none_or(|robot| robot.allowed(url.as_str()))
    }

    /// A server error forbids everything, and a missing file nothing.
    async fn robots(&self) -> Result<Option<Robot>, String> {
        let url = self.start.join("/robots.txt").map_err(|_| say!("it-is-not-a-websites"))?;
        match self.fetch(&url, LARGEST_ROBOTS, |_| true).await?.1 {
            Fetched { status: 200..=299, body, .. } => {
                Ok(Some(Robot::new("feedback-os", &body).map_err(|_| say!("its-robots-txt-makes-no-sense"))?))
            }
            Fetched { status: status @ 500.., .. } => Err(say!("it-answered-with-an-error", status)),
            _ => Ok(None),
        }
    }

    async fn page(&mut self, url: &Url) -> Result<Parsed, String> {
        let (found_at, fetched) = self.fetch(url, LARGEST_PAGE, |url| self.is_allowed(url)).await?;
        if matches!(fetched.status, 404 | 410) {
            self.gone.push(url.to_string());
        }
        if fetched.status != 200 {
            return Err(say!("it-answered-with-an-error", status = fetched.status));
        }
        let is_page = fetched.media_type.is_empty() || fetched.media_type.contains("html");
        let read = move || {
            Some(page::parse(found_at, &decode_text(&fetched.body, fetched.charset.as_deref()).filter(|_| is_page)?))
        };
        tokio::task::spawn_blocking(read).await.ok().flatten().ok_or_else(|| say!("it-is-not-a-web").to_owned())
    }

    /// Each step of a redirect is held to the same rules.
    async fn fetch(
        &self,
        url: &Url,
        most_bytes: usize,
        allows: impl Fn(&Url) -> bool,
    ) -> Result<(Url, Fetched), String> {
        let mut url = url.clone();
        for _ in 0..=MOST_REDIRECTS {
            if !self.is_own(&url) {
                let host: String = url.host_str().unwrap_or("elsewhere").chars().take(80).collect();
                return Err(say!("it-leads-on-to-if", host));
            } else if !allows(&url) {
                return Err(say!("its-robots-txt-asks-programs").to_owned());
            } else if Instant::now() >= self.deadline {
                break;
            }
            let fetched = timeout_at(self.deadline, self.engine.fetch_page(&url, most_bytes))
                .await
                .unwrap_or(Err(say!("it-did-not-answer-in-time")))?;
            match fetched.location {
                Some(next) => url = next,
                None => return Ok((url, fetched)),
            }
        }
        Err(say!("it-redirects-too-often-or-too").to_owned())
    }
}

/// What the spellings of one page's address share.
fn key(url: &Url) -> String {
    format!("{}?{}", url.path().trim_end_matches('/'), url.query().unwrap_or_default())
}

fn rank(url: &Url) -> usize {
    let path = url.path().to_lowercase();
    let depth = path.trim_end_matches('/').matches('/').count() + usize::from(url.query().is_some());
    depth + if TELLING.iter().any(|word| path.contains(word)) { 1 } else { 4 }
}
