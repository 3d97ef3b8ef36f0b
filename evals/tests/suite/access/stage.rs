//! Fresh accounts and callers for one row of the table, and one try at it.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use evals::world::{Api, MODULES, World, eventually};
use futures::{FutureExt, future::LocalBoxFuture};
use serde_json::{Map, Value, json};

use super::models;
use super::table::{Recipe, Row};

/// In the names of the accounts under test, which no outsider may be shown.
pub const MARK: &str = "Walled";

pub struct Stage<'a> {
    world: &'a World,
    recipes: &'a BTreeMap<String, Recipe>,
    /// The platform's admin, in the active account.
    pub owner: Api,
    tier: &'static str,
    agency: String,
    client: String,
    sibling: String,
    rival: String,
}

impl<'a> Stage<'a> {
    pub async fn new(world: &'a World, recipes: &'a BTreeMap<String, Recipe>, place: &str) -> Result<Self> {
        let platform = &world.platform;
        let held = [&MODULES[..], &["google-calendar", "website", "booking", "mailbox", "reminders"]].concat();
        let agency = platform.create_account(&format!("{MARK} agency"), &held).await?;
        let inside = platform.entering(&agency);
        let client = inside.create_account(&format!("{MARK} client"), &MODULES[..4]).await?;
        let sibling = inside.create_account("Sibling", &MODULES).await?;
        let rival = platform.create_account("Rival", &MODULES).await?;
        let (owner, tier) = match place {
            "client" => (platform.entering(&client), "subaccount"),
            "agency" => (inside, "agency"),
            "platform" => (platform.clone(), "platform"),
            other => anyhow::bail!("{other} is no place"),
        };
        Ok(Self { world, recipes, owner, tier, agency, client, sibling, rival })
    }

    /// A new sign-in, with the account that it asks for.
    pub async fn caller(&self, name: &str) -> Result<Api> {
        let (home, role) = match name {
            "stranger" => return Api::new(self.world.url(), "fos_unknown", &self.owner.account_id),
            "rival" | "ids" => (&self.rival, "agency_admin"),
            "sibling" => (&self.sibling, "subaccount_admin"),
            "ungranted" | "granted" => (&self.agency, "agency_member"),
            "member" => (&self.client, "subaccount_member"),
            "admin" => (&self.client, "subaccount_admin"),
            "agency" | "acting" => (&self.agency, "agency_admin"),
            _ => (&self.world.platform.account_id, "platform_admin"),
        };
        let person = self.world.user(home, role, name).await?;
        match name {
            "ids" => return Ok(person.api),
            "granted" => {
                let grant = json!({ "userId": person.id, "grants": [self.client] });
                self.owner.entering(home).call("setUserGrants", grant).await?;
            }
            "acting" => {
                let admin = self.world.user(&self.world.platform.account_id, "platform_admin", "Support").await?;
                let input = json!({ "userId": person.id, "reason": "Testing" });
                let session = admin.api.entering(home).call("startImpersonation", input).await?;
                let token = session["token"].as_str().context("no token came back")?;
                return Api::new(self.world.url(), token, &self.owner.account_id);
            }
            _ => {}
        }
        Ok(person.api.entering(&self.owner.account_id))
    }

    /// Replaces each `<name>` with something newly made.
    pub fn fill<'s>(&'s self, text: &'s str) -> LocalBoxFuture<'s, Result<String>> {
        async move {
            let mut pieces = text.split('<');
            let mut filled = pieces.next().unwrap_or_default().to_owned();
            for piece in pieces {
                let (name, rest) = piece.split_once('>').context("a < has no >")?;
                filled += &(self.make(name).await? + rest);
            }
            Ok(filled)
        }
        .boxed_local()
    }

    async fn make(&self, name: &str) -> Result<String> {
        let role = if self.tier == "platform" { "platform_admin".to_owned() } else { format!("{}_member", self.tier) };
        Ok(match name {
            "account" => self.owner.account_id.clone(),
            "agency" => self.agency.clone(),
            "client" => self.client.clone(),
            "role" => role,
            "unique" => format!("u{:08x}", rand::random::<u32>()),
            "digits" => format!("{:06}", rand::random_range(0..1_000_000)),
            "day" => jiff::civil::date(rand::random_range(2100..9000), 1, rand::random_range(1..=31)).to_string(),
            "tomorrow" => (self.world.app()?.now() + fos_core::DAY).to_string(),
            "user" => self.world.user(&self.owner.account_id, &role, MARK).await?.id,
            "approvalId" => {
                let asker = self.owner.token(&format!("{}_admin", self.tier)).await?;
                let asked = asker.mcp("setBusinessProfile", json!({ "values": { "hours": "9 to 5" } })).await?.body;
                asked["id"].as_str().with_context(|| format!("no approval was asked for: {asked}"))?.to_owned()
            }
            "visitorLink" => {
                let (visitor, soon) = (self.owner.passer_by(), self.world.app()?.now() + fos_core::DAY);
                Box::pin(self.make("booking")).await?;
                let start = visitor.times(&format!("from={soon}&until={}", soon + 14 * fos_core::DAY)).await?[0];
                let email = format!("{}@example.com", rand::random::<u32>());
                let path = visitor.book(json!({ "name": "Ana", "email": email, "start": start })).await?;
                path.rsplit('/').next().unwrap_or_default().to_owned()
            }
            "mailId" => {
                self.owner.install(self.world, "mailbox").await?;
                let mark = rand::random::<u64>().to_string();
                self.world.providers.deliver_mail(&format!(
                    "From: ana@example.com\nSubject: {mark}\nContent-Type: text/html\n\n{mark}"
                ));
                let (find, keys) =
                    ("SELECT id FROM messages WHERE account_id = $1 AND text = $2", [&*self.owner.account_id, &mark]);
                let id = eventually("the mail", async || Ok(self.world.db.text(find, &keys).await.ok())).await?;
                // Its reader would change the account while outsiders are tried.
                self.owner.call("uninstallModule", json!({ "slug": "mailbox" })).await?;
                let reading = "SELECT COUNT(*) FROM jobs WHERE kind = 'read_mailbox' AND account_id = $1";
                eventually("its reader", async || {
                    Ok((self.world.db.count(reading, &keys[..1]).await? == 0).then_some(()))
                })
                .await?;
                id
            }
            // Only the assistant makes a question, and only a changed website a held page.
            "questionId" => {
                let (id, contact) = (fos_core::new_id("que"), Box::pin(self.make("personId")).await?);
                let insert = "INSERT INTO questions VALUES ($1, $2, $3, 'thr_1', 'Do you take children?', 0)";
                self.world.db.rows(insert, &[&id, &self.owner.account_id, &contact]).await.map(|_| id)?
            }
            "site" => format!("{}/sign-in", self.world.url()),
            "heldPageId" => {
                let id = Box::pin(self.make("knowledgeId")).await?;
                self.world.db.rows("UPDATE knowledge SET held_text = '£5' WHERE id = $1", &[&id]).await.map(|_| id)?
            }
            slug if MODULES.contains(&slug) => self.world.good_values(slug).to_string(),
            _ => {
                let recipe = self.recipes.get(name).with_context(|| format!("nothing makes <{name}>"))?;
                let (action, owner) = match recipe.action.split_once('@') {
                    Some((action, account)) => (action, self.owner.entering(&Box::pin(self.make(account)).await?)),
                    None => (recipe.action.as_str(), self.owner.clone()),
                };
                let output = owner.call(action, serde_json::from_str(&self.fill(&recipe.input).await?)?).await?;
                // A message on its way out would change the account while outsiders are tried.
                eventually("the outbox to empty", async || {
                    let busy = "SELECT COUNT(*) FROM jobs WHERE kind = 'send' AND account_id = $1";
                    Ok((self.world.db.count(busy, &[&owner.account_id]).await? == 0).then_some(()))
                })
                .await?;
                let made = output.pointer(&recipe.pointer).with_context(|| format!("<{name}> is not in {output}"))?;
                // Of a link, its secret.
                made.as_str().and_then(|text| text.rsplit('/').next()).unwrap_or_default().to_owned()
            }
        })
    }

    /// The status, with `in` for a redirect to the sign-in page, and the body.
    pub async fn attempt(&self, row: &Row, caller: &Api, input: &str) -> Result<(String, String)> {
        let mut input: Map<String, Value> = serde_json::from_str(input).with_context(|| input.to_owned())?;
        match row.tool() {
            Some(("chat", tool)) => return models::in_chat(caller, tool, input.into()).await,
            Some((_, tool)) => return models::over_mcp(self.world, caller, tool, input.into()).await,
            None => {}
        }
        let Some((method, path)) = row.what.split_once(' ') else {
            let answer = caller.send(&row.what, input.into()).await?;
            return Ok((answer.status.to_string(), answer.body.to_string()));
        };
        let text = |value: Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let segments = path.split('/').map(|segment| match segment.trim_matches(['{', '*', '}']) {
            "account" if segment.starts_with('{') => caller.account_id.clone(),
            name if segment.starts_with('{') => input.remove(name).map(text).unwrap_or_default(),
            _ => segment.to_owned(),
        });
        let url = format!("{}{}", self.world.url(), segments.collect::<Vec<_>>().join("/"));
        let mut fields: Vec<_> = input.into_iter().map(|(name, value)| (name, text(value))).collect();

        let mut request = caller.http().request(method.parse()?, url);
        request = match path.starts_with("/api/") {
            true => request.bearer_auth(&caller.token).header("x-account-id", &caller.account_id),
            false => request.header("cookie", format!("fos_session={}", caller.token)),
        };
        request = match (method, fields.iter().find(|(name, _)| name == "body")) {
            ("GET", _) => request.query(&fields),
            (_, Some((_, body))) if row.is_public() => {
                request.header("content-type", "application/json").body(body.clone())
            }
            (_, Some((_, body))) => request.body(body.clone()),
            _ => {
                fields.push(("csrf".into(), self.world.app()?.vault().digest("csrf", &caller.token) + ".one-page"));
                request.form(&fields)
            }
        };
        let response = request.send().await?;
        let to_sign_in = response.headers().get("location").is_some_and(|to| to.as_bytes().starts_with(b"/sign-in"));
        let status = if to_sign_in { "in".to_owned() } else { response.status().as_u16().to_string() };
        Ok((status, response.text().await?))
    }
}
