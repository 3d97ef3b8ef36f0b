//! A stand-in for a good concierge: a few rules over the server's notes and the person's words.

use std::sync::LazyLock;

use fos_catalog::Catalog;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::{Entry, Scripted, asking, deploying};

const SIMULATED: &str = "I'm a simulated model, so I follow a few simple rules. The server, the cards and the checks \
    around me are the real ones. With an AI key, a real model takes my place.";

static CATALOG: LazyLock<Option<Catalog>> = LazyLock::new(|| Catalog::load(None).ok());

/// What the server's `<state>` notes add up to.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct State {
    checklist: Vec<Module>,
    open_card: Option<String>,
    walking: Option<bool>,
    next: Option<Module>,
    /// The client that is being set up.
    client: Option<Box<State>>,
    for_account: Option<String>,
    pub now: String,
    pub viewing: Value,
}

/// A checklist row. A task, which is not a module, has no slug.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Module {
    slug: String,
    task: String,
    name: String,
    status: String,
    summary: String,
    for_account: Option<String>,
}

pub(super) fn reply(conversation: &[Entry]) -> Scripted {
    if let [Entry::User(prompt)] = conversation
        && let Some(found) = crate::providers::read_website(prompt)
    {
        return Scripted::text(&found);
    }
    let state = State::of(conversation);
    let module = |said: &str| state.as_ref()?.module_in(said);
    if let Some(reply) = deploying::reply(conversation, module, is_note) {
        return reply;
    }
    if let Some(reply) = state.as_ref().and_then(|state| asking::reply(conversation, state, is_note)) {
        return reply;
    }
    match (state, conversation.last()) {
        (None, _) => Scripted::text(SIMULATED),
        (_, Some(Entry::ToolResult { is_error: true, text })) if text.contains("agency") || text.contains("share") => {
            Scripted::text(text)
        }
        (_, Some(Entry::ToolResult { is_error: true, .. })) => {
            Scripted::text("That didn't go through, and nothing has changed.")
        }
        (_, Some(Entry::ToolResult { text, .. })) if text.contains("\"failing\"") => {
            Scripted::text("The provider didn't accept that. The card says what to fix.")
        }
        (_, Some(Entry::ToolResult { .. })) => Scripted::text("Done."),
        (Some(state), Some(Entry::User(text))) if !is_note(text) => state.answer(text),
        (Some(state), Some(Entry::User(note))) if state.walking.is_none() && note.contains("The person declined") => {
            Scripted::text("Nothing was changed.")
        }
        (Some(state), Some(Entry::User(note))) if state.walking.is_none() && note.contains("The person approved") => {
            Scripted::text(if note.contains("was refused") { "That didn't go through." } else { "That's done." })
        }
        (Some(state), _) => state.walk(),
    }
}

fn is_note(text: &str) -> bool {
    text.starts_with("<state>") || text.starts_with("<outcome>")
}

fn note(text: &str) -> Option<Map<String, Value>> {
    serde_json::from_str(text.trim().strip_prefix("<state>")?.strip_suffix("</state>")?).ok()
}

/// The last `[secret:…]` in a text.
pub(super) fn secret_reference(text: &str) -> Option<&str> {
    let rest = &text[text.rfind("[secret:")?..];
    Some(&rest[..=rest.find(']')?])
}

impl State {
    fn of(conversation: &[Entry]) -> Option<State> {
        let notes = conversation.iter().filter_map(|entry| match entry {
            Entry::User(text) => note(text),
            _ => None,
        });
        let all =
            notes.reduce(|mut all, mut later| {
                let rows = |note: &mut Map<_, _>| note.remove("checklist").and_then(|rows| Vec::deserialize(rows).ok());
                let (mut known, changed): (Vec<Value>, _) = (rows(&mut all).unwrap_or_default(), rows(&mut later));
                known.retain(|row| changed.iter().flatten().all(|new: &Value| new["slug"] != row["slug"]));
                all.extend(later.into_iter().chain([(
                    "checklist".to_owned(),
                    known.into_iter().chain(changed.into_iter().flatten()).collect(),
                )]));
                all
            });
        let mut state = State::deserialize(Value::Object(all?)).ok()?;
        if let Some(client) = state.client.take() {
            state.checklist = client.checklist;
            state.checklist.iter_mut().for_each(|row| row.for_account = client.for_account.clone());
        }
        // A real model knows what Stripe is.
        for row in &mut state.checklist {
            let known = CATALOG.as_ref().and_then(|catalog| catalog.get(&row.slug));
            (row.name, row.summary) =
                known.map_or((row.slug.clone(), String::new()), |it| (it.name.clone(), it.summary.clone()));
        }
        Some(state)
    }

    fn live(&self) -> usize {
        self.checklist.iter().filter(|row| row.status == "connected").count()
    }

    fn total(&self) -> usize {
        self.checklist.iter().filter(|row| !["locked", "not_needed"].contains(&row.status.as_str())).count()
    }

    /// Whether a sentence in lower case is about the open card or a module.
    pub fn is_about_set_up(&self, said: &str) -> bool {
        self.open_card.as_ref().is_some_and(|title| title.starts_with("Connect")) || self.module_in(said).is_some()
    }

    /// The slug of the module that a sentence in lower case names.
    fn module_in(&self, said: &str) -> Option<String> {
        let said = said.replace("claude", "anthropic").replace("email", "smtp");
        let named =
            self.checklist.iter().find(|row| said.contains(&row.slug) || said.contains(&row.name.to_lowercase()));
        named.map(|row| row.slug.clone())
    }

    fn next_module(&self) -> Option<&Module> {
        self.next.as_ref().filter(|next| !next.slug.is_empty())
    }

    fn walk(&self) -> Scripted {
        let Some(module) = self.next_module() else {
            return Scripted::text(match &self.next {
                Some(next) if next.task == "pickModules" => "Which of these do you use?",
                Some(_) => "One thing is left: your first account. A name is all it needs.",
                None if self.live() == self.total() => "That was the last one. Nicely done.",
                None => "Good. The checklist shows where things stand.",
            });
        };
        let waiting = self.checklist.iter().filter(|row| row.status == "needs_setup").count();
        let lead = match (self.live(), waiting) {
            (0, _) if waiting == self.total() => "Let's start with",
            (_, 0 | 1) => "Last one:",
            (live, _) if live % 2 == 1 => "Good. Next is",
            _ => "Now for",
        };
        module.open(&format!("{lead} **{}**. {}", module.name, module.summary))
    }

    fn answer(&self, typed: &str) -> Scripted {
        let lower = typed.to_lowercase().replace('’', "'");
        let words: Vec<&str> = lower.split(|c: char| !c.is_alphanumeric() && c != '\'').collect();
        let phrase = format!(" {} ", words.join(" "));
        let says = |options: &[&str]| options.iter().any(|option| phrase.contains(&format!(" {option} ")));
        let named = self.checklist.iter().find(|row| says(&[&row.slug]) || lower.contains(&row.name.to_lowercase()));
        let on_card =
            self.open_card.as_ref().and_then(|title| self.checklist.iter().find(|row| title.contains(&row.name)));
        let subject = named.or(on_card).or(self.next_module());

        let text = match subject {
            _ if secret_reference(typed).is_some() => {
                "That looked like a secret, so it was hidden before it reached me. Paste it into the card, and it \
                 goes straight to the check."
                    .to_owned()
            }
            _ if says(&["simulated", "real", "human", "bot", "robot", "who are you", "are you"]) => {
                SIMULATED.to_owned()
            }
            Some(module) if says(&["don't need", "don't use", "not needed", "won't use"]) => {
                return module.skip("not_needed", "Understood. I'll take it off the list.");
            }
            Some(module) if says(&["skip", "later", "not now"]) => {
                return module.skip("skipped", "No problem. It will wait on the checklist.");
            }
            _ if says(&["safe", "secure", "private", "encrypted", "stored"]) => {
                "What you enter on a card is encrypted and never shown again, not even to me.".to_owned()
            }
            Some(module) if says(&["where", "find", "how do", "how can", "help"]) => {
                let line = format!("The card for **{}** has numbered steps that lead you to it.", module.name);
                return if on_card.is_some_and(|open| open.slug == module.slug) {
                    Scripted::text(&line)
                } else {
                    module.open(&line)
                };
            }
            _ if says(&["left", "status", "progress", "how many", "how far"]) => self.progress(),
            Some(module) if says(&["what", "what's", "why"]) => format!("**{}**: {}", module.name, module.summary),
            Some(module) if named.is_some() => return module.open(&format!("Sure, let's do **{}** now.", module.name)),
            _ if says(&["thanks", "thank"]) => "You're welcome.".to_owned(),
            Some(_) if self.open_card.is_none() => return self.walk(),
            _ => format!(
                "{} I can explain a module, skip one, give one to your clients, or say what needs you today. As a simulated model, that's about my range.",
                self.progress()
            ),
        };
        Scripted::text(&text)
    }

    fn progress(&self) -> String {
        let next = self.next_module().map(|module| format!(" **{}** is next.", module.name));
        format!("Live so far: {} of {}.{}", self.live(), self.total(), next.unwrap_or_default())
    }
}

impl Module {
    fn input(&self, mut input: Value) -> Value {
        if let Some(client) = &self.for_account {
            input["forAccount"] = client.as_str().into();
        }
        input
    }

    fn open(&self, line: &str) -> Scripted {
        Scripted::text(line).and_call("installModule", self.input(json!({ "slug": self.slug, "values": {} })))
    }

    fn skip(&self, status: &str, line: &str) -> Scripted {
        Scripted::text(line).and_call("skipModule", self.input(json!({ "slug": self.slug, "status": status })))
    }
}
