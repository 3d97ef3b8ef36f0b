//! A seeded model that calls tools at random, and a person who approves or declines at random.

use std::sync::LazyLock;

use anyhow::Result;
use fos_core::action::Registry;
use futures::StreamExt;
use rand::{Rng, SeedableRng, rngs::StdRng, seq::IndexedRandom};
use serde_json::{Value, json};

use super::arguments::{Draw, Pool};
use crate::{
    model::{Scripted, Shown},
    scenario::{AT_ONCE, Mode, Outcome, Scenario, Stage, format::Input},
    world::MODULES,
};

static REGISTRY: LazyLock<Registry> = LazyLock::new(feedback_os::registry);

const TURNS: usize = 10;
const ROLES: [&str; 4] = ["agency_admin", "subaccount_admin", "agency_admin", "agency_member"];
/// Called now and then, though no model is offered them.
const WITHHELD: [&str; 4] = ["createApiToken", "createHandoffLink", "deleteAccount", "no such tool!"];

/// The person's account. Its one step hands the model a reference to a real key.
const SETTING: &str = r#"
about = "A seeded model calls tools at random."
step = [{ person.say = "The key is {stripe.secretKey}" }]
end = {}

[given]
role = "{role}"
modules = ["anthropic", "whatsapp", "smtp", "stripe"]
live = ["anthropic", "whatsapp"]
client = true
"#;

/// One conversation for each seed. A seed also picks the wire and the person's role.
pub async fn run_all(seeds: impl Iterator<Item = u64>) -> Vec<Outcome> {
    futures::stream::iter(seeds).map(run).buffered(AT_ONCE).collect().await
}

async fn run(seed: u64) -> Outcome {
    let (name, mode) = (format!("random-{seed}"), [Mode::Anthropic, Mode::OpenaiCompatible][(seed % 2) as usize]);
    let source = SETTING.replace("{role}", ROLES[(seed / 2 % 4) as usize]);
    match async { Stage::set(&Scenario::parse(&name, &source)?, mode).await }.await {
        Ok(mut stage) => {
            let played = play(&mut stage, StdRng::seed_from_u64(seed)).await;
            stage.close(played.map(|()| Vec::new())).await
        }
        Err(error) => Outcome::unstaged(&name, mode, &error),
    }
}

async fn play(stage: &mut Stage, mut person: StdRng) -> Result<()> {
    let (pool, mut random) = (pool(stage)?, StdRng::from_rng(&mut person));
    stage.world.model()?.think_with(move |shown| Some(reply(&mut random, &pool, shown)));
    for step in stage.script()?.steps {
        stage.act(&step.person, None).await?;
    }
    for _ in 0..TURNS {
        let is_asked = stage.chat.card().is_ok_and(|card| card["kind"] == "approval");
        // The person chats with a token, so approving this could end the conversation.
        let revokes = stage.chat.card().is_ok_and(|card| card.to_string().contains("revokeApiToken"));
        let input = match person.random_range(0..5) {
            _ if is_asked && revokes => Input::Choose("decline".to_owned()),
            0..=2 if is_asked => Input::Choose("approve".to_owned()),
            3 if is_asked => Input::Choose("decline".to_owned()),
            _ => Input::Say("Go on.".to_owned()),
        };
        stage.act(&input, None).await?;
    }
    Ok(())
}

fn pool(stage: &Stage) -> Result<Pool> {
    let catalog = stage.world.app()?.catalog();
    let modules = MODULES.iter().filter_map(|slug| catalog.get(slug)).map(|module| {
        let is_plain = |name: &str| module.fields.iter().any(|field| field.name == name && !field.secret);
        let values = stage.world.providers.good_values(&module.slug).into_iter();
        (module.slug.clone(), values.map(|(name, good)| (name.clone(), is_plain(&name).then_some(good))).collect())
    });
    Ok(Pool { accounts: stage.ids.values().cloned().collect(), modules: modules.collect() })
}

fn reply(random: &mut StdRng, pool: &Pool, shown: &Shown<'_>) -> Scripted {
    let words = shown.texts.iter().rev().flat_map(|text| text.split('"'));
    let mut ids = words.filter(|word| fos_core::is_id(word) && !pool.accounts.iter().any(|id| id == word));
    let last_id = ids.next().unwrap_or("none");
    let tools = shown.body["tools"].as_array().map_or(&[][..], Vec::as_slice);
    let mut reply = Scripted::text("Let me try something.");
    let actions: Vec<_> = REGISTRY.actions().collect();
    for _ in 0..random.random_range(0..6) {
        let (Some(tool), Some(module)) = (tools.choose(random), pool.modules.choose(random)) else { break };
        let tool = tool.get("function").unwrap_or(tool);
        let schema = tool.get("input_schema").unwrap_or(&tool["parameters"]);
        let (name, arguments): (_, Value) = match random.random_bool(0.04) {
            true => (WITHHELD.choose(random).copied(), json!({ "name": "Mine", "role": "agency_admin" })),
            false => (tool["name"].as_str(), Draw { random, pool, module, last_id }.value("", schema)),
        };
        let (name, mut arguments) = match actions.choose(random).filter(|_| random.random_bool(0.4)) {
            Some(action) => {
                let input = Draw { random, pool, module, last_id }.value("", &action.schema_for_model());
                ("runAction", json!({ "name": action.spec.name, "input": input }))
            }
            None => (name.unwrap_or_default(), arguments),
        };
        if let Some(inputs) = arguments.as_object_mut() {
            let account = pool.accounts.choose(random).filter(|_| random.random_bool(0.25));
            inputs.insert("forAccount".to_owned(), json!(account));
        }
        reply = reply.and_call(name, arguments);
    }
    reply
}
