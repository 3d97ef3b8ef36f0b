//! State notes. The first of a context says how things stand, and each later one only what has changed. They hold no
//! other people's words.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use fos_catalog::model::{Message, user_message};
use fos_core::Result;
use fos_core::account::Tier;
use fos_setup::business::GetBusinessProfile;
use fos_setup::state::{Look, ModuleState, Source, Status};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::Turn;
use super::context::RECENT_EVENTS;
use crate::protocol::Speaker;
use crate::walk::{self, Step};

/// What a fresh context is told of the messages before it, in bytes: of one, and of all.
const RECENT_EACH: usize = 400;
const RECENT_IN_ALL: usize = 1_200;

/// The messages that open a turn. They count as told only once the model has replied.
#[derive(Default)]
pub(super) struct News {
    pub messages: Vec<Message>,
    /// Digests of all that the context will then have been told, by subject.
    pub told: Option<BTreeMap<String, u64>>,
    /// They hold other people's words.
    pub untrusted: bool,
}

struct Note {
    told: BTreeMap<String, u64>,
    said: Map<String, Value>,
}

impl Note {
    /// Whether this differs from what was last told under `subject`. Nothing need be told of what was never there.
    fn is_news(&mut self, subject: &str, value: &Value) -> bool {
        if value.is_null() {
            return self.told.remove(subject).is_some();
        }
        let mut hasher = DefaultHasher::new();
        value.to_string().hash(&mut hasher);
        self.told.insert(subject.to_owned(), hasher.finish()) != Some(hasher.finish())
    }

    fn tell(&mut self, subject: &str, value: Value) {
        if self.is_news(subject, &value) {
            self.said.insert(subject.to_owned(), value);
        }
    }
}

fn entry(module: &ModuleState) -> Value {
    let mut entry = json!({ "slug": module.slug, "status": module.status });
    let todo: Vec<_> = module.todo.iter().map(|todo| &todo.code).collect();
    let extras = [
        ("source", (module.source == Source::Shared).then(|| json!(module.source))),
        ("cause", module.cause.map(|cause| json!(cause))),
        ("awaiting", module.awaiting.as_ref().map(|_| json!("someone else"))),
        ("todo", (!todo.is_empty()).then(|| json!(todo))),
    ];
    extras.into_iter().filter_map(|(name, value)| Some((name, value?))).for_each(|(name, value)| entry[name] = value);
    entry
}

/// Neither a name nor a message can pose as the edge of one of the server's.
fn tagged(tag: &str, text: &str) -> Message {
    user_message(&format!("<{tag}>{}</{tag}>", text.replace('<', "\\u003c")))
}

impl Turn<'_> {
    /// How things stand, then what the person said.
    pub(super) async fn news(&mut self, said: Option<&str>) -> Result<News> {
        let is_fresh = self.context().await?.is_fresh();
        let told = if is_fresh { BTreeMap::new() } else { self.memory.told.clone() };
        let mut note = Note { told, said: Map::new() };
        if is_fresh {
            self.introduce(&mut note, said).await?;
        }
        let now = self.locale.zoned(self.app.now());
        note.tell("now", now.strftime("%A %FT%R%:z %Q").to_string().into());
        self.tell_checklist(&mut note).await?;
        note.tell("openCard", self.card.as_ref().map(|open| open.subject()).into());
        let is_walking = self.scope.role().is_admin() && self.walk.walking;
        note.tell("walking", is_walking.then_some(true).into());
        if is_walking {
            // It is what the model is to act on, so it is said each time.
            note.told.insert("next".to_owned(), 0);
        }
        note.tell("next", self.next());
        if said.is_some() {
            let viewing = json!(self.view);
            note.tell("viewing", if viewing == json!({}) { Value::Null } else { viewing });
        }
        if !self.memory.happened.is_empty() {
            note.said.insert("happened".to_owned(), json!(self.memory.happened));
        }

        let outcomes = self.memory.outcomes.iter().filter(|outcome| !(is_fresh && outcome.untrusted));
        let untrusted = outcomes.clone().any(|outcome| outcome.untrusted);
        let mut messages: Vec<_> = outcomes.map(|outcome| tagged("outcome", &outcome.text)).collect();
        messages.push(tagged("state", &Value::Object(note.said).to_string()));
        let said = said.map(|text| text.replace("<state>", "(state)").replace("<outcome>", "(outcome)"));
        messages.extend(said.map(|text| user_message(&text)));
        Ok(News { messages, told: Some(note.told), untrusted })
    }

    /// The person, the agency and the business.
    async fn introduce(&self, note: &mut Note, said: Option<&str>) -> Result<()> {
        let (account, actor) = (self.scope.account(), self.scope.actor());
        let is_above = actor.role.tier() < account.tier || self.scope.impersonator().is_some();
        let mut business = Map::new();
        let profile = self.app.call::<GetBusinessProfile>(&self.chat.caller, self.as_person(), json!({})).await;
        for (name, value) in super::unless_fatal(profile)?.map(|profile| profile.values).unwrap_or_default() {
            let is_code = ["timeZone", "currency", "country", "language"].contains(&name.as_str()) && value.len() <= 32;
            // To those above it, what a business says of itself is other people's words.
            if is_code || !is_above && ["name", "hours"].contains(&name.as_str()) && value.len() <= 200 {
                business.insert(name, value.into());
            }
        }
        let is_by_others = is_above && self.holds_name_by_others(&json!(account.name).to_string()).await?;
        let name = Some(&account.name).filter(|_| !is_by_others && self.scope.impersonator().is_none());
        let person = Some(&actor.name).filter(|_| self.scope.impersonator().is_none());
        note.said.insert("person".to_owned(), json!({ "id": actor.id, "name": person, "role": actor.role }));
        note.said.insert("account".to_owned(), json!({ "id": account.id, "name": name, "tier": account.tier }));
        if account.tier == Tier::Subaccount && actor.role.tier() != Tier::Platform {
            let look = Look::within(self.app, &self.scope).await?;
            note.said.extend(look.map(|look| ("agency".to_owned(), look.name.into())));
        }
        note.said.insert("business".to_owned(), business.into());
        let recent = self.recent_messages(said, name.is_none()).await?;
        note.said.extend((!recent.is_empty()).then(|| ("recentMessages".to_owned(), recent.into())));
        Ok(())
    }

    async fn tell_checklist(&self, note: &mut Note) -> Result<()> {
        let listed = self.checklist.modules.iter();
        let count = json!(format!("{} of {}", self.checklist.working, self.checklist.total));
        let Some(client) = self.client.as_ref().map(|client| client.scope.account()) else {
            let mut changed = Vec::new();
            for module in listed {
                // One that was never on the checklist is left out, and one that leaves it is told of.
                let known = if module.status == Status::Locked { Value::Null } else { entry(module) };
                changed.extend(note.is_news(&format!("module {}", module.slug), &known).then(|| entry(module)));
            }
            note.said.extend((!changed.is_empty()).then(|| ("checklist".to_owned(), changed.into())));
            note.tell("live", count);
            note.tell("client", Value::Null);
            return Ok(());
        };
        let is_by_others = self.holds_name_by_others(&json!(client.name).to_string()).await?;
        let checklist: Vec<_> = listed.filter(|module| module.status.counts()).map(entry).collect();
        let name = Some(&client.name).filter(|_| !is_by_others);
        note.tell("client", json!({ "forAccount": client.id, "name": name, "checklist": checklist, "live": count }));
        Ok(())
    }

    fn next(&self) -> Value {
        let mut next = match walk::next(&self.checklist, &self.walk.passed) {
            _ if !self.scope.role().is_admin() => return Value::Null,
            Step::Connect(module) => json!({ "slug": module.slug, "name": module.name, "summary": module.summary }),
            Step::Pick(_, modules) => json!({ "task": "pickModules", "from": modules.len() }),
            Step::CreateAccount => json!({ "task": "createAccount" }),
            Step::Finish => return Value::Null,
        };
        if let Some(client) = self.client_id() {
            next["forAccount"] = json!(client);
        }
        next
    }

    /// Up to the message that is being answered, which follows the note itself. None quotes other people.
    async fn recent_messages(&self, said: Option<&str>, only_persons: bool) -> Result<Vec<Value>> {
        #[derive(Deserialize)]
        struct Past {
            role: Speaker,
            text: String,
            #[serde(default)]
            untrusted: bool,
        }

        let conversation = &self.chat.conversation;
        let events = match &self.recent {
            Some(events) => events,
            None => &conversation.events(self.app, self.last_seq - RECENT_EVENTS, self.last_seq, usize::MAX).await?,
        };
        let mut past: Vec<Past> = events.iter().filter_map(|event| serde_json::from_str(&event.body).ok()).collect();
        if let Some(answered) = past.iter().rposition(|message| Some(message.text.as_str()) == said) {
            past.truncate(answered);
        }
        past.retain(|message| message.role == Speaker::User || !(message.untrusted || only_persons));
        let (mut room, mut recent) = (RECENT_IN_ALL, Vec::new());
        for Past { role, text, .. } in past.into_iter().rev() {
            let text = &text[..text.floor_char_boundary(RECENT_EACH)];
            let Some(left) = room.checked_sub(text.len() + 30) else { break };
            recent.insert(0, json!({ "role": role, "text": text }));
            room = left;
        }
        Ok(recent)
    }
}
