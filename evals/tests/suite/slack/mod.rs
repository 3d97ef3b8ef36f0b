//! The concierge in a simulated Slack.

mod cards;
mod everywhere;
mod linking;
mod powers;
mod rules;
mod transports;

use anyhow::{Context, Result, ensure};
use evals::{
    providers::workspace::{APP_TOKEN, BOT_TOKEN, Member, SIGNING_SECRET, SlackWorkspace},
    world::{Api, Page, Pages, Person, Storage, World, eventually},
};
use fos_catalog::model::Wire;
use serde_json::{Value, json};

#[derive(Clone, Copy, PartialEq)]
enum Transport {
    Socket,
    Http,
}

struct Office {
    world: World,
    slack: SlackWorkspace,
    /// The admin of the account that has the Slack app.
    owner: Api,
    hook: String,
}

impl Office {
    /// An agency that has these modules, and Slack, which is connected.
    async fn open(transport: Transport, wire: Option<Wire>, modules: &[&str]) -> Result<Self> {
        let mut office = Self::empty(wire, true, modules).await?;
        office.connect(transport).await?;
        Ok(office)
    }

    async fn empty(wire: Option<Wire>, allow_private_hosts: bool, modules: &[&str]) -> Result<Self> {
        let slack = SlackWorkspace::start().await?;
        let world = World::start_on(Storage::from_environment(), wire, |settings, providers| {
            settings.provider_gateway = Some(slack.in_front_of(providers.gateway()));
            settings.allow_private_hosts = allow_private_hosts;
        });
        let world = world.await?;
        let owner = world.agency("Northwind", &[&["slack"], modules].concat()).await?;
        Ok(Self { world, slack, owner, hook: String::new() })
    }

    async fn connect(&mut self, transport: Transport) -> Result<()> {
        let values = match transport {
            Transport::Socket => json!({ "botToken": BOT_TOKEN, "appToken": APP_TOKEN }),
            Transport::Http => json!({ "botToken": BOT_TOKEN, "signingSecret": SIGNING_SECRET }),
        };
        let state = self.owner.call("installModule", json!({ "slug": "slack", "values": values })).await?;
        ensure!(state["status"] == "connected", "{state}");
        self.hook = state["webhookUrl"].as_str().context("there is no webhookUrl")?.to_owned();
        if transport == Transport::Http {
            self.slack.send_events_to(&self.hook);
        }
        Ok(())
    }

    /// A new admin of the agency, who has linked Slack and read up to the opening card.
    async fn admin(&self, id: &str) -> Result<(Person, Member)> {
        let mut person = self.world.user(&self.owner.account_id, "agency_admin", "Ada Park").await?;
        let member = self.link(id, &mut person.pages).await?;
        eventually("the opening card", async || Ok((member.count("How would you like to start?") == 1).then_some(())))
            .await?;
        Ok((person, member))
    }

    async fn link(&self, id: &str, pages: &mut Pages) -> Result<Member> {
        let mut member = self.slack.member(id);
        let page = pages.get(&offer(&mut member).await?).await?;
        let page = pages.submit(&page, "that is me", &[]).await?;
        ensure!(page.status == 200, "{}", page.html);
        member.until("You are in").await?;
        Ok(member)
    }

    /// Until all that Slack has sent is handled, and all that came of it is posted.
    async fn settle(&self) -> Result<()> {
        let is_quiet = async || {
            let is_delivered = self.slack.has_delivered_all();
            let busy = self.world.db.count("SELECT COUNT(*) FROM jobs WHERE kind IN ('hook', 'turn')", &[]).await?;
            let query = "SELECT l.drawn, c.last_seq FROM slack_links l
                         JOIN conversations c ON c.account_id = l.active_id AND c.principal_id = l.principal_id";
            let is_drawn = |row: &Value| {
                serde_json::from_str::<Value>(row["drawn"].as_str().unwrap()).unwrap()["seq"] == row["last_seq"]
            };
            let is_posted = self.world.db.rows(query, &[]).await?.iter().all(is_drawn);
            Ok((is_delivered && busy == 0 && is_posted && self.slack.has_delivered_all()).then_some(()))
        };
        eventually("Slack to go quiet", is_quiet).await?;
        ensure!(self.slack.broken_rules().is_empty(), "{:#?}", self.slack.broken_rules());
        Ok(())
    }

    /// What people wrote, in the order of the log.
    async fn heard(&self) -> Result<Vec<String>> {
        let rows = self.world.db.rows("SELECT body FROM conversation_events ORDER BY seq", &[]).await?;
        let events = rows.iter().map(|row| serde_json::from_str::<Value>(row["body"].as_str().unwrap()).unwrap());
        Ok(events.filter(|event| event["role"] == "user").map(|event| event["text"].as_str().unwrap().into()).collect())
    }

    async fn links(&self) -> Result<i64> {
        let links = self.world.db.count("SELECT COUNT(*) FROM slack_links", &[]).await?;
        let credentials = self.world.db.count("SELECT COUNT(*) FROM credentials WHERE kind = 'slack'", &[]).await?;
        ensure!(links == credentials, "{links} links have {credentials} credentials");
        Ok(links)
    }
}

/// The address that an unknown member is sent.
async fn offer(member: &mut Member) -> Result<String> {
    member.write("Hello");
    member.until("Sign in and link").await?.link("Sign in and link")
}

/// Posts a page's form with a module's values.
async fn enter(pages: &mut Pages, page: &Page, marker: &str, values: &Value) -> Result<Page> {
    let values = values.as_object().context("the values are no object")?;
    let fields: Vec<_> = values.iter().map(|(name, value)| (name.as_str(), value.as_str().unwrap())).collect();
    pages.submit(page, marker, &fields).await
}
