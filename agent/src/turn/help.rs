//! Typed text with no model to read it: a few plain commands, and otherwise the built-in help.

use fos_core::action::Reader;
use fos_core::{Result, say, text, wording};
use fos_setup::help::{Answer, SearchHelp};
use serde_json::{Map, json};

use super::{Phase, Turn};
use crate::chat::outcome_of;
use crate::protocol::{CardKind, CardOutcome, Choice, Event, Message, Speaker};
use crate::state::{self, Purpose};
use crate::{cards, typed, words};

impl Turn<'_> {
    pub(super) async fn answer_alone(&mut self, said: &str) -> Result<Phase> {
        if self.scope.role().is_admin()
            && let Some(next) = self.obey(&typed::as_command(said)).await?
        {
            return Ok(next);
        }
        let mut topics = self.perform::<SearchHelp>(json!({ "query": said }), "help").await??.topics;
        let card = self.card.clone().map(|open| open.card).filter(|card| card.kind != CardKind::Choice);
        // A card's own help is better than the help on its module, and its steps are better than a guess.
        let asking = card.as_ref().and_then(|card| self.app.catalog().get(card.slug.as_ref()?));
        let has_steps = card.as_ref().is_some_and(|card| card.fields.iter().any(|field| !field.steps.is_empty()));
        let is_about_card =
            |best: &Answer| best.is_guess && has_steps || asking.is_some_and(|module| module.label() == best.title);
        match card.filter(|_| topics.first().is_none_or(is_about_card)) {
            Some(card) => self.say(words::help(&card)),
            None if !topics.is_empty() => {
                let best = topics.remove(0);
                self.tell(best, &topics).await?;
            }
            None => self.find_nothing(),
        }
        Ok(Phase::Steer { introduce: true })
    }

    /// A client to set up, a module's name, "skip", or the words on one of the card's buttons.
    async fn obey(&mut self, said: &str) -> Result<Option<Phase>> {
        let clients = self.clients_to_set_up(said, true).await?;
        if clients.len() > 1 {
            self.ask_which(&clients);
            return Ok(Some(Phase::End));
        }
        if let Some(client) = clients.first() {
            if self.card.is_some() || !self.walk.walking || self.client_id().as_ref() != Some(&client.id) {
                self.set_up(Some(&client.id)).await??;
            }
            return Ok(Some(Phase::Steer { introduce: true }));
        }
        if let Some(next) = self.press(said).await? {
            return Ok(Some(next));
        }
        let Some(slug) = typed::module_meant(said, &self.checklist.modules) else { return Ok(None) };
        let slug = slug.to_owned();
        self.say(say!("here-it-is"));
        self.open_by_hand(&slug).await.map(Some)
    }

    /// An approval is only ever given by its button.
    async fn press(&mut self, said: &str) -> Result<Option<Phase>> {
        let Some(open) = self.card.clone().filter(|open| open.card.kind != CardKind::Approval) else { return Ok(None) };
        let said = text::fold(said.trim_end_matches(['.', '!']));
        let is_switch = open.card.fields.is_empty() && open.card.connect_path.is_none();
        if is_switch && open.card.submit_label.as_deref().is_some_and(|label| text::fold(label) == said) {
            self.close(CardOutcome::Submitted);
            return Box::pin(self.answer_card(open, state::Answer::Values(Map::new()))).await.map(Some);
        }
        let pressed = open.card.choices.iter().find(|button| text::fold(&button.label) == said);
        let skipped = (said == "skip" && !matches!(open.purpose, Purpose::Welcome)).then_some(Choice::Skip);
        let Some(choice) = pressed.map(|button| button.choice).or(skipped) else { return Ok(None) };
        self.close(outcome_of(&open.card, choice)?);
        if choice == Choice::Skip {
            self.say(say!("no-problem-that-can-wait"));
        }
        Box::pin(self.answer_card(open, state::Answer::Chose(choice))).await.map(Some)
    }

    async fn tell(&mut self, best: Answer, others: &[Answer]) -> Result<()> {
        if let Some(action) = best.action.as_ref().and_then(|name| self.app.registry().get(name))
            && let Ok(output) = self.dispatch(action.spec.name, &json!({}), self.as_person(), "help").await?
            && let Some(rows) = action.rows(&output, &Reader::new(&self.locale, self.here().account_id(), None))
        {
            self.emit(Event::Rows(rows));
            return Ok(());
        }
        let mut text = format!("**{}**\n\n{}", words::plain(&best.title), words::plain(&best.text));
        if !others.is_empty() {
            let titles = text::list(others.iter().map(|other| format!("“{}”", words::plain(&other.title))));
            text.extend(["\n\n", &self.locale.say(&wording!("chat-help-related", titles = titles.as_str()))]);
        }
        let message = Message::new(Speaker::Assistant, text);
        self.emit(Event::Message(
            best.link.into_iter().fold(message, |message, href| message.linking(say!("open-the-page"), href)),
        ));
        Ok(())
    }

    fn find_nothing(&mut self) {
        let nothing = self.locale.say(&wording!("chat-no-help"));
        if self.card.is_some() {
            return self.say(say!("i-can-take-you-through", nothing));
        }
        self.say(format!("{nothing} {}", words::standing(&self.checklist)));
        if self.scope.role().is_admin() && self.checklist.percent < 100 && !self.walk.walking {
            self.open(cards::welcome(&self.checklist));
        }
    }
}
