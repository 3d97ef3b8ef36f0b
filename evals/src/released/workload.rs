//! Uses every part of the product once, so that every table has rows and every kind of secret is stored.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use fos_catalog::model::Wire;
use fos_core::{Time, signals::Signal};
use secrecy::ExposeSecret;
use serde_json::{Value, json};
use totp_rs::{Builder, Secret};

use super::{Read, Record, inbox, setup, without_ports};
use crate::providers::workspace::SlackWorkspace;
use crate::world::{Api, Person, Storage, World};

/// 4 January 2100, 09:00 UTC.
const FAR_AHEAD: i64 = 4_102_736_400_000;

const CONNECTED: [(&str, &[&str]); 3] = [
    ("agency", &["anthropic", "whatsapp", "stripe", "resend", "google-calendar", "slack"]),
    ("dental", &["anthropic", "whatsapp", "twilio", "telegram", "stripe", "calcom"]),
    ("gym", &["stripe"]),
];

pub(super) struct Cast {
    pub world: World,
    pub agency: Api,
    pub dental: Api,
    pub bakery: Api,
    pub gym: Api,
    /// An admin of the agency.
    pub ada: Person,
    /// A member of it, who may enter the dentist's account.
    pub sam: Person,
    /// What to read at the end: the caller, the action and its input.
    pub to_read: Vec<(&'static str, &'static str, Value)>,
}

impl Cast {
    pub fn will_read(&mut self, caller: &'static str, actions: &[&'static str], input: Value) {
        self.to_read.extend(actions.iter().map(|action| (caller, *action, input.clone())));
    }

    /// Waits until no job is due, but for the one that keeps Slack's socket open.
    pub async fn settle(&self) -> Result<()> {
        let app = self.world.app()?;
        app.signals().publish(Signal::Jobs);
        self.world.db.settled(app, "kind <> 'slack'").await
    }
}

/// A world whose server has stopped, and what it holds. No module in it names a loopback port.
pub async fn populated_world(storage: Storage) -> Result<(World, Record)> {
    let slack = SlackWorkspace::start().await?;
    let world = World::start_on(storage, Some(Wire::Anthropic), |settings, providers| {
        settings.provider_gateway = Some(slack.in_front_of(providers.gateway()));
        // Named like this, the database also holds the files, so its one file is the whole installation.
        let file = settings.data_dir.join(fos_core::storage::SQLITE_FILE);
        settings.database_url.get_or_insert_with(|| format!("sqlite:{}", file.display()).into());
    });
    let world = world.await?;
    world.app()?.clock().advance(Time::from_millis(FAR_AHEAD).since(world.app()?.now()));

    let mut cast = setup::accounts(world).await?;
    let sign_in = setup::people(&mut cast).await?;
    setup::modules(&mut cast).await?;
    setup::billing(&mut cast).await?;
    let quiet = setup::alerts(&mut cast).await?;
    let repeatable = setup::repeatable_request(&cast).await?;
    let conversation = setup::conversation(&cast).await?;
    let telegram = inbox::telegram(&cast).await?;
    let opted_out_thread = inbox::opt_out(&cast).await?;
    let attachment_path = inbox::work(&mut cast).await?;
    let salon = super::front_desk::work(&mut cast).await?;
    let seller = super::selling::work(&mut cast).await?;
    cast.gym.mcp("renameAccount", json!({ "name": "Iron Gym" })).await?;
    let slack_member = setup::slack(&mut cast, &slack).await?;
    cast.settle().await?;
    // A real failure takes hours of attempts.
    let fail =
        "INSERT INTO failed_jobs (id, account_id, kind, lane, position, sealed_payload, attempts, error, failed_at)
                SELECT id, account_id, kind, lane, position, sealed_payload, 16, 'No answer', run_at
                FROM jobs WHERE kind = 'sweep'";
    cast.world.db.rows(fail, &[]).await?;

    let Cast { mut world, agency, dental, bakery, gym, ada, sam, to_read } = cast;
    let callers = BTreeMap::from([
        ("platform", world.platform.clone()),
        ("agency", agency),
        ("dental", dental),
        ("bakery", bakery),
        ("gym", gym),
        ("quiet", quiet),
        ("salon", salon),
        ("seller", seller),
        ("ada", ada.api),
        ("sam", sam.api),
    ]);
    let mut reads = Vec::new();
    for (caller, action, input) in to_read {
        let mut output = without_ports(&callers[caller].call(action, input.clone()).await?);
        drop_wording(&mut output);
        let is_empty = |list: &Value| list.as_array().is_some_and(Vec::is_empty);
        let shows_nothing = output.as_object().is_none_or(|members| members.values().all(is_empty));
        anyhow::ensure!(!shows_nothing, "{action} {input} shows nothing to look for later");
        reads.push(Read { caller: caller.into(), action: action.into(), input, output });
    }
    let made_at = world.app()?.now();
    world.stop_server().await;

    let mut rows = BTreeMap::new();
    for (table, _) in world.db.dump().await? {
        *rows.entry(table).or_default() += 1;
    }
    let modules =
        CONNECTED.iter().flat_map(|(caller, slugs)| slugs.iter().map(|slug| (caller.to_string(), slug.to_string())));
    let record = Record {
        secret_key: world.settings().secret_key.as_ref().context("the world has no key")?.expose_secret().to_owned(),
        made_at,
        rows,
        callers: callers.into_iter().map(|(name, api)| (name.to_owned(), (api.token, api.account_id))).collect(),
        modules: modules.collect(),
        sign_in,
        slack_member,
        repeatable,
        telegram,
        opted_out_thread,
        attachment_path,
        conversation,
        reads,
    };
    Ok((world, record))
}

/// A later release may put its own words differently.
fn drop_wording(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(drop_wording),
        Value::Object(members) => {
            members.retain(|name, _| !["label", "help", "steps"].contains(&name.as_str()));
            members.values_mut().for_each(drop_wording);
        }
        _ => {}
    }
}

/// What an authenticator app shows at that time.
pub fn totp_code(key: &str, now: Time) -> Result<String> {
    let app = Builder::new().with_secret(Secret::try_from_base32(key)?).build_noncompliant();
    Ok(app.generate(now.millis().unsigned_abs() / 1000).to_string())
}

pub(super) fn text(value: &Value) -> Result<String> {
    Ok(value.as_str().with_context(|| format!("{value} is no text"))?.to_owned())
}

/// Runs actions whose outputs are not needed.
pub(super) async fn run(api: &Api, actions: impl IntoIterator<Item = (&str, Value)>) -> Result<()> {
    for (action, input) in actions {
        let output = api.call(action, input).await?;
        anyhow::ensure!(output["ok"] != json!(false), "{action} failed: {output}");
    }
    Ok(())
}
