//! Random sequences of steps, taken by the product and by an independent model of the rules.

use std::collections::BTreeSet;

use anyhow::{Context, Result, ensure};
use evals::world::{Answer, Api, World};
use rand::{Rng, SeedableRng, rngs::StdRng, seq::IndexedRandom};
use serde_json::{Value, json};

use super::model::BLUEPRINTS;
use super::{
    keys_used,
    model::{CLIENTS, DEFAULT_MODEL, Key, Model, Rule, Step},
};

const SLUG: &str = "anthropic";
const STEPS: usize = 120;
const MODELS: [&str; 3] = [DEFAULT_MODEL, "claude-haiku-5-5", "claude-opus-5-6"];
const AGENCY_KEYS: [&str; 2] = ["good", "second"];
const CLIENT_KEY: &str = "new_prefix";

#[tokio::test]
async fn the_product_follows_the_model() -> Result<()> {
    let seeds = std::env::var("FEEDBACK_OS_TEST_SEEDS").map_or(Ok(8), |count| count.parse())?;
    let (mut reached, mut under_a_blueprint) = (BTreeSet::new(), BTreeSet::new());
    for seed in 0..seeds {
        let mut run = Run::start().await?;
        let (mut random, mut taken) = (StdRng::seed_from_u64(seed), Vec::new());
        for _ in 0..STEPS {
            let step = random_step(&mut random);
            let before = run.model.clone();
            taken.push(step.clone());
            run.take(&step).await.with_context(|| format!("seed {seed}, after {taken:?}"))?;
            reached.extend((0..CLIENTS).map(|client| (before.key(client), run.model.key(client))));
            let layered = (0..CLIENTS).filter(|client| run.model.blueprints_choice(*client).is_some());
            under_a_blueprint.extend(layered.map(|client| run.model.key(client)));
        }
        run.world.stop_server().await;
    }
    assert_eq!(Vec::from_iter(under_a_blueprint), [Key::Missing, Key::Own, Key::Agencys]);
    for other in [Key::Locked, Key::Missing, Key::Own] {
        assert!(reached.contains(&(Key::Agencys, other)), "no client went from the shared key to {other:?}");
        assert!(reached.contains(&(other, Key::Agencys)), "no client went from {other:?} to the shared key");
    }
    Ok(())
}

fn random_step(random: &mut StdRng) -> Step {
    let (client, model) = (random.random_range(0..CLIENTS), *MODELS.choose(random).unwrap());
    match random.random_range(0..54) {
        48..=52 => Step::Connects(client),
        53 => Step::Uninstalls(client),
        40..=43 => Step::Moves(client, random.random_bool(0.8).then(|| random.random_range(0..BLUEPRINTS))),
        44 => Step::UndoMove,
        45..=47 => Step::BlueprintChooses(random.random_range(0..BLUEPRINTS), random.random_bool(0.8).then_some(model)),
        0 => Step::Deploy(None, false),
        1..=9 => {
            let all = random.random_bool(0.6);
            let named = (0..CLIENTS).filter(|index| !all && *index == client || random.random_bool(0.25)).collect();
            let (shared, customize) = (random.random_bool(0.7), random.random_bool(0.4));
            let rule = Rule {
                all,
                named,
                shared,
                customize,
                customizer: Some(client).filter(|_| !customize && random.random()),
            };
            Step::Deploy(Some(rule), random.random())
        }
        10..=13 => Step::Undo,
        14..=17 => Step::AgencyConnects(AGENCY_KEYS.choose(random).unwrap()),
        18 => Step::AgencyUninstalls,
        19 | 20 => Step::AgencyChooses(model),
        21..=23 => Step::AgencyEntitled(random.random_bool(0.8)),
        24..=27 => Step::Entitled(client, random.random()),
        28 | 29 => Step::Suspended(client, random.random_bool(0.3)),
        30 | 31 => Step::Connects(client),
        32..=35 => Step::Uninstalls(client),
        36..=38 => Step::Overrides(client, model),
        _ => Step::Resets(client),
    }
}

struct Run {
    world: World,
    agency: Api,
    clients: Vec<Api>,
    blueprints: Vec<Value>,
    model: Model,
    requests_seen: usize,
}

impl Run {
    async fn start() -> Result<Self> {
        let world = World::guided().await?;
        let agency = world.agency("Northwind", &[SLUG]).await?;
        let mut clients = Vec::new();
        for index in 0..CLIENTS {
            clients.push(agency.client(&format!("Client {index}"), &[]).await?);
        }
        let mut blueprints = Vec::new();
        for index in 0..BLUEPRINTS {
            blueprints
                .push(agency.call("saveBlueprint", json!({ "name": format!("Kind {index}") })).await?["id"].take());
        }
        Ok(Self { world, agency, clients, blueprints, model: Model::default(), requests_seen: 0 })
    }

    fn key(&self, case: &str) -> String {
        self.world.providers.credential(SLUG, case).remove("apiKey").unwrap()
    }

    async fn take(&mut self, step: &Step) -> Result<()> {
        let before = self.model.clone();
        let (allowed, answer) = (self.model.take(step), self.send(step).await?);
        ensure!(allowed == (answer.status == 200) && answer.status < 500, "{answer:?}");
        for (index, client) in self.clients.iter().enumerate().filter(|_| answer.body["changes"].is_object()) {
            let is_in = |list: &str| answer.body["changes"][list].to_string().contains(&client.account_id);
            let (had, has) = (before.key(index) == Key::Agencys, self.model.key(index) == Key::Agencys);
            ensure!(had == has || is_in(if has { "gains" } else { "loses" }), "the preview left out client {index}");
            ensure!(!(had && has && (is_in("gains") || is_in("loses"))), "the preview misled about client {index}");
        }
        for index in 0..CLIENTS {
            self.compare(index).await.with_context(|| format!("for client {index}"))?;
        }
        Ok(())
    }

    async fn send(&self, step: &Step) -> Result<Answer> {
        let (agency, clients) = (&self.agency, &self.clients);
        let modules = |entitled: bool| if entitled { json!([SLUG]) } else { json!([]) };
        let connect = |case| json!({ "slug": SLUG, "values": { "apiKey": self.key(case) } });
        let choose = |model| json!({ "slug": SLUG, "config": { "model": model } });
        let (caller, action, input) = match *step {
            Step::Deploy(None, _) => (agency, "deployModule", json!({ "slug": SLUG, "deployTo": "account" })),
            Step::Deploy(Some(ref rule), entitle) => {
                let named: Vec<_> = rule.named.iter().map(|index| &clients[*index].account_id).collect();
                let (to, list) = if rule.all { ("all", "except") } else { ("selected", "subAccounts") };
                let input = json!({
                    "slug": SLUG, "deployTo": to, list: named, "entitle": entitle,
                    "credentialMode": if rule.shared { "shared" } else { "byo" }, "allowCustomize": rule.customize,
                    "customizeFor": Vec::from_iter(rule.customizer.map(|index| &clients[index].account_id)),
                });
                (agency, "deployModule", input)
            }
            Step::Undo => {
                let listed = agency.call("listDeployments", json!({})).await?;
                let latest = listed["history"].as_array().unwrap().iter().find(|entry| entry["standing"] != "undone");
                (agency, "undoDeployment", json!({ "id": latest.map_or(&json!("none"), |entry| &entry["id"]) }))
            }
            Step::AgencyConnects(case) => (agency, "installModule", connect(case)),
            Step::AgencyUninstalls => (agency, "uninstallModule", json!({ "slug": SLUG })),
            Step::AgencyChooses(model) => (agency, "configureModule", choose(model)),
            Step::AgencyEntitled(entitled) => {
                let input = json!({ "accountId": agency.account_id, "modules": modules(entitled) });
                (&self.world.platform, "setEntitlements", input)
            }
            Step::Entitled(index, entitled) => (
                agency,
                "setEntitlements",
                json!({ "accountId": clients[index].account_id, "modules": modules(entitled) }),
            ),
            Step::Suspended(index, suspended) => {
                let status = if suspended { "suspended" } else { "active" };
                (agency, "setAccountStatus", json!({ "accountId": clients[index].account_id, "status": status }))
            }
            Step::Moves(index, to) => {
                let id = to.map_or(json!("none"), |to| self.blueprints[to].clone());
                (agency, "applyBlueprint", json!({ "blueprintId": id, "accountIds": [clients[index].account_id] }))
            }
            Step::UndoMove => {
                let listed = agency.call("listBlueprints", json!({})).await?;
                (agency, "undoBlueprint", json!({ "id": listed["moves"][0]["id"].as_str().unwrap_or("none") }))
            }
            Step::BlueprintChooses(index, model) => {
                let mut input = model.map_or(json!({ "slug": SLUG, "reset": ["model"] }), choose);
                input["id"] = self.blueprints[index].clone();
                (agency, "changeBlueprint", input)
            }
            Step::Connects(index) => (&clients[index], "installModule", connect(CLIENT_KEY)),
            Step::Uninstalls(index) => (&clients[index], "uninstallModule", json!({ "slug": SLUG })),
            Step::Overrides(index, model) => (&clients[index], "configureModule", choose(model)),
            Step::Resets(index) => (&clients[index], "configureModule", json!({ "slug": SLUG, "reset": ["model"] })),
        };
        caller.send(action, input).await
    }

    /// What the client is shown, and whose key its work reaches the provider with.
    async fn compare(&mut self, index: usize) -> Result<()> {
        let (client, key) = (&self.clients[index], self.model.key(index));
        let suspended = self.model.clients[index].suspended;
        let described = client.send("describeModule", json!({ "slug": SLUG })).await?;
        ensure!(described.status == if suspended { 403 } else { 200 }, "{described:?}");
        for agency_key in AGENCY_KEYS.map(|case| self.key(case)) {
            let ending = format!("ends {}", &agency_key[agency_key.len() - 4..]);
            ensure!(![agency_key, ending].iter().any(|part| described.body.to_string().contains(part)), "a key shows");
        }
        let (status, source) = match key {
            Key::Locked => ("locked", "own"),
            Key::Missing => ("needs_setup", "own"),
            Key::Own => ("connected", "own"),
            Key::Agencys => ("connected", "shared"),
        };
        let state = &described.body["state"];
        let model = if key == Key::Locked { Value::Null } else { self.model.model(index).into() };
        let agrees = state["status"] == status && state["source"] == source && state["config"]["model"] == model;
        ensure!(suspended || agrees, "expected {status}, {source} and {model}, but found {state}");

        keys_used(&self.world, &mut self.requests_seen).await;
        client
            .send("runOperation", json!({ "slug": SLUG, "operation": "complete", "input": { "prompt": "Hi" } }))
            .await?;
        let expected = match key {
            _ if suspended => None,
            Key::Own => Some(CLIENT_KEY),
            Key::Agencys => self.model.agency_key,
            Key::Locked | Key::Missing => None,
        };
        let used = keys_used(&self.world, &mut self.requests_seen).await;
        ensure!(
            used == Vec::from_iter(expected.map(|case| self.key(case))),
            "expected {expected:?}, but {used:?} went out"
        );
        Ok(())
    }
}
