//! The first phase of a turn: doing what the person asked for, with no model.

use fos_catalog::Category;
use fos_core::account::Account;
use fos_core::action::{Action, form};
use fos_core::{Error, Result, say, text};
use fos_setup::accounts::CreateAccount;
use fos_setup::modules::{ConfigureModule, SkipModule};
use fos_setup::state::Status;
use serde_json::{Map, Value, json};

use super::{Phase, Turn, results};
use crate::protocol::{CardOutcome, Choice, Event, Message, Speaker};
use crate::state::{Answer, Input, OpenCard, Purpose};
use crate::{cards, links, toolbox, walk, words};

impl Turn<'_> {
    pub(super) async fn answer(&mut self, input: Input) -> Result<Phase> {
        match input {
            Input::Said { text, hid_secret } => {
                if hid_secret {
                    self.notice(say!("that-looked-like-a-secret"));
                }
                links::note(&mut self.memory.known_links, &text);
                match &self.clients_to_set_up(&text, false).await?[..] {
                    [] => {}
                    [client] => self.set_up(Some(&client.id)).await??,
                    namesakes => {
                        self.ask_which(namesakes);
                        return Ok(Phase::End);
                    }
                }
                Ok(Phase::Ask { said: Some(text), step: 0 })
            }
            Input::Opened { slug: None } => self.begin_walk().await,
            Input::Opened { slug: Some(slug) } => {
                self.memory.client = None;
                self.open_by_hand(&slug).await
            }
            Input::DoneElsewhere { slug, was_todo, was_handed_off, client } => {
                self.enter(client.as_ref()).await??;
                if let Some(module) = self.checklist.modules.iter().find(|module| module.slug == slug).cloned() {
                    // A sign-in is this card's own answer, so its settings or its fault follow.
                    if was_todo || module.sign_in_id.is_none() && !was_handed_off {
                        self.report("installModule", &module);
                        self.walk.to_finish.insert(slug);
                    } else if self.after_install(&module, false, &Map::new()).await? {
                        return Ok(Phase::End);
                    }
                }
                Ok(Phase::GO_ON)
            }
            Input::Tried { slug } => self.open_trial(&slug).await,
            Input::HealthChanged { raised, recovered } => self.tell_health(raised, recovered).await,
            Input::HandoffsEnded { slugs, before } => self.handoffs_ended(&slugs, &before).await,
            Input::Completed => Ok(self.completed_elsewhere()),
            Input::Answered { card, answer } => self.answer_card(*card, answer).await,
        }
    }

    pub(super) async fn answer_card(&mut self, open: OpenCard, answer: Answer) -> Result<Phase> {
        self.enter(open.client(self.scope.account_id())).await??;
        if let Some((slug, code)) = open.purpose.clone().todo() {
            return self.answer_todo(open, slug, code, answer).await;
        }
        match (open.purpose.clone(), answer) {
            (Purpose::Todo { .. }, _) => Ok(Phase::GO_ON),
            (_, Answer::TooLate) => {
                self.notice(say!("that-approval-had-expired-so-nothing"));
                self.remember(format!("The approval \"{}\" expired. Nothing was done.", open.subject()));
                Ok(Phase::Steer { introduce: true })
            }
            (Purpose::Welcome, Answer::Chose(Choice::Auto)) => self.begin_walk().await,
            (Purpose::Welcome, _) => {
                self.walk.walking = false;
                self.remember("The person chose to do the set-up themselves.".to_owned());
                let text = say!("of-course-pick-a-module");
                let message =
                    Message::new(Speaker::Assistant, text).linking(say!("open-the-modules"), self.path("modules"));
                self.emit(Event::Message(message));
                Ok(Phase::End)
            }
            (Purpose::Pick { category }, answer) => self.pick(open, category, answer).await,
            (Purpose::Credentials { slug, was_live, .. }, Answer::Values(values)) => {
                self.install(open, &slug, was_live, values).await
            }
            (Purpose::Credentials { slug, .. }, Answer::Chose(Choice::HandOff)) => {
                self.open(cards::handoff(self.app, &slug)?);
                Ok(Phase::End)
            }
            (Purpose::Credentials { slug, .. }, Answer::Chose(Choice::Manual)) => {
                let module = self.describe_fields(&slug).await?;
                let card = self.credentials_card(&module, Default::default());
                self.open(card);
                Ok(Phase::End)
            }
            (Purpose::Website, answer) => self.answer_website(open, answer).await,
            (Purpose::Business { reading }, answer) => self.answer_business(open, reading, answer).await,
            (Purpose::Rehearsal { lines }, answer) => self.answer_rehearsal(open, lines, answer).await,
            (Purpose::Trial { .. }, answer) => self.answer_trial(open, answer).await,
            (Purpose::Deploy { slug }, answer) => self.answer_offer(open, &slug, answer).await,
            (Purpose::Handoff { slug }, Answer::Values(values)) => self.hand_off(open, &slug, values).await,
            (Purpose::Handoff { slug }, _) => self.open_by_hand(&slug).await,
            (Purpose::Credentials { slug, .. }, Answer::Chose(choice)) => self.put_off(&slug, choice).await,
            (Purpose::Settings { slug }, Answer::Values(values)) if !values.is_empty() => {
                let config = form::input_from(&open.card.fields, &values);
                match self.perform::<ConfigureModule>(json!({ "slug": slug, "config": config }), "settings").await? {
                    Ok(module) => {
                        self.remember(format!("{}'s settings are {}.", module.name, json!(module.config)));
                        if module.public_url.is_some() {
                            module.warnings.into_iter().for_each(|warning| self.say(warning));
                        }
                    }
                    Err(refusal) => return Ok(self.ask_again(open, &values, &refusal)),
                }
                self.reread_checklist().await.map(|()| Phase::GO_ON)
            }
            (Purpose::Settings { .. }, _) => Ok(Phase::GO_ON),
            (Purpose::Form { action }, Answer::Values(values)) => self.send_form(open, &action, values).await,
            (Purpose::Form { action }, _) => {
                self.walk.passed.insert(format!("task:{action}"));
                self.remember(format!("The person skipped \"{}\".", open.subject()));
                Ok(Phase::Steer { introduce: true })
            }
            (Purpose::Approval { .. } | Purpose::Approvals { .. }, Answer::Chose(Choice::Approve)) => {
                self.carry_out(open.purpose.proposals().unwrap_or_default()).await
            }
            (Purpose::Approval { .. } | Purpose::Approvals { .. }, _) => {
                self.remember(format!("The person declined \"{}\". Nothing was done.", open.subject()));
                Ok(Phase::GO_ON)
            }
        }
    }

    pub(super) async fn begin_walk(&mut self) -> Result<Phase> {
        self.close(CardOutcome::Replaced);
        if self.client.is_none() {
            self.memory.client = None;
        }
        self.walk.walking = true;
        self.walk.passed.clear();
        let live = self.checklist.modules.iter().filter(|module| module.status == Status::Connected);
        self.walk.to_offer = live.map(|module| module.slug.clone()).collect();
        let unfinished = self.checklist.modules.iter().filter(|module| module.own_todo().next().is_some());
        self.walk.to_finish = unfinished.map(|module| module.slug.clone()).collect();
        if let Some(provided) = words::provided(&self.checklist.modules).filter(|_| self.client.is_none()) {
            self.say(provided);
        }
        self.remember("The person asked to be taken through the set-up.".to_owned());
        Ok(if self.ask_about_business().await? { Phase::End } else { Phase::GO_ON })
    }

    /// Shows the card again if other values could cure the refusal.
    pub(super) fn ask_again(&mut self, open: OpenCard, sent: &Map<String, Value>, refusal: &Error) -> Phase {
        if matches!(refusal, Error::Forbidden(_) | Error::NotFound(_)) {
            self.notice(refusal.to_string());
            return Phase::Steer { introduce: true };
        }
        self.open(open.refilled(self.app, sent).again(refusal));
        Phase::End
    }

    async fn pick(&mut self, open: OpenCard, category: Category, answer: Answer) -> Result<Phase> {
        let offered: Vec<_> = open.card.fields.iter().flat_map(|field| field.options.clone()).collect();
        if let Answer::Values(values) = answer
            && let Some(picked) = values.get(cards::PICK_FIELD)
        {
            let is_offered = |slug: &Value| offered.iter().any(|option| *slug == option.value);
            let Some(picked) = picked.as_array().filter(|picked| picked.iter().all(is_offered)) else {
                return Ok(self.ask_again(
                    open,
                    &Map::new(),
                    &Error::invalid(cards::PICK_FIELD, say!("pick-from-this-list")),
                ));
            };
            let unused: Vec<_> =
                offered.iter().filter(|option| !picked.iter().any(|slug| *slug == option.value)).collect();
            for option in &unused {
                let input = json!({ "slug": option.value, "status": Status::NotNeeded });
                // One that went live meanwhile is refused, and rightly stays.
                self.perform::<SkipModule>(input, &option.value).await?.ok();
            }
            if !unused.is_empty() {
                self.remember(format!(
                    "The person does not use {}.",
                    text::list(unused.iter().map(|option| &option.label))
                ));
            }
            self.reread_checklist().await?;
        }
        self.walk.passed.insert(walk::pick_key(category));
        Ok(Phase::GO_ON)
    }

    async fn send_form(&mut self, open: OpenCard, action: &str, values: Map<String, Value>) -> Result<Phase> {
        let sent = open.answered(values);
        let input = Value::Object(form::input_from(&open.card.fields, &sent));
        let output = match self.dispatch(action, &input, self.as_person(), "form").await? {
            Ok(output) => output,
            Err(refusal) => return Ok(self.ask_again(open, &sent, &refusal)),
        };
        let result = toolbox::for_model(&output, &self.locale);
        self.remember(format!("The person completed \"{}\": {result}", open.subject()));
        self.emit(results::done(action, &open.subject(), &output));
        self.reread_checklist().await?;
        self.offer_to_enter(action, &input, &output)?;
        Ok(Phase::Steer { introduce: true })
    }

    /// Leads into an account that was just made.
    pub(super) fn offer_to_enter(&mut self, action: &str, input: &Value, output: &Value) -> Result<()> {
        if action == CreateAccount::SPEC.name {
            let account: Account = serde_json::from_value(output.clone())?;
            let name = words::plain(&account.name);
            let text = match input["ownerEmail"].as_str().filter(|email| email.contains('@')) {
                Some(email) => say!("is-added-and-is-invited", name, email = words::plain(email)),
                None => say!("is-added-step-inside-to-set", name),
            };
            let message = Message::new(Speaker::Assistant, text);
            self.emit(Event::Message(
                message.linking(say!("enter-account", account = account.name), format!("/a/{}", account.id)),
            ));
            // That link is the way on, so a walk that had only this left needs no other ending.
            self.walk.walking &= !matches!(walk::next(&self.checklist, &self.walk.passed), walk::Step::Finish);
        }
        Ok(())
    }
}
