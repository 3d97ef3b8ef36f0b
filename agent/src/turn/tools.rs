//! Running what the model called. It is untrusted: every call goes through the dispatcher, as the person.

use std::collections::{BTreeMap, BTreeSet};

use fos_catalog::model::{Message, Reply, ToolAnswer, tool_answers};
use fos_core::action::{Action, Origin, Proposal};
use fos_core::{App, Error, Result, Scope, conversation, text, wording};
use fos_setup::modules::{CreateHandoffLink, InstallModule, ResolveTodo};
use fos_setup::oauth::StartOauth;
use fos_setup::state::Status;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::offer::START_SET_UP;
use super::pace::Asked;
use super::results::Ran;
use super::{Phase, Turn, business, unless_fatal};
use crate::protocol::{self, Event, Speaker, ToolOutcome};
use crate::toolbox::{MOST_CALLS, ToolCall};
use crate::{business_cards, cards, walk};

/// In bytes, of all the answers to one reply. The calls after that are not run.
const MOST_ANSWERED: usize = 60_000;
const AFTER_APPROVAL: &str = "Not run: an approval comes first. Ask again after it.";

/// A reply with calls. It joins the history only together with its answers, so the history is always valid.
#[derive(Serialize, Deserialize)]
pub(super) struct Calls {
    message: Message,
    calls: Vec<(String, Result<Value, String>)>,
}

impl Calls {
    pub fn of(reply: Reply) -> Self {
        Self {
            message: reply.message,
            calls: reply.calls.into_iter().map(|call| (call.name, call.arguments)).collect(),
        }
    }

    /// For each of the reply's calls, those that it stands for, or why it cannot be read.
    fn read(&self, scope: &Scope) -> Vec<Result<Vec<ToolCall>, String>> {
        let read = |(name, arguments): &(String, Result<Value, String>)| match arguments {
            Ok(arguments) => ToolCall::read(scope, name, arguments.clone()).map_err(|refusal| refusal.to_string()),
            Err(why) => Err(format!("The arguments could not be read: {why}")),
        };
        self.calls.iter().take(MOST_CALLS).map(read).collect()
    }

    pub fn only_read(&self, app: &App, scope: &Scope) -> bool {
        !self.read(scope).iter().flatten().flatten().any(|call| call.may_write(app))
    }
}

enum Called {
    Answer(String),
    /// A card is open, and the turn ends.
    Waiting(String),
    Refused(String),
}

/// How the calls of one reply stand.
#[derive(Default)]
struct Round {
    /// Together they change several accounts.
    spans_accounts: bool,
    is_alone: bool,
    proposals: Vec<Proposal>,
    /// The titles of the changes that were refused.
    refused: BTreeSet<String>,
    has_card: bool,
    has_begun_walk: bool,
    run: usize,
    answered: usize,
}

impl Turn<'_> {
    pub(super) async fn act(&mut self, calls: Calls, step: u32) -> Result<Phase> {
        let (read, mut answers) = (calls.read(&self.scope), Vec::new());
        let all = || read.iter().flatten().flatten();
        let mut round = Round {
            spans_accounts: ToolCall::span_accounts(self.app, &self.scope, all()),
            is_alone: all().filter(|call| call.may_write(self.app)).count() <= 1,
            ..Round::default()
        };
        self.listed.clear();
        for (index, each) in read.iter().enumerate() {
            // Calls that never ran are answered as such. A cancel does not stop a replay: it may have run before.
            if round.has_card || round.answered > MOST_ANSWERED || self.cancelled && self.job.attempt == 1 {
                break;
            }
            answers.push(match each {
                Ok(each) => self.answer_call(each, &format!("{step} {index}"), &mut round).await?,
                Err(why) => {
                    self.emit(Event::tool(self.known_name(&calls.calls[index].0), ToolOutcome::Refused, None));
                    ToolAnswer { text: why.clone(), is_error: true }
                }
            });
        }
        // The answers tell the model all of that.
        self.memory.happened.clear();
        let answers = tool_answers(&calls.message, answers);
        let context = self.context().await?;
        if !context.is_fresh() {
            context.extend([calls.message, answers]);
        }
        if !round.proposals.is_empty() {
            // The model has no more to say before the card, which would otherwise look like all that was asked for.
            if !round.refused.is_empty() {
                let titles = text::list(&round.refused);
                self.notice(self.locale.say(&wording!("chat-left-off-card", titles = titles.as_str())));
            }
            return self.ask_approval(round.proposals).await.map(|()| Phase::End);
        }
        Ok(match round {
            Round { has_begun_walk: true, .. } => Phase::Steer { introduce: true },
            Round { has_card: true, .. } => Phase::End,
            _ => Phase::Ask { said: None, step: step + 1 },
        })
    }

    /// The name is the model's own text unless the registry knows it.
    fn known_name(&self, name: &str) -> &'static str {
        self.app.registry().get(name).map_or("unknown", |action| action.spec.name)
    }

    /// A call that names several accounts gets a line for each.
    async fn answer_call(&mut self, each: &[ToolCall], key: &str, round: &mut Round) -> Result<ToolAnswer> {
        let (mut lines, mut is_error) = (Vec::new(), true);
        for (index, call) in each.iter().enumerate() {
            let key = if index == 0 { key.to_owned() } else { format!("{key} {index}") };
            let called = match round.has_card || round.run >= MOST_CALLS || round.answered > MOST_ANSWERED {
                true => Called::Refused("Not run. Ask again in your next reply.".to_owned()),
                false => self.call(call.clone(), &key, round).await?,
            };
            if matches!(called, Called::Refused(_)) {
                round.refused.extend(
                    call.registered(self.app).filter(|_| call.may_write(self.app)).map(|action| action.title()),
                );
                self.emit(Event::tool(self.known_name(&call.action), ToolOutcome::Refused, None));
            }
            is_error &= matches!(called, Called::Refused(_));
            round.has_card |= matches!(called, Called::Waiting(_));
            let (Called::Answer(text) | Called::Waiting(text) | Called::Refused(text)) = called;
            (round.run, round.answered) = (round.run + 1, round.answered + text.len());
            let account = call.for_account.as_ref().unwrap_or(self.scope.account_id());
            lines.push(if each.len() == 1 { text } else { format!("{account}: {text}") });
        }
        Ok(ToolAnswer { text: lines.join("\n"), is_error })
    }

    async fn call(&mut self, mut call: ToolCall, key: &str, round: &mut Round) -> Result<Called> {
        if let Some(why) = self
            .leads_astray(&call.action, &call.input)
            .filter(|_| call.for_account.is_none() || call.for_account == self.client_id())
        {
            return Ok(Called::Refused(why.to_owned()));
        }
        // The only card that is due is the client's, whether or not the model says so.
        if self.only_walks() && call.action == InstallModule::SPEC.name {
            call.for_account = call.for_account.or(self.client_id());
        }
        if let Some(opened) = self.open_for(&call, round).await? {
            return Ok(opened);
        }
        // A write behind one that waits has to wait too, or it would overtake it.
        let is_guarded = self.memory.exposed || round.spans_accounts || !round.proposals.is_empty();
        let conversation = self.chat.conversation.id().clone();
        let origin = if is_guarded { Origin::Guarded(conversation) } else { Origin::Model(conversation) };
        let Ran { outcome, text, untrusted } = self.run_call(&call, origin, key).await?;
        self.memory.exposed |= untrusted;
        match outcome {
            // Or a model that keeps proposing would keep the walk from its next card.
            Err(Error::NeedsApproval(_)) if self.pace.asked == Asked::Declined && self.owes_card() => {
                Ok(Called::Refused("The person has just declined. Go on to `next`.".to_owned()))
            }
            Err(Error::NeedsApproval(preview)) => {
                round.proposals.push(Proposal::new(&call.action, call.input, call.for_account, *preview));
                Ok(Called::Answer(
                    "Not done yet: it is on an approval card. You will hear what they decide.".to_owned(),
                ))
            }
            Err(_) if !round.proposals.is_empty() => {
                Ok(Called::Refused(format!("{text} If it needs what is on the card, call it again once that is done.")))
            }
            Err(_) => Ok(Called::Refused(text)),
            Ok(output) if call.may_write(self.app) && call.input["dryRun"] != true => {
                let title = call.registered(self.app).map(|action| action.title()).unwrap_or_default();
                let opened = self.show_done(&call, &title, &output, round.is_alone).await?;
                Ok(if opened { Called::Waiting(text) } else { Called::Answer(text) })
            }
            Ok(output) => {
                self.emit(Event::tool(&call.action, ToolOutcome::Ok, None));
                self.keep_list(&call, output);
                Ok(Called::Answer(text))
            }
        }
    }

    /// Gives the person a card or a link, where the call is theirs to finish.
    async fn open_for(&mut self, call: &ToolCall, round: &mut Round) -> Result<Option<Called>> {
        let (action, client) = (call.action.as_str(), call.for_account.as_ref());
        let page = unless_fatal(call.page(self.app, &self.chat.caller, &self.scope).await)?.unwrap_or_default();
        let module = call.input["slug"].as_str().filter(|slug| self.app.catalog().get(slug).is_some());
        let has_card = [CreateHandoffLink::SPEC.name, StartOauth::SPEC.name, ResolveTodo::SPEC.name].contains(&action);
        let is_walk = action == START_SET_UP && self.scope.role().is_admin();
        if !round.proposals.is_empty() && (is_walk || has_card) {
            return Ok(Some(Called::Refused(AFTER_APPROVAL.to_owned())));
        }
        if is_walk {
            round.has_begun_walk = self.set_up(client).await?.is_ok();
            return Ok(Some(match round.has_begun_walk {
                true => Called::Waiting("The walk has begun, and the server draws its first card.".to_owned()),
                false => Called::Refused(Error::no_such("account").to_string()),
            }));
        }
        if action == business::READ && !self.scope.is_kept_from(action) {
            let may_open =
                round.proposals.is_empty() && self.scope.role().is_admin() && self.enter(client).await?.is_ok();
            if may_open {
                // The person sends the address, so that no model chooses what the server fetches.
                let url = call.input["url"].as_str().filter(|url| url.len() <= 200).map(str::to_owned);
                self.open(business_cards::website(self.app, action, url.as_ref())?);
                return Ok(Some(Called::Waiting(
                    "The person was shown its card. You will hear what they confirm.".to_owned(),
                )));
            } else if !round.proposals.is_empty() {
                return Ok(Some(Called::Refused(AFTER_APPROVAL.to_owned())));
            }
        }
        if action == InstallModule::SPEC.name && self.enter(client).await?.is_ok() {
            return self.open_instead(&call.input, round).await;
        }
        let Some(page) = page else { return Ok(None) };
        if let Some(slug) = module.filter(|_| has_card)
            && self.enter(client).await?.is_ok()
            && self.describe(slug).await?.is_ok()
        {
            match action == CreateHandoffLink::SPEC.name {
                true => self.open(cards::handoff(self.app, slug)?),
                false => drop(self.open_by_hand(slug).await?),
            }
            return Ok(Some(Called::Waiting("The person was shown its card. You will hear the outcome.".to_owned())));
        }
        if self.scope.is_confined() {
            return Ok(None);
        }
        let title = call.registered(self.app).map(|action| action.title()).unwrap_or_default();
        let message = protocol::Message::worded(Speaker::Assistant, wording!("chat-by-hand", title = title.as_str()));
        self.emit(Event::tool(action, ToolOutcome::Refused, None));
        self.emit(Event::Message(message.linking(title, page)));
        Ok(Some(Called::Answer("Not done: only a person can. They now have a button that opens its page.".to_owned())))
    }

    /// Opens the module's card where the model cannot fill in every required field, which is the usual case.
    async fn open_instead(&mut self, input: &Value, round: &Round) -> Result<Option<Called>> {
        let Some(manifest) = input["slug"].as_str().and_then(|slug| self.app.catalog().get(slug)) else {
            return Ok(None);
        };
        let (mut references, mut plain) = (BTreeMap::new(), Map::new());
        for field in manifest.fields.iter().filter(|field| !field.destination) {
            match input["values"][&field.name].as_str().map(str::trim).filter(|value| !value.is_empty()) {
                Some(value) if field.secret && conversation::is_reference(value) => {
                    references.insert(field.name.clone(), value.to_owned());
                }
                Some(value) if !field.secret && !conversation::is_reference(value) => {
                    plain.insert(field.name.clone(), value.into());
                }
                _ => {}
            }
        }
        let is_given = |name: &String| references.contains_key(name) || plain.contains_key(name);
        let mut required = manifest.fields.iter().filter(|field| field.required);
        if required.all(|field| is_given(&field.name)) {
            return Ok(None);
        }
        match self.describe(&manifest.slug).await? {
            Ok(_) if !round.proposals.is_empty() => Ok(Some(Called::Refused(AFTER_APPROVAL.to_owned()))),
            Ok(module) if module.state.status != Status::Locked && !walk::is_managed(&module.state) => {
                // The person may be typing into one that the server drew while the model wrote.
                let is_drawn = self.pace.has_drawn && self.is_asking_for(&manifest.slug);
                if !(is_drawn && references.is_empty() && plain.is_empty()) {
                    let card = self.credentials_card(&module, references);
                    self.open(card.refilled(self.app, &plain));
                }
                Ok(Some(Called::Waiting(
                    "The card is open. Nothing is installed yet; you will hear the outcome.".to_owned(),
                )))
            }
            // The action refuses it, and audits that.
            _ => Ok(None),
        }
    }
}
