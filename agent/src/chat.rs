//! Takes what a person does. Once a frame is acknowledged by an event, its turn is queued and will run.

use std::time::Duration;

use fos_core::action::Store;
use fos_core::conversation::{Conversation, Writer};
use fos_core::identity::Caller;
use fos_core::language::Locale;
use fos_core::signals::Signal;
use fos_core::{App, Error, Result, Scope, say};
use fos_setup::modules::Checklist;
use fos_setup::state::{ModuleState, Status};
use serde_json::{Map, Value};

use crate::protocol::{Card, CardKind, CardOutcome, Choice, ClientFrame, Event, Message, Speaker};
use crate::state::{self, Answer, Input, OpenCard, Pasted, Purpose, Queued, State};
use crate::{View, alerts, cards, progress, redact, turn, walk, words};

/// In characters.
pub const MESSAGE_LIMIT: usize = 8_000;
const ID_LIMIT: usize = 128;
const MOST_QUEUED_TURNS: i64 = 50;

/// One person's conversation in one account. Their access is checked again for everything that they do.
#[derive(Clone)]
pub struct Chat {
    pub(crate) app: App,
    pub(crate) caller: Caller,
    pub(crate) conversation: Conversation,
}

impl Chat {
    pub async fn open(app: &App, caller: Caller) -> Result<Self> {
        let scope = app.authenticate(&caller).await?;
        Ok(Self { app: app.clone(), caller, conversation: Conversation::of(app, &scope).await? })
    }

    pub(crate) async fn scope(&self) -> Result<Scope> {
        self.app.authenticate(&self.caller).await.inspect(|scope| Locale::of_person(&self.app, scope).adopt())
    }

    /// The person's scope, checked afresh, with the transaction that checked it. The task goes on in their language.
    pub(crate) async fn store(&self) -> Result<Store> {
        Store::open(&self.app, &self.caller).await.inspect(|store| Locale::of_person(&self.app, store.scope()).adopt())
    }

    pub async fn open_card(&self) -> Result<Option<Card>> {
        self.scope().await?;
        Ok(self.conversation.snapshot::<State>(&self.app).await?.state.card.map(|open| open.card))
    }

    pub async fn checklist(&self) -> Result<Checklist> {
        progress::read(&self.app, &self.caller, &self.conversation).await
    }

    pub async fn take(&self, frame: ClientFrame) -> Result<()> {
        self.take_in(frame, View::default()).await
    }

    /// As [`Chat::take`], from a person who has `view` in front of them.
    pub async fn take_in(&self, frame: ClientFrame, view: View) -> Result<()> {
        let (scope, mut writer) = self.conversation.write_as::<State>(&self.app, &self.caller).await?;
        let id = match &frame {
            ClientFrame::Message { id, .. }
            | ClientFrame::Submit { id, .. }
            | ClientFrame::Open { id, .. }
            | ClientFrame::Try { id, .. } => id.clone(),
            ClientFrame::Cancel => return self.cancel(writer).await,
        };
        if id.is_empty() || id.len() > ID_LIMIT || id.contains(char::is_control) {
            return Err(Error::invalid("id", say!("use-1-to-printable-characters", most = ID_LIMIT)));
        }
        if !writer.take_input(&id).await? {
            return Ok(());
        }
        if self.app.options().rate_limits && writer.queued_turns().await? >= MOST_QUEUED_TURNS {
            return Err(Error::TooMany(Duration::from_secs(5)));
        }
        let mut pasted = None;
        let input = match frame {
            ClientFrame::Message { text, .. } => self.hear(&mut writer, &id, &text, &mut pasted).await?,
            ClientFrame::Submit { card_id, values, choice, .. } => {
                self.answer(&mut writer, &id, &card_id, values, choice).await?
            }
            ClientFrame::Open { .. } | ClientFrame::Try { .. } if !scope.role().is_admin() => {
                return Err(Error::forbidden(say!("only-an-admin-can-set")));
            }
            ClientFrame::Open { slug, .. } => Input::Opened { slug },
            ClientFrame::Try { slug, .. } => Input::Tried { slug },
            ClientFrame::Cancel => return Ok(()),
        };
        let uses_card = !matches!(input, Input::Said { .. });
        writer.queue_turn(turn::KIND, Queued { pasted, view, ..self.queued(Some(id), input) }).await?;
        if uses_card {
            writer.state.last_card_input = Some((writer.last_input(), self.app.now()));
        }
        let is_held_up = uses_card && writer.queued_turns().await? > 1;
        writer.commit().await?;
        if is_held_up {
            // It stops no turn, but has the running one look at the conversation again.
            self.app.signals().publish(Signal::Cancel { conversation: self.conversation.id().clone(), position: 0 });
        }
        Ok(())
    }

    async fn hear(
        &self,
        writer: &mut Writer<State>,
        id: &str,
        text: &str,
        pasted: &mut Option<Pasted>,
    ) -> Result<Input> {
        let length = text.chars().count();
        if text.trim().is_empty() {
            return Err(Error::invalid("", say!("this-message-is-empty-type")));
        }
        if length > MESSAGE_LIMIT {
            return Err(Error::invalid("", say!("a-message-takes-1-to-characters", most = MESSAGE_LIMIT, length)));
        }
        let catalog = self.app.catalog();
        let asking =
            writer.state.card.as_ref().and_then(|open| Some((catalog.get(open.purpose.connects()?)?, &open.card)));
        let redacted = redact::redact(catalog, text, asking.map(|(manifest, _)| manifest));
        *pasted = asking.and_then(|(manifest, card)| Pasted::onto_card(manifest, card, &redacted.outside_links()));
        for (reference, secret) in &redacted.secrets {
            writer.keep_secret(reference, secret).await?;
        }
        let message = Message { id: Some(id.to_owned()), ..Message::new(Speaker::User, redacted.text.trim()) };
        let input = Input::Said { text: message.text.clone(), hid_secret: !redacted.secrets.is_empty() };
        writer.append(&Event::Message(message)).await?;
        Ok(input)
    }

    /// Closing the card here is what makes it single-use.
    async fn answer(
        &self,
        writer: &mut Writer<State>,
        id: &str,
        card_id: &str,
        values: Option<Map<String, Value>>,
        choice: Option<Choice>,
    ) -> Result<Input> {
        let open = writer.state.card.clone().filter(|open| open.card.card_id == card_id);
        let open = open.ok_or_else(|| Error::conflict(say!("that-card-is-not-open")))?;
        let (answer, outcome) = match (choice, values) {
            _ if open.card.expires_at.is_some_and(|end| end <= self.app.now()) => {
                (Answer::TooLate, CardOutcome::Expired)
            }
            (Some(choice), _) => (Answer::Chose(choice), outcome_of(&open.card, choice)?),
            (None, Some(values)) if open.card.submit_label.is_some() => {
                (Answer::Values(values), CardOutcome::Submitted)
            }
            (None, Some(_)) => return Err(Error::invalid("", say!("this-card-takes-a-choice"))),
            (None, None) => return Err(Error::invalid("", say!("send-values-or-a-choice"))),
        };
        state::close_card(writer, outcome, Some(id)).await?;
        Ok(Input::Answered { card: Box::new(open), answer })
    }

    async fn cancel(&self, mut writer: Writer<State>) -> Result<()> {
        let position = writer.last_input();
        writer.state.cancelled_through = position;
        writer.commit().await?;
        self.app.signals().publish(Signal::Cancel { conversation: self.conversation.id().clone(), position });
        Ok(())
    }

    async fn queue(&self, writer: &mut Writer<State>, frame_id: Option<String>, input: Input) -> Result<()> {
        writer.queue_turn(turn::KIND, self.queued(frame_id, input)).await
    }

    fn queued(&self, frame_id: Option<String>, input: Input) -> Queued {
        let (conversation, caller) = (self.conversation.clone(), self.caller.clone());
        let (taken_at, view) = (Some(self.app.now()), View::default());
        Queued { conversation, caller, frame_id, input, taken_at, pasted: None, view }
    }

    /// Greets a new conversation, and brings an older one up to date with what changed elsewhere.
    /// False if that has to wait, because a turn is under way.
    pub(crate) async fn catch_up(&self, mut store: Store) -> Result<bool> {
        let scope = &store.scope().clone();
        let before = self.conversation.snapshot_in::<State>(store.read().await?).await?;
        if before.busy {
            return Ok(false);
        }
        let checklist = progress::read_in(&self.app, &mut store, &self.conversation).await?;
        drop(store);
        let client = before.state.card.as_ref().and_then(|open| open.client(scope.account_id())).cloned();
        let of_client = match &client {
            // The card of a client that has gone says so when it is answered.
            Some(id) => {
                progress::read(&self.app, &self.caller.for_account(scope, Some(id)), &self.conversation).await.ok()
            }
            None => None,
        };
        let of_card = of_client.as_ref().or(client.is_none().then_some(&checklist));
        let overtaken =
            before.state.card.as_ref().zip(of_card).and_then(|(open, checklist)| overtaken(open, checklist));
        let own_overtaken = overtaken.as_ref().filter(|_| client.is_none());
        let is_open =
            |slug: &String| checklist.modules.iter().any(|module| module.slug == *slug && module.awaiting.is_some());
        let mut ended: Vec<_> = before.state.awaited.iter().filter(|slug| !is_open(slug)).cloned().collect();
        let open_alerts = self.open_alerts(scope, &checklist).await?;
        let alerted = alerts::told(&open_alerts);
        if overtaken.is_none()
            && alerted == before.state.alerted
            && ended.is_empty()
            && progress::digest(&self.app, &checklist)? == before.state.progress
        {
            return Ok(true);
        }
        let mut writer: Writer<State> = self.conversation.write(&self.app).await?;
        if writer.last_seq() != before.last_seq || writer.state.alerted != before.state.alerted {
            return Ok(false);
        }
        if before.last_seq == 0 {
            writer
                .append(&Event::Message(Message::new(Speaker::Assistant, words::greeting(scope, &checklist))))
                .await?;
        }
        progress::record(&self.app, &mut writer, &checklist).await?;
        if before.last_seq == 0 && scope.role().is_admin() {
            state::open_card(&mut writer, cards::welcome(&checklist)).await?;
        }
        writer.state.awaited.retain(is_open);
        let handed_off = writer.state.handed_off.extract_if(.., |slug, _| !is_open(slug)).collect();
        let was_handed_off = own_overtaken.is_some_and(|slug| ended.contains(slug));
        ended.retain(|slug| Some(slug) != own_overtaken);
        if !ended.is_empty() {
            self.queue(&mut writer, None, Input::HandoffsEnded { slugs: ended, before: handed_off }).await?;
        }
        if let Some(news) = alerts::news(&before.state.alerted, &open_alerts, &checklist, own_overtaken) {
            self.queue(&mut writer, None, news).await?;
        }
        writer.state.alerted = alerted;
        if let Some(slug) = overtaken {
            let closed = state::close_card(&mut writer, CardOutcome::DoneElsewhere, None).await?;
            let was_todo = closed.is_some_and(|open| open.purpose.todo().is_some());
            self.queue(&mut writer, None, Input::DoneElsewhere { slug, was_todo, was_handed_off, client }).await?;
        }
        if scope.role().is_admin() && walk::is_finish_due(&checklist, writer.state.memory.finished.as_ref()) {
            self.queue(&mut writer, None, Input::Completed).await?;
        }
        writer.commit().await.map(|()| true)
    }
}

/// The module of a credentials card, or a todo's, that has no more to ask.
fn overtaken(open: &OpenCard, checklist: &Checklist) -> Option<String> {
    if let Some((slug, code)) = open.purpose.todo() {
        let mut left = checklist.modules.iter().filter(|module| module.slug == slug).flat_map(ModuleState::own_todo);
        return (!left.any(|todo| todo.code == code)).then(|| slug.to_owned());
    }
    let is_signed_in_anew = |module: &ModuleState| match &open.purpose {
        Purpose::Credentials { sign_in_id, .. } => module.sign_in_id.is_some() && module.sign_in_id != *sign_in_id,
        _ => false,
    };
    let (slug, was_live) = match &open.purpose {
        Purpose::Credentials { slug, was_live, .. } => (slug, *was_live),
        // Only the agency's taking the module over ends this one.
        Purpose::Handoff { slug } => (slug, true),
        _ => return None,
    };
    let is_asked = |module: &ModuleState| {
        module.status != Status::Locked
            && (was_live || module.status != Status::Connected)
            && !walk::is_managed(module)
            && !is_signed_in_anew(module)
    };
    (!checklist.modules.iter().any(|module| module.slug == *slug && is_asked(module))).then(|| slug.clone())
}

pub(crate) fn outcome_of(card: &Card, choice: Choice) -> Result<CardOutcome> {
    let offered = card.choices.iter().any(|button| button.choice == choice);
    match (choice, card.kind) {
        (Choice::Skip, kind) if kind != CardKind::Approval => Ok(CardOutcome::Skipped),
        (Choice::NotNeeded, _) if offered || card.kind == CardKind::Credentials => Ok(CardOutcome::NotNeeded),
        (Choice::HandOff, _) if offered => Ok(CardOutcome::HandOff),
        (Choice::Auto, _) if offered => Ok(CardOutcome::Auto),
        (Choice::Manual, _) if offered => Ok(CardOutcome::Manual),
        (Choice::Approve, _) if offered => Ok(CardOutcome::Approved),
        (Choice::Decline, _) if offered => Ok(CardOutcome::Declined),
        _ => Err(Error::invalid("choice", say!("this-card-does-not-offer"))),
    }
}
